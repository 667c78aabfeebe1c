import { memory } from '../heap/allocator.ts';
import type { PropertyInfo } from '../runtime/classes/class.ts';
import type { PhpArray } from './array.ts';
import type { PhpObject } from './object.ts';
import type { Resource } from './resource.ts';
import type { CountedString, PhpString } from './strings.ts';

/** A safe integer is a number; only what lies beyond ±(2^53 − 1) is a bigint. */
export type Int = number | bigint;
/** A number that is not a safe integer, or a PhpFloat for a float that looks like one. */
export type Float = number | PhpFloat;
/** A PHP value. A string, interned or counted, holds one byte in each of its characters. */
export type Value = null | boolean | number | bigint | PhpString | PhpFloat | PhpArray | PhpObject | Resource;
/** What a variable, element or property stores. Undefined means that it is not set. */
export type Slot = Value | Ref | undefined;
export type Counted = PhpArray | PhpObject | Ref | Resource | CountedString;
export type Key = number | bigint | string;

/** A key as a PHP value. An array that gets a counted string as a new key takes a count on it. */
export type HeldKey = Key | CountedString;

/** The count of a value that is never freed. With it, retain and release need no special case for such a value. */
export const IMMORTAL = 1 << 29;

// A counted value's `gc` field belongs to the cycle collector. It packs a colour (two bits), two flags, and the value's
// index in the root buffer, which is 0 if it is not there.
export const GC_COLOUR = 3;
export const GC_NOT_COLLECTABLE = 4;
export const GC_FREED = 8;
export const GC_INDEX_SHIFT = 4;

/** Wraps a float such as 1.0 or −0.0, which as a bare number could not be told from an int. */
export class PhpFloat {
  rc = IMMORTAL;
  gc = GC_NOT_COLLECTABLE;
  readonly value: number;

  constructor(value: number) {
    this.value = value;
  }
}

export const REFERENCE_SIZE = 32;

/** A `&` reference: the box that several slots share. */
export class Ref {
  rc = 1;
  gc = 0;
  value: Value;
  /** The typed properties that share this box. Each constrains what may be assigned. */
  typedBy: PropertyInfo[] | null = null;

  constructor(value: Value) {
    memory.allocate(REFERENCE_SIZE);
    this.value = value;
  }
}

/** A named slot outside any frame: a global, or a static property. */
export class Cell {
  value: Slot;

  constructor(value: Slot) {
    this.value = value;
  }
}

export function float(value: number): Float {
  return Number.isSafeInteger(value) ? new PhpFloat(value) : value;
}

export function isInt(value: Slot): value is Int {
  return Number.isSafeInteger(value) || typeof value === 'bigint';
}

/** An int that needs no bigint. */
export function isSmallInt(value: Slot): value is number {
  return Number.isSafeInteger(value);
}

/** Not a type guard: a number that fails it is an int. */
export function isFloat(value: Slot): boolean {
  return typeof value === 'number' ? !Number.isSafeInteger(value) : value instanceof PhpFloat;
}

export function isNumber(value: Slot): value is Int | Float {
  return typeof value === 'number' || typeof value === 'bigint' || value instanceof PhpFloat;
}

/** An int or a float as a JavaScript number. */
export function numberOf(value: Int | Float): number {
  return typeof value === 'number' ? value : typeof value === 'bigint' ? Number(value) : value.value;
}

export function isCounted(slot: Slot): slot is Counted {
  return typeof slot === 'object' && slot !== null && !(slot instanceof PhpFloat);
}

export function deref<T extends Slot>(slot: T): Exclude<T, Ref> | Value {
  return slot instanceof Ref ? slot.value : (slot as Exclude<T, Ref>);
}

export function retain<T extends Slot>(slot: T): T {
  if (typeof slot === 'object' && slot !== null) slot.rc++;
  return slot;
}

/** What a copy of an array or object gets for this slot. A reference with no other holder becomes a plain value. */
export function forCopy<T extends Slot>(slot: T): T | Value {
  return slot instanceof Ref && slot.rc === 1 ? slot.value : slot;
}
