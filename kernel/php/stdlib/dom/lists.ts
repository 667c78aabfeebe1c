// DOMNodeList and DOMNamedNodeMap. All but the result of an XPath query are live, and hold the object they came from.
import { replaced } from '../../heap/elements.ts';
import { scoped } from '../../heap/pool.ts';
import type { ClassHandlers, ObjectIterator } from '../../runtime/classes/class.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { newObject } from '../../runtime/objects/objects.ts';
import { toInt, toStr } from '../../runtime/operators/conversions.ts';
import type { PhpArray } from '../../values/array.ts';
import type { Visitor } from '../../values/children.ts';
import { parseNumeric } from '../../values/numbers.ts';
import type { Native, PhpObject } from '../../values/object.ts';
import { pace } from '../../values/pacing.ts';
import { typeName } from '../../values/type-names.ts';
import { retain, type Value } from '../../values/value.ts';
import { newInternalIterator } from '../core/interfaces.ts';
import type { ClassBuilder } from '../declare.ts';
import { findAttribute } from '../libxml/tree/attributes.ts';
import { entityOf } from '../libxml/tree/content.ts';
import * as tree from '../libxml/tree/node.ts';
import { nodeOf, objectOrNull } from './objects.ts';
import { domClass } from './properties.ts';

type XmlNode = tree.XmlNode;
/** In a search, `*` matches any name or namespace. */
type Selection =
  | { kind: 'children' | 'attributes' | 'entities' | 'notations' }
  | { kind: 'search'; name: string; uri: string };

const LARGEST_INDEX = 2 ** 31 - 1;

class LiveList implements Native {
  readonly selection: Selection;
  readonly base: PhpObject;
  /** Like PHP, it keeps the object that item() last gave, to go on from there. */
  private lastItem: PhpObject | null = null;
  private lastIndex = 0;
  private lastRevision = -1;
  private knownLength = 0;
  private lengthRevision = -1;

  constructor(base: PhpObject, selection: Selection) {
    this.base = retain(base);
    this.selection = selection;
  }

  get revision(): number {
    return nodeOf(this.base).doc?.revision ?? Number.NaN;
  }

  get length(): number {
    if (this.lengthRevision !== this.revision) {
      let length = 0;
      for (let node = this.after(null); node !== null; node = this.after(node)) length++;
      [this.knownLength, this.lengthRevision] = [length, this.revision];
    }
    return this.knownLength;
  }

  visit(visit: Visitor): void {
    visit(this.lastItem, 'internal', 'last item read');
    visit(this.base, 'internal', 'listed node');
  }

  /** The first node, or the one after this one. */
  after(node: XmlNode | null): XmlNode | null {
    const { selection } = this;
    const base = nodeOf(this.base);
    pace();
    if (selection.kind === 'attributes') return node === null ? base.firstAttribute : node.next;
    if (selection.kind === 'children') {
      if (base.type === tree.ENTITY_REFERENCE) return node === null ? entityOf(base) : null;
      return node === null ? base.first : node.next;
    }
    if (selection.kind === 'notations') {
      const { notations } = base as tree.Declaration;
      return notations.at(notations.indexOf(node as tree.Declaration) + 1) ?? null;
    }
    if (selection.kind !== 'search') {
      const isEntity = (at: XmlNode): boolean =>
        at.type === tree.ENTITY_DECLARATION && !(at as tree.Declaration).isParameter;
      return tree.findSibling(node === null ? base.first : node.next, isEntity);
    }
    const { name, uri } = selection;
    for (let at = tree.nextInOrder(node ?? base, base); at !== null; at = tree.nextInOrder(at, base)) {
      pace();
      const isNamed = at.type === tree.ELEMENT && (name === '*' || at.name === name);
      if (isNamed && (uri === '*' || uri === (at.namespace?.uri ?? ''))) return at;
    }
    return null;
  }

  skip(start: XmlNode | null, count: number): XmlNode | null {
    let node = start;
    for (let step = 0; step < count && node !== null; step++) node = this.after(node);
    return node;
  }

  item(index: number): PhpObject | null {
    const { lastItem, lastIndex, selection } = this;
    const goesOn = lastItem !== null && index >= lastIndex && this.lastRevision === this.revision;
    const item = objectOrNull(
      goesOn ? this.skip(nodeOf(lastItem), index - lastIndex) : this.skip(this.after(null), index),
    );
    if (item !== null && (selection.kind === 'children' || selection.kind === 'search')) {
      [this.lastItem, this.lastIndex, this.lastRevision] = [replaced(lastItem, item), index, this.revision];
    }
    return item;
  }
}

class FixedList implements Native {
  readonly items: PhpArray;

  constructor(items: PhpArray) {
    this.items = retain(items);
  }

  get length(): number {
    return this.items.size;
  }

  visit(visit: Visitor): void {
    visit(this.items, 'internal', 'found nodes');
  }

  item(index: number): PhpObject | null {
    return (this.items.get(index) as PhpObject | undefined) ?? null;
  }
}

function listOf(self: PhpObject): LiveList | FixedList | null {
  return self.native as LiveList | FixedList | null;
}

export function newList(base: PhpObject, selection: Selection): PhpObject {
  const list = newObject(
    selection.kind === 'children' || selection.kind === 'search' ? 'DOMNodeList' : 'DOMNamedNodeMap',
  );
  list.native = new LiveList(base, selection);
  return list;
}

