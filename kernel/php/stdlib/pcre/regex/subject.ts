// What the matcher asks about the text at a position. Functions that consume return the new position, or -1.
import { codePointAt, isContinuation, sequenceLength } from '../../mbstring/utf8.ts';
import { type CharSet, inRanges } from './char-set.ts';
import type { Program } from './program.ts';
import type { Anchor } from './tree.ts';

export function nextCharacter(subject: string, position: number, utf: boolean): number {
  return position + (utf ? sequenceLength(subject.charCodeAt(position) | 0) : 1);
}

export function previousCharacter(subject: string, position: number, utf: boolean): number {
  let previous = position - 1;
  if (utf) while (previous > 0 && isContinuation(subject.charCodeAt(previous))) previous--;
  return previous;
}

export function consumeOne(set: CharSet, subject: string, position: number): number {
  if (position >= subject.length) return -1;
  const byte = subject.charCodeAt(position);
  if (set.table[byte] === 1) return position + 1;
  return byte > 127 && set.hasMultibyte && set.test(codePointAt(subject, position))
    ? position + sequenceLength(byte)
    : -1;
}

export function consumeExactly(count: number, set: CharSet, subject: string, from: number): number {
  let position = from;
  for (let taken = 0; taken < count && position >= 0; taken++) position = consumeOne(set, subject, position);
  return position;
}

export function consumeUpTo(count: number, set: CharSet, subject: string, from: number): number {
  let position = from;
  if (!set.hasMultibyte) {
    const { table } = set;
    const end = Math.min(subject.length, from + count);
    while (position < end && table[subject.charCodeAt(position)] === 1) position++;
    return position;
  }
  for (let taken = 0; taken < count; taken++) {
    const after = consumeOne(set, subject, position);
    if (after < 0) break;
    position = after;
  }
  return position;
}

export function consumeText(text: string, caseless: boolean, program: Program, subject: string, from: number): number {
  if (subject.startsWith(text, from)) return from + text.length;
  if (!caseless) return -1;
  const { utf } = program.options;
  const read = (bytes: string, offset: number): number => (utf ? codePointAt(bytes, offset) : bytes.charCodeAt(offset));
  let position = from;
  for (let offset = 0; offset < text.length; offset = nextCharacter(text, offset, utf)) {
    if (position >= subject.length) return -1;
    const wanted = read(text, offset);
    const found = read(subject, position);
    if (wanted !== found && !inRanges([[wanted, wanted]], { ...program.options, caseless })(found)) return -1;
    position = nextCharacter(subject, position, utf);
  }
  return position;
}

let segmenter: Intl.Segmenter | undefined;

export function consumeGrapheme(subject: string, from: number, utf: boolean): number {
  if (from >= subject.length) return -1;
  if (subject.startsWith('\r\n', from)) return from + 2;
  let position = nextCharacter(subject, from, utf);
  if (!utf || (position === from + 1 && !(subject.charCodeAt(position) > 127))) return position;
  segmenter ??= new Intl.Segmenter();
  let cluster = String.fromCodePoint(codePointAt(subject, from));
  for (; position < subject.length; position = nextCharacter(subject, position, utf)) {
    cluster += String.fromCodePoint(codePointAt(subject, position));
    if (segmenter.segment(cluster).containing(0)?.segment !== cluster) break;
  }
  return position;
}

export function newlineLength({ options }: Program, subject: string, position: number): number {
  for (const newline of options.newlines) if (subject.startsWith(newline, position)) return newline.length;
  return 0;
}

function followsNewline({ options }: Program, subject: string, position: number): boolean {
  return options.newlines.some((newline) => subject.endsWith(newline, position));
}

function isWordBoundary({ wordCharacters, options }: Program, subject: string, position: number): boolean {
  const wordBefore =
    position > 0 && consumeOne(wordCharacters, subject, previousCharacter(subject, position, options.utf)) >= 0;
  return wordBefore !== consumeOne(wordCharacters, subject, position) >= 0;
}

export function isAt(
  anchor: Anchor,
  program: Program,
  subject: string,
  position: number,
  searchStart: number,
): boolean {
  switch (anchor) {
    case 'subjectStart':
      return position === 0;
    case 'searchStart':
      return position === searchStart;
    case 'subjectEnd':
      return position === subject.length;
    case 'subjectEndOrFinalNewline':
      return position + newlineLength(program, subject, position) === subject.length;
    case 'lineStart':
      return position === 0 || (position < subject.length && followsNewline(program, subject, position));
    case 'lineEnd':
      return position === subject.length || newlineLength(program, subject, position) > 0;
    default:
      return isWordBoundary(program, subject, position) === (anchor === 'wordBoundary');
  }
}
