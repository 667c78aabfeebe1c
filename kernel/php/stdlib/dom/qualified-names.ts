// The checks on a name that comes with a namespace.
import { isQualifiedName, splitName } from '../libxml/tree/names.ts';
import { declareNamespace, XML_NAMESPACE, XMLNS_URI } from '../libxml/tree/namespaces.ts';
import { ELEMENT, type XmlDocument, XmlNode } from '../libxml/tree/node.ts';
import type { DomFault } from './errors.ts';

/** The prefix and the local name, or null if the name is malformed or has a prefix and no URI (dom_check_qname). */
export function checkedName(name: string, uri: string | null): [string | null, string] | null {
  const parts = splitName(name);
  return isQualifiedName(name) && (parts[0] === null || uri) ? parts : null;
}

/** What is wrong with a name that was refused. */
export function faultOfName(name: string, uri: string | null): DomFault {
  return !uri && splitName(name)[0] === null ? 'Invalid Character' : 'Namespace';
}

/** `xml` and `xmlns` each belong to one namespace. */
export function misusesPrefix(prefix: string | null, uri: string): boolean {
  return (
    prefix !== null && ((prefix === 'xml' && uri !== XML_NAMESPACE.uri) || (prefix === 'xmlns') !== (uri === XMLNS_URI))
  );
}

/** An element that declares its own namespace. Null if the name does not go with the URI. */
export function elementInNamespace(doc: XmlDocument | null, uri: string | null, name: string): XmlNode | null {
  const parts = checkedName(name, uri);
  if (parts === null) return null;
  const [prefix, local] = parts;
  const element = new XmlNode(ELEMENT, doc, local);
  if (uri === null) return element;
  if (misusesPrefix(prefix, uri)) return null;
  element.namespace = uri === XML_NAMESPACE.uri ? XML_NAMESPACE : declareNamespace(element, uri, prefix);
  return element;
}
