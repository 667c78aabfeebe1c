// Files in memory could fill the tab, so they get a disk of a fixed size.
import {
  FileError,
  type FileStatus,
  type FileSystem,
  isKind,
  KIND_FOLDER,
  type OpenFile,
  orNull,
} from '../../php/runtime/file-system.ts';

const DISK_BYTES = 128 * 2 ** 20;
/** What a file, a folder or a link takes besides its content. */
const ENTRY_BYTES = 16_384;
/** As on Linux. */
const LONGEST_PATH = 4096;

/** Everything below the folder, each folder before its content. Links are not followed. */
export function* entriesBelow(files: FileSystem, folder: string): Generator<[string, FileStatus]> {
  const folders = [folder];
  for (const parent of folders) {
    for (const name of orNull(() => files.list(parent || '/')) ?? []) {
      const path = `${parent}/${name}`;
      const status = path.length < LONGEST_PATH ? orNull(() => files.status(path, false)) : null;
      if (status === null) continue;
      yield [path, status];
      if (isKind(status, KIND_FOLDER)) folders.push(path);
    }
  }
}

/** The files that it starts with are free. */
export function withQuota(files: FileSystem): FileSystem {
  const open = new Set<OpenFile>();
  const measure = (): number => {
    const nameless = [...open].map((file) => files.statusOfOpen(file)).filter(({ nlink }) => nlink === 0);
    const named = Array.from(entriesBelow(files, ''), ([, status]) => status);
    return [...named, ...nameless].reduce((sum, { size }) => sum + ENTRY_BYTES + size, 0);
  };
  const most = measure() + DISK_BYTES;
  /** What has been freed is only found once this has run out. */
  let room = DISK_BYTES;

  function take(bytes: number): void {
    if (bytes > room) room = most - measure();
    if (bytes > 0 && bytes > room) throw new FileError('ENOSPC');
    room -= Math.max(0, bytes);
  }

  return {
    ...files,
    open(path, mode) {
      if (mode.create && orNull(() => files.status(path, true)) === null) take(ENTRY_BYTES);
      const file = files.open(path, mode);
      open.add(file);
      return file;
    },
    close(file) {
      open.delete(file);
      files.close(file);
    },
    write(file, bytes, position) {
      if (position !== null) take(position + bytes.length - files.statusOfOpen(file).size);
      files.write(file, bytes, position);
    },
    truncate(file, size) {
      take(size - files.statusOfOpen(file).size);
      files.truncate(file, size);
    },
    makeFolder(path, permissions) {
      take(ENTRY_BYTES);
      files.makeFolder(path, permissions);
    },
    link(target, path, symbolic) {
      take(ENTRY_BYTES);
      files.link(target, path, symbolic);
    },
  };
}
