// Each method runs the generator as a call, so that a fiber can suspend inside it. What follows is a continuation.
import { recordOf } from '../../heap/elements.ts';
import { qualifiedName } from '../../runtime/calls/callable.ts';
import type { GeneratorState } from '../../runtime/coroutines/generator.ts';
import { phpError, throwObject } from '../../runtime/errors/exceptions.ts';
import type { Outcome } from '../../runtime/frames/frame.ts';
import { awaiting, type Continuation, type NativeFrame, nativeFrame } from '../../runtime/natives/native-frame.ts';
import { checkRewindable } from '../../runtime/objects/iteration.ts';
import type { PhpObject } from '../../values/object.ts';
import { deref, retain, type Value } from '../../values/value.ts';
import { builtinClass } from '../declare.ts';

const stateOf = ({ self }: NativeFrame): GeneratorState => (self as PhpObject).native as GeneratorState;

function run(frame: NativeFrame, rest: Continuation | null): Outcome {
  return awaiting(() => stateOf(frame).resume(), rest);
}

/** Makes a method that first runs a new generator to its first `yield`. */
function onceStarted(rest: Continuation): () => Outcome {
  return () => {
    const frame = nativeFrame();
    const state = stateOf(frame);
    const isStarting = state.isRunning && state.value === undefined && state.delegate === null;
    return state.needsRun || isStarting ? run(frame, rest) : rest(frame, null);
  };
}

function current(frame: NativeFrame): Value {
  const state = stateOf(frame);
  return state.frame === null ? null : (deref(state.current().value) ?? null);
}

function key(frame: NativeFrame): Value {
  const state = stateOf(frame);
  return state.frame === null ? null : (deref(state.current().key) ?? null);
}

function send(frame: NativeFrame): Outcome {
  const state = stateOf(frame);
  const target = state.current();
  if (state.frame !== null && !target.isRunning && !target.isDelegating) target.sent = retain(frame.args[0] as Value);
  return run(frame, current);
}

function throwInto(frame: NativeFrame): Outcome {
  const state = stateOf(frame);
  const exception = frame.args[0] as PhpObject;
  frame.continuation = null;
  const target = state.current();
  if (state.frame === null) throw throwObject(exception);
  if (target.isRunning) throwObject(exception);
  else target.thrown = retain(exception);
  return run(frame, current);
}

/**
 * A generator that fails on its way to its first `yield` is closed, so the exception is thrown here, on top of its own.
 */
throwInto.afterThrow = (frame: NativeFrame): void => void throwObject(frame.args[0] as PhpObject);

function returned(frame: NativeFrame): Outcome {
  const value = stateOf(frame).returned;
  if (value === undefined) throw phpError('Exception', "Cannot get return value of a generator that hasn't returned");
  return value;
}

builtinClass('final class Generator implements Iterator')
  .strictProperties()
  .notSerializable()
  .handlers({
    uncloneable: true,
    refusesNew: 'The "Generator" class is reserved for internal use and cannot be manually instantiated',
    destruct: (self) => (self.native as GeneratorState | null)?.destruct(),
  })
  .method(
    'public function rewind(): void',
    onceStarted((frame) => {
      checkRewindable(stateOf(frame));
      return undefined;
    }),
  )
  .method(
    'public function valid(): bool',
    onceStarted((frame) => stateOf(frame).current().frame !== null),
  )
  .method('public function current(): mixed', onceStarted(current))
  .method('public function key(): mixed', onceStarted(key))
  .method(
    'public function next(): void',
    onceStarted((frame) => run(frame, null)),
  )
  .method('public function send(mixed $value): mixed', onceStarted(send))
  .method('public function throw(Throwable $exception): mixed', onceStarted(throwInto))
  .method('public function getReturn(): mixed', onceStarted(returned))
  .method('public function __debugInfo(): array', (self) => {
    const { fn } = self.native as GeneratorState;
    return recordOf({ function: fn.signature.isClosure ? fn.name : qualifiedName(fn) });
  });

builtinClass('class ClosedGeneratorException extends Exception');
