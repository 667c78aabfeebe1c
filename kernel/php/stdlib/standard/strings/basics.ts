// Measuring, slicing, padding and trimming.
import { deprecatedInFunction } from '../../../runtime/errors/diagnostics.ts';
import { checkAllocation } from '../../../runtime/memory-limit.ts';
import { argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import { asReturned, sameOrNew, subjectIfUnchanged } from '../../../runtime/natives/string-results.ts';
import { request } from '../../../runtime/request.ts';
import { fromByteArray, toByteArray } from '../../../values/bytes.ts';
import { paceAt } from '../../../values/pacing.ts';
import { chunksOf } from '../../../values/scanning.ts';
import { isString, newUnlessEmpty, newUnlessShort, textOf } from '../../../values/strings.ts';
import { joinTexts } from '../../../values/text-builder.ts';
import { isSmallInt } from '../../../values/value.ts';
import { builtin, builtinConstants } from '../../declare.ts';
import { byteSet, byteSetWithRanges, requireAtLeastZero, requireNotEmpty } from './characters.ts';

const PAD = { STR_PAD_LEFT: 0, STR_PAD_RIGHT: 1, STR_PAD_BOTH: 2 };
const REVERSED_AT_ONCE = 2 ** 16;
const BLANKS = ' \n\r\t\v\0';
const BLANK_SET = byteSet(BLANKS);

builtinConstants(PAD);

/** Where an offset points, counting from the end if it is negative, kept inside the string. */
export function clampOffset(size: number, offset: number): number {
  return offset < 0 ? Math.max(size + offset, 0) : Math.min(offset, size);
}

/** Where a slice ends. A negative length counts from the end. */
export function sliceEnd(size: number, start: number, length: number | null): number {
  if (length === null) return size;
  return length < 0 ? Math.max(size + length, start) : Math.min(start + length, size);
}

export function substring(text: string, offset: number, length: number | null): string {
  const start = clampOffset(text.length, offset);
  return text.slice(start, sliceEnd(text.length, start, length));
}

export function reverseBytes(text: string): string {
  const reverse = (chunk: string): string => fromByteArray(toByteArray(chunk).reverse());
  return text.length <= REVERSED_AT_ONCE
    ? reverse(text)
    : joinTexts(chunksOf(text, REVERSED_AT_ONCE).reverse(), reverse);
}

builtin('strlen(string $string): int', (string) => string.length, {
  fastPath: (string) => (isString(string) ? textOf(string).length : undefined),
});
builtin('substr(string $string, int $offset, ?int $length = null): string', substring, {
  result: (text, args) => sameOrNew(args[0], text, newUnlessShort),
  fastPath: (string, offset, length) =>
    isString(string) && isSmallInt(offset) && (length === undefined || isSmallInt(length))
      ? sameOrNew(string, substring(textOf(string), offset, length ?? null), newUnlessShort)
      : undefined,
});
builtin('strrev(string $string): string', (string) => reverseBytes(string));

builtin(
  'ord(string $character): int',
  (character) => {
    if (character.length !== 1 && request.profile.deprecatesLooseBytes) {
      const fault =
        character === ''
          ? 'an empty string is deprecated'
          : 'a string that is not one byte long is deprecated. Use ord($str[0]) instead';
      deprecatedInFunction(`Providing ${fault}`);
    }
    return character === '' ? 0 : character.charCodeAt(0);
  },
  {
    fastPath: (character) =>
      isString(character) && textOf(character).length === 1 ? textOf(character).charCodeAt(0) : undefined,
  },
);

builtin(
  'chr(int64 $codepoint): string',
  (codepoint) => {
    if ((codepoint < 0 || codepoint > 255) && request.profile.deprecatesLooseBytes) {
      deprecatedInFunction(
        'Providing a value not in-between 0 and 255 is deprecated, this is because a byte value must be in the ' +
          '[0, 255] interval. The value used will be constrained using % 256',
      );
    }
    return String.fromCharCode(typeof codepoint === 'number' ? codepoint & 255 : Number(codepoint & 255n));
  },
  {
    result: asReturned,
    fastPath: (byte) => (typeof byte === 'number' && (byte & 255) === byte ? String.fromCharCode(byte) : undefined),
  },
);

builtin(
  'str_repeat(string $string, int $times): string',
  (string, times) => {
    requireAtLeastZero(times, 2);
    if (string === '') return '';
    checkAllocation(string.length * times);
    return string.repeat(times);
  },
  { result: newUnlessEmpty },
);

builtin(
  'str_pad(string $string, int $length, string $pad_string = " ", int $pad_type = STR_PAD_RIGHT): string',
  (string, length, pad, type) => {
    if (length <= string.length) return string;
    requireNotEmpty(pad, 3);
    if (type < PAD.STR_PAD_LEFT || type > PAD.STR_PAD_BOTH) {
      throw argumentValueError(4, 'must be STR_PAD_LEFT, STR_PAD_RIGHT, or STR_PAD_BOTH');
    }
    checkAllocation(length);
    if (type === PAD.STR_PAD_LEFT) return string.padStart(length, pad);
    const left = type === PAD.STR_PAD_BOTH ? Math.floor((length - string.length) / 2) : 0;
    return string.padStart(string.length + left, pad).padEnd(length, pad);
  },
  { result: subjectIfUnchanged },
);

function trim(text: string, characters: string, left: boolean, right: boolean): string {
  let start = 0;
  let end = text.length;
  if (characters.length === 1) {
    if (left) while (start < end && text[start] === characters) start++;
    if (right) while (end > start && text[end - 1] === characters) end--;
  } else {
    const set = characters === BLANKS ? BLANK_SET : byteSetWithRanges(characters);
    if (left) while (start < end && set[text.charCodeAt(start)]) start++;
    if (right) while (end > start && set[text.charCodeAt(end - 1)]) end--;
  }
  return text.slice(start, end);
}

const TRIM_SIGNATURE = '(string $string, string $characters = " \\n\\r\\t\\v\\x00"): string';
builtin(`trim${TRIM_SIGNATURE}`, (string, characters) => trim(string, characters, true, true), {
  result: subjectIfUnchanged,
});
builtin(`ltrim${TRIM_SIGNATURE}`, (string, characters) => trim(string, characters, true, false), {
  result: subjectIfUnchanged,
});
builtin(`rtrim${TRIM_SIGNATURE}`, (string, characters) => trim(string, characters, false, true), {
  result: subjectIfUnchanged,
  aliases: ['chop'],
});

function requireAlphanumeric(text: string): void {
  requireNotEmpty(text, 1);
  if (/[^a-zA-Z0-9]/.test(text)) throw argumentValueError(1, 'must be composed only of alphanumeric ASCII characters');
}

/** Turns a string like an odometer. `wraps` maps each character that carries to what it becomes. */
function turn(text: string, step: number, wraps: Record<string, string>): { turned: string; carried: boolean } {
  let at = text.length - 1;
  while (at >= 0 && text[at] in wraps) paceAt(at--);
  const tail = joinTexts(text.slice(at + 1), (character) => wraps[character]);
  if (at < 0) return { turned: tail, carried: true };
  return { turned: text.slice(0, at) + String.fromCharCode(text.charCodeAt(at) + step) + tail, carried: false };
}

builtin('str_increment(string $string): string', (string) => {
  requireAlphanumeric(string);
  const { turned, carried } = turn(string, 1, { z: 'a', Z: 'A', 9: '0' });
  return carried ? (turned[0] === '0' ? '1' : turned[0]) + turned : turned;
});

builtin('str_decrement(string $string): string', (string) => {
  requireAlphanumeric(string);
  if (/^(?:0|[aA]$)/.test(string)) throw argumentValueError(1, `"${string}" is out of decrement range`);
  const { turned, carried } = turn(string, -1, { a: 'z', A: 'Z', 0: '9' });
  return carried || (turned[0] === '0' && turned.length > 1) ? turned.slice(1) : turned;
});
