// Natural order, in which 'img10' comes after 'img9' (strnatcmp_ex).
import { pace, paceAt } from '../../../values/pacing.ts';
import { builtin } from '../../declare.ts';

const ZERO = 48;

function isDigitAt(text: string, at: number): boolean {
  const code = text.charCodeAt(at);
  return code >= ZERO && code <= 57;
}

function skipSpaces(text: string, at: number): number {
  while (at < text.length && ' \t\n\v\f\r'.includes(text[at])) paceAt(at++);
  return at;
}

function skipLeadingZeros(text: string): number {
  let at = 0;
  while (text[at] === '0' && isDigitAt(text, at + 1)) paceAt(at++);
  return at;
}

function digitsAt(text: string, start: number): string {
  let end = start;
  while (isDigitAt(text, end)) paceAt(end++);
  return text.slice(start, end);
}

/** A run that starts with a zero is read as a fraction. */
function compareDigits(left: string, right: string): number {
  const isFraction = left[0] === '0' || right[0] === '0';
  if (!isFraction && left.length !== right.length) return left.length < right.length ? -1 : 1;
  return left < right ? -1 : left > right ? 1 : 0;
}

function byteAt(text: string, at: number, foldCase: boolean): number {
  const code = at < text.length ? text.charCodeAt(at) : 0;
  return foldCase && code >= 97 && code <= 122 ? code - 32 : code;
}

export function naturalCompare(left: string, right: string, foldCase: boolean): number {
  if (left === '' || right === '') return Math.sign(left.length - right.length);
  let l = skipLeadingZeros(left);
  let r = skipLeadingZeros(right);
  const hasEnded = (): boolean => l >= left.length || r >= right.length;
  while (!hasEnded()) {
    pace();
    l = skipSpaces(left, l);
    r = skipSpaces(right, r);
    if (isDigitAt(left, l) && isDigitAt(right, r)) {
      const digits = digitsAt(left, l);
      const order = compareDigits(digits, digitsAt(right, r));
      if (order !== 0) return order;
      l += digits.length;
      r += digits.length;
      if (hasEnded()) break;
    }
    const difference = byteAt(left, l++, foldCase) - byteAt(right, r++, foldCase);
    if (difference !== 0) return Math.sign(difference);
  }
  return Number(l < left.length) - Number(r < right.length);
}

builtin('strnatcmp(string $string1, string $string2): int', (left, right) => naturalCompare(left, right, false));
builtin('strnatcasecmp(string $string1, string $string2): int', (left, right) => naturalCompare(left, right, true));
