// The kinds of file that SQLite opens. All are plain data, so a snapshot saves them.
import { FileError, isKind, KIND_FILE, type OpenFile, type OpenMode } from '../../../runtime/file-system.ts';
import { request } from '../../../runtime/request.ts';
import { fromByteArray, toByteArray } from '../../../values/bytes.ts';

const PERMISSIONS = 0o644;

/** Ends a file operation with this result code of SQLite's. */
export class Refusal extends Error {
  readonly code: number;

  constructor(code: number) {
    super();
    this.code = code;
  }
}

export interface SqliteFile {
  /** Returns how many bytes there were. */
  read(into: Uint8Array, offset: number): number;
  write(bytes: Uint8Array, offset: number): void;
  truncate(size: number): void;
  size(): number;
  sync(): void;
  close(): void;
}

export class MemoryFile implements SqliteFile {
  private room = new Uint8Array(0);
  private length = 0;

  protected get content(): Uint8Array {
    return this.room.subarray(0, this.length);
  }

  read(into: Uint8Array, offset: number): number {
    const found = this.content.subarray(offset, offset + into.length);
    into.set(found);
    return found.length;
  }

  write(bytes: Uint8Array, offset: number): void {
    const end = offset + bytes.length;
    if (end > this.room.length) {
      const { content } = this;
      (this.room = new Uint8Array(2 * end)).set(content);
    }
    this.room.set(bytes, offset);
    this.length = Math.max(this.length, end);
  }

  truncate(size: number): void {
    this.room.fill(0, size, this.length);
    this.length = Math.min(this.length, size);
  }

  size(): number {
    return this.length;
  }

  sync(): void {}

  close(): void {}
}

export class DiskFile implements SqliteFile {
  readonly path: string;
  protected file: OpenFile;

  constructor(path: string, mode: OpenMode) {
    const { files } = request.host;
    this.path = path;
    this.file = files.open(path, { ...mode, permissions: PERMISSIONS });
    if (isKind(files.statusOfOpen(this.file), KIND_FILE)) return;
    files.close(this.file);
    throw new FileError('EISDIR');
  }

  get inode(): number {
    return request.host.files.statusOfOpen(this.file).ino;
  }

  readText(length: number, offset: number): string {
    return request.host.files.read(this.file, length, offset);
  }

  writeText(bytes: string, offset: number): void {
    request.host.files.write(this.file, bytes, offset);
  }

  read(into: Uint8Array, offset: number): number {
    const bytes = this.readText(into.length, offset);
    toByteArray(bytes, into);
    return bytes.length;
  }

  write(bytes: Uint8Array, offset: number): void {
    this.writeText(fromByteArray(bytes), offset);
  }

  truncate(size: number): void {
    request.host.files.truncate(this.file, size);
  }

  size(): number {
    return request.host.files.statusOfOpen(this.file).size;
  }

  sync(): void {
    request.host.files.flush?.(this.path);
  }

  close(): void {
    request.host.files.close(this.file);
  }

  /** Opens whichever file has the name now. */
  reopen(mode: OpenMode): void {
    const { files } = request.host;
    const previous = this.file;
    this.file = files.open(this.path, { ...mode, permissions: PERMISSIONS });
    files.close(previous);
  }
}
