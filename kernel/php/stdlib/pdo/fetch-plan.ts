// What a fetch mode and its arguments ask for.
import { type Callable, resolveCallable } from '../../runtime/calls/callable.ts';
import type { PhpClass } from '../../runtime/classes/class.ts';
import { deprecatedInFunction } from '../../runtime/errors/diagnostics.ts';
import { phpError, throwIfPending } from '../../runtime/errors/exceptions.ts';
import { argumentTypeError, argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { currentFunctionName } from '../../runtime/natives/native-frame.ts';
import { findClass, requireClass } from '../../runtime/symbols/lookup.ts';
import { PhpArray } from '../../values/array.ts';
import { PhpObject } from '../../values/object.ts';
import { valueName } from '../../values/type-names.ts';
import { isInt, type Value } from '../../values/value.ts';
import { FETCH } from './constants.ts';
import { textIn } from './values.ts';

const STYLE_BITS = 0xf;
const FIRST_INVALID_MODE = 1024;
const CLASS_FLAGS = FETCH.CLASSTYPE | FETCH.PROPS_LATE | FETCH.SERIALIZE;
export const GROUPING_FLAGS = FETCH.GROUP | FETCH.UNIQUE;

export interface FetchPlan {
  /** A style, such as FETCH.ASSOC, with any flags. */
  readonly mode: number;
  /** Null asks for the first that is no group's key. */
  readonly column: number | null;
  readonly cls: PhpClass | null;
  readonly args: PhpArray | null;
  readonly target: PhpObject | null;
  readonly callback: Callable | null;
}

export function styleOf(mode: number): number {
  return mode & STYLE_BITS;
}

export function plainPlan(mode: number): FetchPlan {
  return { mode, column: 0, cls: null, args: null, target: null, callback: null };
}

/** Checks the argument at `position`, and returns the mode that it stands for. */
export function checkedMode(given: number, usual: number, position: number, isForAll: boolean): number {
  const refuse = (text: string): Error => argumentValueError(position, text);
  const mode = styleOf(given) === FETCH.DEFAULT ? usual : given;
  const style = styleOf(mode);
  if (given < 0 || given >= FIRST_INVALID_MODE) throw refuse('must be a bitmask of PDO::FETCH_* constants');
  if (mode & CLASS_FLAGS && style !== FETCH.CLASS) {
    throw refuse(
      'cannot use PDO::FETCH_CLASSTYPE, PDO::FETCH_PROPS_LATE, or PDO::FETCH_SERIALIZE fetch flags with a fetch mode ' +
        'other than PDO::FETCH_CLASS',
    );
  }
  if (mode & FETCH.SERIALIZE) {
    deprecatedInFunction('The PDO::FETCH_SERIALIZE mode is deprecated');
    throwIfPending();
  }
  if (style === FETCH.DEFAULT || style > FETCH.KEY_PAIR) throw refuse('must be a bitmask of PDO::FETCH_* constants');
  if (style === FETCH.FUNC && !isForAll) throw refuse('PDO::FETCH_FUNC can only be used with PDOStatement::fetchAll()');
  if (isForAll && (style === FETCH.LAZY || style === FETCH.INTO)) {
    throw refuse(`PDO::FETCH_${style === FETCH.LAZY ? 'LAZY' : 'INTO'} cannot be used with PDOStatement::fetchAll()`);
  }
  return mode | given;
}

function wrongCount(expected: string, given: number): Error {
  return phpError('ArgumentCountError', `${currentFunctionName()}() expects ${expected}, ${given} given`);
}

function wrongType(position: number, type: string, value: Value): Error {
  return argumentTypeError(position, `must be of type ${type}, ${valueName(value)} given`);
}

function columnArgument(value: Value, position: number): number {
  if (!isInt(value)) throw wrongType(position, 'int', value);
  if (value < 0) throw argumentValueError(position, 'must be greater than or equal to 0');
  return Number(value);
}

function classArgument(value: Value, position: number): PhpClass {
  const name = textIn(value);
  if (name === null) throw wrongType(position, 'string', value);
  const cls = findClass(name);
  if (cls === null) throw argumentTypeError(position, 'must be a valid class');
  return cls;
}

function arrayArgument(value: Value | undefined, position: number): PhpArray | null {
  if (value === undefined || value === null || value instanceof PhpArray) return value ?? null;
  throw wrongType(position, '?array', value);
}

/** Null if there are none. */
export function constructorArguments(cls: PhpClass, args: PhpArray | null, position: number): PhpArray | null {
  if (args === null || args.size === 0) return null;
  if (cls.magic.construct !== null) return args;
  throw argumentValueError(
    position,
    `must be empty when class provided in argument #${position - 1} ($class) does not have a constructor`,
  );
}

/** For `setFetchMode()` and `query()`, which have the mode at `position`. Its values are borrowed. */
export function lastingPlan(mode: number, args: Value[], position: number): FetchPlan {
  checkedMode(mode, FETCH.BOTH, position, false);
  const plan = plainPlan(mode);
  const style = styleOf(mode);
  const takesClass = style === FETCH.CLASS && !(mode & FETCH.CLASSTYPE);
  const least = takesClass || style === FETCH.COLUMN || style === FETCH.INTO ? 1 : 0;
  const most = takesClass ? 2 : least;
  if (args.length < least || args.length > most) {
    const [bound, count] = args.length < least ? ['at least', least] : ['at most', most];
    const expected = `${takesClass ? bound : 'exactly'} ${position + count} arguments for the fetch mode provided`;
    throw wrongCount(expected, position + args.length);
  }
  const [first, second] = args;
  if (style === FETCH.COLUMN) return { ...plan, column: columnArgument(first, position + 1) };
  if (style === FETCH.INTO) {
    if (!(first instanceof PhpObject)) throw wrongType(position + 1, 'object', first);
    return { ...plan, target: first };
  }
  if (!takesClass) return plan;
  const cls = classArgument(first, position + 1);
  return { ...plan, cls, args: constructorArguments(cls, arrayArgument(second, position + 2), 3) };
}

/** For `fetchAll()`. */
export function planForAll(usual: FetchPlan, given: number, args: Value[]): FetchPlan {
  const count = args.length + 1;
  if (count > 3) throw wrongCount('at most 3 arguments', count);
  const [first = null, second] = [args.at(0), arrayArgument(args[1], 3)];
  const plan = { ...usual, mode: checkedMode(given, usual.mode, 1, true) };
  switch (styleOf(given)) {
    case FETCH.CLASS: {
      const cls = first === null ? requireClass('stdClass') : classArgument(first, 2);
      return { ...plan, cls, args: constructorArguments(cls, second, 3) ?? usual.args };
    }
    case FETCH.FUNC: {
      if (count !== 2) throw wrongCount('exactly 2 argument for PDO::FETCH_FUNC', count);
      if (first === null) throw argumentTypeError(2, 'must be a callable, null given');
      const callback = resolveCallable(first);
      if (typeof callback === 'string') throw phpError('TypeError', callback);
      return { ...plan, callback };
    }
    case FETCH.COLUMN:
      if (count > 2) throw wrongCount('at most 2 argument for the fetch mode provided', count);
      return { ...plan, column: first === null ? null : columnArgument(first, 2) };
    default:
      if (count > 1) throw wrongCount('exactly 1 argument for the fetch mode provided', count);
      return plan;
  }
}
