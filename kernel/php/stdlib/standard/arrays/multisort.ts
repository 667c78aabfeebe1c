import { keep, pooled } from '../../../heap/pool.ts';
import { notePossibleRoot } from '../../../heap/release.ts';
import { phpError, throwIfPending } from '../../../runtime/errors/exceptions.ts';
import { argumentTypeError, argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import { request } from '../../../runtime/request.ts';
import { PhpArray } from '../../../values/array.ts';
import { mapPaced } from '../../../values/pacing.ts';
import { deref, isInt, Ref, retain, type Value } from '../../../values/value.ts';
import { builtin } from '../../declare.ts';
import { positionsOf } from './copying.ts';
import {
  orderingFor,
  reversed,
  SORT_ASC,
  SORT_DESC,
  SORT_FLAG_CASE,
  SORT_LOCALE_STRING,
  SORT_NATURAL,
  SORT_NUMERIC,
  SORT_REGULAR,
  SORT_STRING,
} from './orderings.ts';
import { rearrange, stableOrder } from './sorting.ts';

interface Column {
  argument: Value | Ref;
  array: PhpArray;
  direction?: number;
  flags?: number;
}

const COMPARISON_FLAGS = [SORT_REGULAR, SORT_NUMERIC, SORT_STRING, SORT_NATURAL, SORT_LOCALE_STRING];

builtin('array_multisort(&?$array, &?...$rest): true', (...args) => {
  const columns = readColumns(args);
  const { size } = columns[0].array;
  if (columns.some(({ array }) => array.size !== size)) throw phpError('ValueError', 'Array sizes are inconsistent');
  if (size === 0) return true;
  const order = rowOrder(columns);
  throwIfPending();
  for (const { argument, array } of columns) {
    if (!(argument instanceof Ref)) continue;
    const positions = positionsOf(array);
    const copy = pooled(array.copy());
    rearrange(
      copy,
      mapPaced(order, (row) => positions[row]),
      'strings',
    );
    if (copy.keys !== null) copy.nextKey = size;
    pooled(argument.value);
    argument.value = retain(copy);
    if (request.profile.multisortMakesRoots) notePossibleRoot(copy);
  }
  return true;
});

function readColumns(args: (Value | Ref)[]): Column[] {
  const columns: Column[] = [];
  args.forEach((argument, index) => {
    const value = deref(argument);
    if (value instanceof PhpArray) columns.push({ argument, array: keep(value) });
    else if (isInt(value)) applyFlag(columns.at(-1), Number(value), index + 1);
    else throw argumentTypeError(index + 1, 'must be an array or a sort flag');
  });
  return columns;
}

function applyFlag(column: Column | undefined, flag: number, position: number): void {
  const kind = flag & ~SORT_FLAG_CASE;
  const setting = kind === SORT_ASC || kind === SORT_DESC ? 'direction' : 'flags';
  if (setting === 'flags' && !COMPARISON_FLAGS.includes(kind)) {
    throw argumentValueError(position, 'must be a valid sort flag');
  }
  if (column === undefined || column[setting] !== undefined) {
    throw argumentTypeError(position, 'must be an array or a sort flag that has not already been specified');
  }
  column[setting] = flag;
}

function rowOrder(columns: Column[]): number[] {
  const criteria = columns.map(({ array, direction, flags }) => {
    const ordering = orderingFor(flags ?? SORT_REGULAR);
    return { values: array.toValues(), ordering: direction === SORT_DESC ? reversed(ordering) : ordering };
  });
  return stableOrder(
    mapPaced(criteria[0].values, (_, row) => row),
    (left, right) => {
      for (const { values, ordering } of criteria) {
        const order = ordering(values[left as number], values[right as number]);
        if (order !== 0) return order;
      }
      return 0;
    },
  );
}
