import { isSurrogate } from '../../mbstring/utf8.ts';
import { type CharTest, not, propertyClass, shorthandClass } from './char-set.ts';
import type { PatternReader } from './reader.ts';
import { type Anchor, type GroupReference, NO_SUCH_GROUP, type Node } from './tree.ts';

const CONTROL_ESCAPES: Partial<Record<string, number>> = { a: 7, e: 27, f: 12, n: 10, r: 13, t: 9 };
const ANCHOR_ESCAPES: Partial<Record<string, Anchor>> = {
  A: 'subjectStart',
  z: 'subjectEnd',
  Z: 'subjectEndOrFinalNewline',
  G: 'searchStart',
  b: 'wordBoundary',
  B: 'notWordBoundary',
};
export const NAME_TERMINATORS: Partial<Record<string, string>> = { '{': '}', '<': '>', "'": "'" };
const UNSUPPORTED = 'PCRE2 does not support \\F, \\L, \\l, \\N{name}, \\U, or \\u';
const DIGITS_MISSING = 'digits missing after \\x or in \\x{} or \\o{} or \\N{U+}';

function readBracedCode(reader: PatternReader, radix: 8 | 16): number {
  reader.skipBlanks();
  if (reader.atEnd() || reader.peek() === '}') reader.fail(DIGITS_MISSING);
  const codePoint = parseInt(reader.takeMatch(radix === 8 ? /[0-7]+/y : /[\da-f]+/iy)?.[0] ?? '0', radix);
  if (codePoint > (reader.options.utf ? 0x10ffff : 0xff)) {
    reader.fail('character code point value in \\x{} or \\o{} is too large');
  }
  reader.skipBlanks();
  if (reader.peek() !== '}') {
    reader.failAfterNext(
      `${radix === 8 ? 'non-octal character in \\o{}' : 'non-hex character in \\x{}'} (closing brace missing?)`,
    );
  }
  if (isSurrogate(codePoint)) reader.fail('disallowed Unicode code point (>= 0xd800 && <= 0xdfff)');
  reader.offset++;
  return codePoint;
}

function readControl(reader: PatternReader): number {
  if (reader.atEnd()) reader.fail('\\c at end of pattern');
  const character =
    reader.takeMatch(/[ -~]/y) ?? reader.failAfterNext('\\c must be followed by a printable ASCII character');
  return character[0].toUpperCase().charCodeAt(0) ^ 0x40;
}

/** After a backslash: an escape that means the same inside and outside a class, as a code point or a class. */
export function readCharacterEscape(reader: PatternReader): number | CharTest {
  if (reader.atEnd()) reader.fail('\\ at end of pattern');
  const octal = reader.takeMatch(/[0-7]{1,3}/y);
  if (octal) {
    const code = parseInt(octal[0], 8);
    if (code > 0xff && !reader.options.utf) reader.fail('octal value is greater than \\377 in 8-bit non-UTF-8 mode');
    return code;
  }
  if (reader.takeMatch(/N\{[ \t]*U\+/y)) {
    if (reader.options.utf) return readBracedCode(reader, 16);
    reader.takeMatch(/[\da-f]*[ \t]*\}?/iy);
    reader.fail('\\N{U+dddd} is supported only in Unicode (UTF) mode');
  }
  const letter = reader.takeMatch(/[A-Za-z]/y)?.[0];
  return letter === undefined ? reader.takeCodePoint() : readLetterEscape(reader, letter);
}

function readLetterEscape(reader: PatternReader, letter: string): number | CharTest {
  if ('dDsSwWhHvV'.includes(letter)) return shorthandClass(letter, reader.options);
  if ('FLlUu'.includes(letter)) reader.fail(UNSUPPORTED);
  switch (letter) {
    case 'c':
      return readControl(reader);
    case 'o':
      reader.expect('{', 'missing opening brace after \\o');
      return readBracedCode(reader, 8);
    case 'x':
      if (reader.take('{')) return readBracedCode(reader, 16);
      return parseInt(reader.takeMatch(/[\da-f]{1,2}/iy)?.[0] ?? reader.fail(DIGITS_MISSING), 16);
    case 'p':
    case 'P':
      return readProperty(reader, letter === 'P');
    default:
      return CONTROL_ESCAPES[letter] ?? reader.fail('unrecognized character follows \\');
  }
}

