// SimpleXMLElement and SimpleXMLIterator.
import { arrayOf, listOf, replaced } from '../../heap/elements.ts';
import { pooled, scoped } from '../../heap/pool.ts';
import type { ObjectIterator } from '../../runtime/classes/class.ts';
import { failWithWarning, warnInFunction } from '../../runtime/errors/diagnostics.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { argumentValueError } from '../../runtime/natives/argument-errors.ts';
import type { Visitor } from '../../values/children.ts';
import { PhpObject } from '../../values/object.ts';
import { mapPaced } from '../../values/pacing.ts';
import { retain, type Value } from '../../values/value.ts';
import { builtinClass } from '../declare.ts';
import { writeFile } from '../libxml/files.ts';
import { addAttribute, findAttribute } from '../libxml/tree/attributes.ts';
import { setTextWithReferences } from '../libxml/tree/content.ts';
import { copyDocument, copyNode } from '../libxml/tree/copy.ts';
import { splitName } from '../libxml/tree/names.ts';
import { declareNamespace, namespaceByUri } from '../libxml/tree/namespaces.ts';
import * as tree from '../libxml/tree/node.ts';
import { serializeDocument, serializeNode } from '../libxml/tree/serializer.ts';
import { fileSource, parseDocument } from '../libxml/wasm/parsing.ts';
import { prefixesFor, runXPath } from '../libxml/xpath/query.ts';
import { checkedPath } from '../standard/streams/opening.ts';
import { ACCESS_HANDLERS, addElement } from './access.ts';
import { isTruthy, nameOf, propertiesOf, stringOf } from './conversions.ts';
import { elementFor, filterOf, newElement, View, viewOf } from './view.ts';

type XmlNode = tree.XmlNode;

const NO_FILTER = filterOf(null, false);
const FOUND_TYPES = [tree.ELEMENT, tree.ATTRIBUTE, tree.TEXT, tree.INSTRUCTION, tree.COMMENT];
const ITERATOR_METHODS = ['rewind', 'valid', 'current', 'key', 'next'];

function moveTo(self: PhpObject, node: XmlNode | null): void {
  const view = viewOf(self);
  scoped(() => (view.current = replaced(view.current, null)));
  scoped(() => (view.current = node && retain(elementFor(self, node))));
}

function rewind(self: PhpObject): void {
  moveTo(self, viewOf(self).firstListed);
}

function advance(self: PhpObject): void {
  const view = viewOf(self);
  if (view.current !== null) moveTo(self, view.listedFrom(viewOf(view.current).node.next));
}

function currentOf(self: PhpObject): PhpObject {
  const { current } = viewOf(self);
  if (current === null) throw phpError('Error', 'Iterator not initialized or already consumed');
  return current;
}

/** The position is in the object, so two loops over one object disturb each other, as in PHP. */
class ElementIterator implements ObjectIterator {
  private readonly object: PhpObject;

  constructor(object: PhpObject) {
    this.object = retain(object);
  }

  rewind(): void {
    rewind(this.object);
  }

  valid(): boolean {
    return viewOf(this.object).current !== null;
  }

  current(): Value {
    return viewOf(this.object).current;
  }

  key(): Value {
    return this.valid() ? viewOf(currentOf(this.object)).node.name : null;
  }

  next(): void {
    advance(this.object);
  }

  visit(visit: Visitor): void {
    visit(this.object, 'internal', 'iterated object');
  }
}

/** A clone of the root has a document of its own. */
function cloneView({ node, kind, name, filter }: View): View {
  const { parent } = node;
  const copy = parent instanceof tree.XmlDocument ? tree.rootElementOf(copyDocument(parent, true)) : null;
  return new View(copy ?? copyNode(node, node.doc, true), kind, name, filter);
}

