// Files, as the host offers them. Paths are absolute. Open files have no offset of their own: a stream keeps
// that in the request, so that restoring the request restores it.

export interface OpenMode {
  read: boolean;
  write: boolean;
  create?: boolean;
  /** Fails if the file exists. */
  exclusive?: boolean;
  truncate?: boolean;
  /** Every write goes to the end. */
  append?: boolean;
  /** For a file that this creates. */
  permissions?: number;
}

export interface OpenFile {
  readonly descriptor: number;
  readonly path: string;
}

/** The fields of `struct stat`, with times in seconds. */
export interface FileStatus {
  dev: number;
  ino: number;
  mode: number;
  nlink: number;
  uid: number;
  gid: number;
  rdev: number;
  size: number;
  atime: number;
  mtime: number;
  ctime: number;
  blksize: number;
  blocks: number;
}

export const FILE_KIND = 0o170000;
export const KIND_FILE = 0o100000;
export const KIND_FOLDER = 0o040000;
export const KIND_LINK = 0o120000;

export function isKind(status: FileStatus, kind: number): boolean {
  return (status.mode & FILE_KIND) === kind;
}

/** A range of a file's bytes that another process has locked. */
export interface ForeignLock {
  writes: boolean;
  first: number;
  last: number;
}

/** Every method throws a FileError when it fails. */
export interface FileSystem {
  open(path: string, mode: OpenMode): OpenFile;
  close(file: OpenFile): void;
  /** A null position is for devices and pipes, which have none. */
  read(file: OpenFile, length: number, position: number | null): string;
  write(file: OpenFile, bytes: string, position: number | null): void;
  truncate(file: OpenFile, size: number): void;
  statusOfOpen(file: OpenFile): FileStatus;
  status(path: string, followLinks: boolean): FileStatus;
  /** `permission` is 4 to read, 2 to write, 1 to execute. */
  checkAccess(path: string, permission: number): void;
  realPath(path: string): string;
  readLink(path: string): string;
  list(path: string): string[];
  remove(path: string): void;
  rename(from: string, to: string): void;
  makeFolder(path: string, permissions: number): void;
  removeFolder(path: string): void;
  link(target: string, path: string, symbolic: boolean): void;
  setPermissions(path: string, permissions: number): void;
  setTimes(path: string, accessed: number, modified: number): void;
  /** Waits until what was written to the file is on the disk. */
  flush?(path: string): void;
  /** As far as the system tells. */
  foreignLocks?(path: string): ForeignLock[];
  /** Keeps other processes from locking these bytes, until `unlock`. False if one of them has a lock there. */
  lock?(path: string, first: number, length: number): boolean;
  unlock?(path: string): void;
}

const ERRORS: Record<string, [errno: number, text: string]> = {
  EPERM: [1, 'Operation not permitted'],
  ENOENT: [2, 'No such file or directory'],
  EIO: [5, 'Input/output error'],
  ENXIO: [6, 'No such device or address'],
  EBADF: [9, 'Bad file descriptor'],
  EACCES: [13, 'Permission denied'],
  EBUSY: [16, 'Device or resource busy'],
  EEXIST: [17, 'File exists'],
  EXDEV: [18, 'Invalid cross-device link'],
  ENOTDIR: [20, 'Not a directory'],
  EISDIR: [21, 'Is a directory'],
  EINVAL: [22, 'Invalid argument'],
  EMFILE: [24, 'Too many open files'],
  EFBIG: [27, 'File too large'],
  ENOSPC: [28, 'No space left on device'],
  EROFS: [30, 'Read-only file system'],
  EPIPE: [32, 'Broken pipe'],
  ENAMETOOLONG: [36, 'File name too long'],
  ENOTEMPTY: [39, 'Directory not empty'],
  ELOOP: [40, 'Too many levels of symbolic links'],
  ENOTSUP: [95, 'Operation not supported'],
};

export function errnoOfText(text: string): number {
  return Object.values(ERRORS).find(([, known]) => known === text)?.[0] ?? 0;
}

/** Its message is C's text for the code. */
export class FileError extends Error {
  readonly code: string;
  readonly errno: number;

  constructor(code: string) {
    const [errno, text] = ERRORS[code] ?? [0, code];
    super(text);
    this.code = code;
    this.errno = errno;
  }
}

/** Runs calls to the file system, and returns their failure in place of throwing it. */
export function attempt<T>(action: () => T): T | FileError {
  try {
    return action();
  } catch (error) {
    if (error instanceof FileError) return error;
    throw error;
  }
}

export function orNull<T>(action: () => T): T | null {
  const result = attempt(action);
  return result instanceof FileError ? null : result;
}

/** Also takes a file whose size is not known beforehand. */
export function readWholeFile(files: FileSystem, path: string): string {
  const file = files.open(path, { read: true, write: false });
  try {
    let bytes = '';
    for (let chunk; (chunk = files.read(file, 1 << 16, bytes.length)) !== '';) bytes += chunk;
    return bytes;
  } finally {
    files.close(file);
  }
}
