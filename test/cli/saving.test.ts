import {
  chmodSync,
  chownSync,
  existsSync,
  linkSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { expandWildcards } from '../../kernel/cli/wildcards.ts';
import { readNotebook, writeTestNotebook } from '../support/notebooks.ts';
import { dtor, scratchFolder } from '../support/paths.ts';
import { run, runDtor } from '../support/processes.ts';

it.each(['test.ipynb', './sub/../test.ipynb', 'symbolic.ipynb', 'hard.ipynb', 'other.ipynb', 'new.ipynb'])(
  'keeps an edit that is made to -o %s during the run',
  async (output) => {
    const path = writeTestNotebook([`file_put_contents('${output}', 'edited');`]);
    const cwd = dirname(path);
    mkdirSync(join(cwd, 'sub'));
    symlinkSync(path, join(cwd, 'symbolic.ipynb'));
    linkSync(path, join(cwd, 'hard.ipynb'));
    writeFileSync(join(cwd, 'other.ipynb'), 'older');
    const result = await runDtor(['exec', path, '-o', output], { cwd });
    expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining('changed while it ran') });
    expect(readFileSync(join(cwd, output), 'utf8')).toBe('edited');
  },
);

it('keeps the owner, the mode and hard links, also as the notebook shrinks', async () => {
  const outputs = [{ output_type: 'stream', name: 'stdout', text: 'long'.repeat(1000) }];
  const path = writeTestNotebook([{ source: 'echo "new";', outputs }]);
  const twin = join(scratchFolder(), 'twin.ipynb');
  linkSync(path, twin);
  chmodSync(path, 0o660);
  if (process.getuid!() === 0) chownSync(path, 1234, 5678);
  const { uid, gid, mode } = statSync(path);
  expect((await runDtor(['exec', path, '-o', path])).status).toBe(0);
  expect(statSync(path)).toMatchObject({ uid, gid, mode, nlink: 2 });
  expect(readNotebook(twin).cells[0].outputs[0].text).toEqual(['new']);
  expect(readdirSync(dirname(path))).toEqual(['test.ipynb']);
});

it.each([
  [[], /cannot write it: it is read-only/],
  [['-o', 'test.ipynb'], /read-only/],
  [['-o', 'a.html'], /writes a notebook, not \.html/],
  [['-o', 'a.PHP'], /writes a notebook, not \.php/],
  [['-o', '.'], /cannot write \.: .*directory/],
  [['-o', 'missing/a.ipynb'], /no such file or directory/],
])('refuses to save a read-only notebook with %j, before anything runs', async (args, message) => {
  const path = writeTestNotebook(['touch("ran");']);
  chmodSync(path, 0o444);
  const before = readFileSync(path);
  const result = await runDtor(['exec', path, ...args], { cwd: dirname(path) });
  expect(result).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
  expect(readdirSync(dirname(path))).toEqual(['test.ipynb']);
  expect(readFileSync(path)).toEqual(before);
});

it.each([[[]], [['-o', 'new.ipynb']]])('leaves all as it was when the write fails halfway, with %j', async (args) => {
  const path = writeTestNotebook(['echo str_repeat("x", 200000);']);
  const before = readFileSync(path);
  const limited = ['-c', 'ulimit -f 64; exec "$@"', 'sh', process.execPath, dtor, 'exec', path, ...args];
  const result = await run('sh', limited, { cwd: dirname(path), env: { XDG_CACHE_HOME: scratchFolder() } });
  expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining('file too large') });
  expect(readFileSync(path)).toEqual(before);
  expect(readdirSync(dirname(path))).toEqual(['test.ipynb']);
});

it('writes to a pipe', async () => {
  const piped = [
    '-c',
    '"$@" | cat',
    'sh',
    process.execPath,
    dtor,
    'exec',
    writeTestNotebook(['6 * 7']),
    '-o',
    '/dev/stdout',
  ];
  expect(JSON.parse((await run('sh', piped)).stdout).cells[0].outputs[0].data['text/plain']).toEqual(['42']);
});

it('expands wildcards that no shell has', async () => {
  const cwd = scratchFolder();
  const folder = join(cwd, 'notes (old) [1]');
  mkdirSync(folder);
  for (const name of ['a', 'b']) renameSync(writeTestNotebook([`touch('${name}');`]), join(folder, `${name}.ipynb`));
  expect((await runDtor(['exec', 'notes (old) [1]/*.ipynb'], { cwd })).status).toBe(0);
  expect(['a', 'b'].map((name) => existsSync(join(folder, name)))).toEqual([true, true]);
  expect(expandWildcards(`${folder}\\?.ipynb`, '\\')).toEqual([join(folder, 'a.ipynb'), join(folder, 'b.ipynb')]);
  expect((await runDtor(['exec', '*.ipynb'], { cwd })).stderr).toContain('*.ipynb: cannot read it');
});
