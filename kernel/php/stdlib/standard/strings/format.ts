// The printf family (php_formatted_print).
import { noticeInFunction } from '../../../runtime/errors/diagnostics.ts';
import { guarded, phpError } from '../../../runtime/errors/exceptions.ts';
import { checkAllocation } from '../../../runtime/memory-limit.ts';
import { toFloat, toInt, toStr } from '../../../runtime/operators/conversions.ts';
import { echo } from '../../../runtime/output.ts';
import { request } from '../../../runtime/request.ts';
import { formatFloat, toExponentialHalfEven } from '../../../values/numbers.ts';
import { paceAt } from '../../../values/pacing.ts';
import { isString, textOf } from '../../../values/strings.ts';
import { TextBuilder } from '../../../values/text-builder.ts';
import { isInt, type Value } from '../../../values/value.ts';
import { builtin } from '../../declare.ts';
import { toFixedHalfEven, unsignedText } from '../math/digits.ts';
import { isDigit, skipWhile } from './characters.ts';

const C_INT_MAX = 2147483647;
const MOST_DIGITS = 53;
const RADIXES: Record<string, number> = { b: 2, o: 8, x: 16, X: 16 };

/** What stands between a `%` and its letter. */
class Modifiers {
  padding = ' ';
  alignsLeft = false;
  showsPlus = false;
  width = 0;
  precision: number | null = null;
  /** The precision was given as a number, not as a bare dot. */
  truncates = false;

  pad(text: string, padding = this.padding): string {
    if (this.width <= text.length) return text;
    checkAllocation(this.width);
    return this.alignsLeft ? text.padEnd(this.width, padding) : text.padStart(this.width, padding);
  }

  /** Zeros go between the sign and the digits. */
  padNumber(digits: string, isNegative: boolean, padding: string): string {
    const sign = isNegative ? '-' : this.showsPlus ? '+' : '';
    const padded = this.pad(sign + digits, padding);
    return padding === '0' && !this.alignsLeft && sign !== '' ? sign + padded.replace(sign, '') : padded;
  }

  /** Zeros after an integer would change its value. */
  get integerPadding(): string {
    return this.alignsLeft && this.padding === '0' ? ' ' : this.padding;
  }
}

function floatDigits(magnitude: number, letter: string, precision: number): string {
  if (letter === 'f' || letter === 'F') return toFixedHalfEven(magnitude, precision);
  const text =
    letter === 'e' || letter === 'E'
      ? toExponentialHalfEven(magnitude, precision + 1)
      : formatFloat(magnitude, precision);
  return letter >= 'a' ? text.toLowerCase() : text.toUpperCase();
}

function convertFloat(value: number, letter: string, modifiers: Modifiers): string {
  const precision = modifiers.precision ?? 6;
  if (precision > MOST_DIGITS) {
    noticeInFunction(
      `Requested precision of ${precision} digits was truncated to PHP maximum of ${MOST_DIGITS} digits`,
    );
  }
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'NaN' : value < 0 ? '-INF' : 'INF';
  const isNegative = value < 0 || (Object.is(value, -0) && 'gGhH'.includes(letter));
  return modifiers.padNumber(
    floatDigits(Math.abs(value), letter, Math.min(precision, MOST_DIGITS)),
    isNegative,
    modifiers.padding,
  );
}

function convert(value: Value, letter: string | undefined, modifiers: Modifiers): string {
  if (modifiers.precision === -1 && !'gGhH'.includes(letter ?? '%')) {
    throw phpError('ValueError', 'Precision -1 is only supported for %g, %G, %h and %H');
  }
  switch (letter) {
    case 's': {
      // PHP goes on with an empty string, so that printf() prints the rest before the exception takes effect.
      const text = isString(value) ? textOf(value) : (guarded(() => toStr(value)) ?? '');
      return modifiers.pad(modifiers.truncates ? text.slice(0, modifiers.precision!) : text);
    }
    case 'd': {
      const integer = toInt(value);
      return modifiers.padNumber(String(integer < 0 ? -integer : integer), integer < 0, modifiers.integerPadding);
    }
    case 'u':
      return modifiers.pad(unsignedText(toInt(value), 10), modifiers.integerPadding);
    case 'b':
    case 'o':
    case 'x':
    case 'X': {
      const digits = unsignedText(toInt(value), RADIXES[letter]);
      return modifiers.pad(modifiers.truncates ? '' : letter === 'X' ? digits.toUpperCase() : digits);
    }
    case 'e':
    case 'E':
    case 'f':
    case 'F':
    case 'g':
    case 'G':
      return convertFloat(toFloat(value), letter, modifiers);
    case 'h':
    case 'H':
      return request.profile.formatsTakeStars ? convertFloat(toFloat(value), letter, modifiers) : '';
    case 'c':
      return String.fromCharCode(Number(BigInt(toInt(value)) & 255n));
    case '%':
      return '%';
    default:
      if (!request.profile.formatsTakeStars) return '';
      throw phpError(
        'ValueError',
        letter === undefined ? 'Missing format specifier at end of string' : `Unknown format specifier "${letter}"`,
      );
  }
}

