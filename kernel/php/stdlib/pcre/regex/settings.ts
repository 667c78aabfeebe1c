// The parts of a pattern that set options: `(*UTF)` and its like at the start, and `(?i)` anywhere.
import { findMalformed, isContinuation, isSurrogate, codePointAt } from '../../mbstring/utf8.ts';
import type { PatternReader } from './reader.ts';
import type { Options, ScopedOptions } from './tree.ts';

const ANY_NEWLINE = ['\r\n', '\n', '\r', '\v', '\f'];
const UNICODE_NEWLINES = ['\xc2\x85', '\xe2\x80\xa8', '\xe2\x80\xa9'];
const LEADING_SETTINGS = new Map<string, Partial<Options>>([
  ['UTF', { utf: true }],
  ['UTF8', { utf: true }],
  ['UCP', { unicodeProperties: true }],
  ['NOTEMPTY', { notEmpty: true }],
  ['NOTEMPTY_ATSTART', { notEmptyAtStart: true }],
  ['NO_START_OPT', { optimizeStart: false }],
  ['NO_AUTO_POSSESS', {}],
  ['NO_DOTSTAR_ANCHOR', {}],
  ['NO_JIT', {}],
  ['CASELESS_RESTRICT', { caselessRestrict: true }],
  ['CR', { newlines: ['\r'] }],
  ['LF', { newlines: ['\n'] }],
  ['NUL', { newlines: ['\0'] }],
  ['CRLF', { newlines: ['\r\n'] }],
  ['ANYCRLF', { newlines: ['\r\n', '\n', '\r'] }],
  ['ANY', { newlines: ANY_NEWLINE }],
  ['BSR_ANYCRLF', { plainLineBreaks: true }],
  ['BSR_UNICODE', { plainLineBreaks: false }],
]);

function describeMalformed(bytes: string, offset: number): string {
  const lead = bytes.charCodeAt(offset);
  if (lead < 0xc0) return 'isolated byte with 0x80 bit set';
  if (lead >= 0xfe) return 'illegal byte (0xfe or 0xff)';
  const length = Math.clz32(~lead << 24);
  const missing = offset + length - bytes.length;
  if (missing > 0) return `${missing} byte${missing > 1 ? 's' : ''} missing at end`;
  for (let index = 1; index < length; index++) {
    if (!isContinuation(bytes.charCodeAt(offset + index))) return `byte ${index + 1} top bits not 0x80`;
  }
  if (length > 4) return `${length}-byte character is not allowed (RFC 3629)`;
  if (lead >= 0xf4) return 'code points greater than 0x10ffff are not defined';
  return isSurrogate(codePointAt(bytes, offset))
    ? 'code points 0xd800-0xdfff are not defined'
    : `overlong ${length}-byte sequence`;
}

export function readLeadingSettings(reader: PatternReader): void {
  for (;;) {
    const name = /^\(\*(\w+)\)/.exec(reader.source.slice(reader.offset))?.[1] ?? '';
    const setting = LEADING_SETTINGS.get(name);
    if (!setting) break;
    reader.take(`(*${name})`);
    reader.options = { ...reader.options, ...setting };
  }
  const { utf, newlines } = reader.options;
  if (newlines === ANY_NEWLINE) reader.options.newlines = [...newlines, ...(utf ? UNICODE_NEWLINES : ['\x85'])];
  const malformed = utf ? findMalformed(reader.source) : -1;
  if (malformed >= 0) reader.fail(`UTF-8 error: ${describeMalformed(reader.source, malformed)}`, malformed);
}

export const OPTION_LETTERS: Partial<Record<string, keyof ScopedOptions>> = {
  i: 'caseless',
  m: 'multiline',
  s: 'dotAll',
  x: 'extended',
  U: 'ungreedy',
  J: 'duplicateNames',
  n: 'noAutoCapture',
  r: 'caselessRestrict',
};
const CLEARED_BY_CARET: Partial<Options> = {
  caseless: false,
  multiline: false,
  dotAll: false,
  extended: false,
  extendedMore: false,
  noAutoCapture: false,
  caselessRestrict: false,
};

/** After `(?`, up to the `:` or `)`. */
export function readOptionLetters(reader: PatternReader): Options {
  const cleared = reader.take('^');
  const options = { ...reader.options, ...(cleared ? CLEARED_BY_CARET : {}) };
  let enabling = true;
  while (reader.peek() !== ':' && reader.peek() !== ')') {
    if (reader.atEnd()) reader.fail('missing closing parenthesis');
    if (reader.take('-')) {
      if (cleared || !enabling) reader.fail('invalid hyphen in option setting');
      enabling = false;
      continue;
    }
    const option = OPTION_LETTERS[reader.peek()] ?? reader.failAfterNext('unrecognized character after (? or (?-');
    reader.offset++;
    options[option] = enabling;
    if (option === 'extended') options.extendedMore = reader.take('x') && enabling;
  }
  return options;
}
