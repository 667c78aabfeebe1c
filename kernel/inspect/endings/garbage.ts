// What no root reaches any more.
import { request } from '../../php/runtime/request.ts';
import { PhpObject } from '../../php/values/object.ts';
import type { Counted } from '../../php/values/value.ts';
import { findCycles } from '../cycles.ts';
import { edgesFrom, edgesTo, type HeapIndex, type Node } from '../heap-index.ts';

/** The calls that a fatal error abandons keep what they held. No root reaches that, but it is no garbage. */
export function heldByAbandonedCalls(index: HeapIndex): Set<Node> {
  if (!request.bailedOut) return new Set();
  const held = new Set(index.nodes.filter((node) => node.garbage && node.value!.rc > edgesTo(node).length));
  for (const node of held) for (const { to } of edgesFrom(node)) if (to.garbage) held.add(to);
  return held;
}

/** The members of each cycle that is garbage: its objects, if it has any. */
export function garbageCycles(index: HeapIndex): Counted[][] {
  const numbers = findCycles(index);
  const abandoned = heldByAbandonedCalls(index);
  const cycles = new Map<number, Counted[]>();
  for (const node of index.nodes) {
    const number = numbers[node.id];
    if (!node.garbage || number === 0 || abandoned.has(node)) continue;
    if (!cycles.has(number)) cycles.set(number, []);
    cycles.get(number)!.push(node.value!);
  }
  return [...cycles.values()].map((members) => {
    const objects = members.filter((value) => value instanceof PhpObject);
    return objects.length > 0 ? objects : members;
  });
}
