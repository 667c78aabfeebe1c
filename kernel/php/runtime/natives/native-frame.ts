// The frame of a running built-in. It owns the arguments and the pool, so that the built-in's body only borrows.
import { drainPool, pooled } from '../../heap/pool.ts';
import { release, releaseTemporary } from '../../heap/release.ts';
import type { PhpArray } from '../../values/array.ts';
import { visitElements, type Visitor } from '../../values/children.ts';
import type { PhpObject } from '../../values/object.ts';
import { isInterned, type PhpString } from '../../values/strings.ts';
import { deref, float, type Ref, retain, type Slot, type Value } from '../../values/value.ts';
import {
  CALL_COUNT,
  CALL_DISCARDS,
  CALL_DYNAMIC,
  type Entry,
  type FunctionBody,
  type PhpFunction,
  type Self,
  type Signature,
} from '../calls/function.ts';
import { phpError } from '../errors/exceptions.ts';
import { Frame, type Outcome, SWITCH, visitPool } from '../frames/frame.ts';
import { Immutable } from '../immutable.ts';
import { chargeFor, chargeForArgument } from '../interrupts.ts';
import { request } from '../request.ts';
import { TYPE_FLOAT, TYPE_INT } from '../types/type.ts';
import type { FastPath, NativeBody } from './builtin-registry.ts';
import { linkNative } from './native-entry.ts';
import { asReturned, type StringResult } from './string-results.ts';

/** The rest of a built-in that called PHP code through the driver. It gets that code's result, borrowed. */
export interface Continuation {
  (frame: NativeFrame, result: Slot): Outcome;
  /** Runs in its place if that code throws. */
  afterThrow?(frame: NativeFrame): void;
}

/** Whether a number that the body returns is always a float. */
export function boxesResult({ returnType }: Signature): boolean {
  return returnType !== null && (returnType.mask & (TYPE_FLOAT | TYPE_INT)) === TYPE_FLOAT;
}

export class NativeFrame extends Frame {
  override fn: PhpFunction;
  override self: Self;
  override holder: PhpObject | null;
  readonly args: Slot[];
  readonly namedArguments: PhpArray | null;
  readonly flags: number;
  continuation: Continuation | null = null;
  /** A result that arrived while something else had to happen first. It is in the pool. */
  waiting: Slot = undefined;

  constructor(
    fn: PhpFunction,
    self: Self,
    holder: PhpObject | null,
    args: Slot[],
    named: PhpArray | null,
    flags: number,
  ) {
    super();
    this.fn = fn;
    this.self = self;
    this.holder = holder;
    this.args = args;
    this.namedArguments = named;
    this.flags = flags;
    this.previous = request.frame;
  }

  passedArguments(): Slot[] {
    return this.args.slice();
  }

  resume(result: Slot): Outcome {
    if (result !== undefined) this.waiting = pooled(result);
    if (request.signal) return SWITCH;
    return this.finish(this.continuation === null ? this.waiting : this.continuation(this, this.waiting));
  }

  /** Takes the body's result, borrowed. */
  finish(result: Outcome): Outcome {
    if (result === SWITCH) return SWITCH;
    const value = this.owning(result);
    chargeFor(value);
    for (const argument of this.args) chargeForArgument(argument);
    // A result that the caller has no use for goes before the object does.
    const discards = this.holder !== null && this.flags & CALL_DISCARDS;
    this.leave(discards ? value : null);
    return discards ? null : value;
  }

  /** Makes the call again, for a body that was abandoned before it had done anything. */
  startOver(): Outcome {
    request.frame = this.previous!;
    return this.fn.apply(this.self, this.holder, this.args, this.namedArguments, this.flags & ~CALL_COUNT);
  }

  unwind(): void {
    this.leave(null);
  }

  private owning(result: Slot): Value | Ref {
    const { signature } = this.fn;
    if (typeof result === 'number' && boxesResult(signature)) return float(result);
    if (isInterned(result)) return (signature.body as NativeFunctionBody).result(result, this.args);
    return retain((signature.returnsRef ? result : deref(result)) ?? null);
  }

