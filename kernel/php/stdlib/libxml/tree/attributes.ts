// Finding and setting attributes, and which of them are IDs.
import { appendText, setOnlyChild, textOf } from './content.ts';
import { XML_NAMESPACE } from './namespaces.ts';
import {
  ATTRIBUTE,
  ATTRIBUTE_DECLARATION,
  type Declaration,
  findDeclaration,
  findSibling,
  HTML_DOCUMENT,
  link,
  type Namespace,
  noteChange,
  qualifiedName,
  subtreeOf,
  type XmlDocument,
  XmlNode,
} from './node.ts';

/** With a null URI, one in no namespace (xmlHasNsProp). */
export function findAttribute(element: XmlNode, name: string, uri: string | null): XmlNode | null {
  return findSibling(element.firstAttribute, (found) => found.name === name && (found.namespace?.uri ?? null) === uri);
}

export function attributeDeclaration(element: XmlNode, name: string): Declaration | null {
  const elementName = qualifiedName(element);
  return findDeclaration(
    element.doc,
    (found) => found.type === ATTRIBUTE_DECLARATION && found.name === name && found.elementName === elementName,
  );
}

/** xmlIsID */
export function isIdByName(attribute: XmlNode): boolean {
  const { doc, name, namespace, parent } = attribute;
  if (doc?.type === HTML_DOCUMENT) return name === 'id' || (name === 'name' && parent!.name === 'a');
  if (name === 'id' && namespace?.uri === XML_NAMESPACE.uri) return true;
  return attributeDeclaration(parent!, qualifiedName(attribute))?.isId ?? false;
}

export function addAttribute(element: XmlNode, name: string, namespace: Namespace | null, value: string): XmlNode {
  const attribute = link(element, new XmlNode(ATTRIBUTE, element.doc, name));
  attribute.namespace = namespace;
  appendText(attribute, value);
  attribute.isId = isIdByName(attribute);
  return attribute;
}

/** xmlSetNsProp */
export function setAttribute(element: XmlNode, name: string, namespace: Namespace | null, value: string): XmlNode {
  const attribute = findAttribute(element, name, namespace?.uri ?? null);
  if (attribute === null) return addAttribute(element, name, namespace, value);
  attribute.namespace = namespace;
  setOnlyChild(attribute, value);
  return attribute;
}

export function markAsId(attribute: XmlNode, isId: boolean): void {
  attribute.isId = isId;
  noteChange(attribute);
}

const idTables = new WeakMap<XmlDocument, { revision: number; elements: Map<string, XmlNode> }>();

export function elementById(doc: XmlDocument, id: string): XmlNode | null {
  let table = idTables.get(doc);
  if (table?.revision !== doc.revision) {
    table = { revision: doc.revision, elements: new Map() };
    for (const node of subtreeOf(doc)) {
      for (let attribute = node.firstAttribute; attribute !== null; attribute = attribute.next) {
        if (attribute.isId && !table.elements.has(textOf(attribute))) table.elements.set(textOf(attribute), node);
      }
    }
    idTables.set(doc, table);
  }
  return table.elements.get(id) ?? null;
}
