// Where boxes stand. They flow in ranks, away from the roots: to the right, or down the page if that fits better.
import { Graph, layout as runDagre } from '@dagrejs/dagre';
import type { Picture } from '../../inspect/facts/picture.ts';
import { groupBy } from '../group-by.ts';
import { type Size, sizeOf } from './box.ts';

const MARGIN = 26;
const SPACING = { right: { between: 30, ranks: 52 }, down: { between: 44, ranks: 40 } };
/** A picture that fits at this scale keeps the usual direction. */
const COMFORTABLE_SCALE = 0.85;
/** Dagre's time grows with the ranks that arrows cross. Beyond this many, arrows are drawn without its help. */
const MAX_CROSSINGS = 1500;
const MAX_CROSS_LINKS = 70;
const SOURCE = 'source';

export type Direction = keyof typeof SPACING;

/** The room that a box needs, or several boxes that are never shown together. */
export interface Slot extends Size {
  isRoot: boolean;
  /** Those that it has arrows to, in the order of its rows. */
  holds: Set<Slot>;
}

export interface Place extends Size {
  x: number;
  y: number;
  rank: number;
  /** For an arrow from here, where it passes through each rank on its way. */
  lanes: Map<Place, number[]>;
}

export interface Layout extends Size {
  direction: Direction;
  /** By the id of a box. */
  places: Map<string, Place>;
  /** The extent of each rank, along the flow. */
  ranks: { start: number; end: number }[];
}

type Link = [from: Slot | null, to: Slot];

/** A tree that reaches every slot, and as many other arrows as can be afforded. Null stands before the roots. */
function chooseLinks(slots: Slot[]): Link[] {
  const depths = new Map<Slot, number>();
  const parents = new Map<Slot, Slot | null>();
  const grow = (starts: Slot[]): void => {
    const queue = starts.filter((slot) => !parents.has(slot));
    for (const slot of queue) parents.set(slot, null);
    for (const slot of queue) {
      for (const held of slot.holds) {
        if (parents.has(held)) continue;
        parents.set(held, slot);
        depths.set(held, (depths.get(slot) ?? 0) + 1);
        queue.push(held);
      }
    }
  };
  const held = new Set(slots.flatMap(({ holds }) => [...holds]));
  grow(slots.filter(({ isRoot }) => isRoot));
  grow(slots.filter((slot) => !held.has(slot)));
  for (const slot of slots) grow([slot]);
  let spare = Math.min(MAX_CROSS_LINKS, MAX_CROSSINGS / Math.max(1, ...depths.values()));
  return [
    ...[...parents].flatMap(([slot, parent]): Link[] => (parent === null ? [[null, slot]] : [])),
    ...slots.flatMap((from) =>
      [...from.holds].flatMap((to): Link[] =>
        to !== from && (parents.get(to) === from || spare-- >= 1) ? [[from, to]] : [],
      ),
    ),
  ];
}

function solve(slots: Slot[], links: Link[], direction: Direction): { graph: Graph; names: Map<Slot | null, string> } {
  const graph = new Graph();
  const names = new Map<Slot | null, string>([[null, SOURCE]]);
  const hasRoots = slots.some(({ isRoot }) => isRoot);
  graph.setGraph({ rankdir: direction === 'right' ? 'LR' : 'TB', nodesep: SPACING[direction].between, edgesep: 10 });
  graph.setNode(SOURCE, { width: 1, height: 1 });
  for (const slot of slots) {
    names.set(slot, `slot ${names.size}`);
    graph.setNode(names.get(slot)!, { width: slot.width, height: slot.height });
  }
  for (const [from, to] of links) {
    // The roots stay in the first rank, which they have to themselves.
    const pull = from !== null ? {} : to.isRoot ? { weight: 1000 } : { minlen: hasRoots ? 2 : 1 };
    graph.setEdge(names.get(from)!, names.get(to)!, pull);
  }
  // Dagre does not know that arrows start at rows. Its first order is that of the rows, and so is the better one.
  runDagre(graph, { disableOptimalOrderHeuristic: true });
  return { graph, names };
}

