// `clone`, with `__clone` and with changed properties.

import { owned, pooled, scoped } from '../../heap/pool.ts';
import { notePossibleRoot, releaseTemporary } from '../../heap/release.ts';
import { PhpArray } from '../../values/array.ts';
import { extrasOf, PhpObject } from '../../values/object.ts';
import { valueName } from '../../values/type-names.ts';
import { forCopy, Ref, retain, type Value } from '../../values/value.ts';
import { callFunction } from '../calls/calls.ts';
import { isMethodVisible } from '../calls/methods.ts';
import { describeScope, type PhpClass } from '../classes/class.ts';
import { phpError, throwIfPending } from '../errors/exceptions.ts';
import { request } from '../request.ts';
import { addTypeSource } from '../symbols/references.ts';
import { copyDynamicProperties, lendProperties, shareProperties } from './dynamic-properties.ts';
import { initializeLazily } from './lazy-initialization.ts';
import { attachLazyState, currentInstance, LazyState } from './lazy-objects.ts';
import { allocateObject, createObject } from './objects.ts';
import { setProperty } from './properties.ts';

/** Copies the properties into a clone (zend_objects_clone_members). */
function copyProperties(original: PhpObject, copy: PhpObject): void {
  original.slots.forEach((held, slot) => {
    const old = copy.slots[slot];
    const copied = (copy.slots[slot] = retain(forCopy(held)));
    if (copied instanceof Ref) addTypeSource(copied, copy.cls.slotProperties[slot]);
    releaseTemporary(old);
  });
  const shared = original.cls.magic.clone === null ? lendProperties(original) : null;
  if (shared === null) copyDynamicProperties(original, copy);
  else shareProperties(copy, shared);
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
  if (hook !== null && scope !== undefined && !isMethodVisible(hook, scope)) {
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
  if (hook !== null && !request.profile.clonesMakeNoRoots) notePossibleRoot(copy);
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

export function cloneValue(value: Value, scope: PhpClass | null): PhpObject {
  if (value instanceof PhpObject) return cloneObject(value, scope);
  throwIfPending();
  throw phpError('TypeError', `clone(): Argument #1 ($object) must be of type object, ${valueName(value)} given`);
}
