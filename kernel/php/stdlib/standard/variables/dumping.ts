// What var_dump(), debug_zval_dump(), print_r() and var_export() share.
import { recordOf } from '../../../heap/elements.ts';
import { owned, pooled, scoped } from '../../../heap/pool.ts';
import { releaseTemporary } from '../../../heap/release.ts';
import type { PropertyInfo } from '../../../runtime/classes/class.ts';
import { declareIni, iniInt } from '../../../runtime/ini.ts';
import { checkInterrupt } from '../../../runtime/interrupts.ts';
import { buildProperties } from '../../../runtime/objects/dynamic-properties.ts';
import { lazyStateOf } from '../../../runtime/objects/lazy-objects.ts';
import { inSortedOrder, peekProperty, propertiesFor } from '../../../runtime/objects/property-table.ts';
import { toStr } from '../../../runtime/operators/conversions.ts';
import { requestState } from '../../../runtime/request.ts';
import type { PhpArray } from '../../../values/array.ts';
import { formatFloat } from '../../../values/numbers.ts';
import type { PhpObject } from '../../../values/object.ts';
import { type Key, type Ref, retain, type Value } from '../../../values/value.ts';

export type Container = PhpArray | PhpObject;

/** The containers that are being printed. They belong to the request, because `__debugInfo` may itself dump. */
export const beingPrinted = requestState(() => ({ debug: new Set<Container>(), export: new Set<Container>() }));

/** Marks a container as open, and keeps it alive and unchanged without making it a possible root. */
export function whileOpen<T>(open: Set<Container>, container: Container, body: () => T): T {
  checkInterrupt();
  open.add(retain(container));
  try {
    return scoped(body);
  } finally {
    open.delete(container);
    releaseTemporary(container);
  }
}

/** An entry of an object's dump. A typed property that has no value yet is given by its declaration. */
export type DebugProperty = [Key, Value | Ref | PropertyInfo];

/** Reads the object in place where it can: a copy would add to the counts that debug_zval_dump() prints. */
export function debugProperties(object: PhpObject): { count: number; entries: Iterable<DebugProperty> } {
  const { cls } = object;
  const custom = pooled(
    owned(() =>
      cls.magic.debugInfo === null ? cls.handlers.propertiesFor?.(object, 'debug') : propertiesFor(object, 'debug'),
    ),
  );
  if (custom !== undefined) return { count: custom.size, entries: custom.slots() };
  const instance = lazyStateOf(object)?.instance;
  if (instance) return { count: 1, entries: recordOf({ instance }).slots() };
  const empty = object.slots.filter((slot) => slot === undefined).length;
  // Zend counts the table again only once it knows of an empty slot.
  const uncounted = empty === object.extras?.unsetsInProgress ? 0 : empty;
  const count = object.slots.length - uncounted + buildProperties(object).size;
  return { count, entries: inSortedOrder(object, ownProperties(object)) };
}

function* ownProperties(object: PhpObject): Generator<DebugProperty> {
  for (const property of object.cls.listedProperties) {
    const slot = object.slots[property.slot];
    if (slot !== undefined) yield [property.mangledName, slot];
    else if (property.type !== null) yield [property.mangledName, property];
  }
  if (object.dynamic !== null) yield* object.dynamic.slots();
}

/** A mangled key's parts. `owner` is `*` for a protected property, and null for a public or malformed one. */
export function splitPropertyKey(key: string): { owner: string | null; name: string } {
  const match = /^\0([^\0]+)\0(?:[^\0]*\0)?(.+)$/s.exec(key);
  return match === null ? { owner: null, name: key } : { owner: match[1], name: match[2] };
}

export function enumCaseName(object: PhpObject): string {
  return toStr(peekProperty(object, 'name')!);
}

/** A float as the functions that obey `serialize_precision` write it. */
export function serializedFloat(value: number): string {
  return formatFloat(value, iniInt('serialize_precision'));
}

declareIni({ serialize_precision: { default: '-1', onChange: (value) => !(Number.parseInt(value, 10) < -1) } });
