import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { dtor, scratchFolder } from './paths.ts';

/** Environment variables that give Jupyter empty folders of its own, apart from the user's. */
export function emptyJupyterHome(): Record<string, string> {
  const home = scratchFolder();
  return {
    JUPYTER_DATA_DIR: join(home, 'data'),
    JUPYTER_CONFIG_DIR: join(home, 'config'),
    JUPYTER_RUNTIME_DIR: join(home, 'runtime'),
    JUPYTER_PREFER_ENV_PATH: '0',
    IPYTHONDIR: join(home, 'ipython'),
  };
}

/** The same, with this checkout's kernel installed. */
export function jupyterHome(): Record<string, string> {
  const env = emptyJupyterHome();
  execFileSync(process.execPath, [dtor, 'install'], { env: { ...process.env, ...env } });
  return env;
}
