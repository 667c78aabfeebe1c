// Adding and removing elements in place. Each foreach by reference stays with the element that it was to visit next.
import { newArray, writableArray } from '../../../heap/elements.ts';
import { pooled } from '../../../heap/pool.ts';
import { release, releaseTemporary } from '../../../heap/release.ts';
import { toArray } from '../../../runtime/conversions.ts';
import { phpError } from '../../../runtime/exceptions.ts';
import { CALL_DISCARDS } from '../../../runtime/function.ts';
import { nativeFrame } from '../../../runtime/native-frame.ts';
import { PhpArray } from '../../../values/array.ts';
import { deref, retain } from '../../../values/value.ts';
import type { Key, Ref, Value } from '../../../values/value.ts';
import { builtin } from '../../declare.ts';
import { eachSlot, isDense, positionsOf, pushOrThrow, truncate } from './copying.ts';
import { clampRange } from './reshaping.ts';

builtin('array_push(array &$array, mixed ...$values): int', (variable, ...values) => {
  const array = writableArray(variable);
  for (const value of values) pushOrThrow(array, value);
  return array.size;
});

builtin('array_pop(array &$array): mixed', (variable) => {
  const array = writableArray(variable);
  if (array.size === 0) return null;
  const position = array.lastPosition();
  const key = array.keyAt(position);
  if (array.keys === null && position < array.values.length - 1) array.unpack();
  array.ownKeys();
  const slot = pooled(array.takeAt(position));
  truncate(array, position);
  if (array.keys !== null && typeof key !== 'string' && array.nextKey !== null && BigInt(key) + 1n === BigInt(array.nextKey)) array.nextKey = key;
  array.pointer = 0;
  return deref(slot);
});

builtin('array_shift(array &$array): mixed', (variable) => {
  const array = writableArray(variable);
  if (array.size === 0) return null;
  if (isDense(array) && array.cursors === null) {
    array.pointer = 0;
    array.size--;
    // V8 drops a first element without moving the rest, or else with one memmove.
    return deref(pooled(array.values.shift()));
  }
  if (hasOnlyStringKeys(array)) {
    array.pointer = 0;
    array.nextKey = null;
    return deref(pooled(array.takeAt(array.skipHoles(0))));
  }
  return deref(pooled(splice(array, 0, 1, [])[0][1]));
});

function hasOnlyStringKeys({ keys, nextKey, size, values }: PhpArray): boolean {
  // Once holes are the majority, renumbering is the way to be rid of them.
  return keys !== null && nextKey === null && values.length < 2 * size;
}

builtin('array_unshift(array &$array, mixed ...$values): int', (variable, ...values) => {
  const array = writableArray(variable);
  splice(array, 0, 0, values);
  return array.size;
});

builtin('array_splice(array &$array, int $offset, ?int $length = null, mixed $replacement = []): array', (variable, offset, length, replacement) => {
  const added = toArray(replacement).values.filter((slot) => slot !== undefined);
  const array = writableArray(variable);
  const [start, end] = clampRange(array.size, offset, length);
  const removed = newArray();
  for (const [key, slot] of splice(array, start, end, added)) {
    if (typeof key === 'string') removed.insert(key, slot);
    else removed.append(slot);
  }
  if (nativeFrame().flags & CALL_DISCARDS) discardSpliced(variable, removed);
  return removed;
});

/** When nothing uses the result, PHP releases the elements during the call, and guards the array against their destructors. */
function discardSpliced(variable: Ref, removed: PhpArray): void {
  const array = retain(variable.value);
  for (const position of positionsOf(removed)) release(removed.takeAt(position));
  const wasModified = variable.value !== array;
  releaseTemporary(array);
  if (wasModified) throw phpError('Error', 'Array was modified during array_splice operation');
}

/** More arguments than this might overflow the JavaScript stack. */
const SPREAD_LIMIT = 4096;

type Element = [Key, Value | Ref];

/** Replaces the elements from `start` up to `end`, renumbers, and hands back the removed ones with their counts. */
function splice(array: PhpArray, start: number, end: number, added: (Value | Ref)[]): Element[] {
  for (const cursor of array.cursors ?? []) {
    const index = positionsOf(array).filter((position) => position < cursor.position).length;
    cursor.position = index < start ? index : Math.max(index, end) - (end - start) + added.length;
  }
  for (const slot of added) retain(slot);
  array.pointer = 0;
  return isDense(array) && added.length < SPREAD_LIMIT ? spliceList(array, start, end, added) : spliceTable(array, start, end, added);
}

function spliceList(array: PhpArray, start: number, end: number, added: (Value | Ref)[]): Element[] {
  const { values } = array;
  const removed = values.splice(start, end - start, ...added);
  array.size = values.length;
  return removed.map((slot) => [0, slot!]);
}

function spliceTable(array: PhpArray, start: number, end: number, added: (Value | Ref)[]): Element[] {
  const result = new PhpArray();
  const removed: Element[] = [];
  let index = 0;
  eachSlot(array, (slot, key) => {
    if (index === start) for (const each of added) result.append(each);
    if (index >= start && index < end) removed.push([key, slot]);
    else if (typeof key === 'string') result.insert(key, slot);
    else result.append(slot);
    index++;
  });
  if (index === start) for (const each of added) result.append(each);
  array.swapContents(result);
  return removed;
}
