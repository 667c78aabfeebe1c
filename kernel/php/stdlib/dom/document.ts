// DOMDocument: its properties, and the nodes that it makes. document-io.ts has loading, saving and validation.
import { failWithWarning } from '../../runtime/errors/diagnostics.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { argumentError, argumentTypeError, argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { newObject } from '../../runtime/objects/objects.ts';
import { findClass } from '../../runtime/symbols/lookup.ts';
import type { PhpObject } from '../../values/object.ts';
import { elementById } from '../libxml/tree/attributes.ts';
import { newLeaf, setTextWithReferences } from '../libxml/tree/content.ts';
import { copyNode, moveToDocument } from '../libxml/tree/copy.ts';
import { isName } from '../libxml/tree/names.ts';
import {
  declareNamespace,
  declareWithFreePrefix,
  namespaceByUri,
  reconcileNamespaces,
  XMLNS_URI,
} from '../libxml/tree/namespaces.ts';
import * as tree from '../libxml/tree/node.ts';
import { isKnownEncoding } from '../libxml/wasm/encoding.ts';
import { refuse } from './errors.ts';
import { withSearchMethods } from './lists.ts';
import { nodeClass, normalize } from './node.ts';
import { attach, documentOf, nodeOf, objectOf, objectOrNull } from './objects.ts';
import { PARENT_PROPERTIES, withParentMethods } from './parent-and-child.ts';
import type { Properties, Property } from './properties.ts';
import { checkedName, elementInNamespace, faultOfName, misusesPrefix } from './qualified-names.ts';

type XmlDocument = tree.XmlDocument;

function setting(name: Exclude<keyof tree.DocumentSettings, 'classes'>): Property<XmlDocument> {
  return { get: (doc) => doc.settings[name], setFlag: (doc, flag) => (doc.settings[name] = flag) };
}

const standalone: Property<XmlDocument> = {
  get: (doc) => doc.standalone === true,
  setFlag: (doc, flag) => (doc.standalone = flag),
};
const version: Property<XmlDocument> = { get: (doc) => doc.version, setText: (doc, text) => (doc.version = text) };

const DOCUMENT_PROPERTIES: Properties<XmlDocument> = {
  '?DOMDocumentType $doctype': tree.dtdOf,
  'DOMImplementation $implementation': () => newObject('DOMImplementation'),
  '?DOMElement $documentElement': tree.rootElementOf,
  '?string $actualEncoding': { get: (doc) => doc.encoding, isDeprecated: true },
  '?string $encoding': {
    get: (doc) => doc.encoding,
    setText(doc, name) {
      if (!isKnownEncoding(name)) throw phpError('ValueError', 'Invalid document encoding');
      doc.encoding = name;
    },
  },
  '?string $xmlEncoding': (doc) => doc.encoding,
  'bool $standalone': standalone,
  'bool $xmlStandalone': standalone,
  '?string $version': version,
  '?string $xmlVersion': version,
  'bool $strictErrorChecking': setting('strictErrorChecking'),
  '?string $documentURI': { get: (doc) => doc.url, setText: (doc, url) => (doc.url = url) },
  'mixed $config': { get: () => null, isDeprecated: true },
  'bool $formatOutput': setting('formatOutput'),
  'bool $validateOnParse': setting('validateOnParse'),
  'bool $resolveExternals': setting('resolveExternals'),
  'bool $preserveWhiteSpace': setting('preserveWhiteSpace'),
  'bool $recover': setting('recover'),
  'bool $substituteEntities': setting('substituteEntities'),
  ...PARENT_PROPERTIES,
};

function createLeaf(self: PhpObject, type: number, content = ''): PhpObject {
  return objectOf(newLeaf(type, documentOf(self), content));
}

function createNamed(self: PhpObject, type: number, name: string, value = ''): PhpObject | false {
  const doc = documentOf(self);
  if (!isName(name)) return refuse(doc, 'Invalid Character');
  const node = new tree.XmlNode(type, doc, name);
  setTextWithReferences(node, value);
  return objectOf(node);
}

/** An attribute cannot declare a namespace, so the root element does. */
function namespaceAtRoot(root: tree.XmlNode, uri: string, prefix: string | null): tree.Namespace | null {
  if (uri === XMLNS_URI) return { prefix, uri };
  const known = namespaceByUri(root, uri, true);
  return known ?? declareNamespace(root, uri, prefix ?? 'default') ?? declareWithFreePrefix(root, uri, null);
}

