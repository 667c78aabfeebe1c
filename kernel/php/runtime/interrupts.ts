import { atOwnLimit } from '../heap/own-limits.ts';
import { PhpArray } from '../values/array.ts';
import { Ref, type Slot } from '../values/value.ts';
import { fatalError } from './errors/diagnostics.ts';
import { raise, throwIfPending, Unwind } from './errors/exceptions.ts';
import { declareIni, iniInt } from './ini.ts';
import { request, StackTop } from './request.ts';
import { checkTimeLimit } from './time-limit.ts';

/** Calls and loop turns between two looks at the clock. Few, as a turn may take long and allocate much. */
const TICKS = 256;
const POLL_MILLISECONDS = 15;
/** From this size on, an allocation is weighed against what is already in use. */
const LARGE_ALLOCATION = 2 ** 24;
/** JavaScript's limit, in round figures. */
export const LONGEST_STRING = 2 ** 29 - 32;

declareIni({ memory_limit: '1G' });

function memoryLimit(): number {
  const limit = iniInt('memory_limit');
  return limit < 0 ? Infinity : limit;
}

export function outOfMemory(bytes: number): Error {
  const limit = memoryLimit();
  return fatalError(
    `Allowed memory size of ${Number.isFinite(limit) ? limit : LONGEST_STRING} bytes exhausted (tried to allocate ${bytes} bytes)`,
  );
}

/** The engine's values are a few times the size of Zend's, so a small limit that suits PHP is not held against them. */
function exceedsMemory(moreBytes: number): boolean {
  return request.host.exceedsMemory(Math.max(memoryLimit(), 2 ** 28), moreBytes);
}

/** Looks for an interrupt, which it leaves pending, and at the limits on time and memory. */
export function pollNow(): void {
  request.ticks = TICKS;
  if (request.host.takeInterrupt()) {
    raise(new Unwind('interrupt'));
    return;
  }
  checkTimeLimit();
  if (exceedsMemory(0)) throw outOfMemory(4096);
}

/** PHP code cannot notice this, so it needs neither the request nor the host's clock. */
let lastPollAt = 0;

/** For when the ticks have run out. */
export function poll(): void {
  request.ticks = TICKS;
  request.top = new StackTop(request.frame);
  request.stopping?.poll();
  const now = Date.now();
  if (Math.abs(now - lastPollAt) < POLL_MILLISECONDS) return;
  lastPollAt = now;
  pollNow();
}

/** For a loop in native code. */
export function checkInterrupt(): void {
  if (--request.ticks < 0) {
    poll();
    throwIfPending();
  }
}

export function sleep(seconds: number): void {
  const { stopping } = request;
  const allowed = Math.min(seconds, stopping?.graceLeft ?? Infinity);
  request.host.sleep(allowed);
  if (allowed < seconds) stopping?.stop();
  pollNow();
  throwIfPending();
}

/** An interrupted wait must not pass for the end of the input. */
export function readInputLine(prompt: string): string | null {
  const line = request.host.readLine(prompt);
  pollNow();
  throwIfPending();
  return line;
}

/** Brings the next poll nearer, so that a loop that makes large values does not run long, or far past the memory limit. */
export function chargeFor(made: Slot): void {
  if (typeof made === 'string') request.ticks -= made.length >> 10;
  else if (made instanceof PhpArray) request.ticks -= made.size >> 7;
}

/** The same for a built-in's argument. Less, as many built-ins look at only a little of it. */
export function chargeForArgument(slot: Slot): void {
  if (typeof slot === 'string') request.ticks -= slot.length >> 14;
  else if (slot instanceof PhpArray) request.ticks -= slot.size >> 10;
  else if (slot instanceof Ref) chargeForArgument(slot.value);
}

/** Call before making something this large, of which only `newBytes` may be new. */
export function checkAllocation(bytes: number, newBytes = bytes): void {
  if (bytes > LONGEST_STRING && bytes <= memoryLimit()) atOwnLimit('a value is larger than dtor can hold');
  if (bytes > LONGEST_STRING || (bytes > 2 ** 20 && bytes > memoryLimit())) throw outOfMemory(bytes);
  if (bytes >= LARGE_ALLOCATION && exceedsMemory(bytes)) throw outOfMemory(bytes);
  if (bytes > request.largestAllocation) request.largestAllocation = bytes;
  request.ticks -= newBytes >> 10;
}

/** For a function that is about to start: whether the driver has something to do first. */
export function mustPause(): boolean {
  poll();
  return request.signal;
}
