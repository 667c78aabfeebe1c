// The driver: the loop that resumes or unwinds the innermost frame. Compiled functions call each other directly, and
// come back here only to suspend, to throw, or to empty the JavaScript stack in deep recursion.
import { atOwnLimit } from '../../heap/own-limits.ts';
import { releaseTemporary } from '../../heap/release.ts';
import type { Visitor } from '../../values/children.ts';
import { forgetLongStrings } from '../../values/long-strings.ts';
import type { PhpObject } from '../../values/object.ts';
import type { Slot } from '../../values/value.ts';
import { CALL_DYNAMIC, type PhpFunction, type Self } from '../calls/function.ts';
import { completeSuspension } from '../coroutines/fiber.ts';
import { chain, PENDING, phpError, stashException } from '../errors/exceptions.ts';
import { poll } from '../interrupts.ts';
import { request } from '../request.ts';
import { Frame, type Outcome, SWITCH } from './frame.ts';

/** How deep compiled functions call each other before the JavaScript stack is emptied. */
const DIRECT_CALL_DEPTH = 500;
const FEWEST_DIRECT_CALLS = 8;

/** Abandons native code whose callback is suspending its fiber. See coroutines/journal.ts. */
export const SUSPENDING = new Error('A fiber is suspending');

/** Keeps the result of a call while a destructor that the call's end has started is suspended. */
class ResultFrame extends Frame {
  override fn = null;
  override self = null;
  override holder = null;
  private readonly result: Slot;

  constructor(result: Slot) {
    super();
    this.result = result;
    this.previous = request.frame;
  }

  resume(): Outcome {
    request.frame = this.previous!;
    return this.result;
  }

  unwind(): void {
    request.frame = this.previous!;
    releaseTemporary(this.result);
  }

  visit(visit: Visitor): void {
    visit(this.result, 'temporary', 'in use');
  }
}

/** Whether the JavaScript error has aborted an instruction for good. Any that is not the engine's own is thrown on. */
function hasAborted(error: unknown): boolean {
  if (error !== PENDING && error !== SUSPENDING) throw error;
  return error === PENDING;
}

function reattachParked(): void {
  const { top, bottom } = request.parked!;
  request.parked = null;
  const thrownMeanwhile = stashException();
  if (thrownMeanwhile !== null) {
    chain(thrownMeanwhile, bottom.stashed);
    bottom.stashed = thrownMeanwhile;
  }
  bottom.previous = request.frame;
  request.frame = top;
}

/**
 * Runs frames until `base` is the current one again. Returns SWITCH if a fiber that began below `base` is suspending.
 */
function drive(base: Frame, first: Outcome, threw: boolean, fuel: number): Outcome {
  let outcome = first;
  let aborted = threw;
  for (;;) {
    try {
      request.fuel = Math.max(fuel, FEWEST_DIRECT_CALLS);
      const { frame, vmStack } = request;
      if (frame === vmStack.boundary) vmStack.dropLastPage();
      const hasResult = outcome !== SWITCH && outcome !== undefined;
      if (hasResult && frame !== base) {
        outcome = frame.resume(outcome as Slot);
      } else if (request.parked !== null && !aborted) {
        if (hasResult) request.frame = new ResultFrame(outcome as Slot);
        outcome = SWITCH;
        reattachParked();
      } else if (frame === base) {
        return hasResult ? outcome : undefined;
      } else if (request.exception !== null) {
        const wasAborted = aborted;
        aborted = false;
        frame.unwind(wasAborted);
      } else if (request.suspending === null) {
        // Nothing is pending, so a signal can only have been to bring the code here.
        request.signal = false;
        if (request.ticks < 0) poll();
        if (!request.signal) outcome = frame.resume(undefined);
      } else if (request.nesting > request.suspending.nesting) {
        return SWITCH;
      } else {
        outcome = completeSuspension();
      }
      if (request.fuel < 0) vmStack.update(request.frame);
    } catch (error) {
      aborted = hasAborted(error);
      outcome = SWITCH;
    }
  }
}

function startAndDrive(start: () => Outcome, base: Frame, fuel: number): Outcome {
  let outcome: Outcome = SWITCH;
  let threw = false;
  try {
    outcome = start();
  } catch (error) {
    threw = hasAborted(error);
  }
  return outcome === SWITCH || request.parked !== null ? drive(base, outcome, threw, fuel) : outcome;
}

