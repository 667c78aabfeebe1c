import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, delimiter, dirname, join, resolve } from 'node:path';
import { packagePath } from '../node/installation.ts';
import { writeKernelspec } from '../node/kernelspec.ts';
import { reasonOf } from '../node/system-error.ts';
import { findOrInstallLab } from './jupyterlab.ts';
import { writeExtension } from './lab-extension.ts';

export interface LabOptions {
  tutorials?: boolean;
}

/** Keeps files that are already there, with the user's changes. Returns the first tutorial. */
function copyTutorials(folder: string): string {
  const source = packagePath('notebooks');
  try {
    if (resolve(folder) !== source) cpSync(source, folder, { recursive: true, force: false });
  } catch (error) {
    throw new Error(`Cannot copy the tutorials to ${folder}: ${reasonOf(error)}`);
  }
  return join(
    folder,
    readdirSync(source)
      .filter((name) => name.endsWith('.ipynb'))
      .sort()[0],
  );
}

/** Naming the notebook as the default URL makes the link that Jupyter prints open it too. */
function openingOptions(path: string): string[] {
  if (!existsSync(path)) throw new Error(`There is no notebook or folder ${path}`);
  if (statSync(path).isDirectory()) return [`--ServerApp.root_dir=${path}`];
  return [
    `--ServerApp.root_dir=${dirname(path)}`,
    `--LabApp.default_url=/lab/tree/${encodeURIComponent(basename(path))}`,
  ];
}

export async function labCommand(args: string[], options: LabOptions): Promise<number> {
  const path = args.length > 0 && !args[0].startsWith('-') ? args[0] : undefined;
  const jupyterOptions = [
    ...openingOptions(resolve(options.tutorials ? copyTutorials(path ?? 'dtor-tutorials') : (path ?? '.'))),
    ...(process.getuid?.() === 0 && !args.includes('--allow-root') ? ['--allow-root'] : []),
    ...args.slice(path === undefined ? 0 : 1),
  ];
  const [program, ...labArgs] = findOrInstallLab();

  // The kernel and the extension are registered for this run alone, and the user's Jupyter stays as it was.
  const dataFolder = mkdtempSync(join(tmpdir(), 'dtor-lab-'));
  try {
    writeKernelspec(dataFolder);
    writeExtension(dataFolder);
    const env = {
      ...process.env,
      JUPYTER_PATH: [dataFolder, process.env.JUPYTER_PATH].filter(Boolean).join(delimiter),
    };
    const lab = spawn(program, [...labArgs, ...jupyterOptions], { env, stdio: 'inherit' });
    // A terminal sends Ctrl-C to Jupyter too, which then asks whether to stop.
    process.on('SIGINT', () => process.stdin.isTTY || lab.kill());
    process.on('SIGTERM', () => lab.kill());
    process.on('SIGHUP', () => lab.kill());
    const [status] = (await once(lab, 'exit')) as [number | null];
    return status ?? 1;
  } finally {
    rmSync(dataFolder, { recursive: true, force: true });
  }
}
