// Copying nodes, and moving them to another document.
import { isIdByName } from './attributes.ts';
import { declareNamespace, declareWithFreePrefix, namespaceByPrefix, namespaceByUri } from './namespaces.ts';
import {
  ATTRIBUTE,
  Declaration,
  link,
  type Namespace,
  siblingsFrom,
  subtreeOf,
  walk,
  XmlDocument,
  XmlNode,
} from './node.ts';

function blankCopy(node: XmlNode, doc: XmlDocument | null): XmlNode {
  const { type, name, content, line } = node;
  if (!(node instanceof Declaration)) {
    const copy = new XmlNode(type, doc, name, content);
    copy.line = line;
    return copy;
  }
  const { publicId, systemId, isParameter, notationName, elementName, defaultValue, isId } = node;
  const notations = node.notations.map((notation) => blankCopy(notation, null));
  const details = { publicId, systemId, isParameter, notationName, elementName, defaultValue, isId, notations };
  return Object.assign(new Declaration(type, doc, name, content), details);
}

/** A namespace that was declared above the original is declared at the top of the copy. */
function namespaceIn(element: XmlNode, top: XmlNode, { prefix, uri }: Namespace): Namespace | null {
  const inScope = namespaceByPrefix(element, prefix);
  if (inScope === null) return declareNamespace(top, uri, prefix);
  return inScope.uri === uri ? inScope : (namespaceByUri(element, uri) ?? declareWithFreePrefix(element, uri, prefix));
}

function copyAttribute(attribute: XmlNode, doc: XmlDocument | null): XmlNode {
  const copy = blankCopy(attribute, doc);
  for (const child of siblingsFrom(attribute.first)) link(copy, blankCopy(child, doc));
  return copy;
}

function copyDetails(node: XmlNode, copy: XmlNode, top: XmlNode): void {
  if (node.declarations.length > 0) copy.declarations = node.declarations.map((namespace) => ({ ...namespace }));
  copy.namespace = node.namespace && namespaceIn(copy, top, node.namespace);
  for (let attribute = node.firstAttribute; attribute !== null; attribute = attribute.next) {
    const added = link(copy, copyAttribute(attribute, copy.doc));
    added.namespace = attribute.namespace && namespaceIn(copy, top, attribute.namespace);
    added.isId = attribute.isId || isIdByName(added);
  }
}

/** Even a shallow copy has the attributes (xmlDocCopyNode). */
export function copyNode(original: XmlNode, doc: XmlDocument | null, isDeep: boolean): XmlNode {
  if (original.type === ATTRIBUTE) return copyAttribute(original, doc);
  const top = blankCopy(original, doc);
  let parent = top;
  walk(
    original,
    (node) => {
      parent = node === original ? top : link(parent, blankCopy(node, doc));
      copyDetails(node, parent, top);
      return isDeep || original instanceof Declaration;
    },
    () => (parent = parent.parent ?? top),
  );
  return top;
}

export function copyDocument(original: XmlDocument, isDeep: boolean): XmlDocument {
  const { version, encoding, standalone, url, settings } = original;
  const copy = Object.assign(new XmlDocument(original.type), { version, encoding, standalone, url });
  Object.assign(copy.settings, settings, { classes: new Map(settings.classes) });
  if (isDeep) for (const child of siblingsFrom(original.first)) link(copy, copyNode(child, copy, true));
  return copy;
}

export function moveToDocument(top: XmlNode, doc: XmlDocument | null): void {
  // All nodes are found first, so that an interrupt cannot leave the tree in two documents.
  const nodes: XmlNode[] = [];
  for (const node of subtreeOf(top)) {
    nodes.push(node);
    for (const attribute of siblingsFrom(node.firstAttribute)) nodes.push(attribute, ...siblingsFrom(attribute.first));
  }
  for (const node of nodes) node.doc = doc;
}
