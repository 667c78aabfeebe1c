import { memory, uncounted } from '../heap/allocator.ts';
import { request } from '../runtime/request.ts';
import { literalKey } from './keys.ts';
import { INT_MAX, normalizeInt } from './numbers.ts';
import { paceAt } from './pacing.ts';
import { type CountedString, isInterned, releaseString } from './strings.ts';
import {
  ARRAY_HEADER,
  capacityFor,
  changeTable,
  HASHED,
  type Layout,
  makeRoomInHash,
  NO_TABLE,
  PACKED,
  type Table,
  tableSize,
} from './table.ts';
import {
  deref,
  GC_NOT_COLLECTABLE,
  type HeldKey,
  IMMORTAL,
  type Int,
  type Key,
  Ref,
  retain,
  type Slot,
  type Value,
} from './value.ts';

/** Up to this many keys are searched one by one, which is quicker than building a Map. */
const LINEAR_SEARCH_LIMIT = 8;

/** A position that follows its element while the array changes, for `foreach` by reference. */
export class ArrayCursor {
  array: PhpArray;
  position: number;
  /** When the array is copied, each copy gets a cursor at the same position, in case the loop goes on over it. */
  copies: ArrayCursor[] = [];

  constructor(array: PhpArray, position: number) {
    this.array = array;
    this.position = position;
    (array.cursors ??= []).push(this);
  }

  close(): void {
    const others = this.array.cursors?.filter((cursor) => cursor !== this) ?? [];
    this.array.cursors = others.length > 0 ? others : null;
    for (const copy of this.copies) copy.close();
    this.copies = [];
  }

  /** Moves over to the array that the variable now holds (zend_hash_iterator_pos_ex). */
  follow(array: PhpArray): void {
    if (array === this.array && this.copies.length === 0) return;
    const position = this.positionIn(array) ?? array.pointer;
    this.close();
    this.array = array;
    this.position = position;
    (array.cursors ??= []).push(this);
  }

  positionIn(array: PhpArray): number | undefined {
    if (array === this.array) return this.position;
    return this.copies.map((copy) => copy.positionIn(array)).find((position) => position !== undefined);
  }
}

/**
 * PHP's array: an ordered map. Removing an element leaves a hole (undefined), so positions stay the same until the next
 * insertion. A list is "packed": it stores no keys.
 *
 * Keys must be normalized with `stringKey`. No method here releases an element: heap/elements.ts has those that do.
 */
export class PhpArray implements Table {
  rc = 1;
  gc = 0;
  size: number;
  values: Slot[];
  /** Null while packed: each key is then its position, and the next key is the length. */
  keys: Key[] | null = null;
  /** By position, the keys that are counted strings. The array holds a count on each. */
  countedKeys: (CountedString | undefined)[] | null = null;
  /** Each key's position. It may still list a removed key, and may leave out a key that equals its position. */
  index: Map<Key, number> | null = null;
  /** Another array may have these same `keys` and `index`: call `ownKeys` before changing either. */
  sharesKeys = false;
  /** Only used when not packed. Null until there has been an integer key. */
  nextKey: Int | null = null;
  /** The position that `current()` and `next()` use. */
  pointer = 0;
  cursors: ArrayCursor[] | null = null;
  /** These four describe Zend's table, which may be hashed where dtor's is a list, or the reverse. */
  layout: Layout;
  capacity: number;
  holes = 0;
  declared = 0;
  /** Which of the request's arrays it is. A replay gives it the same number. */
  serial = ++memory.arrays;

  /** Takes over `values` and their counts. */
  constructor(
    values: Slot[] = [],
    layout: Layout = values.length === 0 ? NO_TABLE : PACKED,
    capacity = capacityFor(values.length),
  ) {
    memory.allocate(ARRAY_HEADER);
    if (layout !== NO_TABLE) memory.allocate(tableSize(layout, capacity));
    this.layout = layout;
    this.capacity = capacity;
    this.size = values.length;
    this.values = values;
    if (this.serial === memory.awaitedArray) request.observer?.awaitedArrayMade?.(this);
  }

  /** The key's position, or −1. */
  find(key: HeldKey): number {
    if (isInterned(key)) return this.findText(key);
    return typeof key === 'object' ? this.findText(key.text) : this.findInt(key);
  }

