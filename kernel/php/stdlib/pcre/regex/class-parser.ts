import { type CharTest, type Range, inRanges, not, posixClass, shorthandClass } from './char-set.ts';
import { readCharacterEscape } from './escapes.ts';
import type { PatternReader } from './reader.ts';
import type { Node } from './tree.ts';

const POSIX_ITEM = /\[([:.=])((?:\\[\]\\]|(?!\[\1)[^\]])*?)\1\]/y;
const INVALID_RANGE = 'invalid range in character class';

function takePosixName(reader: PatternReader): string | null {
  const match = reader.takeMatch(POSIX_ITEM);
  if (match && match[1] !== ':') reader.fail('POSIX collating elements are not supported');
  return match && match[2];
}

function skipIgnored(reader: PatternReader): void {
  while (reader.takeQuoteMark() || (!reader.quoting && reader.options.extendedMore && reader.takeMatch(/[ \t]/y))) {
    continue;
  }
  if (reader.atEnd()) reader.fail('missing terminating ] for character class');
}

function readMember(reader: PatternReader): number | CharTest {
  if (reader.quoting) return reader.takeCodePoint();
  const name = takePosixName(reader);
  if (name !== null) {
    const test = posixClass(name.replace(/^\^/, ''), reader.options) ?? reader.fail('unknown POSIX class name');
    return name.startsWith('^') ? not(test) : test;
  }
  if (!reader.take('\\')) return reader.takeCodePoint();
  if (reader.take('b')) return 8;
  if (reader.peek() === 'g' || reader.peek() === 'k') return reader.takeCodePoint();
  if (reader.takeMatch(/N(?!\{U\+)/y)) reader.fail('\\N is not supported in a class');
  if (reader.takeMatch(/[ABCGKRXZz]/y)) reader.fail('escape sequence is invalid in character class');
  return readCharacterEscape(reader);
}

function takeRangeHyphen(reader: PatternReader): boolean {
  skipIgnored(reader);
  return !reader.quoting && reader.takeMatch(reader.options.extendedMore ? /-(?![ \t]*\]|$)/y : /-(?!\]|$)/y) !== null;
}

function readRangeEnd(reader: PatternReader, first: number): number {
  skipIgnored(reader);
  const last = readMember(reader);
  if (typeof last !== 'number') reader.fail(INVALID_RANGE);
  if (last < first) reader.fail('range out of order in character class');
  return last;
}

/** `[[:<:]]` and `[[:>:]]`. */
function wordEdge(reader: PatternReader, behind: boolean): Node {
  const branches = [reader.setNode(shorthandClass('w', reader.options))];
  const word: Node = { type: 'look', behind, negated: false, branches, offset: reader.offset };
  return { type: 'sequence', items: [{ type: 'anchor', anchor: 'wordBoundary' }, word] };
}

/** At a `[`. */
export function readClass(reader: PatternReader): Node {
  const edge = reader.takeMatch(/\[\[:([<>]):\]\]/y);
  if (edge) return wordEdge(reader, edge[1] === '>');
  if (takePosixName(reader) !== null) reader.fail('POSIX named classes are supported only within a class');
  reader.offset++;
  skipIgnored(reader);
  const negated = !reader.quoting && reader.take('^');
  const ranges: Range[] = [];
  const tests: CharTest[] = [];
  do {
    skipIgnored(reader);
    const member = readMember(reader);
    const startsRange = takeRangeHyphen(reader);
    if (typeof member === 'number') ranges.push([member, startsRange ? readRangeEnd(reader, member) : member]);
    else if (startsRange) reader.fail(INVALID_RANGE);
    else tests.push(member);
    skipIgnored(reader);
  } while (reader.quoting || !reader.take(']'));
  const mayExceedAscii =
    negated || reader.options.caseless || tests.length > 0 || ranges.some(([, last]) => last > 127);
  tests.push(inRanges(ranges, reader.options));
  return reader.setNode((codePoint) => tests.some((test) => test(codePoint)) !== negated, mayExceedAscii);
}
