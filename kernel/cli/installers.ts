// Python's and conda's installers, with which dtor fetches JupyterLab and JupyterLite.
import { spawnSync } from 'node:child_process';
import { mkdirSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';

export type CommandLine = [program: string, ...args: string[]];

/** For pip, the program is a Python. */
export interface Installer {
  name: 'uv' | 'pip' | 'micromamba' | 'conda';
  program: string;
}

export const PIP_INSTALL = ['-m', 'pip', 'install', '-q', '--retries=1', '--disable-pip-version-check'];
export const CONDA_CREATE = ['create', '-y', '-q', '--override-channels', '-c', 'conda-forge'];

export function works([program, ...args]: CommandLine): boolean {
  return spawnSync(program, [...args, '--version'], { stdio: 'ignore' }).status === 0;
}

/** Installers say a lot, so only the end of a failure is shown. */
export function run(program: string, ...args: string[]): boolean {
  const { status, stdout, stderr, error } = spawnSync(program, args, { encoding: 'utf8', maxBuffer: Infinity });
  if (status !== 0) console.error((error?.message ?? stdout + stderr).trim().split('\n').slice(-4).join('\n'));
  return status === 0;
}

/** Tries each that the machine has, on an empty folder, until one succeeds. If none does, no folder is left. */
export function tryInstallers(folder: string, install: (installer: Installer) => boolean): boolean {
  mkdirSync(dirname(folder), { recursive: true });
  for (const name of ['uv', 'pip', 'micromamba', 'conda'] as const) {
    // Being on PATH is not enough: Windows has a python3 that only points to its Store.
    const program = (name === 'pip' ? ['python3', 'python', 'py'] : [name]).find((each) => works([each]));
    if (program === undefined) continue;
    rmSync(folder, { recursive: true, force: true });
    if (install({ name, program })) return true;
    console.error(`That did not work with ${name}.`);
  }
  rmSync(folder, { recursive: true, force: true });
  return false;
}
