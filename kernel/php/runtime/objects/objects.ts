// Creating objects, and finding their constructors.
import { memory } from '../../heap/allocator.ts';
import { instanceSize } from '../../heap/blocks.ts';
import { pooled, releaseLater, scoped } from '../../heap/pool.ts';
import { releaseTemporary } from '../../heap/release.ts';
import { OBJECT_CONSTRUCTOR_FAILED, PhpObject } from '../../values/object.ts';
import { Ref, retain, type Slot, type Value } from '../../values/value.ts';
import { callFunction } from '../calls/calls.ts';
import type { PhpFunction } from '../calls/function.ts';
import { isMethodVisible } from '../calls/methods.ts';
import { initializeClass } from '../classes/class-constants.ts';
import { describeScope, type PhpClass } from '../classes/class.ts';
import { guarded, PENDING, phpError } from '../errors/exceptions.ts';
import { request } from '../request.ts';
import { requireClass } from '../symbols/lookup.ts';

export function registerObject(object: PhpObject): PhpObject {
  memory.allocate(instanceSize(object.cls));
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

/** Copies the slots and retains their values. Short lists are spelt out, because V8 makes those without a call. */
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

/** The constructor that `new` calls from this scope. */
export function constructorFor(cls: PhpClass, scope: PhpClass | null): PhpFunction | null {
  if (cls.handlers.refusesNew !== undefined) throw phpError('Error', cls.handlers.refusesNew);
  const constructor = cls.magic.construct;
  if (constructor === null || isMethodVisible(constructor, scope)) return constructor;
  throw phpError(
    'Error',
    `Call to ${constructor.visibility} ${constructor.displayName}() from ${describeScope(scope)}`,
  );
}

/** `new` in PHP 7.4: if the constructor is not visible, the object is still destructed as it is released. */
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

/** Keeps an object alive across a call to its own code, as Zend does with GC_ADDREF and OBJ_RELEASE. */
export function holding<T>(object: PhpObject, body: () => T): T {
  object.rc++;
  try {
    return body();
  } finally {
    releaseLater(object);
  }
}
