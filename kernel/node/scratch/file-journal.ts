// Keeps what files were before the cells changed them, so that a request can be run again from the same start.
// Paths are bytes, and those that are kept have no link and no `..` before their last part.
import { closeSync, openSync, readSync } from 'node:fs';
import {
  type FileStatus,
  type FileSystem,
  isKind,
  KIND_FILE,
  KIND_FOLDER,
  KIND_LINK,
  type OpenFile,
  orNull,
} from '../../php/runtime/file-system.ts';
import { folderOf, joinPath } from '../../php/runtime/paths.ts';
import type { EarlierFiles, Entry } from '../../magics/scripts/verifier.ts';
import { nodeFiles, refuseHugePath } from '../files.ts';

export const MAX_KEPT_BYTES = 64 * 2 ** 20;
const MAX_KEPT_PATHS = 50_000;
const MAX_LINKS = 40;

/** The time from one mark to the next, with what each path that changed in it was at its start. */
class Period {
  /** Null where there was nothing. */
  readonly byPath = new Map<string, Entry | null>();
  /** Files with several names, as a change under one name shows under all. */
  readonly byIdentity = new Map<string, Entry>();
  keptBytes = 0;
  isForgotten = false;
}

export function identityOf({ dev, ino }: FileStatus): string {
  return `${dev}:${ino}`;
}

