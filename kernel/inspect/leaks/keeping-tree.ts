// Gives each value one keeper to be counted under. That is the one on its shortest path, unless another holds it as one
// of many: a loop's variable must not take the last job from the list that has them all.
import { paceSearchAt } from '../../php/heap/own-limits.ts';
import { request } from '../../php/runtime/request.ts';
import { lowerCase } from '../../php/values/bytes.ts';
import type { Key } from '../../php/values/value.ts';
import { isInLibrary } from '../birthplaces.ts';
import { type Edge, edgesFrom, type HeapIndex, type Node } from '../heap-index.ts';
import { sortOf } from '../labels.ts';
import { within } from './collections.ts';
import { holderOf } from './dominators.ts';
import { countEntries, isEntry } from './entries.ts';

const SMALLEST_CROWD = 3;

/** An edge is followed at once, or only when those of the earlier turns lead to nothing more. */
const [AT_ONCE, AFTER_BETTER_HOLDERS, AFTER_KEYS] = [0, 1, 2];

interface FieldCrowd {
  size: number;
  latest: Node | null;
}

/** A crowd is the new values of one sort that are held alike: in one collection, or in one field of like holders. */
class Crowds {
  private readonly isNew: Uint8Array;
  private readonly inCollections = new Map<Node, Map<string, number>>();
  /** By the holder's sort, the field and the value's sort. */
  private readonly inFields = new Map<string, Map<Key, Map<string, FieldCrowd>>>();
  /** By id, once it has been asked for. */
  private readonly largest: Int32Array;

  constructor({ nodes }: HeapIndex, isNew: Uint8Array) {
    this.isNew = isNew;
    this.largest = new Int32Array(nodes.length);
    for (const node of nodes) {
      paceSearchAt(node.id);
      if (isNew[node.id] === 0) continue;
      for (let edge = node.firstIn; edge !== null; edge = edge.nextIn) {
        if (edge.from.value === null || edge.from.garbage || isEntry(edge)) continue;
        const crowd = this.inFieldOf(edge);
        if (crowd.latest !== node) crowd.size++;
        crowd.latest = node;
      }
    }
  }

  /** Whether another holder has the edge's value in a much larger crowd. */
  hasBetterHolder(edge: Edge): boolean {
    const { id, firstIn } = edge.to;
    if (this.largest[id] === 0) {
      for (let other = firstIn; other !== null; other = other.nextIn) {
        this.largest[id] = Math.max(this.largest[id], this.sizeOf(other));
      }
    }
    return this.largest[id] >= SMALLEST_CROWD * this.sizeOf(edge);
  }

  private sizeOf(edge: Edge): number {
    const { from, to, kind } = edge;
    if (from.value === null || from.garbage || kind === 'weakMapValue') return 1;
    if (!isEntry(edge)) return this.inFieldOf(edge).size;
    if (!this.inCollections.has(from) && countEntries(from.value) < SMALLEST_CROWD) return 1;
    return within(this.inCollections, from, () => this.countSorts(from)).get(sortOf(to.value!))!;
  }

  private countSorts(collection: Node): Map<string, number> {
    const counts = new Map<string, number>();
    for (const node of new Set(edgesFrom(collection).map(({ to }) => to))) {
      const sort = sortOf(node.value!);
      counts.set(sort, (counts.get(sort) ?? 0) + this.isNew[node.id]);
    }
    return counts;
  }

  private inFieldOf({ from, key, to }: Edge): FieldCrowd {
    const byKey = within(this.inFields, sortOf(from.value!), () => new Map<Key, Map<string, FieldCrowd>>());
    const bySort = within(byKey, key, () => new Map<string, FieldCrowd>());
    return within(bySort, sortOf(to.value!), () => ({ size: 0, latest: null }));
  }
}

/** A framework has its services in static properties too, but its users know them by their place in the container. */
function isOfLibrary({ key }: Edge): boolean {
  const file = request.classes.get(lowerCase(String(key).split('::')[0]))?.file;
  return file !== undefined && file !== null && isInLibrary(file);
}

/**
 * Points each node's `via` at its keeper. Returns the nodes that a root reaches, but for literals, each after its
 * keeper.
 */
export function chooseKeepers(index: HeapIndex, isNew: Uint8Array, isLiteral: Uint8Array): Node[] {
  const isKept = isLiteral.slice();
  const order: Node[] = [];
  const waiting = [AT_ONCE, AFTER_BETTER_HOLDERS, AFTER_KEYS].map(() => ({ edges: [] as Edge[], at: 0 }));
  let crowds: Crowds | undefined;

  const turnOf = (edge: Edge): number => {
    const { from, to, kind } = edge;
    if (kind === 'weakMapValue') return AFTER_KEYS;
    if (to.firstIn!.nextIn === null) return AT_ONCE;
    if (kind === 'staticProperty' && isOfLibrary(edge)) return AFTER_BETTER_HOLDERS;
    // What has lasted keeps the path that it had.
    if (isNew[to.id] === 0) return isNew[from.id] === 1 ? AFTER_BETTER_HOLDERS : AT_ONCE;
    return (crowds ??= new Crowds(index, isNew)).hasBetterHolder(edge) ? AFTER_BETTER_HOLDERS : AT_ONCE;
  };
  const keep = (edge: Edge): void => {
    const { to } = edge;
    if (isKept[to.id] === 1 || (edge.kind === 'weakMapValue' && holderOf(edge, index).garbage)) return;
    isKept[to.id] = 1;
    to.via = edge;
    order.push(to);
  };
  const followEdgesOf = ({ firstOut }: Node): void => {
    for (let edge = firstOut; edge !== null; edge = edge.nextOut) {
      if (isKept[edge.to.id] === 1) continue;
      const turn = turnOf(edge);
      if (turn === AT_ONCE) keep(edge);
      else waiting[turn].edges.push(edge);
    }
  };

  followEdgesOf(index.root);
  for (let done = 0, turn = 0; ; paceSearchAt(turn++)) {
    if (done < order.length) {
      followEdgesOf(order[done++]);
      continue;
    }
    const next = waiting.find(({ edges, at }) => at < edges.length);
    if (next === undefined) return order;
    keep(next.edges[next.at++]);
  }
}
