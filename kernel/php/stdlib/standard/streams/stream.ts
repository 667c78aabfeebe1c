// What every stream has: a position, a read buffer and an end-of-file flag (main/streams/streams.c).
import { Block, type BlockVisitor } from '../../../heap/allocator.ts';
import { releaseAll } from '../../../heap/release.ts';
import { closeResource } from '../../../heap/resources.ts';
import { noticeInFunction, warnInFunction } from '../../../runtime/errors/diagnostics.ts';
import { phpError } from '../../../runtime/errors/exceptions.ts';
import type { FileStatus } from '../../../runtime/file-system.ts';
import { checkInterrupt } from '../../../runtime/interrupts.ts';
import { checkAllocation } from '../../../runtime/memory-limit.ts';
import { argumentTypeError } from '../../../runtime/natives/argument-errors.ts';
import { currentFunctionName } from '../../../runtime/natives/native-frame.ts';
import { request } from '../../../runtime/request.ts';
import type { Visitor } from '../../../values/children.ts';
import type { Resource, ResourceState } from '../../../values/resource.ts';
import type { Value } from '../../../values/value.ts';
import { type Filter, type Occasion, runChain } from './filter-chain.ts';

export const SEEK_SET = 0;
export const SEEK_CUR = 1;
export const SEEK_END = 2;

/** A kind of stream supplies the raw operations. Those that it leaves out are unsupported. */
export abstract class Stream implements ResourceState {
  /** The `stream_type` of stream_get_meta_data(). */
  abstract readonly kind: string;
  readonly mode: string;
  private readonly isOpenForWriting: boolean;
  uri: string | null = null;
  wrapperLabel: string | null = null;
  /** Owned. */
  context: Resource | null = null;
  position = 0;
  eof = false;
  chunkSize = 8192;
  /** Read ahead, and not handed out yet. */
  buffer = '';
  /** Whether `read` goes on after a short raw read. */
  protected readsFully = true;
  protected readsAhead = true;
  readonly readFilters: Filter[] = [];
  readonly writeFilters: Filter[] = [];
  /** Borrowed: the resource whose state this is, which filters are shown. */
  resource!: Resource;
  /** PHP's buffer for reading ahead, or for a stream in memory, its content. */
  protected readonly block = new Block();
  private isUnflushed = false;
  private isFinished = false;

  constructor(mode: string) {
    this.mode = mode;
    this.isOpenForWriting = /[waxc+]/.test(mode);
  }

  /** Sets `eof` when it finds the end. Null is a failure. */
  protected abstract readRaw(length: number): string | null;
  /** How many bytes it took, or null for a failure. */
  protected abstract writeRaw(bytes: string): number | null;
  /** The new position, or null for a failure. */
  protected seekRaw?(offset: number, whence: number): number | null;
  protected flushRaw?(): boolean;
  protected closeRaw?(): void;
  status?(): FileStatus | null;
  truncate?(size: number): boolean;
  lock?(operation: number): boolean;
  setOption?(option: number, first: number, second: number | null): boolean;
  /** Fields of stream_get_meta_data() that replace the usual first three. */
  metadata?(): Record<string, Value>;

  get isSeekable(): boolean {
    return this.seekRaw !== undefined;
  }

  protected get takesWrites(): boolean {
    return this.isOpenForWriting;
  }

  get isFiltering(): boolean {
    return [...this.readFilters, ...this.writeFilters].some(({ isRunning }) => isRunning);
  }

  atEnd(): boolean {
    return this.buffer === '' && this.eof;
  }

  private readFiltered(length: number): string | null {
    if (this.readFilters.length === 0) return this.readRaw(length);
    let bytes = '';
    while (!this.eof && bytes.length < this.chunkSize) {
      checkInterrupt();
      const raw = this.readRaw(this.chunkSize) ?? '';
      const { buckets } = runChain(this.readFilters, raw, this.eof ? 'lastRead' : 'read', this.resource);
      if (buckets === false) this.eof = true;
      bytes += buckets ? buckets.join('') : '';
      if (raw === '') break;
    }
    return bytes;
  }

  /** False if nothing more came. */
  private fill(): boolean {
    checkInterrupt();
    if (this.readsAhead && this.block.size === 0) this.block.resize(this.chunkSize);
    const bytes = this.readFiltered(this.chunkSize) ?? '';
    checkAllocation(this.buffer.length + bytes.length);
    this.buffer += bytes;
    return bytes !== '';
  }

  private take(length: number): string {
    const bytes = this.buffer.slice(0, length);
    this.buffer = this.buffer.slice(bytes.length);
    this.position += bytes.length;
    return bytes;
  }

  read(length: number): string | null {
    let bytes = this.take(length);
    while (bytes.length < length) {
      checkInterrupt();
      const more = this.readFiltered(this.readsAhead ? this.chunkSize : length - bytes.length);
      if (more === null && bytes === '') return null;
      this.buffer += more ?? '';
      bytes += this.take(length - bytes.length);
      checkAllocation(bytes.length);
      if (!more || !this.readsFully) break;
    }
    return bytes;
  }

  readToEnd(limit = Infinity): string {
    let bytes = '';
    while (bytes.length < limit && (limit === Infinity || !this.atEnd())) {
      const more = this.read(Math.min(limit - bytes.length, 1 << 20));
      if (!more) break;
      bytes += more;
      checkAllocation(bytes.length);
    }
    return bytes;
  }

  /** All the rest. PHP first asks for the size, which a user wrapper can see. */
  readAll(): string {
    return this.readToEnd();
  }

