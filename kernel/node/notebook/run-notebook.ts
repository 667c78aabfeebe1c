import type { HeadlessKernel } from './headless-kernel.ts';
import { type Cell, hasTag, isRunnable, type Notebook, sourceOf } from './notebook-file.ts';
import { toStoredOutputs } from './outputs.ts';

export interface RunOptions {
  timeout: number;
  allowErrors?: boolean;
}

/**
 * Counts as the kernel's messages do, by the cells that run, and quotes the first line to make the cell easy to find.
 */
export function nameCell(notebook: Notebook, cell: Cell): string {
  const [firstLine] = sourceOf(cell).trim().split(/\r?\n/);
  return `cell ${notebook.cells.filter(isRunnable).indexOf(cell) + 1} (${firstLine.slice(0, 50)})`;
}

/** Returns a copy with new outputs. Throws at the first cell that fails and was not meant to. */
export async function runNotebook(
  notebook: Notebook,
  kernel: HeadlessKernel,
  options: RunOptions,
  onCell: (number: number, total: number) => void,
): Promise<Notebook> {
  const result = structuredClone(notebook);
  result.metadata.language_info = await kernel.languageInfo();
  const cells = result.cells.filter(isRunnable);
  for (const [index, cell] of cells.entries()) {
    onCell(index + 1, cells.length);
    const run = await kernel.run(sourceOf(cell), options.timeout).catch((error: Error) => {
      throw new Error(`${nameCell(result, cell)} did not finish: ${error.message}`);
    });
    if (run.error !== null && !options.allowErrors && !hasTag(cell, 'raises-exception')) {
      throw new Error(`${nameCell(result, cell)} failed. If it is meant to, tag it raises-exception.\n${run.error}`);
    }
    cell.execution_count = run.executionCount;
    cell.outputs = toStoredOutputs(run.outputs);
  }
  return result;
}
