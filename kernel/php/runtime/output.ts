// Output, and the stack of buffers that it passes through on its way to the host (main/output.c).
import { allocateBlocks, type BlockVisitor, freeBlocks, memory } from '../heap/allocator.ts';
import { scoped } from '../heap/pool.ts';
import { compactGrown } from '../values/compact-strings.ts';
import type { Visitor } from '../values/children.ts';
import { type Callable, releaseCallable, retainCallable, visitCallable } from './calls/callable.ts';
import { call } from './calls/calls.ts';
import { deprecatedInFunction, fatalError } from './errors/diagnostics.ts';
import { guarded } from './errors/exceptions.ts';
import { currentPosition, type Position } from './frames/stack.ts';
import { checkAllocation } from './memory-limit.ts';
import { currentFunctionName } from './natives/native-frame.ts';
import { toStr } from './operators/conversions.ts';
import { request, requestState } from './request.ts';

// What a handler is asked to do.
export const OUTPUT_WRITE = 0;
export const OUTPUT_START = 1;
export const OUTPUT_CLEAN = 2;
export const OUTPUT_FLUSH = 4;
export const OUTPUT_FINAL = 8;
// A buffer's flags.
export const BUFFER_STARTED = 0x1000;
export const BUFFER_DISABLED = 0x2000;
export const BUFFER_PROCESSED = 0x4000;

const PAGE = 0x1000;
const DEFAULT_CAPACITY = 0x4000;
/** The record of a buffer, and its name. */
const HANDLER_BLOCKS = [80, 48];
/** PHP keeps the content type of the headers that it has sent. */
const CONTENT_TYPE_BYTES = 32;

export interface OutputBuffer {
  readonly name: string;
  readonly handler: Callable | null;
  readonly chunkSize: number;
  flags: number;
  text: string;
  /** The size of PHP's allocation, which ob_get_status() reports. */
  capacity: number;
}

function visitBufferBlocks({ capacity }: OutputBuffer, visit: BlockVisitor): void {
  for (const size of [...HANDLER_BLOCKS, capacity]) visit(size);
}

function resize(buffer: OutputBuffer, capacity: number): void {
  memory.reallocate(buffer.capacity, capacity);
  buffer.capacity = capacity;
}

class Output {
  buffers: OutputBuffer[] = [];
  /** The buffer whose handler is running. */
  running: OutputBuffer | null = null;
  handlerProducedOutput = false;
  /** Where the first byte reached the host, after which headers can no longer change. */
  startedAt: Position | null = null;
  /** The same, while the header callback runs. */
  startingAt: Position | null = null;
  headerCallback: Callable | null = null;

  visitBlocks(visit: BlockVisitor): void {
    for (const buffer of this.buffers) visitBufferBlocks(buffer, visit);
  }

  visit(visit: Visitor): void {
    for (const { handler } of this.buffers) if (handler !== null) visitCallable(handler, visit, 'output handler');
    if (this.headerCallback !== null) visitCallable(this.headerCallback, visit, 'header callback');
  }
}

export const output = requestState(() => new Output());

export function echo(bytes: string): void {
  const state = output();
  if (state.buffers.length === 0) return send(state, bytes);
  request.observer?.buffered?.(bytes);
  writeThrough(state, state.buffers.length, bytes);
}

/** How many output buffers are open. */
export function heldOutputLevels(): number {
  return output().buffers.length;
}

export function sendHeaders(): void {
  const state = output();
  if (state.startedAt !== null) return;
  state.startingAt ??= currentPosition();
  const callback = state.headerCallback;
  if (callback !== null) {
    state.headerCallback = null;
    guarded(() => scoped(() => call(callback)));
    releaseCallable(callback);
  }
  state.startedAt = state.startingAt;
  memory.keep(CONTENT_TYPE_BYTES);
}

function send(state: Output, bytes: string): void {
  if (bytes === '') return;
  if (state.startedAt === null) sendHeaders();
  request.host.writeOutput(bytes);
}

