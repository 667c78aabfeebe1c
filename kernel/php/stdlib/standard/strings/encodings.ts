// Binary data as text: hex, base64, quoted-printable and uuencode; also ROT13 and Latin-1.
import { bytesToHex, hexToBytes } from '@noble/hashes/utils.js';
import { warnInFunction } from '../../../runtime/errors/diagnostics.ts';
import { encodeUtf8, fromByteArray, replaceEachByte, toByteArray } from '../../../values/bytes.ts';
import { chunksOf, mapChunks, replaceMatches } from '../../../values/scanning.ts';
import { newUnlessEmpty } from '../../../values/strings.ts';
import { joinTexts, TextBuilder } from '../../../values/text-builder.ts';
import { builtin } from '../../declare.ts';
import { byteFromHex, hexOf, untilNul } from './characters.ts';
import { UTF8_NON_ASCII, utf8CodePoint } from './charsets.ts';
import { translateBytes } from './replace.ts';

const BASE64_DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const UU_DIGITS = '`!"#$%&\'()*+,-./0123456789:;<=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ[\\]^_';
const UU_LINE_BYTES = 45;
const QUOTED_LINE_LENGTH = 75;

builtin('bin2hex(string $string): string', (string) => mapChunks(string, (chunk) => bytesToHex(toByteArray(chunk))));

builtin('hex2bin(string $string): string|false', (string) => {
  if (string.length % 2 !== 0) warnInFunction('Hexadecimal input string must have an even length');
  else if (/[^\da-fA-F]/.test(string)) warnInFunction('Input string must be hexadecimal string');
  else return mapChunks(string, (chunk) => fromByteArray(hexToBytes(chunk)));
  return false;
});

builtin('base64_encode(string $string): string', (string) => mapChunks(string, btoa));

function base64Digits(text: string): string {
  return replaceMatches(text, /[^A-Za-z\d+/]+/g, '');
}

/** Skips whatever is not a digit of base 64. */
export function decodeBase64(text: string): string {
  const digits = base64Digits(text);
  return mapChunks(digits.length % 4 === 1 ? digits.slice(0, -1) : digits, atob);
}

builtin('base64_decode(string $string, bool $strict = false): string|false', (string, strict) => {
  if (!strict) return decodeBase64(string);
  const digits = base64Digits(string);
  const leftOver = digits.length % 4;
  const text = replaceMatches(string, /[ \t\r\n]+/g, '');
  const isPadded = text === digits || (leftOver > 0 && text === digits + '='.repeat(4 - leftOver));
  return leftOver !== 1 && isPadded && mapChunks(digits, atob);
});

/** The room that a quoted byte needs, so that a line does not end inside a UTF-8 character. */
function quotedRoom(code: number): number {
  if (code > 0xf4) return -Infinity;
  return code > 0xef ? 12 : code > 0xdf ? 9 : code > 0x7f ? 6 : 3;
}

builtin(
  'quoted_printable_encode(string $string): string',
  (string) => {
    let column = 0;
    return replaceMatches(string, /\r\n|([^ -<>-~]| (?=\r))|./gs, (text, quoted?: string) => {
      if (text === '\r\n') {
        column = 0;
        return text;
      }
      const written = quoted === undefined ? text : `=${hexOf(text).toUpperCase()}`;
      const breaks = column + (quoted === undefined ? 1 : quotedRoom(text.charCodeAt(0))) > QUOTED_LINE_LENGTH;
      column = (breaks ? 0 : column) + written.length;
      return breaks ? `=\r\n${written}` : written;
    });
  },
  { result: newUnlessEmpty },
);

builtin(
  'quoted_printable_decode(string $string): string',
  (string) => {
    return replaceMatches(untilNul(string), /=(?:([\da-fA-F]{2})|[ \t]*(?:\r\n|\r|\n|$))/g, (_, hex?: string) =>
      hex === undefined ? '' : byteFromHex(hex),
    );
  },
  { result: newUnlessEmpty },
);

builtin('convert_uuencode(string $string): string', (string) => {
  const line = (bytes: string): string =>
    `${UU_DIGITS[bytes.length]}${translateBytes(btoa(bytes), `${BASE64_DIGITS}=`, `${UU_DIGITS}\``)}\n`;
  return `${joinTexts(chunksOf(string, UU_LINE_BYTES), line)}\`\n`;
});

function uudecode(text: string): string | null {
  const valueAt = (at: number): number => (text.charCodeAt(at) - 32) & 63;
  const result = new TextBuilder();
  for (let at = 0; at < text.length;) {
    const size = valueAt(at++);
    const end = at + Math.ceil(size / 3) * 4;
    if (end > text.length) return null;
    let digits = '';
    while (at < end) digits += BASE64_DIGITS[valueAt(at++)];
    result.add(atob(digits).slice(0, size));
    if (size < UU_LINE_BYTES) break;
    at++;
  }
  return result.text();
}

builtin('convert_uudecode(string $string): string|false', (string) => {
  const decoded = string === '' ? null : uudecode(string);
  if (decoded === null) warnInFunction('Argument #1 ($data) is not a valid uuencoded string');
  return decoded ?? false;
});

export function rot13(text: string): string {
  return replaceEachByte(text, /[a-zA-Z]/g, (letter) =>
    String.fromCharCode(letter.charCodeAt(0) + (letter.toLowerCase() < 'n' ? 13 : -13)),
  );
}

builtin('str_rot13(string $string): string', rot13, { result: newUnlessEmpty });

const DEPRECATED = "#[Deprecated(since: '8.2', message: 'visit the php.net documentation for various alternatives')]";
builtin(`${DEPRECATED} utf8_encode(string $string): string`, (string) => mapChunks(string, encodeUtf8));
builtin(`${DEPRECATED} utf8_decode(string $string): string`, (string) => {
  return replaceMatches(string, UTF8_NON_ASCII, (bytes, valid?: string) => {
    return valid !== undefined && utf8CodePoint(bytes) < 256 ? String.fromCharCode(utf8CodePoint(bytes)) : '?';
  });
});
