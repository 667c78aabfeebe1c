// stat() and the functions that answer from it. Nothing is cached, so the answers are always fresh.
import { arrayOf } from '../../../heap/elements.ts';
import { warnInFunction } from '../../../runtime/errors/diagnostics.ts';
import {
  attempt,
  FILE_KIND,
  FileError,
  type FileStatus,
  isKind,
  KIND_FILE,
  KIND_FOLDER,
  KIND_LINK,
} from '../../../runtime/file-system.ts';
import type { PhpArray } from '../../../values/array.ts';
import type { Value } from '../../../values/value.ts';
import { builtin } from '../../declare.ts';
import { wrapperFor } from './opening.ts';
import { files, localPath, plainWrapper } from './plain-wrapper.ts';
import { STATUS_FIELDS } from './user-stream.ts';
import { STAT_LINK, STAT_QUIET } from './wrapper.ts';

const KIND_NAMES = new Map([
  [KIND_FILE, 'file'],
  [KIND_FOLDER, 'dir'],
  [KIND_LINK, 'link'],
  [0o010000, 'fifo'],
  [0o020000, 'char'],
  [0o060000, 'block'],
  [0o140000, 'socket'],
]);

/** Each field by position, and then by name. */
export function statusToArray(status: FileStatus): PhpArray {
  const named = STATUS_FIELDS.map((field) => [field, status[field]] as const);
  return arrayOf([...named.map(([, value], position) => [position, value] as const), ...named]);
}

function fromStatus(url: string, flags: number, answer: (status: FileStatus) => Value): Value {
  if (url === '') return false;
  const status = url.includes('\0') ? null : wrapperFor(url)?.status?.(url, flags);
  if (status) return answer(status);
  if (flags & STAT_QUIET) return false;
  warnInFunction(
    url.includes('\0') ? 'Filename contains null byte' : `${flags & STAT_LINK ? 'Lstat' : 'stat'} failed for ${url}`,
  );
  return false;
}

function permits(url: string, permission: number): Value {
  if (wrapperFor(url) === plainWrapper) {
    return !(attempt(() => files().checkAccess(localPath(url), permission)) instanceof FileError);
  }
  return fromStatus(url, STAT_QUIET, ({ mode }) => (mode & (permission * 0o111)) !== 0);
}

const FIELD_FUNCTIONS = {
  fileperms: 'mode',
  fileinode: 'ino',
  filesize: 'size',
  fileowner: 'uid',
  filegroup: 'gid',
  fileatime: 'atime',
  filemtime: 'mtime',
  filectime: 'ctime',
} as const;

for (const name of Object.keys(FIELD_FUNCTIONS) as (keyof typeof FIELD_FUNCTIONS)[]) {
  builtin(`${name}(string $filename): int|false`, (url) =>
    fromStatus(url, 0, (status) => status[FIELD_FUNCTIONS[name]]),
  );
}

builtin('stat(string $filename): array|false', (url) => fromStatus(url, 0, statusToArray));
builtin('lstat(string $filename): array|false', (url) => fromStatus(url, STAT_LINK, statusToArray));
builtin('filetype(string $filename): string|false', (url) =>
  fromStatus(url, STAT_LINK, ({ mode }) => KIND_NAMES.get(mode & FILE_KIND) ?? 'unknown'),
);
builtin('file_exists(string $filename): bool', (url) => fromStatus(url, STAT_QUIET, () => true));
builtin('is_file(string $filename): bool', (url) => fromStatus(url, STAT_QUIET, (status) => isKind(status, KIND_FILE)));
builtin('is_dir(string $filename): bool', (url) =>
  fromStatus(url, STAT_QUIET, (status) => isKind(status, KIND_FOLDER)),
);
builtin('is_link(string $filename): bool', (url) =>
  fromStatus(url, STAT_QUIET | STAT_LINK, (status) => isKind(status, KIND_LINK)),
);
builtin('is_readable(string $filename): bool', (url) => permits(url, 4));
builtin('is_writable(string $filename): bool', (url) => permits(url, 2), { aliases: ['is_writeable'] });
builtin('is_executable(string $filename): bool', (url) => permits(url, 1));
builtin('clearstatcache(bool $clear_realpath_cache = false, string $filename = ""): void', () => null);
