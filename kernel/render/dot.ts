// A diagram in Graphviz's language. All text stands inside filled boxes and the arrows are mid-toned,
// so that one picture with a clear background reads well on a light page and on a dark one.
import type { Arrow, Box, Diagram, Row } from '../inspect/diagram.ts';
import { formatCount } from '../inspect/labels.ts';
import { escapeMarkup } from './escape.ts';
import { clipped, orderBoxes } from './fit.ts';
import { boxTags, countText } from './text.ts';

export const COLOURS = {
  ink: '#1c2430',
  faint: '#566170',
  line: '#7f8b9b',
  paper: '#fbfcfe',
  cycle: '#d9730d',
  cut: '#e0404f',
  order: '#1f5fbf',
  changed: '#fff0a8',
  garbage: '#d5d7db',
  roots: '#dfe4ec',
  object: '#cfe3ff',
  array: '#d3efd9',
  string: '#fbe0ea',
  reference: '#ecdcff',
  resource: '#ffe3c7',
  fold: '#eef1f5',
} as const;
/** Arrows into one box land apart, so that they can be counted. Beyond this many, they share. */
const MAX_LANDINGS = 6;
/** Graphviz cannot be interrupted, so it gets few tries at improving a large layout. */
const MAX_ARROWS_POLISHED = 60;
const DEFAULTS = [
  'node [shape=plain fontname=Courier]',
  `edge [color="${COLOURS.line}" penwidth=1.4 arrowsize=0.7 dir=both arrowtail=dot]`,
];

/** Graphviz expands `\N` and the like even in HTML labels. */
function font(text: string, size: number, colour: string, bold = false): string {
  const escaped = escapeMarkup(clipped(text)).replaceAll('\\', '\\\\') || ' ';
  return `<font point-size="${size}" color="${colour}">${bold ? `<b>${escaped}</b>` : escaped}</font>`;
}

function isGrey(box: Box): boolean {
  return box.garbage || box.change === 'freed';
}

/** It has nothing to show but its one arrow. */
function isBareReference({ kind, rows }: Box): boolean {
  return kind === 'reference' && rows[0]?.arrow !== undefined;
}

function landingStrip(count: number): string {
  const cells = Array.from(
    { length: count },
    (_, position) => `<tr><td port="in${position}" width="1" height="9"></td></tr>`,
  );
  return count < 2
    ? ''
    : `<td cellpadding="0" width="1"><table border="0" cellspacing="0" cellpadding="0">${cells.join('')}</table></td>`;
}

function header(box: Box, landings: number, width: number): string {
  const fill = isGrey(box) ? COLOURS.garbage : COLOURS[box.kind];
  const badge =
    box.order === undefined
      ? ''
      : `<td bgcolor="${COLOURS.order}" width="22">${font(String(box.order), 12, '#ffffff', true)}</td>`;
  const label = font(box.label, 12, COLOURS.ink, true);
  const shown = box.change === 'freed' ? `<s>${label}</s>` : label;
  const heading = `<td align="left"${width > 0 ? ` width="${width}"` : ''} bgcolor="${fill}">${shown}</td>`;
  const countFill = typeof box.change === 'number' ? COLOURS.changed : fill;
  const count =
    box.refcount === null
      ? ''
      : `<td align="right" bgcolor="${countFill}">${font(countText(box), 10, COLOURS.ink)}</td>`;
  const cells = landingStrip(landings) + badge + heading + count;
  const table = `<table border="0" cellspacing="0" cellpadding="4"><tr>${cells}</tr></table>`;
  return `<tr><td port="head" colspan="2" cellpadding="0" bgcolor="${fill}">${table}</td></tr>`;
}

function footnote(text: string, fill: string): string {
  return `<tr><td colspan="2" align="left" bgcolor="${fill}">${font(text, 10, COLOURS.faint)}</td></tr>`;
}

function rowMarkup({ label, value, changed, arrow }: Row, position: number): string {
  const right = arrow?.isCut
    ? font(' cut', 11, COLOURS.cut, true)
    : value === undefined
      ? ''
      : font(value, 11, COLOURS.faint);
  const fill = changed ? ` bgcolor="${COLOURS.changed}"` : '';
  const left = `<td align="left" port="l${position}"${fill}>${font(label, 11, COLOURS.ink, changed)}</td>`;
  return `<tr>${left}<td align="right" port="r${position}"${fill}>${right}</td></tr>`;
}

