import { existsSync, realpathSync, rmSync } from 'node:fs';
import { dirname, resolve, sep } from 'node:path';
import { packagePath } from '../jupyter/installation.ts';
import { kernelspecFolder, writeKernelspec } from '../jupyter/kernelspec.ts';
import { findOnPath, jupyterUserFolder } from './folders.ts';

export interface Location { sysPrefix?: boolean; prefix?: string }

/** Python's sys.prefix, found without Python. */
function activeEnvironment(): string {
  const activated = process.env.VIRTUAL_ENV || process.env.CONDA_PREFIX;
  if (activated) return activated;
  const jupyter = findOnPath('jupyter');
  if (jupyter) return dirname(dirname(realpathSync(jupyter)));
  throw new Error('--sys-prefix needs an active conda or virtual environment, or jupyter on PATH. Use --prefix DIR or --user.');
}

function dataFolder(location: Location): string {
  if (location.prefix === '') throw new Error('--prefix cannot be empty');
  const prefix = location.sysPrefix ? activeEnvironment() : location.prefix;
  return prefix === undefined ? jupyterUserFolder() : resolve(prefix, 'share', 'jupyter');
}

export function installCommand(location: Location): void {
  const folder = dataFolder(location);
  try {
    console.log(`Installed the kernel "dtor" in ${writeKernelspec(folder)}`);
  } catch (error) {
    throw new Error(`Cannot install the kernel in ${folder}: ${(error as Error).message}\nChoose another place with --user or --prefix DIR.`);
  }
  if (packagePath('').split(sep).includes('_npx')) {
    console.error("It runs from npx's cache, which npm may clear. For a lasting kernel, install the package and run this again.");
  }
}

export function uninstallCommand(location: Location): void {
  const folder = kernelspecFolder(dataFolder(location));
  const installed = existsSync(folder);
  rmSync(folder, { recursive: true, force: true });
  console.log(installed ? `Removed ${folder}` : `Nothing to remove: there is no kernel in ${folder}`);
}
