// Running a lazy object's initializer, or its factory.
import { put } from '../../heap/elements.ts';
import { keep, pooled, scoped } from '../../heap/pool.ts';
import { release } from '../../heap/release.ts';
import { OBJECT_LAZY, PhpObject } from '../../values/object.ts';
import { valueName } from '../../values/type-names.ts';
import { Ref, retain, type Value } from '../../values/value.ts';
import { call } from '../calls/calls.ts';
import type { PhpClass } from '../classes/class.ts';
import { guarded, phpError, throwIfPending } from '../errors/exceptions.ts';
import { request } from '../request.ts';
import { addTypeSource } from '../symbols/references.ts';
import { writableProperties } from './dynamic-properties.ts';
import { clearProperties, endLaziness, type LazyState, lazyStateOf, uninitializedState } from './lazy-objects.ts';

function fillDefaults(object: PhpObject, { slots }: LazyState): void {
  for (const slot of slots) object.slots[slot] = retain(object.cls.defaults![slot]);
}

export function markInitialized(object: PhpObject): void {
  const state = uninitializedState(object);
  if (state === null) return;
  fillDefaults(object, state);
  endLaziness(object);
}

/** Whether `body` went through. If it did not, the exception is pending and the object is as it was. */
function attempt(object: PhpObject, body: () => void): boolean {
  return scoped(() => {
    const before = object.slots.map((held) => keep(held));
    const dynamic = object.dynamic && pooled(object.dynamic.copy());
    const unsetSlots = new Set(object.extras!.unsetSlots);
    object.flags &= ~OBJECT_LAZY;
    guarded(body);
    if (request.exception === null) return true;
    clearProperties(object, before.keys());
    before.forEach((held, slot) => {
      release(object.slots[slot]);
      object.slots[slot] = retain(held);
      if (held instanceof Ref) addTypeSource(held, object.cls.slotProperties[slot]);
    });
    for (const [name, slot] of dynamic?.slots() ?? []) put(writableProperties(object), name, slot);
    object.extras!.unsetSlots = unsetSlots;
    object.flags |= OBJECT_LAZY;
    return false;
  });
}

function initializeGhost(object: PhpObject, state: LazyState): void {
  const succeeded = attempt(object, () => {
    fillDefaults(object, state);
    if (call(state.initializer!, object) !== null) {
      throw phpError('TypeError', 'Lazy object initializer must return NULL or no value');
    }
  });
  if (succeeded) endLaziness(object);
}

function canStandFor(proxy: PhpClass, real: PhpClass): boolean {
  return (
    proxy.isA(real.key) &&
    proxy.properties.size === real.properties.size &&
    proxy.magic.destruct === real.magic.destruct &&
    proxy.magic.clone === real.magic.clone
  );
}

function checkedInstance(proxy: PhpObject, result: Value): PhpObject {
  const { displayName } = proxy.cls;
  if (!(result instanceof PhpObject)) {
    throw phpError(
      'TypeError',
      `Lazy proxy factory must return an instance of a class compatible with ${displayName}, ` +
        `${valueName(result)} returned`,
    );
  }
  if (!canStandFor(proxy.cls, result.cls)) {
    throw phpError(
      'TypeError',
      `The real instance class ${valueName(result)} is not compatible with the proxy class ${displayName}. ` +
        'The proxy must be a instance of the same class as the real instance, ' +
        'or a sub-class with no additional properties, ' +
        'and no overrides of the __destructor or __clone methods.',
    );
  }
  if (result === proxy || result.flags & OBJECT_LAZY) {
    throw phpError('Error', 'Lazy proxy factory must return a non-lazy object');
  }
  return result;
}

function initializeProxy(object: PhpObject, state: LazyState): void {
  object.flags &= ~OBJECT_LAZY;
  guarded(() => scoped(() => (state.instance = retain(checkedInstance(object, call(state.initializer!, object))))));
  object.flags |= OBJECT_LAZY;
  if (state.instance === null) {
    // Unlike a ghost's initializer, a factory that fails leaves what it wrote.
    for (const slot of state.slots) if (object.slots[slot] !== undefined) state.slots.delete(slot);
    return;
  }
  for (const slot of object.slots.keys()) state.slots.add(slot);
  state.releaseInitializer();
  clearProperties(object, state.slots);
}

function initialize(object: PhpObject, state: LazyState): void {
  object.rc++;
  if (state.kind === 'ghost') initializeGhost(object, state);
  else initializeProxy(object, state);
  const isAbandoned = object.rc === 1;
  if (isAbandoned) {
    guarded(() => {
      throw phpError('Error', 'Lazy object was released during initialization');
    });
  }
  release(object);
  throwIfPending();
}

/** The object that holds the properties: itself, or a proxy's real instance. Borrowed. */
export function initializeLazily(object: PhpObject): PhpObject {
  const state = lazyStateOf(object);
  if (state === null) return object;
  if (state.instance === null) initialize(object, state);
  return state.instance === null ? object : initializeLazily(state.instance);
}
