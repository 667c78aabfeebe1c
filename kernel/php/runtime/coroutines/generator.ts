// A generator is a frame that its object keeps between runs.
import { Block, type BlockVisitor } from '../../heap/allocator.ts';
import { release } from '../../heap/release.ts';
import type { Visitor } from '../../values/children.ts';
import { INT_MAX, INT_MIN } from '../../values/numbers.ts';
import { type Native, PhpObject } from '../../values/object.ts';
import { deref, type Int, isInt, type Ref, retain, type Slot, type Value } from '../../values/value.ts';
import { ClosureState } from '../calls/closure.ts';
import { survivesErrors } from '../errors/diagnostics.ts';
import {
  GeneratorClose,
  type Pending,
  phpError,
  raise,
  restoreException,
  stashException,
} from '../errors/exceptions.ts';
import type { Handler } from '../frames/code.ts';
import { runNested } from '../frames/driver.ts';
import { FinallyState } from '../frames/finally.ts';
import type { Loop } from '../frames/foreach.ts';
import { type Outcome, SWITCH } from '../frames/frame.ts';
import { FrameExtras, type UserFrame } from '../frames/user-frame.ts';
import { frameSize } from '../frames/vm-stack.ts';
import { allocateObject } from '../objects/objects.ts';
import { add } from '../operators/arithmetic.ts';
import { request } from '../request.ts';
import { loadedClass } from '../symbols/lookup.ts';
import { showFrame } from './held-by-frames.ts';

export class GeneratorState implements Native {
  /** Null once it has finished. */
  frame: UserFrame | null;
  readonly fn: UserFrame['fn'];
  /** These six are owned. */
  value: Slot = undefined;
  key: Slot = undefined;
  returned: Slot = undefined;
  sent: Value = null;
  thrown: PhpObject | null = null;
  /** The closure that it came from, once its frame is gone. Owned until the generator is freed. */
  closure: PhpObject | null = null;
  /** The generator of the `yield from` that it is in. */
  delegate: PhpObject | null = null;
  /** The array or iterator of the `yield from` that it is in. */
  source: Loop | null = null;
  /** It is in a `yield from`, perhaps one whose result is waiting in `sent`. */
  isDelegating = false;
  largestKey: Int = -1;
  /**
   * These three model a quirk of Zend's. A flag (ZEND_GENERATOR_DO_INIT) keeps a new `yield from` from advancing a
   * generator that has already started. Zend sets the flag on the generator that delegates, but reads and clears it on
   * the outermost one. So a generator that an outer one runs may skip a value, and ignores its own next resumption,
   * even the one that would run its `finally` blocks.
   */
  skipsResumption = false;
  isRunByOuter = false;
  keepsDelegateValue = false;
  /** How many times it has been run. */
  runs = 0;
  isRunning = false;
  isClosing = false;
  private readonly frameBlock = new Block();

  constructor(frame: UserFrame) {
    this.frame = frame;
    this.fn = frame.fn;
    this.frameBlock.resize(frameSize(frame));
  }

  get isSuspended(): boolean {
    return this.frame !== null && !this.isRunning;
  }

  get inner(): GeneratorState | null {
    return this.delegate === null ? null : (this.delegate.native as GeneratorState);
  }

  /** The last unfinished generator down its chain of `yield from`. */
  get innermost(): GeneratorState {
    let { inner } = this;
    if (!inner?.frame) return this;
    while (inner.inner?.frame) inner = inner.inner;
    return inner;
  }

  /** Whether it must run before it has a current value: it is new, or its delegate has ended with an exception. */
  get needsRun(): boolean {
    if (this.delegate === null) return this.runs === 0;
    const { inner, isRunning } = this.innermost;
    return inner !== null && inner.returned === undefined && !isRunning;
  }

  /** The generator whose value and key are the current ones (zend_generator_get_current). */
  current(): GeneratorState {
    if (this.delegate === null) return this;
    const { innermost } = this;
    if (innermost.inner?.returned !== undefined && !innermost.isRunning) innermost.takeDelegateResult();
    return innermost;
  }

  /** The delegate's last value stays the current one until the next `yield`. */
  takeDelegateResult(): void {
    const { value, returned } = this.inner!;
    const old = this.value;
    this.value = retain(value);
    this.sent = retain(deref(returned) ?? null);
    release(old);
    this.stopDelegating();
  }

  stopDelegating(): void {
    const { source, delegate } = this;
    this.source = this.delegate = null;
    source?.discard();
    release(delegate);
  }

  /** Runs it to its next `yield`, as a call from the current frame. The result is null. */
  resume(): Outcome {
    if (this.frame === null) return null;
    if (this.isRunning || (this.delegate !== null && this.current().isRunning)) {
      throw phpError('Error', 'Cannot resume an already running generator');
    }
    this.keepsDelegateValue = this.skipsResumption;
    if (this.skipsResumption) {
      this.skipsResumption = false;
      if (!this.needsRun) return null;
    }
    this.runs++;
    return this.run(false);
  }

