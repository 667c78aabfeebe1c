// An object's properties as a whole, and direct access with no checks. Arrays returned are pooled.
import { newArray, put, recordOf } from '../../heap/elements.ts';
import { keep } from '../../heap/pool.ts';
import { notePossibleRoot, release, releaseTemporary } from '../../heap/release.ts';
import { EMPTY_ARRAY, PhpArray } from '../../values/array.ts';
import { normalizedKey } from '../../values/keys.ts';
import type { PhpObject } from '../../values/object.ts';
import { type PhpString, textOf } from '../../values/strings.ts';
import { HASHED, NO_TABLE } from '../../values/table.ts';
import { deref, forCopy, isCounted, type Key, Ref, retain, type Value } from '../../values/value.ts';
import { callFunction, callHolding } from '../calls/calls.ts';
import type { PhpClass, PropertyInfo, PropertyPurpose } from '../classes/class.ts';
import { deprecated, fatalError } from '../errors/diagnostics.ts';
import { guarded, throwIfPending, Unwind } from '../errors/exceptions.ts';
import { request } from '../request.ts';
import { addTypeSource, removeTypeSource } from '../symbols/references.ts';
import { buildProperties, lendPropertiesAsArray, writableProperties } from './dynamic-properties.ts';
import { initializeLazily } from './lazy-initialization.ts';
import { currentInstance, lazyStateOf } from './lazy-objects.ts';
import { findProperty } from './property-lookup.ts';

/** The topmost declaration wins, so that a built-in class reaches its own private property in any subclass. */
function slotNamed({ cls }: PhpObject, name: string): number {
  return cls.slotProperties.findIndex((property) => property.name === name);
}

export function peekProperty(object: PhpObject, name: string): Value | undefined {
  const slot = slotNamed(object, name);
  return slot < 0 ? object.dynamic?.get(name) : deref(object.slots[slot]);
}

export function pokeProperty(object: PhpObject, name: PhpString, value: Value | Ref): void {
  const slot = slotNamed(object, textOf(name));
  if (slot < 0) {
    put(writableProperties(object), name, value);
    return;
  }
  const old = object.slots[slot];
  removeTypeSource(old, object.cls.slotProperties[slot]);
  if (value instanceof Ref) addTypeSource(value, object.cls.slotProperties[slot]);
  object.slots[slot] = retain(value);
  release(old);
}

function addDynamic(table: PhpArray, object: PhpObject): PhpArray {
  for (const [name, slot] of object.dynamic?.heldSlots() ?? []) put(table, name, forCopy(slot));
  return table;
}

/** The stored properties, under mangled names: the keys of an `(array)` cast. No hook or lazy initializer runs. */
export function storedProperties(given: PhpObject): PhpArray {
  const object = currentInstance(given);
  const table = newArray(object.dynamic?.capacity ?? object.slots.length, object.slots.length > 0 ? HASHED : NO_TABLE);
  for (const { slot, mangledName } of object.cls.listedProperties) {
    const held = object.slots[slot];
    if (held !== undefined) put(table, mangledName, forCopy(held));
  }
  return sortedTable(object, addDynamic(table, object));
}

/** `mangled` gives the mangled name of a key that is not one. */
function sortedTable(object: PhpObject, table: PhpArray, mangled?: Map<Key, Key>): PhpArray {
  if (!object.extras?.ranks) return table;
  const sorted = newArray();
  const entries = Array.from(table.slots(), ([key, slot]) => [mangled?.get(key) ?? key, { key, slot }] as const);
  for (const [, { key, slot }] of inSortedOrder(object, entries)) put(sorted, key, slot);
  return sorted;
}

/** Entries under mangled names, in the order in which the object lists them. */
export function inSortedOrder<Entry extends readonly [Key, unknown]>(
  { extras }: PhpObject,
  entries: Iterable<Entry>,
): Iterable<Entry> {
  const ranks = extras?.ranks;
  const rankOf = ([key]: Entry): number => ranks!.get(String(key)) ?? ranks!.size;
  return ranks ? [...entries].toSorted((left, right) => rankOf(left) - rankOf(right)) : entries;
}

/** Instance properties as an object lists them, virtual ones included. */
export function declaredProperties(cls: PhpClass): PropertyInfo[] {
  if (![...cls.properties.values()].some((info) => info.isVirtual)) return cls.listedProperties;
  const inherited = cls.parent === null ? [] : declaredProperties(cls.parent);
  const current = inherited.map((info) => (info.visibility === 'private' ? info : cls.properties.get(info.name)!));
  return [...current, ...[...cls.properties.values()].filter((info) => !info.isStatic && !current.includes(info))];
}

/** Through the get hook, if there is one. Undefined for a property with nothing to read. */
export function readDeclared(object: PhpObject, info: PropertyInfo): Value | Ref | undefined {
  const { getHook } = info;
  if (getHook !== null) return deref(callHolding(getHook, object, []));
  return info.isVirtual ? undefined : forCopy(object.slots[info.slot]);
}

