// The tree that DOM and SimpleXML share. It has the shape of libxml2's, but is plain data, so a snapshot covers it.
// All text in it is UTF-8, one byte in each character.
import type { PhpClass } from '../../../runtime/classes/class.ts';
import type { PhpObject } from '../../../values/object.ts';
import { pace } from '../../../values/pacing.ts';

export const ELEMENT = 1;
export const ATTRIBUTE = 2;
export const TEXT = 3;
export const CDATA = 4;
export const ENTITY_REFERENCE = 5;
export const INSTRUCTION = 7;
export const COMMENT = 8;
export const DOCUMENT = 9;
export const FRAGMENT = 11;
export const NOTATION = 12;
export const HTML_DOCUMENT = 13;
export const DTD = 14;
export const ELEMENT_DECLARATION = 15;
export const ATTRIBUTE_DECLARATION = 16;
export const ENTITY_DECLARATION = 17;
export const NAMESPACE = 18;

/** One `xmlns` declaration. The nodes in its scope point at it. */
export interface Namespace {
  readonly prefix: string | null;
  uri: string;
}

const NO_DECLARATIONS: readonly Namespace[] = [];

export class XmlNode {
  readonly type: number;
  /** Without the prefix, if it has a namespace. */
  name: string;
  /** The text of a leaf, or the markup of a declaration in a DTD. An attribute's value is in its children. */
  content: string;
  /** Null for a node that was made with `new` and is not yet in a document. */
  doc: XmlDocument | null;
  parent: XmlNode | null = null;
  first: XmlNode | null = null;
  last: XmlNode | null = null;
  previous: XmlNode | null = null;
  next: XmlNode | null = null;
  firstAttribute: XmlNode | null = null;
  namespace: Namespace | null = null;
  declarations = NO_DECLARATIONS;
  line = 0;
  isId = false;
  /** Its DOM object, while that lives. The node does not hold it. */
  object: PhpObject | null = null;
  /** How many DOM and SimpleXML objects stand for it. */
  holders = 0;

  constructor(type: number, doc: XmlDocument | null, name = '', content = '') {
    this.type = type;
    this.doc = doc;
    this.name = name;
    this.content = content;
  }
}

/** A DTD, or a declaration in one. */
export class Declaration extends XmlNode {
  publicId: string | null = null;
  systemId: string | null = null;
  /** Of a DTD. They are not among its children. */
  notations: Declaration[] = [];
  /** Of an entity. */
  isParameter = false;
  notationName: string | null = null;
  /** Of an attribute. */
  elementName = '';
  defaultValue: string | null = null;
}

/** What DOMDocument's properties set. They belong to the document's data, and so outlive its object. */
export class DocumentSettings {
  formatOutput = false;
  validateOnParse = false;
  resolveExternals = false;
  preserveWhiteSpace = true;
  substituteEntities = false;
  strictErrorChecking = true;
  recover = false;
  /** From registerNodeClass(), by the lower-case name of the base class. */
  classes = new Map<string, PhpClass>();
}

export class XmlDocument extends XmlNode {
  version: string | null = '1.0';
  encoding: string | null = null;
  standalone: boolean | null = null;
  url: string | null = null;
  externalSubset: Declaration | null = null;
  settings = new DocumentSettings();
  /** Differs after any change of structure. */
  revision = 0;

  constructor(type = DOCUMENT) {
    super(type, null);
    this.doc = this;
  }
}

/** It goes on counting across a rewind, so one revision never stands for two trees. PHP code cannot notice it. */
let lastRevision = 0;

export function noteChange({ doc }: XmlNode): void {
  if (doc !== null) doc.revision = ++lastRevision;
}

export function isText(node: XmlNode | null): boolean {
  return node !== null && (node.type === TEXT || node.type === CDATA);
}

export function qualifiedName({ namespace, name }: XmlNode): string {
  return namespace?.prefix ? `${namespace.prefix}:${name}` : name;
}

