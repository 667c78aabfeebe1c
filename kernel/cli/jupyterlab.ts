// Finds JupyterLab, or installs a private one.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { cacheFolder } from '../node/cache-folder.ts';
import { findOnPath } from './folders.ts';
import {
  type CommandLine,
  CONDA_CREATE,
  type Installer,
  PIP_INSTALL,
  run,
  tryInstallers,
  works,
} from './installers.ts';

const NO_WAY_TO_INSTALL = `JupyterLab could not be installed: none of uv, pip, micromamba and conda worked. You can
  - install one of those, or JupyterLab itself, and run this again;
  - run \`dtor serve\` and paste its URL into VS Code, which needs no Python;
  - run notebooks with \`dtor exec\`, and scripts with \`dtor run\`.`;

function pythonIn(environment: string): string {
  const places = [join(environment, 'Scripts', 'python.exe'), join(environment, 'python.exe')];
  return places.find(existsSync) ?? join(environment, 'bin', 'python');
}

function labIn(environment: string): CommandLine {
  return [pythonIn(environment), '-m', 'jupyterlab'];
}

function installWith({ name, program }: Installer, environment: string): boolean {
  console.error(`Installing JupyterLab with ${name} in ${environment}. This happens once, and takes a minute or so.`);
  switch (name) {
    case 'uv':
      return (
        run(program, 'venv', '-q', environment) &&
        run(program, 'pip', 'install', '-q', '--python', pythonIn(environment), 'jupyterlab')
      );
    case 'pip':
      return run(program, '-m', 'venv', environment) && run(pythonIn(environment), ...PIP_INSTALL, 'jupyterlab');
    default:
      return run(program, ...CONDA_CREATE, '-p', environment, 'jupyterlab');
  }
}

function install(environment: string): CommandLine {
  const succeeds = (installer: Installer): boolean => installWith(installer, environment) && works(labIn(environment));
  if (!tryInstallers(environment, succeeds)) throw new Error(NO_WAY_TO_INSTALL);
  return labIn(environment);
}

/** The command line that starts JupyterLab. */
export function findOrInstallLab(): CommandLine {
  const jupyter = findOnPath('jupyter');
  if (jupyter && works([jupyter, 'lab'])) return [jupyter, 'lab'];

  const environment = join(cacheFolder(), 'jupyterlab');
  console.error(
    jupyter
      ? `${jupyter} has no JupyterLab, so dtor uses its own.`
      : 'There is no jupyter on PATH, so dtor uses its own.',
  );
  return works(labIn(environment)) ? labIn(environment) : install(environment);
}
