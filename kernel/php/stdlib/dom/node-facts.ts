// Facts about a node that take more than a line to work out: its name, line, path and base, and how two compare.
import { findAttribute } from '../libxml/tree/attributes.ts';
import { hasOwnText, textOf } from '../libxml/tree/content.ts';
import { XML_NAMESPACE } from '../libxml/tree/namespaces.ts';
import * as tree from '../libxml/tree/node.ts';
import { inDocumentOrder } from '../libxml/tree/order.ts';
import { LAST_SMALL_LINE } from '../libxml/wasm/layout.ts';

type XmlNode = tree.XmlNode;

const FIXED_NAMES = new Map([
  [tree.TEXT, '#text'],
  [tree.CDATA, '#cdata-section'],
  [tree.COMMENT, '#comment'],
  [tree.DOCUMENT, '#document'],
  [tree.HTML_DOCUMENT, '#document'],
  [tree.FRAGMENT, '#document-fragment'],
]);

export const POSITIONS = {
  DISCONNECTED: 1,
  PRECEDING: 2,
  FOLLOWING: 4,
  CONTAINS: 8,
  CONTAINED_BY: 16,
  IMPLEMENTATION_SPECIFIC: 32,
};

export function nodeNameOf(node: XmlNode): string {
  if (node.type === tree.NAMESPACE) return node.name === '' ? 'xmlns' : `xmlns:${node.name}`;
  return FIXED_NAMES.get(node.type) ?? tree.qualifiedName(node);
}

function hasLine(node: XmlNode | null): node is XmlNode {
  return node !== null && node.type !== tree.CDATA && (node.type === tree.ELEMENT || hasOwnText(node));
}

/** Only a text records a line beyond 16 bits, so other nodes ask their neighbours (xmlGetLineNo). */
export function lineOf(node: XmlNode, hops = 0): number {
  const { line, first, next, previous, parent } = node;
  const neighbour = first ?? next ?? previous;
  if (hasLine(node)) return line === LAST_SMALL_LINE && neighbour && hops < 4 ? lineOf(neighbour, hops + 1) : line;
  if (hasLine(previous)) return lineOf(previous, hops + 1);
  return parent?.type === tree.ELEMENT ? lineOf(parent, hops + 1) : -1;
}

/** What XPath calls it. An element in a default namespace has no name that would work. */
function stepName(node: XmlNode): string | null {
  if (node.type === tree.ELEMENT) return node.namespace?.prefix === null ? '*' : tree.qualifiedName(node);
  if (node.type === tree.ATTRIBUTE) return `@${tree.qualifiedName(node)}`;
  if (node.type === tree.INSTRUCTION) return `processing-instruction('${node.name}')`;
  return tree.isText(node) ? 'text()' : node.type === tree.COMMENT ? 'comment()' : null;
}

/** xmlGetNodePath */
export function pathOf(node: XmlNode): string | null {
  let path = '';
  for (let at: XmlNode | null = node; at !== null && !(at instanceof tree.XmlDocument); at = at.parent) {
    const name = stepName(at);
    if (name === null) return null;
    const isAlike = (other: XmlNode): boolean => (name === '*' ? tree.isElement(other) : stepName(other) === name);
    let position = 1;
    for (let other = at.previous; other !== null; other = other.previous) position += Number(isAlike(other));
    path = `/${name}${position > 1 || tree.findSibling(at.next, isAlike) ? `[${position}]` : ''}${path}`;
  }
  return path || '/';
}

function resolveUri(reference: string, base: string): string {
  const local = 'local://';
  if (URL.canParse(reference) || base === '') return reference;
  if (URL.canParse(reference, base)) return new URL(reference, base).href;
  const path = new URL(reference, `${local}/${base.replace(/^\//, '')}`).href.slice(local.length);
  return base.startsWith('/') || reference.startsWith('/') ? path : path.slice(1);
}

/** xmlNodeGetBase */
export function baseUriOf(node: XmlNode): string | null {
  const { doc } = node;
  if (doc?.type === tree.HTML_DOCUMENT) {
    for (const element of tree.subtreeOf(doc)) {
      const href = element.name === 'base' ? findAttribute(element, 'href', null) : null;
      if (href !== null) return textOf(href);
    }
    return null;
  }
  const bases: string[] = [];
  for (let at: XmlNode | null = node; at !== null; at = at.parent) {
    const base = findAttribute(at, 'base', XML_NAMESPACE.uri);
    if (base !== null) bases.push(textOf(base));
  }
  return bases.length === 0
    ? (doc?.url ?? null)
    : bases.reduceRight((base, uri) => resolveUri(uri, base), doc?.url ?? '');
}

/** What two nodes must share to be equal, apart from their children. */
function likenessOf(node: XmlNode): unknown[] {
  const { type, name, namespace, content, declarations } = node;
  if (type === tree.ATTRIBUTE) return [type, name, namespace?.uri, textOf(node)];
  const attributes = Array.from(tree.siblingsFrom(node.firstAttribute), (each) => JSON.stringify(likenessOf(each)));
  const declared = declarations.map(({ prefix, uri }) => `${prefix} ${uri}`);
  const ids = node instanceof tree.Declaration ? [node.publicId, node.systemId] : [];
  return [type, name, namespace?.prefix, namespace?.uri, content, attributes.sort(), declared.sort(), ids];
}

export function areEqual(left: XmlNode, right: XmlNode): boolean {
  const others = tree.subtreeOf(right);
  for (const node of tree.subtreeOf(left)) {
    const other = others.next().value as XmlNode;
    if (JSON.stringify(likenessOf(node)) !== JSON.stringify(likenessOf(other))) return false;
    if (node.type === tree.ATTRIBUTE || node.type === tree.DTD) return true;
    if ((node.first === null) !== (other.first === null)) return false;
    if (node !== left && (node.next === null) !== (other.next === null)) return false;
  }
  return true;
}

/** `isOtherOlder` orders nodes that are in different trees. */
export function comparePositions(node: XmlNode, other: XmlNode, isOtherOlder: boolean): number {
  const { DISCONNECTED, PRECEDING, FOLLOWING, CONTAINS, CONTAINED_BY, IMPLEMENTATION_SPECIFIC } = POSITIONS;
  if (node === other) return 0;
  if (tree.topOf(node) !== tree.topOf(other)) {
    return DISCONNECTED | IMPLEMENTATION_SPECIFIC | (isOtherOlder ? PRECEDING : FOLLOWING);
  }
  if (tree.contains(other, node)) return CONTAINS | PRECEDING;
  if (tree.contains(node, other)) return CONTAINED_BY | FOLLOWING;
  const areFellows = node.type === tree.ATTRIBUTE && other.type === tree.ATTRIBUTE && node.parent === other.parent;
  return (
    (areFellows ? IMPLEMENTATION_SPECIFIC : 0) | (inDocumentOrder([node, other])[0] === other ? PRECEDING : FOLLOWING)
  );
}