  /** Kept apart from `findInt`, because V8 compares two values inline only if it knows that both are strings. */
  findText(text: string): number {
    const { keys } = this;
    if (keys === null) return -1;
    if (this.index !== null) return this.findIndexed(text);
    for (let position = keys.length - 1; position >= 0; position--) {
      const key = keys[position];
      if (typeof key === 'string' && key === text) return this.values[position] === undefined ? -1 : position;
    }
    return -1;
  }

  findInt(key: Int): number {
    const { keys } = this;
    if (keys === null) return typeof key === 'number' && key >= 0 && this.values[key] !== undefined ? key : -1;
    if (this.index !== null) {
      const isInPlace = typeof key === 'number' && key >= 0 && key < keys.length && keys[key] === key;
      return isInPlace && this.values[key] !== undefined ? key : this.findIndexed(key);
    }
    const position = keys.lastIndexOf(key) | 0;
    return position < 0 || this.values[position] === undefined ? -1 : position;
  }

  has(key: HeldKey): boolean {
    return this.find(key) >= 0;
  }

  slot(key: HeldKey): Slot {
    const position = this.find(key);
    return position < 0 ? undefined : this.values[position];
  }

  get(key: HeldKey): Value | undefined {
    return deref(this.slot(key));
  }

  keyAt(position: number): Key {
    return this.keys === null ? position : this.keys[position];
  }

  /** The key to hand to PHP code or to another array, so that they share its string. Borrowed. */
  heldKeyAt(position: number): HeldKey {
    return this.countedKeys?.[position] ?? this.keyAt(position);
  }

  /** The first element's position from here on, or the length of `values`. */
  skipHoles(position: number): number {
    const values = this.values;
    while (position < values.length && values[position] === undefined) position++;
    return position;
  }

  /** The last element's position, or −1. */
  lastPosition(): number {
    let position = this.values.length - 1;
    while (position >= 0 && this.values[position] === undefined) position--;
    return position;
  }

  /** Adds a key that is not there, taking over the slot's count. Returns its position. */
  insert(key: HeldKey, slot: Value | Ref): number {
    if (typeof key === 'object') return this.holdKey(this.insert(key.text, slot), key);
    if (this.layout !== HASHED || this.size + this.declared + this.holes >= this.capacity) this.makeRoomFor(key);
    if (this.keys === null) {
      if (typeof key === 'number' && this.fitsPacked(key)) {
        while (this.values.length < key) this.values.push(undefined);
        this.values[key] = slot;
        this.size++;
        return key;
      }
      this.unpack();
    } else {
      if (this.sharesKeys) this.ownKeys();
      if (this.values.length > 2 * this.size + LINEAR_SEARCH_LIMIT) this.compact();
    }
    const position = this.values.push(slot) - 1;
    this.keys!.push(key);
    this.size++;
    if (this.index !== null) this.index.set(key, position);
    else if (position >= LINEAR_SEARCH_LIMIT) this.reindex();
    if (typeof key !== 'string' && (this.nextKey === null || key >= this.nextKey)) {
      this.nextKey = key >= 0 || request.profile.continuesFromNegativeKeys ? successor(key) : 0;
    }
    return position;
  }

  /** Appends, taking over the slot's count. Returns its position, or −1 when the keys have run out. */
  append(slot: Value | Ref): number {
    if (this.keys === null) {
      if (this.layout !== PACKED || this.values.length >= this.capacity) this.makeRoomFor(this.values.length);
      this.size++;
      return this.values.push(slot) - 1;
    }
    const key = this.nextKey ?? 0;
    return key === INT_MAX && this.has(key) ? -1 : this.insert(key, slot);
  }

  /** Stores, taking over the slot's count, and hands back what it replaced. */
  exchange(key: HeldKey, slot: Value | Ref): Slot {
    const position = this.find(key);
    if (position < 0) {
      this.insert(key, slot);
      return undefined;
    }
    const old = this.values[position];
    this.values[position] = slot;
    return old;
  }

  /** Removes an element and hands back its slot, count included. */
  takeAt(position: number): Slot {
    const old = this.values[position];
    this.values[position] = undefined;
    if (--this.size === 0) this.holes = 0;
    else if (position < this.values.length - 1) this.holes++;
    if (!this.sharesKeys) this.index?.delete(this.keys![position]);
    if (this.countedKeys !== null) this.releaseKey(position);
    return old;
  }

