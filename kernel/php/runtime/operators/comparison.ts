// `==`, `===`, `<` and `<=>` (zend_compare). Values that cannot be ordered compare as 1, whichever way round.
import { keep, scoped } from '../../heap/pool.ts';
import { notePossibleRoot } from '../../heap/release.ts';
import { PhpArray } from '../../values/array.ts';
import { parseNumeric, parseNumericPrefix } from '../../values/numbers.ts';
import { OBJECT_LAZY, PhpObject } from '../../values/object.ts';
import { CountedString, isString, textOf, unboxed, type Unboxed } from '../../values/strings.ts';
import {
  deref,
  float,
  type Float,
  type Int,
  isInt,
  isNumber,
  numberOf,
  PhpFloat,
  type Value,
} from '../../values/value.ts';
import { notice } from '../errors/diagnostics.ts';
import { phpError } from '../errors/exceptions.ts';
import { checkInterrupt } from '../interrupts.ts';
import { initializeLazily } from '../objects/lazy-initialization.ts';
import { storedProperties } from '../objects/property-table.ts';
import { request } from '../request.ts';
import { floatToString, toBool, toFloat, toInt, toNumber, toStr } from './conversions.ts';

/** The containers on the left that are being compared, to notice one that contains itself. */
const inProgress = new Set<PhpArray | PhpObject>();

function withRecursionCheck<T>(container: PhpArray | PhpObject, body: () => T): T {
  // An array that holds the same arrays many times is small, but can take very long to compare.
  checkInterrupt();
  if (inProgress.has(container)) throw phpError('Error', 'Nesting level too deep - recursive dependency?');
  inProgress.add(container);
  try {
    return body();
  } finally {
    inProgress.delete(container);
  }
}

/** Zend holds both while it orders them, and letting go makes them possible roots. */
function comparing(left: PhpArray | PhpObject, right: PhpArray | PhpObject, body: () => number): number {
  const result = withRecursionCheck(left, body);
  if (request.profile.comparisonsMakeRoots) {
    notePossibleRoot(left);
    notePossibleRoot(right);
  }
  return result;
}

function order<T extends string | Int>(left: T, right: T): number {
  return left < right ? -1 : left > right ? 1 : 0;
}

function compareNumbers(left: Int | Float, right: Int | Float): number {
  if (isInt(left) && isInt(right)) return order<Int>(left, right);
  const a = numberOf(left);
  const b = numberOf(right);
  return a === b ? 0 : a < b ? -1 : 1;
}

/** As numbers if both are numeric, else byte by byte (zendi_smart_strcmp). */
function compareNumericStrings(left: string, right: string): number {
  const a = parseNumericPrefix(left);
  const b = a?.whole ? parseNumericPrefix(right) : null;
  if (a === null || !b?.whole) return order(left, right);
  if (a.overflowed !== b.overflowed && (isInt(a.value) || isInt(b.value))) {
    return a.overflowed ? Math.sign(numberOf(a.value)) : -Math.sign(numberOf(b.value));
  }
  const result = compareNumbers(a.value, b.value);
  const lostDigits = (a.overflowed && b.overflowed) || !Number.isFinite(numberOf(a.value));
  return result === 0 && lostDigits ? order(left, right) : result;
}

function compareNumberWithString(number: Int | Float, text: string): number {
  const parsed = request.profile.comparesNumbersWithTextAsText ? parseNumeric(text) : toNumber(text);
  if (parsed !== undefined) return compareNumbers(number, parsed);
  return order(isInt(number) ? `${number}` : floatToString(numberOf(number)), text);
}

function compareArrays(left: PhpArray, right: PhpArray): number {
  if (left === right) return 0;
  return comparing(left, right, () => {
    if (left.size !== right.size) return left.size > right.size ? 1 : -1;
    for (const [key, value] of left.entries()) {
      const other = right.get(key);
      const result = other === undefined ? 1 : compare(value, other);
      if (result !== 0) return result;
    }
    return 0;
  });
}

