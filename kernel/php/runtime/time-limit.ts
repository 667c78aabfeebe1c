// max_execution_time (zend_set_timeout).
import { fatalError, survivesErrors } from './errors/diagnostics.ts';
import { declareIni, INI_SYSTEM, iniInt } from './ini.ts';
import { request, requestState } from './request.ts';

const timer = requestState(() => ({
  secondsLeft: Infinity,
  /** The host's clock when `secondsLeft` was last brought up to date. */
  readAt: 0,
  /** A notebook's timer runs only while the code of a cell does. */
  isRunning: !request.interactive,
  hasExpired: false,
}));

function allow(seconds: number): void {
  const state = timer();
  state.secondsLeft = seconds > 0 ? seconds : Infinity;
  if (seconds > 0) state.readAt = request.host.executionClock();
}

function secondsIn(text: string): number {
  return Number.parseInt(text, 10) || 0;
}

declareIni({
  max_execution_time: {
    default: '0',
    onChange(value): boolean {
      allow(secondsIn(value));
      return true;
    },
  },
  hard_timeout: { default: '2', access: INI_SYSTEM },
});

function countTime(): void {
  const state = timer();
  if (state.secondsLeft === Infinity) return;
  const now = request.host.executionClock();
  if (state.isRunning) state.secondsLeft -= now - state.readAt;
  state.readAt = now;
}

function withTimer<Result>(isRunning: boolean, body: () => Result): Result {
  const wasRunning = timer().isRunning;
  countTime();
  timer().isRunning = isRunning;
  try {
    return body();
  } finally {
    countTime();
    timer().isRunning = wasRunning;
  }
}

/** For a notebook: the time that `body` takes is the script's. */
export function timed<Result>(body: () => Result): Result {
  return withTimer(true, body);
}

/** The time that `body` takes is dtor's own. */
export function untimed<Result>(body: () => Result): Result {
  return withTimer(false, body);
}

/** In seconds, while no code runs. */
export function timeLeft(): number {
  return timer().secondsLeft;
}

export function setTimeLeft(seconds: number): void {
  timer().secondsLeft = seconds;
}

export function hasTimedOut(): boolean {
  return timer().hasExpired;
}

/** Throws the fatal error once the time is up. */
export function checkTimeLimit(): void {
  const state = timer();
  if (!state.isRunning) return;
  countTime();
  if (state.secondsLeft > 0) return;
  request.host.stoppedByLimit?.();
  const limit = secondsIn(request.ini.get('max_execution_time')!);
  // A notebook goes on, with the whole limit again. A script gets a little more for its shutdown functions.
  allow(survivesErrors() ? limit : iniInt('hard_timeout'));
  state.hasExpired ||= !survivesErrors();
  throw fatalError(`Maximum execution time of ${limit} second${limit === 1 ? '' : 's'} exceeded`);
}
