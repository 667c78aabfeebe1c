import { recordOf } from '../../../heap/elements.ts';
import { withCellFolder } from '../../../runtime/cell-files.ts';
import { argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import { pace } from '../../../values/pacing.ts';
import { newUnlessEmpty } from '../../../values/strings.ts';
import { ALL_NEW, builtin, builtinConstants } from '../../declare.ts';
import { untilNul } from './characters.ts';

const PARTS = {
  PATHINFO_DIRNAME: 1,
  PATHINFO_BASENAME: 2,
  PATHINFO_EXTENSION: 4,
  PATHINFO_FILENAME: 8,
  PATHINFO_ALL: 15,
};

builtinConstants(PARTS);

function withoutFinalSlashes(path: string): string {
  let end = path.length;
  while (path[end - 1] === '/') end--;
  return path.slice(0, end);
}

export function basename(path: string, suffix = ''): string {
  const trimmed = withoutFinalSlashes(path);
  const name = trimmed.slice(trimmed.lastIndexOf('/') + 1);
  return name !== suffix && name.endsWith(suffix) ? name.slice(0, name.length - suffix.length) : name;
}

function dirname(path: string): string {
  const trimmed = withoutFinalSlashes(path);
  if (trimmed === '') return path.charAt(0);
  const slash = trimmed.lastIndexOf('/');
  return slash < 0 ? '.' : withoutFinalSlashes(trimmed.slice(0, slash)) || '/';
}

builtin('basename(string $path, string $suffix = ""): string', basename, { result: newUnlessEmpty });

builtin('dirname(string $path, int $levels = 1): string', (path, levels) => {
  if (levels < 1) throw argumentValueError(2, 'must be greater than or equal to 1');
  let result = withCellFolder(path);
  for (let level = Math.min(levels, result.length); level > 0; level--) {
    pace();
    result = dirname(result);
  }
  return result;
});

builtin(
  'pathinfo(string $path, int $flags = PATHINFO_ALL): array|string',
  (path, flags) => {
    const parts: Record<string, string> = {};
    const folder = untilNul(dirname(withCellFolder(path)));
    const name = basename(path);
    const dot = name.lastIndexOf('.');
    if (flags & PARTS.PATHINFO_DIRNAME && folder !== '') parts.dirname = folder;
    if (flags & PARTS.PATHINFO_BASENAME) parts.basename = name;
    if (flags & PARTS.PATHINFO_EXTENSION && dot >= 0) parts.extension = name.slice(dot + 1);
    if (flags & PARTS.PATHINFO_FILENAME) parts.filename = dot < 0 ? name : name.slice(0, dot);
    return flags === PARTS.PATHINFO_ALL ? recordOf(parts) : (Object.values(parts)[0] ?? '');
  },
  ALL_NEW,
);
