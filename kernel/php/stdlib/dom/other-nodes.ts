// Fragments, processing instructions, and what belongs to a DTD.
import type { PhpObject } from '../../values/object.ts';
import { joinTexts } from '../../values/text-builder.ts';
import { newLeaf, setText } from '../libxml/tree/content.ts';
import { moveToDocument } from '../libxml/tree/copy.ts';
import { isName } from '../libxml/tree/names.ts';
import { type Declaration, ENTITY_REFERENCE, FRAGMENT, INSTRUCTION, link, siblingsFrom } from '../libxml/tree/node.ts';
import { serializeNode } from '../libxml/tree/serializer.ts';
import { parseContent } from '../libxml/wasm/parsing.ts';
import { domException, refuse } from './errors.ts';
import { newList } from './lists.ts';
import { nodeClass } from './node.ts';
import { attach, nodeOf } from './objects.ts';
import { PARENT_PROPERTIES, withParentMethods } from './parent-and-child.ts';

function constructNamed(self: PhpObject, type: number, name: string, content = ''): void {
  if (!isName(name)) throw domException('Invalid Character');
  attach(self, newLeaf(type, null, content, name));
}

withParentMethods(
  nodeClass('class DOMDocumentFragment extends DOMNode implements DOMParentNode', PARENT_PROPERTIES)
    .method('public function __construct()', (self) => void attach(self, newLeaf(FRAGMENT, null, '')))
    .method('public function appendXML(string $data): ~bool', (self, xml) => {
      const fragment = nodeOf(self);
      if (fragment.doc === null) return refuse(fragment, 'No Modification Allowed');
      const holder = parseContent(xml, fragment.doc);
      if (holder === null) return false;
      moveToDocument(holder, fragment.doc);
      for (const node of siblingsFrom(holder.first)) link(fragment, node);
      return true;
    }),
);

nodeClass('class DOMProcessingInstruction extends DOMNode', {
  'string $target': (node) => node.name,
  'string $data': { get: (node) => node.content, setText },
}).method('public function __construct(string $name, string $value = "")', (self, name, value) =>
  constructNamed(self, INSTRUCTION, name, value),
);

nodeClass('class DOMEntityReference extends DOMNode').method(
  'public function __construct(string $name)',
  (self, name) => constructNamed(self, ENTITY_REFERENCE, name),
);

nodeClass<Declaration>('class DOMDocumentType extends DOMNode', {
  'string $name': (dtd) => dtd.name,
  'DOMNamedNodeMap $entities': (_dtd, self) => newList(self, { kind: 'entities' }),
  'DOMNamedNodeMap $notations': (_dtd, self) => newList(self, { kind: 'notations' }),
  'string $publicId': (dtd) => dtd.publicId ?? '',
  'string $systemId': (dtd) => dtd.systemId ?? '',
  '?string $internalSubset': (dtd) => joinTexts(siblingsFrom(dtd.first), (node) => serializeNode(node)) || null,
});

nodeClass<Declaration>('class DOMNotation extends DOMNode', {
  'string $publicId': (notation) => notation.publicId ?? '',
  'string $systemId': (notation) => notation.systemId ?? '',
});

const alwaysNull = { get: (): null => null, isDeprecated: true };

// PHP gives the identifiers only of an entity that is not parsed.
nodeClass<Declaration>('class DOMEntity extends DOMNode', {
  '?string $publicId': (entity) => entity.notationName && entity.publicId,
  '?string $systemId': (entity) => entity.notationName && entity.systemId,
  '?string $notationName': (entity) => entity.notationName,
  '?string $actualEncoding': alwaysNull,
  '?string $encoding': alwaysNull,
  '?string $version': alwaysNull,
});
