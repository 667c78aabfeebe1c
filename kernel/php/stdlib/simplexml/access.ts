// `$xml->name` and `$xml[$offset]`. A property is a child element, a string offset an attribute, and an integer a
// position in the list. In a list of attributes, all three are attributes.
import { replaced } from '../../heap/elements.ts';
import { scoped } from '../../heap/pool.ts';
import type { ClassHandlers, FetchMode } from '../../runtime/classes/class.ts';
import { warn } from '../../runtime/errors/diagnostics.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { toStr } from '../../runtime/operators/conversions.ts';
import { Place } from '../../runtime/operators/place.ts';
import { request } from '../../runtime/request.ts';
import { PhpArray } from '../../values/array.ts';
import { PhpObject } from '../../values/object.ts';
import { Resource } from '../../values/resource.ts';
import { valueName } from '../../values/type-names.ts';
import { isInt, type Value } from '../../values/value.ts';
import { addAttribute } from '../libxml/tree/attributes.ts';
import { setOnlyChild, setText } from '../libxml/tree/content.ts';
import { discard } from '../libxml/tree/holders.ts';
import { ATTRIBUTE, ELEMENT, link, type Namespace, TEXT, XmlDocument, XmlNode } from '../libxml/tree/node.ts';
import { elementFor, newElement, type View, viewOf } from './view.ts';

/** A null index is `[]`. */
type Member = { kind: 'element' | 'attribute'; name: string } | { kind: 'position'; index: number | null };

/** PHP names the running function, even one written in PHP. */
function warnHere(message: string): void {
  const { fn } = request.frame;
  warn(`${fn?.name ? fn.displayName : 'main'}(): ${message}`);
}

function propertyMember(view: View, name: string): Member {
  return { kind: view.kind === 'attributes' ? 'attribute' : 'element', name };
}

function offsetMember(view: View, offset: Value | undefined, isAssigning = false): Member {
  if (offset !== undefined) {
    return isInt(offset) ? { kind: 'position', index: Number(offset) } : { kind: 'attribute', name: toStr(offset) };
  }
  const isRoot = view.kind !== 'children' && view.first?.parent instanceof XmlDocument;
  if (isRoot && isAssigning) throw phpError('ValueError', 'Cannot append to an attribute list');
  if (isRoot || view.kind === 'attributes') throw phpError('Error', 'Cannot create unnamed attribute');
  return { kind: 'position', index: null };
}

/** The element whose children and attributes a name refers to. */
function ownerOf(view: View): XmlNode | null {
  return view.kind === 'named' ? view.first : view.node;
}

function find(view: View, member: Member): XmlNode | null {
  if (member.kind === 'position') {
    if (member.index === null) return null;
    if (view.kind === 'node') return member.index === 0 ? view.node : null;
    let node = view.firstListed;
    for (let step = 0; step < member.index && node !== null; step++) node = view.listedFrom(node.next);
    return node;
  }
  const owner = ownerOf(view);
  if (member.kind === 'element') return view.findFrom(owner?.first ?? null, ELEMENT, member.name);
  if (view.kind === 'children' || (view.kind === 'attributes' && (view.name ?? member.name) !== member.name)) {
    return null;
  }
  return view.findFrom(owner?.firstAttribute ?? null, ATTRIBUTE, member.name);
}

/** It is in its parent's namespace, unless it is given another. */
export function addElement(parent: XmlNode, name: string, namespace: Namespace | null = null): XmlNode {
  const element = link(parent, new XmlNode(ELEMENT, parent.doc, name));
  element.namespace = namespace ?? parent.namespace;
  return element;
}

function warnOfGap(name: string, index: number | null, count: number): void {
  if (index === null || index <= count) return;
  warnHere(`Cannot add element ${name} number ${index} when only ${count} such elements exist`);
}

/** Adds one more element like those in the list. */
function extend(view: View, index: number | null): XmlNode | null {
  const model = view.kind === 'children' ? view.node : view.first;
  if (!model?.parent) return null;
  if (index !== null) warnOfGap(model.name, index, view.length);
  return addElement(model.parent, model.name, model.namespace);
}

/** For `$xml->missing->name = …`. */
function makeMissing(self: PhpObject, member: Member): Value {
  const view = viewOf(self);
  const node = writeMember(view, member, null);
  return node && (view.lastMade = replaced(view.lastMade, elementFor(self, node)));
}

