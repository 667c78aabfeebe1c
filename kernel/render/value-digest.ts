// Tells values apart that look alike because a cell shows only their start. Like formatValue, it reads storage only.
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils.js';
import { labelOf } from '../inspect/labels.ts';
import { PhpArray } from '../php/values/array.ts';
import { visitChildren } from '../php/values/children.ts';
import { PhpObject } from '../php/values/object.ts';
import { Ref, type Slot } from '../php/values/value.ts';

/** Arrays that share their parts can be far larger to read than to hold. */
const MAX_ELEMENTS = 1_000_000;
const MAX_STRING_BYTES = 256e6;
/** Each update of the hash has a fixed cost, so small pieces go in together. */
const BATCH_LENGTH = 1 << 14;

/** Null if the value is too large to read whole. */
export function digestOf(value: Slot): string | null {
  const hash = sha256.create();
  let batch = '';
  const seen = new Set<PhpObject | Ref>();
  const slots = [value];
  let [elements, stringBytes] = [0, 0];
  for (const slot of slots) {
    if (typeof slot === 'string' && (stringBytes += slot.length) > MAX_STRING_BYTES) return null;
    batch += typeof slot === 'string' ? `${slot.length}"${slot}` : `${labelOf(slot)};`;
    if (batch.length >= BATCH_LENGTH) {
      hash.update(utf8ToBytes(batch));
      batch = '';
    }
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
  return bytesToHex(hash.update(utf8ToBytes(batch)).digest());
}
