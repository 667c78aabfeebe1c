// php-parser's lexer, corrected where it reads code differently from PHP. string-lexer.ts does the same for strings.
import stockTokens from 'php-parser/src/tokens.js';
import type { Located } from './ast.ts';
import { type Feature, type Grammar, grammarOf, type Release } from './features.ts';
import { INTEGER, LABEL, NAME, StringLexer, VARIABLE } from './string-lexer.ts';

export interface SourceOptions {
  /** The source has no open tag, as in `eval`. */
  startInCode?: boolean;
  version?: Release;
  /** In place of the version's. */
  grammar?: Grammar;
  /** Whether `<?` opens code. On unless refused, as in PHP. */
  shortOpenTag?: boolean;
  skipShebang?: boolean;
}

export interface Token extends Located {
  /**
   * A keyword or operator is its own kind, in lower case and in its main spelling (`exit` for `die`, `(int)` for
   * `( integer )`); `&$` is an ampersand before a variable or `...`. The other kinds are capitalised: Identifier,
   * QualifiedName, FullyQualifiedName, RelativeName, Variable, Integer, Float, QuotedString, OpenString (never closed),
   * StringContent, VariableName, OffsetNumber, HeredocStart, HeredocEnd, InlineHtml, OpenTag, EchoTag, CloseTag,
   * Whitespace, Comment, DocComment, OpenComment (never closed), BadCharacter and End.
   */
  kind: string;
  text: string;
  endLine: number;
}