class Formatter {
  /** The highest index of an argument that was wanted and not given. */
  highestMissing = -1;
  private readonly format: string;
  private readonly args: readonly Value[];
  private at = 0;
  private nextIndex = 0;

  constructor(format: string, args: readonly Value[]) {
    this.format = format;
    this.args = args;
  }

  run(): string {
    const { format } = this;
    const result = new TextBuilder();
    for (let percent = format.indexOf('%'); percent >= 0; percent = format.indexOf('%', this.at)) {
      result.add(format.slice(this.at, percent));
      this.at = percent + 1;
      result.add(this.accept('%') ? '%' : this.conversion());
    }
    return result.text() + format.slice(this.at);
  }

  private accept(character: string): boolean {
    if (this.format[this.at] !== character) return false;
    this.at++;
    return true;
  }

  private acceptStar(): boolean {
    return this.format[this.at] === '*' && request.profile.formatsTakeStars && this.accept('*');
  }

  private conversion(): string {
    const modifiers = new Modifiers();
    const index = this.readIndex();
    this.readFlags(modifiers);
    if (!this.readWidth(modifiers) || !this.readPrecision(modifiers)) return '';
    this.accept('l');
    const value = this.argument(index);
    return value === undefined ? '' : convert(value, this.format[this.at++], modifiers);
  }

  private argument(given: number | null): Value | undefined {
    const index = given ?? this.nextIndex++;
    if (index >= this.args.length) this.highestMissing = Math.max(this.highestMissing, index);
    return this.args[index];
  }

  private readNumber(what: string): number {
    let number = 0;
    while (isDigit(this.format.charCodeAt(this.at))) number = number * 10 + this.format.charCodeAt(this.at++) - 48;
    if (number >= C_INT_MAX) throw phpError('ValueError', `${what} must be between 0 and ${C_INT_MAX}`);
    return number;
  }

  private readIndex(): number | null {
    const end = skipWhile(this.format, this.at, isDigit);
    if (this.format[end] !== '$') return null;
    const position = Number(this.format.slice(this.at, end));
    if (position <= 0 || position >= C_INT_MAX) {
      throw phpError('ValueError', `Argument number specifier must be greater than zero and less than ${C_INT_MAX}`);
    }
    this.at = end + 1;
    return position - 1;
  }

  private readFlags(modifiers: Modifiers): void {
    for (; ; paceAt(this.at++)) {
      const flag = this.format[this.at];
      if (flag === ' ' || flag === '0') modifiers.padding = flag;
      else if (flag === '-') modifiers.alignsLeft = true;
      else if (flag === '+') modifiers.showsPlus = true;
      else if (flag !== "'") return;
      else if (++this.at < this.format.length) modifiers.padding = this.format[this.at];
      else throw phpError('ValueError', 'Missing padding character');
    }
  }

  /** The argument that a `*` stands for. */
  private readStarred(what: string, least: number): number | undefined {
    const value = this.argument(this.readIndex());
    if (value === undefined) return undefined;
    if (!isInt(value)) throw phpError('ValueError', `${what} must be an integer`);
    if (value < least || value > C_INT_MAX) {
      throw phpError('ValueError', `${what} must be between ${least} and ${C_INT_MAX}`);
    }
    return Number(value);
  }

  /** False, here and below, when an argument is missing. */
  private readWidth(modifiers: Modifiers): boolean {
    const width = this.acceptStar() ? this.readStarred('Width', 0) : this.readNumber('Width');
    modifiers.width = width ?? 0;
    return width !== undefined;
  }

  private readPrecision(modifiers: Modifiers): boolean {
    if (!this.accept('.')) return true;
    const start = this.at;
    const precision = this.acceptStar() ? this.readStarred('Precision', -1) : this.readNumber('Precision');
    modifiers.precision = precision ?? null;
    modifiers.truncates = this.at > start;
    return precision !== undefined;
  }
}

/** `leading` is how many parameters come before the values, for the error message; `array` when they came as one. */
export function formatString(format: string, args: readonly Value[], leading: number | 'array' = 1): string {
  const formatter = new Formatter(format, args);
  const result = formatter.run();
  const required = formatter.highestMissing + 1;
  if (required === 0) return result;
  if (leading === 'array') {
    throw phpError('ValueError', `The arguments array must contain ${required} items, ${args.length} given`);
  }
  throw phpError('ArgumentCountError', `${required + leading} arguments are required, ${args.length + leading} given`);
}

function print(text: string): number {
  echo(text);
  return text.length;
}

builtin('sprintf(string $format, mixed ...$values): string', (format, ...values) => formatString(format, values));
builtin('printf(string $format, mixed ...$values): int', (format, ...values) => print(formatString(format, values)));
builtin('vsprintf(string $format, array $values): string', (format, values) =>
  formatString(format, values.toValues(), 'array'),
);
builtin('vprintf(string $format, array $values): int', (format, values) =>
  print(formatString(format, values.toValues(), 'array')),
);
