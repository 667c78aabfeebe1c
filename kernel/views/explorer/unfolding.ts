// Has the kernel draw a picture again from the live heap, with one more fold or box opened.
import type { Picture, PictureBox } from '../../inspect/facts/picture.ts';
import type { UnfoldRequest } from '../../inspect/unfold.ts';
import { type Bundle, factsIn, MAX_BOXES, readPicture } from '../bundle.ts';

const HAS_NO_BOX = /^(?:array\(|& reference|resource\()|#\d+$/;

export function hasMore({ folded, node, hiddenRows, rows }: PictureBox): boolean {
  if (folded !== undefined) return folded.runs.length > 0;
  return node !== undefined && (hiddenRows !== undefined || rows.some(({ value = '' }) => HAS_NO_BOX.test(value)));
}

function requestFor({ heap = '', boxes }: Picture, opened: PictureBox | null): UnfoldRequest {
  return {
    heap,
    nodes: boxes.flatMap(({ node }) => node ?? []),
    targets: boxes.flatMap(({ node, isTarget }) => (isTarget ? (node ?? []) : [])),
    folds: boxes.flatMap(({ folded }) => folded ?? []),
    open: opened?.node ?? opened?.folded?.runs[0][0],
  };
}

/** The fingerprint covers what holds what. This covers the rest of what the reader sees. */
function looksTheSame(before: PictureBox, now: PictureBox): boolean {
  const values = new Map(now.rows.map(({ label, value }) => [label, value]));
  const isUnique = (label: string): boolean => now.rows.filter((row) => row.label === label).length === 1;
  const differs = before.rows.some(
    ({ label, value }) => value !== undefined && isUnique(label) && (values.get(label) ?? value) !== value,
  );
  return before.uid === now.uid && before.label === now.label && !differs;
}

/** The marks that came from the first question, and that the heap alone does not give. */
function withMarksOf(before: PictureBox, now: PictureBox): PictureBox {
  const cut = new Set(before.rows.filter(({ arrow }) => arrow?.cut).map(({ label }) => label));
  const rows = now.rows.map((row) =>
    row.arrow && cut.has(row.label) ? { ...row, arrow: { ...row.arrow, cut: true } } : row,
  );
  return { ...now, rows, order: before.order };
}

function keyOf({ node, kind, id }: PictureBox): number | string | undefined {
  return kind === 'roots' ? id : node;
}

/** Null if the heap has changed since the picture was drawn. */
export async function unfold(
  picture: Picture,
  opened: PictureBox | null,
  ask: (code: string) => Promise<Bundle[]>,
): Promise<Picture | null> {
  const facts = factsIn((await ask(`%%unfold\n${JSON.stringify(requestFor(picture, opened))}`)).at(-1) ?? {});
  if (facts.picture === null) return null;
  const fresh = readPicture(facts.picture);
  if (fresh === null) throw new Error(`A picture has room for ${MAX_BOXES} boxes. Run %graph with a path for more.`);
  const earlier = new Map(picture.boxes.map((box) => [keyOf(box), box]));
  earlier.delete(undefined);
  const pairs = fresh.boxes.map((box) => [earlier.get(keyOf(box)), box] as const);
  if (!pairs.every(([before, now]) => before === undefined || looksTheSame(before, now))) return null;
  return { ...fresh, boxes: pairs.map(([before, now]) => (before ? withMarksOf(before, now) : now)) };
}
