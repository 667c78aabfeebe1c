// From a tree to HTML, as libxml2 writes it.
import { characterEntitiesHtml4 } from 'character-entities-html4';
import { lowerCase, replaceEachByte } from '../../../values/bytes.ts';
import { replaceMatches } from '../../../values/scanning.ts';
import { TextBuilder } from '../../../values/text-builder.ts';
import { codePointOf, escape, NON_ASCII_CHARACTER } from '../tree/characters.ts';
import { textOf } from '../tree/content.ts';
import {
  ATTRIBUTE,
  CDATA,
  COMMENT,
  dtdOf,
  ELEMENT,
  ENTITY_REFERENCE,
  FRAGMENT,
  INSTRUCTION,
  qualifiedName,
  TEXT,
  walk,
  XmlDocument,
  type XmlNode,
} from '../tree/node.ts';
import { declarationText, doctypeStart } from '../tree/serializer.ts';
import { encodeAs } from '../wasm/encoding.ts';
import { BLOCK_ELEMENTS, BOOLEAN_ATTRIBUTES, RAW_TEXT_ELEMENTS, VOID_ELEMENTS } from './elements.ts';

const ENTITY_NAMES = new Map(Object.entries(characterEntitiesHtml4).map(([name, text]) => [text.codePointAt(0), name]));

function htmlName(node: XmlNode | null): string {
  return node === null || node.namespace !== null ? '' : lowerCase(node.name);
}

function escapeUrl(url: string): string {
  const start = Math.max(url.search(/[^ \t\r\n\f]/), 0);
  const percent = (byte: string): string => `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;
  return url.slice(0, start) + replaceEachByte(url.slice(start), /[^!-~]/g, percent);
}

function attributeText(attribute: XmlNode): string {
  const name = htmlName(attribute);
  if (attribute.first === null || BOOLEAN_ATTRIBUTES.has(name)) return ` ${qualifiedName(attribute)}`;
  const owner = htmlName(attribute.parent);
  const isUrl = owner !== '' && (/^(?:href|action|src)$/.test(name) || (name === 'name' && owner === 'a'));
  const value = isUrl ? escape(escapeUrl(textOf(attribute)), /[&"]/g) : escape(textOf(attribute), /[<>&"]/g);
  return ` ${qualifiedName(attribute)}="${value}"`;
}

function leafText(node: XmlNode): string {
  const { type, name, content } = node;
  if (type === TEXT) return RAW_TEXT_ELEMENTS.has(htmlName(node.parent)) ? content : escape(content, /[<>&]/g);
  if (type === ATTRIBUTE) return attributeText(node);
  if (type === COMMENT) return `<!--${content}-->`;
  if (type === INSTRUCTION) return `<?${name}${content && ' '}${content}>`;
  return type === ENTITY_REFERENCE ? `&${name};` : type === CDATA ? content : '';
}

/** Always in UTF-8. */
export function serializeHtmlNode(root: XmlNode, isFormatted: boolean): string {
  const output = new TextBuilder();
  // libxml2 keeps `p`, `pre` and `param` on one line by their first letter.
  const breakBeside = (element: XmlNode, neighbour: XmlNode | null, within: XmlNode | null): void => {
    if (!isFormatted || neighbour === null || neighbour.type === TEXT || neighbour.type === ENTITY_REFERENCE) return;
    if (BLOCK_ELEMENTS.has(htmlName(element)) && within?.name && within.name[0] !== 'p') output.add('\n');
  };
  const enter = (node: XmlNode): boolean => {
    const dtd = node instanceof XmlDocument ? dtdOf(node) : null;
    if (dtd !== null) output.add(`${doctypeStart(dtd)}>\n`);
    if (node instanceof XmlDocument || node.type === FRAGMENT) return true;
    if (node.type !== ELEMENT) {
      output.add(leafText(node));
      return false;
    }
    output.add(`<${qualifiedName(node)}${node.declarations.map(declarationText).join('')}`);
    for (let attribute = node.firstAttribute; attribute !== null; attribute = attribute.next) {
      output.add(attributeText(attribute));
    }
    output.add('>');
    const isVoid = VOID_ELEMENTS.has(htmlName(node));
    if (isVoid) breakBeside(node, node.next, node.parent);
    else if (node.first !== node.last) breakBeside(node, node.first, node);
    return !isVoid;
  };
  walk(root, enter, (node) => {
    if (node instanceof XmlDocument) output.add('\n');
    if (node.type !== ELEMENT) return;
    if (node.first !== node.last) breakBeside(node, node.last, node);
    output.add(`</${qualifiedName(node)}>`);
    breakBeside(node, node.next, node.parent);
  });
  return output.text();
}

/** In the document's encoding or, if it has none, in ASCII with entities. */
export function serializeHtmlDocument(doc: XmlDocument): string | null {
  const html = serializeHtmlNode(doc, doc.settings.formatOutput);
  if (doc.encoding !== null) return encodeAs(html, doc.encoding);
  return replaceMatches(html, NON_ASCII_CHARACTER, (character) => {
    const codePoint = codePointOf(character);
    return `&${ENTITY_NAMES.get(codePoint) ?? `#${codePoint}`};`;
  });
}
