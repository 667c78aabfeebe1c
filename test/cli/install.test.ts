import { existsSync, readdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { pythonBeside } from '../../tools/support/programs.mjs';
import { describeWith } from '../support/needs.ts';
import { tourPath } from '../support/notebooks.ts';
import { dtor, scratchFolder } from '../support/paths.ts';
import { run, runDtor } from '../support/processes.ts';

/** A folder for PATH, with these shell scripts in it. */
function scripts(bodies: Record<string, string>): string {
  const folder = scratchFolder();
  for (const [name, body] of Object.entries(bodies)) {
    writeFileSync(join(folder, name), `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  }
  return folder;
}

describeWith(['jupyter'], 'dtor install', (jupyter) => {
  it('puts the kernel and the extension where Jupyter looks by default, and uninstall removes them', async () => {
    const env = {
      HOME: scratchFolder(),
      JUPYTER_DATA_DIR: undefined,
      XDG_DATA_HOME: undefined,
      JUPYTER_PREFER_ENV_PATH: '0',
    };
    const listed = async () =>
      JSON.parse((await run(jupyter, ['kernelspec', 'list', '--json'], { env })).stdout).kernelspecs.dtor;
    await runDtor(['install'], { env });
    const { spec, resource_dir: folder } = await listed();
    expect(spec).toMatchObject({
      argv: [process.execPath, dtor, 'kernel', '{connection_file}'],
      interrupt_mode: 'message',
    });
    expect(existsSync(join(folder, 'logo-64x64.png'))).toBe(true);
    const { stdout, stderr } = await run(jupyter, ['labextension', 'list'], { env });
    expect(stdout + stderr).toMatch(/dtor-lab v[\d.]+ .*enabled.*OK/);
    await runDtor(['uninstall'], { env });
    expect(readdirSync(join(folder, '../../labextensions'))).toEqual([]);
    expect((await listed())?.resource_dir).not.toBe(folder);
    expect((await runDtor(['uninstall'], { env })).stdout).toContain('Nothing to remove');
  });

  it('asks a jupyter that is a shim for its --sys-prefix', async () => {
    const python = pythonBeside(jupyter);
    const prefix = realpathSync(scratchFolder());
    await run(python, ['-m', 'venv', '--without-pip', prefix]);
    const packages = dirname(
      dirname((await run(python, ['-c', 'import jupyter_core as j; print(j.__file__)'])).stdout),
    );
    const PATH = scripts({ jupyter: `PYTHONPATH='${packages}' exec '${prefix}/bin/python' -m jupyter_core "$@"` });
    const env = { PATH, VIRTUAL_ENV: '', CONDA_PREFIX: '', JUPYTER_CONFIG_PATH: scratchFolder() };
    const { stdout, stderr } = await runDtor(['install', '--sys-prefix'], { env });
    expect(stdout, stderr).toContain(join(prefix, 'share/jupyter/kernels/dtor'));
  });
});

it.each(['--prefix', '--sys-prefix'])('installs with %s', async (flag) => {
  const prefix = scratchFolder();
  const args = flag === '--prefix' ? [flag, prefix] : [flag];
  await runDtor(['install', ...args], { env: { VIRTUAL_ENV: prefix } });
  expect(existsSync(join(prefix, 'share/jupyter/kernels/dtor/kernel.json'))).toBe(true);
});

it.each([
  [['install', '--user', '--sys-prefix'], /cannot be used with/],
  [['install', '--sys-prefix'], /needs an active conda or virtual environment/],
  [['install', '--prefix', dtor], /Cannot install the kernel/],
  [['instal'], /Did you mean install/],
  [['serve', '--port', 'x'], /whole number/],
  [['kernel'], /missing required argument/],
  [['exec', 'a', 'b', '-o', 'c'], /one notebook/],
  [['lab', 'no such file'], /no notebook or folder/],
])('explains the mistake in %j', async (args, message) => {
  const env = { PATH: '', VIRTUAL_ENV: '', CONDA_PREFIX: '' };
  expect(await runDtor(args, { env })).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
});

it('installs nothing when the jupyter on PATH cannot tell its prefix', async () => {
  const env = {
    PATH: scripts({ jupyter: 'echo "no version is set" >&2; exit 127' }),
    VIRTUAL_ENV: '',
    CONDA_PREFIX: '',
  };
  expect(await runDtor(['install', '--sys-prefix'], { env })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/no version is set\nUse --prefix/),
  });
});

it("dtor lab passes over a python3 that is only a stub, as the Windows Store's is", async () => {
  const PATH = scripts({
    python3: 'echo "Python was not found"; exit 49',
    python: '[ $1 = --version ] || ! echo "python $*"',
  });
  const { stderr } = await runDtor(['lab'], { env: { PATH, XDG_CACHE_HOME: scratchFolder() } });
  expect(stderr).toContain('python -m venv');
  expect(stderr).not.toContain('was not found');
});

it('dtor lab names the ways forward when it cannot get JupyterLab, and never overwrites a tutorial', async () => {
  const folder = scratchFolder();
  const lab = () => runDtor(['lab', '--tutorials', folder], { env: { PATH: '', XDG_CACHE_HOME: scratchFolder() } });
  expect(await lab()).toMatchObject({ status: 1, stderr: expect.stringMatching(/no jupyter on PATH[^]*dtor serve/) });
  writeFileSync(tourPath(folder), 'mine');
  await lab();
  expect(readFileSync(tourPath(folder), 'utf8')).toBe('mine');
});