function isTooDeep(): boolean {
  if (request.nesting < request.host.maxNesting) return false;
  const message = `Maximum call stack size of ${request.host.maxNesting} nested callbacks reached. Infinite recursion?`;
  phpError('Error', atOwnLimit(message));
  return true;
}

/**
 * Runs PHP code to its end from a built-in or a helper. `start` pushes the first frame. It is called even when the
 * stack is too deep, so that it can hand over what it owns. The result is owned, and an exception is left pending. A
 * fiber cannot suspend across this.
 */
export function runNested(start: () => Outcome): Slot {
  const { frame: base, fuel, parked, suspending } = request;
  if (suspending !== null) {
    request.parked = request.suspending = null;
    request.signal = request.exception !== null;
  }
  if (isTooDeep()) request.fuel = 0;
  request.nesting++;
  request.rigidNesting++;
  const outcome = startAndDrive(start, base, fuel);
  request.nesting--;
  request.rigidNesting--;
  request.fuel = fuel;
  if (suspending !== null) {
    request.parked = parked;
    request.suspending = suspending;
    request.signal = true;
  }
  return outcome as Slot;
}

/** Like `runNested`, but gives SWITCH if the fiber is suspending. The frames then stay on the stack. */
export function runSuspendably(start: () => Outcome): Outcome {
  if (request.nesting >= request.host.maxNesting) return runNested(start);
  const { frame: base, fuel } = request;
  request.nesting++;
  const outcome = startAndDrive(start, base, fuel);
  request.nesting--;
  request.fuel = fuel;
  return outcome;
}

/** Like `runNested`, for a call with up to four owned arguments. This common case needs no JavaScript closure. */
export function enterNested(
  fn: PhpFunction,
  self: Self,
  holder: PhpObject | null,
  count: number,
  a?: Slot,
  b?: Slot,
  c?: Slot,
  d?: Slot,
): Slot {
  const current = request;
  if (current.suspending !== null || current.nesting >= current.host.maxNesting) {
    return runEntry(fn, [self, holder, count, a, b, c, d]);
  }
  const { frame: base, fuel } = current;
  current.nesting++;
  current.rigidNesting++;
  let outcome: Outcome;
  try {
    outcome = fn.enter(self, holder, count, a, b, c, d);
  } catch (error) {
    outcome = drive(base, SWITCH, hasAborted(error), fuel);
  }
  if (outcome === SWITCH) outcome = drive(base, outcome, false, fuel);
  current.nesting--;
  current.rigidNesting--;
  current.fuel = fuel;
  return outcome as Slot;
}

function runEntry(fn: PhpFunction, args: Parameters<PhpFunction['enter']>): Slot {
  return runNested(() => fn.enter(...args));
}

/** Returns the destructor's innermost frame if its fiber is suspending, else null. */
export function runDestructor(destructor: PhpFunction, object: PhpObject, maySuspend: boolean): Frame | null {
  const canSuspend = maySuspend && request.fiber !== null && request.suspending === null;
  if (!canSuspend || request.nesting >= request.host.maxNesting) {
    releaseTemporary(enterNested(destructor, object, null, CALL_DYNAMIC));
    return null;
  }
  const { frame: base, fuel } = request;
  request.nesting++;
  // With no fuel the call only pushes its frame, and the driver does the rest.
  request.fuel = 0;
  const outcome = drive(base, destructor.enter(object, null, CALL_DYNAMIC), false, fuel);
  request.nesting--;
  request.fuel = fuel;
  if (outcome !== SWITCH) {
    releaseTemporary(outcome);
    return null;
  }
  const top = request.frame;
  request.frame = base;
  return top;
}

/** Forgets the frames that a bailout abandoned. */
export function resetStack(): void {
  request.frame = request.rootFrame;
  request.rootFrame.pool = null;
  request.vmStack.dropTo(0);
  request.exception = request.fiber = request.suspending = request.parked = null;
  request.signal = request.roots.running = request.hasFreedTemporary = false;
  request.nesting = request.rigidNesting = request.work.length = 0;
  request.fuel = request.host.directCalls ?? DIRECT_CALL_DEPTH;
  forgetLongStrings();
}
