// Checks the heap's invariants: between instructions, each value's count equals the number of its holders, and the
// bytes in use are those of the values.
import { request } from '../runtime/request.ts';
import { PhpArray } from '../values/array.ts';
import { visitCountedChildren, visitCountedKeys } from '../values/children.ts';
import { OBJECT_DESTRUCTED, PhpObject } from '../values/object.ts';
import { CountedString } from '../values/strings.ts';
import { type Counted, GC_FREED, IMMORTAL, isCounted, Ref, type Slot } from '../values/value.ts';
import { type BlockVisitor, memory } from './allocator.ts';
import { sumOfBlocks, visitBlocks, visitRequestBlocks } from './blocks.ts';
import { destroy } from './destroy.ts';
import { visitRoots } from './roots.ts';

const MOST_PROBLEMS = 10;

/**
 * Sets the count of every value, garbage included, to the number of its holders. Returns the values, and the counts
 * that they had before. While it works, a negative count marks a value as seen: a Map of millions would be slow.
 */
function recount(): { values: Counted[]; stored: number[] } {
  const values: Counted[] = [];
  const stored: number[] = [];
  const meet = (slot: Slot, edges: number): void => {
    if (!isCounted(slot) || slot.rc > IMMORTAL / 2) return;
    if (slot.rc > -IMMORTAL / 2) {
      values.push(slot);
      stored.push(slot.rc);
      slot.rc = -IMMORTAL;
    }
    slot.rc += edges;
  };
  const countEdge = (slot: Slot): void => meet(slot, 1);
  visitRoots(countEdge);
  for (const known of [request.objects.byHandle, request.roots.entries, request.resources.values()]) {
    for (const value of known) meet(value, 0);
  }
  // This loop also reaches the values that it adds to the list.
  for (const value of values) {
    if (value.gc & GC_FREED) continue;
    visitCountedChildren(value, countEdge);
    visitCountedKeys(value, countEdge);
  }
  for (const value of values) value.rc += IMMORTAL;
  return { values, stored };
}

function visitAllBlocks(values: Counted[], visit: BlockVisitor): void {
  visitRequestBlocks(visit);
  for (const value of values) if (!(value.gc & GC_FREED)) visitBlocks(value, visit);
}

function auditBytes(values: Counted[]): string[] {
  // With the root buffer closed, a cycle of arrays can be lost without a trace.
  if (request.bailedOut || request.roots.protected) return [];
  const bytes = memory.kept + sumOfBlocks((visit) => visitAllBlocks(values, visit));
  return bytes === memory.usage ? [] : [`${memory.usage - bytes} bytes more are in use than the values take`];
}

function describe(value: Counted): string {
  if (value instanceof PhpObject) return `${value.cls.displayName}#${value.handle}`;
  if (value instanceof PhpArray) return `array(${value.size})`;
  if (value instanceof CountedString) return `the string ${JSON.stringify(value.text.slice(0, 40))}`;
  return value instanceof Ref ? 'reference' : `resource #${value.id}`;
}

/** What is wrong with the heap's counts. After a fatal error they may be too high, as in Zend, but never too low. */
export function audit(): string[] {
  const problems: string[] = [];
  const { values, stored } = recount();
  for (const [index, value] of values.entries()) {
    const edges = value.rc;
    value.rc = stored[index];
    if (value.gc & GC_FREED) {
      if (edges > 0 && !request.bailedOut) problems.push(`${describe(value)} was freed but is still held`);
    } else if (value.rc < edges || (value.rc > edges && !request.bailedOut)) {
      problems.push(`${describe(value)} has a count of ${value.rc} but ${edges} holders`);
    }
  }
  return problems.length > 0 ? problems.slice(0, MOST_PROBLEMS) : auditBytes(values);
}

/**
 * Corrects the counts after a fatal error has abandoned the running functions. What only they held is freed without its
 * destructor, as it would be in a script.
 */
export function repairCounts(): void {
  const { values } = recount();
  memory.startOver((visit) => visitAllBlocks(values, visit));
  const orphans = values.filter((value) => value.rc === 0 && !(value.gc & GC_FREED));
  request.bailedOut = false;
  if (orphans.length === 0) return;
  const waiting = request.objects.all().filter((object) => !(object.flags & OBJECT_DESTRUCTED));
  for (const object of waiting) object.flags |= OBJECT_DESTRUCTED;
  for (const orphan of orphans) destroy(orphan);
  for (const object of waiting) if (!(object.gc & GC_FREED)) object.flags &= ~OBJECT_DESTRUCTED;
}
