import { arrayOf } from '../../../heap/elements.ts';
import { argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import { lowerCase } from '../../../values/bytes.ts';
import { paceAt } from '../../../values/pacing.ts';
import { countBytes, findBytes, findLastBytes } from '../../../values/scanning.ts';
import { isString, textOf } from '../../../values/strings.ts';
import { builtin } from '../../declare.ts';
import { substring } from './basics.ts';
import { byteSet, isShortText, requireNotEmpty, skipWhile } from './characters.ts';

function containedOffset(size: number, offset: number, position: number): number {
  if (Math.abs(offset) > size) throw argumentValueError(position, 'must be contained in argument #1 ($haystack)');
  return offset < 0 ? size + offset : offset;
}

function findFirst(haystack: string, needle: string, offset: number): number | false {
  const found = findBytes(haystack, needle, containedOffset(haystack.length, offset, 3));
  return found >= 0 && found;
}

/** A negative offset bounds where the match may start from above, and any other from below. */
function findLast(haystack: string, needle: string, offset: number): number | false {
  const bound = containedOffset(haystack.length, offset, 3);
  const found = findLastBytes(haystack, needle, offset < 0 ? bound : haystack.length);
  return found >= Math.max(offset, 0) && found;
}

const POSITION_SIGNATURE = '(string $haystack, string $needle, int $offset = 0): int|false';
builtin(`strpos${POSITION_SIGNATURE}`, findFirst, {
  fastPath: (haystack, needle) =>
    isShortText(haystack) && isShortText(needle) ? findFirst(textOf(haystack), textOf(needle), 0) : undefined,
});
builtin(`strrpos${POSITION_SIGNATURE}`, findLast);
builtin(`stripos${POSITION_SIGNATURE}`, (haystack, needle, offset) =>
  findFirst(lowerCase(haystack), lowerCase(needle), offset),
);
builtin(`strripos${POSITION_SIGNATURE}`, (haystack, needle, offset) =>
  findLast(lowerCase(haystack), lowerCase(needle), offset),
);

function partAround(haystack: string, found: number, before: boolean): string | false {
  return found >= 0 && (before ? haystack.slice(0, found) : haystack.slice(found));
}

const PART_SIGNATURE = '(string $haystack, string $needle, bool $before_needle = false): string|false';
builtin(
  `strstr${PART_SIGNATURE}`,
  (haystack, needle, before) => partAround(haystack, findBytes(haystack, needle), before),
  { aliases: ['strchr'] },
);
builtin(`stristr${PART_SIGNATURE}`, (haystack, needle, before) =>
  partAround(haystack, findBytes(lowerCase(haystack), lowerCase(needle)), before),
);
builtin(`strrchr${PART_SIGNATURE}`, (haystack, needle, before) =>
  partAround(haystack, haystack.lastIndexOf(needle[0] ?? '\0'), before),
);

builtin(
  'str_contains(string $haystack, string $needle): bool',
  (haystack, needle) => findBytes(haystack, needle) >= 0,
  {
    fastPath: (haystack, needle) =>
      isShortText(haystack) && isShortText(needle) ? textOf(haystack).includes(textOf(needle)) : undefined,
  },
);
builtin('str_starts_with(string $haystack, string $needle): bool', (haystack, needle) => haystack.startsWith(needle), {
  fastPath: (haystack, needle) =>
    isString(haystack) && isShortText(needle) ? textOf(haystack).startsWith(textOf(needle)) : undefined,
});
builtin('str_ends_with(string $haystack, string $needle): bool', (haystack, needle) => haystack.endsWith(needle), {
  fastPath: (haystack, needle) =>
    isString(haystack) && isShortText(needle) ? textOf(haystack).endsWith(textOf(needle)) : undefined,
});

function span(text: string, characters: string, wanted: boolean): number {
  if (characters.length > 16) {
    const set = byteSet(characters);
    return skipWhile(text, 0, (code) => (set[code] !== 0) === wanted);
  }
  let at = 0;
  while (at < text.length && characters.includes(text[at]) === wanted) paceAt(at++);
  return at;
}

for (const [name, wanted] of [
  ['strspn', true],
  ['strcspn', false],
] as const) {
  builtin(
    `${name}(string $string, string $characters, int $offset = 0, ?int $length = null): int`,
    (string, characters, offset, length) => {
      return span(substring(string, offset, length), characters, wanted);
    },
  );
}

builtin('strpbrk(string $string, string $characters): string|false', (string, characters) => {
  if (characters === '') throw argumentValueError(2, 'must be a non-empty string');
  return string.slice(span(string, characters, false)) || false;
});

builtin(
  'substr_count(string $haystack, string $needle, int $offset = 0, ?int $length = null): int',
  (haystack, needle, offset, length) => {
    requireNotEmpty(needle, 2);
    let text = haystack.slice(containedOffset(haystack.length, offset, 3));
    if (length !== null) text = text.slice(0, containedOffset(text.length, length, 4));
    return countBytes(text, needle);
  },
);

builtin('count_chars(string $string, int $mode = 0): array|string', (string, mode) => {
  if (mode < 0 || mode > 4) throw argumentValueError(2, 'must be between 0 and 4 (inclusive)');
  const counts = new Uint32Array(256);
  for (let at = 0; at < string.length; at++) counts[string.charCodeAt(at)]++;
  const chosen = [...counts.entries()].filter(([, count]) => mode === 0 || count > 0 === (mode % 2 === 1));
  return mode < 3 ? arrayOf(chosen) : String.fromCharCode(...chosen.map(([code]) => code));
});
