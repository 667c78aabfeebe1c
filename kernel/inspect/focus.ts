// In a crowded picture, such as one with a library loaded, only what leads to the point is worth its room.
import type { Box, Diagram, Row } from './diagram.ts';

/** A picture with this many boxes can be taken in whole. */
const UNCROWDED = 12;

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
  const dropped = new Map(boxes.filter((box) => !kept.has(box)).map((box) => [box.id, box]));
  const leftOut = new Map(diagram.leftOut);
  for (const { sort } of dropped.values()) if (sort !== undefined) leftOut.set(sort, (leftOut.get(sort) ?? 0) + 1);
  const rowsOf = ({ kind, rows }: Box): Row[] =>
    rows.flatMap((row) => {
      const target = dropped.get(row.arrow?.to ?? '');
      return target === undefined ? [row] : kind === 'roots' ? [] : [{ label: row.label, value: target.label }];
    });
  return {
    ...diagram,
    boxes: boxes.filter((box) => kept.has(box)).map((box) => ({ ...box, rows: rowsOf(box) })),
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
