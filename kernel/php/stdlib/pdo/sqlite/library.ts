// One request's SQLite: an instance of the WebAssembly module, whose memory is all its state. The package's own
// JavaScript is not used, as it starts asynchronously and keeps state that no snapshot could reach.
import { loadWebAssembly } from '../../../runtime/assets.ts';
import { PENDING } from '../../../runtime/errors/exceptions.ts';
import { checkOwnRoom, tooLargeForDtor } from '../../../runtime/memory-limit.ts';
import { request, requestState } from '../../../runtime/request.ts';
import { type Restorable, SAVE, type SavedState } from '../../../runtime/restorable.ts';
import { fromByteArray, toByteArray } from '../../../values/bytes.ts';
import type { Api, Pointer } from './api.ts';
import { asWebAssembly, type CFunction, type CSignature } from './function-pointers.ts';

const PAGE_BYTES = 2 ** 16;
/** The module's own bounds: 8 MB and 2 GB. */
const FIRST_PAGES = 128;
const MOST_PAGES = 32768;
/** Half of C's stack, which would overflow into other data without a word. */
const MAX_STACK_BYTES = 2 ** 18;
const NOT_IMPLEMENTED = -52;

const callbacks: CFunction[] = [];
/** Made once, since they find their request as they are called. */
let callbacksInWebAssembly: unknown[] | undefined;

class Sqlite implements Restorable {
  c!: Api;
  /** For a function that returns something through a pointer. */
  readonly result: Pointer;
  private memory!: WebAssembly.Memory;
  private view!: DataView;
  private firstCallback!: Pointer;
  private readonly stackBottom: Pointer;
  /** What a callback has thrown. It waits until SQLite has returned, since C cannot be unwound. */
  private failure: unknown = null;

  constructor() {
    this.instantiate(FIRST_PAGES);
    this.c.__wasm_call_ctors();
    this.stackBottom = this.c.emscripten_stack_get_current();
    this.result = this.allocate(8);
  }

  /** Whether the running SQL should stop, because the program is ending or has been interrupted. */
  get hasFailed(): boolean {
    return this.failure !== null;
  }

  get isStackFull(): boolean {
    return this.stackBottom - this.c.emscripten_stack_get_current() > MAX_STACK_BYTES;
  }

  /** Any call into SQLite may move the memory, so this must not be kept. */
  get data(): DataView {
    return this.view;
  }

  bytes(start: Pointer, length: number): Uint8Array {
    return new Uint8Array(this.view.buffer, start, length);
  }

  getInt(address: Pointer): number {
    return this.view.getInt32(address, true);
  }

  setInt(address: Pointer, value: number): void {
    this.view.setInt32(address, value, true);
  }

  allocate(bytes: number): Pointer {
    const address = this.c.malloc(bytes);
    if (address === 0) throw tooLargeForDtor();
    return address;
  }

  /** Without a length, up to the first NUL byte. */
  readText(start: Pointer, length = new Uint8Array(this.view.buffer, start).indexOf(0)): string {
    checkOwnRoom(length);
    return fromByteArray(this.bytes(start, length));
  }

  readOptionalText(start: Pointer): string | null {
    return start === 0 ? null : this.readText(start);
  }

  writeText(text: string, start = this.allocate(text.length + 1)): Pointer {
    toByteArray(text, this.bytes(start, text.length + 1))[text.length] = 0;
    return start;
  }

  withText<Result>(text: string, use: (start: Pointer) => Result): Result {
    const start = this.writeText(text);
    try {
      return use(start);
    } finally {
      this.c.free(start);
    }
  }

  pointerTo(callback: Callback): Pointer {
    return this.firstCallback + callback.number;
  }

  /** For any call that may come to a callback. */
  run<Result>(body: (c: Api) => Result): Result {
    const outer = this.failure;
    const top = this.c.emscripten_stack_get_current();
    this.failure = null;
    try {
      const result = body(this.c);
      if (this.hasFailed) throw this.failure;
      return result;
    } finally {
      this.failure = outer;
      this.c._emscripten_stack_restore(top);
    }
  }

