// What the array functions share for moving elements from one array to another.
import { newArray, push } from '../../../heap/elements.ts';
import { pooled } from '../../../heap/pool.ts';
import { NO_JOURNAL } from '../../../runtime/coroutines/journal.ts';
import { phpError } from '../../../runtime/errors/exceptions.ts';
import { toPhpString } from '../../../runtime/operators/conversions.ts';
import type { PhpArray } from '../../../values/array.ts';
import { normalizedKey } from '../../../values/keys.ts';
import { paceAt, paceOver, reserveElements } from '../../../values/pacing.ts';
import { isString } from '../../../values/strings.ts';
import { capacityFor, changeTable, PACKED } from '../../../values/table.ts';
import { forCopy, type HeldKey, isInt, type Ref, retain, type Value } from '../../../values/value.ts';

/** HT_MAX_SIZE */
export const MAX_ARRAY_SIZE = 2 ** 30;
const LONGEST_TAIL = 32;

/** Whether each position holds an element and is its key. */
export function isDense(array: PhpArray): boolean {
  return array.keys === null && array.size === array.values.length;
}

/** Whether it is dense in Zend too. */
export function isPackedList(array: PhpArray): boolean {
  return array.layout === PACKED && isDense(array);
}

/**
 * `lastPosition()`, which also drops a long run of holes at the end, so that taking the last element in a loop stays
 * linear.
 */
export function lastPositionIn(array: PhpArray): number {
  const position = array.lastPosition();
  if (array.values.length - position > LONGEST_TAIL) {
    if (array.keys === null) array.unpack();
    truncate(array, position + 1);
  }
  return position;
}

/** Drops the positions from `length` on, which must be holes. A packed array's next key goes down with them. */
export function truncate(array: PhpArray, length: number): void {
  array.ownKeys();
  while (array.values.length > length) {
    array.values.pop();
    array.keys?.pop();
  }
  array.pointer = Math.min(array.pointer, length);
  if (array.cursors !== null) for (const cursor of array.cursors) cursor.position = Math.min(cursor.position, length);
}

/** Appends the slots of a dense array from `start` up to `end` to another dense one, which has a table. */
export function copyRun(target: PhpArray, { values }: PhpArray, start = 0, end = values.length): void {
  const size = target.size + end - start;
  if (size > target.capacity) changeTable(target, target.layout, capacityFor(size));
  reserveElements(size);
  for (let position = start; position < end; position++) {
    const slot = values[position];
    target.size = target.values.push(typeof slot === 'object' ? retain(forCopy(slot)) : slot);
    paceAt(position);
  }
}

/** Like `slots()`, at a fraction of a generator's cost. */
export function eachSlot(
  array: PhpArray,
  visit: (slot: Value | Ref, key: HeldKey) => void,
  journal = NO_JOURNAL,
): void {
  for (const turn = journal.turns(); turn.index < array.values.length; turn.next()) {
    const slot = array.values[turn.index];
    paceOver(slot);
    if (slot !== undefined) visit(slot, array.heldKeyAt(turn.index));
  }
}

export function positionsOf(array: PhpArray): number[] {
  const positions: number[] = [];
  for (let position = 0; position < array.values.length; position++) {
    paceAt(position);
    if (array.values[position] !== undefined) positions.push(position);
  }
  return positions;
}

/** Adds a borrowed slot under a key that is not there yet. */
export function copyInto(array: PhpArray, key: HeldKey, slot: Value | Ref): void {
  array.insert(key, retain(forCopy(slot)));
}

/** The same, but an integer key gives way to the next free one. */
export function copyRenumbered(array: PhpArray, key: HeldKey, slot: Value | Ref): void {
  if (isString(key)) copyInto(array, key, slot);
  else array.append(retain(forCopy(slot)));
}

export function pushOrThrow(array: PhpArray, slot: Value | Ref): void {
  if (!push(array, slot)) {
    throw phpError('Error', 'Cannot add element to the array as the next element is already occupied');
  }
}

/** A pooled array of the elements that pass, under their keys. */
export function filtered(
  array: PhpArray,
  passes: (slot: Value | Ref, key: HeldKey) => boolean,
  room = 0,
  journal = NO_JOURNAL,
): PhpArray {
  const result = journal.once(() => newArray(room));
  // After an exception, what has been gathered goes as the call's result does: after the arguments.
  journal.guarded(() => eachSlot(array, (slot, key) => passes(slot, key) && copyInto(result, key, slot), journal));
  return result;
}

/** The key for a value where anything but an int goes by its text. */
export function textKey(value: Value): HeldKey {
  return isInt(value) ? value : normalizedKey(isString(value) ? value : pooled(toPhpString(value)));
}