function readMember(self: PhpObject, member: Member, mode: FetchMode): Value {
  const view = viewOf(self);
  const isWriting = mode === 'write' || mode === 'readWrite';
  let node: XmlNode | null;
  if (member.kind === 'element') {
    const owner = ownerOf(view);
    const isMissing = mode !== 'read' && find(view, member) === null;
    if (isMissing && mode !== 'quiet') return makeMissing(self, member);
    return owner === null || isMissing ? null : newElement(self.cls, owner, view.filter, 'named', member.name);
  }
  if (member.kind === 'position' && view.kind === 'node') {
    warnOfGap(view.node.name, member.index, 0);
    node = view.node;
  } else {
    node = find(view, member);
    if (isWriting && member.kind === 'position' && view.kind !== 'attributes') node ??= extend(view, member.index);
  }
  return node && elementFor(self, node);
}

function nodeAtPosition(view: View, index: number | null): XmlNode | null {
  if (view.kind === 'node') {
    if (view.node.type === ATTRIBUTE) throw phpError('Error', 'Cannot create duplicate attribute');
    warnOfGap(view.node.name, index, 0);
    return view.node;
  }
  const node = find(view, { kind: 'position', index });
  if (node !== null || view.kind !== 'attributes') return node ?? extend(view, index);
  if (view.length > 0) warnHere(`Cannot change attribute number ${index} when only ${view.length} attributes exist`);
  return null;
}

/** The node that was written, which is made if need be. With null for the text, an existing node is left as it is. */
function writeMember(view: View, member: Member, text: string | null): XmlNode | null {
  if (member.kind !== 'position' && member.name === '') {
    throw phpError('ValueError', `Cannot create ${member.kind} with an empty name`);
  }
  const isNew = find(view, member) === null && view.kind !== 'attributes';
  let node = member.kind === 'position' ? nodeAtPosition(view, member.index) : find(view, member);
  if (member.kind === 'element' && node !== null && view.findFrom(node.next, ELEMENT, member.name) !== null) {
    warnHere('Cannot assign to an array of nodes (duplicate subnodes or attr detected)');
    return null;
  }
  if (node === null && member.kind !== 'position') {
    const owner = ownerOf(view) ?? (member.kind === 'attribute' ? addElement(view.node, view.name!) : null);
    if (owner?.type !== ELEMENT || view.kind === 'attributes') return null;
    node = member.kind === 'element' ? addElement(owner, member.name) : addAttribute(owner, member.name, null, '');
  }
  if (node !== null && text !== null) (isNew && node !== view.node ? setOnlyChild : setText)(node, text);
  return node;
}

function assign(self: PhpObject, member: Member, value: Value): void {
  const isComplex = value instanceof PhpObject ? value.cls.key !== 'simplexmlelement' : value instanceof PhpArray;
  if (isComplex || value instanceof Resource) {
    const target = member.kind === 'attribute' || viewOf(self).kind === 'attributes' ? 'attributes' : 'properties';
    throw phpError('TypeError', `It's not possible to assign a complex type to ${target}, ${valueName(value)} given`);
  }
  writeMember(viewOf(self), member, toStr(value));
}

function hasMember(view: View, member: Member, checkEmpty: boolean): boolean {
  const node = find(view, member);
  if (node === null || !checkEmpty) return node !== null;
  const { first } = node;
  return (
    first !== null && (first.type !== TEXT || first.next !== null || (first.content !== '' && first.content !== '0'))
  );
}

/** A name removes every element of that name. */
function removeMember(view: View, member: Member): void {
  let node = find(view, member);
  while (node !== null) {
    const next = member.kind === 'element' ? view.findFrom(node.next, ELEMENT, member.name) : null;
    discard(node);
    node = next;
  }
}

export const ACCESS_HANDLERS: ClassHandlers = {
  readProperty: (self, name, mode) => readMember(self, propertyMember(viewOf(self), name), mode),
  /** As in PHP, `$xml->missing .= 'text'` adds an empty element, and the result does not reach the document. */
  placeToUpdate(self, name) {
    const view = viewOf(self);
    const member = propertyMember(view, name);
    const isMade =
      member.kind === 'element' && find(view, member) === null && scoped(() => makeMissing(self, member)) !== null;
    return isMade ? new Place(view, 'lastMade') : undefined;
  },
  writeProperty(self, name, value) {
    assign(self, propertyMember(viewOf(self), name), value);
    return true;
  },
  hasProperty: (self, name, checkEmpty) => hasMember(viewOf(self), propertyMember(viewOf(self), name), checkEmpty),
  unsetProperty(self, name) {
    removeMember(viewOf(self), propertyMember(viewOf(self), name));
    return true;
  },
  readDimension: (self, offset, mode) => readMember(self, offsetMember(viewOf(self), offset), mode),
  writeDimension: (self, offset, value) => assign(self, offsetMember(viewOf(self), offset, true), value),
  hasDimension: (self, offset, checkEmpty) => hasMember(viewOf(self), offsetMember(viewOf(self), offset), checkEmpty),
  unsetDimension: (self, offset) => removeMember(viewOf(self), offsetMember(viewOf(self), offset)),
};
