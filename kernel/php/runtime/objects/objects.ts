// Making objects.
import { owned, pooled, releaseLater, scoped } from '../../heap/pool.ts';
import { releaseTemporary } from '../../heap/release.ts';
import { PhpArray } from '../../values/array.ts';
import { extrasOf, OBJECT_CONSTRUCTOR_FAILED, PhpObject } from '../../values/object.ts';
import { valueName } from '../../values/type-names.ts';
import { forCopy, Ref, retain, type Slot, type Value } from '../../values/value.ts';
import { callFunction } from '../calls/calls.ts';
import type { PhpFunction } from '../calls/function.ts';
import { initializeClass } from '../classes/class-constants.ts';
import { describeScope, isVisible, type PhpClass } from '../classes/class.ts';
import { guarded, PENDING, phpError, throwIfPending } from '../errors/exceptions.ts';
import { request } from '../request.ts';
import { requireClass } from '../symbols/lookup.ts';
import { addTypeSource } from '../symbols/references.ts';
import { initializeLazily } from './lazy-initialization.ts';
import { attachLazyState, currentInstance, LazyState } from './lazy-objects.ts';
import { setProperty } from './properties.ts';

export function registerObject(object: PhpObject): PhpObject {
  request.objects.add(object);
  request.observer?.created?.(object);
  return object;
}

/** An owned object with a handle and nothing in its slots. */
export function allocateObject(cls: PhpClass): PhpObject {
  return registerObject(
    new PhpObject(cls, cls.slotProperties.length === 0 ? [] : cls.slotProperties.map(() => undefined)),
  );
}

function runCreateHandler(object: PhpObject): PhpObject {
  try {
    scoped(() => object.cls.handlers.create!(object));
  } catch (error) {
    object.flags |= OBJECT_CONSTRUCTOR_FAILED;
    pooled(object);
    throw error;
  }
  return object;
}

/** Checks that it can have instances, and returns their default slots. */
export function prepareClass(cls: PhpClass): Slot[] {
  if (cls.kind !== 'class' || cls.isAbstract) {
    throw phpError(
      'Error',
      `Cannot instantiate ${cls.kind === 'class' ? 'abstract class' : cls.kind} ${cls.displayName}`,
    );
  }
  initializeClass(cls);
  return cls.defaults!;
}

/** Retained. V8 makes a short array literal with no call. */
function copyOf(slots: Slot[]): Slot[] {
  for (let slot = 0; slot < slots.length; slot++) retain(slots[slot]);
  switch (slots.length) {
    case 1:
      return [slots[0]];
    case 2:
      return [slots[0], slots[1]];
    case 3:
      return [slots[0], slots[1], slots[2]];
    case 4:
      return [slots[0], slots[1], slots[2], slots[3]];
    default:
      return slots.slice();
  }
}

/** An owned object with its default properties (object_init_ex). */
export function createObject(cls: PhpClass): PhpObject {
  const slots = copyOf(
    cls.defaults === null || cls.isAbstract || cls.kind !== 'class' ? prepareClass(cls) : cls.defaults,
  );
  const object = registerObject(new PhpObject(cls, slots));
  return cls.handlers.create === undefined ? object : runCreateHandler(object);
}

/** Pooled, and not constructed. */
export function newObject(cls: PhpClass | string): PhpObject {
  return pooled(createObject(typeof cls === 'string' ? requireClass(cls) : cls));
}

/** Pooled. */
export function construct(cls: PhpClass | string, ...args: (Value | Ref)[]): PhpObject {
  const object = newObject(cls);
  const constructor = object.cls.magic.construct;
  if (constructor === null) return object;
  object.flags |= OBJECT_CONSTRUCTOR_FAILED;
  scoped(() => callFunction(constructor, object, args));
  object.flags &= ~OBJECT_CONSTRUCTOR_FAILED;
  return object;
}

function isCallableFrom(method: PhpFunction, scope: PhpClass | null): boolean {
  return (
    method.scope === scope ||
    isVisible(
      method.visibility,
      (method.visibility === 'private' ? method : (method.prototype ?? method)).scope!,
      scope,
    )
  );
}

/** The constructor that `new` calls from this scope. */
export function constructorFor(cls: PhpClass, scope: PhpClass | null): PhpFunction | null {
  if (cls.handlers.refusesNew !== undefined) throw phpError('Error', cls.handlers.refusesNew);
  const constructor = cls.magic.construct;
  if (constructor === null || constructor.visibility === 'public' || isCallableFrom(constructor, scope)) {
    return constructor;
  }
  throw phpError(
    'Error',
    `Call to ${constructor.visibility} ${constructor.displayName}() from ${describeScope(scope)}`,
  );
}

