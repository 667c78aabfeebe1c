import type { Visitor } from '../../values/children.ts';
import type { PhpObject } from '../../values/object.ts';
import type { Counted, Ref, Slot, Value } from '../../values/value.ts';
import type { PhpFunction, Self } from '../calls/function.ts';

/** Returned in place of a value to hand control to the driver, which goes on from `request.frame`. */
export const SWITCH = Symbol('switch');
/** Returned by one tier to let the other go on with the same frame, at the instruction `frame.pc`. */
export const ELSEWHERE = Symbol('elsewhere');
/** An owned result. Undefined comes from a frame that only interrupted its parent, and has no result for it. */
export type Outcome = Value | Ref | undefined | typeof SWITCH;

/** One running call. Frames are ordinary objects, so they can be suspended, inspected and restored. */
export abstract class Frame {
  previous: Frame | null = null;
  /** Values that are released when the current built-in or instruction ends. See heap/pool.ts. */
  pool: Counted[] | null = null;
  /** Null for the engine's own frames, which traces leave out. */
  declare fn: PhpFunction | null;
  declare self: Self;
  /** The object or closure that the call keeps alive. */
  declare holder: PhpObject | null;

  /** Goes on with the result of the frame above. To finish, a frame pops itself and returns its own result. */
  abstract resume(result: Slot): Outcome;

  /**
   * Deals with the pending exception: prepares to run a handler, or lets go of everything and pops itself.
   * `aborted` says that the current step threw before it was done.
   */
  abstract unwind(aborted: boolean): void;

  /** Lists what it holds. `settled` says that no step is half done: the frame is waiting on a call, or suspended. */
  abstract visit(visit: Visitor, settled: boolean): void;
}

export function visitPool(frame: Frame, visit: Visitor, owner?: string): void {
  for (const value of frame.pool ?? []) visit(value, 'temporary', 'in use', owner);
}

/** The frame under all others. It is current while no PHP code runs. */
export class RootFrame extends Frame {
  override fn = null;
  override self = null;
  override holder = null;

  resume(): never {
    throw new Error('The root frame has no code to resume');
  }

  unwind(): never {
    throw new Error('The root frame cannot be unwound');
  }

  visit(visit: Visitor): void {
    visitPool(this, visit);
  }
}
