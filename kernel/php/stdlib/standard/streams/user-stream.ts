// A stream whose operations are the methods of an object (main/streams/userspace.c).
import { owned, pooled } from '../../../heap/pool.ts';
import { callMethod } from '../../../runtime/calls/calls.ts';
import { warnInFunction } from '../../../runtime/errors/diagnostics.ts';
import { guarded } from '../../../runtime/errors/exceptions.ts';
import type { FileStatus } from '../../../runtime/file-system.ts';
import { toBool, toInt, toStr } from '../../../runtime/operators/conversions.ts';
import { PhpArray } from '../../../values/array.ts';
import type { Visitor } from '../../../values/children.ts';
import type { PhpObject } from '../../../values/object.ts';
import { isInt, type Ref, retain, type Value } from '../../../values/value.ts';
import { Stream } from './stream.ts';
import { FolderStream } from './wrapper.ts';

export const STATUS_FIELDS = [
  'dev',
  'ino',
  'mode',
  'nlink',
  'uid',
  'gid',
  'rdev',
  'size',
  'atime',
  'mtime',
  'ctime',
  'blksize',
  'blocks',
] as const;

/** Undefined if the object has no such method. An exception is left pending, and gives false. */
export function callIfPresent(object: PhpObject, name: string, ...args: (Value | Ref)[]): Value | undefined {
  if (object.cls.methods.get(name)?.visibility !== 'public' && object.cls.magic.call === null) return undefined;
  let result: Value = false;
  guarded(() => {
    result = pooled(owned(() => callMethod(object, name, ...args)));
  });
  return result;
}

/** The same, with PHP's warning for a missing method, which gives false. */
export function callRequired(object: PhpObject, name: string, ...args: (Value | Ref)[]): Value {
  const result = callIfPresent(object, name, ...args);
  if (result === undefined) warnInFunction(`${object.cls.displayName}::${name} is not implemented!`);
  return result === undefined ? false : result;
}

export function statusFromArray(array: Value): FileStatus | null {
  if (!(array instanceof PhpArray)) return null;
  return Object.fromEntries(
    STATUS_FIELDS.map((field) => [field, Number(toInt(array.get(field) ?? 0))]),
  ) as unknown as FileStatus;
}

/** PHP holds the object twice: for its calls, and as the `wrapper_data` of stream_get_meta_data(). */
function visitObject(object: PhpObject, visit: Visitor): void {
  visit(object, 'internal', 'wrapper object');
  visit(object, 'internal', 'wrapper_data');
}

export class UserStream extends Stream {
  readonly kind = 'user-space';
  protected override readsFully = false;
  readonly object: PhpObject;

  constructor(object: PhpObject, mode: string) {
    super(mode);
    this.object = retain(retain(object));
  }

  private reportsEnd(): boolean {
    const answer = callIfPresent(this.object, 'stream_eof');
    if (answer === undefined) {
      warnInFunction(`${this.object.cls.displayName}::stream_eof is not implemented! Assuming EOF`);
    }
    return answer === undefined || toBool(answer);
  }

  private warnOfExcess(method: string, verb: string, past: string, count: number, limit: number, ending = ''): void {
    const excess = `${verb} ${count - limit} bytes more data than requested (${count} ${past}, ${limit} max)`;
    warnInFunction(`${this.object.cls.displayName}::${method} ${excess}${ending}`);
  }

  override atEnd(): boolean {
    return this.buffer === '' && (this.eof ||= this.reportsEnd());
  }

  protected readRaw(length: number): string | null {
    const result = callRequired(this.object, 'stream_read', length);
    if (result === false) return null;
    const bytes = toStr(result);
    if (bytes.length > length) {
      this.warnOfExcess('stream_read', '- read', 'read', bytes.length, length, ' - excess data will be lost');
    }
    if (this.reportsEnd()) this.eof = true;
    return bytes.slice(0, length);
  }

  protected writeRaw(bytes: string): number | null {
    const result = callRequired(this.object, 'stream_write', bytes);
    const count = Number(toInt(result));
    if (count > bytes.length) this.warnOfExcess('stream_write', 'wrote', 'written', count, bytes.length);
    return result === false || count < 0 ? null : Math.min(count, bytes.length);
  }

  protected override get takesWrites(): boolean {
    return true;
  }

  override readAll(): string {
    callIfPresent(this.object, 'stream_stat');
    return this.readToEnd();
  }

  protected override seekRaw(offset: number, whence: number): number | null {
    const moved = callIfPresent(this.object, 'stream_seek', offset, whence);
    if (moved === undefined) warnInFunction('Stream does not support seeking');
    const position = toBool(moved ?? false) && callRequired(this.object, 'stream_tell');
    return isInt(position) ? Number(position) : null;
  }

  protected override flushRaw(): boolean {
    return toBool(callIfPresent(this.object, 'stream_flush') ?? false);
  }

  protected override closeRaw(): void {
    callIfPresent(this.object, 'stream_close');
  }

  override status(): FileStatus | null {
    return statusFromArray(callRequired(this.object, 'stream_stat'));
  }

  override truncate(size: number): boolean {
    return callRequired(this.object, 'stream_truncate', size) === true;
  }

  override lock(operation: number): boolean {
    return callRequired(this.object, 'stream_lock', operation) === true;
  }

  override setOption(option: number, first: number, second: number | null): boolean {
    return toBool(callRequired(this.object, 'stream_set_option', option, first, second));
  }

  override visit(visit: Visitor): void {
    visitObject(this.object, visit);
    super.visit(visit);
  }
}

export class UserFolder extends FolderStream {
  readonly kind = 'user-space-dir';
  private readonly object: PhpObject;

  constructor(object: PhpObject) {
    super('rb');
    this.object = retain(retain(object));
  }

  nextName(): string | null {
    const name = callRequired(this.object, 'dir_readdir');
    return typeof name === 'boolean' ? null : toStr(name);
  }

  restart(): void {
    callIfPresent(this.object, 'dir_rewinddir');
  }

  protected override closeRaw(): void {
    callIfPresent(this.object, 'dir_closedir');
  }

  override visit(visit: Visitor): void {
    visitObject(this.object, visit);
    super.visit(visit);
  }
}
