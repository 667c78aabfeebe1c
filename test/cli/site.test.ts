import fs from 'node:fs';
import { get } from 'node:http';
import { dirname, join } from 'node:path';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { gatherContents } from '../../kernel/node/site/contents.ts';
import { frontPage } from '../../kernel/node/site/front-page.ts';
import { writeSite } from '../../kernel/node/site/site-folder.ts';
import { describeWith } from '../support/needs.ts';
import { writeTestNotebook } from '../support/notebooks.ts';
import { dtor, scratchFolder } from '../support/paths.ts';
import { runDtor, Running } from '../support/processes.ts';

function notebook(markdown = '', metadata = {}): string {
  return fs.readFileSync(writeTestNotebook([{ cell_type: 'markdown', source: markdown }], metadata), 'utf8');
}

function folderWith(files: Record<string, string>): string {
  const folder = scratchFolder();
  for (const [path, content] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(folder, path)), { recursive: true });
    fs.writeFileSync(join(folder, path), content);
  }
  return folder;
}

const siteOf = (...paths: string[]) => new Map(paths.map((path) => [path, `new ${path}`]));
const listing = (folder: string) => (fs.readdirSync(folder, { recursive: true }) as string[]).sort();
const gather = (folder: string, ...names: string[]) =>
  gatherContents(
    names.map((name) => join(folder, name)),
    join(folder, 'out'),
  );

it('includes only what it was given, and nothing hidden or linked', () => {
  const folder = folderWith({
    'secret.txt': '',
    'course/a.ipynb': notebook(),
    'course/.env': '',
    'course/.ipynb_checkpoints/a.ipynb': '',
    'course/lib/b.php': '',
  });
  fs.symlinkSync(join(folder, 'secret.txt'), join(folder, 'course/link.txt'));
  fs.symlinkSync(folder, join(folder, 'course/lib/up'));
  writeSite(join(folder, 'course/earlier'), siteOf('index.html'));
  const paths = (...names: string[]) => gather(folder, ...names).included.map(({ path }) => path);
  expect(paths('course')).toEqual(['a.ipynb', 'lib/b.php']);
  expect(paths('course/a.ipynb')).toEqual(['a.ipynb']);
  expect(paths('course/a.ipynb', 'course/lib', 'course/./a.ipynb')).toEqual(['a.ipynb', 'lib/b.php']);
  expect(gather(folder, 'course').leftOut.map(({ reason }) => reason)).toEqual([
    'hidden',
    'hidden',
    'a site',
    'a symbolic link',
    'a symbolic link',
  ]);
});

it.each([
  [['missing.ipynb'], /missing.ipynb: no such file/],
  [['broken.ipynb'], /broken.ipynb: not a notebook/],
  [['python.ipynb'], /for the kernel "python3"/],
  [['100%.ipynb'], /cannot open a path with %/],
  [['a.ipynb', '.env'], /\.env is hidden/],
  [['a.ipynb', 'other/A.ipynb'], /would both be A.ipynb/],
  [['empty'], /There is no notebook in/],
  [['out/a.ipynb'], /where the site would go/],
])('refuses %j', (names, message) => {
  const folder = folderWith({
    ...Object.fromEntries(['a', 'other/A', 'out/a', '100%'].map((name) => [`${name}.ipynb`, notebook()])),
    'broken.ipynb': '{',
    'python.ipynb': notebook('', { kernelspec: { name: 'python3' } }),
    '.env': '',
    'empty/a.txt': '',
  });
  expect(() => gather(folder, ...names)).toThrow(message);
});

it('lists notebooks by title, as text', () => {
  const folder = folderWith({
    '1.ipynb': notebook('```php\n# a comment\n```\n\n## **Why** `a < *b*` [is](x) <img src=x> ##\n# Later'),
    '2.ipynb': notebook('Underlined\r\n===\r\n'),
    '3.ipynb': notebook('# Heading', { title: 'Metadata' }),
    '10 "a" & b.ipynb': notebook('No heading'),
  });
  const page = frontPage(gather(folder, '.').included, 'build');
  expect(Array.from(page.matchAll(/<li><a [^>]*>(.*) <small/g), ([, title]) => title)).toEqual([
    'Why <code>a &lt; *b*</code> is &lt;img src=x&gt;',
    'Underlined',
    'Metadata',
    '10 &quot;a&quot; &amp; b',
  ]);
  expect(page).toContain('href="lab/index.html?path=10%20%22a%22%20%26%20b.ipynb"');
});

