// Array functions whose results changed.
import { listOf } from '../../heap/elements.ts';
import { deprecatedInFunction } from '../../runtime/errors/diagnostics.ts';
import { argumentTypeError, argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { storedProperties, withArrayKeys } from '../../runtime/objects/property-table.ts';
import { toFloat, toInt, toNumber } from '../../runtime/operators/conversions.ts';
import { PhpArray } from '../../values/array.ts';
import { parseNumeric } from '../../values/numbers.ts';
import { PhpObject } from '../../values/object.ts';
import { mapPaced } from '../../values/pacing.ts';
import { unboxed } from '../../values/strings.ts';
import { valueName } from '../../values/type-names.ts';
import { float, isFloat, numberOf, type Value } from '../../values/value.ts';
import { before } from './declare.ts';

for (const name of ['array_sum', 'array_product'] as const) {
  before('sumsWarnOfNonNumbers', `${name}(array $array): int|float`, (newer, array) => {
    const scalars = array.toValues().filter((value) => !(value instanceof PhpArray || value instanceof PhpObject));
    return newer(listOf(mapPaced(scalars, (value) => toNumber(value))));
  });
}

for (const name of ['array_key_exists', 'key_exists'] as const) {
  before('keyExistsRefusesObjects', `${name}($key, @array $array): bool`, (newer, key, array) => {
    if (array instanceof PhpArray) return newer(key, array);
    if (!(array instanceof PhpObject)) throw argumentTypeError(2, `must be of type array, ${valueName(array)} given`);
    deprecatedInFunction('Using array_key_exists() on objects is deprecated. Use isset() or property_exists() instead');
    return newer(key, withArrayKeys(storedProperties(array)));
  });
}

/** Two strings, neither of them numeric, are characters. Otherwise one float among the three makes all floats. */
function rangeBounds(start: Value, end: Value, hasFloatStep: boolean): { bounds: unknown[]; areFloats: boolean } {
  const texts = [start, end].map(unboxed).filter((bound) => typeof bound === 'string' && bound !== '') as string[];
  const numbers = texts.length === 2 ? texts.map(parseNumeric) : [start, end];
  if (hasFloatStep || numbers.some((bound) => bound !== undefined && isFloat(bound))) {
    return { bounds: [start, end].map((bound) => float(toFloat(bound))), areFloats: true };
  }
  const areCharacters = numbers.every((bound) => bound === undefined);
  return { bounds: areCharacters ? texts.map(([first]) => first) : [toInt(start), toInt(end)], areFloats: false };
}

before('rangeChecksItsArguments', 'range($start, $end, int|float $step = 1): array', (newer, start, end, step) => {
  const { bounds, areFloats } = rangeBounds(start, end, isFloat(step));
  const size = Math.abs(numberOf(step));
  if (size === 0) throw argumentValueError(3, 'must not exceed the specified range');
  return newer(...bounds, areFloats ? float(size) : size);
});