function tableThroughHooks(given: PhpObject, keyOf: (info: PropertyInfo) => Key | null): PhpArray {
  const object = initializeLazily(given);
  const table = newArray(object.slots.length + (object.dynamic?.size ?? 0));
  const mangled = object.extras?.ranks ? new Map<Key, Key>() : undefined;
  for (const info of declaredProperties(object.cls)) {
    const key = keyOf(info);
    const value = key === null ? undefined : readDeclared(object, info);
    if (value === undefined) continue;
    put(table, key!, value);
    mangled?.set(key!, info.mangledName);
  }
  return sortedTable(object, addDynamic(table, object), mangled);
}

function debugInfo(object: PhpObject): PhpArray {
  // Even an exception counts as returning no array.
  const info = guarded(() => callFunction(object.cls.magic.debugInfo!, object, []));
  if (info instanceof PhpArray) return info;
  if (request.exception instanceof Unwind) throwIfPending();
  if (info !== null) throw fatalError('__debuginfo() must return an array');
  deprecated(
    `Returning null from ${object.cls.displayName}::__debugInfo() is deprecated, return an empty array instead`,
  );
  return EMPTY_ARRAY;
}

/** The properties that var_dump(), a cast, serialize() or json_encode() would show (zend_get_properties_for). */
export function propertiesFor(object: PhpObject, purpose: PropertyPurpose): PhpArray {
  const { handlers, magic } = object.cls;
  if (purpose === 'debug' && magic.debugInfo !== null && !magic.debugInfo.isBuiltin) return debugInfo(object);
  const special = handlers.propertiesFor?.(object, purpose);
  if (special !== undefined) return keep(special);
  if (purpose === 'debug' && magic.debugInfo !== null) return debugInfo(object);
  const lazy = lazyStateOf(object);
  if (purpose === 'debug' && lazy?.instance) return recordOf({ instance: lazy.instance });
  if (purpose === 'serialize' && lazy?.serializesAsIs === false) initializeLazily(object);
  if (purpose === 'varExport') buildProperties(object);
  if (purpose === 'debug' || purpose === 'arrayCast' || purpose === 'serialize') return storedProperties(object);
  return tableThroughHooks(object, (info) =>
    purpose === 'json' && info.visibility !== 'public' ? null : info.mangledName,
  );
}

/**
 * Lends the properties to `use`. PHP reads them in place, where dtor makes a copy. So that copy is released as a
 * temporary, which adds nothing to the root buffer.
 */
export function withProperties<T>(object: PhpObject, purpose: PropertyPurpose, use: (properties: PhpArray) => T): T {
  const table = propertiesFor(object, purpose);
  const result = use(table);
  for (let position = 0; table.rc === 1 && position < table.values.length; position++) {
    if (isCounted(table.values[position])) releaseTemporary(table.takeAt(position));
  }
  return result;
}

/** The same table with numeric names as integer keys, as an array must have them. */
export function withArrayKeys(table: PhpArray): PhpArray {
  if (table.keys?.every((key) => normalizedKey(key) === key) ?? true) return table;
  const array = newArray(table.size);
  for (const [key, slot] of table.heldSlots()) put(array, normalizedKey(key), slot);
  return array;
}

export function isPropertyVisible(cls: PhpClass, info: PropertyInfo, scope: PhpClass | null): boolean {
  return findProperty(cls, info.name, scope, true) === info;
}

/** Whether the scope's own private property hides an undeclared one of this name. */
export function isShadowed(cls: PhpClass, name: string, scope: PhpClass | null): boolean {
  return typeof findProperty(cls, name, scope, true) !== 'string';
}

/** As get_object_vars() gives them. */
export function visibleProperties(object: PhpObject, scope: PhpClass | null): PhpArray {
  const special = object.cls.handlers.propertiesFor?.(object, 'objectVars');
  if (special === undefined) buildProperties(object);
  const shared = lendPropertiesAsArray(object);
  if (shared !== null) return keep(shared);
  if (special !== undefined) return withArrayKeys(special);
  const table = tableThroughHooks(object, (info) =>
    isPropertyVisible(currentInstance(object).cls, info, scope) ? info.name : null,
  );
  // With hooks, Zend copies a table that it then frees.
  if (declaredProperties(object.cls).some((info) => info.hasHooks)) {
    for (const slot of table.values) if (isCounted(slot)) notePossibleRoot(slot);
  }
  return withArrayKeys(table);
}

/** `owner` is null for a public property, `*` for a protected one, and the class for a private one. */
export function unmangle(key: Key): { name: string; owner: string | null } {
  const text = `${key}`;
  const end = text.lastIndexOf('\0');
  return text[0] === '\0' && end > 0
    ? { name: text.slice(end + 1), owner: text.slice(1, end) }
    : { name: text, owner: null };
}
