import { argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import { request } from '../../../runtime/request.ts';
import { lowerCase } from '../../../values/bytes.ts';
import { paceAt } from '../../../values/pacing.ts';
import { builtin } from '../../declare.ts';
import { clampOffset } from './basics.ts';
import { requireAtLeastZero, untilNul } from './characters.ts';

/** The difference of the first bytes that differ, or the order of the lengths (zend_binary_strcmp). */
function compareBytes(left: string, right: string): number {
  const shared = Math.min(left.length, right.length);
  for (let at = 0; at < shared; at++) {
    paceAt(at);
    const difference = left.charCodeAt(at) - right.charCodeAt(at);
    if (difference !== 0) return difference;
  }
  const excess = left.length - right.length;
  return excess === 0 || request.profile.comparesLengthsBySign ? Math.sign(excess) : excess;
}

function comparePrefixes(left: string, right: string, length: number, ignoresCase: boolean): number {
  const [first, second] = [left.slice(0, length), right.slice(0, length)];
  return ignoresCase ? compareBytes(lowerCase(first), lowerCase(second)) : compareBytes(first, second);
}

builtin('strcmp(string $string1, string $string2): int', compareBytes);
builtin('strcasecmp(string $string1, string $string2): int', (left, right) =>
  compareBytes(lowerCase(left), lowerCase(right)),
);
builtin('strcoll(string $string1, string $string2): int', (left, right) =>
  compareBytes(`${untilNul(left)}\0`, `${untilNul(right)}\0`),
);

for (const [name, ignoresCase] of [
  ['strncmp', false],
  ['strncasecmp', true],
] as const) {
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
    return comparePrefixes(
      haystack.slice(clampOffset(haystack.length, offset)),
      needle,
      length ?? Infinity,
      ignoresCase,
    );
  },
);
