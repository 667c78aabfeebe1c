// Beside the picture: the source with the current line, the call stack, and the output so far.
import type { Film } from '../../inspect/facts/film.ts';
import type { Scene, SceneCall } from '../../inspect/film/scenes.ts';
import { html } from '../dom.ts';
import { formatCount } from '../numbers.ts';

/** Lines are put in the page this many at a time. */
const PAGE = 200;
const LONGEST_LINE = 400;
const MAX_CALLS = 30;
const MAX_OUTPUT = 4000;
/** A comment, a string, a variable or a keyword. Colour is only a help here, so a line is read on its own. */
const TOKEN = new RegExp(
  String.raw`(\/\/.*|'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|\$\w+|` +
    String.raw`\b(?:class|function|fn|new|return|yield|echo|unset|if|else|for|foreach|while|try|catch|finally|throw` +
    String.raw`|public|private|protected|static|use|null|as)\b)`,
);
const TOKEN_CLASSES: Record<string, string> = { '/': 'is-comment', "'": 'is-text', '"': 'is-text', $: 'is-variable' };

function lineOf(text: string, number: number): HTMLElement {
  const parts = (text.length > LONGEST_LINE ? `${text.slice(0, LONGEST_LINE)}…` : text)
    .split(TOKEN)
    .map((part, at) => (at % 2 === 0 ? part : html('span', { class: TOKEN_CLASSES[part[0]] ?? 'is-keyword' }, part)));
  return html('div', { class: 'dtor-line', 'data-line': number }, html('span', {}, ...parts));
}

function pane(name: string, title: HTMLElement | string, body: HTMLElement): HTMLElement {
  return html('section', { class: `dtor-pane is-${name}` }, html('div', { class: 'dtor-pane-title' }, title), body);
}

export class CodePanes {
  readonly element: HTMLElement;
  private readonly sourceName = html('span');
  private readonly source = html('div', { class: 'dtor-source' });
  private readonly stack = html('div', { class: 'dtor-stack' });
  private readonly output = html('div', { class: 'dtor-printed' });
  private page: { source: SceneCall['source']; start: number } | null = null;

  /** A pane that would stay empty in every step is left out. */
  constructor({ steps, frames, sources }: Film, deepest: number) {
    this.element = html(
      'div',
      { class: 'dtor-code' },
      sources.some(({ text }) => text !== '') && pane('source', this.sourceName, this.source),
      frames.length > 0 && pane('stack', 'Call stack', this.stack),
      steps.some(({ output }) => output) && pane('output', 'Output so far', this.output),
    );
    this.stack.style.setProperty('--dtor-lines', String(Math.min(deepest, 4)));
  }

  /** `printed` is the end of the output that this step added. The source shows `place`, even if no code is running. */
  show({ stack, output }: Scene, printed: string, place: SceneCall | null): void {
    this.showSource(place, stack.length > 0);
    this.stack.replaceChildren(
      ...stack
        .slice(0, MAX_CALLS)
        .map(({ name, line }) => html('div', {}, html('span', {}, name.slice(-LONGEST_LINE)), `line ${line}`)),
      stack.length > MAX_CALLS ? `and ${formatCount(stack.length - MAX_CALLS)} more` : '',
    );
    if (stack.length === 0) this.stack.append('No PHP code is running');
    const kept = output.length > MAX_OUTPUT ? `…${output.slice(-MAX_OUTPUT)}` : output;
    const boundary = Math.max(0, kept.length - printed.length);
    this.output.replaceChildren(kept.slice(0, boundary), html('mark', {}, kept.slice(boundary)));
    this.output.scrollTop = this.output.scrollHeight;
  }

  private showSource(place: SceneCall | null, isRunning: boolean): void {
    this.source.querySelector('[aria-current]')?.removeAttribute('aria-current');
    this.sourceName.textContent = place?.source.name.slice(-LONGEST_LINE) ?? 'Source';
    if (place === null) return;
    const { source, line } = place;
    const start = Math.max(0, Math.floor((line - source.firstLine) / PAGE) * PAGE - PAGE / 10);
    if (this.page?.source !== source || this.page.start !== start) {
      const lines = source.text.split('\n').slice(start, start + PAGE + PAGE / 5);
      this.source.replaceChildren(...lines.map((text, at) => lineOf(text, source.firstLine + start + at)));
      this.page = { source, start };
    }
    const current = this.source.querySelector<HTMLElement>(`[data-line="${line}"]`);
    if (current === null) return;
    if (isRunning) current.setAttribute('aria-current', 'step');
    const { scrollTop, clientHeight } = this.source;
    const isInView =
      current.offsetTop >= scrollTop && current.offsetTop + current.offsetHeight <= scrollTop + clientHeight;
    if (!isInView) this.source.scrollTop = current.offsetTop - clientHeight / 3;
  }
}
