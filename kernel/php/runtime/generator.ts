// A generator is a frame that its object keeps between runs.
import { release } from '../heap/release.ts';
import type { Visitor } from '../values/children.ts';
import { PhpObject } from '../values/object.ts';
import type { Native } from '../values/object.ts';
import { isInt, retain } from '../values/value.ts';
import type { Int, Ref, Slot, Value } from '../values/value.ts';
import { add } from './arithmetic.ts';
import { ClosureState } from './closure.ts';
import { runNested } from './driver.ts';
import { phpError, raise, stashException, Unwind } from './exceptions.ts';
import { SWITCH } from './frame.ts';
import type { Outcome } from './frame.ts';
import { loadedClass } from './lookup.ts';
import { allocateObject } from './objects.ts';
import { request } from './request.ts';
import { FrameExtras } from './user-frame.ts';
import type { UserFrame } from './user-frame.ts';

export class GeneratorState implements Native {
  /** Null once it has finished. */
  frame: UserFrame | null;
  readonly fn: UserFrame['fn'];
  /** These five are owned. */
  value: Slot = undefined;
  key: Slot = undefined;
  returned: Slot = undefined;
  sent: Value = null;
  thrown: PhpObject | null = null;
  /** The closure that it came from, once its frame is gone. Owned until the generator is freed. */
  closure: PhpObject | null = null;
  /** The generator that it is suspended on in `yield from`. */
  inner: GeneratorState | null = null;
  largestKey: Int = -1;
  /** How many times it has been run. */
  runs = 0;
  isRunning = false;
  isClosing = false;

  constructor(frame: UserFrame) {
    this.frame = frame;
    this.fn = frame.fn;
  }

  /** The generator whose value and key are the current ones. */
  get innermost(): GeneratorState {
    let { inner } = this;
    if (inner === null) return this;
    while (inner.frame !== null && inner.inner !== null) inner = inner.inner;
    return inner;
  }

  /** The generator that it delegates to was run to its end by other code, so it has no current value until it goes on. */
  get isDelegateDone(): boolean {
    return this.inner !== null && !this.isRunning && this.innermost.frame === null;
  }

  /** Runs it to its next `yield`, as a call from the current frame. The result is null. */
  resume(): Outcome {
    const { frame } = this;
    if (frame === null) return null;
    if (this.isRunning) throw phpError('Error', 'Cannot resume an already running generator');
    this.isRunning = true;
    this.inner = null;
    this.runs++;
    frame.previous = request.frame;
    request.frame = frame;
    if (--request.fuel < 0) return SWITCH;
    const outcome = frame.resume(undefined);
    request.fuel++;
    return outcome;
  }

  /** Takes over both counts. An undefined key is the next integer. */
  offer(value: Value | Ref, key: Value | undefined, countsKey: boolean): void {
    const oldValue = this.value;
    const oldKey = this.key;
    this.value = value;
    this.key = key === undefined ? (this.largestKey = add(this.largestKey, 1) as Int) : key;
    if (countsKey && isInt(key) && key > this.largestKey) this.largestKey = key;
    release(oldValue);
    release(oldKey);
  }

  suspend(): null {
    const frame = this.frame!;
    request.frame = frame.previous!;
    frame.previous = null;
    this.isRunning = false;
    return null;
  }

  /** The value of the `yield` that it was resumed at, owned. An exception that was thrown in becomes pending. */
  receive(): Value {
    const { sent, thrown } = this;
    this.sent = this.thrown = null;
    if (thrown !== null) raise(thrown);
    return sent;
  }

  refuseYieldWhileClosing(what: string): void {
    if (this.isClosing) throw phpError('Error', what === 'yield' ? 'Cannot yield from finally block if the generator is closed prematurely' : 'Cannot use "yield from" in a force closed generator');
  }

  markFinished(): void {
    const { frame } = this;
    if (frame?.holder?.native instanceof ClosureState) [this.closure, frame.holder] = [frame.holder, null];
    this.frame = this.inner = null;
    this.isRunning = false;
  }

  /** Runs the `finally` blocks that it is suspended in, then lets go of its frame (zend_generator_dtor_storage). */
  destruct(): void {
    const { frame } = this;
    if (frame === null || this.isRunning) return;
    let handler = frame.step.handler;
    while (handler !== null && handler.kind !== 'finally') handler = handler.outer;
    if (handler === null || request.bailedOut) {
      this.markFinished();
      frame.releaseVariables();
      frame.discardAllBut(frame.step.live, []);
      frame.releaseCall();
      return;
    }
    this.isClosing = this.isRunning = true;
    const closing = new Unwind('close');
    runNested(() => {
      frame.previous = request.frame;
      request.frame = frame;
      raise(closing);
      return SWITCH;
    });
    if (request.exception === closing) stashException();
  }

  visit(visit: Visitor): void {
    this.frame?.visitContents(visit);
    visit(this.closure, 'internal', 'generator function');
    visit(this.value, 'internal', 'current value');
    visit(this.key, 'internal', 'current key');
    visit(this.returned, 'internal', 'return value');
    visit(this.sent, 'internal', 'value sent');
    visit(this.thrown, 'internal', 'exception thrown in');
  }
}

/** Moves a frame that has received its arguments off the stack, into a new generator. Owned. */
export function createGenerator(frame: UserFrame): PhpObject {
  const object = allocateObject(loadedClass('generator')!);
  const state = new GeneratorState(frame);
  object.native = (frame.extras ??= new FrameExtras()).generator = state;
  if (frame.holder === null && frame.self instanceof PhpObject) frame.holder = retain(frame.self);
  state.suspend();
  return object;
}
