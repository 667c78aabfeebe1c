// Tells values apart that look alike because a cell shows only their start. Like formatValue, it reads storage only.
import { labelOf } from '../inspect/labels.ts';
import { PhpArray } from '../php/values/array.ts';
import { visitChildren } from '../php/values/children.ts';
import { PhpObject } from '../php/values/object.ts';
import { unboxed } from '../php/values/strings.ts';
import { Ref, type Slot } from '../php/values/value.ts';

/** Arrays that share their parts can be far larger to read than to hold. */
const MAX_ELEMENTS = 1_000_000;
const MAX_STRING_BYTES = 256e6;

/**
 * 64 bits, by multiplying and shifting. A browser has no synchronous SHA-256, and one in JavaScript is too slow for
 * hundreds of megabytes.
 */
function hashOf(texts: string[]): string {
  let low = 0x243f6a88;
  let high = 0x13198a2e;
  for (const text of texts) {
    // The length comes first, so that the same characters cut up differently give another hash.
    for (let at = -1; at < text.length; at++) {
      const unit = at < 0 ? text.length : text.charCodeAt(at);
      low = Math.imul(low ^ unit, 0x85ebca6b);
      low ^= low >>> 15;
      high = Math.imul(high ^ low, 0x27d4eb2f);
      high ^= high >>> 13;
    }
  }
  return `${high}:${low}`;
}

/** Null if the value is too large to read whole. */
export function digestOf(value: Slot): string | null {
  const texts: string[] = [];
  const seen = new Set<PhpObject | Ref>();
  const slots = [value];
  let [elements, stringBytes] = [0, 0];
  for (const held of slots) {
    const slot = unboxed(held);
    if (typeof slot === 'string' && (stringBytes += slot.length) > MAX_STRING_BYTES) return null;
    if (typeof slot === 'string') texts.push('"', slot);
    else texts.push(labelOf(slot));
    if (slot instanceof PhpObject || slot instanceof Ref) {
      if (seen.has(slot)) continue;
      seen.add(slot);
    } else if (!(slot instanceof PhpArray)) {
      continue;
    }
    visitChildren(slot, (child, _kind, key) => {
      if (++elements <= MAX_ELEMENTS) slots.push(key, child);
    });
    if (elements > MAX_ELEMENTS) return null;
  }
  return hashOf(texts);
}
