// The values of numbers and strings, from their raw text.
import type { Cursor } from './cursor.ts';
import type { Token } from './lexer.ts';

const INT_MAX = 2n ** 63n - 1n;
const LINE_END = /\r\n?|\n/g;
const ESCAPE = /\\(?:([0-7]{1,3})|[xX]([\da-fA-F]{1,2})|u\{([\da-fA-F]*)(\}?)|([^]))/g;
const SIMPLE_ESCAPES: Record<string, string | undefined> = {
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
  e: '\x1b',
  f: '\f',
  '\\': '\\',
  $: '$',
};

type NumberValue = { kind: 'int'; value: number | bigint } | { kind: 'float'; value: number };

/** An integer too large for 64 bits is a float. */
export function numberValue(text: string, isFloat: boolean): NumberValue {
  const digits = text.replaceAll('_', '');
  if (isFloat) return { kind: 'float', value: Number(digits) };
  const literal = /^0\d/.test(digits) ? `0o${digits}` : digits;
  const value = Number(literal);
  if (Number.isSafeInteger(value)) return { kind: 'int', value };
  const exact = BigInt(literal);
  return exact <= INT_MAX ? { kind: 'int', value: exact } : { kind: 'float', value: overflowedValue(literal) };
}

/** Outside base ten, PHP adds up a large number digit by digit, and so rounds at each one (zend_hex_strtod). */
function overflowedValue(literal: string): number {
  const base = { x: 16, o: 8, b: 2 }[literal[1].toLowerCase()];
  if (base === undefined) return Number(literal);
  // For bases 2 and 8 it adds the character's code, and only then subtracts that of zero.
  const zero = base === 16 ? 0 : 48;
  return literal
    .slice(2)
    .split('')
    .reduce((value, digit) => value * base + (parseInt(digit, base) + zero) - zero, 0);
}

/** The key in `"$a[0]"`: an integer only if written as PHP would print one. */
export function offsetValue(text: string): NumberValue | { kind: 'string'; value: string } {
  const magnitude = /^(?:0|-?[1-9]\d*)$/.test(text) ? numberValue(text.replace('-', ''), false) : null;
  if (magnitude?.kind !== 'int') return { kind: 'string', value: text };
  return text.startsWith('-') ? { kind: 'int', value: -magnitude.value } : magnitude;
}

function placeIn(token: Token, text: string, index: number): Token {
  return { ...token, line: token.line + (text.slice(0, index).match(LINE_END)?.length ?? 0) };
}

function utf8(codePoint: number): string {
  if (codePoint < 0x80) return String.fromCharCode(codePoint);
  const tailLength = codePoint < 0x800 ? 1 : codePoint < 0x10000 ? 2 : 3;
  const bytes = [((0xff80 >> tailLength) & 0xff) | (codePoint >> (6 * tailLength))];
  for (let shift = 6 * (tailLength - 1); shift >= 0; shift -= 6) bytes.push(0x80 | ((codePoint >> shift) & 0x3f));
  return String.fromCharCode(...bytes);
}

/** Decodes text from a double-quoted, backquoted or heredoc string, as zend_scan_escape_string does. */
export function unescape(text: string, quote: string, token: Token, cursor: Cursor): string {
  if (!text.includes('\\')) return text;
  type Group = string | undefined;
  return text.replace(
    ESCAPE,
    (whole: string, octal: Group, hex: Group, point: Group, brace: Group, char: Group, index: number) => {
      if (char !== undefined) return char === quote ? quote : (SIMPLE_ESCAPES[char] ?? whole);
      if (hex !== undefined) return String.fromCharCode(parseInt(hex, 16));
      if (octal !== undefined) {
        const code = parseInt(octal, 8);
        const overflow = `Octal escape sequence overflow ${whole} is greater than \\377`;
        if (code > 0xff) cursor.notice('warning', overflow, placeIn(token, text, index).line);
        return String.fromCharCode(code & 0xff);
      }
      const invalid = 'Invalid UTF-8 codepoint escape sequence';
      if (!point || !brace) cursor.refuse(invalid, placeIn(token, text, index));
      if (parseInt(point, 16) > 0x10ffff) cursor.refuse(`${invalid}: Codepoint too large`, placeIn(token, text, index));
      return utf8(parseInt(point, 16));
    },
  );
}

export const MIXED_INDENTATION = 'Invalid indentation - tabs and spaces cannot be mixed';

export function shallowIndentation(indentation: string): string {
  return `Invalid body indentation level (expecting an indentation level of at least ${indentation.length})`;
}

/**
 * The text of one part of a heredoc, less the indentation of its closing label; the last part loses its line end too.
 */
export function dedent(token: Token, indentation: string, isFirst: boolean, isLast: boolean, cursor: Cursor): string {
  const text = isLast ? token.text.replace(/(?:\r\n?|\n)$/, '') : token.text;
  if (indentation === '') return text;
  return text.replace(/(\r\n?|\n|^)([ \t]*)/g, (whole: string, lineEnd: string, spaces: string, index: number) => {
    if (lineEnd === '' && !isFirst) return whole;
    const after = text[index + whole.length];
    const isBlank = after === undefined ? isLast : after === '\r' || after === '\n';
    const mixed = !indentation.startsWith(spaces.slice(0, indentation.length));
    if (mixed || (spaces.length < indentation.length && !isBlank)) {
      cursor.refuse(
        mixed ? MIXED_INDENTATION : shallowIndentation(indentation),
        placeIn(token, text, index + lineEnd.length),
      );
    }
    return lineEnd + spaces.slice(indentation.length);
  });
}
