// In older versions, the result of gc_collect_cycles() includes the strings and resources that are freed with the
// garbage.
import { visitChildren, type Visitor } from '../values/children.ts';
import { Resource } from '../values/resource.ts';
import { CountedString } from '../values/strings.ts';
import { type Counted, Ref } from '../values/value.ts';

export function countScalarsIn(garbage: Counted[]): number {
  const holders = new Map<Counted, number>();
  let count = 0;
  const meet: Visitor = (slot) => {
    if (!(slot instanceof CountedString || slot instanceof Resource || slot instanceof Ref)) return;
    const met = (holders.get(slot) ?? 0) + 1;
    holders.set(slot, met);
    if (met !== slot.rc) return;
    if (slot instanceof Ref) visitChildren(slot, meet);
    else count++;
  };
  for (const value of garbage) visitChildren(value, meet);
  return count;
}
