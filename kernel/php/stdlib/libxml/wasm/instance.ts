// libxml2, compiled to WebAssembly. It parses, validates and converts encodings, and keeps nothing between two calls of
// built-ins, so a snapshot need not know of it. Its own loader is asynchronous, so dtor starts the module itself.
import { atOwnLimit } from '../../../heap/own-limits.ts';
import { loadWebAssembly } from '../../../runtime/assets.ts';
import { phpError } from '../../../runtime/errors/exceptions.ts';
import { checkOwnHeap, tooLargeForDtor } from '../../../runtime/memory-limit.ts';
import { fromByteArray, toByteArray } from '../../../values/bytes.ts';
import { pace, paceOver, reserveText } from '../../../values/pacing.ts';
import { TextBuilder } from '../../../values/text-builder.ts';
import { type EntityOrigin, readResource } from '../files.ts';

type CFunction = (...args: number[]) => number;
type Callback = (...args: number[]) => number | void;

const PAGE = 2 ** 16;
/** Each growth of its memory is a chance to look for an interrupt, so it grows in small steps. */
const GROWTH = 2 ** 23;
const LARGEST_MEMORY = 2 ** 31;
const CHUNK = 2 ** 20;
const NO_SUCH_FILE = 44;
const BAD_DESCRIPTOR = 8;
const I32 = 0x7f;

const adapters = new Map<string, WebAssembly.Module>();

/** A function table takes only WebAssembly functions. This is a module that exports the one function it imports. */
function adapterFor(parameterCount: number, returns: boolean): WebAssembly.Module {
  const key = `${parameterCount} ${returns}`;
  if (!adapters.has(key)) {
    const type = [
      1,
      0x60,
      parameterCount,
      ...new Array<number>(parameterCount).fill(I32),
      ...(returns ? [1, I32] : [0]),
    ];
    const [header, imports, exports] = ['\0asm\x01\0\0\0', '\x02\x07\x01\x01e\x01f\0\0', '\x07\x05\x01\x01f\0\0'];
    const bytes = header + String.fromCharCode(1, type.length, ...type) + imports + exports;
    adapters.set(key, new WebAssembly.Module(toByteArray(bytes) as Uint8Array<ArrayBuffer>));
  }
  return adapters.get(key)!;
}

export class Libxml2 {
  /** Its exported functions, by their names in C. */
  readonly c: Record<string, CFunction>;
  bytes!: Uint8Array;
  hasGrown = false;
  /** Says what the parser is loading, for an entity loader written in PHP. */
  originOf: ((uri: string) => EntityOrigin) | null = null;
  private words!: Int32Array;
  private readonly memory: WebAssembly.Memory;
  private readonly table: WebAssembly.Table;
  private readonly spareTableSlots: number[] = [];
  private cleanups: (() => void)[] = [];

  constructor() {
    const stop = (): never => {
      throw new WebAssembly.RuntimeError('libxml2 gave up');
    };
    // It has no files of its own: whatever it opens comes from `provideInput`.
    const refusals = ['fd_close', 'fd_write', 'fd_seek', 'fd_read'].map(
      (name) => [name, () => BAD_DESCRIPTOR] as const,
    );
    const { exports } = new WebAssembly.Instance(loadWebAssembly('libxml2'), {
      env: {
        exit: stop,
        _abort_js: stop,
        _setitimer_js: stop,
        _emscripten_runtime_keepalive_clear: stop,
        emscripten_resize_heap: (size: number) => this.grow(size >>> 0),
        // It only seeds hash tables with the time. A fixed seed keeps a replay exact.
        emscripten_date_now: () => 0,
        __syscall_openat: () => -NO_SUCH_FILE,
        __syscall_dup: () => -BAD_DESCRIPTOR,
      },
      wasi_snapshot_preview1: { ...Object.fromEntries(refusals), proc_exit: stop },
    });
    this.c = exports as Record<string, CFunction>;
    this.memory = exports.memory as WebAssembly.Memory;
    this.table = exports.__indirect_function_table as WebAssembly.Table;
    this.viewMemory();
    this.c.__wasm_call_ctors();
    this.c.xmlSetWinPathEnabled(0);
    this.c.xmlInitParser();
    this.provideInput();
    this.cleanups = [];
  }

  word(address: number): number {
    return this.words[address >> 2];
  }

  setWord(address: number, value: number): void {
    this.words[address >> 2] = value;
  }

