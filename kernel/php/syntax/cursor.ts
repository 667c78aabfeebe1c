// The grammar's view of the lexer: one token of lookahead, and the checks that PHP's scanner makes for its parser.
import type { Expression, Located, SyntaxNotice } from './ast.ts';
import type { Feature } from './features.ts';
import type { Lexer, Token } from './lexer.ts';
import { leadingPart } from './lines.ts';
import { PhpSyntaxError } from './syntax-error.ts';
import { unexpectedMessage } from './unexpected.ts';

/** How deep expressions and statements may nest. Parser and compiler both recurse on them, on the JavaScript stack. */
export const NESTING_LIMIT = 500;

const CLOSERS: Record<string, string> = { '(': ')', '[': ']', '{': '}' };

export class Cursor {
  /** The next token, not yet taken, and its kind. */
  token: Token;
  kind = '';
  /** The last token taken. */
  previous: Token;
  readonly notices: SyntaxNotice[] = [];
  /**
   * A keyword at the start of an argument. If no expression follows, PHP's error expects the `:` of a named argument.
   */
  possibleArgumentName: Token | null = null;
  lateError: PhpSyntaxError | null = null;
  private readonly lexer: Lexer;
  /** Tokens read ahead by `peek`, comments among them. */
  private readonly queue: Token[] = [];
  private readonly openBrackets: { char: string; line: number }[] = [];
  private docComment: string | null = null;
  private depth = 0;

  constructor(lexer: Lexer) {
    this.lexer = lexer;
    this.token = this.previous = { kind: 'Start', text: '', line: 1, endLine: 1, start: 0, end: 0 };
    this.next();
  }

  has(feature: Feature): boolean {
    return this.lexer.has(feature);
  }

  is(kind: string): boolean {
    return this.kind === kind;
  }

  /** Takes the next token. */
  next(): Token {
    let token: Token;
    do token = this.queue.length === 0 ? this.lexer.readInk() : this.queue.shift()!;
    while (!this.admit(token));
    this.previous = this.token;
    this.token = token;
    this.kind = token.kind;
    return this.previous;
  }

  /** The kind of a token beyond the next. */
  peek(distance = 1): string {
    for (let index = 0, seen = 0; ; index++) {
      const { kind } = (this.queue[index] ??= this.lexer.readInk());
      if (kind !== 'Whitespace' && kind !== 'Comment' && kind !== 'DocComment' && ++seen === distance) return kind;
    }
  }

  accept(kind: string): boolean {
    if (this.kind !== kind) return false;
    this.next();
    return true;
  }

  acceptAmpersand(): boolean {
    return this.accept('&') || this.accept('&$');
  }

  /** Takes a token of this kind. `expected` is what PHP's error lists otherwise, if not just that kind. */
  expect(kind: string, expected?: readonly string[]): Token {
    if (this.kind !== kind) this.fail(expected ?? [kind]);
    return this.next();
  }

  /** Reads `item, item, ...`. With `continues`, a trailing comma is allowed: it says whether another item follows. */
  list<Item>(read: (cursor: Cursor) => Item, continues?: (cursor: Cursor) => boolean): Item[] {
    const items = [read(this)];
    while (this.accept(',') && (continues === undefined || continues(this))) items.push(read(this));
    return items;
  }

  /** Places a node from the start of `first` to the end of the last token taken. */
  locate<Fields extends object>(first: Located, fields: Fields): Fields & Located {
    const node = fields as Fields & Located;
    node.line = (leadingPart(node as Located as Expression) ?? first).line;
    node.start = first.start;
    node.end = this.previous.end;
    return node;
  }

  /** A closure inside an attribute must not take the doc comment of what the attribute is on. */
  keepingDocComment<T>(read: () => T): T {
    const outer = this.takeDocComment();
    const result = read();
    this.docComment ??= outer;
    return result;
  }

  /** Takes the latest doc comment since the last `}`, so that only one declaration gets it (backup_doc_comment). */
  takeDocComment(): string | null {
    const comment = this.docComment;
    this.docComment = null;
    return comment;
  }

  descend(): void {
    if (++this.depth > NESTING_LIMIT) {
      this.refuse(`Code nested more than ${NESTING_LIMIT} levels deep is beyond dtor's limit`);
    }
  }

