// In a crowded picture, such as one with a library loaded, only what leads to the point is worth its room.
import type { Box, Diagram, Row } from './diagram.ts';
import { formatCount } from './labels.ts';

/** A picture with this many boxes can be taken in whole. */
const UNCROWDED = 12;
const NOT_DRAWN = /^\+[\d,]+ not drawn$/;

/** Adds to `boxes` all that they lead to. */
function spread(boxes: Set<Box>, neighbours: (box: Box) => Box[]): Set<Box> {
  for (const box of boxes) for (const next of neighbours(box)) boxes.add(next);
  return boxes;
}

function pointsTo(from: Box, to: Box): boolean {
  return from.rows.some(({ arrow }) => arrow?.to === to.id);
}

/** Keeps the boxes that matter, and those that hold them. */
export function focus(diagram: Diagram, matters: (box: Box) => boolean): Diagram {
  const { boxes } = diagram;
  const points = boxes.filter(matters);
  if (boxes.length <= UNCROWDED || points.length === 0) return diagram;
  const kept = spread(new Set(points), (box) => boxes.filter((holder) => pointsTo(holder, box)));
  return keeping(diagram, kept);
}

/** `keepsRoots` leaves a variable its row, with the label of what it held. */
function keeping(diagram: Diagram, kept: Set<Box>, keepsRoots = false): Diagram {
  const { boxes } = diagram;
  const dropped = new Map(boxes.filter((box) => !kept.has(box)).map((box) => [box.id, box]));
  const leftOut = new Map(diagram.leftOut);
  for (const { sort } of dropped.values()) if (sort !== undefined) leftOut.set(sort, (leftOut.get(sort) ?? 0) + 1);
  const rowsOf = ({ kind, rows }: Box): Row[] =>
    rows.flatMap((row) => {
      const target = dropped.get(row.arrow?.to ?? '');
      return target === undefined
        ? [row]
        : kind === 'roots' && !keepsRoots
          ? []
          : [{ label: row.label, value: target.label }];
    });
  const lostArrows = [...dropped.values()].flatMap(({ rows }) =>
    rows.flatMap(({ arrow }) => (arrow?.weak === false ? [arrow.to] : [])),
  );
  const notesOf = ({ id, notes }: Box): string[] => {
    const lost = lostArrows.filter((to) => to === id).length;
    const before = Number(notes.find((note) => NOT_DRAWN.test(note))?.replace(/\D/g, '') ?? 0);
    return lost === 0
      ? notes
      : [...notes.filter((note) => !NOT_DRAWN.test(note)), `+${formatCount(before + lost)} not drawn`];
  };
  return {
    ...diagram,
    boxes: boxes.filter((box) => kept.has(box)).map((box) => ({ ...box, rows: rowsOf(box), notes: notesOf(box) })),
    leftOut: [...leftOut].sort((a, b) => b[1] - a[1]),
  };
}

/** Drops the tables of plain data that no variable leads to. */
export function withoutTables(diagram: Diagram): Diagram {
  const { boxes } = diagram;
  const starts = boxes.filter((box) => box.garbage || box.hasVariables);
  const inUse = spread(new Set(starts), (holder) => boxes.filter((box) => pointsTo(holder, box)));
  return focus(
    diagram,
    (box) => inUse.has(box) || box.kind === 'object' || box.kind === 'resource' || box.kind === 'fold',
  );
}

function importanceOf({ hasVariables, isTarget, rows, order, change, garbage, weight = 0 }: Box): number {
  if (isTarget || rows.some(({ arrow }) => arrow?.isCut)) return 100;
  return (order !== undefined || change !== undefined ? 10 : 0) + (hasVariables ? 5 : weight) + Number(garbage) / 2;
}

/** So many of the boxes: those that matter most with a path to each, and then those nearest to the roots. */
export function mostImportant(diagram: Diagram, count: number): Diagram {
  const { boxes } = diagram;
  const byId = new Map(boxes.map((box) => [box.id, box]));
  const holders = new Map<Box, Box | null>();
  for (const group of [boxes.filter(({ hasVariables }) => hasVariables), ...boxes.map((box) => [box])]) {
    const queue = group.filter((box) => !holders.has(box));
    for (const box of queue) holders.set(box, null);
    for (const box of queue) {
      for (const { arrow } of box.rows) {
        const held = arrow && byId.get(arrow.to);
        if (held === undefined || holders.has(held)) continue;
        holders.set(held, box);
        queue.push(held);
      }
    }
  }
  const nearestFirst = [...holders.keys()];
  const importance = new Map(boxes.map((box) => [box, importanceOf(box)]));
  for (const box of nearestFirst.toReversed()) {
    const holder = holders.get(box);
    if (holder) importance.set(holder, Math.max(importance.get(holder)!, importance.get(box)!));
  }
  const kept = nearestFirst.sort((a, b) => importance.get(b)! - importance.get(a)!).slice(0, count);
  return keeping(diagram, new Set(kept), true);
}
