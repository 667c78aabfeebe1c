// The rank of each box, and its place within the rank.
import { Graph, layout as runDagre } from '@dagrejs/dagre';
import type { Size } from './box.ts';

export const AXES = {
  right: { along: 'x', across: 'y', length: 'width', breadth: 'height' },
  down: { along: 'y', across: 'x', length: 'height', breadth: 'width' },
} as const;
const BETWEEN_BOXES = { right: 34, down: 44 };
/** Beyond this, a layout that centres each box on what it holds is mostly gaps, and slow to make. */
const MAX_SLOTS_BALANCED = 32;
const MAX_LINKS_BALANCED = 80;
const SOURCE = 'source';

export type Direction = keyof typeof AXES;
type Point = Record<'x' | 'y', number>;

/** The room that a box needs, or several boxes that are never shown together. */
export interface Slot extends Size {
  isRoot: boolean;
  /** Those that it has arrows to, in the order of its rows. */
  holds: Set<Slot>;
}

/** An offset is measured across the flow. */
export interface Arrangement {
  spots: Map<Slot, { rank: number; offset: number }>;
  lanes: { from: Slot; to: Slot; offsets: number[] }[];
}

/** For each slot, the holder that is nearest to a root, or null. A holder comes before what it holds. */
function spanningTree(slots: Slot[]): Map<Slot, Slot | null> {
  const parents = new Map<Slot, Slot | null>();
  const grow = (starts: Slot[]): void => {
    const queue = starts.filter((slot) => !parents.has(slot));
    for (const slot of queue) parents.set(slot, null);
    for (const slot of queue) {
      for (const held of slot.holds) {
        if (parents.has(held)) continue;
        parents.set(held, slot);
        queue.push(held);
      }
    }
  };
  const held = new Set(slots.flatMap(({ holds }) => [...holds]));
  grow(slots.filter(({ isRoot }) => isRoot));
  grow(slots.filter((slot) => !held.has(slot)));
  for (const slot of slots) grow([slot]);
  return parents;
}

/** The roots have the first rank to themselves. */
function firstRankOf(slot: Slot, slots: Slot[]): number {
  return !slot.isRoot && slots.some(({ isRoot }) => isRoot) ? 1 : 0;
}

/** Dagre makes room for every arrow. */
function balance(slots: Slot[], links: [Slot, Slot][], direction: Direction): Arrangement {
  const { along, across, breadth } = AXES[direction];
  const parents = spanningTree(slots);
  const nameOf = (slot: Slot): string => `slot ${slots.indexOf(slot)}`;
  const graph = new Graph();
  graph.setGraph({ rankdir: direction === 'right' ? 'LR' : 'TB', nodesep: BETWEEN_BOXES[direction], edgesep: 12 });
  graph.setNode(SOURCE, { width: 1, height: 1 });
  for (const [slot, parent] of parents) {
    graph.setNode(nameOf(slot), { width: slot.width, height: slot.height });
    const pull = { minlen: 1 + firstRankOf(slot, slots), weight: slot.isRoot ? 1000 : 1 };
    if (parent === null) graph.setEdge(SOURCE, nameOf(slot), pull);
  }
  for (const [from, to] of links) graph.setEdge(nameOf(from), nameOf(to), { weight: parents.get(to) === from ? 4 : 1 });
  // Dagre does not know that arrows start at rows. Its first order is that of the rows, and so is the better one.
  runDagre(graph, { disableOptimalOrderHeuristic: true });
  const centres: Point[] = slots.map((slot) => graph.node(nameOf(slot)));
  const levels = [...new Set(centres.map((centre) => Math.round(centre[along])))].sort((a, b) => a - b);
  const rankAt = (point: Point): number => levels.indexOf(Math.round(point[along]));
  return {
    spots: new Map(
      slots.map((slot, at) => [slot, { rank: rankAt(centres[at]), offset: centres[at][across] - slot[breadth] / 2 }]),
    ),
    lanes: links.map(([from, to]) => {
      const points: Point[] = graph.edge(nameOf(from), nameOf(to)).points.slice(1, -1);
      return { from, to, offsets: points.filter((point) => rankAt(point) >= 0).map((point) => point[across]) };
    }),
  };
}

/** Each box stands as near to its first holder as it can, so a big picture can be read from its top left corner. */
function pack(slots: Slot[], direction: Direction): Arrangement {
  const { spots, lanes }: Arrangement = { spots: new Map(), lanes: [] };
  const filled: number[] = [];
  for (const [slot, parent] of spanningTree(slots)) {
    const holder = parent && spots.get(parent)!;
    const rank = holder ? holder.rank + 1 : firstRankOf(slot, slots);
    const offset = Math.max(filled[rank] ?? 0, holder?.offset ?? 0);
    filled[rank] = offset + slot[AXES[direction].breadth] + BETWEEN_BOXES[direction];
    spots.set(slot, { rank, offset });
    if (parent !== null) lanes.push({ from: parent, to: slot, offsets: [] });
  }
  return { spots, lanes };
}

export function arrange(slots: Slot[], direction: Direction): Arrangement {
  const links = slots.flatMap((from) =>
    [...from.holds].flatMap((to): [Slot, Slot][] => (to === from ? [] : [[from, to]])),
  );
  const isSmall = slots.length <= MAX_SLOTS_BALANCED && links.length <= MAX_LINKS_BALANCED;
  return isSmall ? balance(slots, links, direction) : pack(slots, direction);
}
