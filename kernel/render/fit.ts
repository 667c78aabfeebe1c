// Makes a picture narrow enough to read: it runs across the page, or else down it, or else shows fewer boxes.
import type { Arrow, Box, Diagram } from '../inspect/diagram.ts';
import { mostImportant } from '../inspect/focus.ts';
import { shorten } from '../inspect/labels.ts';
import { boxTags, countText } from './text.ts';

/** In points. In an output 900 pixels wide, a picture of this width has letters of 11 pixels. */
export const MAX_WIDTH = 890;
const LABEL_WIDTH = 44;
/** In a longer text, classes go without their namespaces. */
const ROOMY = 26;
const NAMESPACE = /(?:\w+\\)+(?=[A-Z])/g;
const CHARACTER = 6.7;
const PADDING = 20;
const GAP = 43;
/** Graphviz spreads the rows of a downward picture beyond the widest of them, so narrower ones are tried too. */
const ROW_WIDTHS = [620, 380];
/** More arrows than this, down the page, are a tangle. */
const MAX_DOWNWARD = 40;
const KEPT_SHARE = 0.8;

export interface Arrangement {
  diagram: Diagram;
  /** For a picture that runs down the page: by id, the row of each box. */
  rows?: Map<string, number>;
}

/** As a box shows it. */
export function clipped(text: string): string {
  return shorten(text.length > ROOMY ? text.replace(NAMESPACE, '…\\') : text, LABEL_WIDTH);
}

function widthOf(box: Box): number {
  const length = (text = ''): number => clipped(text).length;
  const lines = [
    1.1 * length(box.label) + countText(box).length,
    length(boxTags(box).join(', ')),
    ...box.rows.map(({ label, value }) => length(label) + length(value)),
  ];
  return PADDING + CHARACTER * Math.max(...lines);
}

/** Depth first: the arrows that close a loop, and the boxes in an order in which all other arrows point forwards. */
export function orderBoxes(boxes: Box[]): { back: Set<Arrow>; order: Box[] } {
  const byId = new Map(boxes.map((box) => [box.id, box]));
  const state = new Map<Box, 'open' | 'done'>();
  const back = new Set<Arrow>();
  const order: Box[] = [];
  const visit = (box: Box): void => {
    if (state.has(box)) return;
    state.set(box, 'open');
    for (const { arrow } of box.rows) {
      if (arrow === undefined) continue;
      if (state.get(byId.get(arrow.to)!) === 'open') back.add(arrow);
      else visit(byId.get(arrow.to)!);
    }
    state.set(box, 'done');
    order.push(box);
  };
  boxes.forEach(visit);
  return { back, order: order.reverse() };
}

/** Puts each box in the first rank after its holders that still has `room`. Returns the boxes of each rank. */
function rank(boxes: Box[], room: number): Box[][] {
  const { back, order } = orderBoxes(boxes);
  const earliest = new Map<string, number>();
  const ranks: Box[][] = [];
  const hasRoom = (others: Box[], box: Box): boolean =>
    others.length === 0 || [...others, box].reduce((sum, each) => sum + widthOf(each), 0) <= room;
  for (const box of order) {
    let at = earliest.get(box.id) ?? 0;
    while (!hasRoom((ranks[at] ??= []), box)) at++;
    ranks[at].push(box);
    for (const { arrow } of box.rows) {
      if (arrow && !back.has(arrow)) earliest.set(arrow.to, Math.max(earliest.get(arrow.to) ?? 0, at + 1));
    }
  }
  return ranks;
}

function widthAcross({ boxes }: Diagram): number {
  return rank(boxes, Infinity).reduce((sum, column) => sum + GAP + Math.max(...column.map(widthOf)), -GAP);
}

/** Those that are likely to fit, the best first. */
export function* arrangements(whole: Diagram): Generator<Arrangement> {
  for (let diagram = whole, size = whole.boxes.length; size > 0; diagram = mostImportant(whole, size)) {
    if (widthAcross(diagram) <= MAX_WIDTH) yield { diagram };
    const arrows = diagram.boxes.flatMap(({ rows }) => rows).filter(({ arrow }) => arrow).length;
    for (const room of arrows <= MAX_DOWNWARD ? ROW_WIDTHS : []) {
      const rows = rank(diagram.boxes, room).flatMap((row, at) => row.map(({ id }) => [id, at] as const));
      yield { diagram, rows: new Map(rows) };
    }
    size = Math.floor(size * KEPT_SHARE);
  }
}
