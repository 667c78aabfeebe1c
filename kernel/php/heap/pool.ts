// The pool spares built-ins from releasing by hand. A pooled value belongs to the current frame, which releases it when
// the built-in returns or throws. So the code in between only ever borrows.
import type { Frame } from '../runtime/frames/frame.ts';
import { request } from '../runtime/request.ts';
import { type Counted, isCounted, Ref, REFERENCE_SIZE, retain, type Slot } from '../values/value.ts';
import { memory } from './allocator.ts';
import { notePossibleRoot, release, releaseTemporary } from './release.ts';

/**
 * Holds a temporary value that is written to, as in `f()[0] = 1`. Unless something takes a reference to it, the value
 * is released like any other temporary.
 */
export class TemporaryBox extends Ref {}

/** Hands an owned value to the pool. */
export function pooled<T extends Slot>(slot: T): T {
  if (!isCounted(slot)) return slot;
  const { frame } = request;
  // A push onto an empty list would make room for many more values than a pool tends to hold.
  if (frame.pool === null) frame.pool = [slot];
  else frame.pool.push(slot);
  return slot;
}

/** Keeps a borrowed value alive for as long as a pooled one. */
export function keep<T extends Slot>(slot: T): T {
  return pooled(retain(slot));
}

/** For a pooled result that Zend releases like a variable, which makes it a possible root if it survives. */
export function letGo<T extends Slot>(slot: T): T {
  if (isCounted(slot) && slot.rc > 1) notePossibleRoot(slot);
  return slot;
}

/** Releases an overwritten value. If that would free it, it waits in the pool until the assignment is complete. */
export function releaseLater(slot: Slot): void {
  if (isCounted(slot) && slot.rc === 1) pooled(slot);
  else release(slot);
}

/** Like `releaseTemporary`, for what may be a box. */
export function releasePooled(value: Counted): void {
  const isLoneBox = value.rc === 1 && value instanceof TemporaryBox;
  if (isLoneBox) memory.free(REFERENCE_SIZE);
  releaseTemporary(isLoneBox ? value.value : value);
}

/** What an assignment has replaced goes before the temporary that it was in. */
function releaseBoxesLast(values: Counted[]): void {
  for (const value of values) if (!(value instanceof TemporaryBox)) releaseTemporary(value);
  for (const value of values) if (value instanceof TemporaryBox) releasePooled(value);
}

export function drainPool(frame: Frame, mark = 0): void {
  const { pool } = frame;
  if (pool === null || pool.length <= mark) return;
  if (mark === 0) frame.pool = null;
  const values = mark === 0 ? pool : pool.splice(mark);
  for (let at = 0; at < values.length; at++) {
    if (values[at] instanceof TemporaryBox) return releaseBoxesLast(values.slice(at));
    releaseTemporary(values[at]);
  }
}

/** Releases now what the pool would later. Only for an instruction, outside any `scoped`. */
export function releaseEarly(start: number, count: number): void {
  for (const value of request.frame.pool?.splice(start, count) ?? []) releasePooled(value);
}

/** Ends an instruction: drains the pool and frees the operands. Returns true if the driver has to take over. */
export function settle(frame: Frame, first?: Slot, second?: Slot): boolean {
  if (frame.pool !== null) drainPool(frame);
  if (first !== undefined) releaseTemporary(first);
  if (second !== undefined) releaseTemporary(second);
  return request.signal;
}

/** Releases what `body` pools as soon as it ends. Wrap each turn of a loop that calls back into PHP. */
export function scoped<T>(body: () => T, mark = request.frame.pool?.length ?? 0): T {
  const { frame } = request;
  try {
    return body();
  } finally {
    if (request.frame === frame) drainPool(frame, mark);
  }
}

/** Like `scoped`, but the result survives, owned by the caller. */
export function owned<T extends Slot>(body: () => T): T {
  return scoped(() => retain(body()));
}
