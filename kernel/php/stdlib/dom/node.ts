// DOMNode and DOMNameSpaceNode.
import { phpError } from '../../runtime/errors/exceptions.ts';
import { lowerCase } from '../../values/bytes.ts';
import type { PhpObject } from '../../values/object.ts';
import type { ClassBuilder } from '../declare.ts';
import { writeFile } from '../libxml/files.ts';
import { entityOf, hasOwnText, setOnlyChild, setText, setTextWithReferences, textOf } from '../libxml/tree/content.ts';
import { copyDocument, copyNode } from '../libxml/tree/copy.ts';
import { discard } from '../libxml/tree/holders.ts';
import {
  declaredOn,
  declareNamespace,
  namespaceByPrefix,
  namespaceByUri,
  XML_NAMESPACE,
  XMLNS_URI,
} from '../libxml/tree/namespaces.ts';
import * as tree from '../libxml/tree/node.ts';
import { canonicalFormOf } from './canonical.ts';
import { refuse } from './errors.ts';
import { insert, remove, replace, takesChildren } from './insertion.ts';
import { newList } from './lists.ts';
import { areEqual, baseUriOf, comparePositions, lineOf, nodeNameOf, pathOf, POSITIONS } from './node-facts.ts';
import { attach, nodeOf, NodeState, objectOf } from './objects.ts';
import { domClass, nodeForProperty, type Properties } from './properties.ts';

type XmlNode = tree.XmlNode;

const DOCUMENT_TYPE_NODE = 10;

function hasNamespace({ type }: XmlNode): boolean {
  return type === tree.ELEMENT || type === tree.ATTRIBUTE || type === tree.NAMESPACE;
}

function hasValue(node: XmlNode): boolean {
  return hasNamespace(node) || hasOwnText(node);
}

function endChild(node: XmlNode, end: 'first' | 'last'): XmlNode | null {
  return node.type === tree.ENTITY_REFERENCE ? entityOf(node) : takesChildren(node) ? node[end] : null;
}

function setPrefix(node: XmlNode, given: string): void {
  const holder = node.type === tree.ELEMENT ? node : (node.parent ?? (node.doc && tree.rootElementOf(node.doc)));
  const prefix = given || null;
  if (holder === null || node.namespace === null || node.namespace.prefix === prefix) return;
  const { uri } = node.namespace;
  const isReserved =
    (prefix === 'xml' && uri !== XML_NAMESPACE.uri) ||
    (node.type === tree.ATTRIBUTE && ((prefix === 'xmlns' && uri !== XMLNS_URI) || node.name === 'xmlns'));
  const declared = declaredOn(holder, prefix);
  const namespace = isReserved ? null : declared?.uri === uri ? declared : declareNamespace(holder, uri, prefix);
  if (namespace === null) refuse(node, 'Namespace');
  else node.namespace = namespace;
}

export const NODE_PROPERTIES: Properties = {
  'string $nodeName': nodeNameOf,
  '?string $nodeValue': {
    get: (node) => (hasValue(node) ? textOf(node) : null),
    setText: (node, text) => hasValue(node) && setTextWithReferences(node, text),
  },
  'int $nodeType': (node) => (node.type === tree.DTD ? DOCUMENT_TYPE_NODE : node.type),
  '?DOMNode $parentNode': (node) => node.parent,
  '?DOMElement $parentElement': (node) => (node.parent?.type === tree.ELEMENT ? node.parent : null),
  'DOMNodeList $childNodes': (_node, self) => newList(self, { kind: 'children' }),
  '?DOMNode $firstChild': (node) => endChild(node, 'first'),
  '?DOMNode $lastChild': (node) => endChild(node, 'last'),
  '?DOMNode $previousSibling': (node) => node.previous,
  '?DOMNode $nextSibling': (node) => node.next,
  '?DOMNamedNodeMap $attributes': (node, self) => (tree.isElement(node) ? newList(self, { kind: 'attributes' }) : null),
  'bool $isConnected': (node) => tree.topOf(node) instanceof tree.XmlDocument,
  '?DOMDocument $ownerDocument': (node) => (node.doc === node ? null : node.doc),
  '?string $namespaceURI': (node) => node.namespace?.uri ?? null,
  'string $prefix': { get: (node) => node.namespace?.prefix ?? '', setText: setPrefix },
  '?string $localName': (node) => (hasNamespace(node) ? node.name || 'xmlns' : null),
  '?string $baseURI': baseUriOf,
  'string $textContent': {
    get: textOf,
    setText: (node, text) =>
      hasOwnText(node)
        ? setText(node, text)
        : (hasValue(node) || node.type === tree.FRAGMENT) && setOnlyChild(node, text),
  },
};

/** A subclass of DOMNode. `tables` has its own properties, and then those of any classes between the two. */
export function nodeClass<Node extends XmlNode = XmlNode>(header: string, ...tables: Properties<Node>[]): ClassBuilder {
  return domClass<Node>(header, nodeForProperty, tables.at(0) ?? {}, ...tables.slice(1), NODE_PROPERTIES);
}

export function hasFeature(feature: string, version: string): boolean {
  const name = lowerCase(feature);
  return (name === 'xml' && ['1.0', '2.0', ''].includes(version)) || (name === 'core' && version === '1.0');
}

/** Merges neighbouring texts, and drops empty ones. */
export function normalize(root: XmlNode): void {
  const mergeIn = (parent: XmlNode): void => {
    for (const child of tree.siblingsFrom(parent.first)) {
      if (child.type !== tree.TEXT) continue;
      if (child.previous?.type === tree.TEXT) child.previous.content += child.content;
      if (child.previous?.type === tree.TEXT || child.content === '') discard(child);
    }
  };
  for (const node of tree.subtreeOf(root)) [node, ...tree.siblingsFrom(node.firstAttribute)].forEach(mergeIn);
}

