// php-parser's lexer, corrected where it reads strings differently from PHP (zend_language_scanner.l). The original
// loses line ends, knows only one heredoc at a time, misses `?->` and throws on bad input.
import StockLexer from 'php-parser/src/lexer.js';
import { grammarOf } from './features.ts';

export const LABEL = '[a-zA-Z_\\x80-\\uffff][\\w\\x80-\\uffff]*';
export const INTEGER =
  '0[xX][\\da-fA-F]+(?:_[\\da-fA-F]+)*|0[bB][01]+(?:_[01]+)*|0[oO][0-7]+(?:_[0-7]+)*|\\d+(?:_\\d+)*';
export const NAME = new RegExp(LABEL, 'y');
export const VARIABLE = new RegExp(`\\$${LABEL}`, 'y');
const VARIABLE_NAME = new RegExp(`${LABEL}(?=[[}])`, 'y');
const PROPERTY_ACCESS = new RegExp(`\\??->${LABEL}`, 'y');
const OFFSET_NUMBER = new RegExp(INTEGER, 'y');
const HEREDOC_START = new RegExp(`[bB]?<<<[ \\t]*(['"]?)(${LABEL})\\1(?:\\r\\n?|\\n)`, 'y');
const INDENTED_LABEL = new RegExp(`[ \\t]*(${LABEL})(?=[^\\w\\x80-\\uffff])`, 'y');
const INTERPOLATION = /\$[a-zA-Z_\x80-\uffff{]|\{\$/y;

const MATCHERS = {
  INITIAL: 'matchINITIAL',
  ST_IN_SCRIPTING: 'matchST_IN_SCRIPTING',
  ST_LOOKING_FOR_PROPERTY: 'matchST_LOOKING_FOR_PROPERTY',
  ST_LOOKING_FOR_VARNAME: 'matchST_LOOKING_FOR_VARNAME',
  ST_VAR_OFFSET: 'matchST_VAR_OFFSET',
  ST_DOUBLE_QUOTES: 'matchST_DOUBLE_QUOTES',
  ST_BACKQUOTE: 'matchST_BACKQUOTE',
  ST_HEREDOC: 'matchST_HEREDOC',
  ST_NOWDOC: 'matchST_NOWDOC',
} as const;

type State = keyof typeof MATCHERS;

/** Each `match...` method takes one token and returns its kind. */
export class StringLexer extends StockLexer {
  has = grammarOf('8.5');
  protected source = '';
  protected heredocLabels: string[] = [];

  override setInput(source: string): this {
    this.source = source;
    this.heredocLabels = [];
    return super.setInput(source);
  }

  override begin(state: State): this {
    this.conditionStack.push(state);
    this.enter(state);
    return this;
  }

  override popState(): void {
    const states = this.conditionStack;
    if (states.length > 1) states.pop();
    this.enter(states[states.length - 1] as State);
  }

  /** The stock lexer builds the method's name anew each time, which is twice for each `->`. */
  private enter(state: State): void {
    this.curCondition = state;
    this.stateCb = this[MATCHERS[state]];
  }

  protected sees(pattern: RegExp, offset = this.offset): boolean {
    pattern.lastIndex = offset;
    return pattern.test(this.source);
  }

  protected take(pattern: RegExp): boolean {
    if (!this.sees(pattern)) return false;
    this.offset = pattern.lastIndex;
    return true;
  }

  protected groups(pattern: RegExp, offset = this.offset): RegExpExecArray | null {
    pattern.lastIndex = offset;
    return pattern.exec(this.source);
  }

  /** Takes `length` characters as one token. */
  protected step(length: number, kind: string): string {
    this.offset += length;
    return kind;
  }

  /** Where literal text stops: at the quote, at an interpolation if there can be one, or at the end of the source. */
  protected endOfText(from: number, quote: string): number {
    for (let at = from; at < this.size; at++) {
      const char = this.source[at];
      if (char === quote) return at;
      if (char === '\\') at++;
      else if ((char === '$' || char === '{') && quote !== "'" && this.sees(INTERPOLATION, at)) return at;
    }
    return this.size;
  }

  override is_HEREDOC(): boolean {
    const start = this.groups(HEREDOC_START);
    if (start === null) return false;
    this.offset += start[0].length;
    this.heredocLabels.push(start[2]);
    this.begin(start[1] === "'" ? 'ST_NOWDOC' : 'ST_HEREDOC');
    return true;
  }

  override matchST_DOUBLE_QUOTES(): string {
    return this.quotedPart('"');
  }

  override matchST_BACKQUOTE(): string {
    return this.quotedPart('`');
  }

  override matchST_HEREDOC(): string {
    return this.sees(INTERPOLATION) ? this.interpolation() : this.heredocPart(true);
  }

  override matchST_NOWDOC(): string {
    return this.heredocPart(false);
  }

  override matchST_LOOKING_FOR_VARNAME(): string {
    this.popState();
    this.begin('ST_IN_SCRIPTING');
    return this.take(VARIABLE_NAME) ? 'VariableName' : this.stateCb();
  }

  override matchST_VAR_OFFSET(): string {
    if (this.take(OFFSET_NUMBER)) return 'OffsetNumber';
    if (this.take(VARIABLE)) return 'Variable';
    if (this.take(NAME)) return 'Identifier';
    const char = this.source[this.offset];
    const breaksOff = " \n\r\t\\'#".includes(char);
    if (breaksOff || char === ']') this.popState();
    if (breaksOff) return 'StringContent';
    return this.step(1, char > ' ' && char < '\x7f' ? char : 'BadCharacter');
  }

  private quotedPart(quote: string): string {
    if (this.source[this.offset] === quote) {
      this.popState();
      return this.step(1, quote);
    }
    if (this.sees(INTERPOLATION)) return this.interpolation();
    this.offset = this.endOfText(this.offset, quote);
    return 'StringContent';
  }

  private interpolation(): string {
    if (this.take(VARIABLE)) {
      const next = this.source[this.offset];
      if (next === '[') this.begin('ST_VAR_OFFSET');
      else if (this.sees(PROPERTY_ACCESS) && (next === '-' || this.has('nullsafe'))) {
        this.begin('ST_LOOKING_FOR_PROPERTY');
      }
      return 'Variable';
    }
    const dollarFirst = this.source[this.offset] === '$';
    this.begin(dollarFirst ? 'ST_LOOKING_FOR_VARNAME' : 'ST_IN_SCRIPTING');
    return dollarFirst ? this.step(2, '${') : this.step(1, '{$');
  }

  private closesHeredoc(at: number): boolean {
    const before = this.source[at - 1];
    return (before === '\n' || before === '\r') && this.groups(INDENTED_LABEL, at)?.[1] === this.heredocLabels.at(-1);
  }

  private heredocPart(interpolates: boolean): string {
    if (this.closesHeredoc(this.offset)) {
      this.take(INDENTED_LABEL);
      this.heredocLabels.pop();
      this.popState();
      return 'HeredocEnd';
    }
    let at = this.offset;
    do {
      const escapes = interpolates && this.source[at] === '\\' && !'\r\n'.includes(this.source[at + 1]);
      at += escapes ? 2 : 1;
    } while (at < this.size && !this.closesHeredoc(at) && !(interpolates && this.sees(INTERPOLATION, at)));
    this.offset = Math.min(at, this.size);
    return 'StringContent';
  }
}
