// Finds JupyterLab, or installs a private one.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { cacheFolder } from '../node/cache-folder.ts';
import { findOnPath } from './folders.ts';

type CommandLine = [program: string, ...args: string[]];

const NO_WAY_TO_INSTALL = `JupyterLab could not be installed: none of uv, pip, micromamba and conda worked. You can
  - install one of those, or JupyterLab itself, and run this again;
  - run \`dtor serve\` and paste its URL into VS Code, which needs no Python;
  - run notebooks with \`dtor exec\`, and scripts with \`dtor run\`.`;

function works([program, ...args]: CommandLine): boolean {
  return spawnSync(program, [...args, '--version'], { stdio: 'ignore' }).status === 0;
}

/** Installers say a lot, so only the end of a failure is shown. */
function run(program: string, ...args: string[]): boolean {
  const { status, stdout, stderr, error } = spawnSync(program, args, { encoding: 'utf8', maxBuffer: Infinity });
  if (status !== 0) console.error((error?.message ?? stdout + stderr).trim().split('\n').slice(-4).join('\n'));
  return status === 0;
}

function pythonIn(environment: string): string {
  const places = [join(environment, 'Scripts', 'python.exe'), join(environment, 'python.exe')];
  return places.find(existsSync) ?? join(environment, 'bin', 'python');
}

function labIn(environment: string): CommandLine {
  return [pythonIn(environment), '-m', 'jupyterlab'];
}

function installWith(tool: string, environment: string): boolean {
  switch (tool) {
    case 'uv':
      return (
        run(tool, 'venv', '-q', environment) &&
        run(tool, 'pip', 'install', '-q', '--python', pythonIn(environment), 'jupyterlab')
      );
    case 'micromamba':
    case 'conda':
      return run(
        tool,
        'create',
        '-y',
        '-q',
        '-p',
        environment,
        '--override-channels',
        '-c',
        'conda-forge',
        'jupyterlab',
      );
    default:
      return (
        run(tool, '-m', 'venv', environment) &&
        run(
          pythonIn(environment),
          '-m',
          'pip',
          'install',
          '-q',
          '--retries=1',
          '--disable-pip-version-check',
          'jupyterlab',
        )
      );
  }
}

function install(environment: string): CommandLine {
  // Being on PATH is not enough: Windows has a python3 that only points to its Store.
  const python = ['python3', 'python', 'py'].find((name) => works([name]));
  mkdirSync(dirname(environment), { recursive: true });
  for (const tool of ['uv', python, 'micromamba', 'conda']) {
    if (tool === undefined || !works([tool])) continue;
    const name = tool === python ? 'pip' : tool;
    console.error(`Installing JupyterLab with ${name} in ${environment}. This happens once, and takes a minute or so.`);
    rmSync(environment, { recursive: true, force: true });
    if (installWith(tool, environment) && works(labIn(environment))) return labIn(environment);
    console.error(`That did not work with ${name}.`);
  }
  rmSync(environment, { recursive: true, force: true });
  throw new Error(NO_WAY_TO_INSTALL);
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
