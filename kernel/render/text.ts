// A report as plain text that can be pasted into an answer.
import type { Box, Diagram } from '../inspect/diagram.ts';
import { formatCount, oneLine, plural } from '../inspect/labels.ts';
import { type Block, type Line, type Span, spansOf } from './report.ts';

/** A longer cell overflows its column, so that it does not push every other row wide. */
const MAX_COLUMN = 48;
const MAX_SORTS_LEFT_OUT = 6;

export const MARKS = { differs: '*', removed: '-', added: '+' };

function spanText(span: Span): string {
  if (typeof span === 'string') return span;
  if (span.style === 'printed') return span.text === '' ? '' : `"${oneLine(span.text.replace(/\n$/, ''))}"`;
  return span.style === 'warning' ? `! ${span.text}` : span.text;
}

function lineText(line: Line): string {
  return spansOf(line).map(spanText).join('');
}

export function reportText(blocks: Block[]): string {
  return blocks.flatMap(blockLines).join('\n');
}

function blockLines(block: Block): string[] {
  switch (block.kind) {
    case 'title':
    case 'paragraph':
      return [lineText(block.line)];
    case 'table':
      return tableLines(block);
    case 'chain':
      return [block.links.join(' → ')];
    case 'log':
      return block.lines.map((line) => `· ${lineText(line)}`.trimEnd());
    case 'preformatted':
      return [block.text.replace(/\n$/, '')];
    case 'listing':
      return block.lines.map(({ text, mark }) => `${mark ? MARKS[mark] : ' '} ${text}`.trimEnd());
    case 'columns':
      return block.columns.flatMap(({ heading, blocks }) => [heading, ...blocks.flatMap(blockLines)]);
    case 'picture':
      return block.decorative ? [] : diagramLines(block.diagram);
    case 'beside':
      return block.parts.flat().flatMap(blockLines);
    case 'still':
      return block.blocks.flatMap(blockLines);
    case 'details':
      return [lineText(block.summary), ...block.blocks.flatMap(blockLines)];
  }
}

function tableLines({ columns, rows }: Block & { kind: 'table' }): string[] {
  const texts = [...(columns ? [columns] : []), ...rows].map((row) =>
    Array.isArray(row) ? row.map(lineText) : lineText(row.heading),
  );
  const widths: number[] = [];
  for (const row of texts.filter((each) => Array.isArray(each))) {
    row.forEach(
      (cell, column) => (widths[column] = Math.max(widths[column] ?? 0, cell.length > MAX_COLUMN ? 0 : cell.length)),
    );
  }
  const pad = (cell: string, column: number): string =>
    widths[column] === 0 && cell === '' ? '' : `${cell.padEnd(widths[column])}   `;
  return texts.map((row) => (Array.isArray(row) ? `  ${row.map(pad).join('')}`.trimEnd() : row.trimEnd()));
}

/** The states that a box is in, in words. */
export function boxTags({ garbage, inCycle, destructed, change, notes }: Box): string[] {
  const states = [
    typeof change === 'string' && change,
    garbage && 'garbage',
    inCycle && 'in a cycle',
    destructed && 'destructed',
  ];
  return [...states.filter((tag) => tag !== false), ...notes];
}

export function countText({ refcount, change }: Box): string {
  if (refcount === null) return '';
  return `refcount ${typeof change === 'number' ? `${formatCount(change)} → ` : ''}${formatCount(refcount)}`;
}

export function leftOutText({ leftOut }: Diagram): string {
  const sorts = leftOut.slice(0, MAX_SORTS_LEFT_OUT).map(([sort, count]) => `${formatCount(count)} ${sort}`);
  const others = leftOut.slice(MAX_SORTS_LEFT_OUT).reduce((sum, [, count]) => sum + count, 0);
  return `Folded or left out: ${[...sorts, ...(others > 0 ? [plural(others, 'other')] : [])].join(', ')}.`;
}

export function diagramLines(diagram: Diagram): string[] {
  // Objects are known by their labels; arrays, strings and references need their ids to be told apart.
  const nameOf = (box: Box): string =>
    ['array', 'string', 'reference'].includes(box.kind) ? `${box.label} @${box.id.split(' ').at(-1)}` : box.label;
  const names = new Map(diagram.boxes.map((box) => [box.id, nameOf(box)]));
  const lines = diagram.boxes.flatMap((box) => [
    [nameOf(box), countText(box), boxTags(box).join(', ')].filter((part) => part !== '').join('  '),
    ...box.rows.map(({ label, value, arrow }) => {
      const held = arrow ? `→ ${names.get(arrow.to)}${arrow.weak ? ' (weak)' : ''}` : `= ${value}`;
      return `  ${`${label} ${held}`.trimStart()}`;
    }),
    ...(box.hiddenRows > 0 ? [`  … ${formatCount(box.hiddenRows)} more`] : []),
  ]);
  if (diagram.leftOut.length > 0) lines.push(leftOutText(diagram));
  return lines.length > 0 ? lines : ['The heap is empty.'];
}
