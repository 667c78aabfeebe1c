// Finding and reading the file that `include` names.
import { currentPosition } from './frames/stack.ts';
import { declareIni, iniString } from './ini.ts';
import { folderOf, isAbsolute, joinPath, realPath } from './paths.ts';

export type IncludeConstruct = 'include' | 'include_once' | 'require' | 'require_once';
export interface IncludedFile {
  path: string;
  source: string;
}

declareIni({ include_path: { default: '.:', onChange: (value) => value !== '' } });

/** The real path of an existing file, by include_path and then the running script's folder (php_resolve_path). */
export function resolveInclude(path: string): string | null {
  if (path === '' || path.includes('\0')) return null;
  if (path.includes('://')) return path.startsWith('file://') ? realPath(path.slice('file://'.length)) : null;
  if (isAbsolute(path) || /^\.\.?\//.test(path)) return realPath(path);
  const { file } = currentPosition();
  const folders = [
    ...iniString('include_path').split(':').filter(Boolean),
    ...(isAbsolute(file) ? [folderOf(file)] : []),
    '.',
  ];
  for (const folder of folders) {
    const found = realPath(joinPath(folder, path));
    if (found !== null) return found;
  }
  return null;
}

/** The standard library supplies this, since it knows the stream wrappers. False means that it has warned. */
type IncludeReader = (url: string, construct: IncludeConstruct) => string | false;
let reader: IncludeReader;

export function useForIncludes(read: IncludeReader): void {
  reader = read;
}

/** Says why, and returns null, if the file cannot be read. */
export function readInclude(path: string, construct: IncludeConstruct): IncludedFile | null {
  const resolved = resolveInclude(path) ?? path;
  const source = reader(resolved, construct);
  return source === false ? null : { path: resolved, source };
}
