// Where boxes stand. They flow in ranks, away from the roots: to the right, or down the page if that fits better.
import type { Picture } from '../../inspect/facts/picture.ts';
import { groupBy } from '../group-by.ts';
import { AXES, type Arrangement, arrange, type Direction, type Slot } from './arrangement.ts';
import { type Size, sizeOf } from './box.ts';

const MARGIN = 24;
const BETWEEN_RANKS = { right: 52, down: 38 };
/** A picture that fits at this scale keeps the usual direction. */
const COMFORTABLE_SCALE = 0.82;

export interface Place extends Size {
  x: number;
  y: number;
  rank: number;
  /** For an arrow from here, where it passes through each rank on its way. One that is not here has no room made. */
  lanes: Map<Place, number[]>;
}

export interface Layout extends Size {
  direction: Direction;
  /** By the id of a box. */
  places: Map<string, Place>;
  /** The extent of each rank, along the flow. */
  ranks: { start: number; end: number }[];
}

function extentsOf({ spots }: Arrangement, direction: Direction): Layout['ranks'] {
  const byRank = groupBy([...spots.keys()], (slot) => spots.get(slot)!.rank);
  let start = MARGIN;
  return Array.from({ length: byRank.size }, (_, rank) => {
    const extent = { start, end: start + Math.max(...byRank.get(rank)!.map((slot) => slot[AXES[direction].length])) };
    start = extent.end + BETWEEN_RANKS[direction];
    return extent;
  });
}

function layOutIn(direction: Direction, slotsById: Map<string, Slot>): Layout {
  const { along, across, length, breadth } = AXES[direction];
  const arrangement = arrange([...new Set(slotsById.values())], direction);
  const { spots, lanes } = arrangement;
  const ranks = extentsOf(arrangement, direction);
  const edges = [
    ...[...spots].flatMap(([slot, { offset }]) => [offset, offset + slot[breadth]]),
    ...lanes.flatMap(({ offsets }) => offsets),
  ];
  const shift = MARGIN - Math.min(...edges);
  const places = new Map<Slot, Place>();
  for (const [slot, { rank, offset }] of spots) {
    const place: Place = { x: 0, y: 0, width: slot.width, height: slot.height, rank, lanes: new Map() };
    place[along] = ranks[rank].start;
    place[across] = Math.round(offset + shift);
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
  if (slotsById.size === 0) return { width: 200, height: 60, direction: 'right', ranks: [], places: new Map() };
  const sideways = layOutIn('right', slotsById);
  if (width / sideways.width >= COMFORTABLE_SCALE) return sideways;
  const downwards = layOutIn('down', slotsById);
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
