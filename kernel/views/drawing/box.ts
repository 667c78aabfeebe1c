// One box: its size, and its SVG.
import type { FilmBox } from '../../inspect/facts/film.ts';
import type { PictureBox, PictureRow } from '../../inspect/facts/picture.ts';
import { classes, svg } from '../dom.ts';
import { formatCount } from '../numbers.ts';

export const HEADER = 26;
const ROW = 20;
const FOOTNOTE = 17;
const PADDING = 8;
const GAP = 12;
const FONT_SIZE = 12;
const SMALL_FONT_SIZE = 10.5;
const LONGEST_TEXT = 34;
const MAX_FOOTNOTES = 5;
export const FONTS = 'Menlo, Consolas, "DejaVu Sans Mono", "Liberation Mono", monospace';

export interface Size {
  width: number;
  height: number;
}

/** A box of a picture, or of a step of a film. */
export type ShownBox = PictureBox & Pick<FilmBox, 'trial'>;

const TRIAL_STATES = { candidate: 'suspect', examined: 'on trial', restored: 'lives', garbage: 'garbage' };

let ruler: { context: CanvasRenderingContext2D; letter: number } | undefined;

function widthOf(text: string, size = FONT_SIZE): number {
  if (ruler === undefined) {
    const context = document.createElement('canvas').getContext('2d')!;
    context.font = `bold ${FONT_SIZE}px ${FONTS}`;
    ruler = { context, letter: context.measureText('m').width };
  }
  const width = /^[ -~]*$/.test(text) ? text.length * ruler.letter : ruler.context.measureText(text).width;
  return (width * size) / FONT_SIZE;
}

