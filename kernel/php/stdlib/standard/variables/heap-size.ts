// What the heap's strings would take in PHP.
import { allocatedSize } from '../../../heap/allocator.ts';
import { visitRoots } from '../../../heap/roots.ts';
import { request } from '../../../runtime/request.ts';
import { type EdgeKind, visitChildren } from '../../../values/children.ts';
import { PhpObject } from '../../../values/object.ts';
import { type Counted, IMMORTAL, isCounted, type Key, type Slot } from '../../../values/value.ts';

const STRING_HEADER = 24;

function stringSize(text: string): number {
  return text.length < 2 ? 0 : allocatedSize(STRING_HEADER + text.length + 1);
}

/** Counts garbage too, until it is collected. `steps` says how much work the count took. */
export function measureHeap(): { bytes: number; steps: number } {
  let bytes = 0;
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
    visitChildren(value, count);
  }
  return { bytes, steps };
}
