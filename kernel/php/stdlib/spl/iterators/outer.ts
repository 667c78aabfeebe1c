// The state of an iterator that wraps one other and remembers its current element (spl_dual_it_object).
import { pooled, scoped } from '../../../heap/pool.ts';
import { releaseAll } from '../../../heap/release.ts';
import { callMethod } from '../../../runtime/calls/calls.ts';
import { guarded, phpError, takeException, throwIfPending } from '../../../runtime/errors/exceptions.ts';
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

  isInnerValid(): boolean {
    return this.inner?.valid() ?? false;
  }

  rewind(): void {
    this.clear();
    this.position = 0;
    this.inner?.rewind();
  }

  /** Copies the inner iterator's element, if it has one. */
  fetch(checksValid = true): boolean {
    this.clear();
    if (checksValid && !this.isInnerValid()) return false;
    const inner = this.inner!;
    const current = inner.current();
    pooled(this.current);
    this.current = current;
    const key = inner.key();
    pooled(this.key);
    this.key = key;
    return request.exception === null;
  }

  step(clears = true): void {
    if (clears) this.clear();
    this.inner!.next();
    this.position++;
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
): State {
  if (self.native !== null) throw constructedTwice(name);
  if (iterator !== null) state.inner = new Inner(iterator);
  return (self.native = state);
}

export function callInner(self: PhpObject, method: string): Value {
  return callMethod(outerOf(self).inner!.object, method);
}

/** An iterator of the same class over the inner one's children. */
export function wrapChildren(self: PhpObject, ...args: Value[]): PhpObject {
  return construct(self.cls, callInner(self, 'getChildren'), ...args);
}

export function unwrapAggregate(aggregate: PhpObject): PhpObject {
  const iterator = callMethod(aggregate, 'getIterator');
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
export function attemptChildren<T>(flags: number, step: () => T): T | undefined {
  const result = guarded(step);
  if (flags & CATCH_GET_CHILD && request.exception instanceof PhpObject) scoped(takeException);
  throwIfPending();
  return result;
}