/** Compares two objects property by property (zend_std_compare_objects). */
function compareProperties(left: PhpObject, right: PhpObject): number {
  if (left === right) return 0;
  if (left.cls !== right.cls) return 1;
  if (left.slots.length === 0 && left.dynamic === null && right.dynamic === null) return 0;
  return comparing(left, right, () => {
    if (left.dynamic !== null || right.dynamic !== null || (left.flags | right.flags) & OBJECT_LAZY) {
      return scoped(() => {
        const [a, b] = [keep(left), keep(right)].map((object) => storedProperties(initializeLazily(object)));
        return compareArrays(a, b);
      });
    }
    for (let slot = 0; slot < left.slots.length; slot++) {
      const a = deref(left.slots[slot]);
      const b = deref(right.slots[slot]);
      const result = a === undefined || b === undefined ? Number(a !== b) : compare(a, b);
      if (result !== 0) return result;
    }
    return 0;
  });
}

/** What an object counts as beside a value of another type, or undefined if it is simply the greater. */
function objectBeside(object: PhpObject, other: Value): Value | undefined {
  if (typeof other === 'boolean') return toBool(object);
  if (isString(other)) return object.cls.magic.stringify === null ? undefined : toStr(object);
  if (!isNumber(other)) return undefined;
  if (object.cls.handlers.asNumericText) return isInt(other) ? toInt(object) : float(toFloat(object));
  notice(`Object of class ${object.cls.displayName} could not be converted to ${isInt(other) ? 'int' : 'float'}`);
  return 1;
}

function compareWithObject(left: Value, right: Value): number {
  if (left === right) return 0;
  if (left === null || right === null) return left === null ? -1 : 1;
  const object = (left instanceof PhpObject ? left : right) as PhpObject;
  const { handlers } = object.cls;
  const special = handlers.compare && scoped(() => handlers.compare!(left, right));
  if (special !== undefined) return special;
  if (object === left && right instanceof PhpObject) return compareProperties(object, right);
  const converted = objectBeside(object, object === left ? right : left);
  if (converted === undefined) return object === left ? 1 : -1;
  return object === left ? compare(converted, right) : compare(left, converted);
}

function isTruthy(value: Value): number {
  return Number(Number.isNaN(value) || toBool(value));
}

export function compare(left: Value, right: Value): number {
  return compareUnboxed(unboxed(left), unboxed(right));
}

function compareUnboxed(left: Unboxed<Value>, right: Unboxed<Value>): number {
  if (isNumber(left)) {
    if (isNumber(right)) return compareNumbers(left, right);
    if (typeof right === 'string') return Number.isNaN(left) ? 1 : compareNumberWithString(left, right);
  } else if (typeof left === 'string') {
    if (typeof right === 'string') return compareNumericStrings(left, right);
    if (isNumber(right)) return Number.isNaN(right) ? 1 : 0 - compareNumberWithString(right, left);
    if (right === null) return left === '' ? 0 : 1;
  }
  if (left instanceof PhpObject || right instanceof PhpObject) return compareWithObject(left, right);
  if (left === null && typeof right === 'string') return right === '' ? 0 : -1;
  if (left === null || right === null || typeof left === 'boolean' || typeof right === 'boolean') {
    return isTruthy(left) - isTruthy(right);
  }
  if (left instanceof PhpArray) return right instanceof PhpArray ? compareArrays(left, right) : 1;
  return right instanceof PhpArray ? -1 : compareNumbers(toNumber(left), toNumber(right));
}

export function looseEquals(left: Value, right: Value): boolean {
  if (!isString(left) || !isString(right)) return compare(left, right) === 0;
  return textOf(left) === textOf(right) || compareNumericStrings(textOf(left), textOf(right)) === 0;
}

function identicalArrays(left: PhpArray, right: PhpArray): boolean {
  return withRecursionCheck(left, () => {
    if (left.size !== right.size) return false;
    let other = -1;
    for (const [key, value] of left.entries()) {
      other = right.skipHoles(other + 1);
      if (right.keyAt(other) !== key || !identical(value, deref(right.values[other]) as Value)) return false;
    }
    return true;
  });
}

/** Undefined for two arrays, which can take long and can throw. */
export function identicalUnlessArrays(left: Value, right: Value): boolean | undefined {
  if (left instanceof CountedString) return left.text === unboxed(right);
  if (right instanceof CountedString) return left === right.text;
  if (left instanceof PhpFloat) return right instanceof PhpFloat && left.value === right.value;
  return left instanceof PhpArray && right instanceof PhpArray ? undefined : left === right;
}

export function identical(left: Value, right: Value): boolean {
  return left === right || (identicalUnlessArrays(left, right) ?? identicalArrays(left as PhpArray, right as PhpArray));
}
