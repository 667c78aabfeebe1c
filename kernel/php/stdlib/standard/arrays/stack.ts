// Adding and removing elements in place. Each foreach by reference stays with the element that it was to visit next.
import { uncounted } from '../../../heap/allocator.ts';
import { startCounting, writableArray } from '../../../heap/elements.ts';
import { pooled } from '../../../heap/pool.ts';
import { notePossibleRoot, release, releaseTemporary } from '../../../heap/release.ts';
import { CALL_DISCARDS } from '../../../runtime/calls/function.ts';
import { phpError } from '../../../runtime/errors/exceptions.ts';
import { nativeFrame } from '../../../runtime/natives/native-frame.ts';
import { toArray } from '../../../runtime/operators/conversions.ts';
import { request } from '../../../runtime/request.ts';
import { PhpArray } from '../../../values/array.ts';
import { paceGrowth, reserveElements } from '../../../values/pacing.ts';
import { isString } from '../../../values/strings.ts';
import { capacityFor, HASHED, NO_TABLE, PACKED, replaceTable } from '../../../values/table.ts';
import { deref, isCounted, type Ref, retain, type Slot, type Value } from '../../../values/value.ts';
import { builtin } from '../../declare.ts';
import { eachSlot, isDense, positionsOf, pushOrThrow, truncate } from './copying.ts';
import { clampRange } from './reshaping.ts';

builtin('array_push(array &$array, mixed ...$values): int', (variable, ...values) => {
  const array = writableArray(variable);
  for (const value of values) pushOrThrow(array, value);
  return array.size;
});

/** Takes over the count of an element that has left its array. */
function takenOut(slot: Slot, makesNoRoot = request.profile.shiftMakesNoRoot): Value | undefined {
  pooled(slot);
  if (isCounted(slot) && !makesNoRoot) notePossibleRoot(slot);
  return deref(slot);
}

builtin('array_pop(array &$array): mixed', (variable) => {
  const array = writableArray(variable);
  if (array.size === 0) return null;
  const position = array.lastPosition();
  const key = array.keyAt(position);
  if (array.keys === null && position < array.values.length - 1) array.unpack();
  array.ownKeys();
  const slot = array.takeAt(position);
  truncate(array, position);
  if (
    array.keys !== null &&
    typeof key !== 'string' &&
    array.nextKey !== null &&
    BigInt(key) + 1n === BigInt(array.nextKey)
  ) {
    array.nextKey = key;
  }
  array.pointer = 0;
  return takenOut(slot, request.profile.popMakesNoRoot);
});

builtin('array_shift(array &$array): mixed', (variable) => {
  const array = writableArray(variable);
  if (array.size === 0) return null;
  if (isDense(array) && array.cursors === null) {
    array.pointer = 0;
    array.size--;
    // V8 drops a first element without moving the rest, or else with one memmove.
    return takenOut(array.values.shift());
  }
  if (hasOnlyStringKeys(array)) {
    array.pointer = 0;
    array.nextKey = null;
    const first = array.takeAt(array.skipHoles(0));
    array.holes = 0;
    return takenOut(first);
  }
  array.holes = 0;
  const removed = splice(array, 0, 1, []);
  removed.releaseKeys();
  return takenOut(removed.values[0]);
});

function hasOnlyStringKeys({ keys, nextKey, size, values }: PhpArray): boolean {
  // Once holes are the majority, renumbering is the way to be rid of them.
  return keys !== null && nextKey === null && values.length < 2 * size;
}

builtin('array_unshift(array &$array, mixed ...$values): int', (variable, ...values) => {
  const array = writableArray(variable);
  splice(array, 0, 0, values);
  rebuildTable(array);
  return array.size;
});

builtin(
  'array_splice(array &$array, int $offset, ?int $length = null, mixed $replacement = []): array',
  (variable, offset, length, replacement) => {
    const added: (Value | Ref)[] = [];
    eachSlot(toArray(replacement), (slot) => added.push(slot));
    const array = writableArray(variable);
    const [start, end] = clampRange(array.size, offset, length);
    const removed = pooled(splice(array, start, end, added));
    startCounting(removed);
    rebuildTable(array);
    if (nativeFrame().flags & CALL_DISCARDS) discardSpliced(variable, removed);
    else for (const slot of removed.values) if (isCounted(slot)) notePossibleRoot(slot);
    return removed;
  },
);

/**
 * When nothing uses the result, PHP releases the elements during the call, and guards the array against their
 * destructors.
 */
function discardSpliced(variable: Ref, removed: PhpArray): void {
  const array = retain(variable.value);
  for (const position of positionsOf(removed)) release(removed.takeAt(position));
  const wasModified = variable.value !== array;
  releaseTemporary(array);
  if (wasModified && request.profile.spliceGuardsItsArray) {
    throw phpError('Error', 'Array was modified during array_splice operation');
  }
}

/** PHP moves the elements to a new table that is just large enough. */
function rebuildTable(array: PhpArray): void {
  replaceTable(array, array.size === 0 ? NO_TABLE : array.keys === null ? PACKED : HASHED, capacityFor(array.size));
}

/** More arguments than this might overflow the JavaScript stack. */
const SPREAD_LIMIT = 4096;

/**
 * Replaces the elements from `start` up to `end`, and renumbers. Hands back the removed ones, owned, in an array that
 * takes no memory yet.
 */
function splice(array: PhpArray, start: number, end: number, added: (Value | Ref)[]): PhpArray {
  for (const cursor of array.cursors ?? []) {
    const index = positionsOf(array).filter((position) => position < cursor.position).length;
    cursor.position = index < start ? index : Math.max(index, end) - (end - start) + added.length;
  }
  reserveElements(added.length > SPREAD_LIMIT ? array.size + added.length : 0);
  const isShort = added.length < SPREAD_LIMIT && end - start < SPREAD_LIMIT;
  const removed = uncounted(() => (isDense(array) && isShort ? spliceList : spliceTable)(array, start, end, added));
  for (const slot of added) retain(slot);
  array.pointer = 0;
  return removed;
}

function spliceList(array: PhpArray, start: number, end: number, added: (Value | Ref)[]): PhpArray {
  const { values } = array;
  const removed = values.splice(start, end - start, ...added);
  array.size = values.length;
  return new PhpArray(removed);
}

function spliceTable(array: PhpArray, start: number, end: number, added: (Value | Ref)[]): PhpArray {
  const result = new PhpArray();
  const removed = new PhpArray();
  const appendAdded = (): void => added.forEach((slot) => paceGrowth(result.append(slot)));
  let index = 0;
  eachSlot(array, (slot, key) => {
    if (index === start) appendAdded();
    const target = index >= start && index < end ? removed : result;
    if (isString(key)) target.insert(key, slot);
    else target.append(slot);
    index++;
  });
  if (index === start) appendAdded();
  array.swapContents(result);

  return removed;
}
