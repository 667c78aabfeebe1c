// The hook that sees every statement. Code that a listener wants runs in a loop of its own (compiler/tiers/stepped.ts),
// and is not optimized meanwhile. So compiled code has no trace of the hook, and it costs nothing while nobody listens.
import type { Slot } from '../../values/value.ts';
import { request } from '../request.ts';
import type { Code } from './code.ts';
import type { UserFrame } from './user-frame.ts';

/**
 * What the innermost frame is about to do: start a statement, come round in a loop, suspend at a `yield`, return, or be
 * unwound by what is pending. Before all but the last, no instruction is half done.
 */
export type Point = 'statement' | 'turn' | 'yield' | 'return' | 'throw';

export interface StepListener {
  /** The answer for one piece of code must not change. */
  wants(code: Code): boolean;
  /** `result` is what a `return` gives, borrowed. It must change nothing, but it may raise an interrupt. */
  reached(frame: UserFrame, point: Point, result: Slot): void;
}

let stepListeners: readonly StepListener[] = [];
/** A listener came while code was running, so there may be optimized code on the JavaScript stack. */
let hasLateListener = false;

export function isStepped(code: Code): boolean {
  if (stepListeners.length === 0) return false;
  return stepListeners.some((listener) => listener.wants(code));
}

export function reach(frame: UserFrame, point: Point, result?: Slot): void {
  for (const listener of stepListeners) if (listener.wants(frame.code)) listener.reached(frame, point, result);
}

export function addStepListener(listener: StepListener): void {
  stepListeners = [...stepListeners, listener];
  hasLateListener ||= request.frame !== request.rootFrame;
  // This throws all optimized code away.
  request.invalidateCaches();
}

export function removeStepListener(listener: StepListener): void {
  stepListeners = stepListeners.filter((each) => each !== listener);
  hasLateListener &&= stepListeners.length > 0;
}

/** For a preview in the middle of a step. Its end throws away what it has optimized. */
export function unstepped<Result>(body: () => Result): Result {
  const listeners = stepListeners;
  stepListeners = [];
  try {
    return body();
  } finally {
    stepListeners = listeners;
  }
}

/** For a poll: sends the running code back to the driver, which resumes it where a late listener can see it. */
export function yieldToLateListener(): void {
  if (hasLateListener) request.signal = true;
}
