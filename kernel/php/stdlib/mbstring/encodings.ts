import { lacks } from '../../runtime/natives/lacking.ts';
import { lowerCase } from '../../values/bytes.ts';
import { mapPaced, pace, paceGrowth } from '../../values/pacing.ts';
import { chunksOf } from '../../values/scanning.ts';
import { joinTexts } from '../../values/text-builder.ts';
import { codePointAt, encodeCodePoint, isContinuation, isSurrogate, isWellFormedAt, wellFormedPrefix } from './utf8.ts';

/** Stands for a malformed sequence among code points. */
export const MALFORMED = -1;

export interface Encoding {
  readonly name: string;
  /** The fewest bytes that a character takes, and whether every character takes that many. */
  readonly unitSize: number;
  readonly isFixedWidth: boolean;
  decode(bytes: string): number[];
  /** Null if the encoding has no such character. */
  encode(codePoint: number): string | null;
}

export const UTF8: Encoding = {
  name: 'UTF-8',
  unitSize: 1,
  isFixedWidth: false,
  decode(bytes) {
    const codePoints: number[] = [];
    for (let offset = 0; offset < bytes.length; offset += Math.max(wellFormedPrefix(bytes, offset), 1)) {
      paceGrowth(codePoints.push(isWellFormedAt(bytes, offset) ? codePointAt(bytes, offset) : MALFORMED));
    }
    return codePoints;
  },
  encode: encodeCodePoint,
};

const DECODED_AT_ONCE = 2 ** 14;

/**
 * The text in parts that decode as they do in the whole, as a list of code points takes eight times the memory.
 * Wide encodings stay whole: their first bytes may give the byte order.
 */
export function partsOf(bytes: string, encoding: Encoding): string[] {
  if (bytes.length <= DECODED_AT_ONCE || encoding.unitSize > 1) return [bytes];
  const parts: string[] = [];
  for (let start = 0; start < bytes.length;) {
    let end = start + DECODED_AT_ONCE;
    for (const last = end + 3; end < last && isContinuation(bytes.charCodeAt(end));) end++;
    parts.push(bytes.slice(start, (start = end)));
  }
  return parts;
}

/** Converts each code point, with no regard to its neighbours. */
export function mapCodePoints(bytes: string, encoding: Encoding, convert: (codePoint: number) => string): string {
  return joinTexts(partsOf(bytes, encoding), (part) => joinTexts(encoding.decode(part), convert));
}

export function sumOverParts(bytes: string, encoding: Encoding, measure: (codePoints: number[]) => number): number {
  return partsOf(bytes, encoding).reduce((sum, part) => sum + measure(encoding.decode(part)), 0);
}

function singleByte(name: string, highCodePoint: (byte: number) => number): Encoding {
  let table: number[] | undefined;
  const codePoints = (): number[] =>
    (table ??= Array.from({ length: 256 }, (_, byte) => (byte < 128 ? byte : highCodePoint(byte))));
  return {
    name,
    unitSize: 1,
    isFixedWidth: true,
    decode: (bytes) => mapPaced(chunksOf(bytes, 1), (byte) => codePoints()[byte.charCodeAt(0)]),
    encode: (codePoint) =>
      codePoints().includes(codePoint) ? String.fromCharCode(codePoints().indexOf(codePoint)) : null,
  };
}

function fromPlatform(name: string): Encoding {
  return singleByte(name, (byte) => {
    const codePoint = new TextDecoder(name).decode(Uint8Array.of(byte)).charCodeAt(0);
    return codePoint === 0xfffd ? MALFORMED : codePoint;
  });
}

function joinSurrogates(units: number[]): number[] {
  const joined: number[] = [];
  for (const unit of units) {
    pace();
    const completesPair = unit >> 10 === 0xdc00 >> 10 && (joined.at(-1) ?? 0) >> 10 === 0xd800 >> 10;
    joined.push(completesPair ? String.fromCharCode(joined.pop()!, unit).codePointAt(0)! : unit);
  }
  return joined;
}

/**
 * UTF-16 and UTF-32, and UCS-2 and UCS-4, which pair no surrogates. A name that gives no byte order reads it from a
 * byte order mark, and writes big-endian.
 */
