// The state of an ArrayObject or an ArrayIterator, and the operations on its elements.
import { push, separate } from '../../../heap/elements.ts';
import { pooled } from '../../../heap/pool.ts';
import { release } from '../../../heap/release.ts';
import type { FetchMode, PhpClass } from '../../../runtime/classes/class.ts';
import { deprecatedInFunction, warn } from '../../../runtime/errors/diagnostics.ts';
import { phpError } from '../../../runtime/errors/exceptions.ts';
import { writableProperties } from '../../../runtime/objects/dynamic-properties.ts';
import { inSortedOrder } from '../../../runtime/objects/property-table.ts';
import { toKey } from '../../../runtime/operators/conversions.ts';
import type { Place } from '../../../runtime/operators/place.ts';
import { PhpArray } from '../../../values/array.ts';
import type { Visitor } from '../../../values/children.ts';
import { type Native, PhpObject } from '../../../values/object.ts';
import { isString, textOf } from '../../../values/strings.ts';
import { typeName } from '../../../values/type-names.ts';
import { deref, type HeldKey, type Key, type Ref, retain, type Slot, type Value } from '../../../values/value.ts';
import { Table, TableCursor } from '../../standard/arrays/table.ts';
import { membersOf } from '../support.ts';

export const STD_PROP_LIST = 1;
export const ARRAY_AS_PROPS = 2;
/** The flags that PHP code may set. */
export const PUBLIC_FLAGS = 0xffff;

export class ArrayStorage implements Native {
  readonly needsProperties = true;
  /** Owned. Null when the object wraps itself. */
  source: PhpArray | PhpObject | null = new PhpArray();
  flags = 0;
  /** Null for ArrayIterator. */
  iteratorClass: PhpClass | null = null;
  isSorting = false;
  /** Its array is also an element of its parent's, which must see every change. */
  isChild = false;
  readonly cursor = new TableCursor({ keepsPosition: true });

  visit(visit: Visitor): void {
    visit(this.source, 'internal', 'storage');
  }

  free(): void {
    this.cursor.close();
  }
}

export function storageOf(object: PhpObject): ArrayStorage {
  return object.native as ArrayStorage;
}

/** Follows a chain of wrappers to the one that has the elements. */
export function innermost(object: PhpObject): PhpObject {
  for (;;) {
    const { source } = storageOf(object);
    if (!(source instanceof PhpObject && source.native instanceof ArrayStorage)) return object;
    object = source;
  }
}

export function elementsOf(object: PhpObject): Table {
  const owner = innermost(object);
  return new Table(storageOf(owner).source ?? owner);
}

export function writableElements(object: PhpObject): Table {
  const storage = storageOf(innermost(object));
  if (storage.source instanceof PhpArray && !storage.isChild) storage.source = separate(storage.source);
  return elementsOf(object);
}

export function refuseWhileSorting(object: PhpObject): void {
  if (storageOf(object).isSorting) throw phpError('Error', 'Modification of ArrayObject during sorting is prohibited');
}

/** A pooled copy of the elements. */
export function copyOfElements(object: PhpObject): PhpArray {
  const { owner } = elementsOf(object);
  return owner instanceof PhpArray ? pooled(owner.copy()) : membersOf(owner);
}

/** The first position from here on that shows: an object's protected and private properties do not. */
export function skipHidden(table: Table, position: number): number {
  position = table.skipHoles(position);
  if (table.owner instanceof PhpArray) return position;
  while (position < table.end && String(table.keyAt(position)).startsWith('\0')) {
    position = table.skipHoles(position + 1);
  }
  return position;
}

/**
 * The position that a walk goes to from this one, or starts at from −1. A sort leaves declared properties in their
 * slots.
 */
export function positionAfter(table: Table, position: number): number {
  if (table.owner instanceof PhpArray || !table.owner.extras?.ranks) return skipHidden(table, position + 1);
  const entries: [Key, number][] = [];
  for (let at = skipHidden(table, 0); at < table.end; at = skipHidden(table, at + 1)) {
    entries.push([table.keyAt(at), at]);
  }
  const order = Array.from(inSortedOrder(table.owner, entries), ([, at]) => at);
  return order.at(order.indexOf(position) + 1) ?? table.end;
}

export function countElements(object: PhpObject): number {
  const table = elementsOf(object);
  if (table.owner instanceof PhpArray) return table.owner.size;
  let count = table.array?.size ?? 0;
  for (let position = 0; position < table.offset; position++) {
    if (table.slotAt(position) !== undefined && table.propertyAt(position)!.visibility === 'public') count++;
  }
  return count;
}

export function baseName(object: PhpObject): string {
  return object.cls.isA('arrayobject') ? 'ArrayObject' : 'ArrayIterator';
}

