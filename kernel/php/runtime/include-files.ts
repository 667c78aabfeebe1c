// Finding and reading the file that `include` names.
import { warn } from './diagnostics.ts';
import { attempt, FileError, readWholeFile } from './file-system.ts';
import { declareIni, iniString } from './ini.ts';
import { absolutePath, folderOf, isAbsolute, joinPath, realPath } from './paths.ts';
import { request } from './request.ts';
import { currentPosition } from './stack.ts';

export type IncludeConstruct = 'include' | 'include_once' | 'require' | 'require_once';
export interface IncludedFile { path: string; source: string }

declareIni({ include_path: { default: '.:', onChange: (value) => value !== '' } });

/** The real path of an existing file, by include_path and then the running script's folder (php_resolve_path). */
export function resolveInclude(path: string): string | null {
  if (path === '' || path.includes('\0')) return null;
  if (isAbsolute(path) || /^\.\.?\//.test(path)) return realPath(path);
  const { file } = currentPosition();
  const folders = [...iniString('include_path').split(':').filter(Boolean), ...(isAbsolute(file) ? [folderOf(file)] : []), '.'];
  for (const folder of folders) {
    const found = realPath(joinPath(folder, path));
    if (found !== null) return found;
  }
  return null;
}

/** Says why, and returns null, if the file cannot be read. */
export function readInclude(path: string, construct: IncludeConstruct): IncludedFile | null {
  const resolved = resolveInclude(path) ?? absolutePath(path);
  const source = attempt(() => readWholeFile(request.host.files, resolved));
  if (source instanceof FileError) {
    warn(`${construct}(${path}): Failed to open stream: ${source.message}`);
    return null;
  }
  request.nextResourceId++;
  return { path: resolved, source };
}
