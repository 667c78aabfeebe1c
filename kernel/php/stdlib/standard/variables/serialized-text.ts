// The tokens of serialized text. After a failure, `at` is the offset that PHP reports.
import { deprecatedInFunction, warnInFunction } from '../../../runtime/errors/diagnostics.ts';
import { INT_MAX, INT_MIN, normalizeInt, parseBigInt } from '../../../values/numbers.ts';
import { pace } from '../../../values/pacing.ts';
import { TextBuilder } from '../../../values/text-builder.ts';
import { float, type Int, type Value } from '../../../values/value.ts';

const INTEGER = /i:([+-]?\d+);/y;
const FLOAT = /d:(NAN|-?INF|[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?);/y;
const COUNTED = /.:(\d+):"/y;
const ESCAPED_BYTE = /\\([\da-fA-F]{2})|[^\\]/y;

export function parseInteger(digits: string): Int {
  if (digits.length < 16) return (Number(digits) || 0) + 0;
  const value = parseBigInt(digits);
  if (value >= INT_MIN && value <= INT_MAX) return normalizeInt(value);
  warnInFunction('Numerical result out of range');
  return value < 0n ? INT_MIN : INT_MAX;
}

export class SerializedText {
  readonly text: string;
  at = 0;

  constructor(text: string) {
    this.text = text;
  }

  get remaining(): number {
    return this.text.length - this.at;
  }

  /** Steps over `expected`, if it comes next. */
  accept(expected: string): boolean {
    pace();
    if (!this.text.startsWith(expected, this.at)) return false;
    this.at += expected.length;
    return true;
  }

  /** Steps over a sticky pattern, and returns its first group. */
  match(pattern: RegExp): string | undefined {
    pace();
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text);
    if (found !== null) this.at = pattern.lastIndex;
    return found?.[1];
  }

  /** Reads `X:3:"abc"` and the byte that ends it. */
  protected readCounted(terminator: string): string | undefined {
    const start = this.at;
    const length = this.match(COUNTED);
    if (length === undefined) return undefined;
    if (Number(length) > this.remaining || (Number(length) === 0 && 'OCE'.includes(this.text[start]))) {
      this.at = start + 2;
      return undefined;
    }
    const bytes =
      this.text[start] === 'S'
        ? this.readEscaped(Number(length))
        : this.text.slice(this.at, (this.at += Number(length)));
    if (bytes === undefined) this.at = start;
    return bytes !== undefined && this.accept('"') && this.accept(terminator) ? bytes : undefined;
  }

  private readEscaped(length: number): string | undefined {
    const bytes = new TextBuilder();
    while (bytes.length < length) {
      const start = this.at;
      const hex = this.match(ESCAPED_BYTE);
      if (this.at === start) return undefined;
      bytes.add(hex === undefined ? this.text[start] : String.fromCharCode(Number.parseInt(hex, 16)));
    }
    return bytes.text();
  }

  protected readScalar(): Value | undefined {
    switch (this.text[this.at]) {
      case 'N':
        return this.accept('N;') ? null : undefined;
      case 'b':
        return this.accept('b:1;') || (this.accept('b:0;') ? false : undefined);
      case 'i': {
        const digits = this.match(INTEGER);
        return digits === undefined ? undefined : parseInteger(digits);
      }
      case 'd': {
        const digits = this.match(FLOAT);
        return digits === undefined ? undefined : float(Number(digits.replace('INF', 'Infinity')));
      }
      case 's':
        return this.readCounted(';');
      case 'S': {
        const bytes = this.readCounted(';');
        if (bytes !== undefined) deprecatedInFunction("Unserializing the 'S' format is deprecated");
        return bytes;
      }
      case '}':
        warnInFunction('Unexpected end of serialized data');
        return undefined;
      default:
        return undefined;
    }
  }
}
