// A notebook as Markdown for a Q&A site or a GitHub issue: reports as text, and pictures in Mermaid.
import type { Env } from 'markdown-it';
import { type Cell, type Notebook, sourceOf } from '../notebook/notebook-file.ts';
import { mermaidOf } from './flowcharts.ts';
import { markdown, respelled, sanitize } from './markup.ts';
import { type Output, outputsOf } from './outputs.ts';

const LAST_LINE = 'The end of the cell';
const NO_IMAGE = '*An image is left out.*';

/** Its fence is longer than any that the text has. */
function fenced(language: string, text: string): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, { length }) => Math.max(most, length), 2);
  const fence = '`'.repeat(longest + 1);
  return `${fence}${language}\n${text}\n${fence}`;
}

/** Those sites show no image that is in the text itself. */
function clean(html: string): string {
  return sanitize(html, (address) => (/^\s*(?:data|attachment):/i.test(address) ? null : address));
}

/** An empty line would end the block, and what follows would be read as Markdown. */
function htmlBlock(html: string): string {
  return `<div>\n${clean(html)
    .trim()
    .replace(/\r\n?/g, '\n')
    .replace(/\n(?=[ \t]*\n)/g, '&#10;')}\n</div>`;
}

/** Whether nothing in it is unsafe, not even a link that it only defines, and nothing is left open. */
function isHarmless(source: string): boolean {
  const environment: Env = {};
  const html = markdown.render(`${source}\n\n${LAST_LINE}`, environment);
  const links = Object.values(environment.references ?? {}).map(({ href }) => `<a href="${href}"></a>`);
  const safe = clean(links.join('') + html);
  return safe === respelled(links.join('') + html) && safe.endsWith(`<p>${LAST_LINE}</p>\n`) && !html.includes('<!');
}

function textPart(source: string): string {
  return isHarmless(source) ? source.trimEnd() : htmlBlock(markdown.render(source));
}

function richPart(output: Output): string[] {
  if (output.kind === 'report') return mermaidOf(output.facts).map((chart) => fenced('mermaid', chart.trimEnd()));
  if (output.kind === 'html') return [htmlBlock(output.source)];
  if (output.kind === 'markdown') return [textPart(output.source)];
  return output.kind === 'image' ? [NO_IMAGE] : [];
}

/** Texts that follow each other share a block. */
function outputParts(cell: Cell): string[] {
  const parts: string[] = [];
  let texts: string[] = [];
  const endBlock = (): void => {
    if (texts.length > 0) parts.push(fenced('text', texts.join('\n')));
    texts = [];
  };
  for (const output of outputsOf(cell)) {
    if ('text' in output) texts.push(output.text);
    const rich = richPart(output);
    if (rich.length > 0) endBlock();
    parts.push(...rich);
  }
  endBlock();
  return parts;
}

function cellParts(cell: Cell): string[] {
  const source = sourceOf(cell);
  const isEmpty = source.trim() === '';
  if (cell.cell_type === 'code') return [...(isEmpty ? [] : [fenced('php', source.trimEnd())]), ...outputParts(cell)];
  return isEmpty ? [] : [cell.cell_type === 'markdown' ? textPart(source) : fenced('text', source.trimEnd())];
}

export function notebookAsMarkdown({ cells }: Notebook): string {
  return `${cells.flatMap(cellParts).join('\n\n')}\n`;
}