/** Root boxes stand in one column, so they share a width: that of their longest row, in points. */
function widthOfRoots(boxes: Box[]): number {
  const rows = boxes.flatMap((box) =>
    box.kind === 'roots' ? [{ label: `${box.label} `, value: '' }, ...box.rows] : [],
  );
  return Math.ceil(
    14 + 6.7 * Math.max(0, ...rows.map(({ label, value = '' }) => clipped(label).length + clipped(value).length)),
  );
}

function boxMarkup(box: Box, landings: number, width: number): string {
  const paper = isGrey(box) ? '#ebecee' : COLOURS.paper;
  const tags = boxTags(box);
  const rows = [
    header(box, landings, box.kind === 'roots' ? width : 0),
    ...(isBareReference(box) ? [] : box.rows.map(rowMarkup)),
    box.hiddenRows > 0 ? footnote(`… ${formatCount(box.hiddenRows)} more`, paper) : '',
    tags.length > 0
      ? footnote(tags.join(', '), box.change === 'new' ? COLOURS.changed : isGrey(box) ? COLOURS.garbage : COLOURS.fold)
      : '',
  ];
  const border = box.isTarget ? `border="3" color="${COLOURS.order}"` : `border="1" color="${COLOURS.line}"`;
  const style = isGrey(box) || box.kind === 'fold' ? ' style="dashed"' : '';
  const layout = 'cellborder="0" cellspacing="0" cellpadding="3"';
  return `<table ${border}${style} ${layout} bgcolor="${paper}">${rows.join('')}</table>`;
}

function arrowStyle({ weak, inCycle, isCut }: Arrow): string[] {
  if (isCut) return [`color="${COLOURS.cut}"`, 'penwidth=2.2'];
  if (weak) return ['style=dashed', 'arrowhead=empty', 'arrowtail=odot'];
  return inCycle ? [`color="${COLOURS.cycle}"`, 'penwidth=2.2'] : [];
}

/** An arrow that closes a loop is drawn from the left of its row, against the flow. */
function reversedEnds({ weak }: Arrow): string {
  return weak ? 'arrowhead=odot arrowtail=empty' : 'arrowhead=dot arrowtail=normal';
}

/** Its position here gives each arrow the id that it has in the drawing: `a0`, `a1`. */
export function arrowsOf({ boxes }: Diagram): Arrow[] {
  return boxes.flatMap((box) => box.rows.flatMap((row) => row.arrow ?? []));
}

/** Arrows into one box land in the order of their `heights`, from the top. */
export function toDot(diagram: Diagram, heights = new Map<Arrow, number>()): string {
  const { boxes } = diagram;
  const arrows = arrowsOf(diagram);
  const width = widthOfRoots(boxes);
  const names = new Map(boxes.map((box, position) => [box.id, `n${position}`]));
  const { back } = orderBoxes(boxes);
  const incoming = new Map(boxes.map((box): [string, Arrow[]] => [box.id, []]));
  const fromTheTop = arrows.toSorted((a, b) => (heights.get(a) ?? 0) - (heights.get(b) ?? 0));
  for (const arrow of fromTheTop) if (!back.has(arrow)) incoming.get(arrow.to)!.push(arrow);
  const landingsOf = (id: string): number => Math.min(incoming.get(id)!.length, MAX_LANDINGS);
  const landing = (arrow: Arrow): string => {
    const all = incoming.get(arrow.to)!;
    return all.length === 1 ? 'head' : `in${Math.floor((all.indexOf(arrow) * landingsOf(arrow.to)) / all.length)}`;
  };
  const edge = (box: Box, arrow: Arrow, position: number): string => {
    const [from, to] = [names.get(box.id), names.get(arrow.to)];
    const style = [`id=a${arrows.indexOf(arrow)}`, ...arrowStyle(arrow)];
    const [left, right] = isBareReference(box) ? ['head', 'head'] : [`l${position}`, `r${position}`];
    if (from === to) return `${from}:${right}:e -> ${to}:head:e [${[...style, 'class=loop'].join(' ')}]`;
    if (!back.has(arrow)) return `${from}:${right}:e -> ${to}:${landing(arrow)}:w [${style.join(' ')}]`;
    return `${to} -> ${from}:${left}:w [${[...style, reversedEnds(arrow)].join(' ')}]`;
  };
  const effort = arrows.length > MAX_ARROWS_POLISHED ? ' nslimit=1 mclimit=0.3' : '';
  const lines = [
    `graph [rankdir=LR bgcolor=transparent nodesep=0.22 ranksep=0.6 pad=0.08${effort}]`,
    ...DEFAULTS,
    // Of two unconnected parts, Graphviz puts the first one lower.
    ...[...boxes.filter(isGrey).reverse(), ...boxes.filter((box) => !isGrey(box))].map((box) => {
      return `${names.get(box.id)} [label=<${boxMarkup(box, landingsOf(box.id), width)}>]`;
    }),
    `{ rank=source; edge [style=invis]; ${boxes
      .filter((box) => box.kind === 'roots')
      .map((box) => names.get(box.id))
      .join(' -> ')} }`,
    ...boxes.flatMap((box) => box.rows.flatMap(({ arrow }, position) => (arrow ? [edge(box, arrow, position)] : []))),
  ];
  return digraph(lines);
}

