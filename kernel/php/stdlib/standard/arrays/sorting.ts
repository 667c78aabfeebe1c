import { uncounted } from '../../../heap/allocator.ts';
import { writableArray } from '../../../heap/elements.ts';
import { keep, pooled } from '../../../heap/pool.ts';
import { notePossibleRoot, release } from '../../../heap/release.ts';
import type { Callable } from '../../../runtime/calls/callable.ts';
import { type Journal, NO_JOURNAL } from '../../../runtime/coroutines/journal.ts';
import { resumable } from '../../../runtime/coroutines/resumable.ts';
import { guarded } from '../../../runtime/errors/exceptions.ts';
import { throwIfInterrupted } from '../../../runtime/natives/long-work.ts';
import { toStr } from '../../../runtime/operators/conversions.ts';
import { request } from '../../../runtime/request.ts';
import { ArrayCursor, PhpArray } from '../../../values/array.ts';
import { mapPaced, pace, paceAt } from '../../../values/pacing.ts';
import { isString } from '../../../values/strings.ts';
import { changeTable, HASHED, PACKED } from '../../../values/table.ts';
import { deref, type Ref, retain, type Value } from '../../../values/value.ts';
import { builtin } from '../../declare.ts';
import { filtered, isDense, positionsOf } from './copying.ts';
import { hybridSort } from './hybrid-sort.ts';
import {
  keyOrderingFor,
  type Ordering,
  orderingFor,
  reversed,
  SORT_FLAG_CASE,
  SORT_NATURAL,
  SORT_NUMERIC,
  SORT_STRING,
  sortCallbackOrdering,
} from './orderings.ts';

export type SortSubject = 'values' | 'keys';

/** The indexes of `items` in sorted order. Since PHP 8, equal items keep their order. */
export function stableOrder(items: readonly Value[], ordering: Ordering, journal = NO_JOURNAL): number[] {
  const order = journal.once(() => mapPaced(items, (_, index) => index));
  const { sortsStably } = request.profile;
  const byIndex = (left: number, right: number): number =>
    ordering(items[left], items[right]) || (sortsStably ? left - right : 0);
  guarded(() => hybridSort(order, byIndex, journal));
  throwIfInterrupted();
  return order;
}

type KeptKeys = 'all' | 'strings' | 'none';

function inOrder(array: PhpArray, positions: number[], keeps: KeptKeys): PhpArray {
  const arranged = new PhpArray();
  for (const position of positions) {
    paceAt(arranged.size);
    const key = array.heldKeyAt(position);
    // A gap in a packed array would shift the positions that iterators stand on.
    if (keeps === 'all' && arranged.keys === null && key !== arranged.size) arranged.unpack();
    if (keeps === 'all' || (keeps === 'strings' && isString(key))) {
      arranged.insert(key, array.values[position]!);
    } else arranged.append(array.values[position]!);
  }
  const nextKey = array.keys === null ? array.values.length : array.nextKey;
  if (keeps === 'all' && (arranged.keys !== null || arranged.values.length !== nextKey)) {
    if (arranged.keys === null) arranged.unpack();
    arranged.nextKey = nextKey;
  }
  return arranged;
}

/** Zend sorts buckets, so a packed table is hashed first, and stays so unless it is renumbered. */
function sortTable(array: PhpArray, endsPacked: boolean): void {
  changeTable(array, HASHED);
  if (endsPacked) changeTable(array, PACKED);
}

/** Puts the elements at these positions, which must be all, in that order. `keeps` says which keys stay. */
export function rearrange(array: PhpArray, positions: number[], keeps: KeptKeys): void {
  const arranged = uncounted(() => inOrder(array, positions, keeps));
  sortTable(array, keeps !== 'all' && arranged.keys === null);
  array.swapContents(arranged);
}

function sortInPlace(
  array: PhpArray,
  subject: SortSubject,
  ordering: Ordering,
  keepsKeys: boolean,
  journal = NO_JOURNAL,
): PhpArray {
  const positions = journal.once(() => positionsOf(array));
  const items = journal.once(() =>
    subject === 'keys' ? mapPaced(positions, (position) => array.heldKeyAt(position)) : array.toValues(),
  );
  const order = stableOrder(items, ordering, journal);
  rearrange(
    array,
    mapPaced(order, (index) => positions[index]),
    keepsKeys ? 'all' : 'none',
  );
  return array;
}

/** Zend holds an array while it sorts it, and letting go makes it a possible root. */
function noteSorted(array: PhpArray): void {
  if (request.profile.sortsMakeRoots) notePossibleRoot(array);
}

