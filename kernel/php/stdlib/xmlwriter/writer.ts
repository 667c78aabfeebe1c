// The state machine of libxml2's xmlTextWriter. Each step returns false where it is out of place.
import { lowerCase, upperCase } from '../../values/bytes.ts';
import { escape, SPECIAL_IN_ATTRIBUTE } from '../libxml/tree/characters.ts';
import { isKnownEncoding } from '../libxml/wasm/encoding.ts';
import type { Output } from './output.ts';

export type Kind = 'element' | 'comment' | 'instruction' | 'cdata' | 'dtd' | 'ELEMENT' | 'ATTLIST' | 'ENTITY';

interface Open {
  kind: Kind;
  name: string;
  /** Whether its start is over, and its content has begun. */
  hasContent: boolean;
}

const CONTENT_STARTS: Partial<Record<Kind, string>> = {
  element: '>',
  instruction: ' ',
  dtd: ' [',
  ELEMENT: ' ',
  ATTLIST: ' ',
  ENTITY: ' "',
};

export function prefixed(prefix: string | null, name: string): string {
  return prefix === null ? name : `${prefix}:${name}`;
}

export class Writer {
  readonly output: Output;
  isIndenting = false;
  indentation = ' ';
  private readonly open: Open[] = [];
  private isInAttribute = false;
  /** The open start tag still has to declare these: URIs by attribute name. */
  private declarations = new Map<string, string>();
  /** After text, an end tag stays on the same line. */
  private indentsEndTag = true;

  constructor(output: Output) {
    this.output = output;
  }

  startDocument(version: string | null, encoding: string | null, standalone: string | null): boolean {
    if (this.top !== undefined) return false;
    if (encoding !== null && !isKnownEncoding(encoding)) return false;
    this.output.encoding = encoding;
    const name = encoding !== null && /^utf-(?:8|16)$/i.test(encoding) ? upperCase(encoding) : encoding;
    this.write(`<?xml version="${version ?? '1.0'}"${name === null ? '' : ` encoding="${name}"`}`);
    return this.write(`${standalone === null ? '' : ` standalone="${standalone}"`}?>\n`);
  }

  endDocument(): boolean {
    while (this.top !== undefined) this.end(this.top.kind);
    if (!this.isIndenting) this.write('\n');
    this.output.flush();
    return true;
  }

  startElement(name: string): boolean {
    if (this.top?.kind === 'instruction') return false;
    if (this.closeStartTag()) this.breakLine();
    return this.push('element', name, `${this.indent(this.open.length)}<${name}`);
  }

  /** False if the tag already gives the prefix another URI. */
  declare(prefix: string | null, uri: string | null): boolean {
    const name = prefix === null ? 'xmlns' : `xmlns:${prefix}`;
    if (uri === null || !this.isInStartTag) return true;
    if (!this.declarations.has(name)) this.declarations.set(name, uri);
    return this.declarations.get(name) === uri;
  }

  startAttribute(name: string): boolean {
    if (!this.isInStartTag) return false;
    this.endAttribute();
    this.isInAttribute = true;
    return this.write(` ${name}="`);
  }

  endAttribute(): boolean {
    if (!this.isInAttribute) return false;
    this.isInAttribute = false;
    return this.write('"');
  }

  fullEndElement(): boolean {
    if (this.closeStartTag() && this.isIndenting) this.indentsEndTag = false;
    return this.end('element');
  }

  startComment(): boolean {
    if (this.isInAttribute || (this.top !== undefined && this.top.kind !== 'element')) return false;
    if (this.closeStartTag()) this.breakLine();
    return this.push('comment', '', `${this.indent(this.open.length)}<!--`);
  }

  startInstruction(target: string): boolean {
    const { top } = this;
    if (lowerCase(target) === 'xml') return false;
    if (top !== undefined && top.kind !== 'element' && (top.kind !== 'dtd' || top.hasContent)) return false;
    this.closeStartTag();
    return this.push('instruction', '', `<?${target}`);
  }

  startCdata(): boolean {
    const kind = this.top?.kind ?? 'element';
    if (kind !== 'element' && kind !== 'instruction') return false;
    this.closeStartTag();
    return this.push('cdata', '', '<![CDATA[');
  }

