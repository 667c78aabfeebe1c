// A report as HTML that survives an untrusted notebook: inline styles, tables, <details> and a base64 <img>.
// Some viewers strip the styles too, so text whose spaces matter is in a <pre>.
// Text takes the page's own colour, and tints are translucent, so that it suits any theme.
import type { Diagram } from '../inspect/diagram.ts';
import { shorten } from '../inspect/labels.ts';
import { encodeUtf8 } from '../php/values/bytes.ts';
import { arrowsOf, COLOURS } from './dot.ts';
import { escapeMarkup } from './escape.ts';
import { type Block, type Line, type ListedLine, paragraph, quiet, type Span, spansOf, type Styled } from './report.ts';
import { draw } from './svg.ts';
import { diagramLines, leftOutText, MARKS } from './text.ts';

const MONOSPACE = 'font-family:Menlo,Consolas,monospace;font-size:13px';
const RULE = '1px solid rgba(128,128,128,0.3)';
const CELL = 'text-align:left;vertical-align:top;padding:3px 16px 3px 0';
const ALT_LENGTH = 600;
/** In a narrow output a picture shrinks this far to fit, and then scrolls. */
const SMALLEST_SCALE = 0.68;
/** A path or a name that is longer may be broken across lines. */
const MAX_UNBROKEN = 40;
/** A step of a path, or a part of a class's name. */
const PATH_PIECE = /(?:->|→ )?\S+?(?:\\|(?=->|\[|\s|$))/g;

const SPAN_STYLES: Record<Styled['style'], string> = {
  code: MONOSPACE,
  name: `${MONOSPACE};font-weight:bold`,
  quiet: 'opacity:0.75;font-weight:normal',
  place: 'opacity:0.75;white-space:nowrap',
  figure: 'font-weight:bold;white-space:nowrap',
  path: `${MONOSPACE};white-space:pre`,
  quietPath: `${MONOSPACE};font-size:12px;opacity:0.75;white-space:pre`,
  badge: `${MONOSPACE};font-weight:bold;background-color:${COLOURS.order};color:#ffffff;padding:1px 6px`,
  warning:
    `display:inline-block;border-left:3px solid ${COLOURS.cycle};` +
    'background-color:rgba(217,115,13,0.15);padding:2px 6px',
  printed:
    `${MONOSPACE};display:inline-block;margin:0;white-space:pre-wrap;` +
    'background-color:rgba(128,128,128,0.15);padding:1px 4px',
};

const MARK_TINTS = { differs: 'rgba(240,180,20,0.25)', removed: 'rgba(230,70,70,0.2)', added: 'rgba(50,170,90,0.2)' };

/** HTML drops a line break that comes straight after the tag. */
function pre(style: string, html: string): string {
  return `<pre style="${style};color:inherit;line-height:inherit">${html.startsWith('\n') ? '\n' : ''}${html}</pre>`;
}

function spanHtml(span: Span): string {
  if (typeof span === 'string') return escapeMarkup(span);
  if (span.text === '') return '';
  const text =
    span.style === 'printed' ? span.text.replace(/\n$/, '') : span.style === 'warning' ? `⚠ ${span.text}` : span.text;
  if (span.style === 'printed') return pre(SPAN_STYLES.printed, escapeMarkup(text));
  const isLong = text.length > MAX_UNBROKEN && ['code', 'name', 'place', 'path', 'quietPath'].includes(span.style);
  if (!isLong) return `<span style="${SPAN_STYLES[span.style]}">${escapeMarkup(text)}</span>`;
  return `<span style="${SPAN_STYLES[span.style]};white-space:normal">${breakable(text)}</span>`;
}

/** Lines break between the steps of a path, and not inside `->`. Only a step that fills a line is broken itself. */
function breakable(text: string): string {
  const style = 'display:inline-block;overflow-wrap:anywhere';
  return text.replace(PATH_PIECE, (piece) => `<span style="${style}">${escapeMarkup(piece)}</span>`);
}

function lineHtml(line: Line): string {
  return spansOf(line).map(spanHtml).join('');
}

/** The classes keep MathJax from reading `$a, $b` as mathematics. */
export function reportHtml(blocks: Block[]): string {
  const style = 'font-size:14px;line-height:1.45';
  return `<div class="tex2jax_ignore mathjax_ignore" style="${style}">${blocksHtml(blocks)}</div>`;
}

function blocksHtml(blocks: Block[]): string {
  return blocks.map(blockHtml).join('\n');
}

function blockHtml(block: Block): string {
  switch (block.kind) {
    case 'title':
      return `<div style="margin:4px 0;font-weight:bold;white-space:pre-wrap">${lineHtml(block.line)}</div>`;
    case 'paragraph':
      return `<div style="margin:4px 0;max-width:820px">${lineHtml(block.line)}</div>`;
    case 'table':
      return tableHtml(block);
    case 'chain':
      return rail(block.links.map((link, position) => escapeMarkup(position === 0 ? link : `→ ${link}`)));
    case 'log':
      return rail(block.lines.map(lineHtml));
    case 'preformatted':
      return preformatted(block.text);
    case 'listing':
      return block.lines.map(listedLineHtml).join('');
    case 'columns':
      return columnsHtml(block);
    case 'picture':
      return `<div class="dtor-picture">${pictureHtml(block.diagram, block.legend)}</div>`;
    case 'still':
      return `<div class="dtor-still">${blocksHtml(block.blocks)}</div>`;
    case 'details':
      return (
        `<details><summary style="cursor:pointer">${lineHtml(block.summary)}</summary>` +
        `${blocksHtml(block.blocks)}</details>`
      );
    case 'beside': {
      const style = 'display:inline-block;vertical-align:top;max-width:100%;margin-right:24px';
      return `<div>${block.parts.map((part) => `<div style="${style}">${blocksHtml(part)}</div>`).join('')}</div>`;
    }
  }
}

function rail(lines: string[]): string {
  const style =
    `${MONOSPACE};white-space:pre-wrap;border-left:3px solid #5b9bf0;` +
    'background-color:rgba(91,155,240,0.1);padding:2px 8px';
  return pre(`${style};margin:0;word-break:normal`, lines.join('\n'));
}

function preformatted(text: string): string {
  return pre(
    `margin:4px 0;padding:0;${MONOSPACE};white-space:pre-wrap;background-color:transparent`,
    escapeMarkup(text),
  );
}

function listedLineHtml({ text, mark }: ListedLine): string {
  const tint = `background-color:${mark ? MARK_TINTS[mark] : 'transparent'}`;
  const sign = mark === 'added' || mark === 'removed' ? `${MARKS[mark]} ` : '';
  const html = escapeMarkup(sign + text) || ' ';
  // Where the tint is stripped, so is the style that keeps this from being bold.
  const marked = mark ? `<b style="font-weight:normal">${html}</b>` : html;
  return pre(`${MONOSPACE};white-space:pre-wrap;overflow-wrap:anywhere;margin:0;padding:0 4px;${tint}`, marked);
}

function columnsHtml({ columns }: Block & { kind: 'columns' }): string {
  const cell = `${CELL};width:${Math.floor(100 / columns.length)}%`;
  const headings = columns
    .map(({ heading }) => `<th style="${cell};padding-left:4px">${escapeMarkup(heading)}</th>`)
    .join('');
  const bodies = columns.map(({ blocks }) => `<td style="${cell}">${blocksHtml(blocks)}</td>`).join('');
  const rows = [headings, bodies]
    .map((cells) => `<tr style="background:transparent;border-bottom:${RULE}">${cells}</tr>`)
    .join('');
  const tableStyle = 'margin:4px 0;border-collapse:collapse;table-layout:fixed;width:100%;font-size:13px';
  return `<table style="${tableStyle}">${rows}</table>`;
}

/**
 * The last cell of a row takes the room of an empty one before it, so that long output does not squeeze the other rows.
 */
function cellsHtml(cells: string[]): string[] {
  const spreads = cells.length > 2 && cells.at(-2) === '' && cells.at(-1)!.includes('\n');
  const shown = spreads ? cells.toSpliced(-2, 1) : cells;
  return shown.map(
    (cell, position) =>
      `<td${spreads && position === shown.length - 1 ? ' colspan="2"' : ''} style="${CELL}">${cell}</td>`,
  );
}

function tableHtml({ columns, rows }: Block & { kind: 'table' }): string {
  const width = Math.max(1, ...rows.map((row) => (Array.isArray(row) ? row.length : 1)));
  const tableRow = (cells: string[]): string =>
    `<tr style="background:transparent;border-bottom:${RULE}">${cells.join('')}</tr>`;
  const head = columns ? [tableRow(columns.map((column) => `<th style="${CELL}">${escapeMarkup(column)}</th>`))] : [];
  const body = rows.map((row) => {
    if (Array.isArray(row)) return tableRow(cellsHtml(row.map(lineHtml)));
    return tableRow([
      `<th colspan="${width}" style="${CELL};padding-top:8px;white-space:pre-wrap">${lineHtml(row.heading)}</th>`,
    ]);
  });
  const tableStyle = 'margin:4px 0 8px 0;border-collapse:collapse;table-layout:auto;font-size:13px';
  return `<table style="${tableStyle}">${[...head, ...body].join('\n')}</table>`;
}

function pictureHtml(diagram: Diagram, withLegend: boolean): string {
  const text = diagramLines(diagram);
  if (diagram.boxes.length === 0) return preformatted(text.join('\n'));
  const drawing = draw(diagram);
  if ('failure' in drawing) return blockHtml(paragraph(quiet(drawing.failure))) + preformatted(text.join('\n'));
  const { svg, shown } = drawing;
  const alt = shorten(`Heap diagram. ${text.map((line) => line.trim()).join('; ')}`, ALT_LENGTH);
  const narrowest = Math.round(Number(/width="(\d+)"/.exec(svg)![1]) * SMALLEST_SCALE);
  const source = `data:image/svg+xml;base64,${btoa(encodeUtf8(svg))}`;
  const imageStyle = `margin:0;max-width:100%;min-width:${narrowest}px`;
  const image = `<img alt="${escapeMarkup(alt)}" style="${imageStyle}" src="${source}">`;
  const captions = [
    ...(withLegend ? [legend(shown)] : []),
    ...(shown.leftOut.length > 0 ? [escapeMarkup(leftOutText(shown))] : []),
  ];
  const caption = captions
    .map((html) => `<div style="font-size:12px;opacity:0.8;margin-bottom:4px">${html}</div>`)
    .join('');
  return `<div style="overflow:auto;max-height:900px;margin:6px 0">${image}</div>${caption}`;
}

/** Explains only the marks that this picture uses. */
function legend(diagram: Diagram): string {
  const { boxes } = diagram;
  const arrows = arrowsOf(diagram);
  const chip = (text: string, fill: string, ink: string = COLOURS.ink): string =>
    `<span style="background-color:${fill};color:${ink};padding:0 5px">${text}</span>`;
  const entries: [boolean, string][] = [
    [arrows.length > 0, '<b>●→</b> holds it: one count'],
    [arrows.some((arrow) => arrow.weak), '<b>○⇢</b> weak: no count'],
    [arrows.some((arrow) => arrow.inCycle), `<b style="color:${COLOURS.cycle}">●━▶</b> part of a cycle`],
    [boxes.some((box) => box.kind === 'reference'), `${chip('&amp;', COLOURS.reference)} one slot with several names`],
    [boxes.some((box) => box.garbage), `${chip('garbage', COLOURS.garbage)} no root reaches it`],
    [boxes.some((box) => box.order !== undefined), `${chip('1', COLOURS.order, '#ffffff')} order of destruction`],
    [arrows.some((arrow) => arrow.isCut), `<b style="color:${COLOURS.cut}">●━▶</b> the edges to cut`],
    [boxes.some((box) => box.change !== undefined), `${chip('changed', COLOURS.changed)} by the code`],
  ];
  return entries
    .filter(([used]) => used)
    .map(([, html]) => `<span style="white-space:nowrap;margin-right:14px">${html}</span>`)
    .join(' ');
}