export function newFixedList(items: PhpArray): PhpObject {
  const list = newObject('DOMNodeList');
  list.native = new FixedList(items);
  return list;
}

export function withSearchMethods(builder: ClassBuilder): ClassBuilder {
  const search = (self: PhpObject, uri: string | null, name: string): PhpObject => {
    nodeOf(self);
    return newList(self, { kind: 'search', name, uri: uri ?? '' });
  };
  return builder
    .method('public function getElementsByTagName(string $qualifiedName): ~DOMNodeList', (self, name) =>
      search(self, '*', name),
    )
    .method('public function getElementsByTagNameNS(?string $namespace, string $localName): ~DOMNodeList', search);
}

class ListIterator implements ObjectIterator {
  private readonly list: PhpObject;
  private item: PhpObject | null = null;
  private index = 0;
  private revision = -1;

  constructor(list: PhpObject) {
    this.list = retain(list);
  }

  rewind(): void {
    this.index = 0;
    const list = listOf(this.list);
    this.moveTo(list instanceof LiveList ? list.after(null) : null);
  }

  valid(): boolean {
    return this.item !== null;
  }

  current(): Value {
    return this.item;
  }

  key(): Value {
    return this.list.cls.isA('domnodelist') ? this.index : this.item && nodeOf(this.item).name;
  }

  /** Children go on from the node in hand, even if it was moved. A search starts again if the tree has changed. */
  next(): void {
    const list = listOf(this.list);
    if (this.item === null) return;
    this.index++;
    if (!(list instanceof LiveList)) return this.moveTo(null);
    const startsAgain = list.selection.kind === 'search' && list.revision !== this.revision;
    this.moveTo(startsAgain ? list.skip(list.after(null), this.index) : list.after(nodeOf(this.item)));
  }

  visit(visit: Visitor): void {
    visit(this.list, 'internal', 'iterated object');
    visit(this.item, 'internal', 'current value');
  }

  private moveTo(node: XmlNode | null): void {
    const list = listOf(this.list);
    if (list instanceof LiveList) this.revision = list.revision;
    scoped(() => {
      this.item = replaced(this.item, list instanceof FixedList ? list.item(this.index) : objectOrNull(node));
    });
  }
}

function itemAt(self: PhpObject, index: number): PhpObject | null {
  return index < 0 ? null : (listOf(self)?.item(index) ?? null);
}

/** With no URI, the first of that name in any namespace. */
function itemNamed(self: PhpObject, name: string, uri: string | null = null): PhpObject | null {
  const list = listOf(self);
  if (!(list instanceof LiveList)) return null;
  if (uri !== null && list.selection.kind === 'attributes') {
    return objectOrNull(findAttribute(nodeOf(list.base), name, uri));
  }
  let node = list.after(null);
  while (node !== null && node.name !== name) node = list.after(node);
  return objectOrNull(node);
}

/** An offset that is a string and not a number stays a name. */
function indexOrName(offset: Value): number | string {
  return typeName(offset) === 'string' && parseNumeric(toStr(offset)) === undefined
    ? toStr(offset)
    : Number(toInt(offset));
}

function listClass(name: string, isMap: boolean): ClassBuilder {
  const lengthOf = (self: PhpObject): number => listOf(self)?.length ?? 0;
  const handlers: ClassHandlers = {
    uncloneable: true,
    iterate(self, byRef) {
      if (byRef) throw phpError('Error', 'An iterator cannot be used with foreach by reference');
      return self.cls.methods.get('getiterator')!.isBuiltin ? new ListIterator(self) : undefined;
    },
    readDimension(self, offset) {
      if (offset === undefined) throw phpError('Error', `Cannot access ${name} without offset`);
      const key = indexOrName(offset);
      if (typeof key === 'string') return isMap ? itemNamed(self, key) : null;
      if (isMap && (key < 0 || key > LARGEST_INDEX)) {
        throw phpError('ValueError', `must be between 0 and ${LARGEST_INDEX}`);
      }
      return itemAt(self, key);
    },
    hasDimension(self, offset) {
      const key = indexOrName(offset);
      return typeof key === 'string' ? isMap && itemNamed(self, key) !== null : key >= 0 && key < lengthOf(self);
    },
  };
  return domClass(`class ${name} implements IteratorAggregate, Countable`, lengthOf, {
    'int $length': (length) => length,
  })
    .handlers(handlers)
    .method('public function count(): ~int', lengthOf)
    .method('public function getIterator(): Iterator', (self) => newInternalIterator(new ListIterator(self)));
}

listClass('DOMNodeList', false).method('public function item(int $index)', itemAt);

listClass('DOMNamedNodeMap', true)
  .method('public function getNamedItem(string $qualifiedName): ~?DOMNode', (self, name) => itemNamed(self, name))
  .method('public function getNamedItemNS(?string $namespace, string $localName): ~?DOMNode', (self, uri, name) =>
    itemNamed(self, name, uri),
  )
  .method('public function item(int $index): ~?DOMNode', (self, index) => {
    if (index < 0 || index > LARGEST_INDEX) throw argumentValueError(1, `must be between 0 and ${LARGEST_INDEX}`);
    return itemAt(self, index);
  });
