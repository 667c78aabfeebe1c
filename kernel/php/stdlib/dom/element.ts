// DOMElement and DOMAttr.
import { listOf } from '../../heap/elements.ts';
import { lowerCase } from '../../values/bytes.ts';
import type { PhpObject } from '../../values/object.ts';
import { attributeDeclaration, findAttribute, setAttribute } from '../libxml/tree/attributes.ts';
import { newLeaf, setText, setTextWithReferences, textOf } from '../libxml/tree/content.ts';
import { moveToDocument } from '../libxml/tree/copy.ts';
import { isName, splitName } from '../libxml/tree/names.ts';
import { ATTRIBUTE, findSibling, qualifiedName, siblingsFrom, TEXT, unlink, XmlNode } from '../libxml/tree/node.ts';
import * as attributes from './attributes.ts';
import { domException, refuse } from './errors.ts';
import { withSearchMethods } from './lists.ts';
import { nodeClass } from './node.ts';
import { attach, nodeOf, objectOf, objectOrNull } from './objects.ts';
import {
  CHILD_PROPERTIES,
  insertAll,
  PARENT_PROPERTIES,
  withChildMethods,
  withParentMethods,
} from './parent-and-child.ts';
import type { Property } from './properties.ts';
import { elementInNamespace } from './qualified-names.ts';

function reflecting(name: string): Property<XmlNode> {
  return {
    get: (element) => attributes.valueNamed(element, name) ?? '',
    setText: (element, text) => setAttribute(element, name, null, text),
  };
}

function construct(self: PhpObject, name: string, value: string | null, uri: string): void {
  if (!isName(name)) throw domException('Invalid Character');
  const element = uri === '' && splitName(name)[0] !== null ? null : elementInNamespace(null, uri || null, name);
  if (element === null) throw domException('Namespace');
  setTextWithReferences(element, value ?? '');
  attach(self, element);
}

function setNode(self: PhpObject, object: PhpObject, heedsNamespace: boolean): PhpObject | null | false {
  const element = nodeOf(self);
  const attribute = nodeOf(object);
  const { name, namespace } = attribute;
  const old =
    heedsNamespace && namespace !== null
      ? findAttribute(element, name, namespace.uri)
      : findSibling(element.firstAttribute, (found) => found.name === name);
  const replaced = attributes.setNode(element, attribute, old);
  return replaced && objectOf(replaced);
}

function toggle(self: PhpObject, name: string, force: boolean | null): boolean {
  const element = nodeOf(self);
  if (!isName(name)) throw domException('Invalid Character');
  const isSet = attributes.attributeNamed(element, name) !== null;
  if (isSet && force !== true) attributes.removeNamed(element, name);
  if (!isSet && force !== false) attributes.setNamed(element, name, '');
  return force ?? !isSet;
}

function insertAdjacent(element: XmlNode, where: string, node: XmlNode): boolean {
  const places: Record<string, [XmlNode | null, () => XmlNode | null] | undefined> = {
    beforebegin: [element.parent, () => element],
    afterbegin: [element, () => element.first],
    beforeend: [element, () => null],
    afterend: [element.parent, () => element.next],
  };
  if (!Object.hasOwn(places, lowerCase(where))) return refuse(element, 'Syntax');
  const [parent, position] = places[lowerCase(where)]!;
  if (parent === null || (node === element && parent !== element)) return parent !== null;
  if (node.doc !== element.doc) {
    unlink(node);
    moveToDocument(node, element.doc);
  }
  return insertAll(parent, [node], position);
}