  /** Reads until the buffer has the delimiter, whose index this returns, or `limit` bytes, or there is no more. */
  private bufferUpTo(delimiter: string, limit: number): number {
    for (let from = 0; ;) {
      const found = delimiter === '' ? -1 : this.buffer.indexOf(delimiter, from);
      if (found >= 0) return found + delimiter.length <= limit ? found : -1;
      from = Math.max(0, this.buffer.length - delimiter.length + 1);
      if (this.buffer.length >= limit || this.eof || !this.fill()) return -1;
    }
  }

  /** With its line break. Null at the end. */
  readLine(limit = Infinity): string | null {
    const found = this.bufferUpTo('\n', limit);
    return this.take(found < 0 ? limit : found + 1) || null;
  }

  /** Without its delimiter. Null at the end. */
  readRecord(limit: number, delimiter: string): string | null {
    const found = this.bufferUpTo(delimiter, limit);
    if (found < 0) return this.take(limit) || null;
    return this.take(found + delimiter.length).slice(0, found);
  }

  write(bytes: string): number | null {
    if (bytes === '') return 0;
    if (!this.takesWrites) return this.refuseWrite(bytes);
    return this.writeFilters.length === 0 ? this.writeUnfiltered(bytes) : this.writeFiltered(bytes, 'write');
  }

  private writeFiltered(bytes: string, occasion: Occasion): number | null {
    const { buckets, consumed } = runChain(this.writeFilters, bytes, occasion, this.resource);
    this.isUnflushed ||= bytes !== '';
    return buckets === false || buckets?.some((bucket) => this.writeUnfiltered(bucket) === null) ? null : consumed;
  }

  private writeUnfiltered(bytes: string): number | null {
    if (this.buffer !== '' && this.seekRaw !== undefined) {
      this.buffer = '';
      this.position = this.seekRaw(this.position, SEEK_SET) ?? this.position;
    }
    let written = 0;
    while (written < bytes.length) {
      const count = this.writeRaw(bytes.slice(written));
      if (!count) return written || count;
      written += count;
      this.position += count;
      this.isUnflushed = true;
    }
    return written;
  }

  protected refuseWrite(_bytes: string): number | null {
    noticeInFunction('Stream is not writable');
    return null;
  }

  seek(offset: number, whence: number): boolean {
    const target = whence === SEEK_CUR ? this.position + offset : offset;
    const ahead = target - this.position;
    if (whence !== SEEK_END && ahead > 0 && ahead <= this.buffer.length) {
      this.take(ahead);
      this.eof = false;
      return true;
    }
    if (this.seekRaw === undefined) {
      warnInFunction('Stream does not support seeking');
      return false;
    }
    if (this.writeFilters.length > 0) this.flush();
    const position = this.seekRaw(target, whence === SEEK_CUR ? SEEK_SET : whence);
    if (position === null) return false;
    this.position = position;
    this.buffer = '';
    this.eof = false;
    return true;
  }

  addFilter(filter: Filter, chain: Filter[], atStart: boolean): void {
    chain.splice(atStart ? 0 : chain.length, 0, filter);
    if (atStart || chain !== this.readFilters || this.buffer === '') return;
    const { buckets } = runChain([filter], this.buffer, 'write', this.resource);
    this.buffer = buckets ? buckets.join('') : '';
  }

  /** False if what it holds cannot be flushed. */
  removeFilter(filter: Filter): boolean {
    const chain = this.readFilters.includes(filter) ? this.readFilters : this.writeFilters;
    const [own, ...later] = chain.slice(chain.indexOf(filter));
    let { buckets } = runChain([own], '', 'removal', this.resource);
    if (buckets) ({ buckets } = runChain(later, buckets.join(''), 'read', this.resource));
    if (buckets === false) return false;
    if (chain === this.readFilters) this.buffer += buckets?.join('') ?? '';
    else buckets?.forEach((bucket) => this.writeUnfiltered(bucket));
    chain.splice(0, chain.length, ...chain.filter((each) => each !== filter));
    return true;
  }

  flush(occasion: Occasion = 'flush'): boolean {
    if (this.writeFilters.length > 0) this.writeFiltered('', occasion);
    this.isUnflushed = false;
    return this.flushRaw?.() ?? true;
  }

  /** Ends the write filters' data, once. */
  finishWriting(): void {
    if (this.isFinished) return;
    this.isFinished = true;
    // A filter is shown the stream, whose count may be zero already.
    this.resource.rc++;
    this.flush('close');
    this.resource.rc--;
  }

  close(): void {
    if (this.writeFilters.length > 0) this.finishWriting();
    else if (this.isUnflushed) this.flush();
    this.closeRaw?.();
    for (const chain of [this.readFilters, this.writeFilters]) {
      while (chain.length > 0) releaseAll(chain.shift()!.close());
    }
  }

  visitBlocks(visit: BlockVisitor): void {
    visit(this.block.size);
  }

  visit(visit: Visitor): void {
    if (this.context !== null) visit(this.context, 'internal', 'stream context');
    for (const filter of [...this.readFilters, ...this.writeFilters]) filter.visit(visit);
  }
}

export function invalidResource(kind: string): Error {
  return phpError('TypeError', `${currentFunctionName()}(): supplied resource is not a valid ${kind} resource`);
}

/** Unlike a release, this lets filters see the stream open on their last call. */
export function closeStream(resource: Resource): void {
  const { state } = resource;
  if (state instanceof Stream && state.writeFilters.length > 0) state.finishWriting();
  closeResource(resource);
}

/** `position` is that of the argument. */
export function streamOf(resource: Resource, position = 1): Stream {
  if (resource.state instanceof Stream) return resource.state;
  throw request.profile.namesClosedStreams
    ? argumentTypeError(position, 'must be an open stream resource')
    : invalidResource('stream');
}
