// What DOMParentNode and DOMChildNode add to the classes that implement them.
import { argumentTypeError } from '../../runtime/natives/argument-errors.ts';
import { isInstance } from '../../runtime/objects/objects.ts';
import { toStr } from '../../runtime/operators/conversions.ts';
import { typeName } from '../../values/type-names.ts';
import type { Value } from '../../values/value.ts';
import type { ClassBuilder } from '../declare.ts';
import { newLeaf } from '../libxml/tree/content.ts';
import { discardChildren } from '../libxml/tree/holders.ts';
import {
  ATTRIBUTE,
  contains,
  findSibling,
  FRAGMENT,
  isElement,
  link,
  siblingsFrom,
  TEXT,
  unlink,
  XmlNode,
} from '../libxml/tree/node.ts';
import { refuse } from './errors.ts';
import { isReadOnly, place } from './insertion.ts';
import { nodeOf } from './objects.ts';
import type { Properties } from './properties.ts';

export const PARENT_PROPERTIES: Properties = {
  '?DOMElement $firstElementChild': (node) => findSibling(node.first, isElement),
  '?DOMElement $lastElementChild': (node) => findSibling(node.last, isElement, 'previous'),
  'int $childElementCount': (node) => Array.from(siblingsFrom(node.first)).filter(isElement).length,
};

export const CHILD_PROPERTIES: Properties = {
  '?DOMElement $previousElementSibling': (node) => findSibling(node.previous, isElement, 'previous'),
  '?DOMElement $nextElementSibling': (node) => findSibling(node.next, isElement),
};

function nodesFrom(values: Value[], { doc }: XmlNode): XmlNode[] {
  return values.map((value, index) => {
    if (isInstance(value, 'domnode')) return nodeOf(value);
    if (typeName(value) === 'string') return newLeaf(TEXT, doc, toStr(value));
    throw argumentTypeError(index + 1, `must be of type DOMNode|string, ${typeName(value)} given`);
  });
}

/** Takes the nodes from where they are, and then puts them before the child that `position` gives. */
export function insertAll(parent: XmlNode, nodes: XmlNode[], position: () => XmlNode | null): boolean {
  if (parent.doc === null) return refuse(parent, 'Hierarchy Request');
  for (const node of nodes) {
    if (node.doc !== parent.doc) return refuse(parent, 'Wrong Document');
    if (node.type === ATTRIBUTE || node === parent.doc || contains(node, parent)) {
      return refuse(parent, 'Hierarchy Request');
    }
  }
  const fragment = new XmlNode(FRAGMENT, parent.doc);
  for (const node of nodes.flatMap((given) => (given.type === FRAGMENT ? [...siblingsFrom(given.first)] : given))) {
    link(fragment, node);
  }
  place(parent, fragment, position());
  return true;
}

export function withParentMethods(builder: ClassBuilder): ClassBuilder {
  const adding =
    (position: (parent: XmlNode) => XmlNode | null) =>
    (self: Parameters<typeof nodeOf>[0], ...values: Value[]): void => {
      const parent = nodeOf(self);
      insertAll(parent, nodesFrom(values, parent), () => position(parent));
    };
  return builder
    .method(
      'public function append(...$nodes): void',
      adding(() => null),
    )
    .method(
      'public function prepend(...$nodes): void',
      adding((parent) => parent.first),
    )
    .method(
      'public function replaceChildren(...$nodes): void',
      adding((parent) => {
        discardChildren(parent);
        return null;
      }),
    );
}

function mayRemove(node: XmlNode): boolean {
  if (isReadOnly(node) || isReadOnly(node.parent)) return refuse(node, 'No Modification Allowed');
  return node.parent !== null || refuse(node, 'Not Found');
}

/** The given nodes may include this one or its neighbours, so the place is marked by a sibling that stays. */
function insertBeside(node: XmlNode, values: Value[], side: 'before' | 'after' | 'instead'): void {
  const { parent } = node;
  const nodes = nodesFrom(values, node);
  if (parent === null || (side === 'instead' && !mayRemove(node))) return;
  const direction = side === 'before' ? 'previous' : 'next';
  const anchor = findSibling(node[direction], (sibling) => !nodes.includes(sibling), direction);
  insertAll(parent, nodes, () => {
    if (side === 'instead' && node.parent === parent) unlink(node);
    return side !== 'before' ? anchor : anchor === null ? parent.first : anchor.next;
  });
}

export function withChildMethods(builder: ClassBuilder): ClassBuilder {
  return builder
    .method('public function remove(): void', (self) => {
      if (mayRemove(nodeOf(self))) unlink(nodeOf(self));
    })
    .method('public function before(...$nodes): void', (self, ...nodes) => insertBeside(nodeOf(self), nodes, 'before'))
    .method('public function after(...$nodes): void', (self, ...nodes) => insertBeside(nodeOf(self), nodes, 'after'))
    .method('public function replaceWith(...$nodes): void', (self, ...nodes) =>
      insertBeside(nodeOf(self), nodes, 'instead'),
    );
}
