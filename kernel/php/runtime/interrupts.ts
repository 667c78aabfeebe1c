// Polling: every so often, running code looks for an interrupt, at the limits on time and memory, and at its alarm.

import { PhpArray } from '../values/array.ts';
import { isString, textOf } from '../values/strings.ts';
import { Ref, type Slot } from '../values/value.ts';
import { raise, throwIfPending, Unwind } from './errors/exceptions.ts';
import { yieldToLateListener } from './frames/stepping.ts';
import { checkOwnHeap } from './memory-limit.ts';
import { request, StackTop } from './request.ts';
import { dispatchAsyncSignals, hasAsyncSignals, ringAlarm, signals } from './signals.ts';
import { checkTimeLimit } from './time-limit.ts';

/** How many calls and turns of loops pass between two polls. Few, since a turn may take long and allocate much. */
const TICKS = 256;
const POLL_MILLISECONDS = 15;

/** Looks for an interrupt, which it leaves pending, and at the limits on time and memory. */
export function pollNow(): void {
  request.ticks = TICKS;
  if (request.host.takeInterrupt()) {
    raise(new Unwind('interrupt'));
    return;
  }
  checkTimeLimit();
  checkOwnHeap(0);
}

function pollAlarm(): void {
  const { alarmAt } = signals();
  if (alarmAt !== Infinity && request.host.hasPassed(alarmAt)) ringAlarm();
}

/** PHP code cannot notice this, so it needs neither the request nor the host's clock. */
let lastPollAt = 0;

/** Called when `request.ticks` has run out. It does the real checks only if some time has passed. */
export function poll(): void {
  request.ticks = TICKS;
  request.top = new StackTop(request.frame);
  request.stopping?.poll();
  const now = Date.now();
  if (Math.abs(now - lastPollAt) >= POLL_MILLISECONDS) {
    lastPollAt = now;
    pollNow();
    pollAlarm();
  }
  // A handler cannot run in the middle of a built-in, so the next loop or call has to poll again.
  if (hasAsyncSignals()) request.ticks = 0;
}

/** A poll at the start of a loop or a function, where signal handlers can run. */
export function pollInCode(): void {
  poll();
  if (request.ticks > 0) return yieldToLateListener();
  request.ticks = TICKS;
  dispatchAsyncSignals();
}

/** For a loop in native code. */
export function checkInterrupt(): void {
  if (--request.ticks < 0) {
    poll();
    throwIfPending();
  }
}

function wait(seconds: number): void {
  const { stopping } = request;
  const allowed = Math.min(seconds, stopping?.graceLeft ?? Infinity);
  request.host.sleep(allowed);
  if (allowed < seconds) stopping?.stop();
  pollNow();
  throwIfPending();
}

/** Returns the seconds that were left, if a signal with a handler has cut it short. */
export function sleep(seconds: number): number {
  const state = signals();
  const start = state.alarmAt === Infinity ? 0 : request.host.now();
  if (state.alarmAt > start + seconds) {
    wait(seconds);
    return 0;
  }
  wait(Math.max(state.alarmAt - start, 0));
  const caughtBefore = state.caught.length;
  ringAlarm();
  const left = Math.max(start + seconds - request.host.now(), 0);
  if (state.caught.length === caughtBefore) return sleep(left);
  dispatchAsyncSignals();
  return left;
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
  if (isString(made)) request.ticks -= textOf(made).length >> 10;
  else if (made instanceof PhpArray) request.ticks -= made.size >> 7;
}

/** The same for a built-in's argument. Less, as many built-ins look at only a little of it. */
export function chargeForArgument(slot: Slot): void {
  if (isString(slot)) request.ticks -= textOf(slot).length >> 14;
  else if (slot instanceof PhpArray) request.ticks -= slot.size >> 10;
  else if (slot instanceof Ref) chargeForArgument(slot.value);
}

/** For a function that is about to start: whether the driver has something to do first. */
export function mustPause(): boolean {
  pollInCode();
  return request.signal;
}
