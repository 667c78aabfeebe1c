// Lazy ghosts and proxies (zend_lazy_objects.c). A lazy property's slot is empty, so only an access that finds nothing
// has to look here. OBJECT_LAZY is set until initialization starts, and again, for good, once a proxy has its real
// instance.
import { destructInPlace } from '../../heap/destructors.ts';
import { pooled } from '../../heap/pool.ts';
import { release } from '../../heap/release.ts';
import { visitFrames } from '../../heap/roots.ts';
import type { Visitor } from '../../values/children.ts';
import {
  extrasOf,
  type Native,
  OBJECT_DESTRUCTED,
  OBJECT_LAZY,
  OBJECT_SHARES_TABLE,
  type PhpObject,
} from '../../values/object.ts';
import { retain, type Slot, type Value } from '../../values/value.ts';
import { type Callable, releaseCallable, retainCallable, visitCallable } from '../calls/callable.ts';
import type { PhpClass } from '../classes/class.ts';
import { phpError, throwIfPending } from '../errors/exceptions.ts';
import { request } from '../request.ts';
import { removeTypeSource } from '../symbols/references.ts';
import { allocateObject, prepareClass } from './objects.ts';

export type LazyKind = 'ghost' | 'proxy';
export interface Laziness {
  kind: LazyKind;
  initializer: Callable;
  serializesAsIs: boolean;
}

export class LazyState implements Native {
  readonly kind: LazyKind;
  /** The slots whose use initializes the object, or reaches the real instance. */
  readonly slots: Set<number>;
  serializesAsIs = false;
  /** These three are owned. `callback` is the initializer as it was given. */
  initializer: Callable | null = null;
  callback: Value = null;
  instance: PhpObject | null = null;

  constructor(kind: LazyKind, slots: Iterable<number>) {
    this.kind = kind;
    this.slots = new Set(slots);
  }

  releaseInitializer(): void {
    const { initializer, callback } = this;
    this.initializer = this.callback = null;
    release(callback);
    if (initializer !== null) releaseCallable(initializer);
  }

  visit(visit: Visitor): void {
    visit(this.instance, 'internal', 'real instance');
    if (this.initializer !== null) visitCallable(this.initializer, visit, 'lazy initializer');
    visit(this.callback, 'internal', 'lazy initializer');
  }
}

export function lazyStateOf(object: PhpObject): LazyState | null {
  return object.flags & OBJECT_LAZY ? object.extras!.lazy : null;
}

export function uninitializedState(object: PhpObject): LazyState | null {
  const state = lazyStateOf(object);
  return state?.instance === null ? state : null;
}

export function isLazySlot(object: PhpObject, slot: number): boolean {
  return lazyStateOf(object)?.slots.has(slot) ?? false;
}

/** The object behind any initialized proxies. Nothing gets initialized. */
export function currentInstance(object: PhpObject): PhpObject {
  const instance = lazyStateOf(object)?.instance;
  return instance ? currentInstance(instance) : object;
}

export function attachLazyState(object: PhpObject, state: LazyState): void {
  extrasOf(object).lazy = state;
  object.flags |= OBJECT_LAZY;
}

export function endLaziness(object: PhpObject): void {
  const state = object.extras!.lazy!;
  object.flags &= ~OBJECT_LAZY;
  object.extras!.lazy = null;
  state.releaseInitializer();
  release(state.instance);
}

/** Empties a slot, and returns what it held, owned. */
function takeSlot(object: PhpObject, slot: number): Slot {
  const held = object.slots[slot];
  object.slots[slot] = undefined;
  object.extras?.unsetSlots?.delete(slot);
  removeTypeSource(held, object.cls.slotProperties[slot]);
  return held;
}

export function clearProperties(object: PhpObject, slots: Iterable<number>): void {
  const { dynamic } = object;
  object.dynamic = null;
  object.flags &= ~OBJECT_SHARES_TABLE;
  release(dynamic);
  for (const slot of slots) release(takeSlot(object, slot));
}

function builtinAncestor(cls: PhpClass | null): PhpClass | null {
  if (cls === null || cls.key === 'stdclass') return null;
  return cls.isBuiltin ? cls : builtinAncestor(cls.parent);
}

export function canBeLazy(cls: PhpClass): boolean {
  return builtinAncestor(cls) === null;
}

function checkClass(cls: PhpClass): void {
  const builtin = builtinAncestor(cls);
  if (builtin === null) return;
  const reason = builtin === cls ? 'is internal' : `inherits internal class ${builtin.name}`;
  throw phpError('Error', `Cannot make instance of internal class lazy: ${cls.displayName} ${reason}`);
}

/** An object with nothing to initialize is an ordinary one at once. */
function makeLazy(object: PhpObject, slots: number[], { kind, initializer, serializesAsIs }: Laziness): void {
  if (slots.length === 0) return;
  const state = new LazyState(kind, slots);
  attachLazyState(
    object,
    Object.assign(state, {
      serializesAsIs,
      initializer: retainCallable(initializer),
      callback: retain(initializer.value),
    }),
  );
}

/** Pooled. */
export function newLazyObject(cls: PhpClass, laziness: Laziness): PhpObject {
  checkClass(cls);
  prepareClass(cls);
  const object = pooled(allocateObject(cls));
  makeLazy(object, [...object.slots.keys()], laziness);
  return object;
}

function isBeingIterated(object: PhpObject): boolean {
  let found = false;
  visitFrames(
    request.frame,
    null,
    (slot, _kind, purpose) => (found ||= slot === object && purpose === 'foreach'),
    false,
  );
  return found && !object.cls.isA('traversable');
}

/** Only the properties that `cls` knows become lazy, and not a readonly one that a subclass has set. */
export function resetAsLazy(object: PhpObject, cls: PhpClass, laziness: Laziness, destructs: boolean): void {
  checkClass(cls);
  if (isBeingIterated(object)) throw phpError('Error', 'Can not reset an object during property iteration');
  if (object.flags & OBJECT_LAZY) endLaziness(object);
  else if (object.extras?.lazy) throw phpError('Error', 'Can not reset an object while it is being initialized');
  else if (destructs) destructInPlace(object);
  throwIfPending();
  object.flags &= ~OBJECT_DESTRUCTED;
  const slots = [...cls.slotProperties.keys()].filter((slot) => {
    const { isReadonly, isFinal } = object.cls.slotProperties[slot];
    const isFixed = isReadonly && (isFinal || object.cls.isFinal) && object.slots[slot] !== undefined;
    return !isFixed || object.extras?.reinitializable?.has(slot);
  });
  clearProperties(object, slots);
  makeLazy(object, slots, laziness);
}

/** Lets `write` fill a slot without initializing the object. Once no lazy slot is left, the object is ordinary. */
export function withoutInitialization(object: PhpObject, slot: number, write: () => void): void {
  const state = uninitializedState(object);
  const wasLazy = state?.slots.delete(slot) ?? false;
  try {
    write();
  } catch (error) {
    if (wasLazy && object.slots[slot] === undefined) state!.slots.add(slot);
    throw error;
  } finally {
    if (state?.slots.size === 0 && uninitializedState(object) === state) endLaziness(object);
  }
}

export function skipInitialization(object: PhpObject, slot: number): void {
  if (isLazySlot(object, slot)) {
    withoutInitialization(object, slot, () => (object.slots[slot] = retain(object.cls.defaults![slot])));
  }
}
