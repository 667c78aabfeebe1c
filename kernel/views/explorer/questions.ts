// Questions to a live kernel, and the place where their answers are shown.
import type { Bundle } from '../bundle.ts';
import { button, html } from '../dom.ts';

/**
 * Runs a magic that only looks, outside any cell. It resolves to what that displays, and rejects with its error.
 * It returns null if there is no kernel to ask.
 */
export type Ask = (code: string) => Promise<Bundle[]> | null;

export interface View {
  readonly element: HTMLElement;
  dispose(): void;
}

/** What a view gets from the report around it. */
export interface Surroundings {
  ask?: Ask;
  /** The width that it can expect. */
  width: number;
  showReport(element: HTMLElement, bundle: Bundle): Pick<View, 'dispose'>;
}

const NO_KERNEL = 'This needs a running dtor kernel, in a notebook.';
/** A line break would let a stranger's notebook run code from a button. */
const ONE_LINE = /^[^\p{Cc}\p{Zl}\p{Zp}]+$/u;

export class Questions implements View {
  readonly element = html('div', { class: 'dtor-answer', 'aria-live': 'polite', hidden: '' });
  private readonly surroundings: Surroundings;
  private reports: Pick<View, 'dispose'>[] = [];
  /** Counts the questions, so that only the latest is answered. */
  private turn = 0;
  private asker: Element | null = null;

  constructor(surroundings: Surroundings) {
    this.surroundings = surroundings;
  }

  dispose(): void {
    this.turn++;
    for (const report of this.reports.splice(0)) report.dispose();
  }

  get canAsk(): boolean {
    return this.surroundings.ask !== undefined;
  }

  async ask(code: string): Promise<Bundle[]> {
    return (await this.surroundings.ask?.(code)) ?? Promise.reject(new Error(NO_KERNEL));
  }

  /** `caveat` says how the heap that is asked differs from the one that is shown, if it does. */
  buttonsFor(target: string | undefined, caveat: () => Promise<string | null>): HTMLElement[] {
    if (!this.canAsk || target === undefined || !ONE_LINE.test(target)) return [];
    const question = (magic: string, hint: string): HTMLElement =>
      button(magic, () => this.pose(`${magic} ${target}`, (show) => this.answer(magic, target, caveat, show)), hint);
    return [question('%why', 'Why it is alive, or how it died'), question('%life', 'Its whole story')];
  }

  /** Shows the heading while the work goes on, and then what the work has to show, or its error. */
  async pose(heading: string, work: (show: (part: HTMLElement) => void) => Promise<void>): Promise<void> {
    this.dispose();
    const { turn, element } = this;
    this.asker = document.activeElement;
    const title = html('div', { class: 'dtor-heading' }, html('code', {}, heading), button('Close', this.close));
    const waiting = html('div', { class: 'dtor-quiet' }, 'Waiting for the kernel…');
    element.replaceChildren(title, waiting);
    element.hidden = false;
    const show = (part: HTMLElement): void => (turn === this.turn ? waiting.before(part) : undefined);
    await work(show).catch((error: Error) => show(notice(error.message)));
    if (turn !== this.turn) return;
    waiting.remove();
    element.hidden = element.childElementCount === 1;
    element.scrollIntoView({ block: element.offsetHeight > innerHeight / 2 ? 'start' : 'nearest' });
  }

  private readonly close = (): void => {
    this.dispose();
    this.element.hidden = true;
    this.element.replaceChildren();
    if (this.asker instanceof HTMLElement) this.asker.focus();
  };

  private async answer(
    magic: string,
    target: string,
    caveat: () => Promise<string | null>,
    show: (part: HTMLElement) => void,
  ): Promise<void> {
    const remark = await caveat();
    if (remark !== null) show(notice(remark));
    for (const bundle of await this.ask(`${magic} ${target}`)) {
      const part = html('div');
      show(part);
      if (part.parentElement !== null) this.reports.push(this.surroundings.showReport(part, bundle));
    }
  }
}

export function notice(text: string): HTMLElement {
  return html('div', { class: 'dtor-notice' }, text);
}
