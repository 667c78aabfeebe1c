// Installs the package as users do, outside the checkout. npm fetches the dependencies, or takes them from its cache.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { pythonBeside } from '../../tools/support/programs.mjs';
import { emptyJupyterHome } from '../support/jupyter-home.ts';
import { WebSocketClient } from '../support/kernel-client.ts';
import { describeWith } from '../support/needs.ts';
import { readNotebook, tourPath } from '../support/notebooks.ts';
import { root, scratchFolder } from '../support/paths.ts';
import { run } from '../support/processes.ts';
import { startServer } from '../support/server.ts';

/** A PATH with these programs and no compiler. */
function pathWith(...programs: string[]): string {
  const folder = scratchFolder();
  for (const name of programs) {
    symlinkSync(
      process.env
        .PATH!.split(delimiter)
        .map((each) => join(each, name))
        .find(existsSync)!,
      join(folder, name),
    );
  }
  return folder;
}

const sources: Record<string, string> = {};
let PATH: string;

async function succeed(command: string, args: string[], cwd: string, env = {}): Promise<string> {
  // The npm that runs the tests describes this checkout in these, which a user's shell would not.
  const inherited = Object.keys(process.env).filter((name) =>
    /^npm_(config_(local_|global_)?prefix|package|lifecycle)/.test(name),
  );
  const cleared = Object.fromEntries(inherited.map((name) => [name, undefined]));
  const npm = { npm_config_prefer_offline: 'true', npm_config_audit: 'false', npm_config_fund: 'false' };
  // The default of npm 12, for an older npm that knows the setting.
  Object.assign(npm, { npm_config_allow_git: 'none' });
  const { status, stdout, stderr } = await run(command, args, { cwd, env: { ...cleared, ...npm, PATH, ...env } });
  expect(status, `${command} ${args.join(' ')}\n${stdout}${stderr.slice(-2000)}`).toBe(0);
  return stdout;
}

async function install(source: string, scope: string): Promise<{ bin: string; home: string }> {
  const folder = scratchFolder();
  // Thousands of files: left for the end of the run, they would hold it up.
  onTestFinished(() => rm(folder, { recursive: true, force: true, maxRetries: 3 }));
  const what = [...(source === 'a git URL' ? ['--allow-git=all'] : []), sources[source]];
  if (scope === 'globally') {
    await succeed('npm', ['install', '--global', '--prefix', folder, ...what], folder);
    return { bin: join(folder, 'bin/dtor'), home: join(folder, 'lib/node_modules/dtor-kernel') };
  }
  writeFileSync(join(folder, 'package.json'), '{}');
  await succeed('npm', ['install', ...what], folder);
  return { bin: join(folder, 'node_modules/.bin/dtor'), home: join(folder, 'node_modules/dtor-kernel') };
}

beforeAll(async () => {
  PATH = pathWith('node', 'npm', 'git', 'sh', 'sed', 'basename', 'uname');
  // A copy, because packing rebuilds dist/, which other tests are running.
  const copy = join(scratchFolder(), 'dtor');
  mkdirSync(copy);
  for (const name of [
    'package.json',
    'package-lock.json',
    '.npmrc',
    '.gitignore',
    'tsconfig.json',
    'docs/facts.schema.json',
    'kernel',
    'kernelspec',
    'notebooks',
    'tools',
  ]) {
    cpSync(join(root, name), join(copy, name), { recursive: true });
  }
  await succeed('git', ['init', '-q'], copy);
  await succeed('git', ['add', '.'], copy);
  await succeed(
    'git',
    ['-c', 'user.name=test', '-c', 'user.email=test@localhost', 'commit', '-qm', 'Copy', '--no-gpg-sign'],
    copy,
  );
  sources['a git URL'] = `git+${pathToFileURL(copy).href}`;

  symlinkSync(join(root, 'node_modules'), join(copy, 'node_modules'));
  await succeed('npm', ['pack'], copy);
  sources['npm pack'] = join(
    copy,
    readdirSync(copy).find((name) => name.endsWith('.tgz'))!,
  );
});

describeWith(['jupyter', 'jupyterlite'], 'the installed package', (jupyter, jupyterlite) => {
  it.each([
    ['npm pack', 'into a project'],
    ['a git URL', 'globally'],
  ])(
    'from %s, %s, registers a kernel that runs the tour with no Node on PATH, and makes a site and exports',
    async (source, scope) => {
      const { bin, home } = await install(source, scope);
      expect(existsSync(join(home, 'docs/facts.schema.json'))).toBe(true);
      const env = emptyJupyterHome();
      const tour = tourPath(join(home, 'notebooks'));
      await succeed(bin, ['install'], scratchFolder(), env);
      expect(readdirSync(join(env.JUPYTER_DATA_DIR, 'labextensions/dtor-lab/static'))).toHaveLength(1);

      const args = ['-m', 'nbconvert', '--execute', '--to=notebook', '--coalesce-streams', '--stdout', tour];
      const executed = JSON.parse(
        await succeed(pythonBeside(jupyter), args, scratchFolder(), { ...env, PATH: pathWith() }),
      );
      const outputs = ({ cells }: any) => cells.map((cell: any) => cell.outputs);
      expect(outputs(executed)).toEqual(outputs(readNotebook(tour)));

      const folder = scratchFolder();
      expect(await succeed(bin, ['site', '-o', 'out'], folder, { DTOR_JUPYTERLITE: jupyterlite })).toContain('01-tour');
      for (const file of ['worker.js', 'lite.js', 'playground.js', 'graphviz.js', 'assets/sqlite3.wasm']) {
        expect(existsSync(join(folder, 'out/dtor', file)), file).toBe(true);
      }

      for (const [file, part] of Object.entries({ 'a.html': 'dtorViews', 'a.md': '```mermaid', 'a.php': '<?php' })) {
        await succeed(bin, ['export', tour, '-o', file], folder);
        expect(readFileSync(join(folder, file), 'utf8')).toContain(part);
      }
    },
    600_000,
  );
});

it("points to dtor serve when ZeroMQ's binary cannot load, and that works", async () => {
  const { bin, home } = await install('npm pack', 'globally');
  rmSync(join(home, 'node_modules/zeromq/build'), { recursive: true });
  const file = join(scratchFolder(), 'connection.json');
  writeFileSync(
    file,
    JSON.stringify({ ip: '127.0.0.1', shell_port: 0, iopub_port: 0, stdin_port: 0, control_port: 0, hb_port: 0 }),
  );
  expect(await run(bin, ['kernel', file])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/ZeroMQ's binary[^]*`dtor serve`/),
  });

  const server = await startServer([], bin);
  onTestFinished(server.stop);
  const client = await WebSocketClient.start(server);
  expect((await client.execute('6 * 7')).result).toBe('42');
  await client.stop();
});
