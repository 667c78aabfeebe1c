// A copy of the files as they were earlier, made as they are asked for. Paths are bytes.
// The file /a/b is at ROOT/a/b, so that `..` and relative links lead where they did.
import { writeFileSync } from 'node:fs';
import { posix } from 'node:path';
import { readable } from '../../inspect/labels.ts';
import {
  attempt,
  FileError,
  type FileStatus,
  type FileSystem,
  isKind,
  KIND_FILE,
  KIND_FOLDER,
  orNull,
} from '../../php/runtime/file-system.ts';
import { folderOf, joinPath } from '../../php/runtime/paths.ts';
import type { EarlierFiles, Entry } from '../../magics/scripts/verifier.ts';
import { nodeFiles } from '../files.ts';
import { identityOf, MAX_KEPT_BYTES, readStart } from './file-journal.ts';

const MAX_COPIED_BYTES = 256 * 2 ** 20;
const MAX_COPIED_PATHS = 50_000;
/** How many more paths `copyNeighbours` takes, and how large a file. */
const MAX_NEIGHBOURS = 2000;
const MAX_NEIGHBOUR_BYTES = 2 ** 20;
/** These are large or private, and seldom hold what a script needs. */
const SKIPPED_FOLDER = /\/(?:\.[^/]*|node_modules)$/;
const SYSTEM_FOLDER = /^\/(?:dev(?!\/shm(?:\/|$))|proc|sys)\//;

/** The message is a clause that says why a copy cannot stand for the user's files. */
export class CannotCopy extends Error {}

export function isWithin(path: string, folder: string): boolean {
  return `${path}/`.startsWith(`${folder}/`);
}

/** The copy is the user's own, so its owner gets only the access that the user has to the original. */
function modeOfCopy(path: string, { mode, uid }: FileStatus): number {
  const user = process.getuid?.() ?? uid;
  if (user === uid || user === 0) return mode;
  const granted = [4, 2, 1].filter((bit) => !(attempt(() => nodeFiles.checkAccess(path, bit)) instanceof FileError));
  return (mode & 0o077) | (granted.reduce((sum, bit) => sum + bit, 0) << 6);
}

/** Changes a file or a folder whatever its permissions are, and leaves those and its times as they were. */
function unnoticed(path: string, change: () => void): void {
  const { mode, atime, mtime } = nodeFiles.status(path, false);
  nodeFiles.setPermissions(path, mode | 0o700);
  try {
    change();
  } finally {
    nodeFiles.setTimes(path, atime, mtime);
    nodeFiles.setPermissions(path, mode);
  }
}

export class ScratchCopy {
  readonly root: string;
  /** For reading only: what is looked at under the root is copied first. */
  readonly files: FileSystem;
  private readonly earlier: EarlierFiles;
  /** By original path. Null where there was nothing. */
  private readonly entries = new Map<string, Entry | null>();
  /** A file has only its size until it is read. These have their content. */
  private readonly filled = new Map<string, Buffer>();
  private readonly copiesByIdentity = new Map<string, string>();
  private copiedBytes = 0;

  /** `root` is a folder to make, in one that holds nothing of the user's. */
  constructor(earlier: EarlierFiles, root: string) {
    this.earlier = earlier;
    this.root = root;
    nodeFiles.makeFolder(root, 0o755);
    this.entries.set('/', earlier.entryAt('/'));
    const prepared = (path: string, prepare: (original: string) => unknown): string => {
      if (isWithin(path, root)) prepare(path.slice(root.length) || '/');
      return path;
    };
    this.files = {
      ...nodeFiles,
      status: (path, followLinks) =>
        nodeFiles.status(
          prepared(path, (each) => this.copy(each)),
          followLinks,
        ),
      list: (path) => nodeFiles.list(prepared(path, (each) => this.copyChildren(each))),
      open: (path, mode) =>
        nodeFiles.open(
          prepared(path, (each) => this.fill(each)),
          mode,
        ),
    };
  }

  /** Where an absolute path of the user's is in the copy. */
  inside(path: string): string {
    return path === '/' ? this.root : this.root + path.replace(/^([A-Za-z]):/, '/$1');
  }

