import { fatalError } from './diagnostics.ts';
import { raise, throwIfPending, Unwind } from './exceptions.ts';
import { declareIni, iniInt } from './ini.ts';
import { request } from './request.ts';

/** Calls and loop turns between two polls. */
const TICKS = 20_000;
/** JavaScript's limit, in round figures. */
export const LONGEST_STRING = 2 ** 29 - 32;

declareIni({ memory_limit: '1G' });

function memoryLimit(): number {
  const limit = iniInt('memory_limit');
  return limit < 0 ? Infinity : limit;
}

export function outOfMemory(bytes: number): Error {
  const limit = memoryLimit();
  return fatalError(`Allowed memory size of ${Number.isFinite(limit) ? limit : LONGEST_STRING} bytes exhausted (tried to allocate ${bytes} bytes)`);
}

/** Looks for an interrupt, which it leaves pending, and at the memory limit. */
export function poll(): void {
  request.ticks = TICKS;
  if (request.host.takeInterrupt()) raise(new Unwind('interrupt'));
  // The engine's values are a few times the size of Zend's, so a small limit that suits PHP is not held against them.
  else if (request.host.exceedsMemory(Math.max(memoryLimit(), 2 ** 28))) throw outOfMemory(4096);
}

/** For a loop in native code. */
export function checkInterrupt(): void {
  if (--request.ticks < 0) {
    poll();
    throwIfPending();
  }
}

/** An interrupted wait must not pass for the end of the input. */
export function readInputLine(prompt: string): string | null {
  const line = request.host.readLine(prompt);
  checkInterrupt();
  return line;
}

/** Call before making something this large. */
export function checkAllocation(bytes: number): void {
  if (bytes > LONGEST_STRING || (bytes > 2 ** 20 && bytes > memoryLimit())) throw outOfMemory(bytes);
  if (bytes > request.largestAllocation) request.largestAllocation = bytes;
  request.ticks -= bytes >> 10;
}

/** For a function that is about to start: whether the driver has something to do first. */
export function mustPause(): boolean {
  poll();
  return request.signal;
}