function readProperty(reader: PatternReader, negated: boolean): CharTest {
  const malformed = 'malformed \\P or \\p sequence';
  const match = reader.takeMatch(/\{\s*(\^?)([^}]*)\}|()([A-Za-z])/y);
  if (!match) {
    return reader.peek() === '{' ? reader.fail(malformed, reader.source.length) : reader.failAfterNext(malformed);
  }
  const test =
    propertyClass(match.at(2) ?? match[4], reader.options.caseless) ?? reader.fail('unknown property after \\P or \\p');
  return negated === (match[1] === '^') ? test : not(test);
}

export function backreference(reader: PatternReader, target: GroupReference): Node {
  if (target.group === 0) reader.fail(NO_SUCH_GROUP);
  return { type: 'backreference', target, caseless: reader.options.caseless };
}

/** `\g1` and `\g{1}` refer back; `\g<1>` and `\g'1'` call. */
function readGroupEscape(reader: PatternReader): Node {
  const start = reader.offset;
  const terminator = NAME_TERMINATORS[reader.peek()];
  if (terminator === undefined) {
    const problem = '\\g is not followed by a braced, angle-bracketed, or quoted name/number or by a plain number';
    return backreference(reader, { group: reader.takeGroupNumber() ?? reader.fail(problem), offset: reader.offset });
  }
  reader.offset++;
  if (terminator === '}') reader.skipBlanks();
  const group = reader.takeGroupNumber(start);
  if (group !== null) {
    if (terminator === '}') reader.skipBlanks();
    reader.expect(terminator, 'syntax error in subpattern number (missing terminator?)');
  }
  const target = group === null ? reader.takeName(terminator) : { group, offset: reader.offset };
  return terminator === '}' ? backreference(reader, target) : { type: 'call', target };
}

/** `\12` is octal, unless twelve groups have been opened by then. */
function readNumberedReference(reader: PatternReader): Node | null {
  const start = reader.offset;
  const digits = reader.takeMatch(/[1-9]\d*/y)?.[0];
  if (digits === undefined) return null;
  const group = Number(digits);
  if (group < 10 || digits[0] >= '8' || group <= reader.lastGroup) {
    return backreference(reader, { group, offset: reader.offset });
  }
  reader.offset = start;
  return null;
}

const CRLF: Node = {
  type: 'sequence',
  items: [
    { type: 'char', codePoint: 13 },
    { type: 'char', codePoint: 10 },
  ],
};

function lineBreak(reader: PatternReader): Node {
  const single: CharTest = reader.options.plainLineBreaks
    ? (code) => code === 10 || code === 13
    : shorthandClass('v', reader.options);
  return { type: 'atomic', body: { type: 'alternation', branches: [CRLF, reader.setNode(single)] } };
}

/** `\N`, and the dot without /s. */
export function notNewline(reader: PatternReader): Node {
  const { newlines, utf } = reader.options;
  const singles = newlines.filter((newline) => newline.length === 1).map((newline) => newline.charCodeAt(0));
  if (singles.length === 0) {
    const notCrlf: Node = { type: 'look', behind: false, negated: true, branches: [CRLF], offset: reader.offset };
    return { type: 'sequence', items: [notCrlf, reader.setNode(() => true)] };
  }
  if (utf && newlines.includes('\f')) singles.push(0x85, 0x2028, 0x2029);
  return reader.setNode((codePoint) => !singles.includes(codePoint));
}

/** After a backslash outside a class. */
export function readEscape(reader: PatternReader): Node {
  const anchor = ANCHOR_ESCAPES[reader.peek()];
  if (anchor) {
    reader.offset++;
    return { type: 'anchor', anchor };
  }
  if (reader.take('K')) return { type: 'keep' };
  if (reader.take('X')) return { type: 'grapheme' };
  if (reader.take('C')) return { type: 'byte' };
  if (reader.take('R')) return lineBreak(reader);
  if (reader.take('g')) return readGroupEscape(reader);
  if (reader.take('k')) {
    const terminator =
      NAME_TERMINATORS[reader.peek()] ??
      reader.fail('\\k is not followed by a braced, angle-bracketed, or quoted name');
    reader.offset++;
    return backreference(reader, reader.takeName(terminator));
  }
  if (reader.takeMatch(/N(?!\{[ \t]*U\+)/y)) {
    if (reader.takeMatch(/\{(?![\d, \t]+\})/y)) reader.fail(UNSUPPORTED);
    return notNewline(reader);
  }
  const reference = readNumberedReference(reader);
  if (reference) return reference;
  const escaped = readCharacterEscape(reader);
  return typeof escaped === 'number' ? reader.literalNode(escaped) : reader.setNode(escaped);
}
