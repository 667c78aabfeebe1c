// Stepping through a Traversable from native code.
import { keep, scoped } from '../../heap/pool.ts';
import { notePossibleRoot, release, releaseAll } from '../../heap/release.ts';
import { PhpArray } from '../../values/array.ts';
import type { Visitor } from '../../values/children.ts';
import { PhpObject } from '../../values/object.ts';
import { valueName } from '../../values/type-names.ts';
import { deref, type Ref, retain, type Slot, type Value } from '../../values/value.ts';
import { callMethod } from '../calls/calls.ts';
import type { ObjectIterator } from '../classes/class.ts';
import { GeneratorState } from '../coroutines/generator.ts';
import { phpError, throwIfPending } from '../errors/exceptions.ts';
import { runNested } from '../frames/driver.ts';
import { checkInterrupt } from '../interrupts.ts';
import { argumentTypeError } from '../natives/argument-errors.ts';
import { toBool, toInt } from '../operators/conversions.ts';
import { request } from '../request.ts';

/** Calls an Iterator's methods, and keeps the current value until the next step, as Zend does. */
class UserIterator implements ObjectIterator {
  private readonly object: PhpObject;
  private value: Slot = undefined;

  constructor(object: PhpObject) {
    this.object = retain(object);
  }

  rewind(): void {
    this.move('rewind');
  }

  valid(): boolean {
    return scoped(() => toBool(callMethod(this.object, 'valid')));
  }

  current(): Value {
    if (this.value === undefined) scoped(() => (this.value = retain(callMethod(this.object, 'current'))));
    return this.value as Value;
  }

  key(): Value {
    return callMethod(this.object, 'key');
  }

  next(): void {
    this.move('next');
  }

  visit(visit: Visitor): void {
    visit(this.value, 'internal', 'current value');
    visit(this.object, 'internal', 'iterated object');
  }

  forgetCurrent(): void {
    const { value } = this;
    this.value = undefined;
    release(value);
  }

  private move(method: string): void {
    this.forgetCurrent();
    scoped(() => callMethod(this.object, method));
  }
}

function checkTraversable(generator: GeneratorState, byRef: boolean): void {
  if (generator.frame === null) throw phpError('Exception', 'Cannot traverse an already closed generator');
  if (byRef && !generator.fn.signature.returnsRef) {
    throw phpError(
      'Exception',
      'You can only iterate a generator by-reference if it declared that it yields by-reference',
    );
  }
}

export function checkRewindable(generator: GeneratorState): void {
  if (generator.runs > 1) throw phpError('Exception', 'Cannot rewind a generator that was already run');
}

export class GeneratorIterator implements ObjectIterator {
  readonly generator: GeneratorState;
  private readonly object: PhpObject;

  constructor(object: PhpObject) {
    this.object = retain(object);
    this.generator = object.native as GeneratorState;
  }

  rewind(): void {
    this.start();
    checkRewindable(this.generator);
  }

  valid(): boolean {
    this.start();
    return this.generator.frame !== null;
  }

  current(): Value | Ref {
    return this.valid() ? (this.generator.current().value ?? null) : null;
  }

  key(): Value {
    return this.valid() ? (deref(this.generator.current().key) ?? null) : null;
  }

  next(): void {
    this.start();
    this.run();
  }

  visit(visit: Visitor): void {
    visit(this.object, 'internal', 'iterated generator');
  }

  private start(): void {
    if (this.generator.needsRun) this.run();
  }

  private run(): void {
    throwIfPending();
    runNested(() => this.generator.resume());
    throwIfPending();
  }
}

/** In Zend an iterator is an object, so each takes up a handle while it is open. */
export type OpenIterator = ObjectIterator & { handle?: number };

function createIterator(object: PhpObject, byRef: boolean): ObjectIterator {
  if (object.native instanceof GeneratorState) {
    checkTraversable(object.native, byRef);
    return new GeneratorIterator(object);
  }
  if (byRef) throw phpError('Error', 'An iterator cannot be used with foreach by reference');
  return new UserIterator(object);
}

/** Close it with `closeIterator`, or list what it holds in the native state that keeps it. */
export function openIterator(object: PhpObject, byRef: boolean): ObjectIterator {
  return scoped(() => {
    let iterator: OpenIterator | undefined = object.cls.handlers.iterate?.(object, byRef);
    if (iterator === undefined && object.cls.isA('iteratoraggregate')) {
      const inner = callMethod(object, 'getIterator');
      if (inner instanceof PhpObject && inner.cls.isA('traversable') && inner !== object) {
        const opened = openIterator(inner, byRef);
        // Zend releases the result of getIterator() like a variable, which adds it to the root buffer.
        notePossibleRoot(inner);
        return opened;
      }
      throw phpError(
        'Exception',
        `Objects returned by ${object.cls.displayName}::getIterator() must be traversable or implement ` +
          'interface Iterator',
      );
    }
    iterator ??= createIterator(object, byRef);
    iterator.handle ??= request.objects.reserve();
    return iterator;
  });
}

export function closeIterator(iterator: OpenIterator): void {
  const held: Slot[] = [];
  iterator.close?.();
  iterator.visit((slot) => held.push(slot));
  releaseAll(held);
  request.objects.recycle(iterator.handle ?? 0);
}

/** Calls `body` for each element, in a `scoped` of its own. Return false to stop. */
export function iterate(
  iterable: PhpArray | PhpObject,
  body: (value: Value, key: () => Value) => boolean | void,
): void {
  if (iterable instanceof PhpArray) {
    for (const [key, slot] of keep(iterable).heldSlots()) {
      if (scoped(() => body(deref(slot), () => key)) === false) return;
    }
    return;
  }
  const iterator = openIterator(iterable, false);
  try {
    scoped(() => iterator.rewind());
    while (scoped(() => iterator.valid() && body(deref(iterator.current()), () => iterator.key()) !== false)) {
      throwIfPending();
      checkInterrupt();
      scoped(() => iterator.next());
    }
  } finally {
    closeIterator(iterator);
  }
}

export function countOf(value: Value): number {
  if (value instanceof PhpArray) return value.size;
  if (!(value instanceof PhpObject) || !value.cls.isA('countable')) {
    throw argumentTypeError(1, `must be of type Countable|array, ${valueName(value)} given`);
  }
  return value.cls.handlers.count?.(value) ?? Number(toInt(callMethod(value, 'count')));
}
