// One HTML file that fetches nothing. It reads whole with scripts off; with them, its pictures can be explored.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { isJsonObject } from '../../jupyter/messages.ts';
import { escapeMarkup } from '../../render/escape.ts';
import type { MimeBundle } from '../../session/protocol.ts';
import { packagePath } from '../installation.ts';
import style from './page.css';

export const FACTS_TYPE = 'application/vnd.dtor+json';

/** No text of a notebook can have a `data-` attribute, so none can pass for a report. */
const UPGRADE = `
for (const report of document.querySelectorAll('[data-facts]')) {
  const facts = JSON.parse(report.dataset.facts);
  dtorViews.showReport(report, { 'text/html': report.innerHTML, '${FACTS_TYPE}': facts });
}`;

/** `html` has to be safe. Of the facts, it keeps what the views draw from. */
export function reportElement(html: string, facts: unknown): string {
  const { magic, pictures, film } = isJsonObject(facts) ? facts : ({} as Record<string, unknown>);
  if (pictures === undefined && film === undefined) return `<div class="dtor-output">${html}</div>`;
  const json = JSON.stringify({ magic, pictures, film }).replaceAll('&', '&amp;').replaceAll("'", '&#39;');
  return `<div class="dtor-output" data-facts='${json.replaceAll('<', '&lt;')}'>${html}</div>`;
}

/** `body` has to be safe. The policy is a second guard. */
export function pageHtml(title: string, body: string): string {
  const script = body.includes(" data-facts='") ? readFileSync(packagePath('dist/views.js'), 'utf8') + UPGRADE : null;
  const policy = [
    "default-src 'none'",
    'img-src data: blob:',
    "style-src 'unsafe-inline'",
    ...(script === null ? [] : [`script-src 'sha256-${createHash('sha256').update(script).digest('base64')}'`]),
    "base-uri 'none'",
    "form-action 'none'",
  ];
  return `<!doctype html>
<html>
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy.join('; ')}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="referrer" content="no-referrer">
<title>${escapeMarkup(title)}</title>
<style>
${style}</style>
</head>
<body>
<main>
${body}
</main>
${script === null ? '' : `<script>${script}</script>\n`}</body>
</html>
`;
}

/** For a report that dtor has just made. */
export function reportPage(script: string, report: MimeBundle): string {
  const heading = `<h1>How the objects of <code>${escapeMarkup(script)}</code> ended</h1>`;
  return pageHtml(`dtor explain ${script}`, heading + reportElement(report['text/html'] as string, report[FACTS_TYPE]));
}
