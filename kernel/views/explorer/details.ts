// What is told of the selected box.
import { button, html, iconButton } from '../dom.ts';
import type { Hold } from '../drawing/arrows.ts';
import type { ShownBox } from '../drawing/box.ts';
import { formatCount } from '../numbers.ts';
import { drawnHolders, spell, wayTo } from './paths.ts';

const MAX_HOLDERS = 8;
const LONGEST_TEXT = 2000;
const CLOSE = 'M4 4l8 8M12 4l-8 8';

function code(text: string): HTMLElement {
  return html('code', {}, text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}…` : text);
}

function entry(name: string, ...parts: (HTMLElement | string)[]): HTMLElement[] {
  return parts.length === 0 ? [] : [html('dt', {}, name), html('dd', {}, ...parts)];
}

function holdersOf(box: ShownBox, holds: Hold[]): HTMLElement[] {
  const paths = box.holders?.slice(0, MAX_HOLDERS) ?? drawnHolders(box, holds, MAX_HOLDERS);
  const others = (box.refcount ?? 0) - paths.length;
  const rest = `${paths.length > 0 ? 'and ' : ''}${formatCount(others)} ${box.holders ? 'more' : 'not drawn'}`;
  return [...paths.map(code), ...(others > 0 ? [rest] : [])].map((holder) => html('div', {}, holder));
}

/** A page that is served without HTTPS has no clipboard to write to. */
function copyButton(path: string, shown: HTMLElement): HTMLButtonElement {
  const element = button('Copy path', async () => {
    try {
      await navigator.clipboard.writeText(path);
      element.textContent = 'Copied';
    } catch {
      getSelection()?.selectAllChildren(shown);
      element.textContent = 'Selected: press Ctrl+C';
    }
  });
  return element;
}

function remarkOn({ kind, change, garbage, trial }: ShownBox): string | undefined {
  if (kind === 'roots') return 'These are roots: all that they lead to stays alive.';
  if (kind === 'fold') return 'These share one box, to keep the picture small.';
  if (change === 'freed') return 'It has just been freed.';
  if (trial && trial.state !== 'candidate') return `The collector's trial count is ${formatCount(trial.count)}.`;
  return garbage ? 'It is garbage: no root reaches it.' : undefined;
}

export function describeBox(box: ShownBox, holds: Hold[], actions: HTMLElement[], close: () => void): HTMLElement[] {
  const { refcount, bytes, created } = box;
  const isValue = box.kind !== 'roots' && box.kind !== 'fold' && box.change !== 'freed';
  const path = isValue ? (box.path ?? spell(wayTo(box, holds))) : undefined;
  const shownPath = code(path ?? '');
  const remark = remarkOn(box);
  const list = html(
    'dl',
    {},
    ...(isValue && refcount !== undefined ? entry('Refcount', formatCount(refcount)) : []),
    ...(isValue ? entry('Held by', ...holdersOf(box, holds)) : []),
    ...(bytes === undefined ? [] : entry('Size', `${formatCount(bytes)} bytes`)),
    ...(created === undefined ? [] : entry('Created', created.slice(0, LONGEST_TEXT))),
    ...(path === undefined ? [] : entry('Path', shownPath)),
  );
  return [
    html('div', { class: 'dtor-heading' }, code(box.label), iconButton(CLOSE, 'Close', 'Esc', close)),
    ...(remark === undefined ? [] : [html('div', { class: 'dtor-quiet' }, remark)]),
    list,
    html('div', { class: 'dtor-actions' }, path !== undefined && copyButton(path, shownPath), ...actions),
  ];
}
