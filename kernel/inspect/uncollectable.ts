// Garbage that no collection frees, because the collector is not shown one of the holds in its cycle.
import { request } from '../php/runtime/request.ts';
import { PhpObject } from '../php/values/object.ts';
import { findCycles } from './cycles.ts';
import { type Edge, edgesFrom, type HeapIndex, type Node } from './heap-index.ts';

/** The holds of this node that PHP keeps from its collector, such as a statement's bound values. */
export function hiddenEdges(node: Node): Edge[] {
  const native = node.value instanceof PhpObject ? node.value.native : null;
  if (!native?.visitForCollector) return [];
  const shown = new Set<unknown>();
  native.visitForCollector((_slot, _kind, key) => shown.add(key));
  return edgesFrom(node).filter(({ kind, key }) => kind === 'internal' && !shown.has(key));
}

/** For each such node, the hold that is to blame. */
export function findUncollectable(index: HeapIndex): Map<Node, Edge> {
  const hidden = index.nodes.filter(({ garbage }) => garbage).flatMap(hiddenEdges);
  const cycles = hidden.length > 0 ? findCycles(index) : [];
  const culprits = [
    ...hidden.filter(({ from, to }) => cycles[to.id] !== 0 && cycles[to.id] === cycles[from.id]),
    ...(request.profile.collectorSeesThroughWeakMaps ? [] : index.weakMapEdges.filter(({ from }) => !from.garbage)),
  ];
  const stuck = new Map(culprits.filter(({ to }) => to.garbage).map((edge) => [edge.to, edge]));
  for (const [node, culprit] of stuck) {
    for (const { to } of edgesFrom(node)) if (to.garbage && !stuck.has(to)) stuck.set(to, culprit);
  }
  return stuck;
}
