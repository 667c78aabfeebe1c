import { readClass } from './class-parser.ts';
import { NAME_TERMINATORS, backreference, notNewline, readEscape } from './escapes.ts';
import { MAX_NUMBER, PatternReader } from './reader.ts';
import { readLeadingSettings, readOptionLetters } from './settings.ts';
import {
  type Capture,
  type Condition,
  EMPTY,
  type Lookaround,
  NO_SUCH_GROUP,
  type Node,
  type Options,
  type Tree,
  type Verb,
  contains,
} from './tree.ts';

const MAX_NESTING = 250;
const UNCLOSED = 'missing closing parenthesis';
const BRACES = /\{[ \t]*(?=,?[ \t]*\d)(\d*)[ \t]*(?:(,)[ \t]*(\d*)[ \t]*)?\}/dy;
const VERBS = new Map<string, Verb>([
  ['', 'MARK'],
  ['MARK', 'MARK'],
  ['F', 'FAIL'],
  ['FAIL', 'FAIL'],
  ['ACCEPT', 'ACCEPT'],
  ['COMMIT', 'COMMIT'],
  ['PRUNE', 'PRUNE'],
  ['SKIP', 'SKIP'],
  ['THEN', 'THEN'],
]);
const LOOKAROUND_OPENER = /\?<?[=!]|\*(?:[pn]l[ab]|(?:posi|nega)tive_look(?:ahead|behind)):/y;

function alternation(branches: Node[]): Node {
  return branches.length === 1 ? branches[0] : { type: 'alternation', branches };
}

class Parser extends PatternReader {
  private readonly captures: Capture[] = [];
  private readonly names = new Map<string, number[]>();
  private depth = 0;

  parse(): Tree {
    readLeadingSettings(this);
    const options = this.options;
    const root = alternation(this.readBranches(false));
    if (this.take(')')) this.fail('unmatched closing parenthesis');
    if (contains(root, (node) => node.type === 'look' && contains(node, (inner) => inner.type === 'keep'))) {
      this.fail('\\K is not allowed in lookarounds (but see PCRE2_EXTRA_ALLOW_LOOKAROUND_BSK)');
    }
    return { root, options, captures: this.captures, groupCount: this.lastGroup, names: this.names };
  }

  private readBranches(resetsNumbers: boolean): Node[] {
    const firstGroup = this.lastGroup;
    let highestGroup = firstGroup;
    const branches: Node[] = [];
    do {
      if (resetsNumbers) this.lastGroup = firstGroup;
      branches.push(this.readSequence());
      highestGroup = Math.max(highestGroup, this.lastGroup);
    } while (this.take('|'));
    this.lastGroup = highestGroup;
    return branches;
  }

  private readSequence(): Node {
    const items: Node[] = [];
    for (this.skipIgnored(); !this.atEnd() && (this.quoting || !'|)'.includes(this.peek())); this.skipIgnored()) {
      if (this.takeBounds()) this.fail('quantifier does not follow a repeatable item');
      const isGroup = !this.quoting && this.peek() === '(' && this.peek(1) !== '*';
      const atom = this.readAtom();
      if (atom === null) continue;
      const isRepeatable =
        isGroup || (atom.type === 'verb' ? atom.verb === 'ACCEPT' : atom.type !== 'anchor' && atom.type !== 'keep');
      items.push(isRepeatable ? this.readQuantifier(atom) : atom);
    }
    return items.length === 1 ? items[0] : { type: 'sequence', items };
  }

  private skipIgnored(): void {
    while (this.takeQuoteMark() || (!this.quoting && this.takeCommentOrSpace())) continue;
  }

