// Files that live in the worker's memory. A preview's view already keeps every change in memory, by Linux's rules, so
// this is that view over an empty disk.
import { FileError, type FileStatus, type FileSystem, KIND_FOLDER, type OpenFile } from '../php/runtime/file-system.ts';
import { PreviewFiles } from '../php/timeline/preview-files.ts';

function emptyDisk(userId: number): FileSystem {
  const now = Math.floor(Date.now() / 1000);
  const root = { dev: 1, ino: 0, mode: KIND_FOLDER | 0o755, nlink: 2, uid: userId, gid: userId, rdev: 0, size: 4096 };
  const status = (path: string): FileStatus => {
    if (path !== '/') throw new FileError('ENOENT');
    return { ...root, atime: now, mtime: now, ctime: now, blksize: 4096, blocks: 8 };
  };
  // With no file to open and no link to read, the view asks for nothing else.
  const disk: Pick<FileSystem, 'status' | 'checkAccess' | 'list'> = { status, checkAccess() {}, list: () => [] };
  return disk as FileSystem;
}

/** Negative descriptors and inodes mark what a preview made, and real previews are laid over these files. */
function flipped(file: OpenFile): OpenFile {
  return { descriptor: -file.descriptor, path: file.path };
}

function withPositiveInode(status: FileStatus): FileStatus {
  return { ...status, ino: 1 - status.ino };
}

/** It starts as an empty root folder that belongs to the user. */
export function createMemoryFiles(userId: number): FileSystem {
  const view = new PreviewFiles(emptyDisk(userId), userId, () => {});
  return {
    open: (path, mode) => flipped(view.open(path, mode)),
    close: (file) => view.close(flipped(file)),
    read: (file, length, position) => view.read(flipped(file), length, position),
    write: (file, bytes, position) => view.write(flipped(file), bytes, position),
    truncate: (file, size) => view.truncate(flipped(file), size),
    statusOfOpen: (file) => withPositiveInode(view.statusOfOpen(flipped(file))),
    status: (path, followLinks) => withPositiveInode(view.status(path, followLinks)),
    checkAccess: (path, permission) => view.checkAccess(path, permission),
    realPath: (path) => view.realPath(path),
    readLink: (path) => view.readLink(path),
    list: (path) => view.list(path),
    remove: (path) => view.remove(path),
    rename: (from, to) => view.rename(from, to),
    makeFolder: (path, permissions) => view.makeFolder(path, permissions),
    removeFolder: (path) => view.removeFolder(path),
    link: (target, path, symbolic) => view.link(target, path, symbolic),
    setPermissions: (path, permissions) => view.setPermissions(path, permissions),
    setTimes: (path, accessed, modified) => view.setTimes(path, accessed, modified),
  };
}