  /** For an array that is being freed, or whose elements have all moved to another. */
  releaseKeys(): void {
    const { countedKeys } = this;
    if (countedKeys === null) return;
    this.countedKeys = null;
    for (let position = 0; position < countedKeys.length; position++) releaseString(countedKeys[position]);
  }

  isList(): boolean {
    if (this.keys === null) return this.lastPosition() + 1 === this.size;
    let expected = 0;
    return this.keys.every((key, position) => this.values[position] === undefined || key === expected++);
  }

  /** Keys with their slots, which may be references. On a long array, this and `entries` may throw: see pacing.ts. */
  *slots(): Generator<[Key, Value | Ref]> {
    for (let position = 0; position < this.values.length; position++) {
      const slot = this.values[position];
      paceAt(position);
      if (slot !== undefined) yield [this.keyAt(position), slot];
    }
  }

  /** Like `slots`, for copying: see `heldKeyAt`. */
  *heldSlots(): Generator<[HeldKey, Value | Ref]> {
    for (let position = 0; position < this.values.length; position++) {
      const slot = this.values[position];
      paceAt(position);
      if (slot !== undefined) yield [this.heldKeyAt(position), slot];
    }
  }

  /** Keys with their values, seen through references. */
  *entries(): Generator<[Key, Value]> {
    for (let position = 0; position < this.values.length; position++) {
      const slot = this.values[position];
      paceAt(position);
      if (slot !== undefined) yield [this.keyAt(position), deref(slot)];
    }
  }

  toValues(): Value[] {
    const result =
      this.size === this.values.length ? this.values.slice() : this.values.filter((slot) => slot !== undefined);
    for (let position = 0; position < result.length; position++) result[position] = deref(result[position]);
    return result as Value[];
  }

  /** A copy with a count of one and the same positions (zend_array_dup). */
  copy(): PhpArray {
    const values = this.values.slice();
    for (let position = 0; position < values.length; position++) {
      const slot = values[position];
      if (typeof slot !== 'object' || slot === null) continue;
      if (slot.rc === 1 && slot instanceof Ref && slot.value !== this) values[position] = retain(slot.value);
      else slot.rc++;
    }
    const copy = this.size === 0 ? this.withValues(values, NO_TABLE, capacityFor(0)) : this.withValues(values);
    copy.pointer = this.pointer;
    if (this === EMPTY_ARRAY && !request.profile.emptyArraysContinueFromNegativeKeys) copy.nextKey = 0;
    if (this.countedKeys !== null) copy.countedKeys = this.countedKeys.map(retain);
    if (this.cursors !== null) {
      for (const cursor of this.cursors) cursor.copies.push(new ArrayCursor(copy, cursor.position));
    }
    return copy;
  }

  /** An array with the same keys, though none counted, and the same holes. It takes over `values` and their counts. */
  withValues(values: Slot[], layout = this.layout, capacity = this.capacity): PhpArray {
    const array = new PhpArray(values, layout, capacity);
    array.size = this.size;
    return this.keys === null ? array : array.shareKeysOf(this);
  }

  /** For a new array that has room for them. Takes over `values`. A record gets its keys from `shape`. */
  fill(values: Slot[], shape: PhpArray | null): void {
    this.values = values;
    this.size = values.length;
    if (shape !== null) this.shareKeysOf(shape);
  }

  private shareKeysOf(other: PhpArray): this {
    this.keys = other.keys;
    this.index = other.index;
    this.nextKey = other.nextKey;
    this.sharesKeys = other.sharesKeys = true;
    return this;
  }

  ownKeys(): void {
    if (!this.sharesKeys) return;
    this.sharesKeys = false;
    this.keys = this.keys!.slice();
    this.index &&= new Map(this.index);
  }

  /** Takes the contents of an array that is then dropped. Counts, cursors, capacity and identity stay as they are. */
  swapContents(other: PhpArray): void {
    [this.size, other.size] = [other.size, this.size];
    [this.values, other.values] = [other.values, this.values];
    [this.keys, other.keys] = [other.keys, this.keys];
    this.releaseKeys();
    this.countedKeys = other.countedKeys;
    [this.index, other.index] = [other.index, this.index];
    [this.sharesKeys, other.sharesKeys] = [other.sharesKeys, this.sharesKeys];
    [this.nextKey, other.nextKey] = [other.nextKey, this.nextKey];
    this.pointer = other.pointer = 0;
  }

