// DOMImplementation, and the way from SimpleXML into the DOM.
import { argumentTypeError, argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { builtin, builtinClass } from '../declare.ts';
import { ATTRIBUTE, Declaration, DTD, ELEMENT, link, XmlDocument } from '../libxml/tree/node.ts';
import { importedNode } from '../simplexml/functions.ts';
import { domException } from './errors.ts';
import { hasFeature } from './node.ts';
import { nodeOf, objectOf } from './objects.ts';
import { elementInNamespace } from './qualified-names.ts';

builtinClass('class DOMImplementation')
  .method('public function hasFeature(string $feature, string $version): ~bool', (_self, ...args) =>
    hasFeature(...args),
  )
  .method(
    'public function createDocumentType(string $qualifiedName, string $publicId = "", string $systemId = "")',
    (_self, name, publicId, systemId) => {
      if (name === '') throw argumentValueError(1, 'must not be empty');
      const ids = { publicId: publicId || null, systemId: systemId || null };
      return objectOf(Object.assign(new Declaration(DTD, null, name), ids));
    },
  )
  .method(
    'public function createDocument(?string $namespace = null, string $qualifiedName = "", ?DOMDocumentType $doctype = null): ~DOMDocument',
    (_self, uri, name, doctype) => {
      const dtd = doctype && nodeOf(doctype);
      if (dtd?.doc) throw domException('Wrong Document');
      const doc = new XmlDocument();
      const root = name === '' ? null : elementInNamespace(doc, uri || null, name);
      if (name !== '' && root === null) throw domException('Namespace');
      if (dtd !== null) link(doc, dtd).doc = doc;
      if (root !== null) link(doc, root);
      return objectOf(doc);
    },
  );

builtin('dom_import_simplexml(object $node): DOMAttr|DOMElement', (object) => {
  const node = importedNode(object);
  if (node?.type !== ELEMENT && node?.type !== ATTRIBUTE) throw argumentTypeError(1, 'is not a valid node type');
  return objectOf(node);
});
