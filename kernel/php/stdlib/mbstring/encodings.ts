import { lacks } from '../../runtime/lacking.ts';
import { lowerCase } from '../../values/bytes.ts';
import { codePointAt, encodeCodePoint, isSurrogate, isWellFormedAt, wellFormedPrefix } from './utf8.ts';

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
      codePoints.push(isWellFormedAt(bytes, offset) ? codePointAt(bytes, offset) : MALFORMED);
    }
    return codePoints;
  },
  encode: encodeCodePoint,
};

function singleByte(name: string, highCodePoint: (byte: number) => number): Encoding {
  let table: number[] | undefined;
  const codePoints = (): number[] => (table ??= Array.from({ length: 256 }, (_, byte) => (byte < 128 ? byte : highCodePoint(byte))));
  return {
    name,
    unitSize: 1,
    isFixedWidth: true,
    decode: (bytes) => Array.from(bytes, (byte) => codePoints()[byte.charCodeAt(0)]),
    encode: (codePoint) => (codePoints().includes(codePoint) ? String.fromCharCode(codePoints().indexOf(codePoint)) : null),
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
    const completesPair = unit >> 10 === 0xdc00 >> 10 && (joined.at(-1) ?? 0) >> 10 === 0xd800 >> 10;
    joined.push(completesPair ? String.fromCharCode(joined.pop()!, unit).codePointAt(0)! : unit);
  }
  return joined;
}

/** UTF-16 and UTF-32. A name that gives no byte order reads it from a byte order mark, and writes big-endian. */
function wide(name: string, unitSize: 2 | 4): Encoding {
  const ordered = (bytes: string, isLittle: boolean): string[] => (isLittle ? bytes.split('').reverse() : bytes.split(''));
  const write = (unit: number): string => {
    const bytes = String.fromCharCode(unit >>> 24, (unit >> 16) & 0xff, (unit >> 8) & 0xff, unit & 0xff).slice(-unitSize);
    return ordered(bytes, name.endsWith('LE')).join('');
  };
  return {
    name,
    unitSize,
    isFixedWidth: unitSize === 4,
    decode(bytes) {
      const readsMark = !name.endsWith('E');
      const isLittle = readsMark ? bytes.startsWith('\xff\xfe') : name.endsWith('LE');
      const read = (unit: string): number => ordered(unit, isLittle).reduce((sum, byte) => sum * 256 + byte.charCodeAt(0), 0);
      const units = (bytes.match(unitSize === 2 ? /[^]{1,2}/g : /[^]{1,4}/g) ?? [])
        .map((unit) => (unit.length < unitSize ? MALFORMED : read(unit)));
      if (readsMark && units[0] === 0xfeff) units.shift();
      return (unitSize === 2 ? joinSurrogates(units) : units).map((code) => (isSurrogate(code) || code > 0x10ffff ? MALFORMED : code));
    },
    encode: (codePoint) =>
      (unitSize === 4 ? write(codePoint) : String.fromCodePoint(codePoint).replace(/[^]/g, (unit) => write(unit.charCodeAt(0)))),
  };
}

/** Some versions of Node decode this encoding as ISO-8859-1, so its first high rows are spelled out. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

export const ENCODINGS: readonly Encoding[] = [
  singleByte('8bit', (byte) => byte),
  ...['', 'BE', 'LE'].map((order) => wide(`UTF-32${order}`, 4)),
  ...['', 'BE', 'LE'].map((order) => wide(`UTF-16${order}`, 2)),
  UTF8,
  singleByte('ASCII', () => MALFORMED),
  singleByte('Windows-1252', (byte) => (byte < 0xa0 ? WINDOWS_1252.charCodeAt(byte - 0x80) : byte)),
  singleByte('ISO-8859-1', (byte) => byte),
  ...[2, 3, 4, 5, 6, 7, 8, 10, 13, 14, 15].map((part) => fromPlatform(`ISO-8859-${part}`)),
  ...['Windows-1251', 'KOI8-R'].map(fromPlatform),
];

const ALIASES = new Map(Object.entries({
  utf8: 'utf-8', utf16: 'utf-16', utf32: 'utf-32', binary: '8bit', 'us-ascii': 'ascii', latin1: 'iso-8859-1', latin2: 'iso-8859-2',
  cp1252: 'windows-1252', cp1251: 'windows-1251', 'cp-1251': 'windows-1251', koi8r: 'koi8-r',
}));
const BY_NAME = new Map(ENCODINGS.map((encoding) => [lowerCase(encoding.name), encoding]));
const LACKING = new RegExp(
  '^(base64|uuencode|html|quoted-|qprint|7bit|ucs-?[24]|utf-?7|utf-8-|euc|x-|s?jis|shift|cp\\d|windows-|iso-(2022|8859)|latin\\d'
  + '|gb|big-?5|hz|uhc|koi8|armscii|mac)',
);

/** Null for a name that PHP does not know either. */
export function findEncoding(name: string): Encoding | null {
  const key = lowerCase(name).replace(/^iso8859/, 'iso-8859');
  const encoding = BY_NAME.get(ALIASES.get(key) ?? key);
  if (!encoding && LACKING.test(key)) throw lacks(`the encoding ${name}`);
  return encoding ?? null;
}
