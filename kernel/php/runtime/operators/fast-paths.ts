// Small steps that compiled code takes on its common paths. Except for `dropped` and `enterAny`, none warns, throws or runs PHP code.
import { destroy } from '../../heap/destroy.ts';
import { separate } from '../../heap/elements.ts';
import { notePossibleRoot } from '../../heap/release.ts';
import { PhpArray } from '../../values/array.ts';
import { stringKey } from '../../values/keys.ts';
import { PhpObject } from '../../values/object.ts';
import { type Counted, deref, Ref, type Slot, type Value } from '../../values/value.ts';
import type { PhpFunction, Self } from '../calls/function.ts';
import type { PhpClass } from '../classes/class.ts';
import type { Outcome } from '../frames/frame.ts';
import { classFits } from '../types/type-checks.ts';
import { type PhpType, TYPE_CALLABLE } from '../types/type.ts';

/** The rest of `release`, once the count is down. It may run a destructor. */
export function dropped(value: Counted): void {
  if (value.rc === 0) destroy(value);
  else notePossibleRoot(value);
}

/** Undefined for what needs more care: NaN, or a variable that is not set. */
export function truthOf(slot: Slot): boolean | undefined {
  if (typeof slot === 'string') return slot.length > 1 || (slot.length === 1 && slot.charCodeAt(0) !== 48);
  if (typeof slot === 'number') return Number.isNaN(slot) ? undefined : slot !== 0;
  if (slot === null) return false;
  return slot instanceof PhpArray ? slot.size > 0 : slot instanceof PhpObject ? true : undefined;
}

/** For a callee whose `enter` is still to be replaced, which would make V8 throw away the code of a caller that had seen only one. */
export function enterAny(
  fn: PhpFunction,
  self: Self,
  holder: PhpObject | null,
  count: number,
  a?: Slot,
  b?: Slot,
  c?: Slot,
  d?: Slot,
): Outcome {
  return fn.enter(self, holder, count, a, b, c, d);
}

export function firstOf(count: number, a: Slot, b?: Slot, c?: Slot, d?: Slot): Slot[] {
  return count === 0 ? [] : count === 1 ? [a] : count === 2 ? [a, b] : count === 3 ? [a, b, c] : [a, b, c, d];
}

/** A string that is there is normalized already, so only one that is not may stand for an int. */
export function positionOfText(array: PhpArray, text: string): number {
  const position = array.findText(text);
  if (position >= 0) return position;
  const key = stringKey(text);
  return typeof key === 'string' ? -1 : array.findInt(key);
}

/** −1 unless the offset is a plain key that is there. */
export function positionOf(array: PhpArray, offset: Slot): number {
  if (typeof offset === 'string') return positionOfText(array, offset);
  return Number.isSafeInteger(offset) ? array.findInt(offset as number) : -1;
}

/** One use of a constant key. Arrays that come by one place mostly have it in the same position. */
export class KeySite {
  position = 0;

  find(array: PhpArray, key: string): number {
    const position = array.findText(key);
    if (position >= 0) this.position = position;
    return position;
  }
}

/** Undefined unless the offset is a plain key. Null if there is no such element. */
export function lookUp(array: PhpArray, offset: Slot): Value | undefined {
  if (typeof offset !== 'string' && !Number.isSafeInteger(offset)) return undefined;
  const position = positionOf(array, offset);
  return position < 0 ? null : deref(array.values[position]);
}

/** Where to store under a plain key, which is added if it is new. −1 for another offset, or an element that is a reference. */
export function positionToStore(array: PhpArray, offset: Slot): number {
  if (typeof offset !== 'string' && !Number.isSafeInteger(offset)) return -1;
  const key = typeof offset === 'string' ? stringKey(offset) : (offset as number);
  const position = array.find(key);
  if (position < 0) return array.insert(key, null);
  return array.values[position] instanceof Ref ? -1 : position;
}

/** What a slot becomes when the array in it, if there is one, is made safe to change. */
export function unshared(slot: Slot): Slot {
  if (slot instanceof PhpArray) return separate(slot);
  if (slot instanceof Ref && slot.value instanceof PhpArray) slot.value = separate(slot.value);
  return slot;
}

/** The classes that have passed one type check. */
export class TypeSite {
  last: PhpClass | null = null;
  private readonly passed = new Set<PhpClass>();
  private readonly type: PhpType;
  private readonly scope: PhpClass | null;

  constructor(type: PhpType, scope: PhpClass | null) {
    this.type = type;
    this.scope = scope;
  }

  admits(cls: PhpClass): boolean {
    if (!this.passed.has(cls)) {
      if (!classFits(this.type, cls, this.scope) && !(this.type.mask & TYPE_CALLABLE && cls.key === 'closure')) {
        return false;
      }
      this.passed.add(cls);
    }
    this.last = cls;
    return true;
  }
}
