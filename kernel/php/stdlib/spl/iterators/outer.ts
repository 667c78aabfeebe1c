// The state of an iterator that wraps one other and remembers its current element (spl_dual_it_object).
import { pooled, scoped } from '../../../heap/pool.ts';
import { releaseAll } from '../../../heap/release.ts';
import { type Journal, NO_JOURNAL } from '../../../runtime/coroutines/journal.ts';
import { phpError, takeException, throwIfPending } from '../../../runtime/errors/exceptions.ts';
import { construct } from '../../../runtime/objects/objects.ts';
import { request } from '../../../runtime/request.ts';
import type { Visitor } from '../../../values/children.ts';
import { type Native, PhpObject } from '../../../values/object.ts';
import type { Value } from '../../../values/value.ts';
import { Inner, type Recycler } from './inner.ts';

export class Outer implements Native {
  readonly goesFirst = true;
  inner: Inner | null = null;
  /** Owned. Undefined when there is no current element. */
  current: Value | undefined = undefined;
  key: Value | undefined = undefined;
  position = 0;

  visit(visit: Visitor, recycle?: Recycler): void {
    this.visitElement(visit);
    this.inner?.visit(visit, recycle);
  }

  visitInReleaseOrder(visit: Visitor, recycle: Recycler): void {
    this.visit(visit, recycle);
  }

  /** Lists what `clear` lets go of. */
  protected visitElement(visit: Visitor): void {
    visit(this.current, 'internal', 'current value');
    visit(this.key, 'internal', 'current key');
  }

  free(): void {
    this.inner?.close();
  }

  /** Lets go of the current element. */
  clear(): void {
    this.inner?.forgetCurrent();
    const held = [this.current, this.key];
    this.current = this.key = undefined;
    releaseAll(held);
  }

  isInnerValid(journal: Journal): boolean {
    return journal.recall(this.inner)?.valid(journal) ?? false;
  }

  rewind(journal: Journal): void {
    journal.once(() => {
      this.clear();
      this.position = 0;
    });
    journal.recall(this.inner)?.rewind(journal);
  }

  /** Copies the inner iterator's element, if it has one. */
  fetch(journal: Journal, checksValid = true): boolean {
    journal.once(() => this.clear());
    if (checksValid && !this.isInnerValid(journal)) return false;
    const inner = journal.recall(this.inner!);
    journal.once(() => this.store('current', inner.current(journal)));
    journal.once(() => this.store('key', inner.key(journal)));
    return request.exception === null;
  }

  step(journal: Journal, clears = true): void {
    if (clears) journal.once(() => this.clear());
    journal.recall(this.inner!).next(journal);
    journal.once(() => this.position++);
  }

  private store(field: 'current' | 'key', value: Value | undefined): void {
    pooled(this[field]);
    this[field] = value;
  }
}

export function notConstructed(): unknown {
  return phpError('Error', 'The object is in an invalid state as the parent constructor was not called');
}

export function constructedTwice(name: string): unknown {
  return phpError('BadMethodCallException', `${name}::getIterator() must be called exactly once per instance`);
}

export function outerOf<State extends Outer = Outer>(object: PhpObject): State {
  if (object.native === null) throw notConstructed();
  return object.native as State;
}

/** What each constructor does. `name` is the class whose constructor it is. */
export function startOuter<State extends Outer>(
  self: PhpObject,
  name: string,
  state: State,
  iterator: PhpObject | null,
  journal = NO_JOURNAL,
): State {
  if (journal.recall(self.native !== null)) throw constructedTwice(name);
  if (iterator !== null) state.inner = new Inner(iterator, journal);
  return (self.native = state);
}

export function callInner(journal: Journal, self: PhpObject, method: string): Value {
  return journal.callMethod(outerOf(self).inner!.object, method);
}

/** An iterator of the same class over the inner one's children. */
export function wrapChildren(journal: Journal, self: PhpObject, ...args: Value[]): PhpObject {
  return construct(self.cls, callInner(journal, self, 'getChildren'), ...args);
}

export function unwrapAggregate(journal: Journal, aggregate: PhpObject): PhpObject {
  const iterator = journal.callMethod(aggregate, 'getIterator');
  if (iterator instanceof PhpObject && iterator.cls.isA('traversable')) return iterator;
  throw phpError(
    'LogicException',
    `${aggregate.cls.displayName}::getIterator() must return an object that implements Traversable`,
  );
}

const CATCH_GET_CHILD = 16;

/**
 * Runs a step that may throw. With CATCH_GET_CHILD among the flags, the exception is dropped and the result is
 * undefined.
 */
export function attemptChildren<T>(journal: Journal, flags: number, step: () => T): T | undefined {
  const result = journal.guarded(step);
  if (flags & CATCH_GET_CHILD && request.exception instanceof PhpObject) scoped(takeException);
  throwIfPending();
  return result;
}
