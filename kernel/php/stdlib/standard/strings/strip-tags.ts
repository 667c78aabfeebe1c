import { toStr } from '../../../runtime/operators/conversions.ts';
import { PhpArray } from '../../../values/array.ts';
import { lowerCase } from '../../../values/bytes.ts';
import { paceAt } from '../../../values/pacing.ts';
import { findBytes, replaceMatches } from '../../../values/scanning.ts';
import { joinTexts, TextBuilder } from '../../../values/text-builder.ts';
import { builtin } from '../../declare.ts';
import { isSpace, untilNul } from './characters.ts';

/** `</A href=x>` is `<a>`. */
function bareTag(tag: string): string {
  const [head] = /^[^> \t-\r]*/.exec(tag)!;
  const dropOuter = (slash: string, at: number): string => (tag[at - 1] === '<' || tag[at + 1] === '>' ? '' : slash);
  return `${replaceMatches(lowerCase(head), /\//g, dropOuter)}>`;
}

/** The state machine of php_strip_tags_ex. Each state is the method that takes the next byte. */
class TagStripper {
  private readonly input: string;
  private readonly allowed: string;
  private state: 'inText' | 'inTag' | 'inCode' | 'inDeclaration' | 'inComment' = 'inText';
  private at = 0;
  private readonly output = new TextBuilder();
  private tag = new TextBuilder();
  private quote = '';
  private depth = 0;
  private isXml = false;
  /** In PHP code: the open string's quote, and the count of open parentheses. */
  private codeQuote = '';
  private parentheses = 0;

  constructor(input: string, allowed: string) {
    this.input = input;
    this.allowed = allowed;
  }

  strip(): string {
    for (; this.at < this.input.length; this.at++) {
      paceAt(this.at);
      const byte = this.input[this.at];
      if (byte === '>' && this.depth > 0 && this.state !== 'inComment') this.depth--;
      else if (byte !== '\0' && !(byte === '>' && this.quote !== '')) this[this.state](byte);
    }
    return this.output.text();
  }

  private follows(text: string): boolean {
    return this.at >= text.length && lowerCase(this.input.slice(this.at - text.length, this.at)) === text;
  }

  private opensTag(byte: string): boolean {
    return byte === '<' && !isSpace(this.input.charCodeAt(this.at + 1));
  }

  private noteQuote(byte: string): void {
    if (byte === this.quote) this.quote = '';
    else if (this.quote === '' && (byte === '"' || byte === "'")) this.quote = byte;
  }

  inText(byte: string): void {
    if (this.opensTag(byte)) {
      this.state = 'inTag';
      this.tag = new TextBuilder();
      this.tag.add(byte);
      this.codeQuote = '';
    } else {
      this.output.add(byte);
    }
  }

  inTag(byte: string): void {
    if (byte === '<' && this.quote !== '') return;
    if (this.opensTag(byte)) {
      this.depth++;
    } else if (byte === '>') {
      if (!(this.isXml && this.follows('-'))) this.closeTag();
    } else if ((byte === '!' || byte === '?') && this.follows('<')) {
      this.state = byte === '!' ? 'inDeclaration' : 'inCode';
      this.parentheses = 0;
    } else {
      this.noteQuote(byte);
      this.tag.add(byte);
    }
  }

  private closeTag(): void {
    const tag = `${this.tag.text()}>`;
    if (this.allowed !== '' && findBytes(this.allowed, bareTag(tag)) >= 0) this.output.add(tag);
    this.state = 'inText';
    this.isXml = false;
  }

  inCode(byte: string): void {
    if (byte === '(' || byte === ')') {
      if (this.codeQuote === '') this.parentheses += byte === '(' ? 1 : -1;
    } else if (byte === '>') {
      if (this.parentheses === 0 && this.codeQuote !== '"' && this.follows('?')) this.state = 'inText';
    } else if ((byte === '"' || byte === "'") && !this.follows('\\')) {
      this.codeQuote = this.codeQuote === byte ? '' : byte;
      this.noteQuote(byte);
    } else if ((byte === 'l' || byte === 'L') && this.at > 4 && this.follows('<?xm')) {
      this.state = 'inTag';
      this.isXml = true;
    }
  }

  inDeclaration(byte: string): void {
    if (byte === '>') this.state = 'inText';
    else if (byte === '-' && this.follows('!-')) this.state = 'inComment';
    else if ((byte === 'e' || byte === 'E') && this.follows('doctyp')) this.state = 'inTag';
    else if (!this.follows('\\')) this.noteQuote(byte);
  }

  inComment(byte: string): void {
    if (byte === '>' && this.follows('--')) this.state = 'inText';
  }
}

export function stripTags(text: string, allowed: string): string {
  return new TagStripper(text, lowerCase(untilNul(allowed))).strip();
}

builtin('strip_tags(string $string, array|string|null $allowed_tags = null): string', (string, tags) => {
  const allowed = tags instanceof PhpArray ? joinTexts(tags.toValues(), (tag) => `<${toStr(tag)}>`) : (tags ?? '');
  return stripTags(string, allowed);
});