/** Makes the object wrap something else (spl_array_set_array). */
export function wrap(object: PhpObject, source: PhpArray | PhpObject, inheritsFlags: boolean): void {
  const storage = storageOf(object);
  if (source instanceof PhpObject) checkWrappable(object, source);
  if (inheritsFlags && source instanceof PhpObject && source.native instanceof ArrayStorage) {
    storage.flags |= source.native.flags;
  }
  const old = storage.source;
  if (source instanceof PhpArray) storage.source = source.rc === 1 ? retain(source) : source.copy();
  else storage.source = source === object ? null : retain(source);
  storage.isChild = false;
  storage.cursor.close();
  release(old);
}

function checkWrappable(object: PhpObject, source: PhpObject): void {
  deprecatedInFunction(
    `Using an object as a backing array for ${baseName(object)} is deprecated, ` +
      'as it allows violating class constraints and invariants',
  );
  const { cls } = source;
  const wrapper = object.cls.displayName;
  if (source.native instanceof ArrayStorage) {
    if (source !== object && wraps(source, object)) {
      throw phpError('Error', `${wrapper} cannot wrap an object that wraps it`);
    }
  } else if (cls.handlers.propertiesFor !== undefined && cls.key !== 'closure') {
    throw phpError(
      'InvalidArgumentException',
      `Overloaded object of type ${cls.displayName} is not compatible with ${wrapper}`,
    );
  } else if (cls.kind === 'enum') {
    throw phpError('InvalidArgumentException', `Enums are not compatible with ${wrapper}`);
  }
}

function wraps(outer: PhpObject, inner: PhpObject): boolean {
  const { source } = storageOf(outer);
  return (
    source === inner || (source instanceof PhpObject && source.native instanceof ArrayStorage && wraps(source, inner))
  );
}

const ILLEGAL_OFFSETS = {
  access: (type: string, container: string) => `Cannot access offset of type ${type} on ${container}`,
  isset: (type: string) => `Cannot access offset of type ${type} in isset or empty`,
  unset: (type: string, container: string) => `Cannot unset offset of type ${type} on ${container}`,
};

function keyFor(object: PhpObject, offset: Value, use: keyof typeof ILLEGAL_OFFSETS): HeldKey {
  if (offset instanceof PhpArray || offset instanceof PhpObject) {
    throw phpError('TypeError', ILLEGAL_OFFSETS[use](typeName(offset), object.cls.displayName));
  }
  const key = toKey(offset);
  return storageOf(innermost(object)).source instanceof PhpArray || isString(key) ? key : String(key);
}

function lookUp(table: Table, key: HeldKey): Slot {
  const position = table.find(key);
  return position < 0 ? undefined : table.slotAt(position);
}

export function readElement(object: PhpObject, offset: Value, mode: FetchMode): Value | Ref {
  const creates = mode === 'write' || mode === 'readWrite';
  if (creates) refuseWhileSorting(object);
  const key = keyFor(object, offset, mode === 'quiet' ? 'isset' : 'access');
  const slot = lookUp(elementsOf(object), key);
  if (slot === undefined && (mode === 'read' || mode === 'readWrite')) {
    warn(`Undefined array key ${isString(key) ? `"${textOf(key)}"` : key}`);
  }
  if (!creates && (mode !== 'unset' || slot === undefined)) return deref(slot) ?? null;
  const table = writableElements(object);
  if (lookUp(table, key) === undefined) table.exchange(key, null);
  return table.refAt(table.find(key));
}

export function placeOfElement(object: PhpObject, offset: Value): Place {
  refuseWhileSorting(object);
  const key = keyFor(object, offset, 'access');
  const table = writableElements(object);
  if (lookUp(table, key) === undefined) table.exchange(key, null);
  return table.placeAt(table.find(key));
}

export function writeElement(object: PhpObject, offset: Value, value: Value): void {
  refuseWhileSorting(object);
  if (offset === null) {
    appendElement(writableElements(object), value);
    return;
  }
  const key = keyFor(object, offset, 'access');
  release(writableElements(object).exchange(key, retain(value)));
}

/** This is the one way in which an object gets a property whose name is an integer. */
function appendElement({ owner }: Table, value: Value): void {
  push(owner instanceof PhpArray ? owner : writableProperties(owner), value);
}

export function unsetElement(object: PhpObject, offset: Value): void {
  refuseWhileSorting(object);
  const key = keyFor(object, offset, 'unset');
  const table = writableElements(object);
  const position = table.find(key);
  if (position >= 0) release(table.takeAt(position));
}

/** Undefined if there is no such key. */
export function peekElement(object: PhpObject, offset: Value): Value | undefined {
  const key = keyFor(object, offset, 'isset');
  return deref(lookUp(elementsOf(object), key));
}
