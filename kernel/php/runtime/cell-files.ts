// A cell counts as a file in the notebook's folder. Its `__FILE__` is only its name, such as `cell 3`, so that no
// message shows the author's paths.
import { joinPath } from './paths.ts';
import { request, requestState } from './request.ts';

/** What `__FILE__` has been in this request's cells, and in the code that they evaluate. */
export const cellFiles = requestState(() => ({ names: new Set<string>() }));

/** A cell's name with its folder. Any other path stays as it is. */
export function withCellFolder(path: string): string {
  return cellFiles().names.has(path) ? joinPath(request.host.workingFolder, path) : path;
}

/** Whether this is the file name of a cell, or of code that a cell evaluates. */
export function isCellFile(file: string | null): boolean {
  return file !== null && file.startsWith('cell ');
}