function layOutIn(direction: Direction, slotsById: Map<string, Slot>, slots: Slot[], links: Link[]): Layout {
  const { graph, names } = solve(slots, links, direction);
  const [along, across, length, breadth] =
    direction === 'right' ? (['x', 'y', 'width', 'height'] as const) : (['y', 'x', 'height', 'width'] as const);
  const centreOf = (slot: Slot): Record<'x' | 'y', number> => graph.node(names.get(slot)!);
  const middles = [...new Set(slots.map((slot) => Math.round(centreOf(slot)[along])))].sort((a, b) => a - b);
  const rankAt = (point: Record<'x' | 'y', number>): number => middles.indexOf(Math.round(point[along]));
  const byRank = groupBy(slots, (slot) => rankAt(centreOf(slot)));
  let start = MARGIN;
  const ranks = middles.map((_, rank) => {
    const extent = { start, end: start + Math.max(...byRank.get(rank)!.map((slot) => slot[length])) };
    start = extent.end + SPACING[direction].ranks;
    return extent;
  });
  const lanes = links.flatMap(([from, to]) => {
    if (from === null) return [];
    const points: Record<'x' | 'y', number>[] = graph.edge(names.get(from)!, names.get(to)!).points.slice(1, -1);
    return [{ from, to, offsets: points.filter((point) => rankAt(point) >= 0).map((point) => point[across]) }];
  });
  const edges = [
    ...slots.flatMap((slot) => [-0.5, 0.5].map((side) => centreOf(slot)[across] + side * slot[breadth])),
    ...lanes.flatMap(({ offsets }) => offsets),
  ];
  const shift = MARGIN - Math.min(...edges);
  const places = new Map<Slot, Place>();
  for (const slot of slots) {
    const rank = rankAt(centreOf(slot));
    const place: Place = { x: 0, y: 0, width: slot.width, height: slot.height, rank, lanes: new Map() };
    place[along] = ranks[rank].start;
    place[across] = Math.round(centreOf(slot)[across] - slot[breadth] / 2 + shift);
    // In a column of roots, all are equally wide.
    if (slot.isRoot && direction === 'right') place.width = ranks[rank].end - ranks[rank].start;
    places.set(slot, place);
  }
  for (const { from, to, offsets } of lanes) {
    const shifted = offsets.map((offset) => offset + shift);
    places.get(from)!.lanes.set(places.get(to)!, shifted);
  }
  const size = { width: 0, height: 0 };
  size[length] = ranks.at(-1)!.end + MARGIN;
  size[breadth] = Math.ceil(Math.max(...edges) + shift + MARGIN);
  return { ...size, direction, ranks, places: new Map([...slotsById].map(([id, slot]) => [id, places.get(slot)!])) };
}

/** `slotsById` has the slot of each box, and `width` is the room on the page. */
export function layOut(slotsById: Map<string, Slot>, width: number): Layout {
  const slots = [...new Set(slotsById.values())];
  if (slots.length === 0) return { width: 200, height: 60, direction: 'right', ranks: [], places: new Map() };
  const links = chooseLinks(slots);
  const sideways = layOutIn('right', slotsById, slots, links);
  if (width / sideways.width >= COMFORTABLE_SCALE) return sideways;
  const downwards = layOutIn('down', slotsById, slots, links);
  return downwards.width < sideways.width ? downwards : sideways;
}

export function layOutPicture({ boxes }: Picture, width: number): Layout {
  const slots = new Map<string, Slot>(
    boxes.map((box) => [box.id, { ...sizeOf(box), isRoot: box.kind === 'roots', holds: new Set() }]),
  );
  for (const { id, rows } of boxes) {
    for (const { arrow } of rows) if (arrow) slots.get(id)!.holds.add(slots.get(arrow.to)!);
  }
  return layOut(slots, width);
}
