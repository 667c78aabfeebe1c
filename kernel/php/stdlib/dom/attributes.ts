// An element's attributes as the classic DOM sees them, where `xmlns` declarations count as attributes too.
import { argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { attributeDeclaration, findAttribute, markAsId, setAttribute } from '../libxml/tree/attributes.ts';
import { textOf } from '../libxml/tree/content.ts';
import { moveToDocument } from '../libxml/tree/copy.ts';
import { discard } from '../libxml/tree/holders.ts';
import { isName, splitName } from '../libxml/tree/names.ts';
import {
  declaredOn,
  declareNamespace,
  declareWithFreePrefix,
  namespaceByPrefix,
  namespaceByUri,
  reconcileNamespaces,
  XMLNS_URI,
} from '../libxml/tree/namespaces.ts';
import { NAMESPACE, type Namespace, siblingsFrom, subtreeOf, unlink, type XmlNode } from '../libxml/tree/node.ts';
import { namespaceNode } from '../libxml/xpath/steps.ts';
import { domException, refuse } from './errors.ts';
import { linkAttribute } from './insertion.ts';
import { checkedName, faultOfName } from './qualified-names.ts';

function declarationNode(element: XmlNode, prefix: string | null): XmlNode | null {
  const namespace = declaredOn(element, prefix);
  return namespace && namespaceNode(element, namespace);
}

/** The namespace that a qualified name is in here, and the name within it. */
function resolveName(element: XmlNode, name: string): [Namespace | null, string] {
  const [prefix, local] = splitName(name);
  const namespace = prefix === null ? null : namespaceByPrefix(element, prefix);
  return [namespace, namespace === null ? name : local];
}

export function attributeNamed(element: XmlNode, name: string): XmlNode | null {
  if (name === 'xmlns' || name.startsWith('xmlns:')) {
    return declarationNode(element, name.slice('xmlns:'.length) || null);
  }
  const [namespace, local] = resolveName(element, name);
  return findAttribute(element, local, namespace?.uri ?? null);
}

export function attributeInNamespace(element: XmlNode, uri: string | null, name: string): XmlNode | null {
  return (
    findAttribute(element, name, uri || null) ?? (uri === XMLNS_URI ? declarationNode(element, name || null) : null)
  );
}

/** Its value, or the default from the DTD. */
export function valueNamed(element: XmlNode, name: string): string | null {
  const attribute = attributeNamed(element, name);
  return attribute === null ? (attributeDeclaration(element, name)?.defaultValue ?? null) : textOf(attribute);
}

/** The attribute or, for `xmlns`, whether it could be declared. */
export function setNamed(element: XmlNode, name: string, value: string): XmlNode | boolean {
  if (name === '') throw argumentValueError(1, 'must not be empty');
  if (!isName(name)) throw domException('Invalid Character');
  if (attributeNamed(element, name)?.type === NAMESPACE) return false;
  if (name === 'xmlns') return declareNamespace(element, value, null) !== null;
  const [namespace, local] = resolveName(element, name);
  return setAttribute(element, local, namespace, value);
}

function setDeclaration(element: XmlNode, prefix: string | null, uri: string): void {
  const declared = declaredOn(element, prefix);
  if (declared !== null) {
    declared.uri = uri;
    return;
  }
  declareNamespace(element, uri, prefix);
  reconcileNamespaces(element);
}

export function setInNamespace(element: XmlNode, uri: string | null, name: string, value: string): void {
  if (name === '') throw argumentValueError(2, 'must not be empty');
  const parts = checkedName(name, uri);
  if (parts === null) return void refuse(element, faultOfName(name, uri));
  const [prefix, local] = parts;
  if (uri === XMLNS_URI && (prefix ?? local) === 'xmlns') return setDeclaration(element, prefix && local, value);
  let namespace = uri ? namespaceByUri(element, uri, true) : null;
  if (uri && namespace === null) {
    namespace =
      (prefix === null ? null : declareNamespace(element, uri, prefix)) ?? declareWithFreePrefix(element, uri, null);
    reconcileNamespaces(element);
  }
  setAttribute(element, local, namespace, value);
}

/** What was in the namespace is then in the one that `replace` gives, for the element where it is used. */
function undeclare(element: XmlNode, namespace: Namespace, replace: (place: XmlNode) => Namespace | null): void {
  element.declarations = element.declarations.filter((declared) => declared !== namespace);
  for (const node of subtreeOf(element)) {
    for (const user of [node, ...siblingsFrom(node.firstAttribute)]) {
      if (user.namespace === namespace) user.namespace = replace(node);
    }
  }
}

export function removeNamed(element: XmlNode, name: string): boolean {
  const attribute = attributeNamed(element, name);
  if (attribute?.type === NAMESPACE) {
    const { prefix, uri } = attribute.namespace!;
    undeclare(element, attribute.namespace!, (place) => {
      const inScope = namespaceByPrefix(place, prefix);
      return inScope?.uri === uri ? inScope : declareNamespace(place, uri, prefix);
    });
  } else if (attribute !== null) {
    discard(attribute);
  }
  return attribute !== null;
}

/** A name that is a prefix declared here, with its URI, removes that declaration. */
export function removeInNamespace(element: XmlNode, uri: string | null, name: string): void {
  const attribute = findAttribute(element, name, uri || null);
  const declared = declaredOn(element, name || null);
  if (declared !== null && declared.uri !== uri) return;
  if (declared !== null) undeclare(element, declared, () => null);
  if (attribute !== null) discard(attribute);
}

/** The attribute that it replaces, if any. */
export function setNode(element: XmlNode, attribute: XmlNode, old: XmlNode | null): XmlNode | null | false {
  if (attribute.doc !== null && attribute.doc !== element.doc) return refuse(element, 'Wrong Document');
  if (old === attribute) return null;
  if (old !== null) unlink(old);
  moveToDocument(attribute, element.doc);
  linkAttribute(element, attribute);
  return old;
}

export function setId(element: XmlNode, attribute: XmlNode | null, isId: boolean): void {
  if (attribute?.parent !== element) refuse(element, 'Not Found');
  else markAsId(attribute, isId);
}
