import { argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { replaceBytes } from '../../values/bytes.ts';
import { countBytes, findBytes, findLastBytes } from '../../values/scanning.ts';
import { builtin } from '../declare.ts';
import { foldSimply } from './casing.ts';
import { type Encoding, MALFORMED, mapCodePoints, UTF8 } from './encodings.ts';
import { encodingFrom, isBytewise } from './settings.ts';
import { lengthOf, substring } from './slicing.ts';
import { encodeCodePoint, isAscii } from './utf8.ts';

interface Direction {
  last: boolean;
  caseless: boolean;
}

/** UTF-8, in which no character's bytes turn up inside another's. 0xFF stands for anything malformed. */
function searchable(text: string, encoding: Encoding, caseless: boolean): string {
  if (isAscii(text) && isBytewise(text, encoding)) return caseless ? text.toLowerCase() : text;
  return mapCodePoints(text, encoding, (code) =>
    code === MALFORMED ? '\xff' : encodeCodePoint(caseless ? foldSimply(code) : code),
  );
}

export function findPosition(
  haystack: string,
  needle: string,
  offset: number,
  encoding: Encoding,
  way: Direction,
): number | false {
  const { last, caseless } = way;
  const text = searchable(haystack, encoding, caseless);
  const wanted = searchable(needle, encoding, caseless);
  if (Math.abs(offset) > lengthOf(text, UTF8)) {
    throw argumentValueError(3, 'must be contained in argument #1 ($haystack)');
  }
  const byteOffset = substring(replaceBytes(text, '\xff', '?'), 0, offset, UTF8).length;
  const found = last
    ? findLastBytes(text, wanted, offset < 0 ? byteOffset : text.length)
    : findBytes(text, wanted, byteOffset);
  return found >= (last && offset < 0 ? 0 : byteOffset) && lengthOf(text.slice(0, found), UTF8);
}

const SEARCHES = [
  ['mb_strpos', 'mb_strstr', { last: false, caseless: false }],
  ['mb_strrpos', 'mb_strrchr', { last: true, caseless: false }],
  ['mb_stripos', 'mb_stristr', { last: false, caseless: true }],
  ['mb_strripos', 'mb_strrichr', { last: true, caseless: true }],
] as const;

for (const [position, part, direction] of SEARCHES) {
  builtin(
    `${position}(string $haystack, string $needle, int $offset = 0, ?string $encoding = null): int|false`,
    (haystack, needle, offset, name) => findPosition(haystack, needle, offset, encodingFrom(name, 4), direction),
  );

  builtin(
    `${part}(string $haystack, string $needle, bool $before_needle = false, ?string $encoding = null): string|false`,
    (haystack, needle, before, name) => {
      const encoding = encodingFrom(name, 4);
      const found = findPosition(haystack, needle, 0, encoding, direction);
      return (
        found !== false &&
        (before ? substring(haystack, 0, found, encoding) : substring(haystack, found, null, encoding))
      );
    },
  );
}

builtin(
  'mb_substr_count(string $haystack, string $needle, ?string $encoding = null): int',
  (haystack, needle, name) => {
    if (needle === '') throw argumentValueError(2, 'must not be empty');
    const encoding = encodingFrom(name, 3);
    const wanted = searchable(needle, encoding, false);
    return wanted === '' ? 0 : countBytes(searchable(haystack, encoding, false), wanted);
  },
);
