// A file, folder or link as a preview sees it: the real one, with the preview's changes laid over it.
import { attempt, FileError, type FileStatus, type FileSystem, type OpenFile } from '../runtime/file-system.ts';
import { compactGrown } from '../values/compact-strings.ts';

interface Write {
  position: number;
  bytes: string;
}

export class PreviewNode {
  readonly status: FileStatus;
  /** The real path. Null for what the preview made. */
  readonly source: string | null;
  /** A descriptor from before the preview, which still reads a file that has lost its name. */
  opened: OpenFile | null = null;
  linkTarget: string | null = null;
  /** The real file system no longer knows who may use it. */
  hasNewPermissions = false;
  /** Entries of a folder that the preview added, or removed (null). */
  readonly changedEntries = new Map<string, PreviewNode | null>();
  /** How much of the real file no truncation has cut off. */
  private realLength: number;
  /** Kept apart from the real bytes, so that appending to a huge log reads none of it. */
  private writes: Write[] = [];
  private isChanged = false;

  constructor(status: FileStatus, source: string | null) {
    this.status = status;
    this.source = source;
    this.realLength = status.size;
  }

  private readReal(real: FileSystem, length: number, position: number | null): string {
    const bytes = this.opened && attempt(() => real.read(this.opened!, length, position));
    if (bytes !== null && !(bytes instanceof FileError)) return bytes;
    if (this.source === null) return '';
    const file = real.open(this.source, { read: true, write: false });
    try {
      return real.read(file, length, position);
    } finally {
      real.close(file);
    }
  }

  read(real: FileSystem, length: number, position: number | null): string {
    if (!this.isChanged || position === null) return this.readReal(real, length, position);
    const end = Math.min(position + length, this.status.size);
    if (end <= position) return '';
    const fromReal = Math.min(end, this.realLength) - position;
    let bytes = (fromReal > 0 ? this.readReal(real, fromReal, position) : '').padEnd(end - position, '\0');
    for (const write of this.writes) {
      const from = Math.max(write.position, position);
      const to = Math.min(write.position + write.bytes.length, end);
      if (from >= to) continue;
      bytes =
        bytes.slice(0, from - position) +
        write.bytes.slice(from - write.position, to - write.position) +
        bytes.slice(to - position);
    }
    return bytes;
  }

  write(bytes: string, position: number): void {
    // A database writes the same pages again and again.
    const isCovered = (write: Write): boolean =>
      write.position >= position && write.position + write.bytes.length <= position + bytes.length;
    if (position < this.status.size) this.writes = this.writes.filter((write) => !isCovered(write));
    const last = this.writes.at(-1);
    if (last !== undefined && last.position + last.bytes.length === position) {
      last.bytes = compactGrown(last.bytes + bytes, last.bytes.length);
    } else {
      this.writes.push({ position, bytes });
    }
    this.status.size = Math.max(this.status.size, position + bytes.length);
    this.modified();
  }

  truncate(size: number): void {
    const kept = this.writes.filter(({ position }) => position < size);
    this.writes = kept.map(({ position, bytes }) => ({ position, bytes: bytes.slice(0, size - position) }));
    this.realLength = Math.min(this.realLength, size);
    this.status.size = size;
    this.modified();
  }

  modified(): void {
    this.status.mtime = this.status.ctime = Math.floor(Date.now() / 1000);
    this.isChanged = true;
  }
}
