// The prebuilt JupyterLab extension goes into a Jupyter data folder, beside the kernelspec.
import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../node/installation.ts';

export function extensionFolder(dataFolder: string): string {
  return join(dataFolder, 'labextensions', 'dtor-lab');
}

export function writeExtension(dataFolder: string): string {
  const folder = extensionFolder(dataFolder);
  // Each build names its files afresh.
  rmSync(folder, { recursive: true, force: true });
  cpSync(packagePath('dist/labextension'), folder, { recursive: true });
  return folder;
}