/** Null if the file cannot be read, or has fewer bytes. */
export function readStart(path: string, size: number): Buffer | null {
  // V8 does not count shared memory, so what is kept takes nothing from the program's memory_limit.
  const content = Buffer.from(new SharedArrayBuffer(size));
  let descriptor: number | undefined;
  try {
    descriptor = openSync(Buffer.from(path, 'latin1'), 'r');
    return readSync(descriptor, content, 0, size, 0) === size ? content : null;
  } catch {
    return null;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

function entryOnDisk(path: string): Entry | null {
  return orNull(() => {
    const status = nodeFiles.status(path, false);
    return { status, linkTarget: isKind(status, KIND_LINK) ? nodeFiles.readLink(path) : null, content: 'onDisk' };
  });
}

function namesOnDisk(folder: string): string[] {
  return orNull(() => (isKind(nodeFiles.status(folder, false), KIND_FOLDER) ? nodeFiles.list(folder) : [])) ?? [];
}

/** Where the path's last part is, whether it exists or not. */
function placeOf(path: string): string {
  refuseHugePath(path);
  const trimmed = path.replace(/(?<=.)\/+$/, '');
  const name = trimmed.slice(trimmed.lastIndexOf('/') + 1);
  const isFolder = name === '.' || name === '..';
  return (
    orNull(() => (isFolder ? nodeFiles.realPath(trimmed) : joinPath(nodeFiles.realPath(folderOf(trimmed)), name))) ??
    trimmed
  );
}

/** Also follows a link that leads to nothing yet. */
function destinationOf(path: string): string {
  let place = placeOf(path);
  for (let links = 0; links < MAX_LINKS; links++) {
    const target = entryOnDisk(place)?.linkTarget ?? null;
    if (target === null) break;
    place = placeOf(target.startsWith('/') ? target : joinPath(folderOf(place), target));
  }
  return place;
}

export class FileJournal {
  private readonly periods = [new Period()];
  /** By identity, the entries whose content is still that on disk. */
  private readonly unsaved = new Map<string, { entry: Entry; period: Period }[]>();
  private readonly writers = new Map<OpenFile, { path: string; identity: string; appends: boolean }>();
  private keptBytes = 0;
  private keptPaths = 0;

  /** The files as they are now, for as long as the answer is kept. */
  mark(): EarlierFiles {
    const last = this.periods.at(-1)!;
    if (last.byPath.size > 0 || last.isForgotten) this.periods.push(new Period());
    const first = this.periods.length - 1;
    const entryAt = (path: string): Entry | null => this.entryAt(path, this.periods.slice(first));
    return {
      isComplete: () => this.periods.slice(first).every(({ isForgotten }) => !isForgotten),
      entryAt,
      list: (folder) => {
        const changed = this.periods.slice(first).flatMap(({ byPath }) => [...byPath.keys()]);
        const within = changed.filter((path) => path !== folder && folderOf(path) === folder);
        const names = new Set([...namesOnDisk(folder), ...within.map((path) => path.slice(path.lastIndexOf('/') + 1))]);
        return [...names].filter((name) => entryAt(joinPath(folder, name)) !== null);
      },
    };
  }

  /** The same files, with each change noted before it is made. */
  watch(files: FileSystem): FileSystem {
    return {
      ...files,
      open: (path, mode) => {
        if (!mode.write && !mode.create) return files.open(path, mode);
        const destination = destinationOf(path);
        if (mode.truncate) this.keepWithContent(destination);
        else this.keep(destination);
        const file = files.open(path, mode);
        const identity = identityOf(files.statusOfOpen(file));
        this.writers.set(file, { path: destination, identity, appends: mode.append === true });
        return file;
      },
      close: (file) => {
        this.writers.delete(file);
        files.close(file);
      },
      write: (file, bytes, position) => {
        this.beforeWriting(file, false);
        files.write(file, bytes, position);
      },
      truncate: (file, size) => {
        this.beforeWriting(file, true);
        files.truncate(file, size);
      },
      remove: (path) => this.removing(path, () => files.remove(path)),
      removeFolder: (path) => this.removing(path, () => files.removeFolder(path)),
      rename: (from, to) => {
        const [source, target] = [placeOf(from), placeOf(to)];
        this.keepTree(source, target);
        files.rename(from, to);
        for (const writer of this.writers.values()) {
          if (`${writer.path}/`.startsWith(`${source}/`)) writer.path = target + writer.path.slice(source.length);
        }
      },
      makeFolder: (path, permissions) => {
        this.keep(placeOf(path));
        files.makeFolder(path, permissions);
      },
      link: (target, path, symbolic) => {
        if (!symbolic) this.keep(placeOf(target));
        this.keep(placeOf(path));
        files.link(target, path, symbolic);
      },
      setPermissions: (path, permissions) => {
        this.keep(destinationOf(path));
        files.setPermissions(path, permissions);
      },
      setTimes: (path, accessed, modified) => {
        this.keep(destinationOf(path));
        files.setTimes(path, accessed, modified);
      },
    };
  }

  private entryAt(path: string, periods: Period[]): Entry | null {
    const changedAt = periods.findIndex(({ byPath }) => byPath.has(path));
    const entry = changedAt < 0 ? entryOnDisk(path) : periods[changedAt].byPath.get(path)!;
    if (entry === null) return null;
    const identity = identityOf(entry.status);
    const before = changedAt < 0 ? periods : periods.slice(0, changedAt);
    return before.find(({ byIdentity }) => byIdentity.has(identity))?.byIdentity.get(identity) ?? entry;
  }

  private beforeWriting(file: OpenFile, truncates: boolean): void {
    const writer = this.writers.get(file);
    if (writer === undefined) return;
    this.keep(writer.path);
    if (truncates || !writer.appends) this.saveContent(writer.identity, writer.path);
  }

  private removing(path: string, remove: () => void): void {
    const place = placeOf(path);
    this.keepWithContent(place);
    remove();
    // What came and went needs no record, so temporary files never use up the room.
    const { byPath } = this.periods.at(-1)!;
    if (byPath.get(place) === null && byPath.delete(place)) this.keptPaths--;
  }

  private keep(path: string): void {
    const period = this.periods.at(-1)!;
    if (period.byPath.has(path) || period.isForgotten) return;
    this.forgetOldest(() => this.keptPaths >= MAX_KEPT_PATHS, this.periods);
    if (period.isForgotten) return;
    let entry = entryOnDisk(path);
    if (entry !== null && isKind(entry.status, KIND_FILE)) {
      const identity = identityOf(entry.status);
      const known = period.byIdentity.get(identity);
      if (known === undefined) this.unsaved.set(identity, [...(this.unsaved.get(identity) ?? []), { entry, period }]);
      entry = known ?? entry;
      if (entry.status.nlink > 1) period.byIdentity.set(identity, entry);
    }
    period.byPath.set(path, entry);
    this.keptPaths++;
  }

  private keepWithContent(path: string): void {
    this.keep(path);
    const status = orNull(() => nodeFiles.status(path, false));
    if (status !== null) this.saveContent(identityOf(status), path);
  }

  private keepTree(source: string, target: string): void {
    this.keepWithContent(source);
    this.keepWithContent(target);
    for (const name of namesOnDisk(source)) {
      if (!this.periods.at(-1)!.isForgotten) this.keepTree(joinPath(source, name), joinPath(target, name));
    }
  }

  private saveContent(identity: string, path: string): void {
    for (const { entry, period } of this.unsaved.get(identity) ?? []) {
      const { size } = entry.status;
      const isFull = (): boolean => this.keptBytes + size > MAX_KEPT_BYTES;
      const older = this.periods.slice(0, this.periods.indexOf(period)).filter(({ keptBytes }) => keptBytes > 0);
      if (period.keptBytes + size <= MAX_KEPT_BYTES) this.forgetOldest(isFull, older);
      entry.content = (period.isForgotten || isFull() ? null : readStart(path, size)) ?? 'lost';
      if (entry.content === 'lost') continue;
      period.keptBytes += size;
      this.keptBytes += size;
    }
    this.unsaved.delete(identity);
  }

  /** Older requests make room for newer ones. */
  private forgetOldest(isFull: () => boolean, periods: Period[]): void {
    for (const period of periods) {
      if (!isFull()) return;
      for (const entry of period.byPath.values()) if (entry !== null) this.dropUnsaved(entry);
      this.keptBytes -= period.keptBytes;
      this.keptPaths -= period.byPath.size;
      period.byPath.clear();
      period.byIdentity.clear();
      period.keptBytes = 0;
      period.isForgotten = true;
    }
  }

  private dropUnsaved(entry: Entry): void {
    const identity = identityOf(entry.status);
    const others = this.unsaved.get(identity)?.filter((each) => each.entry !== entry) ?? [];
    if (others.length > 0) this.unsaved.set(identity, others);
    else this.unsaved.delete(identity);
  }
}
