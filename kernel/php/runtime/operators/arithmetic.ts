// The arithmetic and bitwise operators. Operands are borrowed, and results owned.
import { owned, pooled } from '../../heap/pool.ts';
import type { CompoundOperator } from '../../syntax/ast.ts';
import { PhpArray } from '../../values/array.ts';
import { replaceEachByte } from '../../values/bytes.ts';
import { floatPower } from '../../values/exponentials.ts';
import {
  fitsInt,
  floatToIntSaturating,
  intOrFloat,
  normalizeInt,
  parseNumericPrefix,
  wrapInt,
} from '../../values/numbers.ts';
import { isString, newString, type PhpString, textOf } from '../../values/strings.ts';
import { TextBuilder } from '../../values/text-builder.ts';
import { typeName, valueName } from '../../values/type-names.ts';
import {
  float,
  type Float,
  forCopy,
  type Int,
  isInt,
  isNumber,
  numberOf,
  retain,
  type Value,
} from '../../values/value.ts';
import { deprecated, notice, warn } from '../errors/diagnostics.ts';
import { phpError, throwIfPending } from '../errors/exceptions.ts';
import { request } from '../request.ts';
import { reportMisuse } from '../versions/leniency.ts';
import { concat } from './concatenation.ts';
import { implicitInt, numericTextOf, reportLossyInt, toInt, toNumber } from './conversions.ts';

type Numeric = Int | Float;

const INTEGER_OPERATORS = ['%', '&', '|', '^', '<<', '>>'];

function unsupported(left: Value, operator: string, right: Value): Error {
  throwIfPending();
  return phpError('TypeError', `Unsupported operand types: ${typeName(left)} ${operator} ${typeName(right)}`);
}

/** Converts one operand to a number. The whole operation is for messages (zendi_try_convert_scalar_to_number). */
function numeric(value: Value, left: Value, operator: string, right: Value): Numeric {
  if (isNumber(value)) return value;
  if (value === null || typeof value === 'boolean') return Number(value);
  const parsed = isString(value) ? parseNumericPrefix(textOf(value)) : null;
  const isStrict = request.profile.arithmeticRefusesNonNumbers;
  if (parsed === null) {
    if (numericTextOf(value) !== undefined) {
      return INTEGER_OPERATORS.includes(operator) ? toInt(value) : toNumber(value);
    }
    if (isStrict || (value instanceof PhpArray && !INTEGER_OPERATORS.includes(operator))) {
      throw unsupported(left, operator, right);
    }
    if (isString(value)) warn('A non-numeric value encountered');
    return INTEGER_OPERATORS.includes(operator) ? toInt(value) : toNumber(value);
  }
  if (!parsed.whole) {
    if (isStrict) warn('A non-numeric value encountered');
    else notice('A non well formed numeric value encountered');
    throwIfPending();
  }
  return parsed.value;
}

/** The same for an operator that needs an int (zendi_try_get_long). */
function integer(value: Value, left: Value, operator: string, right: Value): Int {
  const number = numeric(value, left, operator, right);
  if (isInt(number)) return number;
  const real = numberOf(number);
  if (isString(value) && !(Number.isInteger(real) && fitsInt(real))) reportLossyInt(textOf(value));
  const int = isString(value) ? floatToIntSaturating(real) : implicitInt(real);
  throwIfPending();
  return int;
}

/** Adds what `source` has and `target` lacks. */
export function uniteInto(target: PhpArray, source: PhpArray): PhpArray {
  for (const [key, slot] of source.heldSlots()) if (!target.has(key)) target.insert(key, retain(forCopy(slot)));
  return target;
}

export function add(left: Value, right: Value): Value {
  if (left instanceof PhpArray && right instanceof PhpArray) return owned(() => uniteInto(pooled(left.copy()), right));
  const a = numeric(left, left, '+', right);
  const b = numeric(right, left, '+', right);
  if (!isInt(a) || !isInt(b)) return float(numberOf(a) + numberOf(b));
  if (typeof a === 'number' && typeof b === 'number' && Number.isSafeInteger(a + b)) return a + b;
  return exactOrElse(BigInt(a) + BigInt(b), Number(a) + Number(b));
}

export function subtract(left: Value, right: Value): Numeric {
  const a = numeric(left, left, '-', right);
  const b = numeric(right, left, '-', right);
  if (!isInt(a) || !isInt(b)) return float(numberOf(a) - numberOf(b));
  if (typeof a === 'number' && typeof b === 'number' && Number.isSafeInteger(a - b)) return a - b;
  return exactOrElse(BigInt(a) - BigInt(b), Number(a) - Number(b));
}

export function multiply(left: Value, right: Value): Numeric {
  const a = numeric(left, left, '*', right);
  const b = numeric(right, left, '*', right);
  if (!isInt(a) || !isInt(b)) return float(numberOf(a) * numberOf(b));
  if (typeof a === 'number' && typeof b === 'number' && Number.isSafeInteger(a * b)) return a * b + 0;
  return exactOrElse(BigInt(a) * BigInt(b), Number(a) * Number(b));
}

/** On overflow PHP starts again with floats, which can round differently from the exact result. */
function exactOrElse(exact: bigint, approximate: number): Numeric {
  const result = intOrFloat(exact);
  return isInt(result) ? result : approximate;
}

