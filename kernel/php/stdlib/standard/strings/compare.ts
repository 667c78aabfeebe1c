import { argumentValueError } from '../../../runtime/argument-errors.ts';
import { lowerCase, upperCase } from '../../../values/bytes.ts';
import { builtin } from '../../declare.ts';
import { clampOffset } from './basics.ts';
import { isDigit, isSpace, requireAtLeastZero, skipWhile, untilNul } from './characters.ts';

/** The difference of the first bytes that differ, or the order of the lengths (zend_binary_strcmp). */
function compareBytes(left: string, right: string): number {
  const shared = Math.min(left.length, right.length);
  for (let at = 0; at < shared; at++) {
    const difference = left.charCodeAt(at) - right.charCodeAt(at);
    if (difference !== 0) return difference;
  }
  return Math.sign(left.length - right.length);
}

function comparePrefixes(left: string, right: string, length: number, ignoresCase: boolean): number {
  const [first, second] = [left.slice(0, length), right.slice(0, length)];
  return ignoresCase ? compareBytes(lowerCase(first), lowerCase(second)) : compareBytes(first, second);
}

builtin('strcmp(string $string1, string $string2): int', compareBytes);
builtin('strcasecmp(string $string1, string $string2): int', (left, right) => compareBytes(lowerCase(left), lowerCase(right)));
builtin('strcoll(string $string1, string $string2): int', (left, right) => compareBytes(`${untilNul(left)}\0`, `${untilNul(right)}\0`));

for (const [name, ignoresCase] of [['strncmp', false], ['strncasecmp', true]] as const) {
  builtin(`${name}(string $string1, string $string2, int $length): int`, (left, right, length) => {
    requireAtLeastZero(length, 3);
    return comparePrefixes(left, right, length, ignoresCase);
  });
}

builtin(
  'substr_compare(string $haystack, string $needle, int $offset, ?int $length = null, bool $case_insensitive = false): int',
  (haystack, needle, offset, length, ignoresCase) => {
    if (length === 0) return 0;
    requireAtLeastZero(length ?? 0, 4);
    if (offset > haystack.length) throw argumentValueError(3, 'must be contained in argument #1 ($haystack)');
    return comparePrefixes(haystack.slice(clampOffset(haystack.length, offset)), needle, length ?? Infinity, ignoresCase);
  },
);

/** A run that starts with a zero is a fraction, and compares from the left. */
function compareDigitRuns(left: string, right: string): number {
  const isFraction = left[0] === '0' || right[0] === '0';
  return Math.sign((isFraction ? 0 : left.length - right.length) || compareBytes(left, right));
}

function afterLeadingZeros(text: string): number {
  let at = 0;
  while (text[at] === '0' && isDigit(text.charCodeAt(at + 1))) at++;
  return at;
}

/** strnatcmp_ex */
export function compareNaturally(first: string, second: string, ignoresCase: boolean): number {
  if (first === '' || second === '') return Math.sign(first.length - second.length);
  const [left, right] = ignoresCase ? [upperCase(first), upperCase(second)] : [first, second];
  let leftAt = afterLeadingZeros(left);
  let rightAt = afterLeadingZeros(right);
  while (leftAt < left.length && rightAt < right.length) {
    leftAt = skipWhile(left, leftAt, isSpace);
    rightAt = skipWhile(right, rightAt, isSpace);
    if (isDigit(left.charCodeAt(leftAt)) && isDigit(right.charCodeAt(rightAt))) {
      const leftRun = left.slice(leftAt, (leftAt = skipWhile(left, leftAt, isDigit)));
      const order = compareDigitRuns(leftRun, right.slice(rightAt, (rightAt = skipWhile(right, rightAt, isDigit))));
      if (order !== 0) return order;
      if (leftAt === left.length || rightAt === right.length) break;
    }
    const difference = (left.charCodeAt(leftAt++) || 0) - (right.charCodeAt(rightAt++) || 0);
    if (difference !== 0) return Math.sign(difference);
  }
  return Number(leftAt < left.length) - Number(rightAt < right.length);
}

builtin('strnatcmp(string $string1, string $string2): int', (left, right) => compareNaturally(left, right, false));
builtin('strnatcasecmp(string $string1, string $string2): int', (left, right) => compareNaturally(left, right, true));
