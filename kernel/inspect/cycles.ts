// Strongly connected components, by Tarjan's algorithm with a stack of its own.
import type { Edge, HeapIndex, Node } from './heap-index.ts';

/** For each node's id, the number of the cycle that it is part of, or 0. */
export function findCycles(index: HeapIndex): Int32Array {
  const { nodes } = index;
  const fromKeys = edgesFromKeys(index);
  const order = new Int32Array(nodes.length);
  const lowest = new Int32Array(nodes.length);
  const isOpen = new Uint8Array(nodes.length);
  const cycles = new Int32Array(nodes.length);
  const open: Node[] = [];
  const path: Node[] = [];
  const pending: (Edge | null)[] = [];
  let visited = 0;
  let cycleCount = 0;

  const enter = (node: Node): void => {
    order[node.id] = lowest[node.id] = ++visited;
    isOpen[node.id] = 1;
    open.push(node);
    path.push(node);
    pending.push(fromKeys.get(node) ?? node.firstOut);
  };
  const closeComponent = (head: Node): void => {
    const cycle = open.at(-1) !== head || holdsItself(head, fromKeys.get(head) ?? head.firstOut) ? ++cycleCount : 0;
    for (let member: Node | undefined; member !== head;) {
      member = open.pop()!;
      isOpen[member.id] = 0;
      cycles[member.id] = cycle;
    }
  };

  for (const start of nodes) {
    if (order[start.id] === 0) enter(start);
    while (path.length > 0) {
      const top = path.length - 1;
      const node = path[top];
      const edge = pending[top];
      if (edge !== null) {
        pending[top] = edge.nextOut;
        if (order[edge.to.id] === 0) enter(edge.to);
        else if (isOpen[edge.to.id]) lowest[node.id] = Math.min(lowest[node.id], order[edge.to.id]);
        continue;
      }
      path.pop();
      pending.pop();
      if (lowest[node.id] === order[node.id]) closeComponent(node);
      else lowest[path[top - 1].id] = Math.min(lowest[path[top - 1].id], lowest[node.id]);
    }
  }
  return cycles;
}

/**
 * A WeakMap's value lives as long as its key does, so it is in a cycle if it leads to the key. Each list goes on with
 * the key's own edges.
 */
function edgesFromKeys(index: HeapIndex): Map<Node, Edge> {
  const lists = new Map<Node, Edge>();
  for (const edge of index.weakMapEdges) {
    const key = index.withHandle(edge.key as number);
    if (key !== undefined) lists.set(key, { ...edge, nextOut: lists.get(key) ?? key.firstOut });
  }
  return lists;
}

function holdsItself(node: Node, first: Edge | null): boolean {
  for (let edge = first; edge !== null; edge = edge.nextOut) if (edge.to === node) return true;
  return false;
}