function search(self: PhpObject, expression: string): Value {
  const { kind, first, prefixes } = viewOf(self);
  if (kind === 'attributes' || !first?.doc) return null;
  const found = runXPath(expression, first, { doc: first.doc, namespaces: prefixesFor(prefixes ?? new Map(), first) });
  if (found === null) return false;
  if (!Array.isArray(found)) {
    return failWithWarning(
      `XPath expression must return a node set, ${typeof found === 'boolean' ? 'bool' : typeof found} returned`,
    );
  }
  const elementOf = (node: XmlNode): PhpObject =>
    node.type === tree.ATTRIBUTE
      ? newElement(self.cls, node.parent!, filterOf(node.namespace?.uri ?? null, false), 'attributes', node.name)
      : newElement(self.cls, node.type === tree.TEXT ? node.parent! : node, NO_FILTER);
  return listOf(
    mapPaced(
      found.filter((node) => FOUND_TYPES.includes(node.type)),
      elementOf,
    ),
  );
}

function asXml(self: PhpObject, path: string | null): string | boolean {
  const { first } = viewOf(self);
  if (path !== null) checkedPath(path);
  if (first === null) return false;
  const xml = first.parent?.type === tree.DOCUMENT ? serializeDocument(first.doc!) : serializeNode(first);
  return xml !== null && (path === null ? xml : path !== '' && writeFile(path, xml) !== false);
}

/** The first URI for each prefix wins. */
function namespaceTable(
  top: XmlNode | null,
  isRecursive: boolean,
  namespacesOf: (node: XmlNode) => readonly (tree.Namespace | null)[],
): Value {
  const table = new Map<string, string>();
  for (const node of top === null ? [] : isRecursive ? tree.subtreeOf(top) : [top]) {
    for (const namespace of namespacesOf(node)) {
      if (namespace !== null && !table.has(namespace.prefix ?? '')) table.set(namespace.prefix ?? '', namespace.uri);
    }
  }
  return arrayOf(table);
}

function listing(kind: 'children' | 'attributes'): (self: PhpObject, text: string | null, isPrefix: boolean) => Value {
  return (self, text, isPrefix) => {
    const view = viewOf(self);
    const node = view.kind === 'attributes' ? null : view.first;
    return node && newElement(self.cls, node, filterOf(text, isPrefix), kind);
  };
}

function addChild(self: PhpObject, name: string, value: string | null, uri: string | null): Value {
  if (name === '') throw argumentValueError(1, 'must not be empty');
  const { kind, first } = viewOf(self);
  if (kind === 'attributes' || first?.type !== tree.ELEMENT) {
    const isAttribute = kind === 'attributes' || first !== null;
    warnInFunction(
      isAttribute
        ? 'Cannot add element to attributes'
        : 'Cannot add child. Parent is not a permanent member of the XML tree',
    );
    return null;
  }
  const [prefix, local] = splitName(name);
  const element = addElement(first, local);
  setTextWithReferences(element, value ?? '');
  if (uri !== null) {
    const namespace = (uri === '' ? null : namespaceByUri(first, uri)) ?? declareNamespace(element, uri, prefix);
    element.namespace = uri === '' ? null : namespace;
  }
  return newElement(self.cls, element, filterOf(prefix, true));
}

function addAttributeTo(self: PhpObject, name: string, value: string, uri: string | null): void {
  if (name === '') throw argumentValueError(1, 'must not be empty');
  const { first } = viewOf(self);
  const element = first?.type === tree.ELEMENT ? first : first?.parent;
  if (!element) return warnInFunction('Unable to locate parent Element');
  const [prefix, local] = splitName(name);
  if (prefix === null && uri) return warnInFunction('Attribute requires prefix for namespace');
  if (findAttribute(element, local, uri) !== null) return warnInFunction('Attribute already exists');
  const namespace = uri === null ? null : (namespaceByUri(element, uri) ?? declareNamespace(element, uri, prefix));
  addAttribute(element, local, namespace, value);
}