  ascend(): void {
    this.depth--;
  }

  notice(level: SyntaxNotice['level'], message: string, line: number): void {
    this.notices.push({ level, message, line });
  }

  fail(expected: readonly string[] = []): never {
    // In PHP 7 a backslash is a token of its own, and it is the keyword after it that is unexpected.
    if (this.is('\\') && !this.has('namesAreOneToken') && this.accept('\\')) this.fail(['Identifier']);
    const { token } = this;
    const line = token.kind === 'OpenString' || token.kind === ';' ? token.line : token.endLine;
    const atEnd = token.kind === 'End' || token.kind === 'OpenString';
    const message = unexpectedMessage(
      token,
      this.previous === this.possibleArgumentName ? [':'] : expected,
      this.lexer,
    );
    throw new PhpSyntaxError(message, line, token.start, { atEnd });
  }

  refuse(message: string, place: Located = this.token, traits?: { fatal?: boolean; atEnd?: boolean }): never {
    throw new PhpSyntaxError(message, place.line, place.start, traits);
  }

  /** Takes the next token as the last, with no regard for the text after it. */
  endInput(): void {
    this.queue.unshift({ ...this.token, kind: 'End', line: this.token.endLine });
    this.next();
  }

  /** For syntax that PHP parses and then refuses to compile, and that our tree has no node for. */
  refuseOnceParsed(message: string, place: Located): void {
    this.lateError ??= new PhpSyntaxError(message, place.line, place.start, { fatal: true });
  }

  /** Checks a token as it comes into view, and says whether the grammar sees it. */
  private admit(token: Token): boolean {
    switch (token.kind) {
      // The cases are tried in turn, so the commonest tokens leave first.
      case 'Variable':
      case 'Identifier':
      case '->':
      case ';':
      case ',':
        break;
      case 'Whitespace':
      case 'Comment':
      case 'OpenTag':
        return false;
      case 'DocComment':
        this.docComment = token.text;
        return false;
      case 'OpenComment':
        this.reportOpenComment(token);
        return false;
      case 'CloseTag':
        token.kind = ';';
        break;
      case 'EchoTag':
        token.kind = 'echo';
        break;
      case '(':
      case '[':
      case '{':
      case '#[':
      case '${':
      case '{$':
        this.openBrackets.push({ char: token.text[token.text.length - 1], line: token.line });
        break;
      case '}':
        this.docComment = null;
        this.closeBracket(token);
        break;
      case ')':
      case ']':
      case 'End':
        this.closeBracket(token);
        break;
      case 'Integer':
        if (/^0[\d_]*[89]/.test(token.text)) this.refuse('Invalid numeric literal', token);
        break;
      case '(int)':
      case '(float)':
      case '(bool)':
      case '(string)':
        this.checkCastSpelling(token);
    }
    return true;
  }

  private reportOpenComment(token: Token): void {
    const message = `Unterminated comment starting line ${token.line}`;
    if (this.has('refusesOpenComment')) this.refuse(message, token, { atEnd: true });
    this.notice('warning', message, token.line);
  }

  private closeBracket(token: Token): void {
    const open = this.openBrackets.pop();
    const atEnd = token.kind === 'End';
    if (open === undefined ? atEnd : CLOSERS[open.char] === token.kind) return;
    if (!this.has('bracketMatching')) return;
    if (open === undefined) this.refuse(`Unmatched '${token.kind}'`, token);
    const where = open.line === token.line ? '' : ` on line ${open.line}`;
    this.refuse(`Unclosed '${open.char}'${where}${atEnd ? '' : ` does not match '${token.kind}'`}`, token, { atEnd });
  }

  private checkCastSpelling(token: Token): void {
    const spelling = token.text.replace(/[ \t]/g, '').toLowerCase();
    if (spelling === '(real)') {
      if (this.has('refusesRealCast')) this.refuse('The (real) cast has been removed, use (float) instead', token);
      this.notice('deprecated', 'The (real) cast is deprecated, use (float) instead', token.line);
    } else if (spelling !== token.kind && this.has('deprecatesCastAliases')) {
      this.notice(
        'deprecated',
        `Non-canonical cast ${spelling} is deprecated, use the ${token.kind} cast instead`,
        token.line,
      );
    }
  }
}