const elementClass = nodeClass('class DOMElement extends DOMNode implements DOMParentNode, DOMChildNode', {
  'string $tagName': qualifiedName,
  'string $className': reflecting('class'),
  'string $id': reflecting('id'),
  'mixed $schemaTypeInfo': () => null,
  ...PARENT_PROPERTIES,
  ...CHILD_PROPERTIES,
})
  .method(
    'public function __construct(string $qualifiedName, ?string $value = null, string $namespace = "")',
    construct,
  )
  .method(
    'public function getAttribute(string $qualifiedName): ~string',
    (self, name) => attributes.valueNamed(nodeOf(self), name) ?? '',
  )
  .method('public function getAttributeNames(): array', (self) => {
    const { declarations, firstAttribute } = nodeOf(self);
    const declared = declarations.map(({ prefix }) => (prefix === null ? 'xmlns' : `xmlns:${prefix}`));
    return listOf([...declared, ...Array.from(siblingsFrom(firstAttribute), qualifiedName)]);
  })
  .method('public function getAttributeNS(?string $namespace, string $localName): ~string', (self, uri, name) => {
    const attribute = attributes.attributeInNamespace(nodeOf(self), uri, name);
    if (attribute !== null) return textOf(attribute);
    return (uri ? null : attributeDeclaration(nodeOf(self), name)?.defaultValue) ?? '';
  })
  .method(
    'public function getAttributeNode(string $qualifiedName)',
    (self, name) => objectOrNull(attributes.attributeNamed(nodeOf(self), name)) ?? false,
  )
  .method('public function getAttributeNodeNS(?string $namespace, string $localName)', (self, uri, name) =>
    objectOrNull(attributes.attributeInNamespace(nodeOf(self), uri, name)),
  )
  .method(
    'public function hasAttribute(string $qualifiedName): ~bool',
    (self, name) => attributes.valueNamed(nodeOf(self), name) !== null,
  )
  .method(
    'public function hasAttributeNS(?string $namespace, string $localName): ~bool',
    (self, uri, name) => attributes.attributeInNamespace(nodeOf(self), uri, name) !== null,
  )
  .method('public function removeAttribute(string $qualifiedName): ~bool', (self, name) =>
    attributes.removeNamed(nodeOf(self), name),
  )
  .method('public function removeAttributeNS(?string $namespace, string $localName): ~void', (self, uri, name) =>
    attributes.removeInNamespace(nodeOf(self), uri, name),
  )
  .method('public function removeAttributeNode(DOMAttr $attr)', (self, attribute) => {
    if (nodeOf(attribute).parent !== nodeOf(self)) return refuse(nodeOf(self), 'Not Found');
    unlink(nodeOf(attribute));
    return attribute;
  })
  .method('public function setAttribute(string $qualifiedName, string $value)', (self, name, value) => {
    const attribute = attributes.setNamed(nodeOf(self), name, value);
    return attribute instanceof XmlNode ? objectOf(attribute) : attribute;
  })
  .method(
    'public function setAttributeNS(?string $namespace, string $qualifiedName, string $value): ~void',
    (self, uri, name, value) => attributes.setInNamespace(nodeOf(self), uri, name, value),
  )
  .method('public function setAttributeNode(DOMAttr $attr)', (self, attribute) => setNode(self, attribute, false))
  .method('public function setAttributeNodeNS(DOMAttr $attr)', (self, attribute) => setNode(self, attribute, true))
  .method('public function setIdAttribute(string $qualifiedName, bool $isId): ~void', (self, name, isId) =>
    attributes.setId(nodeOf(self), findAttribute(nodeOf(self), name, null), isId),
  )
  .method(
    'public function setIdAttributeNS(string $namespace, string $qualifiedName, bool $isId): ~void',
    (self, uri, name, isId) => attributes.setId(nodeOf(self), findAttribute(nodeOf(self), name, uri), isId),
  )
  .method('public function setIdAttributeNode(DOMAttr $attr, bool $isId): ~void', (self, attribute, isId) =>
    attributes.setId(nodeOf(self), nodeOf(attribute), isId),
  )
  .method('public function toggleAttribute(string $qualifiedName, ?bool $force = null): bool', toggle)
  .method(
    'public function insertAdjacentElement(string $where, DOMElement $element): ?DOMElement',
    (self, where, other) => (insertAdjacent(nodeOf(self), where, nodeOf(other)) ? other : null),
  )
  .method('public function insertAdjacentText(string $where, string $data): void', (self, where, data) => {
    insertAdjacent(nodeOf(self), where, newLeaf(TEXT, nodeOf(self).doc, data));
  });

withParentMethods(withChildMethods(withSearchMethods(elementClass)));

nodeClass('class DOMAttr extends DOMNode', {
  'string $name': (attribute) => attribute.name,
  'bool $specified': () => true,
  'string $value': { get: textOf, setText: (attribute, text) => setTextWithReferences(attribute, text) },
  '?DOMElement $ownerElement': (attribute) => attribute.parent,
  'mixed $schemaTypeInfo': () => null,
})
  .method('public function __construct(string $name, string $value = "")', (self, name, value) => {
    if (!isName(name)) throw domException('Invalid Character');
    const attribute = new XmlNode(ATTRIBUTE, null, name);
    setText(attribute, value);
    attach(self, attribute);
  })
  .method('public function isId(): ~bool', (self) => nodeOf(self).isId);
