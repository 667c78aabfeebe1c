// The table that Zend would have for an array: how large it is, and when it grows (zend_hash.c). It never shrinks.
// This decides only what the array costs. How dtor stores the elements is array.ts's own affair.
import { allocateBlocks, type BlockVisitor, freeBlocks, memory } from '../heap/allocator.ts';

/** An array gets its table with its first element. */
export const NO_TABLE = 0;
/** A value for each integer key from 0 up, in that order. */
export const PACKED = 1;
export const HASHED = 2;
export type Layout = typeof NO_TABLE | typeof PACKED | typeof HASHED;

export const ARRAY_HEADER = 56;
const SMALLEST_CAPACITY = 8;
/** A bucket of 32 bytes, and two entries of the hash index. */
const HASHED_ELEMENT = 40;
const PACKED_OVERHEAD = 8;

export interface Table {
  size: number;
  layout: Layout;
  capacity: number;
  /** The buckets of a hashed table that removed elements have left, which are not used again until it is full. */
  holes: number;
  /** In an object's table, the buckets of its declared properties. */
  declared: number;
}

export function capacityFor(count: number): number {
  if (count <= SMALLEST_CAPACITY) return SMALLEST_CAPACITY;
  return count <= 2 ** 30 ? 1 << (32 - Math.clz32(count - 1)) : 2 ** Math.ceil(Math.log2(count));
}

/** 0 if there is no table. */
export function tableSize(layout: Layout, capacity: number): number {
  if (layout === PACKED) return capacity * memory.packedElementSize + PACKED_OVERHEAD;
  return layout === HASHED ? capacity * HASHED_ELEMENT : 0;
}

/** Moves to a new table, so that both count for a moment. */
export function replaceTable(table: Table, layout: Layout, capacity: number): void {
  allocateBlocks(tableSize(layout, capacity));
  freeBlocks(tableSize(table.layout, table.capacity));
  table.layout = layout;
  table.capacity = capacity;
  table.holes = 0;
}

/** Only a packed table can grow in place. */
export function changeTable(table: Table, layout: Layout, capacity = table.capacity): void {
  if (layout !== table.layout || (layout === HASHED && capacity !== table.capacity)) {
    return replaceTable(table, layout, capacity);
  }
  memory.reallocate(tableSize(layout, table.capacity), tableSize(layout, capacity));
  table.capacity = capacity;
  table.holes = 0;
}

/** Makes room for one more bucket: by closing the holes if that is worth it, or else by doubling. */
export function makeRoomInHash(table: Table): void {
  if (table.layout !== HASHED) changeTable(table, HASHED);
  const count = table.size + table.declared;
  if (count + table.holes < table.capacity) return;
  if (table.holes > count >> 5) table.holes = 0;
  else changeTable(table, HASHED, 2 * table.capacity);
}

/** What a hashed table costs, for a built-in class that stores its entries in some other way. */
export class HashCost implements Table {
  size = 0;
  layout: Layout = NO_TABLE;
  capacity = SMALLEST_CAPACITY;
  holes = 0;
  declared = 0;

  add(): void {
    makeRoomInHash(this);
    this.size++;
  }

  remove(): void {
    this.holes = --this.size === 0 ? 0 : this.holes + 1;
  }

  visitBlocks(visit: BlockVisitor): void {
    visit(tableSize(this.layout, this.capacity));
  }
}