  unpack(): void {
    this.keys = this.values.length === 0 ? [] : this.values.map((_, position) => position);
    if (this.values.length > 0 || this.nextKey !== 0) this.nextKey = this.values.length || null;
    if (this.values.length > LINEAR_SEARCH_LIMIT) this.reindex();
  }

  /** What Zend does to its table before it adds this key (_zend_hash_index_add_or_update_i). */
  private makeRoomFor(key: Key): void {
    const { layout, capacity } = this;
    if (layout === HASHED || typeof key === 'string') return makeRoomInHash(this);
    if (layout === NO_TABLE) return changeTable(this, key >= 0 && key < capacity ? PACKED : HASHED);
    if (key >= 0 && key < capacity) {
      if (this.hasKeyAbove(key)) changeTable(this, HASHED);
    } else if (key >= 0 && key < 2 * capacity && 2 * this.size > capacity) {
      changeTable(this, PACKED, 2 * capacity);
    } else {
      changeTable(this, HASHED, this.findInt(capacity - 1) < 0 ? capacity : 2 * capacity);
    }
  }

  /** Only for keys that are in ascending order. */
  private hasKeyAbove(key: Int): boolean {
    const next = this.keys === null ? this.values.length : (this.nextKey ?? 0);
    return key < next && this.size > 0 && (this.keyAt(this.lastPosition()) as Int) > key;
  }

  /** Takes a count on a string that has the text of the key at this position. */
  holdKey(position: number, key: CountedString): number {
    const countedKeys = (this.countedKeys ??= []);
    while (countedKeys.length < position) countedKeys.push(undefined);
    countedKeys[position] = key;
    key.rc++;
    return position;
  }

  private releaseKey(position: number): void {
    const key = this.countedKeys![position];
    if (key === undefined) return;
    this.countedKeys![position] = undefined;
    releaseString(key);
  }

  private findIndexed(key: Key): number {
    const position = this.index!.get(key);
    return position === undefined || this.values[position] === undefined ? -1 : position;
  }

  private fitsPacked(key: number): boolean {
    const length = this.values.length;
    if (key >= length) return key < 2 * this.size + LINEAR_SEARCH_LIMIT || key === length;
    return key >= 0 && key > this.lastPosition() && this.cursors === null;
  }

  private reindex(): void {
    const index = new Map<Key, number>();
    this.keys!.forEach((key, position) => {
      // Leaving out the keys that equal their position keeps this quick when a huge list gets its first other key.
      if (key !== position && this.values[position] !== undefined) index.set(key, position);
    });
    this.index = index;
  }

  private compact(): void {
    const { values } = this;
    const keys = this.keys!;
    const elementsBefore = (end: number): number => values.slice(0, end).filter((slot) => slot !== undefined).length;
    this.pointer = elementsBefore(this.pointer);
    for (const cursor of this.cursors ?? []) cursor.position = elementsBefore(cursor.position);
    this.countedKeys &&= this.countedKeys.filter((_, position) => values[position] !== undefined);
    let kept = 0;
    for (let position = 0; position < values.length; position++) {
      if (values[position] === undefined) continue;
      values[kept] = values[position];
      keys[kept++] = keys[position];
    }
    values.length = keys.length = kept;
    this.reindex();
  }
}

function successor(key: Int): Int {
  if (typeof key === 'number' && key < Number.MAX_SAFE_INTEGER) return key + 1;
  return key === INT_MAX ? key : normalizeInt(BigInt(key) + 1n);
}

/** A template for arrays with these keys: call `withValues` on it. The keys must be normalized and distinct. */
export function shapeOf(...keys: Key[]): PhpArray {
  return uncounted(() => {
    const shape = new PhpArray();
    for (const key of keys) shape.insert(literalKey(key), null);
    return shape;
  });
}

/**
 * The one shared `[]`. Its count is so high that every write copies it first. It is made with `slice` because V8 treats
 * a literal `[]` as a list of small integers, and would have to convert each copy.
 */
export const EMPTY_ARRAY: PhpArray = Object.assign(new PhpArray([null].slice(1)), {
  rc: IMMORTAL,
  gc: GC_NOT_COLLECTABLE,
});