export function unlink(node: XmlNode): void {
  const { parent, previous, next } = node;
  if (parent === null) return;
  if (previous !== null) previous.next = next;
  else if (node.type === ATTRIBUTE) parent.firstAttribute = next;
  else parent.first = next;
  if (next !== null) next.previous = previous;
  else if (node.type !== ATTRIBUTE) parent.last = previous;
  node.parent = node.previous = node.next = null;
  noteChange(parent);
}

/** Puts a child or an attribute before `next`, or last. Neighbouring texts are not merged. */
export function link(parent: XmlNode, node: XmlNode, next: XmlNode | null = null): XmlNode {
  unlink(node);
  const isAttribute = node.type === ATTRIBUTE;
  let previous = next !== null ? next.previous : isAttribute ? parent.firstAttribute : parent.last;
  if (next === null) while (previous?.next) previous = previous.next;
  node.parent = parent;
  node.previous = previous;
  node.next = next;
  if (previous !== null) previous.next = node;
  else if (isAttribute) parent.firstAttribute = node;
  else parent.first = node;
  if (next !== null) next.previous = node;
  else if (!isAttribute) parent.last = node;
  noteChange(parent);
  return node;
}

/** The node after all of this one's descendants, within `root`. */
export function afterSubtree(node: XmlNode, root: XmlNode | null): XmlNode | null {
  let at: XmlNode | null = node;
  while (at !== null && at !== root && at.next === null) at = at.parent;
  return at === null || at === root ? null : at.next;
}

/** The next node in document order within `root`, leaving out attributes and what is in a DTD. */
export function nextInOrder(node: XmlNode, root: XmlNode | null): XmlNode | null {
  return node.first !== null && node.type !== DTD ? node.first : afterSubtree(node, root);
}

/** `root` and its descendants, in document order. */
export function* subtreeOf(root: XmlNode): Generator<XmlNode> {
  for (let node: XmlNode | null = root; node !== null; node = nextInOrder(node, root)) {
    pace();
    yield node;
  }
}

/** A node and the siblings after it. The one in hand may be unlinked. */
export function* siblingsFrom(first: XmlNode | null): Generator<XmlNode> {
  for (let node = first; node !== null;) {
    const { next } = node;
    pace();
    yield node;
    node = next;
  }
}

export function findSibling(
  start: XmlNode | null,
  matches: (node: XmlNode) => boolean,
  direction: 'next' | 'previous' = 'next',
): XmlNode | null {
  let node = start;
  for (; node !== null && !matches(node); node = node[direction]) pace();
  return node;
}

export function isElement(node: XmlNode): boolean {
  return node.type === ELEMENT;
}

export function rootElementOf(doc: XmlNode): XmlNode | null {
  return findSibling(doc.first, isElement);
}

export function dtdOf(doc: XmlDocument | null): Declaration | null {
  return findSibling(doc?.first ?? null, (node) => node.type === DTD) as Declaration | null;
}

/** Looks in the internal subset, and then in the external one. */
export function findDeclaration(
  doc: XmlDocument | null,
  matches: (declaration: Declaration) => boolean,
): Declaration | null {
  const within = (dtd: Declaration | null): XmlNode | null =>
    findSibling(dtd?.first ?? null, (node) => node instanceof Declaration && matches(node));
  return (within(dtdOf(doc)) ?? within(doc?.externalSubset ?? null)) as Declaration | null;
}

export function topOf(node: XmlNode): XmlNode {
  let top = node;
  while (top.parent !== null) top = top.parent;
  return top;
}

/** A node contains itself. */
export function contains(ancestor: XmlNode, node: XmlNode | null): boolean {
  if (ancestor.first === null && ancestor.firstAttribute === null) return node === ancestor;
  let at = node;
  while (at !== null && at !== ancestor) at = at.parent;
  return at !== null;
}

/** Calls `enter` before a node's children and, if that returned true, goes through them and calls `leave`. */
export function walk(root: XmlNode, enter: (node: XmlNode) => boolean, leave: (node: XmlNode) => void): void {
  let node = root;
  for (;;) {
    pace();
    if (enter(node)) {
      if (node.first !== null) {
        node = node.first;
        continue;
      }
      leave(node);
    }
    while (node !== root && node.next === null) leave((node = node.parent!));
    if (node === root) return;
    node = node.next!;
  }
}
