// Arrays made from scratch, or from the keys and values of others.
import { newArray, push, put } from '../../../heap/elements.ts';
import { pooled, scoped } from '../../../heap/pool.ts';
import { fatalError, warnInFunction } from '../../../runtime/errors/diagnostics.ts';
import { currentScope } from '../../../runtime/frames/stack.ts';
import { argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import { sameOrNew } from '../../../runtime/natives/string-results.ts';
import { getProperty, hasProperty } from '../../../runtime/objects/properties.ts';
import { toKey } from '../../../runtime/operators/conversions.ts';
import { EMPTY_ARRAY, PhpArray } from '../../../values/array.ts';
import { lowerCase, upperCase } from '../../../values/bytes.ts';
import { normalizedKey } from '../../../values/keys.ts';
import { PhpObject } from '../../../values/object.ts';
import { paceAt, reserveElements } from '../../../values/pacing.ts';
import { isString, textOf } from '../../../values/strings.ts';
import { HASHED, NO_TABLE, PACKED } from '../../../values/table.ts';
import { deref, forCopy, type HeldKey, isInt, type Key, type Value } from '../../../values/value.ts';
import { builtin, builtinConstants } from '../../declare.ts';
import { eachSlot, isPackedList, MAX_ARRAY_SIZE, pushOrThrow, textKey } from './copying.ts';

builtinConstants({ CASE_LOWER: 0, CASE_UPPER: 1 });

builtin('array_fill(int64 $start_index, int $count, mixed $value): array', (start, count, value) => {
  if (count < 0) throw argumentValueError(2, 'must be greater than or equal to 0');
  if (count === 0) return EMPTY_ARRAY;
  if (count >= 2 ** 31) throw argumentValueError(2, 'is too large');
  if (count > MAX_ARRAY_SIZE) throw fatalError(`Possible integer overflow in memory allocation (${count} * 32 + 32)`);
  const result = start >= 0 && start < count ? newArray(Number(start) + count, PACKED) : newArray(count, HASHED);
  reserveElements(count);
  put(result, start, value);
  for (let filled = 1; filled < count; filled++) {
    paceAt(filled);
    pushOrThrow(result, value);
  }
  return result;
});

builtin('array_fill_keys(array $keys, mixed $value): array', (keys, value) => {
  const result = newArray(keys.size);
  eachSlot(keys, (key) => put(result, textKey(deref(key)), value));
  return result;
});

builtin('array_combine(array $keys, array $values): array', (keys, values) => {
  if (keys.size !== values.size) {
    throw argumentValueError(1, 'and argument #2 ($values) must have the same number of elements');
  }
  if (keys.size === 0) return EMPTY_ARRAY;
  const result = newArray(keys.size);
  let position = -1;
  eachSlot(keys, (key) => {
    position = values.skipHoles(position + 1);
    put(result, textKey(deref(key)), forCopy(values.values[position]!));
  });
  return result;
});

builtin('array_values(array $array): array', (array) => {
  if (array.size === 0) return EMPTY_ARRAY;
  if (isPackedList(array)) return array;
  const result = newArray(array.size);
  eachSlot(array, (slot) => push(result, forCopy(slot)));
  return result;
});

builtin('array_flip(array $array): array', (array) => {
  const result = newArray(array.size);
  eachSlot(array, (slot, key) => {
    const flipped = keyIfIntOrString(deref(slot), 'flip');
    if (flipped !== undefined) put(result, flipped, key);
  });
  return result;
});

builtin('array_count_values(array $array): array', (array) => {
  const counts = newArray();
  eachSlot(array, (slot) => {
    const key = keyIfIntOrString(deref(slot), 'count');
    if (key !== undefined) counts.exchange(key, ((counts.slot(key) as number | undefined) ?? 0) + 1);
  });
  return counts;
});

function keyIfIntOrString(value: Value, action: string): HeldKey | undefined {
  if (isString(value)) return normalizedKey(value);
  if (isInt(value)) return value;
  warnInFunction(`Can only ${action} string and integer values, entry skipped`);
  return undefined;
}

builtin('array_change_key_case(array $array, int $case = CASE_LOWER): array', (array, upper) => {
  const changeCase = upper ? upperCase : lowerCase;
  const result = newArray(array.size);
  eachSlot(array, (slot, key) =>
    put(result, isString(key) ? pooled(sameOrNew(key, changeCase(textOf(key)))) : key, forCopy(slot)),
  );
  return result;
});

builtin(
  'array_column(array $array, string|int|null $column_key, string|int|null $index_key = null): array',
  (rows, column, index) => {
    const result = newArray(rows.size, index === null ? PACKED : NO_TABLE);
    eachSlot(rows, (slot) =>
      scoped(() => {
        const row = deref(slot);
        const value = column === null ? row : cellOf(row, column);
        if (value === undefined) return;
        const key = index === null ? undefined : cellOf(row, index);
        if (key === undefined) push(result, value);
        else put(result, toKey(key), value);
      }),
    );
    return result;
  },
);

function cellOf(row: Value, column: Key): Value | undefined {
  if (row instanceof PhpArray) return row.get(normalizedKey(column));
  if (!(row instanceof PhpObject)) return undefined;
  const name = String(column);
  const scope = currentScope();
  const exists = hasProperty(row, name, scope, 'exists') || hasProperty(row, name, scope, 'isset');
  return exists ? getProperty(row, name, scope) : undefined;
}