function hasOneArrow({ rows }: Box): boolean {
  return rows.filter(({ arrow }) => arrow).length === 1;
}

/** For a picture that runs down the page. `rows` has the row of each box, by id. */
export function toDownwardDot(diagram: Diagram, rows: Map<string, number>): string {
  const { boxes } = diagram;
  const arrows = arrowsOf(diagram);
  const names = new Map(boxes.map((box, position) => [box.id, `n${position}`]));
  const edge = (box: Box, arrow: Arrow, position: number): string => {
    const [from, to] = [names.get(box.id), names.get(arrow.to)];
    const drop = rows.get(arrow.to)! - rows.get(box.id)!;
    const style = [`id=a${arrows.indexOf(arrow)}`, ...arrowStyle(arrow)];
    const [left, right] = isBareReference(box) ? ['head', 'head'] : [`l${position}`, `r${position}`];
    if (from === to) return `${from}:${right}:e -> ${to}:head:e [${[...style, 'class=loop'].join(' ')}]`;
    if (drop < 0) {
      return `${to}:head:w -> ${from}:${left}:w [${[...style, reversedEnds(arrow), `minlen=${-drop}`].join(' ')}]`;
    }
    // The only arrow of a box leaves it at the bottom, which keeps a path straight. Several leave at both sides.
    const exits = box.rows.flatMap((row) => row.arrow ?? []);
    const side = exits.indexOf(arrow) < Math.floor(exits.length / 2) ? `${left}:w` : `${right}:e`;
    const tail = `${from}:${exits.length === 1 ? 's' : side}`;
    return `${tail} -> ${to} [${[...style, `minlen=${drop}`].join(' ')}]`;
  };
  const pointsDown = (box: Box, { arrow }: Row): boolean =>
    arrow !== undefined && rows.get(arrow.to)! > rows.get(box.id)! && hasOneArrow(box);
  const marked = (box: Box): Box => ({
    ...box,
    rows: box.rows.map((row) => (pointsDown(box, row) ? { ...row, value: '↓' } : row)),
  });
  return digraph([
    'graph [rankdir=TB bgcolor=transparent nodesep=0.25 ranksep=0.33 pad=0.08]',
    ...DEFAULTS,
    ...boxes.map((box) => `${names.get(box.id)} [label=<${boxMarkup(marked(box), 0, 0)}>]`),
    ...boxes.flatMap((box) => box.rows.flatMap(({ arrow }, position) => (arrow ? [edge(box, arrow, position)] : []))),
  ]);
}

/**
 * The same boxes, with none of what makes a layout hard: an arrow goes from box to box, and carries its row's label.
 */
export function toPlainDot(diagram: Diagram): string {
  const { boxes } = diagram;
  const arrows = arrowsOf(diagram);
  const names = new Map(boxes.map((box, position) => [box.id, `n${position}`]));
  const edge = (box: Box, label: string, arrow: Arrow): string => {
    const caption = `fontname=Courier xlabel=<${font(label, 9, COLOURS.line)}>`;
    const style = [`id=a${arrows.indexOf(arrow)}`, caption, ...arrowStyle(arrow)];
    return `${names.get(box.id)} -> ${names.get(arrow.to)} [${style.join(' ')}]`;
  };
  return digraph([
    'graph [rankdir=LR bgcolor=transparent splines=line ranksep=1 pad=0.08 nslimit=1 mclimit=0.3]',
    ...DEFAULTS,
    ...boxes.map((box) => `${names.get(box.id)} [label=<${boxMarkup(box, 0, 0)}>]`),
    ...boxes.flatMap((box) => box.rows.flatMap(({ label, arrow }) => (arrow ? [edge(box, label, arrow)] : []))),
  ]);
}

function digraph(lines: string[]): string {
  return `digraph heap {\n${lines.map((line) => `  ${line}\n`).join('')}}\n`;
}
