import { execFileSync } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { dirname, resolve, sep } from 'node:path';
import { packagePath } from '../node/installation.ts';
import { kernelspecFolder, writeKernelspec } from '../node/kernelspec.ts';
import { findOnPath, jupyterUserFolder } from './folders.ts';
import { extensionFolder, writeExtension } from './lab-extension.ts';

export interface Location {
  sysPrefix?: boolean;
  prefix?: string;
}

/** The `jupyter` on PATH may be a shim, as pyenv's is, so where it lies says nothing of its environment. */
function prefixOf(jupyter: string): string {
  const userFolder = resolve(sep, 'no-such-user');
  const unset = { JUPYTER_CONFIG_PATH: undefined, JUPYTER_NO_CONFIG: undefined };
  const env = { ...process.env, ...unset, JUPYTER_PREFER_ENV_PATH: '1', JUPYTER_CONFIG_DIR: userFolder };
  try {
    const answer = execFileSync(jupyter, ['--paths', '--json'], { env, encoding: 'utf8', stdio: 'pipe' });
    // PREFIX/etc/jupyter comes first, unless it is a folder of the system too: then it is the last but for
    // /etc/jupyter.
    const { config } = JSON.parse(answer) as { config: string[] };
    const folder = config[0] === userFolder ? config.findLast((each) => each !== '/etc/jupyter')! : config[0];
    return dirname(dirname(folder));
  } catch (error) {
    const reason = (error as Error).message.trim();
    throw new Error(`${jupyter} did not tell its environment: ${reason}\nUse --prefix DIR or --user.`);
  }
}

/** Python's sys.prefix. */
function activeEnvironment(): string {
  const activated = process.env.VIRTUAL_ENV || process.env.CONDA_PREFIX;
  if (activated) return activated;
  const jupyter = findOnPath('jupyter');
  if (jupyter) return prefixOf(jupyter);
  throw new Error(
    '--sys-prefix needs an active conda or virtual environment, or jupyter on PATH. Use --prefix DIR or --user.',
  );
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
    console.log(`Installed its JupyterLab extension in ${writeExtension(folder)}`);
  } catch (error) {
    throw new Error(
      `Cannot install the kernel in ${folder}: ${(error as Error).message}\n` +
        'Choose another place with --user or --prefix DIR.',
    );
  }
  if (packagePath('').split(sep).includes('_npx')) {
    console.error(
      "It runs from npx's cache, which npm may clear. For a lasting kernel, install the package and run this again.",
    );
  }
}

export function uninstallCommand(location: Location): void {
  const data = dataFolder(location);
  const installed = [kernelspecFolder(data), extensionFolder(data)].filter((folder) => existsSync(folder));
  if (installed.length === 0) console.log(`Nothing to remove: there is no kernel in ${kernelspecFolder(data)}`);
  for (const folder of installed) {
    rmSync(folder, { recursive: true, force: true });
    console.log(`Removed ${folder}`);
  }
}
