// Reading and writing a property through its reflector.
import { pooled, scoped } from '../../heap/pool.ts';
import { StaticPropertySite } from '../../runtime/classes/class-access.ts';
import { evaluateDefault } from '../../runtime/classes/class-constants.ts';
import type { PropertyInfo } from '../../runtime/classes/class.ts';
import { deprecated } from '../../runtime/errors/diagnostics.ts';
import { phpError, throwIfPending } from '../../runtime/errors/exceptions.ts';
import { argumentTypeError } from '../../runtime/natives/argument-errors.ts';
import { argumentCount } from '../../runtime/natives/native-frame.ts';
import {
  canBeLazy,
  currentInstance,
  isLazySlot,
  skipInitialization,
  withoutInitialization,
} from '../../runtime/objects/lazy-objects.ts';
import {
  getProperty,
  hasProperty,
  readProperty,
  setProperty,
  writeProperty,
} from '../../runtime/objects/properties.ts';
import { assignToPlace, Place } from '../../runtime/operators/place.ts';
import { PhpObject } from '../../values/object.ts';
import { valueName } from '../../values/type-names.ts';
import { deref, type Value } from '../../values/value.ts';
import { type PropertySubject, reflectionError } from './reflected.ts';

/** Undefined if it has none. */
export function defaultValueOf(info: PropertyInfo): Value | undefined {
  return hasDefault(info) ? deref(pooled(evaluateDefault(info))) : undefined;
}

export function hasDefault({ default: initial, type, isVirtual, isPromoted }: PropertyInfo): boolean {
  return initial !== null || (type === null && !isVirtual && !isPromoted);
}

export function writeStatic(info: PropertyInfo, value: Value): void {
  assignToPlace(new Place(info.cell!, 'value', info), value);
}

function checkedInstance({ cls, info }: PropertySubject, object: PhpObject | null): PhpObject {
  if (object === null) throw argumentTypeError(1, 'must be provided for instance properties');
  if (!object.cls.isA((info?.owner ?? cls).key)) {
    throw reflectionError('Given object is not an instance of the class this property was declared in');
  }
  return object;
}

export function readValue(subject: PropertySubject, object: PhpObject | null): Value {
  const { cls, name, info } = subject;
  return info?.isStatic
    ? new StaticPropertySite().read(cls, name, cls, false)
    : getProperty(checkedInstance(subject, object), name, cls);
}

export function writeValue({ cls, name, info }: PropertySubject, first: Value, second: Value | undefined): void {
  if (info?.isStatic) {
    const call = 'Calling ReflectionProperty::setValue() with';
    if (second === undefined) deprecated(`${call} a single argument is deprecated`);
    else if (first !== null && !(first instanceof PhpObject)) {
      deprecated(`${call} a 1st argument which is not null or an object is deprecated`);
    }
    throwIfPending();
    writeStatic(new StaticPropertySite().find(cls, name, cls, false)!, second === undefined ? first : second);
    return;
  }
  if (second === undefined) {
    throw phpError(
      'ArgumentCountError',
      `ReflectionProperty::setValue() expects exactly 2 arguments, ${argumentCount()} given`,
    );
  }
  if (!(first instanceof PhpObject)) throw argumentTypeError(1, `must be of type object, ${valueName(first)} given`);
  setProperty(first, name, second, cls);
}

export function isInitialized(subject: PropertySubject, object: PhpObject | null): boolean {
  const { cls, name, info } = subject;
  if (info?.isStatic) return new StaticPropertySite().find(cls, name, cls, true)?.cell!.value !== undefined;
  return hasProperty(checkedInstance(subject, object), name, cls, 'exists');
}

/** The declaration that applies to this object, whose class may have overridden the one reflected. */
function effectiveProperty({ cls, name, info }: PropertySubject, object: PhpObject): PropertyInfo | null {
  return object.cls === cls || info?.visibility === 'private' ? info : (object.cls.properties.get(name) ?? null);
}

export function readRaw(subject: PropertySubject, object: PhpObject): Value {
  const info = effectiveProperty(subject, checkedInstance(subject, object));
  if (info?.isStatic) throw reflectionError('May not use getRawValue on static properties');
  return deref(readProperty(object, subject.name, info?.getHook ? info.owner : subject.cls, 'read', true));
}

export function writeRaw(subject: PropertySubject, object: PhpObject, value: Value): void {
  const info = effectiveProperty(subject, object);
  if (info?.isStatic) throw reflectionError('May not use setRawValue on static properties');
  writeProperty(object, subject.name, value, info?.setHook ? info.owner : subject.cls, true);
}

function checkedForLaziness(
  { cls, name }: PropertySubject,
  info: PropertyInfo | null,
  object: PhpObject,
  method: string,
): PropertyInfo {
  const kind = info === null ? 'dynamic' : info.isStatic ? 'static' : info.isVirtual ? 'virtual' : null;
  if (kind !== null) {
    throw reflectionError(`Can not use ${method} on ${kind} property ${(info?.owner ?? cls).displayName}::$${name}`);
  }
  if (!canBeLazy(object.cls) && Object.keys(object.cls.handlers).some((handler) => handler.endsWith('Property'))) {
    throw reflectionError(`Can not use ${method} on internal class ${object.cls.displayName}`);
  }
  return info!;
}

function requireInstance({ cls }: PropertySubject, object: PhpObject): PhpObject {
  if (!object.cls.isA(cls.key)) {
    throw argumentTypeError(1, `must be of type ${cls.displayName}, ${valueName(object)} given`);
  }
  return currentInstance(object);
}

export function writeWithoutInitializing(subject: PropertySubject, given: PhpObject, value: Value): void {
  const object = requireInstance(subject, given);
  const info = checkedForLaziness(
    subject,
    effectiveProperty(subject, object),
    object,
    'setRawValueWithoutLazyInitialization',
  );
  withoutInitialization(object, info.slot, () => scoped(() => writeRaw(subject, object, value)));
}

export function skipLazyInitialization(subject: PropertySubject, given: PhpObject): void {
  const object = requireInstance(subject, given);
  skipInitialization(object, checkedForLaziness(subject, subject.info, object, 'skipLazyInitialization').slot);
}

export function isLazy(subject: PropertySubject, object: PhpObject): boolean {
  return isLazySlot(requireInstance(subject, object), subject.info?.slot ?? -1);
}