function sortVariable(variable: Ref, subject: SortSubject, ordering: Ordering, keepsKeys = true): true {
  // Holding it makes a `__toString` that writes to the variable write to a copy.
  const array = keep(writableArray(variable));
  if (array.size > (subject === 'keys' ? 1 : 0)) sortInPlace(array, subject, ordering, keepsKeys);
  if (subject === 'values') noteSorted(array);
  return true;
}

/** PHP sorts a copy, so that the callback sees no half-sorted array. */
function sortCopy(journal: Journal, variable: Ref, subject: SortSubject, callback: Callable, keepsKeys = true): true {
  const array = journal.recall(variable.value as PhpArray);
  if (journal.recall(array.size === 0)) return true;
  const result = journal.once(() => pooled(array.copy()));
  sortInPlace(result, subject, sortCallbackOrdering(journal, callback), keepsKeys, journal);
  noteSorted(result);
  // Like Zend, leave each foreach by reference at the position it had.
  for (const cursor of array.cursors ?? []) cursor.copies.push(new ArrayCursor(result, cursor.position));
  const old = variable.value;
  variable.value = retain(result);
  release(old);
  return true;
}

/** The platform's sort cannot be interrupted, and takes about half a second for so many. */
const MOST_SORTED_AT_ONCE = 2 ** 22;

/** Nobody can tell in which order plain integers were compared, so the platform's sort will do. */
function sortIntegers(variable: Ref, flags: number, descending: boolean): boolean {
  const array = variable.value as PhpArray;
  if (flags > SORT_NUMERIC || array.size < 32 || array.size > MOST_SORTED_AT_ONCE) return false;
  if (!isDense(array) || !array.values.every(Number.isSafeInteger)) return false;
  const numbers = new Float64Array(array.values as number[]).sort();
  if (descending) numbers.reverse();
  const target = writableArray(variable);
  numbers.forEach((number, position) => (target.values[position] = number));
  target.pointer = 0;
  sortTable(target, true);
  noteSorted(target);
  return true;
}

builtin(
  'sort(array &$array, int $flags = SORT_REGULAR): true',
  (array, flags) => sortIntegers(array, flags, false) || sortVariable(array, 'values', orderingFor(flags), false),
);
builtin(
  'rsort(array &$array, int $flags = SORT_REGULAR): true',
  (array, flags) =>
    sortIntegers(array, flags, true) || sortVariable(array, 'values', reversed(orderingFor(flags)), false),
);
builtin('asort(array &$array, int $flags = SORT_REGULAR): true', (array, flags) =>
  sortVariable(array, 'values', orderingFor(flags)),
);
builtin('arsort(array &$array, int $flags = SORT_REGULAR): true', (array, flags) =>
  sortVariable(array, 'values', reversed(orderingFor(flags))),
);
builtin('ksort(array &$array, int $flags = SORT_REGULAR): true', (array, flags) =>
  sortVariable(array, 'keys', keyOrderingFor(flags)),
);
builtin('krsort(array &$array, int $flags = SORT_REGULAR): true', (array, flags) =>
  sortVariable(array, 'keys', reversed(keyOrderingFor(flags))),
);
builtin('natsort(array &$array): true', (array) => sortVariable(array, 'values', orderingFor(SORT_NATURAL)));
builtin('natcasesort(array &$array): true', (array) =>
  sortVariable(array, 'values', orderingFor(SORT_NATURAL | SORT_FLAG_CASE)),
);
builtin(
  'usort(array &$array, callable $callback): true',
  resumable((journal, array, callback) => sortCopy(journal, array, 'values', callback, false)),
);
builtin(
  'uasort(array &$array, callable $callback): true',
  resumable((journal, array, callback) => sortCopy(journal, array, 'values', callback)),
);
builtin(
  'uksort(array &$array, callable $callback): true',
  resumable((journal, array, callback) => sortCopy(journal, array, 'keys', callback)),
);

builtin('array_unique(array $array, int $flags = SORT_STRING): array', (array, flags) => {
  if (array.size <= 1) return array;
  if (flags === SORT_STRING) {
    const seen = new Set<string>();
    return filtered(array, (slot) => seen.size < seen.add(toStr(deref(slot))).size);
  }
  const ordering = orderingFor(flags);
  const result = pooled(array.copy());
  const positions = positionsOf(array);
  const values = array.toValues();
  const order = mapPaced(values, (_, index) => index);
  hybridSort(order, (left, right) => ordering(values[left], values[right]));
  let kept = order[0];
  for (const index of order.slice(1)) {
    pace();
    const isRepeat = ordering(values[kept], values[index]) === 0;
    if (isRepeat) release(result.takeAt(positions[Math.max(kept, index)]));
    kept = isRepeat ? Math.min(kept, index) : index;
  }
  return result;
});
