// Finds JupyterLite's app, or fetches it. It is not on npm, but is one file in a package of PyPI and conda-forge.
import { renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { globSync } from 'tinyglobby';
import { cacheFolder } from '../node/cache-folder.ts';
import { LITE_VERSION, unpackApp } from '../node/site/lite-app.ts';
import type { Site } from '../node/site/site-folder.ts';
import { CONDA_CREATE, type Installer, PIP_INSTALL, run, tryInstallers } from './installers.ts';

const PACKAGE = `jupyterlite-core==${LITE_VERSION}`;
const TARBALL = `jupyterlite-app-${LITE_VERSION}.tgz`;
const NO_WAY_TO_FETCH = `JupyterLite could not be fetched: none of uv, pip, micromamba and conda worked. You can
  - install one of those, check the network, and run this again;
  - take ${TARBALL} out of the package ${PACKAGE}, and set DTOR_JUPYTERLITE to its path.`;

/** None of its Python is run, so it needs no dependencies. */
function download({ name, program }: Installer, folder: string): boolean {
  console.error(`Fetching JupyterLite ${LITE_VERSION} with ${name}, into ${cacheFolder()}. This happens once.`);
  if (name === 'uv') return run(program, 'pip', 'install', '-q', '--no-deps', '--target', folder, PACKAGE);
  if (name === 'pip') return run(program, ...PIP_INSTALL, '--no-deps', '--target', folder, PACKAGE);
  return run(program, ...CONDA_CREATE, '--no-deps', '-p', folder, PACKAGE);
}

function fetchApp(tarball: string): Site {
  const folder = join(cacheFolder(), `jupyterlite-${process.pid}`);
  let app: Site | null = null;
  tryInstallers(folder, (installer) => {
    const [found] = download(installer, folder) ? globSync(`**/${TARBALL}`, { cwd: folder, absolute: true }) : [];
    if (found !== undefined) renameSync(found, tarball);
    app = unpackApp(tarball);
    return app !== null;
  });
  rmSync(folder, { recursive: true, force: true });
  if (app === null) throw new Error(NO_WAY_TO_FETCH);
  return app;
}

/** The app's files. */
export function findOrFetchLite(): Site {
  const named = process.env.DTOR_JUPYTERLITE;
  const tarball = named || join(cacheFolder(), TARBALL);
  const app = unpackApp(tarball);
  if (app === null && named) throw new Error(`DTOR_JUPYTERLITE names ${named}, which is no readable ${TARBALL}.`);
  return app ?? fetchApp(tarball);
}
