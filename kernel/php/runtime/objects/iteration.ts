// Stepping through a Traversable from native code.
import { pooled } from '../../heap/pool.ts';
import { notePossibleRoot, release, releaseAll } from '../../heap/release.ts';
import { PhpArray } from '../../values/array.ts';
import type { Visitor } from '../../values/children.ts';
import { PhpObject } from '../../values/object.ts';
import { valueName } from '../../values/type-names.ts';
import { deref, type Ref, retain, type Slot, type Value } from '../../values/value.ts';
import type { ObjectIterator } from '../classes/class.ts';
import { GeneratorState } from '../coroutines/generator.ts';
import { type Journal, NO_JOURNAL } from '../coroutines/journal.ts';
import { phpError, throwIfPending } from '../errors/exceptions.ts';
import { checkInterrupt } from '../interrupts.ts';
import { argumentTypeError } from '../natives/argument-errors.ts';
import { toBool, toInt } from '../operators/conversions.ts';
import { request } from '../request.ts';

/** Calls an Iterator's methods, and keeps the current value until the next step, as Zend does. */
class UserIterator implements ObjectIterator {
  private readonly object: PhpObject;
  private value: Value | undefined = undefined;

  constructor(object: PhpObject) {
    this.object = retain(object);
  }

  rewind(journal: Journal): void {
    this.move(journal, 'rewind');
  }

  valid(journal: Journal): boolean {
    return journal.scoped(() => toBool(journal.callMethod(this.object, 'valid')));
  }

  current(journal: Journal): Value {
    if (journal.recall(this.value === undefined)) {
      journal.scoped(() => this.keepCurrent(journal.callMethod(this.object, 'current')));
    }
    return this.value ?? null;
  }

  key(journal: Journal): Value {
    return journal.callMethod(this.object, 'key');
  }

  next(journal: Journal): void {
    this.move(journal, 'next');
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

  /** The method may have run this iterator again, and so have left a value. */
  private keepCurrent(value: Value): void {
    pooled(this.value);
    this.value = retain(value);
  }

  private move(journal: Journal, method: string): void {
    if (journal.recall(this.value !== undefined)) journal.once(() => this.forgetCurrent());
    journal.scoped(() => void journal.callMethod(this.object, method));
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

  rewind(journal: Journal): void {
    this.start(journal);
    journal.once(() => checkRewindable(this.generator));
  }

  valid(journal: Journal): boolean {
    this.start(journal);
    return journal.recall(this.generator.frame !== null);
  }

  current(journal: Journal): Value | Ref {
    return this.valid(journal) ? journal.recall(this.generator.current().value ?? null) : null;
  }

  key(journal: Journal): Value {
    return this.valid(journal) ? journal.recall(deref(this.generator.current().key) ?? null) : null;
  }

  next(journal: Journal): void {
    this.start(journal);
    this.run(journal);
  }

  visit(visit: Visitor): void {
    visit(this.object, 'internal', 'iterated generator');
  }

  private start(journal: Journal): void {
    if (journal.recall(this.generator.needsRun)) this.run(journal);
  }

  private run(journal: Journal): void {
    throwIfPending();
    journal.once(() => journal.run(() => this.generator.resume()));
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
export function openIterator(object: PhpObject, byRef: boolean, journal = NO_JOURNAL): ObjectIterator {
  return journal.scoped(() => {
    let iterator: OpenIterator | undefined = object.cls.handlers.iterate?.(object, byRef);
    if (iterator === undefined && object.cls.isA('iteratoraggregate')) {
      const inner = journal.callMethod(object, 'getIterator');
      if (inner instanceof PhpObject && inner.cls.isA('traversable') && inner !== object) {
        const opened = openIterator(inner, byRef, journal);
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

/**
 * Calls `step` at each element, in a `scoped` of its own, until that returns false. Gives the number of those calls.
 * It asks for no key or value itself.
 */
export function traverse(
  journal: Journal,
  traversable: PhpObject,
  step: (iterator: ObjectIterator) => boolean | void,
): number {
  const iterator = openIterator(traversable, false, journal);
  const walk = (): number => {
    journal.scoped(() => iterator.rewind(journal));
    for (const turn = journal.turns(); ; turn.next()) {
      if (!journal.scoped(() => iterator.valid(journal))) return turn.index;
      if (journal.scoped(() => step(iterator)) === false) return turn.index + 1;
      throwIfPending();
      checkInterrupt();
      journal.scoped(() => iterator.next(journal));
    }
  };
  return journal.finally(
    () => journal.owning(iterator, walk),
    () => closeIterator(iterator),
  );
}

export function countOf(value: Value, journal = NO_JOURNAL): number {
  if (value instanceof PhpArray) return value.size;
  if (!(value instanceof PhpObject) || !value.cls.isA('countable')) {
    throw argumentTypeError(1, `must be of type Countable|array, ${valueName(value)} given`);
  }
  return (
    value.cls.handlers.count?.(value) ?? Number(toInt(journal.holding(value, () => journal.callMethod(value, 'count'))))
  );
}
