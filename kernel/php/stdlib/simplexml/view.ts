// A SimpleXMLElement is a view of a node: of the node itself, or of a list of its children or attributes. Each access
// makes a new object, which keeps the document's data and no other object.
import type { PhpClass } from '../../runtime/classes/class.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { newObject } from '../../runtime/objects/objects.ts';
import type { PhpArray } from '../../values/array.ts';
import type { Visitor } from '../../values/children.ts';
import type { Native, PhpObject } from '../../values/object.ts';
import type { Value } from '../../values/value.ts';
import { hold, letGo } from '../libxml/tree/holders.ts';
import { ATTRIBUTE, ELEMENT, findSibling, type XmlNode } from '../libxml/tree/node.ts';

/** `named` lists the children of one name, as `$parent->name` does. */
export type ViewKind = 'node' | 'named' | 'children' | 'attributes';

/** A prefix or a URI. With null, the view shows what has no prefix. */
export interface NamespaceFilter {
  readonly text: string | null;
  readonly isPrefix: boolean;
}

export class View implements Native {
  readonly node: XmlNode;
  readonly kind: ViewKind;
  readonly name: string | null;
  readonly filter: NamespaceFilter;
  /** The element that an iteration is at. */
  current: PhpObject | null = null;
  /** Like PHP, it keeps the last child that a write made on the way, and the table that a cast last gave. */
  lastMade: Value = null;
  properties: PhpArray | null = null;
  /** Registered for XPath. */
  prefixes: Map<string, string> | null = null;

  constructor(node: XmlNode, kind: ViewKind, name: string | null, filter: NamespaceFilter) {
    this.node = hold(node);
    this.kind = kind;
    this.name = name;
    this.filter = filter;
  }

  /** The node that methods work on: itself, or the first in the list. */
  get first(): XmlNode | null {
    return this.kind === 'node' ? this.node : this.firstListed;
  }

  /** Where an iteration starts. That of a single node goes through its children. */
  get firstListed(): XmlNode | null {
    return this.listedFrom(this.kind === 'attributes' ? this.node.firstAttribute : this.node.first);
  }

  visit(visit: Visitor): void {
    visit(this.current, 'internal', 'current element');
    visit(this.lastMade, 'internal', 'last child made');
    visit(this.properties, 'internal', 'properties last listed');
  }

  visitWeak(visit: Visitor): void {
    if (this.node.doc?.object) visit(this.node.doc.object, 'internal', 'document');
  }

  free(): void {
    letGo(this.node);
  }

  shows({ namespace }: XmlNode): boolean {
    const { text, isPrefix } = this.filter;
    return text === null ? !namespace?.prefix : text === (isPrefix ? namespace?.prefix : namespace?.uri);
  }

  listedFrom(start: XmlNode | null): XmlNode | null {
    const name = this.kind === 'named' || this.kind === 'attributes' ? this.name : null;
    return this.findFrom(start, this.kind === 'attributes' ? ATTRIBUTE : ELEMENT, name);
  }

  findFrom(start: XmlNode | null, type: number, name: string | null): XmlNode | null {
    return findSibling(
      start,
      (node) => node.type === type && (name === null || node.name === name) && this.shows(node),
    );
  }

  get length(): number {
    let length = 0;
    for (let node = this.firstListed; node !== null; node = this.listedFrom(node.next)) length++;
    return length;
  }
}

export function filterOf(text: string | null, isPrefix: boolean): NamespaceFilter {
  return { text: text || null, isPrefix };
}

export function viewOf({ native }: PhpObject): View {
  if (!(native instanceof View)) throw phpError('Error', 'SimpleXMLElement is not properly initialized');
  return native;
}

/** Pooled. */
export function newElement(
  cls: PhpClass,
  node: XmlNode,
  filter: NamespaceFilter,
  kind: ViewKind = 'node',
  name: string | null = null,
): PhpObject {
  const object = newObject(cls);
  object.native = new View(node, kind, name, filter);
  return object;
}

/** A single node, with the class and the filter of the object that it was reached from. */
export function elementFor(origin: PhpObject, node: XmlNode): PhpObject {
  return newElement(origin.cls, node, viewOf(origin).filter);
}
