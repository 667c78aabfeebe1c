// From a tree to XML, as libxml2 writes it.
import { replaceMatches } from '../../../values/scanning.ts';
import { TextBuilder } from '../../../values/text-builder.ts';
import { VOID_ELEMENTS } from '../html/elements.ts';
import { encodeAs } from '../wasm/encoding.ts';
import { findAttribute } from './attributes.ts';
import { escape, SPECIAL_IN_ATTRIBUTE, SPECIAL_IN_TEXT } from './characters.ts';
import { textOf } from './content.ts';
import {
  ATTRIBUTE,
  CDATA,
  COMMENT,
  type Declaration,
  DTD,
  dtdOf,
  ELEMENT,
  ENTITY_REFERENCE,
  findSibling,
  FRAGMENT,
  INSTRUCTION,
  isText,
  type Namespace,
  qualifiedName,
  siblingsFrom,
  TEXT,
  walk,
  XmlDocument,
  type XmlNode,
} from './node.ts';

export interface SaveOptions {
  isFormatted?: boolean;
  expandsEmptyElements?: boolean;
  omitsDeclaration?: boolean;
}

const DEEPEST_INDENT = 30;
const XHTML_DTD = /^-\/\/W3C\/\/DTD XHTML 1\.0 (?:Strict|Frameset|Transitional)\/\/EN$/;
const XHTML_URI = 'http://www.w3.org/1999/xhtml';
const NAMED_IN_XHTML = new Set(['a', 'p', 'div', 'img', 'map', 'applet', 'form', 'frame', 'iframe']);

function quoted(text: string): string {
  return text.includes('"') && !text.includes("'") ? `'${text}'` : `"${text.replaceAll('"', '&quot;')}"`;
}

/** `<!DOCTYPE name` and its identifiers. */
export function doctypeStart({ name, publicId, systemId }: Declaration): string {
  const system = systemId === null ? '' : ` ${quoted(systemId)}`;
  if (publicId !== null) return `<!DOCTYPE ${name} PUBLIC ${quoted(publicId)}${system}`;
  return `<!DOCTYPE ${name}${system && ' SYSTEM'}${system}`;
}

export function declarationText({ prefix, uri }: Namespace): string {
  return prefix === 'xml' ? '' : ` xmlns${prefix === null ? '' : `:${prefix}`}="${escape(uri, SPECIAL_IN_ATTRIBUTE)}"`;
}

class XmlSerializer {
  readonly output = new TextBuilder();
  private readonly options: SaveOptions;
  private readonly encoding: string | null;
  private readonly isXhtml: boolean;
  private depth = 0;
  /** The outermost open element that has text. Nothing in it is indented. */
  private verbatim: XmlNode | null = null;

  /** With no encoding, the output is ASCII. */
  constructor(doc: XmlDocument | null, encoding: string | null, options: SaveOptions) {
    this.options = options;
    this.encoding = encoding;
    this.isXhtml = XHTML_DTD.test(dtdOf(doc)?.publicId ?? '');
  }

  write(root: XmlNode): void {
    const endLine = (node: XmlNode): void => {
      if (node !== root && this.isIndenting) this.output.add('\n');
    };
    walk(
      root,
      (node) => {
        if (node !== root && !isText(node) && node.type !== ENTITY_REFERENCE && node.parent!.type !== FRAGMENT) {
          this.indent();
        }
        if (node.type === FRAGMENT || (node.type === ELEMENT && this.open(node))) return true;
        if (node.type !== ELEMENT) this.writeLeaf(node);
        endLine(node);
        return false;
      },
      (node) => {
        if (node.type === ELEMENT) this.close(node);
        endLine(node);
      },
    );
  }

  private get isIndenting(): boolean {
    return this.options.isFormatted === true && this.verbatim === null;
  }

  private indent(): void {
    if (this.isIndenting) this.output.add('  '.repeat(Math.min(this.depth, DEEPEST_INDENT)));
  }

  /** False if that was the whole element. */
  private open(element: XmlNode): boolean {
    const { output } = this;
    output.add(`<${qualifiedName(element)}`);
    for (const namespace of element.declarations) output.add(declarationText(namespace));
    if (this.isXhtml && element.name === 'html' && element.namespace === null && element.declarations.length === 0) {
      output.add(` xmlns="${XHTML_URI}"`);
    }
    for (let attribute = element.firstAttribute; attribute !== null; attribute = attribute.next) {
      this.writeLeaf(attribute);
    }
    if (this.isXhtml) this.writeXhtmlTwins(element);
    const meta = this.isXhtml ? this.missingMeta(element) : '';
    if (element.first === null) {
      output.add(this.endOfEmpty(element, meta));
      return false;
    }
    output.add('>');
    this.depth++;
    if (meta !== '') output.add(this.isIndenting ? `\n${'  '.repeat(this.depth)}${meta}` : meta);
    if (this.isIndenting && findSibling(element.first, (node) => isText(node) || node.type === ENTITY_REFERENCE)) {
      this.verbatim = element;
    }
    if (this.isIndenting) output.add('\n');
    return true;
  }