const DIGITS = '\\d+(?:_\\d+)*';
const EXPONENT = `[eE][+-]?${DIGITS}`;
const FLOAT = new RegExp(`(?:${DIGITS}\\.(?:${DIGITS})?|\\.${DIGITS})(?:${EXPONENT})?|${DIGITS}${EXPONENT}`, 'y');
const WHOLE_NUMBER = new RegExp(INTEGER, 'y');
const EXPLICIT_OCTAL = /0[oO]/y;
const NAME_PART = new RegExp(`\\\\(${LABEL})`, 'y');
const WHITESPACE = /[ \t\r\n]+/y;
const LINE_COMMENT = /(?:#|\/\/)[^\r\n]*?(?=[\r\n]|\?>|$)/y;
const DOC_COMMENT_START = /\/\*\*[ \t\r\n]/y;
const GAP = '(?:[ \\t\\r\\n]|/\\*(?:[^*]|\\*(?!/))*\\*/|(?:#(?!\\[)|//)[^\\r\\n]*[\\r\\n])';
const FROM = 'from(?![\\w\\x80-\\uffff])';
const SPACES_AND_FROM = new RegExp(`[ \\t\\r\\n]+${FROM}`, 'iy');
const GAP_AND_FROM = new RegExp(`${GAP}+${FROM}`, 'iy');
const ENUM_NAME = new RegExp(`${GAP}+(?!extends|implements)${LABEL}`, 'iy');
const VARIABLE_AHEAD = new RegExp(`${GAP}*(?:\\$|\\.\\.\\.)`, 'y');
const SET_SUFFIX = /\(set\)/iy;
const CAST = /\([ \t]*([a-zA-Z]+)[ \t]*\)/y;
const OBJECT_OPERATOR = /\??->/y;
const CLOSE_TAG = /\?>(?:\r\n?|\n)?/y;
const LONG_OPEN_TAG = /<\?php(?:[ \t\n]|\r\n?|$)/iy;
const SHEBANG = /#![^\r\n]*(?:\r\n?|\n)/y;
const LINE_END = /\r\n?|\n/g;

/** Names that start with these letters take a shortcut. A `b` cannot, since it may start a string: `b'text'`. */
const [LOWER_C, LOWER_Z] = ['c', 'z'].map((letter) => letter.charCodeAt(0));
const CAST_ALIASES: Record<string, string | undefined> = {
  integer: 'int',
  boolean: 'bool',
  double: 'float',
  real: 'float',
  binary: 'string',
};
const VISIBILITIES = new Set(['public', 'protected', 'private']);
const LATE_KEYWORDS = new Map<string, Feature>([
  ['match', 'match'],
  ['readonly', 'readonly'],
  ['enum', 'enums'],
  ['__property__', 'propertyHooks'],
]);

export class Lexer extends StringLexer {
  private line = 1;
  private nextLineStart = 0;
  /** Gives a keyword as the very string that the grammar spells, which V8 compares by its address. */
  private readonly keywordKinds: Map<string, string>;

  constructor() {
    super({ tokens: stockTokens });
    this.all_tokens = false;
    this.keywords.yield = stockTokens.names.T_YIELD;
    this.keywordKinds = new Map(
      [...Object.keys(this.keywords), 'fn', ...LATE_KEYWORDS.keys()].map((word) => [word, word]),
    );
  }

  open(source: string, options: SourceOptions): this {
    this.has = options.grammar ?? grammarOf(options.version ?? '8.5');
    // The stock lexer reads the operators, of which only this one depends on its version.
    this.version = this.has('nullsafe') ? 800 : 704;
    this.short_tags = options.shortOpenTag ?? true;
    this.mode_eval = options.startInCode ?? false;
    this.setInput(source);
    if (options.skipShebang) this.take(SHEBANG);
    this.line = 1;
    this.findLineEnd(0);
    return this;
  }

  /** The next token, whitespace and comments included. Bad input gives a token too. */
  read(): Token {
    const start = this.offset;
    const line = this.lineAt(start);
    const kind = start < this.size ? this.stateCb() : 'End';
    const end = this.offset;
    return { kind, text: this.source.slice(start, end), line, endLine: this.lineAt(end), start, end };
  }

  /** The same, but it passes over the whitespace between tokens of code. */
  readInk(): Token {
    if (this.curCondition === 'ST_IN_SCRIPTING' && this.source.charCodeAt(this.offset) <= 32) this.take(WHITESPACE);
    return this.read();
  }

  /**
   * php-parser's number for a keyword, a cast or a long operator. Only for error messages: after this call, the lexer
   * cannot go on reading.
   */
  stockId(kind: string): number | undefined {
    if (/^\w/.test(kind)) return kind === 'yield from' ? stockTokens.names.T_YIELD_FROM : this.keywords[kind];
    if (kind.length > 2 && kind.startsWith('(')) return this.castKeywords[kind.slice(1, -1)];
    if (kind === '{$' || kind === '${') {
      return stockTokens.names[kind === '{$' ? 'T_CURLY_OPEN' : 'T_DOLLAR_OPEN_CURLY_BRACES'];
    }
    this.setInput(kind).input();
    const id = this.consume_TOKEN();
    return typeof id === 'number' ? id : undefined;
  }

  private lineAt(offset: number): number {
    while (offset >= this.nextLineStart) {
      this.line++;
      this.findLineEnd(this.nextLineStart);
    }
    return this.line;
  }

  private findLineEnd(from: number): void {
    this.nextLineStart = this.sees(LINE_END, from) ? LINE_END.lastIndex : this.size + 1;
  }

  override matchINITIAL(): string {
    let tag = this.source.indexOf('<?', this.offset);
    while (tag >= 0 && !this.short_tags && this.source[tag + 2] !== '=' && !this.sees(LONG_OPEN_TAG, tag)) {
      tag = this.source.indexOf('<?', tag + 2);
    }
    if (tag !== this.offset) {
      this.offset = tag < 0 ? this.size : tag;
      return 'InlineHtml';
    }
    if (this.conditionStack.length > 1) this.popState();
    else this.begin('ST_IN_SCRIPTING');
    if (this.source[tag + 2] === '=') return this.step(3, 'EchoTag');
    return this.take(LONG_OPEN_TAG) ? 'OpenTag' : this.step(2, 'OpenTag');
  }

  override matchST_LOOKING_FOR_PROPERTY(): string {
    const start = this.offset;
    if (this.take(NAME)) {
      this.popState();
      return 'Identifier';
    }
    if (this.take(WHITESPACE)) return 'Whitespace';
    if (this.take(OBJECT_OPERATOR)) return this.source.slice(start, this.offset);
    const comment = this.comment();
    if (comment !== null) return comment;
    this.popState();
    return this.stateCb();
  }

  override matchST_IN_SCRIPTING(): string {
    const char = this.source[this.offset];
    const code = this.source.charCodeAt(this.offset);
    // The cases are tried in turn, so the commonest come first.
    if (code >= LOWER_C && code <= LOWER_Z) return this.T_STRING();
    switch (char) {
      case '$':
        return this.take(VARIABLE) ? 'Variable' : this.step(1, char);
      case '(':
        return this.cast() ?? this.step(1, char);
      case ')':
      case ';':
      case ',':
      case '[':
      case ']':
        return this.step(1, char);
      case '-':
      case '=':
        return this.operator();
      case '{':
        this.begin('ST_IN_SCRIPTING');
        return this.step(1, char);
      case '}':
        if (this.conditionStack.length > 2) this.popState();
        return this.step(1, char);
      case "'":
      case '"':
        return this.quoted(this.offset);
      case '`':
        this.begin('ST_BACKQUOTE');
        return this.step(1, char);
      case '\\':
        return this.takeNameTail() ? 'FullyQualifiedName' : this.step(1, char);
      case '#':
      case '/':
        if (this.source.startsWith('#[', this.offset) && this.has('attributes')) return this.step(2, '#[');
        return this.comment() ?? this.operator();
      case '<':
        return this.is_HEREDOC() ? 'HeredocStart' : this.operator();
      case '.':
        return this.take(FLOAT) ? 'Float' : this.operator();
      case '?':
        if (!this.take(CLOSE_TAG)) return this.operator();
        this.begin('INITIAL');
        return 'CloseTag';
      case 'b':
      case 'B':
        if (this.is_HEREDOC()) return 'HeredocStart';
        return `'"`.includes(this.source[this.offset + 1]) ? this.quoted(this.offset + 1) : this.T_STRING();
      case ' ':
      case '\t':
      case '\r':
      case '\n':
        this.take(WHITESPACE);
        return 'Whitespace';
      default:
        if (char >= '0' && char <= '9') return this.consume_NUM();
        return this.sees(NAME) ? this.T_STRING() : this.operator();
    }
  }

  override consume_NUM(): string {
    if (this.take(FLOAT)) return 'Float';
    if (!this.has('explicitOctal') && this.sees(EXPLICIT_OCTAL)) return this.step(1, 'Integer');
    this.take(WHOLE_NUMBER);
    return 'Integer';
  }

  override T_STRING(): string {
    const start = this.offset;
    this.take(NAME);
    const word = this.keywordKinds.get(this.source.slice(start, this.offset).toLowerCase());
    if (this.source[this.offset] === '\\' && (word === 'namespace' || this.fitsInName(word)) && this.takeNameTail()) {
      return word === 'namespace' ? 'RelativeName' : 'QualifiedName';
    }
    if (word === undefined || !this.isReserved(word)) return 'Identifier';
    if (word === 'enum' && !this.sees(ENUM_NAME)) return 'Identifier';
    if (word === 'yield' && this.take(this.has('commentsInYieldFrom') ? GAP_AND_FROM : SPACES_AND_FROM)) {
      return 'yield from';
    }
    if (VISIBILITIES.has(word) && this.has('asymmetricVisibility') && this.take(SET_SUFFIX)) return `${word}(set)`;
    return word === 'die' ? 'exit' : word;
  }

  private isReserved(keyword: string): boolean {
    const feature = LATE_KEYWORDS.get(keyword);
    return feature === undefined || this.has(feature);
  }

  private fitsInName(keyword: string | undefined): boolean {
    return keyword === undefined || !this.isReserved(keyword) || this.has('namesAreOneToken');
  }

  /** Takes `\A\B`, and says whether there was any of it. */
  private takeNameTail(): boolean {
    const start = this.offset;
    for (let part; (part = this.groups(NAME_PART)) !== null;) {
      if (!this.fitsInName(this.keywordKinds.get(part[1].toLowerCase()))) break;
      this.offset += part[0].length;
    }
    return this.offset > start;
  }

  private operator(): string {
    if (!this.has('pipe') && this.source.startsWith('|>', this.offset)) return this.step(1, '|');
    this.yytext = '';
    this.input();
    if (!this.is_TOKEN()) return 'BadCharacter';
    this.consume_TOKEN();
    if (this.yytext === '&' && this.sees(VARIABLE_AHEAD)) return '&$';
    return this.yytext === '<>' ? '!=' : this.yytext;
  }

  private cast(): string | null {
    const match = this.groups(CAST);
    if (match === null) return null;
    const type = match[1].toLowerCase();
    const known = type === 'void' ? this.has('voidCast') : typeof this.castKeywords[type] === 'number';
    return known ? this.step(match[0].length, `(${CAST_ALIASES[type] ?? type})`) : null;
  }

  private comment(): string | null {
    if (this.take(LINE_COMMENT)) return 'Comment';
    if (!this.source.startsWith('/*', this.offset)) return null;
    const kind = this.sees(DOC_COMMENT_START) ? 'DocComment' : 'Comment';
    const close = this.source.indexOf('*/', this.offset + 2);
    this.offset = close < 0 ? this.size : close + 2;
    return close < 0 ? 'OpenComment' : kind;
  }

  private quoted(quoteOffset: number): string {
    const quote = this.source[quoteOffset];
    const end = this.endOfText(quoteOffset + 1, quote);
    if (this.source[end] === quote) return this.step(end + 1 - this.offset, 'QuotedString');
    if (quote === "'") return this.step(this.size - this.offset, 'OpenString');
    this.begin('ST_DOUBLE_QUOTES');
    return this.step(quoteOffset + 1 - this.offset, quote);
  }
}

let idle: Lexer | undefined;

/** A lexer at the start of `source`. Making one is costly, so it is reused: finish reading before the next call. */
export function openLexer(source: string, options: SourceOptions): Lexer {
  idle ??= new Lexer();
  return idle.open(source, options);
}
