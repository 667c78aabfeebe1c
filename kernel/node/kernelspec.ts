import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from './installation.ts';
import type { JsonObject } from '../jupyter/messages.ts';

export const KERNEL_NAME = 'dtor';
export const LOGOS = ['logo-32x32.png', 'logo-64x64.png', 'logo-svg.svg'];

/**
 * Its command has absolute paths, as Jupyter often runs with a PATH that lacks Node. It empties NODE_EXTRA_CA_CERTS:
 * with that set, Node parses every certificate as it starts, for longer than dtor takes to load, and a kernel never
 * uses TLS.
 */
export function kernelspec(): JsonObject {
  const template = JSON.parse(readFileSync(packagePath('kernelspec/kernel.json'), 'utf8')) as JsonObject;
  return { ...template, argv: [process.execPath, packagePath('dist/dtor.js'), 'kernel', '{connection_file}'] };
}

export function kernelspecFolder(dataFolder: string): string {
  return join(dataFolder, 'kernels', KERNEL_NAME);
}

export function writeKernelspec(dataFolder: string): string {
  const folder = kernelspecFolder(dataFolder);
  mkdirSync(folder, { recursive: true });
  for (const logo of LOGOS) copyFileSync(packagePath(`kernelspec/${logo}`), join(folder, logo));
  writeFileSync(join(folder, 'kernel.json'), `${JSON.stringify(kernelspec(), null, 2)}\n`);
  return folder;
}
