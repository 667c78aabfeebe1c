import { readFileSync, realpathSync } from 'node:fs';
import { basename, delimiter, dirname, resolve } from 'node:path';
import { diffOutputs } from '../jupyter/notebook/comparison.ts';
import { HeadlessKernel } from '../jupyter/notebook/headless-kernel.ts';
import { type Notebook, parseNotebook, writeNotebook } from '../jupyter/notebook/notebook-file.ts';
import { nameCell, runNotebook, type RunOptions } from '../jupyter/notebook/run-notebook.ts';
import { verifyKernel } from '../jupyter/notebook/verification.ts';
import { type RunningServer, startServer } from '../jupyter/server/server.ts';
import { reasonOf } from '../node/system-error.ts';

export interface ExecOptions extends RunOptions { output?: string; check?: boolean; verify?: boolean; php?: string[] }

/** One line that rewrites itself, on a terminal only. */
function showProgress(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text.slice(1 - (process.stderr.columns || 80))}`);
}

function withFile<Result>(deed: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw new Error(`cannot ${deed}: ${reasonOf(error)}`);
  }
}

function check(path: string, stored: Notebook, fresh: Notebook): void {
  const folder = realpathSync(dirname(path));
  let differing = 0;
  for (const [index, cell] of stored.cells.entries()) {
    const diff = cell.cell_type === 'code' ? diffOutputs(cell.outputs!, fresh.cells[index].outputs!, folder) : null;
    if (diff === null) continue;
    differing++;
    console.log(`${path}: ${nameCell(stored, cell)}\n${diff}\n`);
  }
  if (differing > 0) throw new Error(`stored outputs differ in ${differing} ${differing === 1 ? 'cell' : 'cells'}`);
  console.error(`${path}: the stored outputs are up to date`);
}

function store(path: string, original: Buffer, fresh: Notebook, output: string | undefined): void {
  if (output === undefined && !readFileSync(path).equals(original)) throw new Error('changed while it ran, so it was not overwritten');
  withFile(`write ${output ?? 'it'}`, () => writeNotebook(output ?? path, fresh));
  console.error(`${path}: ran, and saved ${output === undefined ? 'in place' : `as ${output}`}`);
}

async function verify(path: string, kernel: HeadlessKernel, seconds: number): Promise<void> {
  const { report, problem } = await verifyKernel(kernel, seconds);
  console.log(`${path}:\n${report.replace(/^(?=.)/gm, '  ')}`);
  if (problem !== null) throw new Error(problem);
}

async function execNotebook(path: string, server: RunningServer, options: ExecOptions): Promise<void> {
  const original = withFile('read it', () => readFileSync(path));
  const stored = parseNotebook(original);
  const kernel = await HeadlessKernel.start(server, dirname(resolve(path)));
  try {
    const fresh = await runNotebook(stored, kernel, options, (number, total) => showProgress(`${path}: cell ${number} of ${total}`))
      .finally(() => showProgress(''));
    if (options.check) check(path, stored, fresh);
    else if (!options.verify || options.output !== undefined) store(path, original, fresh, options.output);
    if (options.verify) await verify(path, kernel, options.timeout);
  } finally {
    await kernel.stop();
  }
}

/** A notebook that fails does not keep the others from running. */
export async function execCommand(paths: string[], options: ExecOptions): Promise<number> {
  if (options.output !== undefined && paths.length > 1) throw new Error('-o takes the result of one notebook, but several were given');
  if (options.php !== undefined && !options.verify) throw new Error('--php names the PHP for --verify, which was not given');
  // Kernels inherit it, and run in other folders.
  if (options.php !== undefined) process.env.DTOR_PHP = options.php.map((binary) => (basename(binary) === binary ? binary : resolve(binary))).join(delimiter);
  const server = await startServer();
  let status = 0;
  for (const path of paths) {
    await execNotebook(path, server, options).catch((error: Error) => {
      console.error(`${path}: ${error.message}`);
      status = 1;
    });
  }
  await server.close();
  return status;
}
