import { deprecated } from '../../../runtime/errors/diagnostics.ts';
import { phpError } from '../../../runtime/errors/exceptions.ts';
import { argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import { INT_MAX, normalizeInt } from '../../../values/numbers.ts';
import { pace } from '../../../values/pacing.ts';
import { type Int, isInt } from '../../../values/value.ts';
import { builtin } from '../../declare.ts';
import { unsignedText } from './digits.ts';

const PREFIXES: Record<number, RegExp | undefined> = { 2: /^0b/i, 8: /^0o/i, 16: /^0x/i };

/** An int, or a float once it no longer fits (_php_math_basetozval). */
function fromBase(text: string, base: number): Int {
  const trimmed = text.replace(/^[ \t-\r]+|(?<![ \t-\r])[ \t-\r]+$/g, '');
  let value: Int = 0n;
  let isValid = true;
  for (const character of trimmed.replace(PREFIXES[base] ?? '', '')) {
    pace();
    const digit = Number.parseInt(character, base);
    isValid &&= !Number.isNaN(digit);
    if (Number.isNaN(digit)) continue;
    const exact: bigint | null = typeof value === 'bigint' ? value * BigInt(base) + BigInt(digit) : null;
    value = exact !== null && exact <= INT_MAX ? exact : Number(value) * base + digit;
  }
  if (!isValid) deprecated('Invalid characters passed for attempted conversion, these have been ignored');
  return typeof value === 'bigint' ? normalizeInt(value) : value;
}

function floatToBase(value: number, base: number): string {
  if (value === Infinity) throw phpError('ValueError', `An infinite value cannot be converted to base ${base}`);
  let digits = '';
  for (let rest = value; rest >= 1; rest = Math.floor(rest / base)) digits = (rest % base).toString(base) + digits;
  return digits;
}

builtin('bindec(string $binary_string): int|float', (text) => fromBase(text, 2));
builtin('octdec(string $octal_string): int|float', (text) => fromBase(text, 8));
builtin('hexdec(string $hex_string): int|float', (text) => fromBase(text, 16));
builtin('decbin(int64 $num): string', (number) => unsignedText(number, 2));
builtin('decoct(int64 $num): string', (number) => unsignedText(number, 8));
builtin('dechex(int64 $num): string', (number) => unsignedText(number, 16));

builtin('base_convert(string $num, int $from_base, int $to_base): string', (text, from, to) => {
  for (const [index, base] of [from, to].entries()) {
    if (base < 2 || base > 36) throw argumentValueError(index + 2, 'must be between 2 and 36 (inclusive)');
  }
  const value = fromBase(text, from);
  return isInt(value) ? BigInt(value).toString(to) : floatToBase(value, to);
});
