import type { PropertyInfo } from '../runtime/classes/class.ts';
import type { PhpArray } from './array.ts';
import type { PhpObject } from './object.ts';
import type { Resource } from './resource.ts';

/** A safe integer is a number; only what lies beyond ±(2^53 − 1) is a bigint. */
export type Int = number | bigint;
/** Any number that is no safe integer, or a box around one that looks like it. */
export type Float = number | PhpFloat;
/** A string is bytes, one to a code unit. */
export type Value = null | boolean | number | bigint | string | PhpFloat | PhpArray | PhpObject | Resource;
/** What a variable, element or property stores. Undefined means that it is not set. */
export type Slot = Value | Ref | undefined;
export type Counted = PhpArray | PhpObject | Ref | Resource;
export type Key = number | bigint | string;

/** The count of a value that is never freed. It lets retain and release skip a type test. */
export const IMMORTAL = 1 << 29;

// A counted value's `gc` field: two bits of colour, two flags, and its index in the root buffer.
export const GC_COLOUR = 3;
export const GC_NOT_COLLECTABLE = 4;
export const GC_FREED = 8;
export const GC_INDEX_SHIFT = 4;

/** A float that a bare number would pass off as an int: 1.0, or −0.0. */
export class PhpFloat {
  rc = IMMORTAL;
  gc = GC_NOT_COLLECTABLE;
  readonly value: number;

  constructor(value: number) {
    this.value = value;
  }
}

/** A `&` reference: the box that several slots share. */
export class Ref {
  rc = 1;
  gc = 0;
  value: Value;
  /** The typed properties that share this box. Each constrains what may be assigned. */
  typedBy: PropertyInfo[] | null = null;

  constructor(value: Value) {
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

/** Not a type guard: a number that fails it is an int. */
/** An int that needs no bigint. */
export function isSmallInt(value: Slot): value is number {
  return Number.isSafeInteger(value);
}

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

/** What a copy of a container stores for this slot: a reference that nothing shares is dropped. */
export function forCopy<T extends Slot>(slot: T): T | Value {
  return slot instanceof Ref && slot.rc === 1 ? slot.value : slot;
}
