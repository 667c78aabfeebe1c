// The character sets that the HTML functions know.
import { encodeUtf8 } from '../../../values/bytes.ts';
import { replaceMatches } from '../../../values/scanning.ts';

const VALID_UTF8 =
  String.raw`[\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|[\xe1-\xec\xee\xef][\x80-\xbf])[\x80-\xbf]` +
  String.raw`|(?:\xf0[\x90-\xbf]|\xf4[\x80-\x8f]|[\xf1-\xf3][\x80-\xbf])[\x80-\xbf]{2}`;
/** A bad sequence takes with it the bytes that could not start a character themselves. */
const STRAY = String.raw`[\x7f-\xc1\xf5-\xff]`;
const INVALID_UTF8 = String.raw`[\xc2-\xdf]${STRAY}?|[\xe0-\xef]${STRAY}{0,2}|[\xf0-\xf4]${STRAY}{0,3}|[\x80-\xff]`;
/** Matches one character above ASCII, in its first group if it is valid. */
export const UTF8_NON_ASCII = new RegExp(`(${VALID_UTF8})|${INVALID_UTF8}`, 'g');
const UTF8_OR_BYTE = new RegExp(String.raw`(${VALID_UTF8})|[\x80-\xff]`, 'g');

export function utf8CodePoint(bytes: string): number {
  let code = bytes.charCodeAt(0) & (0x7f >> bytes.length);
  for (let at = 1; at < bytes.length; at++) code = (code << 6) | (bytes.charCodeAt(at) & 0x3f);
  return code;
}

export function dropInvalidUtf8(bytes: string): string {
  return replaceMatches(bytes, UTF8_OR_BYTE, (_, valid?: string) => valid ?? '');
}

export interface Charset {
  /** An East Asian one, of which only the ASCII part is understood. */
  isPartial: boolean;
  /** Its codes are Unicode's. */
  isUnicode?: boolean;
  /** Sticky. Matches one character at a byte above ASCII, in its first group if it is valid. */
  nonAscii: RegExp;
  /** What stands for a character that cannot be written. */
  replacement: string;
  /** The code point of a valid character above ASCII, if it is known. */
  decode(bytes: string): number | undefined;
  encode(codePoint: number): string | undefined;
}

export const UTF8: Charset = {
  isPartial: false,
  isUnicode: true,
  nonAscii: new RegExp(UTF8_NON_ASCII.source, 'y'),
  replacement: '\xef\xbf\xbd',
  decode: utf8CodePoint,
  encode: (codePoint) => encodeUtf8(String.fromCodePoint(codePoint)),
};

/** `load` gives the characters of the bytes from 128 up, with U+FFFD where there is none. */
function singleByte(load: () => string): Charset {
  let upperHalf: string | undefined;
  return {
    isPartial: false,
    nonAscii: /([^])/y,
    replacement: '&#xFFFD;',
    decode(byte) {
      const code = (upperHalf ??= load()).charCodeAt(byte.charCodeAt(0) - 128);
      return code === 0xfffd ? undefined : code;
    },
    encode(codePoint) {
      if (codePoint < 128) return String.fromCharCode(codePoint);
      const index = codePoint === 0xfffd ? -1 : (upperHalf ??= load()).indexOf(String.fromCodePoint(codePoint));
      return index < 0 ? undefined : String.fromCharCode(index + 128);
    },
  };
}

function upperBytes(): Uint8Array {
  return Uint8Array.from({ length: 128 }, (_, index) => index + 128);
}

function decoded(label: string): string {
  return new TextDecoder(label).decode(upperBytes());
}

function eastAsian(nonAscii: RegExp, lacksBackslash = false): Charset {
  const encode = (code: number): string | undefined => {
    return code >= 0x20 && code < 0x80 && !(lacksBackslash && code === 0x5c) ? String.fromCharCode(code) : undefined;
  };
  return { isPartial: true, nonAscii, replacement: '&#xFFFD;', decode: () => undefined, encode };
}

const latin1 = (): string => String.fromCharCode(...upperBytes());
// Some versions of Node decode windows-1252 as Latin-1.
const windows1252 = (): string => `€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ${latin1().slice(32)}`;

const EUC_JP_CHARACTER = /\x8e[\xa1-\xdf]|[\xa1-\xfe]{2}|\x8f[\xa1-\xfe]{2}|[\x80-\x8d\x90-\x9f]/;
const EUC_JP_MALFORMED = /[\x8e\xa1-\xfe][\xa0\xff]|\x8f[\xa0\xff]{0,2}/;

const CHARSETS: [names: string, Charset][] = [
  ['utf-8', UTF8],
  ['iso-8859-1 iso8859-1', { ...singleByte(latin1), isUnicode: true }],
  ['iso-8859-15 iso8859-15', singleByte(() => decoded('iso-8859-15'))],
  ['iso-8859-5 iso8859-5', singleByte(() => decoded('iso-8859-5'))],
  ['cp1252 windows-1252 1252', singleByte(windows1252)],
  ['cp1251 windows-1251 win-1251', singleByte(() => decoded('windows-1251').replace('\x98', '\ufffd'))],
  ['cp866 866 ibm866', singleByte(() => decoded('ibm866'))],
  ['koi8-r koi8-ru koi8r', singleByte(() => decoded('koi8-r'))],
  ['macroman', singleByte(() => decoded('macintosh'))],
  ['big5 950 big5-hkscs', eastAsian(/([\x81-\xfe][\x40-\x7e\xa1-\xfe]|[\x80\xff])|[^]/y)],
  ['gb2312 936', eastAsian(/([\xa1-\xfe]{2}|[\x80-\x8d\x90-\x9f])|[\xa1-\xfe][\x8e\x8f\xa0\xff]|[^]/y)],
  ['shift_jis sjis 932 sjis-win cp932', eastAsian(/([\x81-\x9f\xe0-\xfc][\x40-\x7e\x80-\xfc]|[\xa1-\xdf])|[^]/y, true)],
  [
    'eucjp euc-jp eucjp-win',
    eastAsian(new RegExp(`(${EUC_JP_CHARACTER.source})|${EUC_JP_MALFORMED.source}|[^]`, 'y'), true),
  ],
];

export function findCharset(name: string): Charset | undefined {
  const key = name.toLowerCase();
  return key === 'utf-8' ? UTF8 : CHARSETS.find(([names]) => names.split(' ').includes(key))?.[1];
}