function wide(name: string, unitSize: 2 | 4): Encoding {
  const hasPairs = name.startsWith('UTF-16');
  const ordered = (bytes: string, isLittle: boolean): string[] =>
    isLittle ? bytes.split('').reverse() : bytes.split('');
  const write = (unit: number): string => {
    const bytes = String.fromCharCode(unit >>> 24, (unit >> 16) & 0xff, (unit >> 8) & 0xff, unit & 0xff).slice(
      -unitSize,
    );
    return ordered(bytes, name.endsWith('LE')).join('');
  };
  return {
    name,
    unitSize,
    isFixedWidth: !hasPairs,
    decode(bytes) {
      const readsMark = !name.endsWith('E');
      const isLittle = readsMark ? bytes.startsWith('\xff\xfe') : name.endsWith('LE');
      const read = (unit: string): number =>
        ordered(unit, isLittle).reduce((sum, byte) => sum * 256 + byte.charCodeAt(0), 0);
      const units = mapPaced(chunksOf(bytes, unitSize), (unit) => (unit.length < unitSize ? MALFORMED : read(unit)));
      if (readsMark && units[0] === 0xfeff) units.shift();
      const codes = hasPairs ? joinSurrogates(units) : units;
      return mapPaced(codes, (code) => (isSurrogate(code) || code > 0x10ffff ? MALFORMED : code));
    },
    encode(codePoint) {
      if (unitSize === 4 || codePoint <= 0xffff) return write(codePoint);
      return hasPairs ? String.fromCodePoint(codePoint).replace(/[^]/g, (unit) => write(unit.charCodeAt(0))) : null;
    },
  };
}

/** Some versions of Node decode this encoding as ISO-8859-1, so its first high rows are spelled out. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

export const ENCODINGS: readonly Encoding[] = [
  singleByte('7bit', () => MALFORMED),
  singleByte('8bit', (byte) => byte),
  ...['', 'BE', 'LE'].map((order) => wide(`UCS-4${order}`, 4)),
  ...['', 'BE', 'LE'].map((order) => wide(`UCS-2${order}`, 2)),
  ...['', 'BE', 'LE'].map((order) => wide(`UTF-32${order}`, 4)),
  ...['', 'BE', 'LE'].map((order) => wide(`UTF-16${order}`, 2)),
  UTF8,
  singleByte('ASCII', () => MALFORMED),
  singleByte('Windows-1252', (byte) => (byte < 0xa0 ? WINDOWS_1252.charCodeAt(byte - 0x80) : byte)),
  singleByte('ISO-8859-1', (byte) => byte),
  ...[2, 3, 4, 5, 6, 7, 8, 10, 13, 14, 15].map((part) => fromPlatform(`ISO-8859-${part}`)),
  ...['Windows-1251', 'CP866', 'KOI8-R', 'KOI8-U'].map(fromPlatform),
];

const ALIASES: Partial<Record<string, string>> = {
  '8bit': 'binary',
  'UCS-4': 'ISO-10646-UCS-4 UCS4',
  'UCS-4BE': 'byte4be',
  'UCS-4LE': 'byte4le',
  'UCS-2': 'ISO-10646-UCS-2 UCS2 UNICODE',
  'UCS-2BE': 'byte2be',
  'UCS-2LE': 'byte2le',
  'UTF-32': 'utf32',
  'UTF-16': 'utf16',
  'UTF-8': 'utf8',
  ASCII: 'ANSI_X3.4-1968 iso-ir-6 ANSI_X3.4-1986 ISO_646.irv:1991 US-ASCII ISO646-US us IBM367 IBM-367 cp367 csASCII',
  'Windows-1252': 'cp1252',
  'ISO-8859-1': 'latin1',
  'ISO-8859-2': 'latin2',
  'ISO-8859-3': 'latin3',
  'ISO-8859-4': 'latin4',
  'ISO-8859-5': 'cyrillic',
  'ISO-8859-6': 'arabic',
  'ISO-8859-7': 'greek',
  'ISO-8859-8': 'hebrew',
  'ISO-8859-10': 'latin6',
  'ISO-8859-14': 'latin8',
  'Windows-1251': 'CP1251 CP-1251 WINDOWS-1251',
  CP866: 'CP-866 IBM866 IBM-866',
  'KOI8-R': 'KOI8R',
  'KOI8-U': 'KOI8U',
};

export function aliasesOf({ name }: Encoding): string[] {
  return [...(name.startsWith('ISO-') ? [name.replace('-', '')] : []), ...(ALIASES[name]?.split(' ') ?? [])];
}

const BY_NAME = new Map(
  ENCODINGS.flatMap((encoding) =>
    [encoding.name, ...aliasesOf(encoding)].map((name) => [lowerCase(name), encoding] as const),
  ),
);
const LACKING = new RegExp(
  '^(base64|uuencode|html|quoted-|qprint|utf-?7|utf-8-|euc|x-|s?jis|shift|cp\\d|windows-|iso-?(2022|8859)|latin\\d' +
    '|gb|big-?5|hz|uhc|koi8|armscii|mac)',
);

/** Null for a name that PHP does not know either. */
export function findEncoding(name: string): Encoding | null {
  if (name === UTF8.name) return UTF8;
  const key = lowerCase(name);
  const encoding = BY_NAME.get(key);
  if (!encoding && LACKING.test(key)) throw lacks(`the encoding ${name}`);
  return encoding ?? null;
}