/** Passes bytes down through the lowest `levels` buffers. */
function writeThrough(state: Output, levels: number, bytes: string): void {
  for (let level = levels - 1; level >= 0 && bytes !== ''; level--) {
    const buffer = state.buffers[level];
    if (buffer === undefined || buffer.flags & BUFFER_DISABLED) continue;
    append(buffer, bytes);
    if (state.running !== null) state.handlerProducedOutput = true;
    if (state.running !== null || buffer.chunkSize === 0 || buffer.text.length < buffer.chunkSize) return;
    bytes = process(buffer, OUTPUT_WRITE);
  }
  send(state, bytes);
}

function capacityFor(size: number): number {
  return size > 1 ? Math.ceil(size / PAGE) * PAGE : DEFAULT_CAPACITY;
}

function append(buffer: OutputBuffer, bytes: string): void {
  const shortfall = buffer.text.length + bytes.length - buffer.capacity;
  if (shortfall >= 0) {
    resize(buffer, buffer.capacity + Math.max(capacityFor(buffer.chunkSize), capacityFor(shortfall)));
    checkAllocation(buffer.capacity);
  }
  buffer.text = compactGrown(buffer.text + bytes, buffer.text.length);
}

function refuseInsideHandler(): void {
  const state = output();
  if (state.running === null) return;
  state.running = null;
  state.buffers = [];
  throw fatalError(`${currentFunctionName()}(): Cannot use output buffering in output buffering display handlers`);
}

/** Null if the handler fails, which means that the buffer's text goes on unchanged. */
function callHandler(buffer: OutputBuffer, handler: Callable, operation: number): string | null {
  let text: string | null = null;
  guarded(() =>
    scoped(() => {
      const result = call(handler, buffer.text, operation);
      if (output().handlerProducedOutput && request.profile.deprecatesOutputFromHandlers) {
        buffer.flags |= BUFFER_DISABLED;
        deprecatedInFunction(`Producing output from user output handler ${buffer.name} is deprecated`);
        buffer.flags &= ~BUFFER_DISABLED;
      }
      if (result !== false) text = result === true ? '' : toStr(result);
    }),
  );
  return text;
}

/** Empties a buffer through its handler, and returns what comes out (php_output_handler_op). */
function process(buffer: OutputBuffer, operation: number): string {
  if (buffer.flags & BUFFER_DISABLED) return '';
  refuseInsideHandler();
  const state = output();
  let result: string | null = buffer.text;
  if (buffer.handler !== null) {
    state.running = buffer;
    state.handlerProducedOutput = false;
    try {
      result = callHandler(
        buffer,
        buffer.handler,
        buffer.flags & BUFFER_STARTED ? operation : operation | OUTPUT_START,
      );
    } finally {
      state.running = null;
    }
  }
  const text = result ?? buffer.text;
  buffer.text = '';
  buffer.flags |= BUFFER_STARTED | (result === null ? BUFFER_DISABLED : BUFFER_PROCESSED);
  if (result === null) resize(buffer, 0);
  return text;
}

export function startBuffer(name: string, handler: Callable | null, chunkSize: number, flags: number): void {
  refuseInsideHandler();
  if (handler !== null) retainCallable(handler);
  const buffer = { name, handler, chunkSize, flags, text: '', capacity: capacityFor(chunkSize) };
  visitBufferBlocks(buffer, allocateBlocks);
  output().buffers.push(buffer);
}

/** This and the next two act on the top buffer, which must exist. */
export function flushBuffer(): void {
  const state = output();
  const level = state.buffers.length - 1;
  writeThrough(state, level, process(state.buffers[level], OUTPUT_FLUSH));
}

export function cleanBuffer(): void {
  process(output().buffers.at(-1)!, OUTPUT_CLEAN);
}

export function endBuffer(discard: boolean): void {
  const state = output();
  const buffer = state.buffers.at(-1)!;
  const text = process(buffer, discard ? OUTPUT_FINAL | OUTPUT_CLEAN : OUTPUT_FINAL);
  if (state.buffers.at(-1) !== buffer) return;
  state.buffers.pop();
  visitBufferBlocks(buffer, freeBlocks);
  if (!discard) echo(text);
  if (buffer.handler !== null) releaseCallable(buffer.handler);
}
