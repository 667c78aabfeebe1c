// The differences and intersections. Those that can look keys or text up do so; the others sort first.
import { resolveCallable } from '../../../runtime/calls/callable.ts';
import { type Journal, NO_JOURNAL } from '../../../runtime/coroutines/journal.ts';
import { resumable } from '../../../runtime/coroutines/resumable.ts';
import { phpError } from '../../../runtime/errors/exceptions.ts';
import { argumentTypeError } from '../../../runtime/natives/argument-errors.ts';
import { currentFunctionName } from '../../../runtime/natives/native-frame.ts';
import { toStr } from '../../../runtime/operators/conversions.ts';
import { EMPTY_ARRAY, PhpArray } from '../../../values/array.ts';
import { paceOver } from '../../../values/pacing.ts';
import { valueName } from '../../../values/type-names.ts';
import { deref, type Value } from '../../../values/value.ts';
import { builtin } from '../../declare.ts';
import { filtered } from './copying.ts';
import { callbackOrdering, orderAsStrings, type Ordering, sortCallbackOrdering } from './orderings.ts';
import { sortedDifference, sortedIntersection } from './sorted-sets.ts';

function requireArrays(args: Value[]): PhpArray[] {
  return args.map((value, index) => {
    if (!(value instanceof PhpArray)) {
      throw argumentTypeError(index + 1, `must be of type array, ${valueName(value)} given`);
    }
    return value;
  });
}

/** Splits arguments into arrays and the orderings of the callbacks that follow them. */
function withCallbacks(
  journal: Journal,
  args: Value[],
  callbackCount: number,
  orderingOf = sortCallbackOrdering,
): [PhpArray[], ...Ordering[]] {
  const arrayCount = args.length - callbackCount;
  if (arrayCount < 1) {
    throw phpError(
      'ArgumentCountError',
      `${currentFunctionName()}() expects at least ${callbackCount + 1} arguments, ${args.length} given`,
    );
  }
  const orderings = args.slice(arrayCount).map((value, index) => {
    const callback = journal.once(() => resolveCallable(value));
    if (typeof callback === 'string') {
      throw argumentTypeError(arrayCount + index + 1, `must be a valid callback, ${callback}`);
    }
    return orderingOf(journal, callback);
  });
  return [requireArrays(args.slice(0, arrayCount)), ...orderings];
}

function byKey(
  keepsShared: boolean,
  [first, ...others]: PhpArray[],
  values?: Ordering,
  journal = NO_JOURNAL,
): PhpArray {
  return filtered(
    first,
    (slot, key) =>
      others.every((other) => {
        const value = other.get(key);
        return (value !== undefined && (values === undefined || values(deref(slot), value) === 0)) === keepsShared;
      }),
    0,
    journal,
  );
}

builtin('array_diff_key(array $array, array ...$arrays): array', (...arrays) => byKey(false, arrays));
builtin('array_diff_assoc(array $array, array ...$arrays): array', (...arrays) => byKey(false, arrays, orderAsStrings));
builtin(
  'array_udiff_assoc(@array $array, ...$rest): array',
  resumable((journal, ...args) => {
    const [arrays, values] = withCallbacks(journal, args, 1, callbackOrdering);
    return byKey(false, arrays, values, journal);
  }),
);
builtin('array_intersect_key(array $array, array ...$arrays): array', (...arrays) => byKey(true, arrays));
builtin('array_intersect_assoc(array $array, array ...$arrays): array', (...arrays) =>
  byKey(true, arrays, orderAsStrings),
);
builtin(
  'array_uintersect_assoc(@array $array, ...$rest): array',
  resumable((journal, ...args) => {
    const [arrays, values] = withCallbacks(journal, args, 1, callbackOrdering);
    return byKey(true, arrays, values, journal);
  }),
);

function pacedText(value: Value): string {
  paceOver(value);
  return toStr(value);
}

builtin('array_diff(array $array, array ...$arrays): array', (array, ...others) => {
  if (array.size === 0) return EMPTY_ARRAY;
  const excluded = ([] as Value[]).concat(...others.map((other) => other.toValues()));
  if (array.size === 1) {
    const text = toStr(array.toValues()[0]);
    return excluded.some((value) => pacedText(value) === text) ? EMPTY_ARRAY : array;
  }
  if (excluded.length === 0) return array;
  const texts = new Set<string>();
  for (const value of excluded) texts.add(pacedText(value));
  return filtered(array, (slot) => !texts.has(toStr(deref(slot))), array.size);
});

builtin(
  'array_udiff(@array $array, ...$rest): array',
  resumable((journal, ...args) => {
    const [arrays, values] = withCallbacks(journal, args, 1);
    return sortedDifference(arrays, { values }, journal);
  }),
);
builtin(
  'array_diff_ukey(@array $array, ...$rest): array',
  resumable((journal, ...args) => {
    const [arrays, keys] = withCallbacks(journal, args, 1);
    return sortedDifference(arrays, { keys }, journal);
  }),
);
builtin(
  'array_diff_uassoc(@array $array, ...$rest): array',
  resumable((journal, ...args) => {
    const [arrays, keys] = withCallbacks(journal, args, 1);
    return sortedDifference(arrays, { keys, values: orderAsStrings }, journal);
  }),
);
builtin(
  'array_udiff_uassoc(@array $array, ...$rest): array',
  resumable((journal, ...args) => {
    const [arrays, values, keys] = withCallbacks(journal, args, 2);
    return sortedDifference(arrays, { keys, values }, journal);
  }),
);

builtin('array_intersect(array $array, array ...$arrays): array', (...arrays) =>
  sortedIntersection(arrays, { values: orderAsStrings }),
);
builtin(
  'array_uintersect(@array $array, ...$rest): array',
  resumable((journal, ...args) => {
    const [arrays, values] = withCallbacks(journal, args, 1);
    return sortedIntersection(arrays, { values }, journal);
  }),
);
builtin(
  'array_intersect_ukey(@array $array, ...$rest): array',
  resumable((journal, ...args) => {
    const [arrays, keys] = withCallbacks(journal, args, 1);
    return sortedIntersection(arrays, { keys }, journal);
  }),
);
builtin(
  'array_intersect_uassoc(@array $array, ...$rest): array',
  resumable((journal, ...args) => {
    const [arrays, keys] = withCallbacks(journal, args, 1);
    return sortedIntersection(arrays, { keys, values: orderAsStrings }, journal);
  }),
);
builtin(
  'array_uintersect_uassoc(@array $array, ...$rest): array',
  resumable((journal, ...args) => {
    const [arrays, values, keys] = withCallbacks(journal, args, 2);
    return sortedIntersection(arrays, { keys, values }, journal);
  }),
);