  run(byOuter: boolean): Outcome {
    const frame = this.frame!;
    this.isRunByOuter = byOuter;
    this.isRunning = true;
    frame.previous = request.frame;
    request.frame = frame;
    if (--request.fuel < 0) return SWITCH;
    const outcome = frame.resume(undefined);
    request.fuel++;
    return outcome;
  }

  /** Sets the current value and key, and takes over their counts. An undefined key is the next integer. */
  offer(value: Value | Ref, key: Value | undefined, countsKey: boolean): void {
    const oldValue = this.value;
    const oldKey = this.key;
    this.value = value;
    this.key = key === undefined ? this.takeNextKey() : key;
    if (countsKey && isInt(key) && key > this.largestKey) this.largestKey = key;
    release(oldValue);
    release(oldKey);
  }

  private takeNextKey(): Int {
    return (this.largestKey = this.largestKey === INT_MAX ? INT_MIN : (add(this.largestKey, 1) as Int));
  }

  /** For a `yield` of a variable, which Zend reads only after it has released the last value and key. */
  dropCurrent(): void {
    const { value, key } = this;
    this.value = this.key = undefined;
    release(value);
    release(key);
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
    if (this.isClosing) {
      throw phpError(
        'Error',
        `Cannot ${what === 'yield' ? 'yield from finally' : 'use "yield from"'} in a force-closed generator`,
      );
    }
  }

  markFinished(keepsClosure = request.profile.generatorsKeepTheirClosure): void {
    const { frame } = this;
    if (frame?.holder?.native instanceof ClosureState && keepsClosure) {
      [this.closure, frame.holder] = [frame.holder, null];
    }
    this.frame = null;
    this.frameBlock.resize(0);
    this.isRunning = false;
  }

  /** Runs the `finally` blocks that it is suspended in, then lets go of its frame (zend_generator_dtor_storage). */
  destruct(): void {
    const { frame } = this;
    if (frame === null) return;
    if (this.isRunning || this.innermost.isRunning) {
      // It waits in a suspended fiber, and ends when that is unwound.
      this.isClosing = true;
      return;
    }
    this.stopDelegating();
    let handler = request.bailedOut ? null : frame.step.handler;
    for (; handler !== null && handler.kind !== 'finally'; handler = handler.outer) {
      if (handler.kind === 'inFinally') (frame.temporary(handler.field) as FinallyState).discard();
    }
    if (handler === null || this.skipsResumption) this.close(frame);
    else this.closeThrough(frame, handler);
  }

  /** An exception that is on its way waits only while the `finally` blocks run. */
  private closeThrough(frame: UserFrame, handler: Handler): void {
    this.isClosing = this.isRunning = true;
    const closing = new GeneratorClose('close');
    let stashed: Pending | null = null;
    runNested(() => {
      frame.discardAllBut(frame.step.live, handler.live);
      stashed = stashException();
      frame[handler.field as `t${number}`] = new FinallyState(-1, null, closing);
      frame.pc = handler.target;
      frame.previous = request.frame;
      request.frame = frame;
      return SWITCH;
    });
    if (request.exception === closing) stashException();
    restoreException(stashed);
  }

  /** Releases the variables and temporaries of a generator that will not run again (zend_generator_close). */
  private close(frame: UserFrame): void {
    this.markFinished(true);
    frame.releaseVariables();
    frame.releaseCall();
    // After a fatal error, Zend leaves the temporaries alone. Their objects go in the last step of shutdown.
    const isTrusted = !request.bailedOut || survivesErrors();
    if (isTrusted) frame.discardAllBut(frame.step.live, []);
    if (request.profile.generatorsKeepTheirClosure) return;
    const { closure } = this;
    this.closure = null;
    if (isTrusted) release(closure);
  }

  /** It still has its frame if a fatal error has cancelled its destructor. */
  free(): void {
    if (this.isSuspended) this.close(this.frame!);
  }

  visitBlocks(visit: BlockVisitor): void {
    visit(this.frameBlock.size);
  }

  /** One that is running shows nothing, unless a suspended fiber shows it (zend_generator_get_gc). */
  visitForCollector(visit: Visitor): void {
    if (!this.isRunning) this.showWithFrame(visit);
  }

  showWithFrame(visit: Visitor): void {
    for (const slot of [this.value, this.key, this.returned, this.closure]) visit(slot, 'internal', '');
    this.source?.visit(visit, '');
    if (this.frame !== null) showFrame(this.frame, visit);
    visit(this.delegate, 'temporary', 'yield from');
  }

  visit(visit: Visitor): void {
    visit(this.closure, 'internal', 'generator function');
    visit(this.value, 'internal', 'current value');
    visit(this.key, 'internal', 'current key');
    visit(this.returned, 'internal', 'return value');
    this.source?.visit(visit, this.fn.displayName);
    this.frame?.visitContents(visit);
    visit(this.sent, 'internal', 'value sent');
    visit(this.thrown, 'internal', 'exception thrown in');
    visit(this.delegate, 'temporary', 'yield from', this.fn.displayName);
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
