// Finding and declaring namespaces, by libxml2's rules.
import { ATTRIBUTE, ELEMENT, type Namespace, nextInOrder, type XmlNode } from './node.ts';

export const XML_NAMESPACE: Namespace = Object.freeze({ prefix: 'xml', uri: 'http://www.w3.org/XML/1998/namespace' });
export const XMLNS_URI = 'http://www.w3.org/2000/xmlns/';

function findInScope(node: XmlNode, matches: (namespace: Namespace) => boolean): Namespace | null {
  for (let at: XmlNode | null = node; at !== null; at = at.parent) {
    if (at.type !== ELEMENT) continue;
    const declared = at.declarations.find(matches);
    if (declared !== undefined) return declared;
    if (at !== node && at.namespace !== null && matches(at.namespace)) return at.namespace;
  }
  return null;
}

/** xmlSearchNs */
export function namespaceByPrefix(node: XmlNode, prefix: string | null): Namespace | null {
  return prefix === 'xml' ? XML_NAMESPACE : findInScope(node, (namespace) => namespace.prefix === prefix);
}

/** xmlSearchNsByHref */
export function namespaceByUri(node: XmlNode, uri: string, needsPrefix = node.type === ATTRIBUTE): Namespace | null {
  if (uri === XML_NAMESPACE.uri) return XML_NAMESPACE;
  return findInScope(node, (namespace) => {
    if (namespace.uri !== uri || (needsPrefix && namespace.prefix === null)) return false;
    return (namespaceByPrefix(node, namespace.prefix) ?? namespace) === namespace;
  });
}

/** The innermost first, without those that are hidden (xmlGetNsList). */
export function namespacesInScope(node: XmlNode): Namespace[] {
  const found: Namespace[] = [];
  for (let at: XmlNode | null = node; at !== null; at = at.parent) {
    for (const namespace of at.declarations) {
      if (!found.some(({ prefix }) => prefix === namespace.prefix)) found.push(namespace);
    }
  }
  return found;
}

export function declaredOn(element: XmlNode, prefix: string | null): Namespace | null {
  return element.declarations.find((namespace) => namespace.prefix === prefix) ?? null;
}

/** Null if the element already declares the prefix (xmlNewNs). */
export function declareNamespace(element: XmlNode, uri: string, prefix: string | null): Namespace | null {
  if (element.type !== ELEMENT || declaredOn(element, prefix) !== null) return null;
  const namespace = { prefix, uri };
  element.declarations = [...element.declarations, namespace];
  return namespace;
}

/** Declares the URI under a prefix that is not in scope yet: the wanted one or `default`, numbered if need be. */
export function declareWithFreePrefix(element: XmlNode, uri: string, wanted: string | null): Namespace | null {
  const stem = wanted ?? 'default';
  let prefix = stem;
  for (let number = 1; namespaceByPrefix(element, prefix) !== null; number++) prefix = stem + number;
  return declareNamespace(element, uri, prefix);
}

/** Makes each namespace that a subtree uses one that is in scope at its top (xmlReconciliateNs). It never throws. */
export function reconcileNamespaces(top: XmlNode): void {
  let replacements: Map<Namespace, Namespace | null> | undefined;
  const reconcile = (node: XmlNode): void => {
    const old = node.namespace;
    if (old === null) return;
    replacements ??= new Map();
    if (!replacements.has(old)) {
      replacements.set(old, namespaceByUri(top, old.uri) ?? declareWithFreePrefix(top, old.uri, old.prefix));
    }
    node.namespace = replacements.get(old)!;
  };
  for (let node: XmlNode | null = top; node !== null; node = nextInOrder(node, top)) {
    reconcile(node);
    for (let attribute = node.firstAttribute; attribute !== null; attribute = attribute.next) reconcile(attribute);
  }
}

/** For a node that has just been inserted: drops what its new parent already declares (dom_reconcile_ns). */
export function settleNamespaces(node: XmlNode): void {
  const { parent } = node;
  if (node.type !== ELEMENT || parent === null) return;
  if (node.declarations.length > 0) {
    node.declarations = node.declarations.filter(({ prefix, uri }) => {
      const inherited = namespaceByUri(parent, uri);
      return inherited === null || (prefix !== null && inherited.prefix !== prefix);
    });
  }
  reconcileNamespaces(node);
}