it('replaces its own files in a site, and no others', () => {
  const folder = join(scratchFolder(), 'new/parents');
  writeSite(folder, siteOf('a', 'old/deep/b', 'swapped/c'));
  fs.writeFileSync(join(folder, 'CNAME'), 'mine');
  writeSite(folder, siteOf('a/d', 'swapped'));
  expect(listing(folder)).toEqual(['CNAME', 'a', 'a/d', 'dtor-site.json', 'swapped']);
  expect(() => writeSite(folder, siteOf('CNAME'))).toThrow(/CNAME is in the site's way/);

  const elsewhere = folderWith({ d: 'mine' });
  fs.rmSync(join(folder, 'a'), { recursive: true });
  fs.symlinkSync(elsewhere, join(folder, 'a'));
  expect(() => writeSite(folder, siteOf('e'))).toThrow(/a is in the site's way/);
  expect(listing(elsewhere)).toEqual(['d']);
});

it.each([
  { 'index.html': 'mine' },
  { 'dtor-site.json': '{}' },
  { 'dtor-site.json': '{"generator": "dtor site", "written": ["../a"]}' },
])('leaves a folder with %j alone', (files) => {
  const folder = folderWith(files);
  expect(() => writeSite(folder, siteOf('index.html'))).toThrow(/dtor site did not make it/);
  expect(listing(folder)).toEqual(Object.keys(files));
});

it('says what to do if JupyterLite cannot be fetched, and writes nothing', async () => {
  const [cwd, cache] = [scratchFolder(), scratchFolder()];
  const env = { PATH: '', XDG_CACHE_HOME: cache, DTOR_JUPYTERLITE: '' };
  expect(await runDtor(['site', '-o', 'out'], { cwd, env })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/JupyterLite could not be fetched[^]*DTOR_JUPYTERLITE/),
  });
  expect(listing(cwd)).toEqual([]);
});

describeWith(['jupyterlite'], 'dtor site', (tarball) => {
  const cwd = folderWith({ 'course/a b.ipynb': notebook('# A'), 'course/.env': '' });
  const env = { PATH: scratchFolder(), XDG_CACHE_HOME: scratchFolder(), DTOR_JUPYTERLITE: '' };

  // Stand-ins for installers: one that fails, and one that leaves the tarball where pip does.
  beforeAll(() => {
    const install = (name: string, body: string) =>
      fs.writeFileSync(
        join(env.PATH, name),
        `#!${process.execPath}\nconst args = process.argv; if (args[2] !== '--version') { ${body} }`,
        { mode: 0o755 },
      );
    install('uv', `console.error('no network'); process.exit(1);`);
    const target = `args[args.indexOf('--target') + 1] + '/jupyterlite_core/' + path.basename(tarball)`;
    install(
      'python3',
      `const [fs, path, tarball] = [require('fs'), require('path'), ${JSON.stringify(tarball)}];
      fs.cpSync(tarball, ${target});`,
    );
  });

  it('fetches JupyterLite with the first installer that works, and lists what it included', async () => {
    const { status, stdout, stderr } = await runDtor(['site', 'course', '-o', 'out'], { cwd, env });
    expect(stderr).toMatch(/no network\nThat did not work with uv.\nFetching JupyterLite \S+ with pip/);
    expect(stdout).toContain('Included:\n  a b.ipynb\nLeft out:\n  course/.env (hidden)\n');
    expect(status).toBe(0);
    const written = listing(join(cwd, 'out'));
    expect(written.filter((path) => /^files\/|(^|\/)\.|^repl|\.map$/.test(path))).toEqual([
      '.nojekyll',
      'files/a b.ipynb',
    ]);
  });

  it('fetches it only once, and serves the site to this machine', async () => {
    const args = [dtor, 'site', 'course', '-o', 'out', '--serve', '--port', '0'];
    const server = new Running(process.execPath, args, { cwd, env: { ...env, PATH: '' } });
    onTestFinished(() => void server.stop());
    const [url] = await server.printed(/http:\/\/127\.0\.0\.1:\d+\//);
    expect(await (await fetch(url)).text()).toContain('path=a%20b.ipynb');
    expect(await (await fetch(`${url}files/a%20b.ipynb?v=1`)).json()).toMatchObject({ nbformat: 4 });
    expect((await fetch(`${url}lab?path=a`)).url).toBe(`${url}lab/?path=a`);
    for (const path of ['..%2Fcourse%2F.env', '%zz']) expect((await fetch(url + path)).status).toBe(404);
    const rebound = new Promise((resolve) => get(url, { headers: { host: 'other.test' } }, resolve));
    expect(await rebound).toMatchObject({ statusCode: 403 });
    expect(await server.stop()).toMatchObject({ status: 0, stderr: '' });
  });
});
