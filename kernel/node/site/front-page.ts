// The page that a site opens with: its notebooks by title, and the way to the playground.
import { posix } from 'node:path';
import { escapeMarkup } from '../../render/escape.ts';
import { joinLines, type Notebook } from '../notebook/notebook-file.ts';
import type { Included } from './contents.ts';

const FENCED_CODE = /^ {0,3}(```|~~~)[^]*?^ {0,3}\1/gm;
const HEADING = /^ {0,3}#{1,6}[ \t]+(\S.*)$|^(\S.*)\r?\n=+[ \t]*$/m;
const LONGEST_TITLE = 300;

/** The one in its metadata, or else its first heading. It is Markdown. */
export function titleOf({ metadata, cells }: Notebook): string | undefined {
  if (typeof metadata.title === 'string' && metadata.title.trim() !== '') return metadata.title;
  const texts = cells.filter((cell) => cell.cell_type === 'markdown').map(({ source }) => joinLines(source) as string);
  const heading = texts.map((text) => HEADING.exec(text.replace(FENCED_CODE, ''))).find(Boolean);
  return heading?.[1] ?? heading?.[2];
}

/** Code keeps its look. Links and emphasis lose their marks, and HTML stays text. */
function titleHtml(markdown: string): string {
  const parts = markdown
    .slice(0, LONGEST_TITLE)
    .replace(/\s+#+\s*$/, '')
    .split(/`([^`]+)`/);
  const plain = (text: string): string =>
    text.replace(/!?\[([^\]]*)\]\([^)]*\)/g, '$1').replace(/(\*\*?)(\S.*?)\1|\\([^\w\s])/g, '$2$3');
  return parts.map((part, at) => (at % 2 ? `<code>${escapeMarkup(part)}</code>` : escapeMarkup(plain(part)))).join('');
}

function itemHtml(path: string, notebook: Notebook): string {
  const title = titleOf(notebook);
  const label = title === undefined ? escapeMarkup(posix.basename(path, '.ipynb')) : titleHtml(title);
  const link = escapeMarkup(`lab/index.html?path=${encodeURIComponent(path)}`);
  return `<li><a href="${link}">${label} <small class="quiet">${escapeMarkup(path)}</small></a></li>`;
}

/** JupyterLite reads the `jupyter-config-data` of this page too, and fails without it. */
export function frontPage(included: Included[], build: string): string {
  const items = included.flatMap(({ path, notebook }) => (notebook === null ? [] : itemHtml(path, notebook)));
  return `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>PHP notebooks · dtor</title>
    <link rel="icon" href="dtor/logo.svg">
    <link rel="stylesheet" href="dtor/pages.css?v=${build}">
    <script id="jupyter-config-data" type="application/json" data-jupyter-lite-root=".">{}</script>
  </head>
  <body class="front">
    <main>
      <h1><img src="dtor/logo.svg" alt="" width="32" height="32">When is a PHP object destroyed, and why?</h1>
      <p>All of this runs in your browser, on dtor's own PHP engine. There is nothing to install, and no code is sent
        anywhere.</p>
      <p id="message" hidden>A browser runs these pages only from a web server. Use <code>dtor site --serve</code>, or
        any file host.</p>
      <script>document.getElementById('message').hidden = location.protocol !== 'file:';</script>
      <h2>Try your own code</h2>
      <p>Paste a script into <a href="playground/index.html">the playground</a> to see its output, the order of its
        destructors and its heap.</p>
      <h2>Notebooks</h2>
      <p>Open one, change a cell, and run it with Shift+Enter. Your changes are saved in this browser only.</p>
      <ul>
        ${items.join('\n        ')}
      </ul>
    </main>
  </body>
</html>
`;
}
