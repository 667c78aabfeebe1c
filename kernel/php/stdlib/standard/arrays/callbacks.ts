// Functions that call back once for each element.
import { listOf, newArray, newRef } from '../../../heap/elements.ts';
import { letGo } from '../../../heap/pool.ts';
import { release } from '../../../heap/release.ts';
import type { Callable } from '../../../runtime/calls/callable.ts';
import type { Journal } from '../../../runtime/coroutines/journal.ts';
import { resumable } from '../../../runtime/coroutines/resumable.ts';
import { toBool } from '../../../runtime/operators/conversions.ts';
import { EMPTY_ARRAY, type PhpArray } from '../../../values/array.ts';
import { pace } from '../../../values/pacing.ts';
import { PACKED } from '../../../values/table.ts';
import { deref, type HeldKey, type Ref, retain, type Slot, type Value } from '../../../values/value.ts';
import { builtin, builtinConstants } from '../../declare.ts';
import { eachSlot, filtered } from './copying.ts';

const ARRAY_FILTER_USE_BOTH = 1;
const ARRAY_FILTER_USE_KEY = 2;
builtinConstants({ ARRAY_FILTER_USE_BOTH, ARRAY_FILTER_USE_KEY });

builtin(
  'array_map(?callable $callback, array $array, array ...$arrays): array',
  resumable((journal, callback, array, ...others) => {
    if (others.length > 0) return mapSideBySide(journal, callback, [array, ...others]);
    if (callback === null || array.size === 0) return array;
    const room = array.layout === PACKED ? Number(array.keyAt(array.lastPosition())) + 1 : array.size;
    const result = journal.once(() => newArray(room, array.layout));
    eachSlot(
      array,
      (slot, key) =>
        result.insert(
          key,
          journal.scoped(() => retain(journal.call(callback, slot))),
        ),
      journal,
    );
    return result;
  }),
);

function slotsOf({ values, size }: PhpArray): Slot[] {
  pace(size);
  return size === values.length ? values.slice() : values.filter((slot) => slot !== undefined);
}

function mapSideBySide(journal: Journal, callback: Callable | null, arrays: PhpArray[]): PhpArray {
  const columns = journal.once(() => arrays.map(slotsOf));
  const length = Math.max(...arrays.map((array) => array.size));
  const result = journal.once(() => newArray(length));
  for (const turn = journal.turns(); turn.index < length; turn.next()) {
    pace();
    const row = columns.map((column) => column[turn.index] ?? null);
    result.append(journal.scoped(() => retain(callback === null ? listOf(row) : journal.call(callback, ...row))));
  }
  return result;
}

builtin(
  'array_filter(array $array, ?callable $callback = null, int $mode = 0): array',
  resumable((journal, array, callback, mode) => {
    if (array.size === 0) return EMPTY_ARRAY;
    if (callback === null) return filtered(array, (slot) => toBool(deref(slot)));
    const passes = (slot: Value | Ref, key: HeldKey): boolean =>
      mode === ARRAY_FILTER_USE_BOTH
        ? approves(journal, callback, slot, key)
        : approves(journal, callback, mode === ARRAY_FILTER_USE_KEY ? key : slot);
    return filtered(array, passes, 0, journal);
  }),
);

function approves(journal: Journal, callback: Callable, ...args: (Value | Ref)[]): boolean {
  pace();
  return journal.scoped(() => toBool(letGo(journal.call(callback, ...args))));
}

builtin(
  'array_reduce(array $array, callable $callback, mixed $initial = null): mixed',
  resumable((journal, array, callback, initial) => {
    const carry = journal.once(() => newRef(initial));
    eachSlot(array, (slot) => reduceOnce(journal, callback, carry, slot), journal);
    return carry.value;
  }),
);

/** PHP holds the carry during the call, so a callback that appends to an array copies it each time. */
function reduceOnce(journal: Journal, callback: Callable, carry: Ref, slot: Value | Ref): void {
  const old = journal.recall(carry.value);
  carry.value = journal.scoped(() => retain(journal.call(callback, old, slot)));
  release(old);
}

/** The position of the first element for which the callback gives this answer, or −1. */
function firstAnswering(journal: Journal, array: PhpArray, callback: Callable, answer: boolean): number {
  for (const turn = journal.turns(); turn.index < array.values.length; turn.next()) {
    const slot = array.values[turn.index];
    if (slot !== undefined && approves(journal, callback, slot, array.heldKeyAt(turn.index)) === answer) {
      return turn.index;
    }
  }
  return -1;
}

builtin(
  'array_find(array $array, callable $callback): mixed',
  resumable((journal, array, callback) => {
    const position = firstAnswering(journal, array, callback, true);
    return position < 0 ? null : deref(array.values[position]);
  }),
);

builtin(
  'array_find_key(array $array, callable $callback): mixed',
  resumable((journal, array, callback) => {
    const position = firstAnswering(journal, array, callback, true);
    return position < 0 ? null : array.heldKeyAt(position);
  }),
);

builtin(
  'array_any(array $array, callable $callback): bool',
  resumable((journal, array, callback) => firstAnswering(journal, array, callback, true) >= 0),
);
builtin(
  'array_all(array $array, callable $callback): bool',
  resumable((journal, array, callback) => firstAnswering(journal, array, callback, false) < 0),
);
