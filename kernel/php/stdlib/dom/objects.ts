// A node's PHP object is made when a program asks for it, and freed when the program lets go, like any other. It keeps
// the document's data, but not the DOMDocument object, which is made again if need be.
import { keep } from '../../heap/pool.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { newObject } from '../../runtime/objects/objects.ts';
import { lowerCase } from '../../values/bytes.ts';
import type { Visitor } from '../../values/children.ts';
import type { Native, PhpObject } from '../../values/object.ts';
import { retain } from '../../values/value.ts';
import { hold, letGo } from '../libxml/tree/holders.ts';
import * as tree from '../libxml/tree/node.ts';

const CLASS_NAMES = new Map([
  [tree.ELEMENT, 'DOMElement'],
  [tree.ATTRIBUTE, 'DOMAttr'],
  [tree.TEXT, 'DOMText'],
  [tree.CDATA, 'DOMCdataSection'],
  [tree.ENTITY_REFERENCE, 'DOMEntityReference'],
  [tree.INSTRUCTION, 'DOMProcessingInstruction'],
  [tree.COMMENT, 'DOMComment'],
  [tree.DOCUMENT, 'DOMDocument'],
  [tree.FRAGMENT, 'DOMDocumentFragment'],
  [tree.NOTATION, 'DOMNotation'],
  [tree.HTML_DOCUMENT, 'DOMDocument'],
  [tree.DTD, 'DOMDocumentType'],
  [tree.ELEMENT_DECLARATION, 'DOMEntity'],
  [tree.ENTITY_DECLARATION, 'DOMEntity'],
  [tree.NAMESPACE, 'DOMNameSpaceNode'],
]);

/** Shows the magics that an object uses a document's data without holding its DOMDocument. */
export function visitDocument(doc: tree.XmlDocument | null, visit: Visitor): void {
  if (doc?.object) visit(doc.object, 'internal', 'document');
}

export class NodeState implements Native {
  readonly node: tree.XmlNode;
  /** A DOMNameSpaceNode holds the object of its element. */
  private readonly element: PhpObject | null;

  constructor(node: tree.XmlNode, element: PhpObject | null) {
    this.node = hold(node);
    this.element = retain(element);
  }

  visit(visit: Visitor): void {
    if (this.element !== null) visit(this.element, 'internal', 'element');
  }

  visitWeak(visit: Visitor): void {
    if (this.node.doc !== this.node) visitDocument(this.node.doc, visit);
  }

  free(): void {
    this.node.object = null;
    letGo(this.node);
  }
}

/** Makes the object stand for the node, in place of any that it stood for. */
export function attach(object: PhpObject, node: tree.XmlNode): PhpObject {
  if (node.type === tree.NAMESPACE) {
    object.native = new NodeState(node, objectOf(node.parent!));
    return object;
  }
  object.native?.free?.(object);
  object.native = new NodeState(node, null);
  node.object = object;
  return object;
}

/** Pooled. */
export function objectOf(node: tree.XmlNode): PhpObject {
  if (node.object !== null) return keep(node.object);
  const name = CLASS_NAMES.get(node.type);
  if (name === undefined) throw phpError('Error', `Unsupported node type: ${node.type}`);
  if (node.type === tree.NAMESPACE) objectOf(node.parent!);
  return attach(newObject(node.doc?.settings.classes.get(lowerCase(name)) ?? name), node);
}

export function objectOrNull(node: tree.XmlNode | null): PhpObject | null {
  return node && objectOf(node);
}

export function nodeOf(object: PhpObject): tree.XmlNode {
  if (object.native instanceof NodeState) return object.native.node;
  throw phpError('Error', `Couldn't fetch ${object.cls.displayName}`);
}

export function documentOf(object: PhpObject): tree.XmlDocument {
  return nodeOf(object) as tree.XmlDocument;
}
