// The engine's file system, on Node's synchronous calls. Paths go as Buffers, because they are bytes.
import fs from 'node:fs';
import { sep } from 'node:path';
import { FileError, type FileStatus, type FileSystem, type OpenMode } from '../php/runtime/file-system.ts';
import { foreignLocksOn, lockRange, unlockFile } from './file-locks.ts';

const { O_APPEND, O_CREAT, O_EXCL, O_RDONLY, O_RDWR, O_TRUNC, O_WRONLY } = fs.constants;

/** No system takes a longer path, and Node would need seconds to say so of a huge one. */
const LONGEST_PATH = 2 ** 17;

export function refuseHugePath(path: string): void {
  if (path.length > LONGEST_PATH) throw new FileError('ENAMETOOLONG');
}

function raw(path: string): Buffer {
  refuseHugePath(path);
  return Buffer.from(path, 'latin1');
}

/** The engine's DIRECTORY_SEPARATOR is `/` everywhere. Windows accepts that, but answers with backslashes. */
export function withSlashes(path: string): string {
  return path.replaceAll(sep, '/');
}

function flagsOf({ read, write, create, exclusive, truncate, append }: OpenMode): number {
  const access = write ? (read ? O_RDWR : O_WRONLY) : O_RDONLY;
  return (
    access | (create ? O_CREAT : 0) | (exclusive ? O_EXCL : 0) | (truncate ? O_TRUNC : 0) | (append ? O_APPEND : 0)
  );
}

function statusOf(stats: fs.Stats): FileStatus {
  const { dev, ino, mode, nlink, uid, gid, rdev, size, blksize, blocks } = stats;
  const [atime, mtime, ctime] = [stats.atimeMs, stats.mtimeMs, stats.ctimeMs].map((time) => Math.floor(time / 1000));
  return { dev, ino, mode, nlink, uid, gid, rdev, size, atime, mtime, ctime, blksize, blocks };
}

const unguarded: FileSystem = {
  open: (path, mode) => ({ descriptor: fs.openSync(raw(path), flagsOf(mode), mode.permissions ?? 0o666), path }),
  close: (file) => fs.closeSync(file.descriptor),
  read(file, length, position) {
    const buffer = Buffer.allocUnsafe(length);
    return buffer.toString('latin1', 0, fs.readSync(file.descriptor, buffer, 0, length, position));
  },
  write(file, bytes, position) {
    const buffer = Buffer.from(bytes, 'latin1');
    for (let done = 0; done < buffer.length;) {
      done += fs.writeSync(
        file.descriptor,
        buffer,
        done,
        buffer.length - done,
        position === null ? null : position + done,
      );
    }
  },
  truncate: (file, size) => fs.ftruncateSync(file.descriptor, size),
  statusOfOpen: (file) => statusOf(fs.fstatSync(file.descriptor)),
  status: (path, followLinks) => statusOf(followLinks ? fs.statSync(raw(path)) : fs.lstatSync(raw(path))),
  checkAccess: (path, permission) => fs.accessSync(raw(path), permission),
  realPath: (path) => withSlashes(fs.realpathSync.native(raw(path), 'latin1')),
  readLink: (path) => withSlashes(fs.readlinkSync(raw(path), 'latin1')),
  list: (path) => fs.readdirSync(raw(path), 'latin1'),
  remove: (path) => fs.unlinkSync(raw(path)),
  rename: (from, to) => fs.renameSync(raw(from), raw(to)),
  makeFolder: (path, permissions) => fs.mkdirSync(raw(path), permissions & 0o7777),
  removeFolder: (path) => fs.rmdirSync(raw(path)),
  link: (target, path, symbolic) =>
    symbolic ? fs.symlinkSync(raw(target), raw(path)) : fs.linkSync(raw(target), raw(path)),
  setPermissions: (path, permissions) => fs.chmodSync(raw(path), permissions & 0o7777),
  setTimes: (path, accessed, modified) =>
    fs.utimesSync(raw(path), new Date(accessed * 1000), new Date(modified * 1000)),
  flush(path) {
    const descriptor = fs.openSync(raw(path), O_RDWR);
    try {
      fs.fsyncSync(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
  },
  foreignLocks: (path) => foreignLocksOn(raw(path)),
  lock: (path, first, length) => lockRange(raw(path), first, length),
  unlock: (path) => unlockFile(raw(path)),
};

/** Node refuses some arguments itself, such as a path with a NUL byte, where the system would say EINVAL. */
function withFileErrors(method: (...args: unknown[]) => unknown): (...args: unknown[]) => unknown {
  return (...args) => {
    try {
      return method(...args);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === undefined) throw error;
      throw new FileError(code.startsWith('ERR_') ? 'EINVAL' : code);
    }
  };
}

export const nodeFiles = Object.fromEntries(
  Object.entries(unguarded).map(([name, method]) => [name, withFileErrors(method as (...args: unknown[]) => unknown)]),
) as unknown as FileSystem;