  startDtd(name: string, publicId: string | null, systemId: string | null): boolean {
    if (name === '') return false;
    if (this.top !== undefined) return false;
    this.push('dtd', name, `<!DOCTYPE ${name}`);
    if (systemId === null) return publicId === null;
    const [gap, wideGap] = this.isIndenting ? ['\n', '\n       '] : [' ', ' '];
    return this.write(`${gap}${publicId === null ? 'SYSTEM ' : `PUBLIC "${publicId}"${wideGap}`}"${systemId}"`);
  }

  startDeclaration(kind: 'ELEMENT' | 'ATTLIST' | 'ENTITY', name: string): boolean {
    const { top } = this;
    if (top !== undefined && top.kind !== 'dtd') return false;
    if (top?.hasContent === false) {
      this.startContent();
      this.breakLine();
    }
    return this.push(kind, name, `${this.indent(this.open.length)}<!${kind} ${name}`);
  }

  externalEntity(publicId: string | null, systemId: string | null, notation: string | null): boolean {
    if (systemId === null) return false;
    this.write(`${publicId === null ? ' SYSTEM' : ` PUBLIC "${publicId}"`} "${systemId}"`);
    return notation === null || this.write(` NDATA ${notation}`);
  }

  end(kind: Kind): boolean {
    if (kind === 'dtd') while (this.top && /^[A-Z]|comment/.test(this.top.kind)) this.end(this.top.kind);
    const { top } = this;
    if (top?.kind !== kind) return kind === 'dtd' || (kind === 'instruction' && top === undefined);
    this.write(this.endOf(top));
    this.open.pop();
    if (kind !== 'cdata') this.breakLine();
    return true;
  }

  text(content: string): boolean {
    if (this.isInAttribute) return this.write(escape(content, SPECIAL_IN_ATTRIBUTE, this.output.encoding === null));
    return this.raw(this.top?.kind === 'element' ? escape(content, /[<>&"\r]/g) : content);
  }

  raw(content: string): boolean {
    if (!this.isInAttribute) this.startContent();
    if (this.isIndenting) this.indentsEndTag = false;
    return this.write(content);
  }

  private get top(): Open | undefined {
    return this.open.at(-1);
  }

  private get isInStartTag(): boolean {
    return this.top?.kind === 'element' && !this.top.hasContent;
  }

  private write(text: string): true {
    this.output.write(text);
    return true;
  }

  private push(kind: Kind, name: string, start: string): true {
    this.open.push({ kind, name, hasContent: false });
    return this.write(start);
  }

  private indent(depth: number): string {
    return this.isIndenting ? this.indentation.repeat(depth) : '';
  }

  private breakLine(): void {
    if (this.isIndenting) this.write('\n');
  }

  private endAttributes(): void {
    this.endAttribute();
    for (const [name, uri] of [...this.declarations].reverse()) {
      this.write(` ${name}="${escape(uri, SPECIAL_IN_ATTRIBUTE)}"`);
    }
    this.declarations.clear();
  }

  private startContent(): void {
    const { top } = this;
    if (top === undefined || top.hasContent) return;
    this.endAttributes();
    top.hasContent = true;
    this.write(CONTENT_STARTS[top.kind] ?? '');
  }

  /** Whether one was open. */
  private closeStartTag(): boolean {
    const wasOpen = this.isInStartTag;
    if (wasOpen) this.startContent();
    return wasOpen;
  }

  private endOf({ kind, name, hasContent }: Open): string {
    if (kind === 'element') {
      const indent = this.indentsEndTag ? this.indent(this.open.length - 1) : '';
      this.indentsEndTag = true;
      this.endAttributes();
      return hasContent ? `${indent}</${name}>` : '/>';
    }
    if (kind === 'dtd' || kind === 'ENTITY') return hasContent ? (kind === 'dtd' ? ']>' : '">') : '>';
    return kind === 'comment' ? '-->' : kind === 'instruction' ? '?>' : kind === 'cdata' ? ']]>' : '>';
  }
}