builtinClass('class SimpleXMLElement implements Stringable, Countable, RecursiveIterator')
  .notSerializable()
  .handlers({
    ...ACCESS_HANDLERS,
    clone(copy, { native }) {
      if (native instanceof View) copy.native = cloneView(native);
    },
    asBool: (self) => isTruthy(viewOf(self)),
    asNumericText: (self) => stringOf(viewOf(self)),
    compare(left, right) {
      if (!(left instanceof PhpObject && right instanceof PhpObject)) return undefined;
      return Number(
        !(left.native instanceof View && right.native instanceof View && left.native.node === right.native.node),
      );
    },
    propertiesFor: (self, purpose) => propertiesOf(self, purpose === 'debug'),
    iterate(self, byRef) {
      if (byRef) throw phpError('Error', 'An iterator cannot be used with foreach by reference');
      return ITERATOR_METHODS.every((name) => self.cls.methods.get(name)!.isBuiltin)
        ? new ElementIterator(self)
        : undefined;
    },
  })
  .method('public function xpath(string $expression): ~array|false|null', search)
  .method('public function registerXPathNamespace(string $prefix, string $namespace): ~bool', (self, prefix, uri) => {
    if (prefix !== '') (viewOf(self).prefixes ??= new Map()).set(prefix, uri);
    return prefix !== '';
  })
  .method('public function asXML(?string $filename = null): ~string|bool', asXml)
  .method('public function saveXML(?string $filename = null): ~string|bool', asXml)
  .method('public function getNamespaces(bool $recursive = false): ~array', (self, isRecursive) =>
    namespaceTable(viewOf(self).first, isRecursive, (node) =>
      [node, ...tree.siblingsFrom(node.firstAttribute)].map((user) => user.namespace),
    ),
  )
  .method(
    'public function getDocNamespaces(bool $recursive = false, bool $fromRoot = true): ~array|false',
    (self, isRecursive, isFromRoot) => {
      const { node } = viewOf(self);
      const top = isFromRoot ? tree.rootElementOf(node.doc!) : node;
      return top !== null && namespaceTable(top, isRecursive, (element) => element.declarations);
    },
  )
  .method(
    'public function children(?string $namespaceOrPrefix = null, bool $isPrefix = false): ~?SimpleXMLElement',
    listing('children'),
  )
  .method(
    'public function attributes(?string $namespaceOrPrefix = null, bool $isPrefix = false): ~?SimpleXMLElement',
    listing('attributes'),
  )
  .method(
    'public function __construct(string $data, int $options = 0, bool $dataIsURL = false, string $namespaceOrPrefix = "", bool $isPrefix = false)',
    (self, data, options, isUrl, namespace, isPrefix) => {
      const doc = parseDocument(isUrl ? fileSource(data) : { bytes: data, url: null }, options, 'quoting');
      if (doc === null) throw phpError('Exception', 'String could not be parsed as XML');
      self.native?.visit?.((held) => pooled(held));
      self.native?.free?.(self);
      self.native = new View(tree.rootElementOf(doc) ?? doc, 'node', null, filterOf(namespace, isPrefix));
    },
  )
  .method(
    'public function addChild(string $qualifiedName, ?string $value = null, ?string $namespace = null): ~?SimpleXMLElement',
    addChild,
  )
  .method(
    'public function addAttribute(string $qualifiedName, string $value, ?string $namespace = null): ~void',
    addAttributeTo,
  )
  .method('public function getName(): ~string', (self) => {
    const { first } = viewOf(self);
    return first === null ? '' : nameOf(first);
  })
  .method('public function __toString(): string', (self) => stringOf(viewOf(self)))
  .method('public function __debugInfo(): ?array', (self) => propertiesOf(self, true))
  .method('public function count(): ~int', (self) => viewOf(self).length)
  .method('public function rewind(): ~void', rewind)
  .method('public function valid(): ~bool', (self) => viewOf(self).current !== null)
  .method('public function current(): ~SimpleXMLElement', currentOf)
  .method('public function key(): ~string', (self) => viewOf(currentOf(self)).node.name)
  .method('public function next(): ~void', advance)
  .method('public function hasChildren(): ~bool', (self) => {
    const { current } = viewOf(self);
    return current !== null && tree.findSibling(viewOf(current).node.first, tree.isElement) !== null;
  })
  .method('public function getChildren(): ~?SimpleXMLElement', (self) =>
    viewOf(self).kind === 'attributes' ? null : viewOf(self).current,
  );

builtinClass('class SimpleXMLIterator extends SimpleXMLElement');