  private takeCommentOrSpace(): boolean {
    if (this.take('(?#')) {
      return Boolean(this.takeMatch(/[^)]*\)/y) ?? this.fail('missing ) after (?# comment', this.source.length));
    }
    if (!this.options.extended) return false;
    const space = this.options.utf ? /[\t-\r ]+|\xc2\x85|\xe2\x80[\x8e\x8f\xa8\xa9]/y : /[\t-\r \x85]+/y;
    if (!this.take('#')) return this.takeMatch(space) !== null;
    while (!this.atEnd() && !this.options.newlines.some((newline) => this.take(newline))) this.offset++;
    return true;
  }

  private takeBounds(): [min: number, max: number] | null {
    if (this.quoting) return null;
    if (this.take('*')) return [0, Infinity];
    if (this.take('+')) return [1, Infinity];
    if (this.take('?')) return [0, 1];
    const match = this.takeMatch(BRACES);
    if (!match) return null;
    const endOf = (part: number): number | undefined => match.indices?.[part]?.[1];
    for (const part of [1, 3]) {
      if (Number(match[part]) > MAX_NUMBER) this.fail('number too big in {} quantifier', endOf(part));
    }
    const min = Number(match[1]);
    const max = match.at(2) === undefined ? min : Number(match[3] || Infinity);
    if (max < min) this.fail('numbers out of order in {} quantifier', endOf(3));
    return [min, max];
  }

  private readQuantifier(body: Node): Node {
    this.skipIgnored();
    const bounds = this.takeBounds();
    if (!bounds) return body;
    const [min, max] = bounds;
    this.skipIgnored();
    if (!this.quoting && this.take('+')) return { type: 'repeat', body, min, max, greed: 'possessive' };
    const inverted = !this.quoting && this.take('?');
    return { type: 'repeat', body, min, max, greed: inverted === this.options.ungreedy ? 'greedy' : 'lazy' };
  }

  /** Null for something that only sets options. */
  private readAtom(): Node | null {
    if (this.quoting) return this.literalNode(this.takeCodePoint());
    const { multiline, dotAll, dollarEndOnly } = this.options;
    if (this.peek() === '[') return readClass(this);
    if (this.take('(')) return this.readParenthesized();
    if (this.take('\\')) return readEscape(this);
    if (this.take('.')) return dotAll ? this.setNode(() => true) : notNewline(this);
    if (this.take('^')) return { type: 'anchor', anchor: multiline ? 'lineStart' : 'subjectStart' };
    if (!this.take('$')) return this.literalNode(this.takeCodePoint());
    if (multiline) return { type: 'anchor', anchor: 'lineEnd' };
    return { type: 'anchor', anchor: dollarEndOnly ? 'subjectEnd' : 'subjectEndOrFinalNewline' };
  }

  /** The branches of a group, through its closing parenthesis. */
  private readGroupBranches(options = this.options, resetsNumbers = false): Node[] {
    if (++this.depth > MAX_NESTING) this.fail('parentheses are too deeply nested');
    const outer = this.options;
    this.options = options;
    const branches = this.readBranches(resetsNumbers);
    this.expect(')', UNCLOSED);
    this.options = outer;
    this.depth--;
    return branches;
  }

  private readParenthesized(): Node | null {
    const lookaround = this.takeLookaround();
    if (lookaround) return lookaround;
    if (this.takeMatch(/\?>|\*atomic:/y)) return { type: 'atomic', body: alternation(this.readGroupBranches()) };
    if (this.takeMatch(/\*(?!\)|$)/y)) return this.readVerb();
    if (!this.take('?')) {
      return this.options.noAutoCapture ? alternation(this.readGroupBranches()) : this.readCapture(null);
    }
    if (this.take('|')) return alternation(this.readGroupBranches(this.options, true));
    if (this.take('(')) return this.readConditional();
    // PHP sets no callout function, so a callout does nothing.
    if (this.takeMatch(/C\d*\)/y)) return null;
    if (this.takeMatch(/\[|<?\*|a/y)) this.fail('dtor lacks this syntax of PCRE2');
    const nameOpener = this.takeMatch(/P?(<)|(')/y);
    if (nameOpener) return this.readCapture(this.takeName(nameOpener.at(1) ? '>' : "'").group);
    const reference = this.takeReference();
    if (reference) return reference;
    const options = readOptionLetters(this);
    if (this.take(':')) return alternation(this.readGroupBranches(options));
    this.offset++;
    this.options = options;
    return null;
  }

  private takeLookaround(): Lookaround | null {
    const offset = this.offset - 1;
    const opener = this.takeMatch(LOOKAROUND_OPENER)?.[0];
    if (opener === undefined) return null;
    return {
      type: 'look',
      behind: /<|b/.test(opener),
      negated: /!|\*n/.test(opener),
      branches: this.readGroupBranches(),
      offset,
    };
  }

  private takeReference(): Node | null {
    if (this.take('P=')) return backreference(this, this.takeName(')'));
    if (this.takeMatch(/P>|&/y)) return { type: 'call', target: this.takeName(')') };
    if (this.takeMatch(/P(?!$)/y)) this.failAfterNext('unrecognized character after (?P');
    const isWholePattern = this.take('R');
    const group = isWholePattern ? 0 : this.takeGroupNumber();
    if (group === null) {
      if (this.take('+')) this.failAfterNext(this.atEnd() ? UNCLOSED : 'digit expected after (?+');
      return null;
    }
    if (this.peek() === '(') this.fail('dtor lacks subroutine calls that return groups');
    this.expect(
      ')',
      isWholePattern ? '(?R (recursive pattern call) must be followed by a closing parenthesis' : UNCLOSED,
    );
    return { type: 'call', target: { group, offset: this.offset - 1 } };
  }

  private readCapture(name: string | null): Node {
    const capture: Capture = { type: 'capture', group: ++this.lastGroup, body: EMPTY };
    if (name !== null) this.nameGroup(name, capture.group);
    this.captures[capture.group] ??= capture;
    capture.body = alternation(this.readGroupBranches());
    return capture;
  }

  private nameGroup(name: string, group: number): void {
    const namesakes = this.names.get(name) ?? [];
    if (namesakes.includes(group)) return;
    if (namesakes.length > 0 && !this.options.duplicateNames) {
      this.fail('two named subpatterns have the same name (PCRE2_DUPNAMES not set)');
    }
    if ([...this.names.values()].some((groups) => groups.includes(group))) {
      this.fail('different names for subpatterns of the same number are not allowed');
    }
    this.names.set(name, [...namesakes, group]);
  }

  private readVerb(): Node {
    const malformed = '(*VERB) not recognized or malformed';
    const word = this.takeMatch(/\w*/y)?.[0] ?? '';
    if (/^(napl[ab]|non_atomic_\w+|a?sr|(atomic_)?script_run|scs|scan_substring|LIMIT_\w+)$/.test(word)) {
      this.fail(`dtor lacks (*${word})`);
    }
    if (/^[a-z]/.test(word)) {
      if (this.atEnd()) this.fail(UNCLOSED);
      this.fail('(*alpha_assertion) not recognized', this.offset + (this.peek() === ':' ? 0 : 1));
    }
    const verb = VERBS.get(word) ?? this.fail(malformed);
    const name = this.takeMatch(/:([^)]*)/y)?.[1] || null;
    if (this.peek() !== ')') this.fail(malformed);
    if (verb === 'MARK' && name === null) this.fail('(*MARK) must have an argument');
    this.offset++;
    return { type: 'verb', verb, name };
  }

  private readConditional(): Node {
    const start = this.offset - 3;
    const condition = this.takeLookaround() ?? this.readCondition();
    const branches = this.readGroupBranches();
    if (condition.type === 'define' && branches.length > 1) {
      this.fail('DEFINE subpattern contains more than one branch', start + 3);
    }
    if (branches.length > 2) this.fail('conditional subpattern contains more than two branches', start);
    return { type: 'conditional', condition, yes: branches[0], no: branches.at(1) ?? EMPTY };
  }

  private readCondition(): Condition {
    const offset = this.offset;
    if (this.atEnd()) this.fail(UNCLOSED);
    if ('?*'.includes(this.peek())) this.fail('atomic assertion expected after (?( or (?(?C)');
    if (this.take('DEFINE)')) return { type: 'define' };
    if (this.take('R&')) return { type: 'recursing', target: this.takeName(')') };
    const recursion = this.takeMatch(/R(\d*)\)/y);
    if (recursion) {
      return { type: 'recursing', target: Number(recursion[1]) ? { group: Number(recursion[1]), offset } : null };
    }
    const group = this.takeGroupNumber();
    if (group === 0) this.fail(NO_SUCH_GROUP);
    const terminator = group === null ? NAME_TERMINATORS[this.takeMatch(/[<']/y)?.[0] ?? ''] : undefined;
    const target = group === null ? this.takeName(terminator ?? '') : { group, offset: this.offset - 2 };
    this.expect(')', 'missing closing parenthesis for condition');
    return { type: 'captured', target };
  }
}

/** Parses PCRE2's syntax. Throws a PatternError worded as PCRE2 10.47 words it. */
export function parsePattern(source: string, options: Options): Tree {
  return new Parser(source, options).parse();
}
