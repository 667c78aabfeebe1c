// What SPL's classes share.
import { listOf, newArray, put } from '../../heap/elements.ts';
import { release } from '../../heap/release.ts';
import type { Callable } from '../../runtime/calls/callable.ts';
import { callForSlot } from '../../runtime/calls/calls.ts';
import type { ObjectIterator, PhpClass } from '../../runtime/classes/class.ts';
import type { Journal } from '../../runtime/coroutines/journal.ts';
import { deprecated } from '../../runtime/errors/diagnostics.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { argumentTypeError } from '../../runtime/natives/argument-errors.ts';
import { findClass } from '../../runtime/symbols/lookup.ts';
import type { PhpArray } from '../../values/array.ts';
import { lowerCase } from '../../values/bytes.ts';
import type { Visitor } from '../../values/children.ts';
import { stringKey } from '../../values/keys.ts';
import { PhpObject } from '../../values/object.ts';
import { valueName } from '../../values/type-names.ts';
import { deref, forCopy, type Key, type Ref, retain, type Value } from '../../values/value.ts';
import { Table } from '../standard/arrays/table.ts';

const ITERATOR_METHODS = ['rewind', 'valid', 'current', 'key', 'next'];

/** Whether PHP code has replaced this method. `key` is lower case. */
export function overrides({ cls }: PhpObject, key: string): boolean {
  return !cls.isBuiltin && cls.methods.get(key)?.isBuiltin === false;
}

/** If so, foreach has to call the methods and cannot use the class's own iterator. */
export function overridesIteration(object: PhpObject): boolean {
  return ITERATOR_METHODS.some((key) => overrides(object, key));
}

/** The result is a reference if the method returns one. */
export function callOffsetGet(object: PhpObject, offset: Value): Value | Ref {
  return callForSlot(object.cls.methods.get('offsetget')!, object, [offset]);
}

export function refuseByRef(byRef: boolean): void {
  if (byRef) throw phpError('Error', 'An iterator cannot be used with foreach by reference');
}

/** A pooled copy of an object's property table, with mangled keys. */
export function membersOf(object: PhpObject, normalize: (key: string) => Key = stringKey): PhpArray {
  const table = new Table(object);
  const members = newArray();
  for (let position = table.skipHoles(0); position < table.end; position = table.skipHoles(position + 1)) {
    put(members, normalize(String(table.keyAt(position))), forCopy(table.slotAt(position)!));
  }
  return members;
}

/** The properties, and then native state dressed up as private properties of `owner`. */
export function debugInfo(object: PhpObject, owner: string, fields: Record<string, Value>): PhpArray {
  const info = membersOf(object, String);
  for (const [name, value] of Object.entries(fields)) put(info, `\0${owner}\0${name}`, value);
  return info;
}

/** Restores what `membersOf` gave (object_properties_load). */
export function loadMembers(object: PhpObject, members: PhpArray): void {
  const { cls } = object;
  const table = new Table(object);
  for (const [key, slot] of members.slots()) {
    const name = String(key).split('\0').at(-1)!;
    const position = table.find(String(key));
    const property = (position < 0 ? null : table.propertyAt(position)) ?? cls.properties.get(name);
    if (property !== undefined && property.slot >= 0) {
      release(table.exchange(property.mangledName, retain(property.type === null ? slot : deref(slot))));
      continue;
    }
    if (cls.dynamicProperties === 'forbidden') {
      throw phpError('Error', `Cannot create dynamic property ${cls.displayName}::$${name}`);
    }
    if (cls.dynamicProperties === 'deprecated') {
      deprecated(`Creation of dynamic property ${cls.displayName}::$${name} is deprecated`);
    }
    release(table.exchange(String(key), retain(slot)));
  }
}

export function illTypedData(): unknown {
  return phpError('UnexpectedValueException', 'Incomplete or ill-typed serialization data');
}

export function seekOutOfRange(position: number): unknown {
  return phpError('OutOfBoundsException', `Seek position ${position} is out of range`);
}

/** For a first parameter whose declared type is not the one that PHP checks. */
export function objectArgument(value: Value): PhpObject {
  if (value instanceof PhpObject) return value;
  throw argumentTypeError(1, `must be of type object, ${valueName(value)} given`);
}

/** Checks an argument that names a class which must descend from `base`. */
export function derivedClass(name: string, base: string, position: number, orNull = ''): PhpClass {
  const cls = findClass(name);
  if (cls?.isA(lowerCase(base))) return cls;
  throw argumentTypeError(position, `must be a class name derived from ${base}${orNull}, ${name} given`);
}

/** A container's own way through foreach. It holds the container. */
export abstract class ContainerIterator implements ObjectIterator {
  protected readonly object: PhpObject;

  constructor(object: PhpObject) {
    this.object = retain(object);
  }

  abstract rewind(journal: Journal): void;
  abstract valid(journal: Journal): boolean;
  abstract current(journal: Journal): Value | Ref;
  abstract key(journal: Journal): Value;
  abstract next(journal: Journal): void;

  visit(visit: Visitor): void {
    visit(this.object, 'internal', 'iterated object');
  }
}

/** What PHP code would write to name a stored callable. */
export function valueOfCallable({ closure, fn, self, value }: Callable): Value {
  if (value instanceof PhpObject || closure !== null) return closure ?? value;
  if (fn.scope === null) return fn.name;
  return listOf([self instanceof PhpObject ? self : (self ?? fn.scope).name, fn.name]);
}
