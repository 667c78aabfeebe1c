// php://memory, php://temp and data:. All three stay in memory.
import { KIND_FILE } from '../../../runtime/file-system.ts';
import type { FileStatus } from '../../../runtime/file-system.ts';
import { checkAllocation } from '../../../runtime/interrupts.ts';
import { flattened } from '../../../values/long-strings.ts';
import type { Value } from '../../../values/value.ts';
import { SEEK_END, Stream } from './stream.ts';

export class MemoryStream extends Stream {
  readonly kind: string;
  protected override readsAhead = false;
  private bytes: string;
  private offset = 0;

  constructor(kind: string, mode: string, bytes = '') {
    super(mode);
    this.kind = kind;
    this.bytes = bytes;
  }

  private get isWritable(): boolean {
    return /[wa+]/.test(this.mode);
  }

  protected readRaw(length: number): string {
    const bytes = this.bytes.slice(this.offset, this.offset + length);
    this.offset += bytes.length;
    // The other two read from an inner stream, which looks ahead and so meets the end sooner.
    if (bytes === '' || (this.kind !== 'MEMORY' && bytes.length < length)) this.eof = true;
    return bytes;
  }

  protected writeRaw(bytes: string): number {
    if (this.mode.startsWith('a')) this.offset = this.bytes.length;
    const end = this.offset + bytes.length;
    const appends = this.offset === this.bytes.length;
    checkAllocation(end, appends ? bytes.length : end);
    if (appends) this.bytes += flattened(bytes);
    else this.bytes = this.bytes.slice(0, this.offset).padEnd(this.offset, '\0') + bytes + this.bytes.slice(end);
    this.offset = end;
    return bytes.length;
  }

  protected override refuseWrite(bytes: string): number | null {
    return this.kind === 'RFC2397' ? super.refuseWrite(bytes) : null;
  }

  protected override seekRaw(offset: number, whence: number): number | null {
    const position = whence === SEEK_END ? this.bytes.length + offset : offset;
    return position < 0 ? null : (this.offset = position);
  }

  override truncate(size: number): boolean {
    if (!this.isWritable) return false;
    checkAllocation(size);
    this.bytes = this.bytes.slice(0, size).padEnd(size, '\0');
    this.offset = Math.min(this.offset, size);
    return true;
  }

  override status(): FileStatus {
    const mode = KIND_FILE | (this.isWritable ? 0o666 : 0o444);
    const size = this.bytes.length;
    return { dev: 12, ino: 0, mode, nlink: 1, uid: 0, gid: 0, rdev: -1, size, atime: 0, mtime: 0, ctime: 0, blksize: -1, blocks: -1 };
  }
}

export class TemporaryStream extends MemoryStream {
  /** The media type and parameters of a data: URL. */
  fields: Record<string, Value> = {};

  override metadata(): Record<string, Value> {
    return this.fields;
  }
}
