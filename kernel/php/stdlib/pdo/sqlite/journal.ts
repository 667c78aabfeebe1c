// The rollback journal stays in memory until the database file is about to change, which is normally at a commit. So a
// snapshot holds all of an open transaction, and neither a rewind nor another program finds half of one on disk.
import { attempt, FileError, orNull } from '../../../runtime/file-system.ts';
import { request } from '../../../runtime/request.ts';
import { BUSY } from './api.ts';
import { DiskFile, MemoryFile, Refusal } from './files.ts';

/** A journal on disk that is younger may belong to a commit that is still going on. */
const SECONDS_TO_COMMIT = 3;
const CHUNK_BYTES = 2 ** 20;

/** The first bytes of a file. Empty if there is none. */
export function startOfFile(path: string, length: number): string {
  const file = orNull(() => new DiskFile(path, { read: true, write: false }));
  try {
    return file?.readText(length, 0) ?? '';
  } finally {
    file?.close();
  }
}

/** Where the system does not list other programs' locks, their journal is the only sign of them. */
export function journalOnDisk(path: string): 'none' | 'recent' | 'old' {
  const status = orNull(() => request.host.files.status(path, true));
  if (status === null) return 'none';
  return Math.abs(request.host.now() - status.mtime) < SECONDS_TO_COMMIT ? 'recent' : 'old';
}

export class Journal extends MemoryFile {
  private readonly path: string;
  private copy: DiskFile | null = null;
  /** Whether the file of this name is this journal's, and so may be deleted with it. */
  isOnDisk = false;

  constructor(path: string) {
    super();
    this.path = path;
  }

  /** From now on it is on disk too, so that a crash can be undone. Returns false if it already was. */
  save(): boolean {
    if (this.copy !== null) return false;
    const exclusive = journalOnDisk(this.path) !== 'old';
    const mode = { read: true, write: true, create: true, exclusive, truncate: !exclusive };
    const copy = attempt(() => new DiskFile(this.path, mode));
    if (copy instanceof FileError) throw copy.code === 'EEXIST' ? new Refusal(BUSY) : copy;
    this.copy = copy;
    this.isOnDisk = true;
    try {
      const { content } = this;
      for (let at = 0; at < content.length; at += CHUNK_BYTES) copy.write(content.subarray(at, at + CHUNK_BYTES), at);
      copy.sync();
    } catch (error) {
      this.removeCopy();
      throw error;
    }
    return true;
  }

  removeCopy(): void {
    if (!this.isOnDisk) return;
    this.close();
    this.isOnDisk = false;
    request.host.files.remove(this.path);
  }

  /** Some journal modes end a transaction by blanking the header, or by emptying the file. */
  override write(bytes: Uint8Array, offset: number): void {
    super.write(bytes, offset);
    if (offset === 0 && bytes[0] === 0) this.removeCopy();
    else this.copy?.write(bytes, offset);
  }

  override truncate(size: number): void {
    super.truncate(size);
    if (size === 0) this.removeCopy();
    else this.copy?.truncate(size);
  }

  override sync(): void {
    this.copy?.sync();
  }

  override close(): void {
    this.copy?.close();
    this.copy = null;
  }
}
