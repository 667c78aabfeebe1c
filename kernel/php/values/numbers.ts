// Numbers to and from text, and between int and float, with no diagnostics.
import { request } from '../runtime/request.ts';
import { float, type Float, type Int } from './value.ts';

export const INT_MAX = 9223372036854775807n;
export const INT_MIN = -9223372036854775808n;
const TWO_TO_63 = 2 ** 63;
const NUMERIC_PREFIX = /^[ \t\n\r\v\f]*([+-]?(?:\d+(\.\d*)?|(\.\d+))([eE][+-]?\d+)?)[ \t\n\r\v\f]*/;

/** An int is a number wherever a number is exact, and a bigint only beyond that. */
export function normalizeInt(value: bigint): Int {
  return value >= -9007199254740991n && value <= 9007199254740991n ? Number(value) : value;
}

/** The result of integer arithmetic: a float once it overflows. */
export function intOrFloat(value: bigint): Int | Float {
  return value > INT_MAX || value < INT_MIN ? Number(value) : normalizeInt(value);
}

export function wrapInt(value: bigint): Int {
  return normalizeInt(BigInt.asIntN(64, value));
}

export function fitsInt(value: number): boolean {
  return value >= -TWO_TO_63 && value < TWO_TO_63;
}

/** Truncates, modulo 2^64 (zend_dval_to_lval). */
export function floatToInt(value: number): Int {
  const whole = Math.trunc(value);
  if (Number.isSafeInteger(whole)) return whole + 0;
  return Number.isFinite(whole) ? wrapInt(BigInt(whole)) : 0;
}

/** Truncates, stopping at the ends of the range, as the conversion of a numeric string does. */
export function floatToIntSaturating(value: number): Int {
  if (fitsInt(value) || !Number.isFinite(value)) return floatToInt(value);
  return value > 0 ? INT_MAX : INT_MIN;
}

/** Even in base 2, a number of so many digits is beyond any float. */
const MOST_DIGITS_READ = 1100;

/** As `BigInt(text)`, which takes minutes on millions of digits. A number that is beyond any float is cut short. */
export function parseBigInt(text: string): bigint {
  if (text.length <= MOST_DIGITS_READ) return BigInt(text);
  const [zeros, prefix] = /^([+-]?(?:0[xob])?)0*/i.exec(text)!;
  return BigInt(`${prefix}0${text.slice(zeros.length, zeros.length + MOST_DIGITS_READ)}`);
}

export interface NumericText {
  value: Int | Float;
  /** False when other text follows the number. */
  whole: boolean;
  /** Written as an integer, but too large for one. */
  overflowed: boolean;
}

/** The number that a string starts with (_is_numeric_string_ex). */
export function parseNumericPrefix(text: string): NumericText | null {
  if (text.charCodeAt(0) > 57) return null;
  const match = NUMERIC_PREFIX.exec(text);
  if (match === null) return null;
  const digits = match[1];
  const whole = match[0].length === text.length && (text.endsWith(digits) || request.profile.numbersMayEndInSpace);
  if ((match[2] ?? match[3] ?? match[4]) !== undefined) {
    return { value: float(Number(digits)), whole, overflowed: false };
  }
  if (digits.length < 16) return { value: Number(digits) + 0, whole, overflowed: false };
  const big = parseBigInt(digits);
  return { value: intOrFloat(big), whole, overflowed: big > INT_MAX || big < INT_MIN };
}

/** The value of a wholly numeric string. */
export function parseNumeric(text: string): Int | Float | undefined {
  const parsed = parseNumericPrefix(text);
  return parsed?.whole ? parsed.value : undefined;
}

/** What `toExponential` accepts. */
const MOST_DIGITS = 100;

/** Scientific notation with `digits` significant digits. An exact tie goes to the even digit, as in zend_dtoa. */
export function toExponentialHalfEven(value: number, digits: number): string {
  const rounded = value.toExponential(Math.min(digits - 1, MOST_DIGITS));
  if (digits > 50 || !value.toExponential(digits).includes('5e')) return rounded;
  const [mantissa, exponent] = value.toExponential(MOST_DIGITS).split('e');
  const kept = mantissa.slice(0, mantissa.indexOf('.') + digits);
  const isTie = /^50*$/.test(mantissa.slice(kept.length));
  const truncated = kept.replace(/\.$/, '');
  return isTie && Number(truncated.at(-1)) % 2 === 0 ? `${truncated}e${exponent}` : rounded;
}

const SMALL_SCALES = [1, 10, 100, 1000, 10_000];

/**
 * Formats a small number that has at most this many decimals, such as a price, with integer arithmetic: V8's own
 * formatting is slow. Gives null for any other number.
 */
export function withFewDecimals(magnitude: number, decimals: number): string | null {
  if (decimals >= SMALL_SCALES.length || !(magnitude < 2 ** 16)) return null;
  const scale = SMALL_SCALES[decimals];
  const units = Math.round(magnitude * scale) | 0;
  if (units / scale !== magnitude) return null;
  return decimals === 0 ? `${units}` : `${(units / scale) | 0}.${`${scale + (units % scale)}`.slice(1)}`;
}

function shortestText(value: number): string {
  for (let decimals = 0; decimals < SMALL_SCALES.length; decimals++) {
    const text = withFewDecimals(Math.abs(value), decimals);
    if (text !== null) return value < 0 ? `-${text}` : text;
  }
  return `${value}`;
}

/** PHP's `%G`. A precision of −1 gives the shortest text that reads back the same. */
export function formatFloat(value: number, precision: number, exponentMark = 'E'): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'NAN' : value > 0 ? 'INF' : '-INF';
  if (value === 0) return Object.is(value, -0) ? '-0' : '0';
  const shortest = precision === -1;
  const significant = Math.max(precision, 1);
  const magnitude = Math.abs(value);
  if (magnitude >= 1e-4 && magnitude < 1e14) {
    // Up to 15 digits, the shortest text is also the rounded one if it fits.
    const plain = shortestText(value);
    if (shortest || (precision <= 15 && plain.length <= precision)) return plain;
  }
  const [mantissa, exponentText] = (
    shortest ? magnitude.toExponential() : toExponentialHalfEven(magnitude, significant)
  ).split('e');
  const digits = mantissa.replace('.', '').replace(/0+$/, '');
  const exponent = Number(exponentText);
  const sign = value < 0 ? '-' : '';
  if (exponent < -4 || exponent >= (shortest ? 17 : significant)) {
    const signedExponent = exponent < 0 ? `${exponent}` : `+${exponent}`;
    return `${sign}${digits[0]}.${digits.slice(1) || '0'}${exponentMark}${signedExponent}`;
  }
  if (exponent < 0) return `${sign}0.${'0'.repeat(-exponent - 1)}${digits}`;
  if (digits.length <= exponent + 1) return sign + digits.padEnd(exponent + 1, '0');
  return `${sign}${digits.slice(0, exponent + 1)}.${digits.slice(exponent + 1)}`;
}
