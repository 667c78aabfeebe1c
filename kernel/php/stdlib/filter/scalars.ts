// The filters that validate numbers, booleans and patterns.
import { phpError } from '../../runtime/errors/exceptions.ts';
import { currentFunctionName } from '../../runtime/natives/native-frame.ts';
import { toFloat, toInt } from '../../runtime/operators/conversions.ts';
import type { PhpArray } from '../../values/array.ts';
import { replaceBytes } from '../../values/bytes.ts';
import { INT_MAX, INT_MIN, parseBigInt, wrapInt } from '../../values/numbers.ts';
import { replaceMatches } from '../../values/scanning.ts';
import { unboxed } from '../../values/strings.ts';
import { float, type Int, type Value } from '../../values/value.ts';
import { compileRegex, forEachMatch } from '../pcre/execution.ts';
import { type Filter, FLAG } from './flags.ts';

function trimmed(text: string): string {
  return replaceMatches(text, /^[ \t\r\v\n]+|(?<![ \t\r\v\n])[ \t\r\v\n]+$/g, '');
}

export function optionError(problem: string): Error {
  return phpError('ValueError', `${currentFunctionName()}(): ${problem}`);
}

export function stringOption(options: PhpArray | null, name: string): string | undefined {
  const value = unboxed(options?.get(name));
  return typeof value === 'string' ? value : undefined;
}

function isInRange(value: Int, options: PhpArray | null, convert: (bound: Value) => Int): boolean {
  const [least, most] = [options?.get('min_range'), options?.get('max_range')];
  return (least === undefined || value >= convert(least)) && (most === undefined || value <= convert(most));
}

/** Hexadecimal and octal digits may fill all 64 bits. */
function readInteger(text: string, flags: number): Int | undefined {
  if (/^[+-]?(?:0|[1-9]\d*)$/.test(text)) {
    const whole = parseBigInt(text);
    return whole >= INT_MIN && whole <= INT_MAX ? wrapInt(whole) : undefined;
  }
  const isHex = flags & FLAG.ALLOW_HEX && /^0x[\da-f]+$/i.test(text);
  if (!isHex && !(flags & FLAG.ALLOW_OCTAL && /^0o?[0-7]+$/i.test(text))) return undefined;
  const value = parseBigInt(isHex ? text : text.replace(/^0o?/i, '0o'));
  return value >> 64n === 0n ? wrapInt(value) : undefined;
}

export const validateInt: Filter = (text, flags, options) => {
  const value = readInteger(trimmed(text), flags);
  return value !== undefined && isInRange(value, options, toInt) ? value : undefined;
};

export const validateBool: Filter = (text) => {
  if (/^(?:1|on|yes|true)$/i.test(trimmed(text))) return true;
  return /^(?:0|off|no|false|)$/i.test(trimmed(text)) ? false : undefined;
};

export const validateFloat: Filter = (text, flags, options) => {
  if (trimmed(text) === '') return undefined;
  const point = stringOption(options, 'decimal') ?? '.';
  const separators = stringOption(options, 'thousand') ?? "',.";
  if (point.length !== 1) throw optionError('"decimal" option must be one character long');
  if (separators === '') throw optionError('"thousand" option must not be empty');
  const groups = (mark: string): boolean => (flags & FLAG.ALLOW_THOUSAND) !== 0 && separators.includes(mark);
  const usual = replaceMatches(trimmed(text), /(?<!^|[eE])[+-]|[^\deE+-]/g, (mark) =>
    mark === point ? '.' : groups(mark) ? ',' : '?',
  );
  const mantissa = /^[+-]?((?:\d{1,3}(?:,\d{3})+|\d+)\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i.exec(usual)?.[1];
  const value = Number(replaceBytes(usual, ',', ''));
  if (
    mantissa === undefined ||
    !Number.isFinite(value) ||
    (value === 0 && /[.e]/i.test(usual) && /[1-9]/.test(usual))
  ) {
    return undefined;
  }
  return isInRange(value, options, toFloat) ? float(/[.e]/i.test(usual) ? value : value + 0) : undefined;
};

export const validateRegexp: Filter = (text, _, options) => {
  const regex = stringOption(options, 'regexp');
  if (regex === undefined) throw optionError('"regexp" option is missing');
  const program = compileRegex(regex);
  let matches = false;
  if (program !== null) forEachMatch(program, text, 0, () => !(matches = true));
  return matches ? text : undefined;
};
