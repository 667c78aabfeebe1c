// What the array functions share for moving elements from one array to another.
import { newArray, push } from '../../../heap/elements.ts';
import { toStr } from '../../../runtime/conversions.ts';
import { phpError } from '../../../runtime/exceptions.ts';
import { checkAllocation } from '../../../runtime/interrupts.ts';
import { stringKey } from '../../../values/array.ts';
import type { PhpArray } from '../../../values/array.ts';
import { forCopy, isInt, retain } from '../../../values/value.ts';
import type { Key, Ref, Value } from '../../../values/value.ts';

/** HT_MAX_SIZE */
export const MAX_ARRAY_SIZE = 2 ** 30;
const BYTES_PER_ELEMENT = 16;

/** Call before making an array whose size an argument decides. */
export function reserveElements(count: number): void {
  checkAllocation(count * BYTES_PER_ELEMENT);
}

/** Whether each position holds an element and is its key. */
export function isDense(array: PhpArray): boolean {
  return array.keys === null && array.size === array.values.length;
}

/** Like `slots()`, at a fraction of a generator's cost. */
export function eachSlot(array: PhpArray, visit: (slot: Value | Ref, key: Key) => void): void {
  for (let position = 0; position < array.values.length; position++) {
    const slot = array.values[position];
    if (slot !== undefined) visit(slot, array.keyAt(position));
  }
}

export function positionsOf(array: PhpArray): number[] {
  const positions: number[] = [];
  for (let position = 0; position < array.values.length; position++) {
    if (array.values[position] !== undefined) positions.push(position);
  }
  return positions;
}

/** Adds a borrowed slot under a key that is not there yet. */
export function copyInto(array: PhpArray, key: Key, slot: Value | Ref): void {
  array.insert(key, retain(forCopy(slot)));
}

/** The same, but an integer key gives way to the next free one. */
export function copyRenumbered(array: PhpArray, key: Key, slot: Value | Ref): void {
  if (typeof key === 'string') copyInto(array, key, slot);
  else array.append(retain(forCopy(slot)));
}

export function pushOrThrow(array: PhpArray, slot: Value | Ref): void {
  if (!push(array, slot)) throw phpError('Error', 'Cannot add element to the array as the next element is already occupied');
}

/** A pooled array of the elements that pass, under their keys. */
export function filtered(array: PhpArray, passes: (slot: Value | Ref, key: Key) => boolean): PhpArray {
  const result = newArray();
  eachSlot(array, (slot, key) => {
    if (passes(slot, key)) copyInto(result, key, slot);
  });
  return result;
}

/** The key for a value where anything but an int goes by its text. */
export function textKey(value: Value): Key {
  return isInt(value) ? value : stringKey(toStr(value));
}
