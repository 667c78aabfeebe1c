// What differs between two diagrams of the same heap.
import type { PhpObject } from '../php/values/object.ts';
import type { Box, Diagram, Row } from './diagram.ts';
import type { HeapIndex } from './heap-index.ts';

/** `replaced` has the ids of what was freed in between. An object's handle may have a new owner by now. */
export function markChanges(before: Diagram, after: Diagram, replaced: Set<string>): Diagram {
  const earlier = new Map(before.boxes.filter((box) => !replaced.has(box.id)).map((box) => [box.id, box]));
  const boxes = after.boxes.map((box): Box => {
    const old = earlier.get(box.id);
    if (old === undefined && box.kind !== 'roots') return box.kind === 'fold' ? box : { ...box, change: 'new' };
    const isSame = (row: Row): boolean =>
      !replaced.has(row.arrow?.to ?? '') && (old?.rows.some((each) => sameRow(each, row)) ?? false);
    const rows = box.rows.map((row) => (isSame(row) ? row : { ...row, changed: true }));
    return old === undefined || old.refcount === box.refcount
      ? { ...box, rows }
      : { ...box, rows, change: old.refcount! };
  });
  const ghosts = before.boxes
    .filter((box) => replaced.has(box.id))
    .map((box): Box => {
      const rows = box.rows.filter((row) => row.arrow === undefined);
      return {
        ...box,
        id: `freed ${box.id}`,
        change: 'freed',
        refcount: null,
        rows,
        garbage: false,
        inCycle: false,
        notes: [],
      };
    });
  return { boxes: [...boxes, ...ghosts], leftOut: after.leftOut };
}

function sameRow(left: Row, right: Row): boolean {
  return left.label === right.label && left.value === right.value && left.arrow?.to === right.arrow?.to;
}

export function describeChanges({ boxes }: Diagram): string[] {
  return boxes.flatMap(({ change, label, refcount }) => {
    if (change === undefined) return [];
    return typeof change === 'number'
      ? `${label} refcount ${change} → ${refcount}`
      : `${label} ${change === 'new' ? 'created' : 'freed'}`;
  });
}

/** On a diagram of the heap as it was, shows what has become of the objects that are still there. */
export function markSurvivors(drawn: Map<Box, PhpObject>, after: HeapIndex): void {
  for (const [box, object] of drawn) {
    const now = after.withHandle(object.handle);
    if (now?.value !== object) continue;
    if (now.garbage && !box.garbage) box.notes.push('would be garbage');
    if (object.rc !== box.refcount) Object.assign(box, { change: box.refcount, refcount: object.rc });
  }
}
