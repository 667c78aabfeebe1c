// The filters that remove or encode bytes, and never fail.
import { replaceBytes, replaceEachByte } from '../../values/bytes.ts';
import { replaceMatches } from '../../values/scanning.ts';
import { addSlashes } from '../standard/strings/escapes.ts';
import { escapeEntities } from '../standard/strings/html.ts';
import { stripTags } from '../standard/strings/strip-tags.ts';
import { rawUrlEncode } from '../standard/strings/url.ts';
import { type Filter, FLAG } from './flags.ts';

const LOW = String.raw`\0-\x1f`;

/** A pattern for the bytes of `always`, and of each choice whose flag is set. */
function bytesFor(flags: number, choices: [flag: number, bytes: string][], always = ''): RegExp {
  return new RegExp(
    `[${always}${choices
      .filter(([flag]) => flags & flag)
      .map(([, bytes]) => bytes)
      .join('')}]`,
    'g',
  );
}

function stripped(text: string, flags: number): string {
  return replaceMatches(
    text,
    bytesFor(flags, [
      [FLAG.STRIP_LOW, LOW],
      [FLAG.STRIP_HIGH, '\x7f-\xff'],
      [FLAG.STRIP_BACKTICK, '`'],
    ]),
    '',
  );
}

function encoded(text: string, flags: number, always = ''): string {
  const bytes = bytesFor(
    flags,
    [
      [FLAG.ENCODE_AMP, '&'],
      [FLAG.ENCODE_LOW, LOW],
      [FLAG.ENCODE_HIGH, '\x7f-\xff'],
    ],
    always,
  );
  return replaceEachByte(stripped(text, flags), bytes, (byte) => `&#${byte.charCodeAt(0)};`);
}

function orNull(text: string, flags: number): string | null {
  return text === '' && flags & FLAG.EMPTY_STRING_NULL ? null : text;
}

function spareLessThan(text: string): string {
  return replaceMatches(text, /<(?=[ \t-\r])/g, '<_');
}

export const keepRaw: Filter = (text, flags) => (text === '' ? orNull(text, flags) : encoded(text, flags));
export const sanitizeString: Filter = (text, flags) =>
  orNull(stripTags(spareLessThan(encoded(text, flags, flags & FLAG.NO_ENCODE_QUOTES ? '' : `'"`)), ''), flags);
export const sanitizeEncoded: Filter = (text, flags) => replaceBytes(rawUrlEncode(stripped(text, flags)), '~', '%7E');
export const sanitizeSpecialChars: Filter = (text, flags) => encoded(text, flags, `'"<>&${LOW}`);
export const sanitizeFullSpecialChars: Filter = (text, flags) => escapeEntities(text, !(flags & FLAG.NO_ENCODE_QUOTES));
export const sanitizeEmail: Filter = (text) => replaceMatches(text, /[^\w!#$%&'*+=?^`{|}~@.[\]-]/g, '');
export const sanitizeUrl: Filter = (text) => replaceMatches(text, /[^!-~]/g, '');
export const sanitizeInt: Filter = (text) => replaceMatches(text, /[^\d+-]/g, '');
export const sanitizeFloat: Filter = (text, flags) =>
  replaceMatches(
    text,
    bytesFor(
      flags,
      [
        [FLAG.ALLOW_FRACTION, '.'],
        [FLAG.ALLOW_THOUSAND, ','],
        [FLAG.ALLOW_SCIENTIFIC, 'eE'],
      ],
      String.raw`^\d+\-`,
    ),
    '',
  );
export const sanitizeSlashes: Filter = addSlashes;