export function divide(left: Value, right: Value): Numeric {
  const a = numeric(left, left, '/', right);
  const b = numeric(right, left, '/', right);
  if (numberOf(b) === 0) {
    reportMisuse('DivisionByZeroError', 'Division by zero');
    return float(numberOf(a) / numberOf(b));
  }
  if (isInt(a) && isInt(b)) {
    if (typeof a === 'number' && typeof b === 'number') return a % b === 0 ? a / b + 0 : float(a / b);
    if (BigInt(a) % BigInt(b) === 0n) return intOrFloat(BigInt(a) / BigInt(b));
  }
  return float(numberOf(a) / numberOf(b));
}

export function modulo(left: Value, right: Value): Int {
  const a = integer(left, left, '%', right);
  const b = integer(right, left, '%', right);
  if (b === 0) throw phpError('DivisionByZeroError', 'Modulo by zero');
  return typeof a === 'number' && typeof b === 'number' ? (a % b) + 0 : normalizeInt(BigInt(a) % BigInt(b));
}

/** By repeated squaring, going over to floats at the step that overflows (pow_function_base). */
function integerPower(base: Int, exponent: Int): Numeric {
  let result: Int = 1;
  let square = base;
  for (let remaining = BigInt(exponent); remaining > 0n;) {
    const isOdd = remaining % 2n === 1n;
    remaining = isOdd ? remaining - 1n : remaining / 2n;
    const product: Numeric = multiply(isOdd ? result : square, square);
    if (!isInt(product)) {
      const [factor, rest] = isOdd ? [numberOf(product), Number(square)] : [Number(result), numberOf(product)];
      return float(factor * floatPower(rest, Number(remaining)));
    }
    if (isOdd) result = product;
    else square = product;
  }
  return result;
}

export function power(left: Value, right: Value): Numeric {
  const a = numeric(left, left, '**', right);
  const b = numeric(right, left, '**', right);
  if (isInt(a) && isInt(b) && b >= 0) return integerPower(a, b);
  if (numberOf(a) === 0 && numberOf(b) < 0) deprecated('Power of base 0 and negative exponent is deprecated');
  return float(floatPower(numberOf(a), numberOf(b)));
}

const HALF = 2 ** 32;

function bytewise(operator: string, apply: (a: number, b: number) => number, left: string, right: string): PhpString {
  const length = operator === '|' ? Math.max(left.length, right.length) : Math.min(left.length, right.length);
  const bytes = new TextBuilder();
  for (let at = 0; at < length; at++) bytes.add(String.fromCharCode(apply(left.charCodeAt(at), right.charCodeAt(at))));
  return left.length === 1 && right.length === 1 ? bytes.text() : newString(bytes.text());
}

function bitwise(
  operator: string,
  small: (a: number, b: number) => number,
  big: (a: bigint, b: bigint) => bigint,
): (left: Value, right: Value) => Int | PhpString {
  return (left, right) => {
    if (isString(left) && isString(right)) return bytewise(operator, small, textOf(left), textOf(right));
    const a = integer(left, left, operator, right);
    const b = integer(right, left, operator, right);
    if (typeof a === 'number' && typeof b === 'number') {
      const result = small(Math.floor(a / HALF), Math.floor(b / HALF)) * HALF + (small(a, b) >>> 0);
      if (Number.isSafeInteger(result)) return result;
    }
    return normalizeInt(big(BigInt(a), BigInt(b)));
  };
}

export const bitwiseAnd = bitwise(
  '&',
  (a, b) => a & b,
  (a, b) => a & b,
);
export const bitwiseOr = bitwise(
  '|',
  (a, b) => a | b,
  (a, b) => a | b,
);
export const bitwiseXor = bitwise(
  '^',
  (a, b) => a ^ b,
  (a, b) => a ^ b,
);

export function bitwiseNot(value: Value): Int | PhpString {
  if (isString(value)) {
    const text = replaceEachByte(textOf(value), /[^]/g, (byte) => String.fromCharCode(255 - byte.charCodeAt(0)));
    return text.length === 1 ? text : newString(text);
  }
  if (!isNumber(value)) throw phpError('TypeError', `Cannot perform bitwise not on ${valueName(value)}`);
  return bitwiseXor(value, -1);
}

function shiftDistance(left: Value, operator: string, right: Value): number {
  const distance = integer(right, left, operator, right);
  if (distance < 0) throw phpError('ArithmeticError', 'Bit shift by negative number');
  return Math.min(Number(distance), 64);
}

export function shiftLeft(left: Value, right: Value): Int {
  const a = integer(left, left, '<<', right);
  const distance = shiftDistance(left, '<<', right);
  if (typeof a === 'number' && Number.isSafeInteger(a * 2 ** distance)) return a * 2 ** distance;
  return wrapInt(BigInt(a) << BigInt(distance));
}

export function shiftRight(left: Value, right: Value): Int {
  const a = integer(left, left, '>>', right);
  const distance = shiftDistance(left, '>>', right);
  return typeof a === 'number' ? Math.floor(a / 2 ** distance) : normalizeInt(a >> BigInt(distance));
}

export type Operation = (left: Value, right: Value) => Value;

export const OPERATIONS: Record<CompoundOperator, Operation> = {
  '+': add,
  '-': subtract,
  '*': multiply,
  '/': divide,
  '%': modulo,
  '**': power,
  '.': concat,
  '<<': shiftLeft,
  '>>': shiftRight,
  '&': bitwiseAnd,
  '|': bitwiseOr,
  '^': bitwiseXor,
};
