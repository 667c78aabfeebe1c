// The fewest edges whose removal leaves a value unreachable: a minimum cut, by augmenting paths from the value to the
// root.
import { paceSearchAt } from '../php/heap/own-limits.ts';
import { type Edge, edgesTo, type HeapIndex, type Node } from './heap-index.ts';

/** Each unit of the cut costs a walk of the heap, and a longer list would help nobody. */
const MAX_CUT = 12;

/** PHP code cannot take a capture out of a closure or a local out of a generator: it must drop the whole. */
function capacity({ kind, from }: Edge): number {
  return from.value !== null && ['use', 'this', 'local', 'argument', 'temporary'].includes(kind) ? Infinity : 1;
}

/** Of the smallest cuts, the one nearest the value, which frees least besides. Null if it is above `MAX_CUT`. */
export function minimumCut(index: HeapIndex, target: Node): Edge[] | null {
  const flow = new Map<Edge, number>();
  for (let size = 0; size <= MAX_CUT; size++) {
    const { reached, cameBy } = search(index, target, flow);
    if (cameBy[index.root.id] === undefined) {
      return reached.flatMap(edgesTo).filter((edge) => !edge.from.garbage && cameBy[edge.from.id] === undefined);
    }
    for (let node = index.root; node !== target;) {
      const edge = cameBy[node.id]!;
      flow.set(edge, (flow.get(edge) ?? 0) + (edge.from === node ? 1 : -1));
      node = edge.from === node ? edge.to : edge.from;
    }
  }
  return null;
}

function search(
  index: HeapIndex,
  target: Node,
  flow: Map<Edge, number>,
): { reached: Node[]; cameBy: (Edge | null | undefined)[] } {
  const cameBy = new Array<Edge | null | undefined>(index.nodes.length);
  const carries = new Uint8Array(index.nodes.length);
  for (const edge of flow.keys()) carries[edge.from.id] = 1;
  const reached = [target];
  cameBy[target.id] = null;
  const reach = (node: Node, edge: Edge): void => {
    if (cameBy[node.id] !== undefined || node.garbage) return;
    cameBy[node.id] = edge;
    reached.push(node);
  };
  for (const [turn, node] of reached.entries()) {
    paceSearchAt(turn);
    for (let edge = node.firstIn; edge !== null; edge = edge.nextIn) {
      if (!carries[edge.from.id] || (flow.get(edge) ?? 0) < capacity(edge)) reach(edge.from, edge);
    }
    if (cameBy[index.root.id] !== undefined) break;
    if (!carries[node.id]) continue;
    for (let edge = node.firstOut; edge !== null; edge = edge.nextOut) if (flow.get(edge)) reach(edge.to, edge);
  }
  return { reached, cameBy };
}
