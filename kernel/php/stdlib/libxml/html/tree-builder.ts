// From the tokens of HTML to a tree, by libxml2's rules, which are not those of a browser.
import { ERROR, errorState, FATAL, reportWithPosition, xmlError } from '../errors.ts';
import { LIBXML_HTML_NOIMPLIED, LIBXML_NOBLANKS, LIBXML_NOERROR, LIBXML_PARSEHUGE } from '../options.ts';
import { addAttribute } from '../tree/attributes.ts';
import { ATTRIBUTE, CDATA, ELEMENT, HTML_DOCUMENT, link, TEXT, XmlDocument, XmlNode } from '../tree/node.ts';
import {
  BLOCK_ELEMENTS,
  BOOLEAN_ATTRIBUTES,
  FORMATTING_ELEMENTS,
  FRAME_ELEMENTS,
  HEAD_ELEMENTS,
  isClosedBy,
  RAW_TEXT_ELEMENTS,
  strengthOf,
  VOID_ELEMENTS,
} from './elements.ts';

const TAG_MISMATCH = 76;
const RESOURCE_LIMIT = 114;
const ID_REDEFINED = 513;
const STRUCTURE_ERROR = 800;
const MOST_ERRORS = 100;

export class HtmlTreeBuilder {
  readonly doc = new XmlDocument(HTML_DOCUMENT);
  /** Where the tokenizer is. */
  line = 1;
  column = 1;
  hasGivenUp = false;
  private readonly options: number;
  private readonly open: XmlNode[] = [];
  private readonly ids = new Set<string>();
  private hasHead = false;
  private hasBody = false;
  /** How many misplaced `html`, `head` and `body` tags were dropped. As many of their end tags are dropped too. */
  private dropped = 0;
  private errorCount = 0;

  constructor(url: string | null, options: number) {
    this.options = options;
    Object.assign(this.doc, { url, version: null, standalone: true });
  }

  add(node: XmlNode): XmlNode {
    node.line = this.line;
    return link(this.open.at(-1) ?? this.doc, node);
  }

  /** An attribute without a value has null. */
  startTag(name: string, attributes: Map<string, string | null>, isSelfClosing: boolean): void {
    this.makeRoomFor(name);
    if (this.isMisplaced(name)) {
      this.complain(STRUCTURE_ERROR, `htmlParseStartTag: misplaced <${name}> tag`);
      this.dropped++;
      return;
    }
    const deepest = this.options & LIBXML_PARSEHUGE ? 2048 : 256;
    if (this.open.length >= deepest) {
      this.complain(RESOURCE_LIMIT, `Excessive depth in document: ${deepest}, use XML_PARSE_HUGE option`, FATAL);
      this.hasGivenUp = true;
      return;
    }
    const element = this.push(name);
    for (const [key, value] of attributes) this.addAttribute(element, key, value);
    if (isSelfClosing || VOID_ELEMENTS.has(name)) this.open.pop();
  }

  endTag(name: string): void {
    const { open } = this;
    if (this.dropped > 0 && (name === 'html' || name === 'head' || name === 'body')) {
      this.dropped--;
      return;
    }
    const index = open.findLastIndex((element) => element.name === name);
    if (index < 0) return this.complain(TAG_MISMATCH, `Unexpected end tag : ${name}`);
    const inner = open.slice(index + 1).reverse();
    const isBlocked = inner.some((element) => strengthOf(element.name) > strengthOf(name));
    for (const element of isBlocked ? [inner[0]] : inner.filter((left) => FORMATTING_ELEMENTS.has(left.name))) {
      this.complain(TAG_MISMATCH, `Opening and ending tag mismatch: ${name} and ${element.name}`);
    }
    if (!isBlocked) open.length = index;
  }

  text(content: string): void {
    const { current } = this;
    const start = content.search(/[^ \t\r\n\f]/);
    if (current === '' || current === 'html' || current === 'head') {
      const space = start < 0 ? content : content.slice(0, start);
      if (!(this.options & LIBXML_NOBLANKS)) this.addText(TEXT, space);
      if (start < 0) return;
      this.makeRoomFor('p');
      this.addText(TEXT, content.slice(start));
    } else if (start >= 0 || !(this.options & LIBXML_NOBLANKS) || this.isAmongText()) {
      this.addText(RAW_TEXT_ELEMENTS.has(current) ? CDATA : TEXT, content);
    }
  }

  private get current(): string {
    return this.open.at(-1)?.name ?? '';
  }

  /** Whether white space here could show on the page. */
  private isAmongText(): boolean {
    const parent = this.open.at(-1)!;
    const { name } = parent.last ?? parent;
    return !BLOCK_ELEMENTS.has(name) || /^(?:body|div|p|pre|li|d[dt]|t[dh]|h\d|address|blockquote|form)$/.test(name);
  }

  private addText(type: number, content: string): void {
    const parent = this.open.at(-1);
    if (parent === undefined || content === '') return;
    if (parent.last?.type === type) parent.last.content += content;
    else this.add(new XmlNode(type, this.doc, '', content));
  }

  private addAttribute(element: XmlNode, name: string, given: string | null): void {
    const value = given ?? (BOOLEAN_ATTRIBUTES.has(name) ? name : null);
    if (value === null) {
      link(element, new XmlNode(ATTRIBUTE, this.doc, name));
      return;
    }
    const attribute = addAttribute(element, name, null, value);
    if (!attribute.isId || value === '') return;
    attribute.isId = !this.ids.has(value);
    if (!attribute.isId) this.complain(ID_REDEFINED, `ID ${value} already defined`);
    this.ids.add(value);
  }

  private isOpen(name: string): boolean {
    return this.open.some((element) => element.name === name);
  }

  private isMisplaced(name: string): boolean {
    if (name === 'html') return this.open.length > 0;
    return name === 'head' ? this.open.length !== 1 : name === 'body' && this.isOpen('body');
  }

  private push(name: string): XmlNode {
    const element = this.add(new XmlNode(ELEMENT, this.doc, name));
    this.open.push(element);
    this.hasHead ||= name === 'head' || name === 'body';
    this.hasBody ||= name === 'body';
    return element;
  }

  /** Closes what a start tag ends, and opens what it implies (htmlAutoClose, htmlCheckImplied). */
  private makeRoomFor(name: string): void {
    while (isClosedBy(this.current, name)) this.open.pop();
    if (this.options & LIBXML_HTML_NOIMPLIED || name === 'html') return;
    if (this.open.length === 0) this.push('html');
    if (name === 'head' || name === 'body') return;
    if (this.open.length === 1 && HEAD_ELEMENTS.has(name)) {
      if (!this.hasHead) this.push('head');
    } else if (!this.hasBody && !FRAME_ELEMENTS.has(name) && !this.isOpen('head')) {
      this.push('body');
    }
  }

  private complain(code: number, message: string, level = ERROR): void {
    if (++this.errorCount > MOST_ERRORS || (this.options & LIBXML_NOERROR && errorState().collected === null)) return;
    const { line, column, doc } = this;
    reportWithPosition({ ...xmlError(level, code, `${message}\n`), file: doc.url ?? '', line, column }, doc.url, line);
  }
}
