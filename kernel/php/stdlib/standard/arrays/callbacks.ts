// Functions that call back once for each element.
import { listOf, newArray, newRef } from '../../../heap/elements.ts';
import { owned, pooled, scoped } from '../../../heap/pool.ts';
import type { Callable } from '../../../runtime/calls/callable.ts';
import { call } from '../../../runtime/calls/calls.ts';
import { CALL_DYNAMIC } from '../../../runtime/calls/function.ts';
import { throwIfPending } from '../../../runtime/errors/exceptions.ts';
import { enterNested } from '../../../runtime/frames/driver.ts';
import { toBool } from '../../../runtime/operators/conversions.ts';
import { EMPTY_ARRAY, type PhpArray } from '../../../values/array.ts';
import { pace } from '../../../values/pacing.ts';
import { PACKED } from '../../../values/table.ts';
import { deref, type Ref, retain, type Value } from '../../../values/value.ts';
import { builtin, builtinConstants } from '../../declare.ts';
import { eachSlot, filtered } from './copying.ts';

const ARRAY_FILTER_USE_BOTH = 1;
const ARRAY_FILTER_USE_KEY = 2;
builtinConstants({ ARRAY_FILTER_USE_BOTH, ARRAY_FILTER_USE_KEY });

builtin('array_map(?callable $callback, array $array, array ...$arrays): array', (callback, array, ...others) => {
  if (others.length > 0) return mapSideBySide(callback, [array, ...others]);
  if (callback === null || array.size === 0) return array;
  const room = array.layout === PACKED ? Number(array.keyAt(array.lastPosition())) + 1 : array.size;
  const result = newArray(room, array.layout);
  eachSlot(array, (slot, key) =>
    result.insert(
      key,
      owned(() => call(callback, slot)),
    ),
  );
  return result;
});

function mapSideBySide(callback: Callable | null, arrays: PhpArray[]): PhpArray {
  const columns = arrays.map(({ values, size }) => {
    pace(size);
    return size === values.length ? values.slice() : values.filter((slot) => slot !== undefined);
  });
  const length = Math.max(...arrays.map((array) => array.size));
  const result = newArray(length);
  for (let index = 0; index < length; index++) {
    pace();
    const row = columns.map((column) => column[index] ?? null);
    result.append(owned(() => (callback === null ? listOf(row) : call(callback, ...row))));
  }
  return result;
}

builtin('array_filter(array $array, ?callable $callback = null, int $mode = 0): array', (array, callback, mode) => {
  if (array.size === 0) return EMPTY_ARRAY;
  if (callback === null) return filtered(array, (slot) => toBool(deref(slot)));
  if (mode === ARRAY_FILTER_USE_KEY) return filtered(array, (_, key) => approves(callback, key));
  if (mode === ARRAY_FILTER_USE_BOTH) return filtered(array, (slot, key) => approves(callback, slot, key));
  return filtered(array, (slot) => approves(callback, slot));
});

function approves(callback: Callable, ...args: (Value | Ref)[]): boolean {
  pace();
  return scoped(() => toBool(call(callback, ...args)));
}

builtin('array_reduce(array $array, callable $callback, mixed $initial = null): mixed', (array, callback, initial) => {
  const carry = newRef(initial);
  eachSlot(array, (slot) => {
    throwIfPending();
    const previous = carry.value;
    carry.value = null;
    carry.value = reduceOnce(callback, previous, slot);
  });
  return carry.value;
});

/**
 * Takes an owned carry and gives an owned one. The callback gets the only count, so that it appends to an array in
 * place.
 */
function reduceOnce(callback: Callable, carry: Value, slot: Value | Ref): Value {
  const { fn, self, closure } = callback;
  if (fn.takesRefs || fn.signature.returnsRef) return owned(() => call(callback, pooled(carry), slot));
  return (enterNested(fn, self, retain(closure), 2 | CALL_DYNAMIC, carry, retain(deref(slot))) ?? null) as Value;
}

/** The position of the first element for which the callback gives this answer, or −1. */
function firstAnswering(array: PhpArray, callback: Callable, answer: boolean): number {
  return array.values.findIndex(
    (slot, position) => slot !== undefined && approves(callback, slot, array.heldKeyAt(position)) === answer,
  );
}

builtin('array_find(array $array, callable $callback): mixed', (array, callback) => {
  const position = firstAnswering(array, callback, true);
  return position < 0 ? null : deref(array.values[position]);
});

builtin('array_find_key(array $array, callable $callback): mixed', (array, callback) => {
  const position = firstAnswering(array, callback, true);
  return position < 0 ? null : array.heldKeyAt(position);
});

builtin(
  'array_any(array $array, callable $callback): bool',
  (array, callback) => firstAnswering(array, callback, true) >= 0,
);
builtin(
  'array_all(array $array, callable $callback): bool',
  (array, callback) => firstAnswering(array, callback, false) < 0,
);
