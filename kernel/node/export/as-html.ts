// A notebook as one page.
import { basename, dirname } from 'node:path';
import { escapeMarkup } from '../../render/escape.ts';
import { type Cell, type Notebook, sourceOf } from '../notebook/notebook-file.ts';
import { titleOf } from '../site/front-page.ts';
import { embeddedImage } from './images.ts';
import { highlight, markdown, sanitize } from './markup.ts';
import { type Output, outputsOf } from './outputs.ts';
import { pageHtml, reportElement } from './page.ts';

type Cleaner = (html: string) => string;

/** Each heading gets the id that Jupyter gives it, so that links within the notebook work. */
function textElement(source: string, clean: Cleaner): string {
  const tokens = markdown.parse(source, {});
  for (const [position, token] of tokens.entries()) {
    if (token.type !== 'heading_open') continue;
    const words = (tokens[position + 1].children ?? []).map(({ content }) => content).join('');
    token.attrSet('id', words.replaceAll(' ', '-'));
  }
  return `<div class="text">${clean(markdown.renderer.render(tokens, markdown.options, {}))}</div>`;
}

/** HTML drops a line break that comes straight after the tag. */
function printedElement(text: string, isError = false): string {
  return `<pre class="printed${isError ? ' error' : ''}">\n${escapeMarkup(text)}</pre>`;
}

function outputElement(output: Output, clean: Cleaner): string {
  switch (output.kind) {
    case 'text':
      return printedElement(output.text, output.isError);
    case 'report':
      return reportElement(clean(output.html), output.facts);
    case 'html':
      return `<div class="text">${clean(output.source)}</div>`;
    case 'markdown':
      return textElement(output.source, clean);
    case 'image':
      return `<div><img alt="An output of the cell" src="${output.url}"></div>`;
  }
}

function cellElement(cell: Cell, folder: string): string {
  const source = sourceOf(cell);
  const clean: Cleaner = (html) => sanitize(html, (address) => embeddedImage(address, cell, folder));
  if (cell.cell_type === 'markdown') return textElement(source, clean);
  if (cell.cell_type !== 'code') return printedElement(source);
  const outputs = outputsOf(cell).map((output) => outputElement(output, clean));
  if (source.trim() === '' && outputs.length === 0) return '';
  // Reports name a cell by this number.
  const number =
    typeof cell.execution_count === 'number' ? `<div class="number">cell ${cell.execution_count}</div>` : '';
  return [
    `<section class="cell">${number}<pre class="source"><code>${highlight(source)}</code></pre>`,
    ...(outputs.length > 0 ? [`<div class="outputs">\n${outputs.join('\n')}\n</div>`] : []),
    '</section>',
  ].join('\n');
}

export function notebookAsHtml(notebook: Notebook, path: string): string {
  const body = notebook.cells.map((cell) => cellElement(cell, dirname(path))).join('\n');
  return pageHtml((titleOf(notebook) ?? basename(path, '.ipynb')).replaceAll('`', ''), body);
}