/** Like `createObject`, but one whose constructor is out of reach is released as if it had been constructed. */
export function createConstructible(cls: PhpClass, scope: PhpClass | null): PhpObject {
  const object = createObject(cls);
  guarded(() => constructorFor(cls, scope));
  if (request.exception === null) return object;
  releaseTemporary(object);
  throw PENDING;
}

export function isInstance(value: Slot, key: string): value is PhpObject {
  return value instanceof PhpObject && value.cls.isA(key);
}

/** zend_objects_clone_members */
function copyProperties(original: PhpObject, copy: PhpObject): void {
  original.slots.forEach((held, slot) => {
    const old = copy.slots[slot];
    const copied = (copy.slots[slot] = retain(forCopy(held)));
    if (copied instanceof Ref) addTypeSource(copied, copy.cls.slotProperties[slot]);
    releaseTemporary(old);
  });
  if (original.dynamic !== null) copy.dynamic = original.dynamic.copy();
  if (original.extras?.unsetSlots) extrasOf(copy).unsetSlots = new Set(original.extras.unsetSlots);
  if (original.extras?.ranks) extrasOf(copy).ranks = original.extras.ranks;
}

/** Lets each readonly property be written once more while `body` runs. */
function withReadonlyOpen(copy: PhpObject, body: () => void): void {
  const slots = copy.cls.slotProperties.filter((property) => property.isReadonly).map((property) => property.slot);
  if (slots.length > 0 && request.profile.clonesReinitializeReadonly) extrasOf(copy).reinitializable = new Set(slots);
  try {
    body();
  } finally {
    if (copy.extras !== null) copy.extras.reinitializable = null;
  }
}

/** A pooled copy, as `clone` makes from this scope. Without a scope, `__clone` is called whatever its visibility. */
export function cloneObject(original: PhpObject, scope?: PhpClass | null, changes: PhpArray | null = null): PhpObject {
  const { cls } = original;
  const hook = cls.magic.clone;
  if (cls.handlers.uncloneable) {
    throw phpError('Error', `Trying to clone an uncloneable object of class ${cls.displayName}`);
  }
  if (hook !== null && scope !== undefined && !isCallableFrom(hook, scope)) {
    throw phpError('Error', `Call to ${hook.visibility} method ${hook.displayName}() from ${describeScope(scope)}`);
  }
  const copy = initializeLazily(original) === original ? copyObject(original) : copyProxy(original);
  if (changes instanceof PhpArray) {
    withReadonlyOpen(currentInstance(copy), () => applyChanges(copy, changes, scope ?? null));
  }
  return copy;
}

function copyObject(original: PhpObject): PhpObject {
  const { cls } = original;
  const hook = cls.magic.clone;
  const copy = pooled(cls.handlers.create === undefined ? allocateObject(cls) : createObject(cls));
  copyProperties(original, copy);
  scoped(() => cls.handlers.clone?.(copy, original));
  if (hook !== null) withReadonlyOpen(copy, () => callFunction(hook, copy, []));
  return copy;
}

/** A new proxy for a copy of the real instance, which alone gets `__clone`. */
function copyProxy(original: PhpObject): PhpObject {
  const copy = pooled(allocateObject(original.cls));
  const state = new LazyState('proxy', copy.slots.keys());
  attachLazyState(copy, state);
  state.instance = owned(() => copyObject(currentInstance(original)));
  return copy;
}

function applyChanges(copy: PhpObject, changes: PhpArray, scope: PhpClass | null): void {
  for (const [key, slot] of changes.slots()) {
    const value = forCopy(slot);
    if (value instanceof Ref) {
      throw phpError('Error', 'Cannot assign by reference when cloning with updated properties');
    }
    setProperty(copy, `${key}`, value, scope);
  }
}

/** Keeps an object alive across a call to its own code, as Zend does with GC_ADDREF and OBJ_RELEASE. */
export function holding<T>(object: PhpObject, body: () => T): T {
  object.rc++;
  try {
    return body();
  } finally {
    releaseLater(object);
  }
}

export function cloneValue(value: Value, scope: PhpClass | null): PhpObject {
  if (value instanceof PhpObject) return cloneObject(value, scope);
  throwIfPending();
  throw phpError('TypeError', `clone(): Argument #1 ($object) must be of type object, ${valueName(value)} given`);
}
