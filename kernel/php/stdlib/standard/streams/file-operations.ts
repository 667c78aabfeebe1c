// Making, moving and removing files.
import { listOf } from '../../../heap/elements.ts';
import { noticeInFunction, warnInFunction } from '../../../runtime/errors/diagnostics.ts';
import { type OpenFile, orNull } from '../../../runtime/file-system.ts';
import { iniString } from '../../../runtime/ini.ts';
import { argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import { currentFunctionName } from '../../../runtime/natives/native-frame.ts';
import { joinPath, realPath } from '../../../runtime/paths.ts';
import { secureBytes } from '../../../runtime/randomness.ts';
import { request } from '../../../runtime/request.ts';
import { isInt, type Value } from '../../../values/value.ts';
import { builtin, builtinConstants } from '../../declare.ts';
import { basename } from '../strings/paths.ts';
import { contextOrDefault } from './contexts.ts';
import { FileStream } from './file-stream.ts';
import { checkedPath, register, wrapperFor } from './opening.ts';
import { creationMask, files, localPath, plainWrapper, succeeds } from './plain-wrapper.ts';
import { META_ACCESS, META_GROUP, META_GROUP_NAME, META_OWNER, META_OWNER_NAME, META_TOUCH } from './wrapper.ts';

const NAME_CHARACTERS = '0123456789abcdefghijklmnopqrstuv';
const USUAL_MASK = 0o022;

builtinConstants({ DIRECTORY_SEPARATOR: '/', PATH_SEPARATOR: ':' });

builtin('unlink(string $filename, ?resource $context = null): bool', (url, given) => {
  const context = contextOrDefault(given);
  const wrapper = wrapperFor(checkedPath(url));
  if (wrapper?.remove === undefined) warnInFunction(`${wrapper?.label ?? 'Wrapper'} does not allow unlinking`);
  return wrapper?.remove?.(url, context) ?? false;
});

builtin('rename(string $from, string $to, ?resource $context = null): bool', (from, to, context) => {
  const wrapper = wrapperFor(checkedPath(from));
  if (wrapper?.rename === undefined) warnInFunction(`${wrapper?.label ?? 'Source'} wrapper does not support renaming`);
  else if (wrapper !== wrapperFor(checkedPath(to, 2))) warnInFunction('Cannot rename a file across wrapper types');
  else return wrapper.rename(from, to, contextOrDefault(context));
  return false;
});

builtin(
  'mkdir(string $directory, int $permissions = 0777, bool $recursive = false, ?resource $context = null): bool',
  (url, permissions, recursive, context) =>
    wrapperFor(checkedPath(url))?.makeFolder?.(url, permissions, recursive, contextOrDefault(context)) ?? false,
);

builtin(
  'rmdir(string $directory, ?resource $context = null): bool',
  (url, context) => wrapperFor(checkedPath(url))?.removeFolder?.(url, contextOrDefault(context)) ?? false,
);

function setMetadata(url: string, option: number, value: Value): boolean {
  const wrapper = wrapperFor(checkedPath(url));
  if (wrapper?.setMetadata === undefined) {
    warnInFunction(`Cannot call ${currentFunctionName()}() for a non-standard stream`);
  }
  return wrapper?.setMetadata?.(url, option, value) ?? false;
}

builtin('chmod(string $filename, int $permissions): bool', (url, permissions) =>
  setMetadata(url, META_ACCESS, permissions),
);

builtin('chown(string $filename, string|int $user): bool', (url, user) =>
  setMetadata(url, isInt(user) ? META_OWNER : META_OWNER_NAME, user),
);

builtin('chgrp(string $filename, string|int $group): bool', (url, group) =>
  setMetadata(url, isInt(group) ? META_GROUP : META_GROUP_NAME, group),
);

builtin('touch(string $filename, ?int $mtime = null, ?int $atime = null): bool', (url, modified, accessed) => {
  if (modified === null && accessed !== null) {
    throw argumentValueError(2, 'cannot be null when argument #3 ($atime) is an integer');
  }
  return url !== '' && setMetadata(url, META_TOUCH, listOf(modified === null ? [] : [modified, accessed ?? modified]));
});

builtin('umask(?int $mask = null): int', (mask) => {
  const previous = creationMask().value ?? USUAL_MASK;
  if (mask !== null) creationMask().value = mask & 0o777;
  return previous;
});

builtin('link(string $target, string $link): bool', (target, link) =>
  succeeds('', () => files().link(localPath(checkedPath(target)), localPath(checkedPath(link, 2)), false)),
);

builtin('symlink(string $target, string $link): bool', (target, link) =>
  succeeds('', () => files().link(checkedPath(target), localPath(checkedPath(link, 2)), true)),
);

builtin('readlink(string $path): string|false', (path) => {
  let target = '';
  return succeeds('', () => (target = files().readLink(localPath(checkedPath(path))))) && target;
});

builtin('realpath(string $path): string|false', (path) => realPath(checkedPath(path) || '.') ?? false);

export function temporaryFolder(): string {
  return iniString('sys_temp_dir').replace(/\/$/, '') || request.host.system.temporaryFolder;
}

function createUniqueFile(folder: string, prefix: string): OpenFile | null {
  const real = realPath(folder);
  const suffix = secureBytes(19).replace(/[^]/g, (byte) => NAME_CHARACTERS[byte.charCodeAt(0) % 32]);
  const mode = { read: true, write: true, create: true, exclusive: true, permissions: 0o600 };
  return real === null ? null : orNull(() => files().open(joinPath(real, prefix + suffix), mode));
}

builtin('sys_get_temp_dir(): string', temporaryFolder);

builtin('tempnam(string $directory, string $prefix): string|false', (folder, given) => {
  const prefix = basename(checkedPath(given, 2)).slice(0, 63);
  let file = createUniqueFile(checkedPath(folder), prefix);
  if (file === null) {
    file = createUniqueFile(temporaryFolder(), prefix);
    if (file !== null && folder !== '') noticeInFunction("file created in the system's temporary directory");
  }
  if (file !== null) files().close(file);
  return file?.path ?? false;
});

builtin('tmpfile()', () => {
  const file = createUniqueFile(temporaryFolder(), 'php');
  if (file === null) return false;
  const stream = new FileStream(file, 'r+b');
  stream.removesOnClose = true;
  stream.uri = file.path;
  return register(stream, plainWrapper, null);
});
