// The signals that a request sends itself, with Linux's numbers and rules. None of them reaches a real process.
import { cancelAllDestructors } from '../heap/destructors.ts';
import { scoped } from '../heap/pool.ts';
import { recordOf } from '../heap/elements.ts';
import type { Visitor } from '../values/children.ts';
import type { Value } from '../values/value.ts';
import { callableName, resolveCallable } from './calls/callable.ts';
import { call } from './calls/calls.ts';
import { ExitBailout } from './errors/diagnostics.ts';
import { guarded, phpError } from './errors/exceptions.ts';
import { lacks } from './natives/lacking.ts';
import { request, requestState } from './request.ts';
import { ticks } from './ticks.ts';

/** In the order of their numbers, from 1. */
export const SIGNAL_NAMES = [
  'HUP INT QUIT ILL TRAP ABRT BUS FPE KILL USR1 SEGV USR2 PIPE ALRM TERM STKFLT',
  'CHLD CONT STOP TSTP TTIN TTOU URG XCPU XFSZ VTALRM PROF WINCH IO PWR SYS',
].flatMap((names) => names.split(' ').map((name) => `SIG${name}`));

export const SIG_DFL = 0;
export const SIG_IGN = 1;
export const SIGTERM = 15;
const SIGALRM = 14;
const SIGPIPE = 13;
/** Real-time signals start here. Only they are counted while they are blocked. */
export const SIGRTMIN = 34;
export const SIGRTMAX = 64;
export const SI_USER = 0;
export const SI_KERNEL = 128;

const UNCATCHABLE = /^SIG(?:KILL|STOP)$/;
const IGNORED_BY_DEFAULT = /^SIG(?:CHLD|CONT|URG|WINCH)$/;
const STOPPING = /^SIG(?:STOP|TSTP|TTIN|TTOU)$/;
/** A shell reports a process that a signal has ended by this plus the signal's number. */
const KILLED_STATUS = 128;

export interface Signal {
  readonly number: number;
  /** Who sent it: SI_USER or SI_KERNEL. */
  readonly code: number;
}

class Signals {
  /** A callable as it was given, SIG_DFL or SIG_IGN. Owned. */
  readonly handlers = new Map<number, Value>();
  blocked = new Set<number>();
  /** Sent while they were blocked. */
  held: Signal[] = [];
  /** Caught, and waiting for their handlers to be called. */
  readonly caught: Signal[] = [];
  isAsync = false;
  /** All signals are blocked meanwhile. */
  isDispatching = false;
  /** On the host's clock. */
  alarmAt = Infinity;
  /** Between cells, the seconds that the alarm has left. */
  pausedAlarm = Infinity;

  visit(visit: Visitor): void {
    for (const [number, handler] of this.handlers) visit(handler, 'internal', `${signalName(number)} handler`);
  }
}

export const signals = requestState(() => new Signals());

export function signalName(number: number): string {
  return SIGNAL_NAMES[number - 1] ?? `signal ${number}`;
}

export function isCatchable(number: number): boolean {
  return !UNCATCHABLE.test(signalName(number));
}

export type Disposition = 'blocked' | 'caught' | 'ignored' | 'fatal';

/** What the signal would do now. PHP's command line starts with SIGPIPE ignored. */
export function dispositionOf(number: number): Disposition {
  const { handlers, blocked, isDispatching } = signals();
  if (isCatchable(number) && (isDispatching || blocked.has(number))) return 'blocked';
  const handler = handlers.get(number) ?? (number === SIGPIPE ? SIG_IGN : SIG_DFL);
  if (handler === SIG_DFL) return IGNORED_BY_DEFAULT.test(signalName(number)) ? 'ignored' : 'fatal';
  return handler === SIG_IGN ? 'ignored' : 'caught';
}

/** Nothing more of the request runs: no `finally` block, shutdown function, destructor or output handler. */
function kill(number: number): Error {
  const name = signalName(number);
  if (STOPPING.test(name)) return lacks(`stopping the script with ${name}, as nothing could continue it`);
  cancelAllDestructors();
  request.killedBy = name;
  request.exitStatus = KILLED_STATUS + number;
  return new ExitBailout(null);
}

/** It runs no PHP code, and throws if the signal ends the script. */
export function sendSignal(signal: Signal): void {
  const { held, caught } = signals();
  const disposition = dispositionOf(signal.number);
  if (disposition === 'fatal') throw kill(signal.number);
  if (disposition === 'caught') caught.push(signal);
  const isMerged = signal.number < SIGRTMIN && held.some(({ number }) => number === signal.number);
  if (disposition === 'blocked' && !isMerged) held.push(signal);
}

/** For when the set of blocked signals has changed. The lowest number comes first. */
export function resendHeldSignals(): void {
  for (const signal of signals().held.splice(0).sort(byNumber)) sendSignal(signal);
}

export function byNumber(left: Signal, right: Signal): number {
  return left.number - right.number;
}

/** What a handler gets as its second argument. */
export function signalInfo({ number, code }: Signal): Value {
  const { processId, userId } = request.host.system;
  const hasSender = signalName(number).startsWith('SIGUSR') || number >= SIGRTMIN;
  return recordOf({ signo: number, errno: 0, code, ...(hasSender ? { pid: processId, uid: userId ?? 0 } : {}) });
}

function callHandler(signal: Signal): void {
  const handler = signals().handlers.get(signal.number) ?? SIG_DFL;
  if (handler === SIG_DFL || handler === SIG_IGN) return;
  const callable = resolveCallable(handler);
  if (typeof callable === 'string') throw phpError('Error', `Invalid callback ${callableName(handler)}, ${callable}`);
  call(callable, signal.number, signalInfo(signal));
}

/** pcntl_signal_dispatch. An exception from a handler is left pending, and the remaining signals are dropped. */
export function dispatchSignals(): void {
  const state = signals();
  if (state.caught.length === 0 || state.isDispatching || request.exception !== null) return;
  state.isDispatching = true;
  ticks().depth++;
  try {
    guarded(() => state.caught.splice(0).forEach((signal) => scoped(() => callHandler(signal))));
  } finally {
    ticks().depth--;
    state.isDispatching = false;
  }
  guarded(resendHeldSignals);
}

/** Whether handlers are due at the next point where PHP code can run. */
export function hasAsyncSignals(): boolean {
  const { isAsync, caught, isDispatching } = signals();
  return isAsync && caught.length > 0 && !isDispatching;
}

export function dispatchAsyncSignals(): void {
  while (hasAsyncSignals() && request.exception === null) dispatchSignals();
}

export function ringAlarm(): void {
  signals().alarmAt = Infinity;
  sendSignal({ number: SIGALRM, code: SI_KERNEL });
}

/** For a built-in, whose look at the clock a replay repeats. A poll asks `host.hasPassed`. */
export function ringAlarmIfDue(): void {
  const { alarmAt } = signals();
  if (alarmAt !== Infinity && request.host.now() >= alarmAt) ringAlarm();
}

/** For a notebook: a script has no pauses, so the time between cells does not count. */
export function withAlarmRunning<Result>(body: () => Result): Result {
  const state = signals();
  if (state.pausedAlarm !== Infinity) state.alarmAt = request.host.now() + state.pausedAlarm;
  try {
    return body();
  } finally {
    state.pausedAlarm = state.alarmAt === Infinity ? Infinity : state.alarmAt - request.host.now();
    state.alarmAt = Infinity;
  }
}
