// Inserting, replacing and removing nodes, with the checks of PHP's classic DOM.
import { failWithWarning } from '../../runtime/errors/diagnostics.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { findAttribute } from '../libxml/tree/attributes.ts';
import { hasOwnText } from '../libxml/tree/content.ts';
import { moveToDocument } from '../libxml/tree/copy.ts';
import { discard } from '../libxml/tree/holders.ts';
import { declareWithFreePrefix, namespaceByUri, settleNamespaces } from '../libxml/tree/namespaces.ts';
import {
  ATTRIBUTE,
  contains,
  Declaration,
  DTD,
  dtdOf,
  ELEMENT,
  ENTITY_REFERENCE,
  FRAGMENT,
  link,
  NOTATION,
  siblingsFrom,
  TEXT,
  unlink,
  XmlDocument,
  type XmlNode,
} from '../libxml/tree/node.ts';
import { type DomFault, refuse } from './errors.ts';

/** A node that is not yet in a document is read-only too. */
export function isReadOnly(node: XmlNode | null): boolean {
  return node !== null && (node.doc === null || node.type === ENTITY_REFERENCE || node instanceof Declaration);
}

export function takesChildren(node: XmlNode): boolean {
  return !hasOwnText(node) && node.type !== DTD && node.type !== NOTATION;
}

function faultOfInserting(parent: XmlNode, child: XmlNode): DomFault | null {
  if (isReadOnly(parent) || isReadOnly(child.parent)) return 'No Modification Allowed';
  if (contains(child, parent) || child === parent.doc) return 'Hierarchy Request';
  if (child.doc !== null && child.doc !== parent.doc) return 'Wrong Document';
  const fits =
    parent.type === ATTRIBUTE
      ? child.type === TEXT || child.type === ENTITY_REFERENCE
      : child.type !== ATTRIBUTE || parent.type === ELEMENT;
  return fits && !(child instanceof XmlDocument) ? null : 'Hierarchy Request';
}

/** An attribute's namespace must be in scope at its element, with a prefix. */
export function linkAttribute(element: XmlNode, attribute: XmlNode, next: XmlNode | null = null): void {
  link(element, attribute, next);
  const { namespace } = attribute;
  if (namespace === null) return;
  attribute.namespace =
    namespaceByUri(attribute, namespace.uri) ?? declareWithFreePrefix(element, namespace.uri, namespace.prefix);
}

/** Moves a node, or a fragment's children, with no checks. */
export function place(parent: XmlNode, node: XmlNode, next: XmlNode | null): void {
  if (node.doc !== parent.doc) moveToDocument(node, parent.doc);
  if (node.type === ATTRIBUTE) {
    const old = findAttribute(parent, node.name, node.namespace?.uri ?? null);
    linkAttribute(parent, node, next?.type === ATTRIBUTE ? next : null);
    if (old !== null && old !== node) discard(old);
    return;
  }
  for (const child of node.type === FRAGMENT ? siblingsFrom(node.first) : [node]) {
    settleNamespaces(link(parent, child, next));
  }
}

/** What appendChild() and insertBefore() return: the node, or a fragment's first child. */
export function insert(parent: XmlNode, child: XmlNode, before: XmlNode | null): XmlNode | false {
  if (!takesChildren(parent)) return false;
  const fault = faultOfInserting(parent, child);
  if (fault !== null) return refuse(parent, fault);
  const first = child.type === FRAGMENT ? child.first : child;
  if (first === null) return failWithWarning('Document Fragment is empty');
  if (before !== null && before.parent !== parent) return refuse(parent, 'Not Found');
  if (before?.type === ATTRIBUTE && child.type !== ATTRIBUTE) return refuse(parent, 'Hierarchy Request');
  if (child.type === DTD && (dtdOf(parent.doc) ?? child) !== child) {
    throw phpError('Error', 'A document may only contain one document type');
  }
  place(parent, child, before === child ? child.next : before);
  return first;
}

export function replace(parent: XmlNode, child: XmlNode, old: XmlNode): boolean {
  if (!takesChildren(parent) || parent.first === null) return false;
  const fault = faultOfInserting(parent, child);
  if (fault !== null) return refuse(parent, fault);
  if ((child.type === ATTRIBUTE) !== (old.type === ATTRIBUTE)) return refuse(parent, 'Hierarchy Request');
  if (old.parent !== parent) return refuse(parent, 'Not Found');
  if (child === old) return true;
  place(parent, child, old);
  unlink(old);
  return true;
}

export function remove(parent: XmlNode, child: XmlNode): boolean {
  if (child.parent !== parent || parent.first === null) return refuse(parent, 'Not Found');
  if (isReadOnly(parent)) return refuse(parent, 'No Modification Allowed');
  unlink(child);
  return true;
}
