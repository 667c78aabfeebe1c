// What the heap would take in PHP, by the sizes of Zend's structures and of its allocator's bins.
import { visitRoots } from '../../../heap/roots.ts';
import { request } from '../../../runtime/request.ts';
import { PhpArray } from '../../../values/array.ts';
import { type EdgeKind, visitChildren } from '../../../values/children.ts';
import { PhpObject } from '../../../values/object.ts';
import { type Counted, IMMORTAL, isCounted, type Key, Ref, type Slot } from '../../../values/value.ts';

/** About what PHP uses before a script's first statement. */
const BASELINE = 390_000;
const ZVAL = 16;
const BUCKET = 32;
const ARRAY_HEADER = 56;
const OBJECT_HEADER = 40;
const STRING_HEADER = 24;
const REFERENCE = 32;
/** A stream with its bookkeeping, and the native part of a built-in object such as a closure. */
const RESOURCE = 440;
const NATIVE_PART = 64;
const PAGE = 4096;
const LARGEST_BIN = 3072;

/** Bins are 8 bytes apart up to 64, then four to each doubling. Anything larger takes whole pages. */
function allocated(bytes: number): number {
  const step = bytes > LARGEST_BIN ? PAGE : Math.max(8, 1 << (29 - Math.clz32(bytes - 1)));
  return Math.ceil(bytes / step) * step;
}

function arraySize({ values, keys }: PhpArray): number {
  if (values.length === 0) return ARRAY_HEADER;
  const capacity = Math.max(8, 2 ** (32 - Math.clz32(values.length - 1)));
  return ARRAY_HEADER + allocated(keys === null ? capacity * ZVAL + 8 : capacity * (BUCKET + 8));
}

function ownSize(value: Counted): number {
  if (value instanceof PhpArray) return arraySize(value);
  if (!(value instanceof PhpObject)) return value instanceof Ref ? REFERENCE : RESOURCE;
  const table = value.dynamic === null ? 0 : arraySize(value.dynamic);
  return allocated(OBJECT_HEADER + ZVAL * value.slots.length + (value.native === null ? 0 : NATIVE_PART)) + table;
}

function stringSize(text: string): number {
  return text.length < 2 ? 0 : allocated(STRING_HEADER + text.length + 1);
}

/** Counts garbage too, until it is collected. `steps` says how much work the count took. */
export function measureHeap(): { bytes: number; steps: number } {
  let bytes = BASELINE;
  let steps = 0;
  const seen = new Set<Counted | string>();
  const pending: Counted[] = request.objects.all();
  const isNew = (value: Counted | string): boolean => seen.size < seen.add(value).size;
  const count = (slot: Slot, kind: EdgeKind, key: Key): void => {
    steps++;
    // Strings have no identity here. Equal ones are taken to be shared between variables, and nowhere else.
    if (typeof slot === 'string' && ((kind !== 'global' && kind !== 'local') || isNew(slot))) bytes += stringSize(slot);
    if (typeof key === 'string' && kind === 'element' && isNew(key)) bytes += stringSize(key);
    if (isCounted(slot) && !(slot instanceof PhpObject) && slot.rc < IMMORTAL / 2 && isNew(slot)) pending.push(slot);
  };
  visitRoots(count);
  for (const suspect of request.roots.entries) count(suspect, 'internal', '');
  for (let value = pending.pop(); value !== undefined; value = pending.pop()) {
    steps++;
    bytes += ownSize(value);
    visitChildren(value, count);
  }
  return { bytes, steps };
}
