// Reading and setting the text in nodes.
import { upToNul } from '../../../runtime/symbols/names.ts';
import { matchesOf } from '../../../values/scanning.ts';
import { TextBuilder } from '../../../values/text-builder.ts';
import { encodeCodePoint } from '../../mbstring/utf8.ts';
import { discardChildren } from './holders.ts';
import {
  COMMENT,
  type Declaration,
  ENTITY_DECLARATION,
  ENTITY_REFERENCE,
  findDeclaration,
  INSTRUCTION,
  isText,
  link,
  NAMESPACE,
  nextInOrder,
  siblingsFrom,
  TEXT,
  XmlNode,
} from './node.ts';

const PREDEFINED = new Map(Object.entries({ lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" }));
const REFERENCE = /&(?:#x([\da-fA-F]*)(;?)|#(\d*)(;?)|([^;]*)(;?))/g;
const LAST_CODE_POINT = 0x10ffff;

export function entityOf({ doc, name }: XmlNode): Declaration | null {
  return findDeclaration(
    doc,
    (found) => found.type === ENTITY_DECLARATION && found.name === name && !found.isParameter,
  );
}

export function hasOwnText(node: XmlNode): boolean {
  return isText(node) || node.type === COMMENT || node.type === INSTRUCTION;
}

export function isBlank(node: XmlNode): boolean {
  return isText(node) && !/[^ \t\r\n]/.test(node.content);
}

/** `expanding` has the entities that are open: a document parsed with recovery may have one that contains itself. */
function addText(root: XmlNode, text: TextBuilder, expanding: XmlNode[]): void {
  for (let node: XmlNode | null = root; node !== null; node = nextInOrder(node, root)) {
    text.add(isText(node) ? node.content : '');
    if (node.type !== ENTITY_REFERENCE) continue;
    const entity = entityOf(node);
    if (entity === null) text.add(PREDEFINED.get(node.name) ?? '');
    else if (!expanding.includes(entity)) addText(entity, text, [...expanding, entity]);
  }
}

/** All the text in a node, with entities expanded (xmlNodeGetContent). */
export function textOf(node: XmlNode): string {
  if (hasOwnText(node)) return node.content;
  if (node.type === NAMESPACE) return node.namespace!.uri;
  if (node.first === node.last && node.first?.type === TEXT) return node.first.content;
  const text = new TextBuilder();
  addText(node, text, []);
  return text.text();
}

/** The text of its children, without that of their descendants (xmlNodeListGetString). */
export function directTextOf(parent: XmlNode): string {
  if (parent.first === parent.last && parent.first?.type === TEXT) return parent.first.content;
  const text = new TextBuilder();
  for (const node of siblingsFrom(parent.first)) {
    if (isText(node) || node.type === ENTITY_REFERENCE) addText(node, text, []);
  }
  return text.text();
}

/** libxml2 takes C strings, so text ends at a NUL byte. */
export function newLeaf(type: number, doc: XmlNode['doc'], content: string, name = ''): XmlNode {
  return new XmlNode(type, doc, name, upToNul(content));
}

export function appendText(parent: XmlNode, text: string): void {
  link(parent, newLeaf(TEXT, parent.doc, text));
}

export function setText(node: XmlNode, text: string): void {
  if (hasOwnText(node)) {
    node.content = upToNul(text);
    return;
  }
  discardChildren(node);
  if (text !== '') appendText(node, text);
}

/** Unlike `setText`, it makes a text node even for no text. */
export function setOnlyChild(parent: XmlNode, text: string): void {
  discardChildren(parent);
  appendText(parent, text);
}

function characterFor(digits: string, radix: number): string {
  const code = Number.parseInt(digits, radix);
  return code > 0 ? encodeCodePoint(code > LAST_CODE_POINT ? 0xfffd : code) : '';
}

/** Like `setText`, but `&` starts a reference, as in the value given to createElement() (xmlNodeSetContent). */
export function setTextWithReferences(node: XmlNode, given: string): void {
  if (hasOwnText(node) || !given.includes('&')) return setText(node, given);
  discardChildren(node);
  const source = upToNul(given);
  let text = new TextBuilder();
  let done = 0;
  for (const match of matchesOf(source, REFERENCE)) {
    const [whole, hex, hexEnd, decimal, decimalEnd, name = '', nameEnd] = match as (string | undefined)[];
    text.add(source.slice(done, match.index));
    done = match.index + whole!.length;
    if (hex !== undefined) text.add(hexEnd ? characterFor(hex, 16) : '');
    else if (decimal !== undefined) text.add(decimalEnd ? characterFor(decimal, 10) : '');
    else if (!nameEnd || name === '' || PREDEFINED.has(name)) text.add(nameEnd ? (PREDEFINED.get(name) ?? '') : name);
    else {
      if (text.length > 0) appendText(node, text.text());
      text = new TextBuilder();
      link(node, new XmlNode(ENTITY_REFERENCE, node.doc, name));
    }
  }
  text.add(source.slice(done));
  if (text.length > 0) appendText(node, text.text());
}
