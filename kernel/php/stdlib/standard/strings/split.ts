// Cutting strings into pieces, and joining them.
import { listOf, listOfTexts, newArray } from '../../../heap/elements.ts';
import { pooled } from '../../../heap/pool.ts';
import { warnInFunction } from '../../../runtime/errors/diagnostics.ts';
import { phpError } from '../../../runtime/errors/exceptions.ts';
import { checkAllocation } from '../../../runtime/memory-limit.ts';
import { argumentTypeError, argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import { argumentCount, currentFunctionName, passedString } from '../../../runtime/natives/native-frame.ts';
import { asReturned } from '../../../runtime/natives/string-results.ts';
import { grownSize } from '../../../runtime/natives/string-sizes.ts';
import { toPhpString, toStr } from '../../../runtime/operators/conversions.ts';
import { requestState } from '../../../runtime/request.ts';
import { EMPTY_ARRAY, PhpArray } from '../../../values/array.ts';
import { pace, paceAt, paceGrowth } from '../../../values/pacing.ts';
import { chunksOf, mapChunks, splitBytes } from '../../../values/scanning.ts';
import {
  isString,
  newString,
  newUnlessEmpty,
  newUnlessShort,
  type PhpString,
  resizeString,
  textOf,
} from '../../../values/strings.ts';
import { joinTexts, TextBuilder } from '../../../values/text-builder.ts';
import { deref } from '../../../values/value.ts';
import { builtin } from '../../declare.ts';
import { byteSet, byteSetWithRanges, isLetter, requireNotEmpty, requirePositive, skipWhile } from './characters.ts';

builtin('explode(string $separator, string $string, int $limit = PHP_INT_MAX): array', (separator, string, limit) => {
  requireNotEmpty(separator, 1);
  if (limit < 0) return listOfTexts(splitBytes(string, separator).slice(0, limit), newString);
  const pieces = splitBytes(string, separator, limit);
  return pieces.length === 1 && string !== '' ? listOf([passedString(2)]) : listOfTexts(pieces, newUnlessShort);
});

/** The platform's join is quicker, but needs all the pieces at once. */
const FEW_PIECES = 4096;

function joinedText(separator: string, array: PhpArray): string {
  if (array.size > FEW_PIECES) return joinTexts(array.toValues(), toStr, separator);
  const pieces: string[] = [];
  let size = 0;
  for (const slot of array.values) {
    if (slot === undefined) continue;
    const piece = isString(slot) ? textOf(slot) : toStr(deref(slot));
    size += piece.length + separator.length;
    pieces.push(piece);
  }
  checkAllocation(size);
  return pieces.join(separator);
}

/** Of one element, the result is that element as a string. */
function join(separator: string, array: PhpArray): PhpString {
  if (array.size <= 1) return pooled(toPhpString(array.toValues()[0] ?? ''));
  const joined = pooled(newString(joinedText(separator, array)));
  const { length } = joined.text;
  resizeString(joined, grownSize(length - (array.size - 1) * separator.length, length));
  return joined;
}

builtin(
  'implode(array|string $separator, ?array $array = null): string',
  (separator, array) => {
    if (array !== null || (typeof separator !== 'string' && argumentCount() === 2)) {
      if (typeof separator !== 'string') throw argumentTypeError(1, 'must be of type string, array given');
      return join(separator, array!);
    }
    if (typeof separator !== 'string') return join('', separator);
    const rule =
      'If argument #1 ($separator) is of type string, argument #2 ($array) must be of type array, null given';
    throw phpError('TypeError', `${currentFunctionName()}(): ${rule}`);
  },
  { result: asReturned, aliases: ['join'] },
);

builtin('str_split(string $string, int $length = 1): array', (string, length) => {
  requirePositive(length, 2);
  return string === '' ? EMPTY_ARRAY : listOfTexts(chunksOf(string, length));
});

builtin(
  'chunk_split(string $string, int $length = 76, string $separator = "\\r\\n"): string',
  (string, length, separator) => {
    requirePositive(length, 2);
    checkAllocation(string.length + Math.ceil(string.length / length) * separator.length);
    const split = (lines: string): string => chunksOf(lines, length).join(separator) + separator;
    return mapChunks(string, split, length * Math.ceil(FEW_PIECES / length));
  },
);

const tokenizer = requestState(() => ({ rest: null as string | null }));

builtin('strtok(string $string, ?string $token = null): string|false', (string, token) => {
  const state = tokenizer();
  const text = token === null ? state.rest : string;
  if (text === null) warnInFunction('Both arguments must be provided when starting tokenization');
  state.rest = text;
  if (!text) return false;
  const delimiters = byteSet(token ?? string);
  const start = skipWhile(text, 0, (code) => delimiters[code] !== 0);
  const end = skipWhile(text, start, (code) => delimiters[code] === 0);
  state.rest = start < end ? text.slice(end + 1) : null;
  return start < end && text.slice(start, end);
});

function wrap(text: string, width: number, lineBreak: string, cuts: boolean): string {
  // With a one-byte break and no cutting, PHP works in place, and a break at the very end counts too.
  const lastBreak = text.length - lineBreak.length - (lineBreak.length === 1 && !cuts ? 0 : 1);
  const result = new TextBuilder();
  let lineStart = 0;
  let lastSpace = 0;
  const endLine = (end: number, next: number): void => {
    result.add(text.slice(lineStart, end) + lineBreak);
    lineStart = lastSpace = next;
  };
  for (let at = 0; at < text.length; at++) {
    paceAt(at);
    const isFull = at - lineStart >= width;
    if (at <= lastBreak && text.startsWith(lineBreak, at)) {
      endLine(at, at + lineBreak.length);
      at += lineBreak.length - 1;
    } else if (text[at] === ' ') {
      if (isFull) endLine(at, at + 1);
      lastSpace = at;
    } else if (isFull && lineStart < lastSpace) {
      endLine(lastSpace, lastSpace + 1);
    } else if (isFull && cuts) {
      endLine(at, at);
    }
  }
  return result.text() + text.slice(lineStart);
}

builtin(
  'wordwrap(string $string, int $width = 75, string $break = "\\n", bool $cut_long_words = false): string',
  (string, width, lineBreak, cuts) => {
    if (string === '') return '';
    requireNotEmpty(lineBreak, 3);
    if (width === 0 && cuts) throw argumentValueError(4, 'cannot be true when argument #2 ($width) is 0');
    checkAllocation((string.length / Math.max(width, 1)) * lineBreak.length);
    return wrap(string, width, lineBreak, cuts);
  },
  { result: newUnlessEmpty },
);

builtin(
  'str_word_count(string $string, int $format = 0, ?string $characters = null): array|int',
  (string, format, characters) => {
    if (format < 0 || format > 2) throw argumentValueError(2, 'must be a valid format value');
    const extra = byteSetWithRanges(string === '' ? '' : (characters ?? ''));
    const inWord = (code: number): boolean => isLetter(code) || extra[code] !== 0 || code === 39 || code === 45;
    const isStray = (at: number, marks: string): boolean =>
      marks.includes(string[at]) && extra[string.charCodeAt(at)] === 0;
    const text = isStray(string.length - 1, '-') ? string.slice(0, -1) : string;
    const words = newArray();
    let count = 0;
    for (let at = isStray(0, "'-") ? 1 : 0; at < text.length; at++) {
      pace();
      const start = at;
      at = skipWhile(text, at, inWord);
      if (at === start) continue;
      if (format !== 0) words.insert(format === 1 ? count : start, text.slice(start, at));
      paceGrowth(words.size);
      count++;
    }
    return format === 0 ? count : words;
  },
  { elements: newString },
);
