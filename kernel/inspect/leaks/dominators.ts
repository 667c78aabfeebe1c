// The dominator tree of a heap, by Lengauer and Tarjan's simple algorithm. Nothing here recurses, since a chain of
// objects can be millions long.
import { paceSearchAt } from '../../php/heap/own-limits.ts';
import type { Edge, HeapIndex, Node } from '../heap-index.ts';
import { groupBy } from './collections.ts';

export const NONE = -1;

export interface Dominators {
  /** The ids of the nodes that a root reaches. Each comes after its dominator. */
  order: Int32Array;
  /** By id, the nearest node that every path to it goes through. `NONE` for the root and for garbage. */
  dominator: Int32Array;
}

/** A WeakMap's value goes with its map and also with its key. A tree has room for one of the two, and takes the key. */
export function holderOf(edge: Edge, index: HeapIndex): Node {
  return edge.kind === 'weakMapValue' ? index.withHandle(edge.key as number)! : edge.from;
}

/** Of the maps that a root reaches. */
export function weakEntriesByKey(index: HeapIndex): Map<Node, Edge[]> {
  const edges = index.weakMapEdges.filter(({ from }) => !from.garbage);
  return groupBy(edges, (edge) => holderOf(edge, index));
}

interface Search {
  /** By number, the node's id and its parent's number. */
  order: Int32Array;
  parent: Int32Array;
  /** By id. */
  numberOf: Int32Array;
}

function searchDepthFirst(index: HeapIndex): Search {
  const { length } = index.nodes;
  const [order, parent, numberOf] = [new Int32Array(length), new Int32Array(length), new Int32Array(length).fill(NONE)];
  const entriesByKey = weakEntriesByKey(index);
  // Pairs of a node's id and the number of the node that leads to it.
  const stack = [index.root.id, NONE];
  let count = 0;
  while (stack.length > 0) {
    const from = stack.pop()!;
    const node = index.nodes[stack.pop()!];
    if (numberOf[node.id] !== NONE) continue;
    paceSearchAt(count);
    order[count] = node.id;
    parent[count] = from;
    for (let edge = node.firstOut; edge !== null; edge = edge.nextOut) {
      if (edge.kind !== 'weakMapValue' && numberOf[edge.to.id] === NONE) stack.push(edge.to.id, count);
    }
    if (entriesByKey.size > 0) for (const { to } of entriesByKey.get(node) ?? []) stack.push(to.id, count);
    numberOf[node.id] = count++;
  }
  return { order: order.subarray(0, count), parent, numberOf };
}

/** The part of the search tree that has been dealt with. Nodes go by their numbers. */
class Forest {
  readonly semidominator: Int32Array;
  private readonly ancestor: Int32Array;
  private readonly lowest: Int32Array;
  private readonly path: Int32Array;

  constructor(size: number) {
    this.semidominator = new Int32Array(size).map((_, number) => number);
    this.lowest = this.semidominator.slice();
    this.ancestor = new Int32Array(size).fill(NONE);
    this.path = new Int32Array(size);
  }

  link(parent: number, child: number): void {
    this.ancestor[child] = parent;
  }

  /** The node with the lowest semidominator on the way up from this one. It shortens that way as it goes. */
  lowestAbove(node: number): number {
    const { ancestor, lowest, semidominator, path } = this;
    if (ancestor[node] === NONE) return node;
    let length = 0;
    for (let at = node; ancestor[ancestor[at]] !== NONE; at = ancestor[at]) path[length++] = at;
    while (length > 0) {
      const at = path[--length];
      const above = ancestor[at];
      if (semidominator[lowest[above]] < semidominator[lowest[at]]) lowest[at] = lowest[above];
      ancestor[at] = ancestor[above];
    }
    return lowest[node];
  }
}

export function findDominators(index: HeapIndex): Dominators {
  const { order, parent, numberOf } = searchDepthFirst(index);
  const forest = new Forest(order.length);
  const { semidominator } = forest;
  const nearest = new Int32Array(order.length);
  // For each node, a linked list of those whose semidominator it is.
  const [firstWaiting, nextWaiting] = [new Int32Array(order.length).fill(NONE), new Int32Array(order.length)];
  for (let node = order.length - 1; node > 0; node--) {
    paceSearchAt(node);
    for (let edge = index.nodes[order[node]].firstIn; edge !== null; edge = edge.nextIn) {
      const holder = edge.from.garbage ? NONE : numberOf[holderOf(edge, index).id];
      if (holder === NONE) continue;
      semidominator[node] = Math.min(semidominator[node], semidominator[forest.lowestAbove(holder)]);
    }
    nextWaiting[node] = firstWaiting[semidominator[node]];
    firstWaiting[semidominator[node]] = node;
    const above = parent[node];
    forest.link(above, node);
    for (let waiting = firstWaiting[above]; waiting !== NONE; waiting = nextWaiting[waiting]) {
      const lowest = forest.lowestAbove(waiting);
      nearest[waiting] = semidominator[lowest] < semidominator[waiting] ? lowest : above;
    }
    firstWaiting[above] = NONE;
  }
  const dominator = new Int32Array(index.nodes.length).fill(NONE);
  for (let node = 1; node < order.length; node++) {
    if (nearest[node] !== semidominator[node]) nearest[node] = nearest[nearest[node]];
    dominator[order[node]] = order[nearest[node]];
  }
  return { order, dominator };
}
