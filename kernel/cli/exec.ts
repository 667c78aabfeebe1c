import { accessSync, constants, readFileSync, realpathSync } from 'node:fs';
import { basename, delimiter, dirname, extname, resolve } from 'node:path';
import type { FindingKind } from '../inspect/endings/finding-kinds.ts';
import { diffOutputs } from '../node/notebook/comparison.ts';
import { findingsOf } from '../node/notebook/findings.ts';
import { HeadlessKernel } from '../node/notebook/headless-kernel.ts';
import { formatJson, type Notebook, parseNotebook } from '../node/notebook/notebook-file.ts';
import { nameCell, runNotebook, type RunOptions } from '../node/notebook/run-notebook.ts';
import { verifyKernel } from '../node/notebook/verification.ts';
import { type RunningServer, startServer } from '../node/server/server.ts';
import { reasonOf } from '../node/system-error.ts';
import { Destination } from './destination.ts';
import { reasonsToFail } from './fail-on.ts';
import { expandWildcards } from './wildcards.ts';

/** A notebook's own, and those that say nothing of a format. */
const NOTEBOOK_ENDINGS = ['.ipynb', '.json', '.tmp', '.temp', '.new', '.out', '.bak'];

export interface ExecOptions extends RunOptions {
  output?: string;
  check?: boolean;
  verify?: boolean;
  inPlace?: boolean;
  php?: string[];
  failOn?: FindingKind[];
}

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

/** An ending such as .html promises a format that the file would not have. */
function checkEnding(output: string): void {
  const ending = extname(output).toLowerCase();
  if (!/^\.[a-z]\w{0,7}$/.test(ending) || NOTEBOOK_ENDINGS.includes(ending)) return;
  throw new Error(
    `-o writes a notebook, not ${ending}. Name an .ipynb file; jupyter nbconvert makes other formats of it.`,
  );
}

function destinationOf(path: string, { output, check, verify }: ExecOptions): Destination | null {
  if (output !== undefined) return new Destination(output, output);
  return check || verify ? null : new Destination(path, 'it');
}

function store(path: string, fresh: Notebook, destination: Destination, output: string | undefined): void {
  destination.save(formatJson(fresh));
  console.error(`${path}: ran, and saved ${output === undefined ? 'in place' : `as ${output}`}`);
}

async function verify(path: string, kernel: HeadlessKernel, { timeout, inPlace }: ExecOptions): Promise<void> {
  const { report, problem } = await verifyKernel(kernel, timeout, inPlace);
  console.log(`${path}:\n${report.replace(/^(?=.)/gm, '  ')}`);
  if (problem !== null) throw new Error(problem);
}

async function failOnFindings(
  fresh: Notebook,
  kernel: HeadlessKernel,
  { failOn, timeout }: ExecOptions,
): Promise<void> {
  const reasons = reasonsToFail(await findingsOf(fresh, kernel, timeout), failOn!);
  if (reasons.length > 0) throw new Error(['fails --fail-on:', ...reasons].join('\n  '));
}

async function execNotebook(path: string, server: RunningServer, options: ExecOptions): Promise<void> {
  withFile('read it', () => accessSync(path, constants.R_OK));
  // The destination may be this very file, so it is watched from before the notebook is read.
  const destination = destinationOf(path, options);
  const stored = parseNotebook(withFile('read it', () => readFileSync(path)));
  const kernel = await HeadlessKernel.start(server, dirname(resolve(path)));
  try {
    const fresh = await runNotebook(stored, kernel, options, (number, total) =>
      showProgress(`${path}: cell ${number} of ${total}`),
    ).finally(() => showProgress(''));
    if (options.check) check(path, stored, fresh);
    if (destination !== null) store(path, fresh, destination, options.output);
    if (options.verify) await verify(path, kernel, options);
    if (options.failOn) await failOnFindings(fresh, kernel, options);
  } finally {
    await kernel.stop();
  }
}

/** A notebook that fails does not keep the others from running. */
export async function execCommand(patterns: string[], options: ExecOptions): Promise<number> {
  const paths = patterns.flatMap((pattern) => expandWildcards(pattern));
  if (options.output === '') throw new Error('-o needs the name of a file');
  if (options.output !== undefined) checkEnding(options.output);
  if (options.output !== undefined && paths.length > 1) {
    throw new Error('-o takes the result of one notebook, but several were given');
  }
  if (options.php !== undefined && !options.verify) {
    throw new Error('--php names the PHP for --verify, which was not given');
  }
  if (options.inPlace && !options.verify) {
    throw new Error('--in-place says where --verify runs PHP, but that was not given');
  }
  // Kernels inherit it, and run in other folders.
  if (options.php !== undefined) {
    process.env.DTOR_PHP = options.php
      .map((binary) => (basename(binary) === binary ? binary : resolve(binary)))
      .join(delimiter);
  }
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
