// php://memory, php://temp and data:. All three stay in memory.
import { release } from '../../../heap/release.ts';
import { closeResource, openResource } from '../../../heap/resources.ts';
import { type FileStatus, KIND_FILE } from '../../../runtime/file-system.ts';
import { checkOwnRoom, LONGEST_STRING } from '../../../runtime/memory-limit.ts';
import type { Visitor } from '../../../values/children.ts';
import { flattened } from '../../../values/long-strings.ts';
import type { Resource } from '../../../values/resource.ts';
import { stringSize } from '../../../values/strings.ts';
import { retain, type Value } from '../../../values/value.ts';
import { SEEK_END, Stream } from './stream.ts';

interface Content {
  bytes: string;
  offset: number;
}

export class MemoryStream extends Stream {
  readonly kind: string;
  protected override readsAhead = false;
  protected content: Content;
  /** False once PHP would have moved the content to a file. */
  protected isInMemory = true;

  constructor(kind: string, mode: string, bytes = '') {
    super(mode);
    this.kind = kind;
    this.content = { bytes, offset: 0 };
  }

  private makeRoom(length: number): void {
    this.block.resize(this.isInMemory ? stringSize(Math.min(length, LONGEST_STRING)) : 0);
  }

  private get isWritable(): boolean {
    return /[wa+]/.test(this.mode);
  }

  protected readRaw(length: number): string {
    const bytes = this.content.bytes.slice(this.content.offset, this.content.offset + length);
    this.content.offset += bytes.length;
    // The other two read from an inner stream, which looks ahead and so meets the end sooner.
    if (bytes === '' || (this.kind !== 'MEMORY' && bytes.length < length)) this.eof = true;
    return bytes;
  }

  protected writeRaw(bytes: string): number {
    const { content } = this;
    const start = this.mode.startsWith('a') ? content.bytes.length : content.offset;
    const end = start + bytes.length;
    const appends = start === content.bytes.length;
    this.makeRoom(Math.max(end, content.bytes.length));
    checkOwnRoom(end, appends ? bytes.length : end);
    if (appends) content.bytes += flattened(bytes);
    else content.bytes = content.bytes.slice(0, start).padEnd(start, '\0') + bytes + content.bytes.slice(end);
    content.offset = end;
    return bytes.length;
  }

  protected override refuseWrite(bytes: string): number | null {
    return this.kind === 'RFC2397' ? super.refuseWrite(bytes) : null;
  }

  protected override seekRaw(offset: number, whence: number): number | null {
    const position = whence === SEEK_END ? this.content.bytes.length + offset : offset;
    return position < 0 ? null : (this.content.offset = position);
  }

  override truncate(size: number): boolean {
    if (!this.isWritable) return false;
    this.makeRoom(size);
    checkOwnRoom(size);
    this.content.bytes = this.content.bytes.slice(0, size).padEnd(size, '\0');
    this.content.offset = Math.min(this.content.offset, size);
    return true;
  }

  override status(): FileStatus {
    const mode = KIND_FILE | (this.isWritable ? 0o666 : 0o444);
    const size = this.content.bytes.length;
    return {
      dev: 12,
      ino: 0,
      mode,
      nlink: 1,
      uid: 0,
      gid: 0,
      rdev: -1,
      size,
      atime: 0,
      mtime: 0,
      ctime: 0,
      blksize: -1,
      blocks: -1,
    };
  }
}

/** In PHP it works through a second stream, which is a resource of its own: one in memory, and later a file. */
export class TemporaryStream extends MemoryStream {
  /** From this size on, the enclosed stream is a file. */
  memoryLimit = Infinity;
  /** Owned. It shares this stream's content. */
  private enclosed: Resource | null = null;
  /** The media type and parameters of a data: URL. */
  fields: Record<string, Value> = {};

  override metadata(): Record<string, Value> {
    return this.fields;
  }

  enclose(kind: 'MEMORY' | 'STDIO'): void {
    const previous = this.enclosed;
    const inner = Object.assign(new MemoryStream(kind, this.mode), { content: this.content });
    this.enclosed = inner.resource = retain(openResource('stream', inner));
    if (previous === null) return;
    closeResource(previous);
    release(previous);
  }

  protected override writeRaw(bytes: string): number {
    if (this.content.offset + bytes.length >= this.memoryLimit) {
      this.memoryLimit = Infinity;
      this.isInMemory = false;
      this.enclose('STDIO');
    }
    return super.writeRaw(bytes);
  }

  protected override closeRaw(): void {
    if (this.enclosed !== null) closeResource(this.enclosed);
  }

  override visit(visit: Visitor): void {
    super.visit(visit);
    visit(this.enclosed, 'internal', 'enclosed stream');
  }
}
