// A fiber is a part of the stack of frames that can be lifted off and put back.
import { allocateBlocks, type BlockVisitor, freeBlocks } from '../../heap/allocator.ts';
import { FreeingFrame } from '../../heap/destroy.ts';
import { atOwnLimit } from '../../heap/own-limits.ts';
import { notePossibleRoot, release, releaseAll, releaseTemporary } from '../../heap/release.ts';
import { visitFrames } from '../../heap/roots.ts';
import { PhpArray } from '../../values/array.ts';
import type { Visitor } from '../../values/children.ts';
import { type Native, PhpObject } from '../../values/object.ts';
import { deref, isCounted, type Ref, retain, type Slot, type Value } from '../../values/value.ts';
import type { Callable } from '../calls/callable.ts';
import { startCall } from '../calls/calls.ts';
import { E_ALL, survivesErrors } from '../errors/diagnostics.ts';
import { type Pending, phpError, raise, restoreException, stashException, Unwind } from '../errors/exceptions.ts';
import { checkFiberUnwoundDuring } from '../errors/php-bugs.ts';
import { reportUncaught } from '../errors/uncaught.ts';
import { runNested } from '../frames/driver.ts';
import { Frame, type Outcome, SWITCH } from '../frames/frame.ts';
import { UserFrame } from '../frames/user-frame.ts';
import { iniInt, iniString } from '../ini.ts';
import type { NativeFrame } from '../natives/native-frame.ts';
import { request } from '../request.ts';
import { showFrame } from './held-by-frames.ts';

/** The frames of a destructor that is suspending its fiber, while the instruction that released its object finishes. */
export interface Parked {
  top: Frame;
  bottom: FreeingFrame;
}

/** The first page of its stack of calls, and the record of its C stack, which itself is not counted. */
const RUNNING_BLOCKS = [16_384, 16];

/** The frame under a fiber's function. */
export class FiberFrame extends Frame {
  override fn = null;
  override self = null;
  override holder = null;
  readonly fiber: FiberState;

  constructor(fiber: FiberState) {
    super();
    this.fiber = fiber;
  }

  resume(result: Slot): Outcome {
    if (result !== undefined) {
      this.fiber.returned = retain(deref(result));
      releaseTemporary(result);
    }
    if (!request.signal) this.fiber.releaseFunction();
    if (request.signal) return SWITCH;
    this.fiber.terminate();
    return null;
  }

  unwind(): void {
    this.fiber.releaseFunction();
    if (request.parked !== null) return;
    if (request.exception instanceof PhpObject) notePossibleRoot(request.exception);
    this.fiber.threw = true;
    this.fiber.terminate();
  }

  visit(): void {}
}

export class FiberState implements Native {
  readonly object: PhpObject;
  status: 'new' | 'running' | 'suspended' | 'terminated' = 'new';
  /** Its value is owned. */
  callable: Callable | null = null;
  /** Owned, like the value that it is suspending with. */
  returned: Slot = undefined;
  private transfer: Value = null;
  threw = false;
  /** The signal that unwinds the fiber when it is destroyed while suspended. */
  closing: Unwind | null = null;
  /** The exceptions that were pending in destructors when `closing` cut those short. Owned. */
  readonly interrupted: (PhpObject | PhpArray)[] = [];
  /** The call to `Fiber::suspend()` that it waits in. */
  top: NativeFrame | null = null;
  readonly bottom: Frame = new FiberFrame(this);
  /** The fiber that resumed it, and the depth of drivers at the time. */
  resumer: FiberState | null = null;
  nesting = 0;
  rigidNesting = 0;
  /** Each fiber has its own error_reporting(). This keeps the level that is not in force: the resumer's, or its own. */
  private otherErrorReporting = E_ALL;

  constructor(object: PhpObject) {
    this.object = object;
  }

  get isSuspended(): boolean {
    return this.status === 'suspended';
  }

  get isClosing(): boolean {
    return this.closing !== null;
  }

  start(args: readonly (Value | Ref)[], named: PhpArray | null): Outcome {
    const { fn, self, closure } = this.callable!;
    if (!request.hasStartedFiber) request.invalidateCaches();
    request.hasStartedFiber = true;
    this.otherErrorReporting =
      iniString('error_reporting') === '' ? E_ALL : iniInt('error_reporting') || request.errorReporting;
    for (const size of RUNNING_BLOCKS) allocateBlocks(size);
    this.switchIn(this.bottom);
    const outcome = startCall(fn, self, closure, args, named);
    return outcome === SWITCH ? SWITCH : this.bottom.resume(outcome);
  }

  /** The value is borrowed. */
  resume(value: Value): typeof SWITCH {
    const top = this.top!;
    top.waiting = retain(value);
    if (isCounted(value)) (top.pool ??= []).push(value);
    this.switchIn(top);
    return SWITCH;
  }

