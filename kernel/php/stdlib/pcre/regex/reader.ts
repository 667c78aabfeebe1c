import { codePointAt, sequenceLength } from '../../mbstring/utf8.ts';
import { CharSet, type CharTest, inRanges } from './char-set.ts';
import { type GroupReference, NO_SUCH_GROUP, type Node, type Options, PatternError } from './tree.ts';

const MAX_NAME_LENGTH = 128;
export const MAX_NUMBER = 65535;

/** A position in a pattern, with the options and the group count in force there. */
export class PatternReader {
  readonly source: string;
  offset = 0;
  options: Options;
  lastGroup = 0;
  /** Between `\Q` and `\E`. */
  quoting = false;

  constructor(source: string, options: Options) {
    this.source = source;
    this.options = options;
  }

  atEnd(): boolean {
    return this.offset >= this.source.length;
  }

  peek(ahead = 0): string {
    return this.source.charAt(this.offset + ahead);
  }

  take(text: string): boolean {
    if (!this.source.startsWith(text, this.offset)) return false;
    this.offset += text.length;
    return true;
  }

  /** Consumes what a sticky expression matches here. */
  takeMatch(sticky: RegExp): RegExpExecArray | null {
    sticky.lastIndex = this.offset;
    const match = sticky.exec(this.source);
    if (match) this.offset += match[0].length;
    return match;
  }

  expect(text: string, problem: string): void {
    if (!this.take(text)) this.fail(problem);
  }

  takeCodePoint(): number {
    if (!this.options.utf) return this.source.charCodeAt(this.offset++);
    const codePoint = codePointAt(this.source, this.offset);
    this.offset += sequenceLength(this.source.charCodeAt(this.offset));
    return codePoint;
  }

  skipBlanks(): void {
    this.takeMatch(/[ \t]+/y);
  }

  /** Consumes a `\Q` or `\E`, if one that counts is next. */
  takeQuoteMark(): boolean {
    if (this.take('\\E')) this.quoting = false;
    else if (!this.quoting && this.take('\\Q')) this.quoting = true;
    else return false;
    return true;
  }

  fail(problem: string, offset = this.offset): never {
    throw new PatternError(problem, offset);
  }

  /** Fails, pointing past the character that is next. */
  failAfterNext(problem: string): never {
    if (!this.atEnd()) this.takeCodePoint();
    this.fail(problem);
  }

  takeName(terminator: string): GroupReference & { group: string } {
    if (terminator === '}') this.skipBlanks();
    const offset = this.offset;
    if (/\d/.test(this.peek())) this.failAfterNext('subpattern name must start with a non-digit');
    const name =
      this.takeMatch(this.options.utf ? /[\w\x80-\xff]+/y : /\w+/y)?.[0] ?? this.fail('subpattern name expected');
    if (name.length > MAX_NAME_LENGTH) this.fail(`subpattern name is too long (maximum ${MAX_NAME_LENGTH} code units)`);
    if (terminator === '}') this.skipBlanks();
    this.expect(terminator, 'syntax error in subpattern name (missing terminator?)');
    return { group: name, offset };
  }

  /** Reads `2`, `-1` or `+1` as an absolute group number. */
  takeGroupNumber(errorOffset?: number): number | null {
    const match = this.takeMatch(/([+-]?)(\d+)/y);
    if (!match) return null;
    const number = Number(match[2]);
    if (number > MAX_NUMBER) this.fail('subpattern number is too big', errorOffset);
    if (match[1] === '') return number;
    if (number === 0) this.fail('a relative value of zero is not allowed', errorOffset);
    if (match[1] === '+') return this.lastGroup + number;
    if (number > this.lastGroup) this.fail(NO_SUCH_GROUP, errorOffset);
    return this.lastGroup + 1 - number;
  }

  setNode(test: CharTest, mayExceedAscii = true): Node {
    return { type: 'set', set: new CharSet(test, this.options.utf, mayExceedAscii) };
  }

  literalNode(codePoint: number): Node {
    const mayHaveCase = codePoint > 127 || /[a-z]/i.test(String.fromCharCode(codePoint));
    if (!this.options.caseless || !mayHaveCase) return { type: 'char', codePoint };
    return this.setNode(inRanges([[codePoint, codePoint]], this.options));
  }
}
