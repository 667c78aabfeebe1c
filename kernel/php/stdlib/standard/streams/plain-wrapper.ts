// Paths and file:// URLs.
import { failWithWarning, warn } from '../../../runtime/errors/diagnostics.ts';
import {
  attempt,
  FileError,
  type FileSystem,
  isKind,
  KIND_FILE,
  type OpenMode,
  orNull,
} from '../../../runtime/file-system.ts';
import { currentFunctionName } from '../../../runtime/natives/native-frame.ts';
import { lacks } from '../../../runtime/natives/lacking.ts';
import { toInt, toStr } from '../../../runtime/operators/conversions.ts';
import { absolutePath, folderOf } from '../../../runtime/paths.ts';
import { request, requestState } from '../../../runtime/request.ts';
import type { PhpArray } from '../../../values/array.ts';
import { findAccount } from '../../posix/accounts.ts';
import { FileStream } from './file-stream.ts';
import {
  FolderStream,
  META_ACCESS,
  META_GROUP_NAME,
  META_OWNER,
  META_OWNER_NAME,
  META_TOUCH,
  STAT_LINK,
  STREAM_FOR_INCLUDE,
  type Wrapper,
} from './wrapper.ts';

const MODES: Record<string, OpenMode> = {
  r: { read: true, write: false },
  w: { read: false, write: true, create: true, truncate: true },
  a: { read: false, write: true, create: true, append: true },
  x: { read: false, write: true, create: true, exclusive: true },
  c: { read: false, write: true, create: true },
};

/** Null until the script calls umask(). The process's own mask is shared with other threads, so it stays as it is. */
export const creationMask = requestState(() => ({ value: null as number | null }));

export function files(): FileSystem {
  return request.host.files;
}

export function localPath(url: string): string {
  return absolutePath(url.replace(/^file:\/\/(?:localhost(?=\/))?/i, ''));
}

export function exists(path: string): boolean {
  return orNull(() => files().status(path, true)) !== null;
}

/** Warns as `name(subject): reason` if the action fails. */
export function succeeds(subject: string, action: () => unknown, prefix = ''): boolean {
  const error = attempt(action);
  if (error instanceof FileError) warn(`${currentFunctionName()}(${subject}): ${prefix}${error.message}`);
  return !(error instanceof FileError);
}

function withCreationMask<T>(path: string, permissions: number, create: (permissions: number) => T): T {
  const mask = creationMask().value;
  if (mask === null || exists(path)) return create(permissions);
  const result = create(permissions & ~mask);
  files().setPermissions(path, permissions & ~mask);
  return result;
}

function openFile(path: string, mode: string, options: number): FileStream {
  const flags = mode.includes('+') ? { ...MODES[mode[0]], read: true, write: true } : MODES[mode[0]];
  const stream = new FileStream(
    withCreationMask(path, 0o666, (permissions) => files().open(path, { ...flags, permissions })),
    mode,
  );
  if (options & STREAM_FOR_INCLUDE && !isKind(stream.status()!, KIND_FILE)) {
    stream.close();
    throw new FileError('EISDIR');
  }
  return stream;
}

function makeFolder(path: string, permissions: number, recursive: boolean): void {
  const parent = folderOf(path.replace(/(?<!\/)\/+$/, ''));
  if (recursive && path !== '' && !exists(parent)) makeFolder(parent, permissions, true);
  withCreationMask(path, permissions, (masked) => files().makeFolder(path, masked));
}

function move(from: string, to: string): void {
  const error = attempt(() => files().rename(from, to));
  if (!(error instanceof FileError)) return;
  if (error.code !== 'EXDEV' || !isKind(files().status(from, true), KIND_FILE)) throw error;
  const source = openFile(from, 'r', 0);
  const bytes = source.readToEnd();
  source.close();
  const target = openFile(to, 'w', 0);
  const written = target.write(bytes);
  target.close();
  if (written !== bytes.length) throw error;
  files().setPermissions(to, files().status(from, true).mode);
  files().remove(from);
}

function touch(url: string, times: number[]): boolean {
  const path = localPath(url);
  const [modified = request.host.now(), accessed = modified] = times;
  const isThere =
    exists(path) || succeeds('', () => openFile(path, 'c', 0).close(), `Unable to create file ${url} because `);
  return isThere && succeeds('', () => files().setTimes(path, accessed, modified), 'Utime failed: ');
}

/** chown() and chgrp(), which succeed where there is nothing to change. */
function keepOwner(url: string, option: number, owner: string): boolean {
  const field = option === META_OWNER || option === META_OWNER_NAME ? 'uid' : 'gid';
  const isNamed = option === META_OWNER_NAME || option === META_GROUP_NAME;
  const wanted = isNamed ? findAccount(field === 'uid' ? 'passwd' : 'group', owner)?.[2] : owner;
  if (wanted === undefined) return failWithWarning(`Unable to find ${field} for ${owner}`);
  return succeeds('', () => {
    if (files().status(localPath(url), true)[field] !== Number(wanted)) throw lacks("changing a file's owner or group");
  });
}

class ListedFolder extends FolderStream {
  readonly kind = 'dir';
  private readonly path: string;
  private names: string[];
  private next = 0;

  constructor(path: string) {
    super('r');
    this.path = path;
    this.names = ['.', '..', ...files().list(path)];
  }

  nextName(): string | null {
    return this.names[this.next++] ?? null;
  }

  restart(): void {
    this.names = ['.', '..', ...(orNull(() => files().list(this.path)) ?? [])];
    this.next = 0;
  }
}

function orReason<T>(action: () => T): T | string {
  const result = attempt(action);
  return result instanceof FileError ? result.message : result;
}

export const plainWrapper: Wrapper = {
  label: 'plainfile',
  isUrl: false,
  open(url, mode, options) {
    if (!(mode.charAt(0) in MODES)) return `\`${mode}' is not a valid mode for fopen`;
    return orReason(() => openFile(localPath(url), mode, options));
  },
  openFolder: (url) => orReason(() => new ListedFolder(localPath(url))),
  status: (url, flags) => orNull(() => files().status(localPath(url), !(flags & STAT_LINK))),
  remove: (url) => succeeds(url, () => files().remove(localPath(url))),
  rename: (from, to) => succeeds(`${from},${to}`, () => move(localPath(from), localPath(to))),
  makeFolder: (url, permissions, recursive) => succeeds('', () => makeFolder(localPath(url), permissions, recursive)),
  removeFolder: (url) => succeeds(url, () => files().removeFolder(localPath(url))),
  setMetadata(url, option, value) {
    if (option === META_TOUCH) return touch(url, (value as PhpArray).toValues().map(Number));
    if (option !== META_ACCESS) return keepOwner(url, option, toStr(value));
    return succeeds('', () => files().setPermissions(localPath(url), Number(toInt(value))));
  },
};