/** Without namespaces, which would take most of a framework's picture. A long text keeps its end, for the handle. */
function brief(text: string): string {
  const start = text.slice(0, 300);
  const name = /['"]/.test(start) || !start.includes('\\') ? start : start.replace(/[^ ]*\\/, '');
  if (name.length <= LONGEST_TEXT) return name;
  const letters = Array.from(name);
  return letters.length <= LONGEST_TEXT
    ? name
    : `${letters.slice(0, LONGEST_TEXT - 9).join('')}…${letters.slice(-8).join('')}`;
}

/** A `&` with nothing to show but its one arrow has that in its header. */
function rowsOf({ kind, rows }: ShownBox): PictureRow[] {
  return kind === 'reference' && rows.length === 1 && rows[0].arrow ? [] : rows;
}

/** From the top of the box to the middle of a row. */
export function rowMiddle(box: ShownBox, position: number): number {
  return rowsOf(box).length === 0 ? HEADER / 2 : HEADER + ROW * (position + 0.5);
}

function countText({ refcount, change }: ShownBox): string {
  if (refcount === undefined) return '';
  return typeof change === 'number' ? `${formatCount(change)}→${formatCount(refcount)}` : formatCount(refcount);
}

function pillWidth(text: string): number {
  return text === '' ? 0 : Math.max(18, widthOf(text) + 10);
}

function footnotes({ hiddenRows, garbage, inCycle, destructed, notes = [] }: ShownBox): string[] {
  const states = [garbage && 'garbage', inCycle && 'in a cycle', destructed && 'destructed'].filter(Boolean);
  return [hiddenRows ? `… ${formatCount(hiddenRows)} more` : '', states.join(', '), ...notes.slice(0, MAX_FOOTNOTES)]
    .filter((text) => text !== '')
    .map(brief);
}

function valueText({ value = '', arrow }: PictureRow): string {
  return arrow?.cut ? 'cut' : brief(value);
}

export function heightOf(box: ShownBox): number {
  return HEADER + ROW * rowsOf(box).length + FOOTNOTE * footnotes(box).length;
}

export function sizeOf(box: ShownBox): Size {
  const badges = [countText(box), String(box.order ?? '')].map((text) => text && pillWidth(text) + PADDING);
  const widths = [
    widthOf(brief(box.label)) + Number(badges[0]) + Number(badges[1]),
    ...rowsOf(box).map((row) => widthOf(brief(row.label)) + GAP + widthOf(valueText(row))),
    ...footnotes(box).map((text) => widthOf(text, SMALL_FONT_SIZE)),
  ];
  return { width: Math.ceil(Math.max(60, ...widths)) + 2 * PADDING, height: heightOf(box) };
}

function label(text: string, x: number, middle: number, name: string, anchor?: 'middle' | 'end'): SVGElement {
  return svg('text', { class: name, x, y: middle + 4, 'text-anchor': anchor }, text);
}

function pill(text: string, name: string, left: number, middle: number, radius = 9): SVGElement {
  const width = pillWidth(text);
  const shape = svg('rect', { x: left, y: middle - 9, width, height: 18, rx: radius });
  return svg('g', { class: name }, shape, label(text, left + width / 2, middle, '', 'middle'));
}

/** Says in words what has just happened to the box. It sits on the top edge, and takes no room. */
function tag({ change, trial, refcount = 0 }: ShownBox): SVGElement | undefined {
  const moved = typeof change === 'number' && (refcount > change ? '▲ count up' : '▼ count down');
  const text =
    (change === 'freed' && '✕ freed') ||
    (trial && `${TRIAL_STATES[trial.state]}${trial.state === 'candidate' ? '' : `: ${formatCount(trial.count)}`}`) ||
    (change === 'new' ? '+ new' : moved);
  if (!text) return undefined;
  const length = widthOf(text, SMALL_FONT_SIZE) + 10;
  const shape = svg('rect', { x: 4, y: -14, width: length, height: 15, rx: 3 });
  return svg('g', { class: 'dtor-tag' }, shape, label(text, 4 + length / 2, -7, '', 'middle'));
}

function header(box: ShownBox, width: number, isAlone: boolean): (SVGElement | undefined)[] {
  const [count, order] = [countText(box), String(box.order ?? '')];
  const band = isAlone
    ? svg('rect', { class: 'dtor-head', width, height: HEADER, rx: 6 })
    : svg('path', { class: 'dtor-head', d: `M0 ${HEADER}V6a6 6 0 0 1 6-6H${width - 6}a6 6 0 0 1 6 6V${HEADER}z` });
  return [
    band,
    order ? pill(order, 'dtor-order', 4, HEADER / 2, 3) : undefined,
    label(brief(box.label), PADDING + pillWidth(order), HEADER / 2, 'dtor-name'),
    count ? pill(count, 'dtor-count', width - pillWidth(count) - 6, HEADER / 2) : undefined,
  ];
}

function rowOf(row: PictureRow, middle: number, width: number): SVGElement {
  return svg(
    'g',
    { class: classes({ 'dtor-row': true, 'is-changed': row.changed, 'is-cut': row.arrow?.cut }) },
    row.changed && svg('rect', { x: 1, y: middle - ROW / 2, width: width - 2, height: ROW }),
    label(brief(row.label), PADDING, middle, 'dtor-key'),
    label(valueText(row), width - PADDING, middle, 'dtor-value', 'end'),
  );
}

export function drawBox(box: ShownBox, width: number): SVGGElement {
  const rows = rowsOf(box);
  const height = heightOf(box);
  const states = classes({
    'is-garbage': box.garbage || box.trial?.state === 'garbage',
    'is-target': box.isTarget,
    'is-new': box.change === 'new',
    'is-freed': box.change === 'freed',
    'is-recounted': typeof box.change === 'number',
    'is-on-trial': box.trial,
  });
  const notesTop = HEADER + ROW * rows.length;
  return svg(
    'g',
    { class: `dtor-box is-${box.kind} ${states}`, 'data-id': box.id },
    svg('title', {}, box.label.slice(0, 300)),
    svg('rect', { class: 'dtor-paper', width, height, rx: 6 }),
    ...header(box, width, height === HEADER),
    ...rows.map((row, position) => rowOf(row, rowMiddle(box, position), width)),
    ...footnotes(box).map((text, at) => label(text, PADDING, notesTop + FOOTNOTE * (at + 0.5) - 1, 'dtor-footnote')),
    svg('rect', { class: 'dtor-outline', width, height, rx: 6 }),
    tag(box),
  );
}