  private leave(discarded: Slot): void {
    if (this.continuation !== null && request.exception !== null) this.continuation.afterThrow?.(this);
    if (this.pool !== null) drainPool(this);
    request.frame = this.previous!;
    for (const argument of this.args) releaseTemporary(argument);
    if (this.namedArguments !== null) release(this.namedArguments);
    release(discarded);
    if (this.holder !== null) release(this.holder);
  }

  visit(visit: Visitor): void {
    const owner = this.fn.displayName;
    this.args.forEach((slot, position) => visit(slot, 'argument', position, owner));
    if (this.namedArguments !== null) {
      visitElements(this.namedArguments, 'argument', (slot, kind, key) => visit(slot, kind, key, owner));
    }
    if (this.holder !== null) visit(this.holder, 'this', '', owner);
    visitPool(this, visit, owner);
  }
}

type NativeDetails = Partial<Pick<NativeFunctionBody, 'exactInts' | 'resources' | 'unchecked' | 'fastPath' | 'result'>>;

export class NativeFunctionBody extends Immutable implements FunctionBody {
  readonly staticNames: string[] = [];
  readonly body: NativeBody;
  /** For each parameter, whether it was declared `int64`, or `resource`, or left to the body to check. */
  readonly exactInts: boolean[];
  readonly resources: boolean[];
  readonly unchecked: boolean[];
  readonly fastPath: FastPath | null;
  readonly result: StringResult;

  constructor(
    body: NativeBody,
    { exactInts = [], resources = [], unchecked = [], fastPath, result }: NativeDetails = {},
  ) {
    super();
    this.body = body;
    this.exactInts = exactInts;
    this.resources = resources;
    this.unchecked = unchecked;
    this.fastPath = fastPath ?? null;
    this.result = result ?? asReturned;
  }

  link(fn: PhpFunction): Entry {
    return linkNative(fn, this);
  }
}

/** The function's fast path, if it has one for so many arguments. Old versions treat bad arguments differently. */
export function fastPathFor({ signature }: PhpFunction, count = signature.requiredCount): FastPath | null {
  const fastPath = signature.body instanceof NativeFunctionBody ? signature.body.fastPath : null;
  if (fastPath === null || !request.profile.builtinsThrowOnBadArguments) return null;
  return count >= signature.requiredCount && count <= fastPath.answer.length ? fastPath : null;
}

/** The frame of the built-in whose body is running. */
export function nativeFrame(): NativeFrame {
  return request.frame as NativeFrame;
}

/**
 * For a body that starts PHP code which may suspend: `return awaiting(() => start…, rest)`.
 * `rest` must be a plain function that finds its state through the frame.
 */
export function awaiting(start: () => Outcome, continuation: Continuation | null = null): Outcome {
  const frame = nativeFrame();
  frame.continuation = continuation;
  const outcome = start();
  if (outcome === SWITCH) return SWITCH;
  frame.waiting = pooled(outcome);
  if (request.signal) return SWITCH;
  return continuation === null ? outcome : continuation(frame, outcome);
}

export function argumentCount(): number {
  return nativeFrame().args.length;
}

/** The string whose text the body got, for it to store or hand on. Borrowed. The position counts from 1. */
export function passedString(position: number): PhpString {
  return nativeFrame().args[position - 1] as PhpString;
}

/** Named arguments that match no parameter, for a built-in whose variadic parameter is `$args`. */
export function namedArguments(): PhpArray | null {
  return nativeFrame().namedArguments;
}

export function currentFunctionName(): string {
  const { fn } = request.frame;
  return fn === null ? 'Unknown' : fn.displayName || 'main';
}

/** For a built-in that works on its caller's variables or arguments. */
export function forbidDynamicCall(): void {
  if (nativeFrame().flags & CALL_DYNAMIC) throw phpError('Error', `Cannot call ${currentFunctionName()}() dynamically`);
}
