// Building and changing arrays from a built-in. Every argument is borrowed: the array takes its own count.
import { chargeFor } from '../runtime/interrupts.ts';
import { request } from '../runtime/request.ts';
import { PhpArray } from '../values/array.ts';
import { normalizedKey } from '../values/keys.ts';
import { paceAt, paceGrowth } from '../values/pacing.ts';
import {
  CountedString,
  isInterned,
  newUnlessEmpty,
  type PhpString,
  releaseString,
  type StringMaker,
} from '../values/strings.ts';
import { capacityFor, type Layout, NO_TABLE } from '../values/table.ts';
import { type HeldKey, Ref, retain, type Value } from '../values/value.ts';
import { allocateBlocks, memory } from './allocator.ts';
import { visitBlocks } from './blocks.ts';
import { pooled } from './pool.ts';
import { release } from './release.ts';
import '../runtime/natives/long-work.ts';

/** An empty, pooled array. Give the room and the layout that PHP's built-in gives it (array_init_size). */
export function newArray(room = 0, layout: Layout = NO_TABLE): PhpArray {
  return pooled(new PhpArray([], layout, capacityFor(room)));
}

/** For an array that was made inside `uncounted`, and now goes to the program. */
export function startCounting(array: PhpArray): void {
  visitBlocks(array, allocateBlocks);
  array.serial = ++memory.arrays;
  if (array.serial === memory.awaitedArray) request.observer?.awaitedArrayMade?.(array);
}

/** A pooled list. */
export function listOf(items: Iterable<Value | Ref>): PhpArray {
  const values: (Value | Ref)[] = [];
  for (const item of items) paceGrowth(values.push(item));
  // The counts are taken only now, so that none leaks if the loop above throws.
  for (const value of values) retain(value);
  return pooled(new PhpArray(values));
}

/** A pooled array. Keys that are numeric strings become integers. */
export function arrayOf(entries: Iterable<readonly [HeldKey, Value | Ref]>): PhpArray {
  const array = newArray();
  for (const [key, slot] of entries) {
    put(array, normalizedKey(key), slot);
    paceGrowth(array.size);
  }
  return array;
}

/** A pooled array with fixed string keys. */
export function recordOf(fields: Record<string, Value>): PhpArray {
  return arrayOf(Object.entries(fields));
}

/** A pooled string. A JavaScript string that is stored, or passed to PHP code, without this counts as interned. */
export function madeString(text: string, make: StringMaker = newUnlessEmpty): PhpString {
  return pooled(make(text));
}

/** A pooled list of new strings. It takes over the JavaScript array. */
export function listOfTexts(texts: string[], make: StringMaker = newUnlessEmpty): PhpArray {
  return withNewStrings(pooled(new PhpArray(texts)), make);
}

/** Makes new strings of the JavaScript strings in an array that was just built, and in the arrays inside it. */
export function withNewStrings(array: PhpArray, make: StringMaker = newUnlessEmpty): PhpArray {
  const { values } = array;
  for (let position = 0; position < values.length; position++) {
    const slot = values[position];
    paceAt(position);
    if (isInterned(slot)) values[position] = make(slot);
    else if (slot instanceof PhpArray) withNewStrings(slot, make);
  }
  return array;
}

/** The same for its keys. Zend makes a new string for each key that a built-in gives as C text. */
export function withNewKeys(array: PhpArray, make: StringMaker = newUnlessEmpty): PhpArray {
  array.values.forEach((slot, position) => {
    const key = slot === undefined ? 0 : array.heldKeyAt(position);
    const made = isInterned(key) ? make(key) : undefined;
    if (made instanceof CountedString) array.holdKey(position, made);
    releaseString(made);
    paceAt(position);
    if (slot instanceof PhpArray && slot.rc === 1) withNewKeys(slot, make);
  });
  return array;
}

/** A pooled reference. */
export function newRef(value: Value): Ref {
  return pooled(new Ref(retain(value)));
}

/** Replaces the slot under a normalized key. It does not write through a reference. */
export function put(array: PhpArray, key: HeldKey, slot: Value | Ref): void {
  release(array.exchange(key, retain(slot)));
}

/** False when the integer keys have run out. */
export function push(array: PhpArray, slot: Value | Ref): boolean {
  if (array.append(slot) < 0) return false;
  retain(slot);
  return true;
}

export function remove(array: PhpArray, key: HeldKey): void {
  const position = array.find(key);
  if (position >= 0) release(array.takeAt(position));
}

/**
 * Copy on write: gives the array itself if nothing else holds it, and otherwise a copy (SEPARATE_ARRAY). The argument
 * and the result are owned.
 */
export function separate(array: PhpArray): PhpArray {
  if (array.rc === 1) return array;
  const copy = array.copy();
  array.rc--;
  chargeFor(copy);
  if (array.size > 0) request.observer?.copied?.(array, copy);
  return copy;
}

/** The array in a by-reference argument, made safe to change in place. */
export function writableArray(ref: Ref): PhpArray {
  return (ref.value = separate(ref.value as PhpArray));
}

/** Turns an element into a reference, unless it is one, and returns that, borrowed. */
export function refAt(array: PhpArray, position: number): Ref {
  const slot = array.values[position];
  return slot instanceof Ref ? slot : (array.values[position] = new Ref(slot ?? null));
}

/** For a field of native state: `state.current = replaced(state.current, value)`. The old value goes to the pool. */
export function replaced<T extends Value | Ref | undefined>(old: Value | Ref | undefined, next: T): T {
  pooled(old);
  return retain(next);
}