  /** The bytes from an address up to `end`, or to a NUL. */
  text(address: number, end = this.bytes.indexOf(0, address)): string {
    if (end - address <= CHUNK) return fromByteArray(this.bytes.subarray(address, end));
    const text = new TextBuilder();
    for (let at = address; at < end; at += CHUNK) text.add(this.text(at, Math.min(end, at + CHUNK)));
    return text.text();
  }

  /** The string that a field points at. */
  textField(address: number): string | null {
    const start = this.word(address);
    return start === 0 ? null : this.text(start);
  }

  /** Zeroed memory, which libxml2 is to free. */
  allocate(size: number): number {
    const address = this.c.malloc(size);
    if (address === 0) throw tooLargeForDtor();
    this.bytes.fill(0, address, address + size);
    return address;
  }

  /** A C string, which libxml2 is to free. */
  ownedString(text: string | null): number {
    if (text === null) return 0;
    const address = this.allocate(text.length + 1);
    for (let at = 0; at < text.length; at += CHUNK) {
      const chunk = text.slice(at, at + CHUNK);
      paceOver(chunk);
      toByteArray(chunk, this.bytes.subarray(address + at));
    }
    return address;
  }

  /** A C string that lasts until the work ends. */
  string(text: string | null): number {
    return this.freedBy('free', this.ownedString(text));
  }

  /** Has the named function free the address when the work ends. */
  freedBy(name: string, address: number): number {
    if (address !== 0) this.cleanups.push(() => this.c[name](address));
    return address;
  }

  /** A function pointer that lasts until the work ends. `body` must name every parameter of the C function. */
  callback(result: 'int' | 'void', body: Callback): number {
    const adapter = new WebAssembly.Instance(adapterFor(body.length, result === 'int'), { e: { f: body } });
    const slot = this.spareTableSlots.pop() ?? this.table.grow(1);
    this.table.set(slot, adapter.exports.f as Callback);
    this.cleanups.push(() => {
      this.table.set(slot, null);
      this.spareTableSlots.push(slot);
    });
    return slot;
  }

  /** What `write` has libxml2 put out through the callback that it is given. */
  collectOutput(write: (callback: number) => void): string {
    const output = new TextBuilder();
    write(
      this.callback('int', (_context, start, length) => {
        output.add(this.text(start, start + length));
        return length;
      }),
    );
    return output.text();
  }

  endWork(): void {
    while (this.cleanups.length > 0) this.cleanups.pop()!();
    this.originOf = null;
  }

  private viewMemory(): void {
    this.bytes = new Uint8Array(this.memory.buffer);
    this.words = new Int32Array(this.memory.buffer);
  }

  private grow(needed: number): boolean {
    const size = needed + GROWTH;
    reserveText(0);
    if (size >= LARGEST_MEMORY) throw tooLargeForDtor();
    checkOwnHeap(size);
    this.memory.grow(Math.ceil((size - this.bytes.length) / PAGE));
    this.viewMemory();
    this.hasGrown = true;
    return true;
  }

  private provideInput(): void {
    const files = new Map<number, string>();
    let lastFile = 0;
    const open = (name: number): number => {
      const uri = this.text(name);
      const bytes = readResource(uri, this.originOf?.(uri));
      if (bytes !== null) files.set(++lastFile, bytes);
      return bytes === null ? 0 : lastFile;
    };
    const read = (file: number, buffer: number, length: number): number => {
      const rest = files.get(file)!;
      pace();
      files.set(file, rest.slice(length));
      toByteArray(rest.slice(0, length), this.bytes.subarray(buffer));
      return Math.min(length, rest.length);
    };
    const close = (file: number): number => Number(!files.delete(file));
    this.c.xmlRegisterInputCallbacks(...[(_name: number) => 1, open, read, close].map((f) => this.callback('int', f)));
  }
}

/** An instance that is clean and not in use. PHP code cannot notice it. */
let idle: Libxml2 | null = null;

/**
 * Lends an instance. One that was left by a throw, or has grown, is dropped whole. PHP code that runs meanwhile, such
 * as an error handler, gets another.
 */
export function withLibxml2<T>(work: (lib: Libxml2) => T): T {
  const lib = idle ?? new Libxml2();
  idle = null;
  try {
    const result = work(lib);
    if (!lib.hasGrown) {
      lib.endWork();
      idle = lib;
    }
    return result;
  } catch (error) {
    if (!(error instanceof WebAssembly.RuntimeError)) throw error;
    throw phpError('Error', atOwnLimit("this XML is too deeply nested for dtor's libxml2"));
  }
}
