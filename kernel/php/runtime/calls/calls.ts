// Calling PHP code from a built-in or an operator (zend_call_function). Arguments are borrowed, and results pooled.
import { pooled } from '../../heap/pool.ts';
import type { PhpArray } from '../../values/array.ts';
import { lowerCase } from '../../values/bytes.ts';
import type { PhpObject } from '../../values/object.ts';
import { deref, type Ref, retain, type Slot, type Value } from '../../values/value.ts';
import { throwIfPending } from '../errors/exceptions.ts';
import { enterNested, runNested } from '../frames/driver.ts';
import type { Outcome } from '../frames/frame.ts';
import { awaiting } from '../natives/native-frame.ts';
import { holding } from '../objects/objects.ts';
import { request } from '../request.ts';
import type { Callable } from './callable.ts';
import { CALL_DYNAMIC, MOST_DIRECT_ARGUMENTS, type PhpFunction, type Self } from './function.ts';
import { findMethod } from './methods.ts';
import { PendingCall } from './pending-call.ts';

type Argument = Value | Ref;

function isDirect(fn: PhpFunction, args: readonly Argument[], named: PhpArray | null): boolean {
  return !fn.takesRefs && fn.forwardsTo === null && named === null && args.length <= MOST_DIRECT_ARGUMENTS;
}

function ownedArgument(args: readonly Argument[], position: number): Value | undefined {
  return position < args.length ? retain(deref(args[position])) : undefined;
}

function runGeneralCall(...parts: Parameters<typeof startCall>): Slot {
  return runNested(() => startCall(...parts));
}

/** Pushes the call's frame and runs it as far as it goes without the driver. */
export function startCall(
  fn: PhpFunction,
  self: Self,
  closure: PhpObject | null,
  args: readonly Argument[],
  named: PhpArray | null,
): Outcome {
  if (isDirect(fn, args, named)) {
    const [a, b, c, d] = args;
    return fn.enter(
      self,
      retain(closure),
      args.length | CALL_DYNAMIC,
      retain(deref(a)),
      retain(deref(b)),
      retain(deref(c)),
      retain(deref(d)),
    );
  }
  const pending = new PendingCall(fn, self, retain(closure), CALL_DYNAMIC);
  try {
    for (const argument of args) pending.sendLoosely(argument, null);
    for (const [name, argument] of named?.slots() ?? []) {
      pending.sendLoosely(argument, typeof name === 'string' ? name : null);
    }
    throwIfPending();
  } catch (error) {
    pending.discard();
    throw error;
  }
  return pending.invoke(0);
}

/** The result is a reference if the function returns one. */
export function completeCall(
  fn: PhpFunction,
  self: Self,
  closure: PhpObject | null,
  args: readonly Argument[],
  named: PhpArray | null,
): Argument {
  throwIfPending();
  const result = pooled(
    isDirect(fn, args, named)
      ? enterNested(
          fn,
          self,
          retain(closure),
          args.length | CALL_DYNAMIC,
          ownedArgument(args, 0),
          ownedArgument(args, 1),
          ownedArgument(args, 2),
          ownedArgument(args, 3),
        )
      : runGeneralCall(fn, self, closure, args, named),
  );
  if (request.signal) throwIfPending();
  return result ?? null;
}

/** The result is a reference if the function returns one. */
export function callForSlot(fn: PhpFunction, self: Self, args: readonly Argument[]): Argument {
  return completeCall(fn, self, null, args, null);
}

/** Calls a method, and keeps the object alive until it returns. */
export function callHolding(fn: PhpFunction, object: PhpObject, args: readonly Argument[]): Argument {
  return holding(object, () => completeCall(fn, object, null, args, null));
}

export function callFunction(
  fn: PhpFunction,
  self: Self,
  args: readonly Argument[],
  named: PhpArray | null = null,
): Value {
  return deref(completeCall(fn, self, null, args, named));
}

export function call({ fn, self, closure }: Callable, ...args: Argument[]): Value {
  return deref(completeCall(fn, self, closure, args, null));
}

/** Whatever its visibility. */
export function methodNamed(object: PhpObject, name: string): PhpFunction {
  return object.cls.methods.get(lowerCase(name)) ?? findMethod(object, name, null);
}

export function callMethod(object: PhpObject, name: string, ...args: Argument[]): Value {
  const fn = methodNamed(object, name);
  return callFunction(fn, fn.isStatic ? object.cls : object, args);
}

/** For a built-in that ends with a call: `return tailCall(…)`. It needs no journal for a fiber to suspend. */
export function tailCall(
  { fn, self, closure }: Callable,
  args: readonly Argument[],
  named: PhpArray | null = null,
): Outcome {
  throwIfPending();
  return awaiting(() => startCall(fn, self, closure, args, named));
}
