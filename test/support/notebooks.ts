import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, scratchFolder } from './paths.ts';

export function tourPath(folder = join(root, 'notebooks')): string {
  return join(
    folder,
    readdirSync(folder).find((name) => /^01-.*\.ipynb$/.test(name))!,
  );
}

/** Writes a notebook in a new folder. A cell is its code, or the fields that differ from an empty code cell's. */
export function writeTestNotebook(cells: (string | object)[], metadata: object = {}): string {
  const path = join(scratchFolder(), 'test.ipynb');
  const notebook = {
    nbformat: 4,
    nbformat_minor: 5,
    metadata: { kernelspec: { name: 'dtor', display_name: 'PHP (dtor)', language: 'php' }, ...metadata },
    cells: cells.map((cell, index) => ({
      id: `cell-${index}`,
      metadata: {},
      ...(typeof cell === 'object' && 'cell_type' in cell
        ? {}
        : { cell_type: 'code', execution_count: null, outputs: [] }),
      ...(typeof cell === 'string' ? { source: cell } : cell),
    })),
  };
  writeFileSync(path, JSON.stringify(notebook));
  return path;
}

export function readNotebook(path: string): any {
  return JSON.parse(readFileSync(path, 'utf8'));
}
