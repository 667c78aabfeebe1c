// DOMCharacterData and its subclasses. Offsets count characters of UTF-8.
import { argumentValueError } from '../../runtime/natives/argument-errors.ts';
import type { PhpObject } from '../../values/object.ts';
import { joinTexts } from '../../values/text-builder.ts';
import { isBlank, newLeaf, setText } from '../libxml/tree/content.ts';
import { CDATA, COMMENT, isText, link, TEXT, type XmlNode } from '../libxml/tree/node.ts';
import { UTF8 } from '../mbstring/encodings.ts';
import { lengthOf, substring } from '../mbstring/slicing.ts';
import { refuse } from './errors.ts';
import { nodeClass } from './node.ts';
import { attach, nodeOf, objectOf } from './objects.ts';
import { CHILD_PROPERTIES, withChildMethods } from './parent-and-child.ts';
import type { Properties } from './properties.ts';

const LARGEST_COUNT = 2 ** 31 - 1;

const DATA_PROPERTIES: Properties = {
  'string $data': { get: (node) => node.content, setText },
  'int $length': (node) => lengthOf(node.content, UTF8),
  ...CHILD_PROPERTIES,
};

function wholeTextOf(node: XmlNode): string {
  let first = node;
  while (isText(first.previous)) first = first.previous!;
  const run = [first];
  while (isText(run.at(-1)!.next)) run.push(run.at(-1)!.next!);
  return joinTexts(run, (text) => text.content);
}

const TEXT_PROPERTIES: Properties = { 'string $wholeText': wholeTextOf };

function isInRange(node: XmlNode, offset: number, count: number): boolean {
  const isValid = offset >= 0 && count >= 0 && count <= LARGEST_COUNT && offset <= lengthOf(node.content, UTF8);
  return isValid || refuse(node, 'Index Size');
}

function splice(self: PhpObject, offset: number, count: number, data: string): boolean {
  const node = nodeOf(self);
  if (!isInRange(node, offset, count)) return false;
  setText(node, substring(node.content, 0, offset, UTF8) + data + substring(node.content, offset + count, null, UTF8));
  return true;
}

function constructing(type: number): (self: PhpObject, data: string) => void {
  return (self, data) => void attach(self, newLeaf(type, null, data));
}

withChildMethods(
  nodeClass('class DOMCharacterData extends DOMNode implements DOMChildNode', DATA_PROPERTIES)
    .method('public function appendData(string $data): ~true', (self, data) => {
      nodeOf(self).content += newLeaf(TEXT, null, data).content;
      return true;
    })
    .method(
      'public function substringData(int $offset, int $count)',
      (self, offset, count) =>
        isInRange(nodeOf(self), offset, count) && substring(nodeOf(self).content, offset, count, UTF8),
    )
    .method('public function insertData(int $offset, string $data): ~bool', (self, at, data) =>
      splice(self, at, 0, data),
    )
    .method('public function deleteData(int $offset, int $count): ~bool', (self, at, count) =>
      splice(self, at, count, ''),
    )
    .method('public function replaceData(int $offset, int $count, string $data): ~bool', splice),
);

nodeClass('class DOMText extends DOMCharacterData', TEXT_PROPERTIES, DATA_PROPERTIES)
  .method('public function __construct(string $data = "")', constructing(TEXT))
  .method('public function isWhitespaceInElementContent(): ~bool', (self) => isBlank(nodeOf(self)))
  .method('public function isElementContentWhitespace(): ~bool', (self) => isBlank(nodeOf(self)))
  .method('public function splitText(int $offset)', (self, offset) => {
    const node = nodeOf(self);
    if (offset < 0) throw argumentValueError(1, 'must be greater than or equal to 0');
    if (offset > lengthOf(node.content, UTF8)) return false;
    const rest = newLeaf(TEXT, node.doc, substring(node.content, offset, null, UTF8));
    node.content = substring(node.content, 0, offset, UTF8);
    return objectOf(node.parent === null ? rest : link(node.parent, rest, node.next));
  });

nodeClass('class DOMComment extends DOMCharacterData', {}, DATA_PROPERTIES).method(
  'public function __construct(string $data = "")',
  constructing(COMMENT),
);

nodeClass('class DOMCdataSection extends DOMText', {}, TEXT_PROPERTIES, DATA_PROPERTIES).method(
  'public function __construct(string $data)',
  constructing(CDATA),
);
