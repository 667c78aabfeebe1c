// The request's working folder, and paths relative to it.
import { orNull } from './file-system.ts';
import { request, requestState } from './request.ts';

const ABSOLUTE = /^(?:\/|[A-Za-z]:[\\/])/;

export const workingFolder = requestState(() => ({ path: request.host.workingFolder }));

export function isAbsolute(path: string): boolean {
  return ABSOLUTE.test(path);
}

/** The empty path stays empty, and so names no file. */
export function absolutePath(path: string): string {
  return path === '' || isAbsolute(path) ? path : joinPath(workingFolder().path, path);
}

export function joinPath(folder: string, name: string): string {
  return folder.endsWith('/') ? folder + name : `${folder}/${name}`;
}

export function folderOf(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf('/'), 0)) || '/';
}

/** Null if there is no such file. */
export function realPath(path: string): string | null {
  return orNull(() => request.host.files.realPath(absolutePath(path)));
}
