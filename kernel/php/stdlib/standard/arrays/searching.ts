// Questions about keys and values.
import { newArray } from '../../../heap/elements.ts';
import { argumentTypeError } from '../../../runtime/natives/argument-errors.ts';
import { hasKey } from '../../../runtime/natives/special-functions.ts';
import { identical, looseEquals } from '../../../runtime/operators/comparison.ts';
import { positionOf } from '../../../runtime/operators/fast-elements.ts';
import { PhpArray } from '../../../values/array.ts';
import { PhpObject } from '../../../values/object.ts';
import { paceOver } from '../../../values/pacing.ts';
import { isString, unboxed } from '../../../values/strings.ts';
import { deref, isInt, isSmallInt, retain, type Value } from '../../../values/value.ts';
import { builtin } from '../../declare.ts';
import { eachSlot, lastPositionIn } from './copying.ts';

function matcher(given: Value, strict: boolean): (value: Value) => boolean {
  const needle = unboxed(given);
  if (strict && (typeof needle === 'string' || isInt(needle))) return (value) => unboxed(value) === needle;
  return strict ? (value) => identical(needle, value) : (value) => looseEquals(needle, value);
}

function search(needle: Value, { values }: PhpArray, strict: boolean): number {
  const matches = matcher(needle, strict);
  for (let position = 0; position < values.length; position++) {
    const slot = values[position];
    paceOver(slot);
    if (slot !== undefined && matches(deref(slot))) return position;
  }
  return -1;
}

builtin(
  'in_array(mixed $needle, array $haystack, bool $strict = false): bool',
  (needle, haystack, strict) => search(needle, haystack, strict) >= 0,
);

builtin(
  'array_search(mixed $needle, array $haystack, bool $strict = false): string|int|false',
  (needle, haystack, strict) => {
    const position = search(needle, haystack, strict);
    return position < 0 ? false : haystack.heldKeyAt(position);
  },
);

builtin(
  'array_keys(array $array, mixed $filter_value = UNKNOWN, bool $strict = false): array',
  (array, wanted, strict) => {
    if (array.size === 0) return array;
    const matches = wanted === undefined ? null : matcher(wanted, strict);
    const keys = newArray(matches === null ? array.size : 0);
    eachSlot(array, (slot, key) => {
      if (matches === null || matches(deref(slot))) keys.append(retain(key));
    });
    return keys;
  },
);

builtin(
  'array_key_exists($key, array $array): bool',
  (key, array) => {
    if (key instanceof PhpArray || key instanceof PhpObject) {
      throw argumentTypeError(1, 'must be a valid array offset type');
    }
    return hasKey(key, array);
  },
  {
    aliases: ['key_exists'],
    fastPath: (key, array) =>
      array instanceof PhpArray && (isString(key) || isSmallInt(key)) ? positionOf(array, key) >= 0 : undefined,
  },
);

builtin('array_key_first(array $array): string|int|null', (array) =>
  array.size === 0 ? null : array.heldKeyAt(array.skipHoles(0)),
);
builtin('array_key_last(array $array): string|int|null', (array) =>
  array.size === 0 ? null : array.heldKeyAt(lastPositionIn(array)),
);
builtin('array_first(array $array): mixed', (array) =>
  array.size === 0 ? null : deref(array.values[array.skipHoles(0)]),
);
builtin('array_last(array $array): mixed', (array) =>
  array.size === 0 ? null : deref(array.values[lastPositionIn(array)]),
);
builtin('array_is_list(array $array): bool', (array) => array.isList());