function duplicate(node: XmlNode, isDeep: boolean): XmlNode {
  if (node instanceof tree.XmlDocument) return copyDocument(node, isDeep);
  return node.type === tree.NAMESPACE ? node : copyNode(node, node.doc, isDeep);
}

/** A document looks namespaces up from its root element. */
function scopeOf(self: PhpObject): XmlNode {
  const node = nodeOf(self);
  return node instanceof tree.XmlDocument ? (tree.rootElementOf(node) ?? node) : node;
}

function withCloning(builder: ClassBuilder): ClassBuilder {
  const refusal = (action: string, { cls }: PhpObject): never => {
    const unless = `unless ${lowerCase(action)} methods are implemented in a subclass`;
    throw phpError('Exception', `${action} of '${cls.displayName}' is not allowed, ${unless}`);
  };
  return builder
    .handlers({
      clone(copy, { native }) {
        if (native instanceof NodeState) attach(copy, duplicate(native.node, true));
      },
    })
    .method('public function __sleep(): array', (self) => refusal('Serialization', self))
    .method('public function __wakeup(): void', (self) => refusal('Unserialization', self));
}

function insertChild(self: PhpObject, child: PhpObject, before: PhpObject | null = null): PhpObject | false {
  const inserted = insert(nodeOf(self), nodeOf(child), before && nodeOf(before));
  return inserted && objectOf(inserted);
}

const positionConstants = Object.entries(POSITIONS).map(
  ([name, bit]) => `const int DOCUMENT_POSITION_${name} = ${bit};`,
);

const nodeBuilder = domClass('class DOMNode', nodeForProperty, NODE_PROPERTIES)
  .members(positionConstants.join(' '))
  .method('public function appendChild(DOMNode $node)', (self, child) => insertChild(self, child))
  .method(
    'public function C14N(bool $exclusive = false, bool $withComments = false, ?array $xpath = null, ?array $nsPrefixes = null): ~string|false',
    (self, ...args) => canonicalFormOf(nodeOf(self), 3, args),
  )
  .method(
    'public function C14NFile(string $uri, bool $exclusive = false, bool $withComments = false, ?array $xpath = null, ?array $nsPrefixes = null): ~int|false',
    (self, uri, ...args) => {
      const text = canonicalFormOf(nodeOf(self), 4, args);
      return text !== false && writeFile(uri, text);
    },
  )
  .method('public function cloneNode(bool $deep = false)', (self, isDeep) => objectOf(duplicate(nodeOf(self), isDeep)))
  .method('public function getLineNo(): ~int', (self) => lineOf(nodeOf(self)))
  .method('public function getNodePath(): ~?string', (self) => pathOf(nodeOf(self)))
  .method('public function hasAttributes(): ~bool', (self) => nodeOf(self).firstAttribute !== null)
  .method('public function hasChildNodes(): ~bool', (self) => endChild(nodeOf(self), 'first') !== null)
  .method('public function insertBefore(DOMNode $node, ?DOMNode $child = null)', insertChild)
  .method(
    'public function isDefaultNamespace(string $namespace): ~bool',
    (self, uri) => namespaceByPrefix(scopeOf(self), null)?.uri === uri && uri !== '',
  )
  .method('public function isSameNode(DOMNode $otherNode): ~bool', (self, other) => nodeOf(self) === nodeOf(other))
  .method(
    'public function isEqualNode(?DOMNode $otherNode): bool',
    (self, other) => other !== null && areEqual(nodeOf(self), nodeOf(other)),
  )
  .method('public function isSupported(string $feature, string $version): ~bool', (_self, ...args) =>
    hasFeature(...args),
  )
  .method(
    'public function lookupNamespaceURI(?string $prefix): ~?string',
    (self, prefix) => namespaceByPrefix(scopeOf(self), prefix || null)?.uri ?? null,
  )
  .method(
    'public function lookupPrefix(string $namespace): ~?string',
    (self, uri) => namespaceByUri(scopeOf(self), uri, false)?.prefix ?? null,
  )
  .method('public function normalize(): ~void', (self) => normalize(nodeOf(self)))
  .method('public function removeChild(DOMNode $child)', (self, child) => remove(nodeOf(self), nodeOf(child)) && child)
  .method(
    'public function replaceChild(DOMNode $node, DOMNode $child)',
    (self, child, old) => replace(nodeOf(self), nodeOf(child), nodeOf(old)) && old,
  )
  .method(
    'public function contains(DOMNode|DOMNameSpaceNode|null $other): bool',
    (self, other) =>
      other !== null && (nodeOf(other).parent === nodeOf(self) || tree.contains(nodeOf(self), nodeOf(other))),
  )
  .method('public function getRootNode(?array $options = null): DOMNode', (self) => objectOf(tree.topOf(nodeOf(self))))
  .method('public function compareDocumentPosition(DOMNode $other): int', (self, other) =>
    comparePositions(nodeOf(self), nodeOf(other), other.handle < self.handle),
  );

withCloning(nodeBuilder);

const namespaceProperties = `nodeName nodeValue nodeType prefix localName namespaceURI isConnected ownerDocument
  parentNode parentElement`
  .split(/\s+/)
  .map((name) => Object.entries(NODE_PROPERTIES).find(([declaration]) => declaration.endsWith(`$${name}`))!)
  .map(([declaration, property]) => [declaration, typeof property === 'function' ? property : property.get] as const);

withCloning(domClass('class DOMNameSpaceNode', nodeForProperty, Object.fromEntries(namespaceProperties)));
