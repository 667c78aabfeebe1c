// One value out of a whole array.
import { CALL_DYNAMIC } from '../../../runtime/calls/function.ts';
import { resumable } from '../../../runtime/coroutines/resumable.ts';
import { warnInFunction } from '../../../runtime/errors/diagnostics.ts';
import { argumentTypeError, argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import { nativeFrame } from '../../../runtime/natives/native-frame.ts';
import { countOf } from '../../../runtime/objects/iteration.ts';
import { add, multiply } from '../../../runtime/operators/arithmetic.ts';
import { compare } from '../../../runtime/operators/comparison.ts';
import { numericTextOf } from '../../../runtime/operators/conversions.ts';
import { PhpArray } from '../../../values/array.ts';
import { parseNumericPrefix } from '../../../values/numbers.ts';
import { pace, paceOver } from '../../../values/pacing.ts';
import { Resource } from '../../../values/resource.ts';
import { isString, textOf } from '../../../values/strings.ts';
import { typeName, valueName } from '../../../values/type-names.ts';
import { deref, isCounted, isNumber, isSmallInt, type Value } from '../../../values/value.ts';
import { builtin, builtinConstants } from '../../declare.ts';

const COUNT_RECURSIVE = 1;
builtinConstants({ COUNT_NORMAL: 0, COUNT_RECURSIVE });

builtin(
  'count(Countable|array $value, int $mode = COUNT_NORMAL): int',
  resumable((journal, value, mode) => {
    if (mode !== 0 && mode !== COUNT_RECURSIVE) {
      throw argumentValueError(2, 'must be either COUNT_NORMAL or COUNT_RECURSIVE');
    }
    return mode === COUNT_RECURSIVE && value instanceof PhpArray ? countRecursively(value) : countOf(value, journal);
  }),
  { aliases: ['sizeof'], fastPath: (value) => (value instanceof PhpArray ? value.size : undefined) },
);

function countRecursively(array: PhpArray, path = new Set<PhpArray>()): number {
  if (path.has(array)) {
    warnInFunction('Recursion detected');
    return 0;
  }
  pace(array.size);
  path.add(array);
  let count = array.size;
  for (const value of array.toValues()) if (value instanceof PhpArray) count += countRecursively(value, path);
  path.delete(array);
  return count;
}

builtin(
  'min(mixed $value, mixed ...$values): mixed',
  (first, ...rest) => {
    if (rest.length === 0) return bestIn(first, (least, value) => compare(least, value) > 0);
    if (isFramelessCall()) return compare(first, rest[0]) < 0 ? first : rest[0];
    return rest.reduce((least, value) => (compare(value, least) < 0 ? value : least), first);
  },
  { fastPath: (first, second) => (isSmallInt(first) && isSmallInt(second) ? Math.min(first, second) : undefined) },
);

builtin(
  'max(mixed $value, mixed ...$values): mixed',
  (first, ...rest) => {
    if (rest.length === 0) return bestIn(first, (most, value) => compare(most, value) < 0);
    if (isFramelessCall()) {
      return (isNumber(first) && isNumber(rest[0]) ? compare(rest[0], first) <= 0 : compare(first, rest[0]) >= 0)
        ? first
        : rest[0];
    }
    // While all are numbers, NAN is not greater. After that, what cannot be compared is.
    let areNumbers = isNumber(first);
    return rest.reduce((most, value) => {
      areNumbers &&= isNumber(value);
      return (areNumbers ? compare(most, value) < 0 : compare(value, most) > 0) ? value : most;
    }, first);
  },
  { fastPath: (first, second) => (isSmallInt(first) && isSmallInt(second) ? Math.max(first, second) : undefined) },
);

/** PHP compiles a direct call with two arguments to a variant that settles ties in its own way. */
function isFramelessCall(): boolean {
  const { args, flags } = nativeFrame();
  return args.length === 2 && (flags & CALL_DYNAMIC) === 0;
}

function bestIn(value: Value, isBeaten: (best: Value, candidate: Value) => boolean): Value {
  if (!(value instanceof PhpArray)) throw argumentTypeError(1, `must be of type array, ${valueName(value)} given`);
  if (value.size === 0) throw argumentValueError(1, 'must contain at least one element');
  return value.toValues().reduce((best, candidate) => {
    paceOver(candidate);
    return isBeaten(best, candidate) ? candidate : best;
  });
}

builtin('array_sum(array $array): int|float', (array) => foldNumbers(array, 0, add, 'Addition'));
builtin('array_product(array $array): int|float', (array) => foldNumbers(array, 1, multiply, 'Multiplication'));

function foldNumbers(
  array: PhpArray,
  initial: number,
  operate: (left: Value, right: Value) => Value,
  operation: string,
): Value {
  let result: Value = initial;
  for (const slot of array.values) {
    if (slot === undefined) continue;
    paceOver(slot);
    const value = deref(slot);
    if (isNumber(value) || isOperand(value) || numericTextOf(value) !== undefined) {
      result = operate(result, value);
      continue;
    }
    warnInFunction(`${operation} is not supported on type ${typeName(value)}`);
    if (value instanceof Resource) result = operate(result, value.id);
    else if (isString(value)) result = operate(result, 0);
  }
  return result;
}

function isOperand(value: Value): boolean {
  return isString(value) ? parseNumericPrefix(textOf(value)) !== null : !isCounted(value);
}
