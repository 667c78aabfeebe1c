import { listOf } from '../../heap/elements.ts';
import { argumentValueError } from '../../runtime/argument-errors.ts';
import { deprecatedInFunction } from '../../runtime/diagnostics.ts';
import { checkAllocation } from '../../runtime/interrupts.ts';
import { builtin } from '../declare.ts';
import { type Encoding, UTF8 } from './encodings.ts';
import { encodeAll, encodingFrom, isBytewise } from './settings.ts';
import { sequenceLength } from './utf8.ts';
import { widthOf } from './width.ts';

const STR_PAD_LEFT = 0;
const STR_PAD_BOTH = 2;
const WHITESPACE = Array.from(
  ' \f\n\r\t\v\0\xa0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000\x85\u180e',
  (space) => space.charCodeAt(0),
);

export function lengthOf(text: string, encoding: Encoding): number {
  return isBytewise(text, encoding) ? text.length : encoding.decode(text).length;
}

function bounds(size: number, start: number, length: number | null): [from: number, to: number] {
  const from = start < 0 ? Math.max(size + start, 0) : start;
  return [from, length === null ? size : length < 0 ? Math.max(size + length, from) : from + length];
}

export function substring(text: string, start: number, length: number | null, encoding: Encoding): string {
  if (isBytewise(text, encoding)) return text.slice(...bounds(text.length, start, length));
  const codePoints = encoding.decode(text);
  return encodeAll(codePoints.slice(...bounds(codePoints.length, start, length)), encoding);
}

/** The bytes of each character, with nothing substituted where the first byte tells the length. */
function charactersOf(text: string, encoding: Encoding): string[] {
  if (encoding !== UTF8 && !encoding.isFixedWidth) return encoding.decode(text).map((code) => encodeAll([code], encoding));
  const characters: string[] = [];
  for (let offset = 0; offset < text.length;) {
    const size = encoding === UTF8 ? sequenceLength(text.charCodeAt(offset)) : encoding.unitSize;
    characters.push(text.slice(offset, (offset += size)));
  }
  return characters;
}

function totalWidth(codePoints: number[]): number {
  return codePoints.reduce((sum, code) => sum + widthOf(code), 0);
}

builtin('mb_strlen(string $string, ?string $encoding = null): int', (text, name) => lengthOf(text, encodingFrom(name, 2)));
builtin('mb_strwidth(string $string, ?string $encoding = null): int', (text, name) => totalWidth(encodingFrom(name, 2).decode(text)));

builtin('mb_substr(string $string, int $start, ?int $length = null, ?string $encoding = null): string', (text, start, length, name) =>
  substring(text, start, length, encodingFrom(name, 4)));

builtin(
  'mb_strcut(string $string, int $start, ?int $length = null, ?string $encoding = null): string',
  (text, start, length, name) => {
    const edges = [0];
    for (const character of charactersOf(text, encodingFrom(name, 4))) edges.push(edges.at(-1)! + character.length);
    const edgeAtOrBefore = (offset: number): number => edges.findLast((edge) => edge <= offset) ?? 0;
    const [from, to] = bounds(text.length, start, length);
    return text.slice(edgeAtOrBefore(from), edgeAtOrBefore(edgeAtOrBefore(from) + to - from));
  },
);

builtin('mb_str_split(string $string, int $length = 1, ?string $encoding = null): array', (text, length, name) => {
  if (length < 1) throw argumentValueError(2, 'must be greater than 0');
  const characters = charactersOf(text, encodingFrom(name, 3));
  const chunk = (index: number): string => characters.slice(index * length, (index + 1) * length).join('');
  return listOf(Array.from({ length: Math.ceil(characters.length / length) }, (_, index) => chunk(index)));
});

builtin(
  'mb_strimwidth(string $string, int $start, int $width, string $trim_marker = "", ?string $encoding = null): string',
  (text, start, width, marker, name) => {
    const encoding = encodingFrom(name, 5);
    if (Math.abs(start) > lengthOf(text, encoding)) throw argumentValueError(2, 'is out of range');
    const codePoints = encoding.decode(text).slice(start);
    if (width < 0) deprecatedInFunction('passing a negative integer to argument #3 ($width) is deprecated');
    const allowed = width < 0 ? totalWidth(codePoints) + width : width;
    if (allowed < 0) throw argumentValueError(3, 'is out of range');
    if (totalWidth(codePoints) <= allowed) return encodeAll(codePoints, encoding);
    let room = allowed - totalWidth(encoding.decode(marker));
    return encodeAll(codePoints.filter((code) => (room -= widthOf(code)) >= 0), encoding) + marker;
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
    const padding = (count: number): string => pad.repeat(Math.floor(count / padLength)) + substring(pad, 0, count % padLength, encoding);
    const before = side === STR_PAD_BOTH ? Math.floor(missing / 2) : side === STR_PAD_LEFT ? missing : 0;
    return padding(before) + text + padding(missing - before);
  },
);

for (const side of ['', 'l', 'r'] as const) {
  builtin(
    `mb_${side}trim(string $string, ?string $characters = null, ?string $encoding = null): string`,
    (text, characters, name) => {
      const encoding = encodingFrom(name, 3);
      const unwanted = characters === null ? WHITESPACE : encoding.decode(characters);
      const codePoints = encoding.decode(text);
      const isKept = (code: number): boolean => !unwanted.includes(code);
      if (!codePoints.some(isKept)) return '';
      const start = side === 'r' ? 0 : codePoints.findIndex(isKept);
      const kept = codePoints.slice(start, side === 'l' ? undefined : codePoints.findLastIndex(isKept) + 1);
      return kept.length === codePoints.length ? text : encodeAll(kept, encoding);
    },
  );
}