  /** The exception is owned. */
  throwInto(exception: Pending): typeof SWITCH {
    this.switchIn(this.top!);
    raise(exception);
    return SWITCH;
  }

  /** Asks the driver to lift its frames off. The value is borrowed. */
  suspend(value: Value): typeof SWITCH {
    if (this.isClosing) throw phpError('FiberError', 'Cannot suspend in a force-closed fiber');
    if (request.rigidNesting !== this.rigidNesting) {
      throw phpError('FiberError', atOwnLimit('dtor cannot suspend a fiber from inside this kind of callback'));
    }
    this.transfer = retain(value);
    request.suspending = this;
    request.signal = true;
    return SWITCH;
  }

  /** Returns what it suspends with, owned. */
  liftOff(): Value {
    const { transfer } = this;
    this.transfer = null;
    this.top = request.frame as NativeFrame;
    this.status = 'suspended';
    this.switchOut();
    return transfer;
  }

  /**
   * In Zend, `closing` is an object. If it is released early it takes up a place in the root buffer, which affects when
   * the collector runs. An empty array takes that place here.
   */
  suspectClosing(): void {
    const standIn = new PhpArray();
    this.interrupted.push(standIn);
    notePossibleRoot(standIn);
  }

  /** Releases the fiber's callback. This is the last thing that happens inside the fiber. */
  releaseFunction(): void {
    const { callable } = this;
    this.callable = null;
    release(callable?.value);
  }

  terminate(): void {
    this.visitBlocks(freeBlocks);
    this.status = 'terminated';
    this.switchOut();
  }

  /** Unwinds it, running its `finally` blocks (zend_fiber_object_destroy). */
  destruct(): void {
    if (this.status !== 'suspended') return;
    // In Zend, `closing` is an object, so it takes up an object handle until the fiber has ended.
    const [closing, handle] = [(this.closing = new Unwind('close')), request.objects.reserve()];
    const stashed = stashException();
    if (stashed !== null) checkFiberUnwoundDuring(stashed);
    runNested(() => this.throwInto(closing));
    const ending = stashException();
    const hasThrown = ending !== null && ending !== closing;
    releaseAll(this.interrupted.splice(0));
    request.objects.recycle(handle);
    if (hasThrown) restoreException(ending);
    restoreException(stashed);
    // During shutdown, PHP reports the exception at once, without calling the exception handler, and goes on.
    if (hasThrown && request.frame === request.rootFrame && !survivesErrors()) reportUncaught();
  }

  /** If a fatal error has kept it from being unwound, Zend abandons its frames with all that they hold. */
  free(): void {
    if (request.bailedOut && !survivesErrors()) this.top = null;
  }

  visitBlocks(visit: BlockVisitor): void {
    if (this.status === 'running' || this.status === 'suspended') for (const size of RUNNING_BLOCKS) visit(size);
  }

  visit(visit: Visitor): void {
    visit(this.callable?.value, 'internal', 'fiber function');
    visit(this.returned, 'internal', 'return value');
    for (const exception of this.interrupted) visit(exception, 'internal', 'exception in flight');
    if (this.status === 'suspended') visitFrames(this.top, null, visit, false);
  }

  /** Zend's collector sees what the frames of PHP code hold, but not what a built-in or an instruction is using. */
  visitForCollector(visit: Visitor): void {
    visit(this.callable?.value, 'internal', 'fiber function');
    visit(this.returned, 'internal', 'return value');
    if (this.status !== 'suspended') return;
    let above: Frame | null = null;
    for (let frame: Frame | null = this.top; frame !== null; above = frame, frame = frame.previous) {
      if (!(frame instanceof UserFrame)) visit(frame.holder, 'this', '');
      else if (frame.extras?.generator) frame.extras.generator.showWithFrame(visit);
      else showFrame(frame, visit, above instanceof FreeingFrame);
    }
  }

  private switchIn(top: Frame): void {
    this.bottom.previous = request.frame;
    this.resumer = request.fiber;
    this.nesting = request.nesting;
    this.rigidNesting = request.rigidNesting;
    this.status = 'running';
    this.top = null;
    request.frame = top;
    request.fiber = this;
    this.swapErrorReporting();
    request.observer?.fiberEntered?.(this.object);
  }

  private switchOut(): void {
    request.frame = this.bottom.previous!;
    request.fiber = this.resumer;
    this.bottom.previous = this.resumer = null;
    this.swapErrorReporting();
    request.observer?.fiberLeft?.(this.object);
  }

  private swapErrorReporting(): void {
    [request.errorReporting, this.otherErrorReporting] = [this.otherErrorReporting, request.errorReporting];
  }
}

/** Called by the driver that the fiber was resumed in. Returns the result for the resumer. */
export function completeSuspension(): Value {
  const fiber = request.suspending!;
  request.suspending = null;
  request.signal = false;
  return fiber.liftOff();
}