  private close(element: XmlNode): void {
    this.depth--;
    this.indent();
    this.output.add(`</${qualifiedName(element)}>`);
    if (this.verbatim === element) this.verbatim = null;
  }

  private endOfEmpty(element: XmlNode, meta: string): string {
    const pair = `>${meta}</${qualifiedName(element)}>`;
    if (this.isXhtml) return !element.namespace?.prefix && VOID_ELEMENTS.has(element.name) ? ' />' : pair;
    return this.options.expandsEmptyElements ? pair : '/>';
  }

  /** XHTML 1.0 asks for `id` beside `name`, and for both `lang` and `xml:lang`. */
  private writeXhtmlTwins(element: XmlNode): void {
    const named = (name: string): XmlNode | null =>
      findSibling(element.firstAttribute, (attribute) => qualifiedName(attribute) === name);
    const twin = (from: string, to: string): void => {
      const attribute = named(from);
      if (attribute !== null && named(to) === null) this.writeAttribute(to, attribute);
    };
    if (NAMED_IN_XHTML.has(element.name)) twin('name', 'id');
    twin('lang', 'xml:lang');
    twin('xml:lang', 'lang');
  }

  private missingMeta({ name, parent, first }: XmlNode): string {
    if (name !== 'head' || parent?.name !== 'html' || !(parent.parent instanceof XmlDocument)) return '';
    const statesType = (node: XmlNode): boolean => {
      const header = node.name === 'meta' ? findAttribute(node, 'http-equiv', null) : null;
      return header !== null && textOf(header).toLowerCase() === 'content-type';
    };
    if (findSibling(first, statesType) !== null) return '';
    return `<meta http-equiv="Content-Type" content="text/html; charset=${this.encoding ?? 'UTF-8'}" />`;
  }

  private writeAttribute(name: string, attribute: XmlNode): void {
    this.output.add(` ${name}="`);
    for (let node = attribute.first; node !== null; node = node.next) {
      this.output.add(
        node.type === TEXT ? escape(node.content, SPECIAL_IN_ATTRIBUTE, this.encoding === null) : `&${node.name};`,
      );
    }
    this.output.add('"');
  }

  private writeDtd(dtd: Declaration): void {
    this.output.add(doctypeStart(dtd));
    if (dtd.notations.length > 0 || findSibling(dtd.first, (node) => node.type > DTD) !== null) {
      this.output.add(' [\n');
      for (const node of [...dtd.notations, ...siblingsFrom(dtd.first)]) this.writeLeaf(node);
      this.output.add(']');
    }
    this.output.add('>');
  }

  private writeLeaf(node: XmlNode): void {
    const { type, name, content } = node;
    const { output } = this;
    if (type === TEXT) output.add(escape(content, SPECIAL_IN_TEXT, this.encoding === null));
    else if (type === ATTRIBUTE) this.writeAttribute(qualifiedName(node), node);
    else if (type === CDATA) output.add(`<![CDATA[${replaceMatches(content, /]]>/g, ']]]]><![CDATA[>')}]]>`);
    else if (type === COMMENT) output.add(`<!--${content}-->`);
    else if (type === INSTRUCTION) output.add(`<?${name}${content && ' '}${content}?>`);
    else if (type === ENTITY_REFERENCE) output.add(`&${name};`);
    else if (type === DTD) this.writeDtd(node as Declaration);
    else output.add(content);
  }
}

/** In the document's encoding. Null if there is no such encoding. */
export function serializeDocument(doc: XmlDocument, options: SaveOptions = {}, encoding = doc.encoding): string | null {
  const serializer = new XmlSerializer(doc, encoding, options);
  const { output } = serializer;
  if (!options.omitsDeclaration) {
    output.add(`<?xml version="${doc.version ?? '1.0'}"${encoding === null ? '' : ` encoding="${encoding}"`}`);
    output.add(`${doc.standalone === null ? '' : ` standalone="${doc.standalone ? 'yes' : 'no'}"`}?>\n`);
  }
  for (const child of siblingsFrom(doc.first)) {
    serializer.write(child);
    output.add('\n');
  }
  return encodeAs(output.text(), encoding ?? 'UTF-8');
}

/** Always in UTF-8. */
export function serializeNode(node: XmlNode, options: SaveOptions = {}): string {
  if (node instanceof XmlDocument) return serializeDocument(node, options, 'UTF-8')!;
  const serializer = new XmlSerializer(node.doc, 'UTF-8', options);
  serializer.write(node);
  return serializer.output.text();
}
