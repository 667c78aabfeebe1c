// The live objects, in groups of one class that are kept in one way.
import type { PhpClass } from '../../php/runtime/classes/class.ts';
import { PhpObject } from '../../php/values/object.ts';
import type { Survivors } from '../facts/run.ts';
import type { HeapIndex, Node } from '../heap-index.ts';
import { className, labelOf } from '../labels.ts';
import { PathNamer } from '../paths.ts';
import { heldByAbandonedCalls } from './garbage.ts';
import { interestOf } from './interest.ts';

interface Group {
  first: Node;
  cls: PhpClass;
  count: number;
  /** Null if no root leads there. */
  path: string | null;
  garbage: boolean;
}

/** Those with destructors and of the user's own classes come first, and among those the biggest groups. */
export function groupSurvivors(index: HeapIndex, nodes: Node[] = index.nodes): Survivors[] {
  const [general, exact] = [new PathNamer(index.nodes.length, 'general'), new PathNamer(index.nodes.length)];
  const abandoned = heldByAbandonedCalls(index);
  const groups = new Map<string, Group>();
  for (const node of nodes) {
    if (!(node.value instanceof PhpObject)) continue;
    const { cls } = node.value;
    const path = node.garbage ? null : general.ofNode(node);
    const garbage = node.garbage && !abandoned.has(node);
    const key = `${cls.key}\n${path ?? garbage}`;
    if (!groups.has(key)) groups.set(key, { first: node, cls, count: 0, path, garbage });
    groups.get(key)!.count++;
  }
  return [...groups.values()]
    .map((group) => ({ ...group, interest: interestOf(group.cls) }))
    .sort((one, other) => other.interest - one.interest || other.count - one.count)
    .map(({ first, cls, count, path, garbage }) => ({
      class: className({ cls }),
      count,
      object: labelOf(first.value),
      path: count === 1 && path !== null ? exact.ofNode(first) : path,
      garbage,
    }));
}
