// A diagram as it is stored in the facts.
import type { Box, Diagram, Row } from './diagram.ts';
import type { Picture, PictureBox, PictureRow } from './facts/picture.ts';

/** Without the fields that say nothing, since a notebook stores each on a line of its own. */
function lean<Fields extends object>(fields: Fields): Fields {
  const entries = Object.entries(fields).filter(([, value]) => value !== undefined && value !== false);
  return Object.fromEntries(entries) as Fields;
}

function toPictureRow({ label, value, arrow, changed }: Row): PictureRow {
  return lean({
    label,
    value,
    arrow: arrow && lean({ to: arrow.to, weak: arrow.weak, inCycle: arrow.inCycle, cut: arrow.isCut }),
    changed,
  });
}

export function toPictureBox(box: Box): PictureBox {
  const { id, uid, kind, label, garbage, destructed, inCycle, isTarget, order, change } = box;
  return lean({
    id,
    uid,
    kind,
    label,
    refcount: box.refcount ?? undefined,
    rows: box.rows.map(toPictureRow),
    hiddenRows: box.hiddenRows || undefined,
    garbage,
    destructed,
    inCycle,
    isTarget,
    notes: box.notes.length > 0 ? box.notes : undefined,
    order,
    change,
    ...box.details,
  });
}

export function toPicture({ boxes, leftOut, heap }: Diagram): Picture {
  return lean({ boxes: boxes.map(toPictureBox), leftOut, heap });
}
