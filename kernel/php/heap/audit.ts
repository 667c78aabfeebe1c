// Invariant: whenever no instruction is half done, each stored count equals the number of edges that lead to its value.
import { request } from '../runtime/request.ts';
import { PhpArray } from '../values/array.ts';
import { visitChildren } from '../values/children.ts';
import { OBJECT_DESTRUCTED, PhpObject } from '../values/object.ts';
import { GC_FREED, IMMORTAL, isCounted, Ref } from '../values/value.ts';
import type { Counted, Slot } from '../values/value.ts';
import { destroy } from './destroy.ts';
import { visitRoots } from './roots.ts';

const MOST_PROBLEMS = 10;

/** Counts the edges to every value that exists, garbage included. */
function recount(): Map<Counted, number> {
  const counts = new Map<Counted, number>();
  const queue: Counted[] = [];
  const meet = (slot: Slot, edges: number): void => {
    if (!isCounted(slot) || slot.rc > IMMORTAL / 2) return;
    const known = counts.get(slot);
    if (known === undefined) queue.push(slot);
    counts.set(slot, (known ?? 0) + edges);
  };
  const countEdge = (slot: Slot): void => meet(slot, 1);
  visitRoots(countEdge);
  for (const values of [request.objects.byHandle, request.roots.entries, request.resources.values()]) {
    for (const value of values) meet(value, 0);
  }
  for (let value = queue.pop(); value !== undefined; value = queue.pop()) {
    if (!(value.gc & GC_FREED)) visitChildren(value, countEdge);
  }
  return counts;
}

function describe(value: Counted): string {
  if (value instanceof PhpObject) return `${value.cls.displayName}#${value.handle}`;
  if (value instanceof PhpArray) return `array(${value.size})`;
  return value instanceof Ref ? 'reference' : `resource #${value.id}`;
}

/** What is wrong with the heap's counts. After a fatal error they may be too high, as in Zend, but never too low. */
export function audit(): string[] {
  const problems: string[] = [];
  for (const [value, edges] of recount()) {
    if (value.gc & GC_FREED) {
      if (edges > 0 && !request.bailedOut) problems.push(`${describe(value)} was freed but is still held`);
    } else if (value.rc < edges || (value.rc > edges && !request.bailedOut)) {
      problems.push(`${describe(value)} has a count of ${value.rc} but ${edges} holders`);
    }
  }
  return problems.slice(0, MOST_PROBLEMS);
}

/** Makes the counts true again after frames were abandoned. What only they held goes without a destructor, as in a script. */
export function repairCounts(): void {
  const counts = recount();
  const orphans = [...counts].filter(([value, edges]) => edges === 0 && !(value.gc & GC_FREED)).map(([value]) => value);
  for (const [value, edges] of counts) value.rc = edges;
  const waiting = request.objects.all().filter((object) => !(object.flags & OBJECT_DESTRUCTED));
  for (const object of waiting) object.flags |= OBJECT_DESTRUCTED;
  for (const orphan of orphans) destroy(orphan);
  for (const object of waiting) if (!(object.gc & GC_FREED)) object.flags &= ~OBJECT_DESTRUCTED;
  request.bailedOut = false;
}
