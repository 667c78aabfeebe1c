// The ways to compare two values that the SORT_* flags and callbacks stand for.
import type { Callable } from '../../../runtime/calls/callable.ts';
import type { Journal } from '../../../runtime/coroutines/journal.ts';
import { deprecatedInFunction } from '../../../runtime/errors/diagnostics.ts';
import { compare } from '../../../runtime/operators/comparison.ts';
import { toFloat, toInt, toStr } from '../../../runtime/operators/conversions.ts';
import { request } from '../../../runtime/request.ts';
import { lowerCase } from '../../../values/bytes.ts';
import { isEnumCase } from '../../../values/object.ts';
import { isString } from '../../../values/strings.ts';
import type { Value } from '../../../values/value.ts';
import { builtinConstants } from '../../declare.ts';
import { naturalCompare } from './natural-order.ts';

export type Ordering = (left: Value, right: Value) => number;

export const SORT_REGULAR = 0;
export const SORT_NUMERIC = 1;
export const SORT_STRING = 2;
export const SORT_DESC = 3;
export const SORT_ASC = 4;
export const SORT_LOCALE_STRING = 5;
export const SORT_NATURAL = 6;
export const SORT_FLAG_CASE = 8;
builtinConstants({
  SORT_ASC,
  SORT_DESC,
  SORT_REGULAR,
  SORT_NUMERIC,
  SORT_STRING,
  SORT_LOCALE_STRING,
  SORT_NATURAL,
  SORT_FLAG_CASE,
});

export function orderingFor(flags: number): Ordering {
  const foldCase = (flags & SORT_FLAG_CASE) !== 0;
  switch (flags & ~SORT_FLAG_CASE) {
    case SORT_NUMERIC:
      return (left, right) => threeWay(toFloat(left), toFloat(right));
    case SORT_STRING:
      return foldCase ? (left, right) => threeWay(lowerCase(toStr(left)), lowerCase(toStr(right))) : orderAsStrings;
    case SORT_LOCALE_STRING:
      return orderAsStrings;
    case SORT_NATURAL:
      return (left, right) => naturalCompare(toStr(left), toStr(right), foldCase);
    default:
      return orderLoosely;
  }
}

/** Before PHP 8.2, an int key and a string key are compared as numbers. */
export function keyOrderingFor(flags: number): Ordering {
  const ordering = orderingFor(flags);
  if (ordering !== orderLoosely || request.profile.sortsKeysAsValues) return ordering;
  return (left, right) =>
    isString(left) === isString(right) ? compare(left, right) : threeWay(toFloat(left), toFloat(right));
}

export function reversed(ordering: Ordering): Ordering {
  return (left, right) => -ordering(left, right);
}

function threeWay<T extends number | string>(left: T, right: T): number {
  return left === right ? 0 : left < right ? -1 : 1;
}

export function orderAsStrings(left: Value, right: Value): number {
  return threeWay(toStr(left), toStr(right));
}

/** Enum cases cannot be compared, yet array_unique() needs equal ones side by side: they go last. */
function orderLoosely(left: Value, right: Value): number {
  const order = compare(left, right);
  if (order !== 1 || !isEnumCase(right)) return order;
  return isEnumCase(left) ? left.handle - right.handle : -1;
}

export function callbackOrdering(journal: Journal, callback: Callable): Ordering {
  return (left, right) => journal.scoped(() => Number(toInt(journal.call(callback, left, right))));
}

/**
 * For usort(), array_udiff() and their kin. Like PHP, it copes with a callback that returns a bool for "is it
 * greater?".
 */
export function sortCallbackOrdering(journal: Journal, callback: Callable): Ordering {
  if (!request.profile.sortsStably) return callbackOrdering(journal, callback);
  const state = journal.once(() => ({ hasWarned: false }));
  const warnOnce = (): void => {
    if (state.hasWarned) return;
    state.hasWarned = true;
    deprecatedInFunction(
      'Returning bool from comparison function is deprecated, ' +
        'return an integer less than, equal to, or greater than zero',
    );
  };
  return (left, right) =>
    journal.scoped(() => {
      const answer = journal.call(callback, left, right);
      if (typeof answer !== 'boolean') return Number(toInt(answer));
      warnOnce();
      return answer ? 1 : -Number(toInt(journal.call(callback, right, left)));
    });
}