  /** Runs JavaScript for C. A PHP exception stays pending, and any other waits for the end of `run`. */
  shielded<Result>(body: () => Result, onThrow: Result): Result {
    try {
      return body();
    } catch (error) {
      if (error !== PENDING) this.failure ??= error;
      return onThrow;
    }
  }

  [SAVE](): SavedState {
    const words = new Int32Array(this.view.buffer);
    const pages = words.byteLength / PAGE_BYTES;
    let used = words.length;
    while (words[used - 1] === 0) used--;
    const image = words.slice(0, used);
    return { bytes: image.byteLength, restore: () => this.restore(image, pages) };
  }

  private restore(image: Int32Array, pages: number): void {
    const isIdle = this.c.emscripten_stack_get_current() === this.stackBottom;
    const present = this.view.byteLength / PAGE_BYTES;
    // A memory cannot shrink, so only a new instance gives back what a runaway query took.
    if (present < pages || (present > pages && isIdle)) this.instantiate(pages);
    new Int32Array(this.view.buffer).fill(0, image.length).set(image);
  }

  private instantiate(pages: number): void {
    const code = loadWebAssembly('sqlite3');
    this.memory = new WebAssembly.Memory({ initial: pages, maximum: MOST_PAGES });
    this.view = new DataView(this.memory.buffer);
    // The system calls are for SQLite's own file systems, which vfs.ts replaces.
    const refusals = WebAssembly.Module.imports(code).map(({ name }) => [name, () => NOT_IMPLEMENTED]);
    const system = { ...Object.fromEntries(refusals), ...this.systemServices() } as WebAssembly.ModuleImports;
    this.c = new WebAssembly.Instance(code, { env: system, wasi_snapshot_preview1: system }).exports as unknown as Api;
    const table = this.c.__indirect_function_table;
    callbacksInWebAssembly ??= asWebAssembly(callbacks);
    this.firstCallback = table.grow(callbacks.length);
    callbacksInWebAssembly.forEach((callback, number) => table.set(this.firstCallback + number, callback));
  }

  private systemServices(): WebAssembly.ModuleImports {
    return {
      memory: this.memory,
      emscripten_get_heap_max: () => MOST_PAGES * PAGE_BYTES,
      emscripten_resize_heap: (bytes: number) => this.shielded(() => this.grow(bytes >>> 0), false),
      emscripten_date_now: () => this.shielded(() => request.host.now() * 1000, 0),
      environ_sizes_get: (count: Pointer, bytes: Pointer) => (this.setInt(count, 0), this.setInt(bytes, 0), 0),
      environ_get: () => 0,
      _localtime_js: (seconds: bigint, fields: Pointer) => this.writeLocalTime(Number(seconds), fields),
    };
  }

  private grow(bytes: number): boolean {
    const present = this.view.byteLength / PAGE_BYTES;
    const needed = Math.ceil(bytes / PAGE_BYTES);
    if (needed > MOST_PAGES) return false;
    this.memory.grow(Math.min(Math.max(needed, Math.ceil(present * 1.25)), MOST_PAGES) - present);
    this.view = new DataView(this.memory.buffer);
    return true;
  }

  /** Fills the start of a `struct tm`. As in PHP, the zone is the machine's, whatever `date.timezone` says. */
  private writeLocalTime(seconds: number, fields: Pointer): number {
    const at = new Date(seconds * 1000);
    const time = [at.getSeconds(), at.getMinutes(), at.getHours()];
    const date = [at.getDate(), at.getMonth(), at.getFullYear() - 1900];
    [...time, ...date].forEach((value, index) => this.setInt(fields + 4 * index, value));
    return 0;
  }
}

export const sqlite = requestState(() => new Sqlite());

export interface Callback {
  readonly number: number;
}

/** Declares a function that SQLite may call. If it throws, SQLite is given `onThrow`. */
export function callback<Args extends (number | bigint)[]>(
  signature: CSignature,
  onThrow: number,
  body: (...args: Args) => number | void,
): Callback {
  const shielded = (...args: Args): number | void => sqlite().shielded(() => body(...args), onThrow);
  return { number: callbacks.push({ signature, body: shielded as unknown as CFunction['body'] }) - 1 };
}
