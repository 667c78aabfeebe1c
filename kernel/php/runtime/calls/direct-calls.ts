// For compiled code: calls that pass up to four arguments as JavaScript arguments, with no list.

import { PhpObject } from '../../values/object.ts';
import type { Slot } from '../../values/value.ts';
import type { Outcome } from '../frames/frame.ts';
import type { PhpFunction, Self } from './function.ts';

/**
 * Calls a function that is not optimized yet. Its `enter` is still to be replaced, and a direct call would make V8
 * throw away the caller's machine code when that happens.
 */
export function enterAny(
  fn: PhpFunction,
  self: Self,
  holder: PhpObject | null,
  count: number,
  a?: Slot,
  b?: Slot,
  c?: Slot,
  d?: Slot,
): Outcome {
  return fn.enter(self, holder, count, a, b, c, d);
}

/** The arguments of a direct call, as a list. */
export function firstOf(count: number, a: Slot, b?: Slot, c?: Slot, d?: Slot): Slot[] {
  return count === 0 ? [] : count === 1 ? [a] : count === 2 ? [a, b] : count === 3 ? [a, b, c] : [a, b, c, d];
}