function createAttributeNs(self: PhpObject, uri: string | null, name: string): PhpObject | false {
  const doc = documentOf(self);
  const root = tree.rootElementOf(doc);
  if (root === null) return failWithWarning('Document Missing Root Element');
  const parts = checkedName(name, uri);
  if (parts === null || (uri && misusesPrefix(name === 'xmlns' ? name : parts[0], uri))) {
    return refuse(doc, 'Namespace');
  }
  const attribute = new tree.XmlNode(tree.ATTRIBUTE, doc, parts[1]);
  if (uri) attribute.namespace = namespaceAtRoot(root, uri, parts[0]);
  return objectOf(attribute);
}

function importNode(self: PhpObject, object: PhpObject, isDeep: boolean): PhpObject | false {
  const doc = documentOf(self);
  const node = nodeOf(object);
  if (node instanceof tree.XmlDocument) return failWithWarning('Cannot import: Node Type Not Supported');
  if (node.doc === doc) return object;
  const copy = copyNode(node, doc, isDeep);
  if (node.type === tree.ATTRIBUTE && node.namespace !== null) {
    const root = tree.rootElementOf(doc);
    copy.namespace = root === null ? node.namespace : namespaceAtRoot(root, node.namespace.uri, node.namespace.prefix);
  }
  return objectOf(copy);
}

function adoptNode(self: PhpObject, object: PhpObject): PhpObject | false {
  const doc = documentOf(self);
  const node = nodeOf(object);
  if (node instanceof tree.XmlDocument || node instanceof tree.Declaration) return refuse(doc, 'Not Supported');
  tree.unlink(node);
  moveToDocument(node, doc);
  if (tree.isElement(node)) reconcileNamespaces(node);
  return object;
}

function registerNodeClass(self: PhpObject, baseName: string, name: string | null): true {
  const base = findClass(baseName);
  if (!base?.isA('domnode')) throw argumentTypeError(1, `must be a class name derived from DOMNode, ${baseName} given`);
  const cls = name === null ? null : findClass(name);
  if (name !== null && cls === null) throw argumentTypeError(2, `must be a valid class name or null, ${name} given`);
  if (base.isAbstract) throw argumentValueError(1, 'must not be an abstract class');
  if (cls !== null && !cls.isA(base.key)) {
    throw argumentError('Error', 2, `must be a class name derived from ${base.name} or null, ${cls.name} given`);
  }
  if (cls?.isAbstract) throw argumentValueError(2, 'must not be an abstract class');
  const { classes } = documentOf(self).settings;
  if (cls === null) classes.delete(base.key);
  else classes.set(base.key, cls);
  return true;
}

export const documentClass = nodeClass(
  'class DOMDocument extends DOMNode implements DOMParentNode',
  DOCUMENT_PROPERTIES,
)
  .method('public function __construct(string $version = "1.0", string $encoding = "")', (self, number, encoding) => {
    attach(self, Object.assign(new tree.XmlDocument(), { version: number, encoding: encoding || null }));
  })
  .method('public function createAttribute(string $localName)', (self, name) => createNamed(self, tree.ATTRIBUTE, name))
  .method('public function createAttributeNS(?string $namespace, string $qualifiedName)', createAttributeNs)
  .method('public function createCDATASection(string $data)', (self, data) => createLeaf(self, tree.CDATA, data))
  .method('public function createComment(string $data): ~DOMComment', (self, data) =>
    createLeaf(self, tree.COMMENT, data),
  )
  .method('public function createDocumentFragment(): ~DOMDocumentFragment', (self) => createLeaf(self, tree.FRAGMENT))
  .method('public function createElement(string $localName, string $value = "")', (self, name, value) =>
    createNamed(self, tree.ELEMENT, name, value),
  )
  .method(
    'public function createElementNS(?string $namespace, string $qualifiedName, string $value = "")',
    (self, uri, name, value) => {
      const element = elementInNamespace(documentOf(self), uri, name);
      if (element === null) return refuse(documentOf(self), faultOfName(name, uri));
      setTextWithReferences(element, value);
      return objectOf(element);
    },
  )
  .method('public function createEntityReference(string $name)', (self, name) =>
    createNamed(self, tree.ENTITY_REFERENCE, name),
  )
  .method('public function createProcessingInstruction(string $target, string $data = "")', (self, target, data) =>
    createNamed(self, tree.INSTRUCTION, target, data),
  )
  .method('public function createTextNode(string $data): ~DOMText', (self, data) => createLeaf(self, tree.TEXT, data))
  .method('public function getElementById(string $elementId): ~?DOMElement', (self, id) =>
    objectOrNull(elementById(documentOf(self), id)),
  )
  .method('public function importNode(DOMNode $node, bool $deep = false)', importNode)
  .method('public function normalizeDocument(): ~void', (self) => normalize(documentOf(self)))
  .method('public function registerNodeClass(string $baseClass, ?string $extendedClass): ~true', registerNodeClass)
  .method('public function adoptNode(DOMNode $node): ~DOMNode|false', adoptNode);

withParentMethods(withSearchMethods(documentClass));
