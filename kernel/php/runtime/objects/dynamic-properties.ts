// An object's table of properties. Zend builds it only when something needs it, and then it stays. A cast or a clone
// may share it, until one side writes.
import { separate } from '../../heap/elements.ts';
import { PhpArray } from '../../values/array.ts';
import { stringKey } from '../../values/keys.ts';
import { OBJECT_SHARES_TABLE, type PhpObject } from '../../values/object.ts';
import { capacityFor, HASHED, NO_TABLE } from '../../values/table.ts';
import { retain } from '../../values/value.ts';
import { request } from '../request.ts';

/** In Zend it lists the declared properties too (rebuild_object_properties). */
export function buildProperties(object: PhpObject): PhpArray {
  if (object.dynamic !== null) return object.dynamic;
  const declared = object.slots.length;
  const table = new PhpArray([], declared === 0 ? NO_TABLE : HASHED, capacityFor(declared));
  table.declared = declared;
  return (object.dynamic = table);
}

/** The table, which from here on is the object's alone. */
export function writableProperties(object: PhpObject): PhpArray {
  if (!(object.flags & OBJECT_SHARES_TABLE)) return buildProperties(object);
  const table = (object.dynamic = separate(object.dynamic!));
  object.flags &= ~OBJECT_SHARES_TABLE;
  request.roots.remove(table);
  return table;
}

/** Gives an object that has no table this one, whose keys must all be strings. */
export function shareProperties(object: PhpObject, table: PhpArray): void {
  object.dynamic = retain(table);
  object.flags |= OBJECT_SHARES_TABLE;
}

/** The table, borrowed, if it is all that the object has. The caller may hold it like any array. */
export function lendProperties(object: PhpObject): PhpArray | null {
  const { dynamic, slots, native, extras, cls } = object;
  if (dynamic === null || slots.length > 0 || native !== null || extras?.lazy || cls.handlers.propertiesFor) {
    return null;
  }
  // A loop over the object has a position in it, and goes on writing there.
  if (dynamic.cursors !== null) return null;
  object.flags |= OBJECT_SHARES_TABLE;
  return dynamic;
}

/** The same, if no name in it is a number, as an array's key would have to be. */
export function lendPropertiesAsArray(object: PhpObject): PhpArray | null {
  const { dynamic } = object;
  const isNamed = dynamic?.keys?.every((key) => typeof key === 'string' && stringKey(key) === key) ?? true;
  return isNamed ? lendProperties(object) : null;
}

/** Gives a clone that has no table a copy of the original's. */
export function copyDynamicProperties({ dynamic, slots }: PhpObject, copy: PhpObject): void {
  if (dynamic === null || dynamic.size + slots.length === 0) return;
  if (dynamic.size === 0) buildProperties(copy);
  else (copy.dynamic = dynamic.copy()).declared = slots.length;
}
