// A cell is a file in the notebook's folder that goes by its name alone, so that no position shows the author's paths.
import { joinPath } from './paths.ts';
import { request, requestState } from './request.ts';

/** What `__FILE__` has been in this request's cells, and in the code that they evaluate. */
export const cellFiles = requestState(() => ({ names: new Set<string>() }));

/** A cell's name with its folder. Any other path stays as it is. */
export function withCellFolder(path: string): string {
  return cellFiles().names.has(path) ? joinPath(request.host.workingFolder, path) : path;
}
