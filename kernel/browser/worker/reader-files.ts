// The files of a session in a browser: the site's, with the reader's own laid over them. The page keeps those in HOME,
// so it sends its changes before a cell, and gets the cell's after it.
import {
  attempt,
  type FileStatus,
  type FileSystem,
  isKind,
  KIND_FILE,
  KIND_FOLDER,
  type OpenFile,
  orNull,
  readWholeFile,
} from '../../php/runtime/file-system.ts';
import { decodeUtf8, encodeUtf8, fromByteArray, toByteArray } from '../../php/values/bytes.ts';
import { unpaste } from '../../session/pasted.ts';
import { startingInCode } from '../../session/tags.ts';
import type { FileChange, WorkerSetup } from '../worker-link.ts';
import { createMemoryFiles } from './memory-files.ts';
import { createPublishedDisk, HOME, USER_ID } from './published-disk.ts';
import { entriesBelow, withQuota } from './quota.ts';

function inHome(path: string): string {
  return path === '' ? HOME : `${HOME}/${encodeUtf8(path)}`;
}

/** As a cell is read, but in bytes. No line is added. */
function scriptOf(paste: string): string {
  return `<?php ${startingInCode(unpaste(paste.replace(/^\xef\xbb\xbf/, '')))}`;
}

export class ReaderFiles {
  /** For PHP code. */
  readonly files: FileSystem;
  readonly workingFolder: string;
  private readonly memory: FileSystem;
  /** What the page has. */
  private stored = new Map<string, FileStatus>();
  private readonly writtenInodes = new Set<number>();
  private isChanged = false;

  constructor({ published, folder }: WorkerSetup) {
    this.memory = createMemoryFiles(createPublishedDisk(published), USER_ID, () => (this.isChanged = true));
    const limited = withQuota(this.memory);
    const written = (file: OpenFile): OpenFile => (this.writtenInodes.add(limited.statusOfOpen(file).ino), file);
    this.files = {
      ...limited,
      open: (path, mode) => (mode.truncate ? written(limited.open(path, mode)) : limited.open(path, mode)),
      write: (file, bytes, position) => limited.write(written(file), bytes, position),
      truncate: (file, size) => limited.truncate(written(file), size),
    };
    this.workingFolder = inHome(folder);
    this.makeFolders(this.workingFolder);
    this.settle();
  }

  apply(changes: FileChange[]): void {
    for (const change of changes) attempt(() => this.applyOne(change));
    if (changes.length > 0) this.settle();
  }

  takeChanges(): FileChange[] {
    if (!this.isChanged) return [];
    const [before, written] = [this.stored, new Set(this.writtenInodes)];
    this.settle();
    const removed = [...before.keys()].filter((path) => !this.stored.has(path));
    const changed = [...this.stored].filter(([path, { ino }]) => before.get(path)?.ino !== ino || written.has(ino));
    return [...removed, ...changed.map(([path]) => path)].flatMap((path) => orNull(() => this.describe(path)) ?? []);
  }

  /** The page has no links, and no names that are not text. */
  private settle(): void {
    const isStorable = ([path, status]: [string, FileStatus]): boolean =>
      (isKind(status, KIND_FILE) || isKind(status, KIND_FOLDER)) && encodeUtf8(decodeUtf8(path)) === path;
    this.stored = new Map([...entriesBelow(this.memory, HOME)].filter(isStorable));
    this.writtenInodes.clear();
    this.isChanged = false;
  }

  private describe(fullPath: string): FileChange {
    const path = decodeUtf8(fullPath.slice(HOME.length + 1));
    const status = this.stored.get(fullPath);
    if (status === undefined) return { path, kind: 'removed' };
    if (isKind(status, KIND_FOLDER)) return { path, kind: 'folder' };
    return { path, kind: 'file', bytes: toByteArray(readWholeFile(this.memory, fullPath)) };
  }

  private applyOne(change: FileChange): void {
    const { memory } = this;
    const path = inHome(change.path);
    if ('bytes' in change) {
      const bytes = fromByteArray(change.bytes);
      this.makeFolders(path.slice(0, path.lastIndexOf('/')));
      const file = memory.open(path, { read: false, write: true, create: true, truncate: true });
      memory.write(file, change.kind === 'paste' ? scriptOf(bytes) : bytes, 0);
      memory.close(file);
    } else if (change.kind === 'folder') {
      this.makeFolders(path);
    } else if (isKind(memory.status(path, false), KIND_FOLDER)) {
      memory.removeFolder(path);
    } else {
      memory.remove(path);
    }
  }

  private makeFolders(path: string): void {
    for (const { index } of `${path}/`.matchAll(/(?<=.)\//gs)) {
      attempt(() => this.memory.makeFolder(path.slice(0, index), 0o755));
    }
  }
}
