// Files that live in the worker's memory. A preview's view already keeps every change in memory, by Linux's rules, so
// this is that view over a disk that is only read.
import type { FileStatus, FileSystem, OpenFile } from '../../php/runtime/file-system.ts';
import { PreviewFiles } from '../../php/timeline/preview-files.ts';

/** Negative descriptors and inodes mark what a preview made, and real previews are laid over these files. */
function flipped(file: OpenFile): OpenFile {
  return { descriptor: -file.descriptor, path: file.path };
}

function withPositiveInode(status: FileStatus): FileStatus {
  return { ...status, ino: status.ino > 0 ? 2 * status.ino : 1 - 2 * status.ino };
}

export function createMemoryFiles(disk: FileSystem, userId: number, onChange: () => void): FileSystem {
  const view = new PreviewFiles(disk, userId, onChange);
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
