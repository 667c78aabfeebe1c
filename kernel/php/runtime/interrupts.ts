// Polling: every so often, running code looks for an interrupt and checks the limits on time and memory.

import { PhpArray } from '../values/array.ts';
import { Ref, type Slot } from '../values/value.ts';
import { raise, throwIfPending, Unwind } from './errors/exceptions.ts';
import { exceedsMemory, outOfMemory } from './memory-limit.ts';
import { request, StackTop } from './request.ts';
import { checkTimeLimit } from './time-limit.ts';

/** How many calls and turns of loops pass between two polls. Few, since a turn may take long and allocate much. */
const TICKS = 256;
const POLL_MILLISECONDS = 15;

/** Looks for an interrupt, which it leaves pending, and at the limits on time and memory. */
function pollNow(): void {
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

/** Called when `request.ticks` has run out. It does the real checks only if some time has passed. */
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

/** Brings the next poll nearer after a large value was made, so that a loop of such work is still stopped in time. */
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

/** For a function that is about to start: whether the driver has something to do first. */
export function mustPause(): boolean {
  poll();
  return request.signal;
}
