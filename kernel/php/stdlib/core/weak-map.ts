import type { BlockVisitor } from '../../heap/allocator.ts';
import { arrayOf, listOf } from '../../heap/elements.ts';
import { release } from '../../heap/release.ts';
import { addWeakHolder, findWeakEntry, removeWeakHolder, WeakEntry } from '../../heap/weak-entries.ts';
import type { FetchMode, ObjectIterator } from '../../runtime/classes/class.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { isOffsetReference } from '../../runtime/frames/stack.ts';
import { toBool } from '../../runtime/operators/conversions.ts';
import { request } from '../../runtime/request.ts';
import type { PhpArray } from '../../values/array.ts';
import type { Visitor } from '../../values/children.ts';
import { type Native, PhpObject } from '../../values/object.ts';
import { HashCost } from '../../values/table.ts';
import { type Counted, deref, forCopy, isCounted, Ref, retain, type Slot, type Value } from '../../values/value.ts';
import { builtinClass } from '../declare.ts';
import { newInternalIterator } from './interfaces.ts';

/** Its value is undefined once it has been removed. */
class Entry extends WeakEntry {
  /** Rises with each insertion. An iterator remembers this, so removals never disturb it. */
  order = 0;
  /** Its reference shows even once nothing shares it. One made for a write does not outlast that in Zend. */
  isIteratedByRef = false;

  forget(): Counted | undefined {
    const value = tableOf(this.map).take(this);
    return isCounted(value) ? value : undefined;
  }

  asRef(): Ref {
    return this.value instanceof Ref ? this.value : (this.value = new Ref(this.value ?? null));
  }
}

class Table implements Native {
  private readonly cost = new HashCost();
  /** By order, with removed ones until they outnumber the rest. */
  private entries: Entry[] = [];
  private nextOrder = 0;

  get size(): number {
    return this.cost.size;
  }

  visitBlocks(visit: BlockVisitor): void {
    this.cost.visitBlocks(visit);
  }

  live(): Entry[] {
    return this.entries.filter(({ value }) => value !== undefined);
  }

  add(map: PhpObject, key: PhpObject, value: Value | Ref): void {
    this.cost.add();
    const entry = new Entry(map, key, retain(value));
    entry.order = this.nextOrder++;
    this.entries.push(entry);
    addWeakHolder(key, entry);
  }

  /** Removes an entry and hands back its value, count included. */
  take(entry: Entry): Slot {
    const { value } = entry;
    entry.value = undefined;
    this.cost.remove();
    if (this.size < this.entries.length / 2) this.entries = this.live();
    return value;
  }

  firstFrom(order: number): Entry | undefined {
    const { entries } = this;
    let low = 0;
    for (let high = entries.length; low < high;) {
      const middle = (low + high) >> 1;
      if (entries[middle].order < order) low = middle + 1;
      else high = middle;
    }
    while (low < entries.length && entries[low].value === undefined) low++;
    return entries[low];
  }

  visit(visit: Visitor): void {
    for (const { key, value } of this.entries) if (value !== undefined) visit(value, 'weakMapValue', key.handle);
  }

  visitWeak(visit: Visitor): void {
    for (const { key } of this.live()) visit(key, 'internal', 'key');
  }

  free(): void {
    for (const entry of this.live()) removeWeakHolder(entry.key, entry);
  }
}

class MapIterator implements ObjectIterator {
  private readonly map: PhpObject;
  private readonly byRef: boolean;
  private order = 0;

  constructor(map: PhpObject, byRef: boolean) {
    this.map = retain(map);
    this.byRef = byRef;
  }

  private get entry(): Entry | undefined {
    return tableOf(this.map).firstFrom(this.order);
  }

  rewind(): void {
    this.order = 0;
  }

  valid(): boolean {
    return this.entry !== undefined;
  }

  current(): Value | Ref {
    if (this.byRef && this.entry !== undefined) this.entry.isIteratedByRef = true;
    return (this.byRef ? this.entry?.asRef() : this.entry?.value) ?? null;
  }

  key(): Value {
    return this.entry?.key ?? null;
  }

  next(): void {
    const { entry } = this;
    if (entry !== undefined) this.order = entry.order + 1;
  }

  /** Zend's has no get_gc, so a cycle through it is never collected. */
  visit(visit: Visitor): void {
    if (!request.roots.isTracing) visit(this.map, 'internal', 'iterated map');
  }
}

function tableOf(map: PhpObject): Table {
  return map.native as Table;
}

function keyOf(offset: Value | undefined): PhpObject {
  if (offset === undefined) throw phpError('Error', 'Cannot append to WeakMap');
  if (!(offset instanceof PhpObject) || (!request.profile.weakMapsTakeReferences && isOffsetReference())) {
    throw phpError('TypeError', 'WeakMap key must be an object');
  }
  return offset;
}

function find(map: PhpObject, offset: Value | undefined): Entry | undefined {
  return findWeakEntry(map, keyOf(offset).handle) as Entry | undefined;
}

function readDimension(map: PhpObject, offset: Value | undefined, mode: FetchMode): Value | Ref {
  const entry = find(map, offset);
  if (entry !== undefined) return mode === 'write' || mode === 'readWrite' ? entry.asRef() : entry.value!;
  if (mode === 'quiet') return null;
  const { cls, handle } = keyOf(offset);
  throw phpError('Error', `Object ${cls.displayName}#${handle} not contained in WeakMap`);
}

function writeDimension(map: PhpObject, offset: Value | undefined, value: Value): void {
  const entry = find(map, offset);
  if (entry === undefined) return tableOf(map).add(map, keyOf(offset), value);
  const old = entry.value;
  entry.value = retain(value);
  release(old);
}

function hasDimension(map: PhpObject, offset: Value, checkEmpty: boolean): boolean {
  const slot = find(map, offset)?.value ?? null;
  return checkEmpty ? toBool(deref(slot)) : slot !== null;
}

function unsetDimension(map: PhpObject, offset: Value): void {
  const entry = find(map, offset);
  if (entry === undefined) return;
  removeWeakHolder(entry.key, entry);
  release(tableOf(map).take(entry));
}

function debugInfo(map: PhpObject): PhpArray {
  return listOf(
    tableOf(map)
      .live()
      .map(({ key, value, isIteratedByRef }) =>
        arrayOf([
          ['key', key],
          ['value', isIteratedByRef ? value! : forCopy(value!)],
        ]),
      ),
  );
}

builtinClass('final class WeakMap implements ArrayAccess, Countable, IteratorAggregate')
  .strictProperties()
  .notSerializable()
  .handlers({
    create: (map) => void (map.native = new Table()),
    clone(copy, original) {
      for (const { key, value } of tableOf(original).live()) tableOf(copy).add(copy, key, forCopy(value!));
    },
    count: (map) => tableOf(map).size,
    iterate: (map, byRef) => new MapIterator(map, byRef),
    propertiesFor: (map, purpose) => (purpose === 'debug' ? debugInfo(map) : undefined),
    readDimension,
    writeDimension,
    hasDimension,
    unsetDimension,
  })
  .method('public function offsetGet($object): mixed', (map, key) => readDimension(map, key, 'read'))
  .method('public function offsetSet($object, mixed $value): void', writeDimension)
  .method('public function offsetExists($object): bool', (map, key) => hasDimension(map, key, false))
  .method('public function offsetUnset($object): void', unsetDimension)
  .method('public function count(): int', (map) => tableOf(map).size)
  .method('public function getIterator(): Iterator', (map) => newInternalIterator(new MapIterator(map, false)));
