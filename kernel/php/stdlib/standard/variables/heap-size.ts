// What the heap's strings would take in PHP.
import { allocatedSize } from '../../../heap/allocator.ts';
import { visitRoots } from '../../../heap/roots.ts';
import { request } from '../../../runtime/request.ts';
import { visitChildren, visitCountedKeys } from '../../../values/children.ts';
import { PhpObject } from '../../../values/object.ts';
import { CountedString } from '../../../values/strings.ts';
import { type Counted, IMMORTAL, isCounted, type Slot } from '../../../values/value.ts';

const STRING_HEADER = 24;

function stringSize(text: string): number {
  return text.length < 2 ? 0 : allocatedSize(STRING_HEADER + text.length + 1);
}

/** Counts garbage too, until it is collected. `steps` says how much work the count took. */
export function measureHeap(): { bytes: number; steps: number } {
  let bytes = 0;
  let steps = 0;
  const seen = new Set<Counted>();
  const pending: Counted[] = request.objects.all();
  const isNew = (value: Counted): boolean => seen.size < seen.add(value).size;
  const count = (slot: Slot): void => {
    steps++;

    if (isCounted(slot) && !(slot instanceof PhpObject) && slot.rc < IMMORTAL / 2 && isNew(slot)) pending.push(slot);
  };
  visitRoots(count);
  for (const suspect of request.roots.entries) count(suspect);
  for (let value = pending.pop(); value !== undefined; value = pending.pop()) {
    steps++;
    if (value instanceof CountedString) bytes += stringSize(value.text);
    visitChildren(value, count);
    visitCountedKeys(value, count);
  }
  return { bytes, steps };
}
