// The common cases of `$array[$offset]`, for optimized code. Nothing here warns, throws or runs PHP code: dimensions.ts
// has the general cases.
import { separate } from '../../heap/elements.ts';
import { PhpArray } from '../../values/array.ts';
import { normalizedKey, stringKey } from '../../values/keys.ts';
import { isString, textOf } from '../../values/strings.ts';
import { deref, type HeldKey, Ref, type Slot, type Value } from '../../values/value.ts';

/** Keys are stored normalized, so the text is tried as an int only if it is not found as a string. */
export function positionOfText(array: PhpArray, text: string): number {
  const position = array.findText(text);
  if (position >= 0) return position;
  const key = stringKey(text);
  return typeof key === 'string' ? -1 : array.findInt(key);
}

/** −1 unless the offset is a plain key that is there. */
export function positionOf(array: PhpArray, offset: Slot): number {
  if (isString(offset)) return positionOfText(array, textOf(offset));
  return Number.isSafeInteger(offset) ? array.findInt(offset as number) : -1;
}

/** The cache of one constant key in the source. The arrays that come by mostly have it at the same position. */
export class KeySite {
  position = 0;

  find(array: PhpArray, key: string): number {
    const position = array.findText(key);
    if (position >= 0) this.position = position;
    return position;
  }
}

/** Undefined unless the offset is a plain key. Null if there is no such element. */
export function lookUp(array: PhpArray, offset: Slot): Value | undefined {
  if (!isString(offset) && !Number.isSafeInteger(offset)) return undefined;
  const position = positionOf(array, offset);
  return position < 0 ? null : deref(array.values[position]);
}

/**
 * The position to store at under an int or string key, which is added if it is new. −1 for any other offset, and for an
 * element that is a reference.
 */
export function positionToStore(array: PhpArray, offset: Slot): number {
  if (!isString(offset) && !Number.isSafeInteger(offset)) return -1;
  const key = normalizedKey(offset as HeldKey);
  const position = array.find(key);
  if (position < 0) return array.insert(key, null);
  return array.values[position] instanceof Ref ? -1 : position;
}

/** What a slot becomes when the array in it, if there is one, is made safe to change. */
export function unshared(slot: Slot): Slot {
  if (slot instanceof PhpArray) return separate(slot);
  if (slot instanceof Ref && slot.value instanceof PhpArray) slot.value = separate(slot.value);
  return slot;
}