  /** The PHP files that have been read, by their original paths. */
  scripts(): [path: string, source: string][] {
    const isScript = (content: Buffer): boolean => /^(?:#!.*\n)?<\?php/.test(content.toString('latin1', 0, 200));
    const found = [...this.filled].filter(([, content]) => isScript(content));
    return found.map(([path, content]) => [path, content.toString('latin1')]);
  }

  editScripts(edit: (source: string) => string): void {
    for (const [path, source] of this.scripts()) {
      const edited = edit(source);
      if (edited !== source) this.write(path, Buffer.from(edited, 'latin1'));
    }
  }

  /** Copies, within bounds, what is in this folder and beside the files that were read, nearest first. */
  copyNeighbours(folder: string): void {
    const paths = new Set([folder, ...[...this.filled.keys()].map(folderOf)]);
    let room = MAX_NEIGHBOURS;
    for (const path of paths) {
      if (room-- === 0) return;
      try {
        const status = this.copy(path)?.status;
        if (status === undefined) continue;
        if (isKind(status, KIND_FILE) && status.size <= MAX_NEIGHBOUR_BYTES) this.fill(path);
        if (!isKind(status, KIND_FOLDER) || (path !== folder && SKIPPED_FOLDER.test(path))) continue;
        for (const name of this.earlier.list(path)) paths.add(joinPath(path, name));
      } catch (error) {
        if (!(error instanceof CannotCopy)) throw error;
      }
    }
  }

  private copy(path: string): Entry | null {
    if (this.entries.has(path)) return this.entries.get(path)!;
    const parent = this.copy(folderOf(path));
    // Below a link, the system would go on to where the link leads, which is copied under its own name.
    const isReachable = parent !== null && isKind(parent.status, KIND_FOLDER) && path !== folderOf(this.root);
    const entry = isReachable && !/\/\.{0,2}$/.test(path) ? this.earlier.entryAt(path) : null;
    if (SYSTEM_FOLDER.test(path)) throw new CannotCopy(`the script uses ${readable(path)}, which cannot be copied`);
    if (!this.earlier.isComplete() && (entry === null || !isKind(entry.status, KIND_FOLDER))) {
      throw new CannotCopy('the cells changed too many files for dtor to keep what they were before');
    }
    if (this.entries.size >= MAX_COPIED_PATHS) throw new CannotCopy('the script touches too many files to copy');
    if (entry !== null) {
      this.writing(path, () => unnoticed(this.inside(folderOf(path)), () => this.create(path, entry)));
    }
    this.entries.set(path, entry);
    return entry;
  }

  private copyChildren(folder: string): void {
    for (const name of this.earlier.list(folder)) this.copy(joinPath(folder, name));
  }

  private create(path: string, { status, linkTarget }: Entry): void {
    const copy = this.inside(path);
    const otherName = status.nlink > 1 ? this.copiesByIdentity.get(identityOf(status)) : undefined;
    if (linkTarget !== null) return nodeFiles.link(this.targetOfCopy(path, linkTarget), copy, true);
    if (otherName !== undefined) return nodeFiles.link(otherName, copy, false);
    if (isKind(status, KIND_FOLDER)) {
      nodeFiles.makeFolder(copy, 0o700);
    } else {
      const file = nodeFiles.open(copy, { read: false, write: true, create: true, exclusive: true });
      try {
        nodeFiles.truncate(file, status.size);
      } finally {
        nodeFiles.close(file);
      }
      this.copiesByIdentity.set(identityOf(status), copy);
    }
    nodeFiles.setTimes(copy, status.atime, status.mtime);
    nodeFiles.setPermissions(copy, modeOfCopy(path, status));
  }

  /** No link leads out of the copy. */
  private targetOfCopy(path: string, target: string): string {
    const staysInside = !target.startsWith('/') && isWithin(posix.join(this.inside(folderOf(path)), target), this.root);
    return staysInside ? target : this.inside(posix.resolve(folderOf(path), target));
  }

  private fill(path: string): void {
    const entry = this.copy(path);
    if (entry === null || entry.linkTarget !== null || isKind(entry.status, KIND_FOLDER) || this.filled.has(path)) {
      return;
    }
    const { status, content } = entry;
    const shown = readable(path);
    if (!isKind(status, KIND_FILE)) throw new CannotCopy(`the script reads ${shown}, which is not a plain file`);
    if (content === 'lost') {
      const limit = `${MAX_KEPT_BYTES / 2 ** 20} MB`;
      throw new CannotCopy(`the cells changed ${shown}, and dtor keeps at most ${limit} of what files held before`);
    }
    if (this.copiedBytes + status.size > MAX_COPIED_BYTES) {
      throw new CannotCopy(
        `with ${shown}, the script reads more than the ${MAX_COPIED_BYTES / 2 ** 20} MB that are copied`,
      );
    }
    const bytes =
      content === 'onDisk'
        ? readStart(path, status.size)
        : Buffer.from(content.buffer, content.byteOffset, content.length);
    if (bytes === null) throw new CannotCopy(`${shown} can no longer be read as it was`);
    this.copiedBytes += status.size;
    this.write(path, bytes);
    this.filled.set(path, bytes);
  }

  private write(path: string, bytes: Buffer): void {
    const copy = this.inside(path);
    this.writing(path, () => unnoticed(copy, () => writeFileSync(Buffer.from(copy, 'latin1'), bytes)));
  }

  /** The script must never see a failure of the copy's as one of its own. */
  private writing(path: string, work: () => void): void {
    try {
      work();
    } catch (error) {
      throw new CannotCopy(`${readable(path)} could not be copied (${(error as Error).message})`);
    }
  }
}

/** Removes a folder whatever the permissions within it are, and follows no link. */
export function removeTree(path: string): void {
  const status = orNull(() => nodeFiles.status(path, false));
  if (status === null) return;
  if (!isKind(status, KIND_FOLDER)) return nodeFiles.remove(path);
  nodeFiles.setPermissions(path, 0o700);
  for (const name of nodeFiles.list(path)) removeTree(joinPath(path, name));
  nodeFiles.removeFolder(path);
}
