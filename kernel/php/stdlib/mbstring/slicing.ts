import { pooled } from '../../heap/pool.ts';
import { deprecatedInFunction } from '../../runtime/errors/diagnostics.ts';
import { checkAllocation } from '../../runtime/memory-limit.ts';
import { argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { subjectIfUnchanged } from '../../runtime/natives/string-results.ts';
import { PhpArray } from '../../values/array.ts';
import { pace, paceGrowth } from '../../values/pacing.ts';
import { newString, newUnlessEmpty } from '../../values/strings.ts';
import { joinTexts, TextBuilder } from '../../values/text-builder.ts';
import { builtin } from '../declare.ts';
import { type Encoding, partsOf, sumOverParts, UTF8 } from './encodings.ts';
import { encodeAll, encodingFrom, isBytewise } from './settings.ts';
import { sequenceLength } from './utf8.ts';
import { widthOf } from './width.ts';

const STR_PAD_LEFT = 0;
const STR_PAD_BOTH = 2;
const WHITESPACE = Array.from(
  ' \f\n\r\t\v\0\xa0\u1680\u2000\u2001\u2002\u2003\u2004\u2005' +
    '\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000\x85\u180e',
  (space) => space.charCodeAt(0),
);

export function lengthOf(text: string, encoding: Encoding): number {
  return isBytewise(text, encoding) ? text.length : sumOverParts(text, encoding, (codes) => codes.length);
}

function bounds(size: number, start: number, length: number | null): [from: number, to: number] {
  const from = start < 0 ? Math.max(size + start, 0) : start;
  return [from, length === null ? size : length < 0 ? Math.max(size + length, from) : from + length];
}

export function substring(text: string, start: number, length: number | null, encoding: Encoding): string {
  if (isBytewise(text, encoding)) return text.slice(...bounds(text.length, start, length));
  const countsFromEnd = start < 0 || (length ?? 0) < 0;
  return recodedRange(text, ...bounds(countsFromEnd ? lengthOf(text, encoding) : text.length, start, length), encoding);
}

/** The characters from one index up to another, with substitutes for those that are malformed. */
function recodedRange(text: string, from: number, to: number, encoding: Encoding): string {
  let passed = 0;
  return joinTexts(partsOf(text, encoding), (part) => {
    if (passed >= to) return '';
    const codePoints = encoding.decode(part);
    const wanted = codePoints.slice(Math.max(from - passed, 0), to - passed);
    passed += codePoints.length;
    return encodeAll(wanted, encoding);
  });
}

/** The bytes of each character, with nothing substituted where the first byte tells the length. */
function* charactersOf(text: string, encoding: Encoding): Generator<string> {
  if (encoding !== UTF8 && !encoding.isFixedWidth) {
    for (const code of encoding.decode(text)) yield encodeAll([code], encoding);
    return;
  }
  for (let offset = 0; offset < text.length;) {
    pace();
    const size = encoding === UTF8 ? sequenceLength(text.charCodeAt(offset)) : encoding.unitSize;
    yield text.slice(offset, (offset += size));
  }
}

/** Counts the characters that are passed, from the start, for as long as `passes` holds. */
function countWhile(text: string, encoding: Encoding, passes: (codePoint: number) => boolean): number {
  let count = 0;
  for (const part of partsOf(text, encoding)) {
    for (const code of encoding.decode(part)) {
      if (!passes(code)) return count;
      count++;
    }
  }
  return count;
}

/** The width of the characters from this one on. */
function totalWidth(text: string, encoding: Encoding, from = 0): number {
  let [index, width] = [0, 0];
  countWhile(text, encoding, (code) => {
    if (index++ >= from) width += widthOf(code);
    return true;
  });
  return width;
}

builtin('mb_strlen(string $string, ?string $encoding = null): int', (text, name) =>
  lengthOf(text, encodingFrom(name, 2)),
);
builtin('mb_strwidth(string $string, ?string $encoding = null): int', (text, name) =>
  totalWidth(text, encodingFrom(name, 2)),
);

builtin(
  'mb_substr(string $string, int $start, ?int $length = null, ?string $encoding = null): string',
  (text, start, length, name) => substring(text, start, length, encodingFrom(name, 4)),
  { result: newUnlessEmpty },
);

builtin(
  'mb_strcut(string $string, int $start, ?int $length = null, ?string $encoding = null): string',
  (text, start, length, name) => {
    const encoding = encodingFrom(name, 4);
    const edgeAtOrBefore = (offset: number): number => {
      let edge = 0;
      for (const character of charactersOf(text, encoding)) {
        if (edge + character.length > offset) break;
        edge += character.length;
      }
      return edge;
    };
    const [from, to] = bounds(text.length, start, length);
    const first = edgeAtOrBefore(from);
    return text.slice(first, edgeAtOrBefore(first + to - from));
  },
);

builtin(
  'mb_str_split(string $string, int $length = 1, ?string $encoding = null): array',
  (text, length, name) => {
    if (length < 1) throw argumentValueError(2, 'must be greater than 0');
    const chunks: string[] = [];
    let chunk = new TextBuilder();
    let count = 0;
    for (const character of charactersOf(text, encodingFrom(name, 3))) {
      chunk.add(character);
      if (++count % length !== 0) continue;
      paceGrowth(chunks.push(chunk.text()));
      chunk = new TextBuilder();
    }
    if (count % length !== 0) chunks.push(chunk.text());
    return pooled(new PhpArray(chunks));
  },
  { elements: newString },
);

builtin(
  'mb_strimwidth(string $string, int $start, int $width, string $trim_marker = "", ?string $encoding = null): string',
  (text, start, width, marker, name) => {
    const encoding = encodingFrom(name, 5);
    if (Math.abs(start) > lengthOf(text, encoding)) throw argumentValueError(2, 'is out of range');
    const from = start < 0 ? lengthOf(text, encoding) + start : start;
    const restWidth = totalWidth(text, encoding, from);
    if (width < 0) deprecatedInFunction('passing a negative integer to argument #3 ($width) is deprecated');
    const allowed = width < 0 ? restWidth + width : width;
    if (allowed < 0) throw argumentValueError(3, 'is out of range');
    if (restWidth <= allowed) return recodedRange(text, from, text.length, encoding);
    let room = allowed - totalWidth(marker, encoding);
    let index = 0;
    const to = countWhile(text, encoding, (code) => index++ < from || (room -= widthOf(code)) >= 0);
    return recodedRange(text, from, to, encoding) + marker;
  },
);

builtin(
  'mb_str_pad(string $string, int $length, string $pad_string = " ", int $pad_type = STR_PAD_RIGHT, ?string $encoding = null): string',
  (text, length, pad, side, name) => {
    const encoding = encodingFrom(name, 5);
    const missing = length - lengthOf(text, encoding);
    if (missing <= 0) return text;
    if (pad === '') throw argumentValueError(3, 'must not be empty');
    if (side < STR_PAD_LEFT || side > STR_PAD_BOTH) {
      throw argumentValueError(4, 'must be STR_PAD_LEFT, STR_PAD_RIGHT, or STR_PAD_BOTH');
    }
    checkAllocation(missing * pad.length);
    const padLength = lengthOf(pad, encoding);
    const padding = (count: number): string =>
      pad.repeat(Math.floor(count / padLength)) + substring(pad, 0, count % padLength, encoding);
    const before = side === STR_PAD_BOTH ? Math.floor(missing / 2) : side === STR_PAD_LEFT ? missing : 0;
    return padding(before) + text + padding(missing - before);
  },
  { result: subjectIfUnchanged },
);

for (const side of ['', 'l', 'r'] as const) {
  builtin(
    `mb_${side}trim(string $string, ?string $characters = null, ?string $encoding = null): string`,
    (text, characters, name) => {
      const encoding = encodingFrom(name, 3);
      const unwanted = new Set(characters === null ? WHITESPACE : []);
      countWhile(characters ?? '', encoding, (code) => unwanted.add(code).size > 0);
      let [firstKept, afterKept, index] = [-1, 0, 0];
      const size = countWhile(text, encoding, (code) => {
        if (firstKept < 0 && !unwanted.has(code)) firstKept = index;
        index++;
        if (!unwanted.has(code)) afterKept = index;
        return true;
      });
      if (firstKept < 0) return '';
      const [from, to] = [side === 'r' ? 0 : firstKept, side === 'l' ? size : afterKept];
      return to - from === size ? text : recodedRange(text, from, to, encoding);
    },
    { result: subjectIfUnchanged },
  );
}
