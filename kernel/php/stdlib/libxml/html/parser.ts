// Parsing HTML for DOMDocument. The WebAssembly build of libxml2 has no HTML parser, so htmlparser2 finds the tokens.
import type { QuoteType, TokenizerCallbacks } from 'htmlparser2';
import { loadLibrary } from '../../../runtime/assets.ts';
import { encodeUtf8, lowerCase, toByteArray } from '../../../values/bytes.ts';
import { paceOver } from '../../../values/pacing.ts';
import { mapChunks, replaceMatches } from '../../../values/scanning.ts';
import { encodeCodePoint } from '../../mbstring/utf8.ts';
import { LIBXML_HTML_NODEFDTD } from '../options.ts';
import { COMMENT, Declaration, DTD, dtdOf, link, type XmlDocument, XmlNode } from '../tree/node.ts';
import type { Source } from '../wasm/parsing.ts';
import { HtmlTreeBuilder } from './tree-builder.ts';

const CHUNK = 2 ** 16;
const UTF8_MARK = '\xef\xbb\xbf';
const META_CHARSET = /<meta\s[^<>]*?charset\s*=\s*["']?([\w.:-]+)/i;
const DOCTYPE = /^doctype\s*(\S*)(?:\s+(?:public\s*(["'])(.*?)\2|system)(?:\s*(["'])(.*?)\4)?)?/is;
const DEFAULT_DOCTYPE =
  'doctype html public "-//W3C//DTD HTML 4.0 Transitional//EN" "http://www.w3.org/TR/REC-html40/loose.dtd"';

function library(): typeof import('./tokenizer.ts') {
  return loadLibrary('html-tokenizer');
}

function decoderFor(encoding: string): TextDecoder | null {
  try {
    return new TextDecoder(encoding);
  } catch {
    return null;
  }
}

/** A page is Windows-1252 unless it says otherwise before its first byte beyond ASCII. Null if it is all ASCII. */
function encodingOf(bytes: string): string | null {
  if (bytes.startsWith(UTF8_MARK) || bytes.startsWith('<?xm')) return 'UTF-8';
  const firstWide = bytes.search(/[\x80-\xff]/);
  const stated = META_CHARSET.exec(firstWide < 0 ? bytes : bytes.slice(0, firstWide))?.[1];
  if (stated !== undefined && decoderFor(stated) !== null) return stated;
  return firstWide < 0 ? null : 'windows-1252';
}

function doctypeFrom(markup: string, doc: XmlDocument): Declaration {
  const [, name, , publicId = null, , systemId = null] = DOCTYPE.exec(markup) as (string | undefined)[];
  return Object.assign(new Declaration(DTD, doc, name), { publicId, systemId });
}

/** Puts the tokenizer's pieces together, and hands whole tags and texts to the builder. */
class TokenAssembler implements TokenizerCallbacks {
  private readonly source: string;
  private readonly builder: HtmlTreeBuilder;
  private text = '';
  private tag = '';
  private attributes = new Map<string, string | null>();
  private attributeName = '';
  private attributeValue = '';
  /** How far the builder's line and column have been counted, and where the last token ended. */
  private counted = 0;
  private textEnd = 0;

  constructor(source: string, builder: HtmlTreeBuilder) {
    this.source = source;
    this.builder = builder;
  }

  ontext(start: number, end: number): void {
    this.text += this.source.slice(start, end);
    this.textEnd = end;
  }

  ontextentity(codePoint: number, end: number): void {
    this.text += encodeCodePoint(codePoint);
    this.textEnd = end;
  }

  onopentagname(start: number, end: number): void {
    this.tag = lowerCase(this.source.slice(start, end));
    this.attributes = new Map();
  }

  onattribname(start: number, end: number): void {
    this.attributeName = lowerCase(this.source.slice(start, end));
    this.attributeValue = '';
  }

  onattribdata(start: number, end: number): void {
    this.attributeValue += this.source.slice(start, end);
  }

  onattribentity(codePoint: number): void {
    this.attributeValue += encodeCodePoint(codePoint);
  }

  onattribend(quote: QuoteType): void {
    if (this.attributes.has(this.attributeName)) return;
    this.attributes.set(this.attributeName, quote === library().QuoteType.NoValue ? null : this.attributeValue);
  }

  onopentagend(end: number): void {
    if (this.reach(end)) this.builder.startTag(this.tag, this.attributes, false);
  }

  onselfclosingtag(end: number): void {
    if (this.reach(end)) this.builder.startTag(this.tag, this.attributes, true);
  }

  onclosetag(start: number, end: number): void {
    if (this.reach(end + 1)) this.builder.endTag(lowerCase(this.source.slice(start, end)));
  }

  oncomment(start: number, end: number, markLength: number): void {
    this.addComment(this.source.slice(start, end - markLength), end);
  }

  oncdata(start: number, end: number): void {
    this.addComment(`[CDATA[${this.source.slice(start, end)}`, end);
  }

  onprocessinginstruction(start: number, end: number): void {
    this.addComment(`?${this.source.slice(start, end)}`, end);
  }

  ondeclaration(start: number, end: number): void {
    const markup = this.source.slice(start, end);
    const { doc } = this.builder;
    if (!DOCTYPE.test(markup)) this.addComment(markup, end);
    else if (this.reach(end) && dtdOf(doc) === null) link(doc, doctypeFrom(markup, doc));
  }

  onend(): void {
    this.reach(this.source.length);
  }

  private addComment(content: string, end: number): void {
    if (this.reach(end)) this.builder.add(new XmlNode(COMMENT, this.builder.doc, '', content));
  }

  private countTo(position: number): void {
    const { builder, source } = this;
    for (; this.counted < position; this.counted++) {
      const isBreak = source.charCodeAt(this.counted) === 10;
      builder.line += Number(isBreak);
      builder.column = isBreak ? 1 : builder.column + 1;
    }
  }

  /** Hands over the text before a token that ends here. False if the builder takes no more. */
  private reach(position: number): boolean {
    if (this.builder.hasGivenUp) return false;
    this.countTo(this.textEnd);
    if (this.text !== '') this.builder.text(this.text);
    this.text = '';
    this.countTo(position);
    return true;
  }
}

export function parseHtml({ bytes, url }: Source, options: number): XmlDocument {
  const builder = new HtmlTreeBuilder(url, options);
  const { doc } = builder;
  doc.encoding = encodingOf(bytes);
  const decoder = doc.encoding === null ? null : decoderFor(doc.encoding);
  const decoded =
    decoder === null
      ? bytes
      : mapChunks(bytes, (part) => encodeUtf8(decoder.decode(toByteArray(part), { stream: true })));
  const source = replaceMatches(decoded, /\r\n?|\0/g, (found) => (found === '\0' ? encodeCodePoint(0xfffd) : '\n'));
  const tokenizer = new (library().Tokenizer)({ recognizeSelfClosing: true }, new TokenAssembler(source, builder));
  for (let at = 0; at < source.length && !builder.hasGivenUp; at += CHUNK) {
    const chunk = source.slice(at, at + CHUNK);
    paceOver(chunk);
    tokenizer.write(chunk);
  }
  tokenizer.end();
  if (!(options & LIBXML_HTML_NODEFDTD) && dtdOf(doc) === null) link(doc, doctypeFrom(DEFAULT_DOCTYPE, doc), doc.first);
  return doc;
}
