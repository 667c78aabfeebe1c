// Escaping the characters of XML text.
import { replaceEachByte } from '../../../values/bytes.ts';
import { replaceMatches } from '../../../values/scanning.ts';
import { codePointAt, isWellFormedAt } from '../../mbstring/utf8.ts';

const ESCAPES: Record<string, string | undefined> = {
  '<': '&lt;',
  '>': '&gt;',
  '&': '&amp;',
  '"': '&quot;',
  '\t': '&#9;',
  '\n': '&#10;',
  '\r': '&#13;',
};
export const SPECIAL_IN_TEXT = /[<>&\x01-\x08\x0b-\x1f]/g;
export const SPECIAL_IN_ATTRIBUTE = /[<>&"\x01-\x1f]/g;
export const NON_ASCII_CHARACTER =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

/** U+FFFD for bytes that are not UTF-8. */
export function codePointOf(character: string): number {
  return isWellFormedAt(character, 0) ? codePointAt(character, 0) : 0xfffd;
}

export function escape(text: string, special: RegExp, toAscii = false): string {
  const escaped = replaceEachByte(text, special, (byte) => ESCAPES[byte] ?? '&#xFFFD;');
  if (!toAscii) return escaped;
  return replaceMatches(
    escaped,
    NON_ASCII_CHARACTER,
    (found) => `&#x${codePointOf(found).toString(16).toUpperCase()};`,
  );
}
