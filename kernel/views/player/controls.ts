// The buttons, the slider with its marks of deaths, and the phases of shutdown.
import type { Film, FilmStep } from '../../inspect/facts/film.ts';
import { button, html, icon, iconButton, onKeys } from '../dom.ts';
import { clamp, formatCount } from '../numbers.ts';

const MILLISECONDS_A_STEP = 1100;
/** Marks that would fall within the same one of this many parts of the slider are drawn once. */
const SLIDER_PARTS = 45;
const ICONS = {
  first: 'M4 3v10M12 3L7 8l5 5',
  back: 'M10.5 3l-5 5 5 5',
  next: 'M5.5 3l5 5-5 5',
  last: 'M12 3v10M4 3l5 5-5 5',
  play: 'M5 3v10l8-5z',
  pause: 'M5.5 3v10M10.5 3v10',
};
const PHASES: Record<NonNullable<FilmStep['phase']>, string> = {
  shutdownFunctions: '1. Shutdown functions',
  globals: '2. Globals, backwards',
  remainingObjects: '3. The rest, by handle',
  outputBuffers: '4. Output buffers',
  session: '5. The session',
  streams: '6. Streams',
  connections: '7. Database connections',
};

export class Controls {
  readonly element: HTMLElement;
  private readonly steps: FilmStep[];
  private readonly depths: number[];
  private readonly show: (position: number) => void;
  private readonly slider = html('input', { type: 'range', min: 0, value: 0, 'aria-label': 'Step' });
  private readonly counter = html('span', { class: 'dtor-counter' });
  private readonly stepsOver = html('input', { type: 'checkbox' });
  private readonly playButton = button('', () => this.togglePlay(), 'Play or pause (Space)');
  private readonly backwards = [
    iconButton(ICONS.first, 'First step', 'Home', () => this.choose(0)),
    iconButton(ICONS.back, 'Previous step', '←', () => this.choose(this.neighbour(-1))),
  ];
  private readonly forwards = [
    iconButton(ICONS.next, 'Next step', '→', () => this.choose(this.neighbour(1))),
    iconButton(ICONS.last, 'Last step', 'End', () => this.choose(Infinity)),
  ];
  private readonly deathButton = button('Next death', () => this.choose(this.nextDeath()), 'Go to the next ✕ (d)');
  /** Each with the step at which it starts. */
  private readonly phases: [start: number, HTMLElement][];
  private position = 0;
  private timer: ReturnType<typeof setInterval> | undefined;

  /** `depths` has the number of running functions at each step. */
  constructor({ steps }: Film, depths: number[], show: (position: number) => void) {
    this.steps = steps;
    this.depths = depths;
    this.show = show;
    this.phases = Object.entries(PHASES)
      .map(([name, title]) => [steps.findIndex(({ phase }) => phase === name), title] as const)
      .flatMap(([start, title]) => (start < 0 ? [] : [[start, button(title, () => this.choose(start))]]));
    this.slider.max = String(steps.length - 1);
    this.slider.addEventListener('input', () => this.choose(this.slider.valueAsNumber));
    this.counter.style.minWidth = `${2 * formatCount(steps.length).length + 3}ch`;
    this.playButton.className = 'dtor-play';
    const bar = html(
      'div',
      { class: 'dtor-bar' },
      ...this.backwards,
      this.playButton,
      ...this.forwards,
      html('div', { class: 'dtor-track' }, this.slider, this.deathMarks()),
      this.counter,
      this.deathButton,
      html('label', { title: 'Skip the steps inside calls (o)' }, this.stepsOver, 'Step over calls'),
    );
    const phases = html('div', { class: 'dtor-phases' }, ...this.phases.map(([, element]) => element));
    this.element = html('div', { class: 'dtor-controls' }, bar, this.phases.length > 0 && phases);
  }

  /** The keys work wherever in the player the focus is. */
  listenTo(player: HTMLElement): void {
    onKeys(player, {
      ArrowRight: () => this.choose(this.neighbour(1)),
      ArrowLeft: () => this.choose(this.neighbour(-1)),
      Home: () => this.choose(0),
      End: () => this.choose(Infinity),
      ' ': () => document.activeElement !== this.stepsOver && this.togglePlay(),
      d: () => this.choose(this.nextDeath()),
      o: () => this.stepsOver.click(),
    });
  }

  choose(position: number): void {
    this.pause();
    this.goTo(position);
  }

  pause(): void {
    clearInterval(this.timer);
    this.timer = undefined;
    this.playButton.replaceChildren(icon(ICONS.play), 'Play');
  }

  private get isAtEnd(): boolean {
    return this.position === this.steps.length - 1;
  }

  private togglePlay(): void {
    if (this.timer !== undefined) return this.pause();
    this.playButton.replaceChildren(icon(ICONS.pause), 'Pause');
    this.timer = setInterval(() => this.goTo(this.neighbour(1)), MILLISECONDS_A_STEP);
    this.goTo(this.isAtEnd ? 0 : this.neighbour(1));
  }

  private goTo(wanted: number): void {
    const position = (this.position = clamp(wanted, 0, this.steps.length - 1));
    if (this.isAtEnd || !this.element.isConnected) this.pause();
    this.slider.valueAsNumber = position;
    this.slider.setAttribute('aria-valuetext', `Step ${position + 1} of ${this.steps.length}`);
    this.counter.textContent = `${formatCount(position + 1)} / ${formatCount(this.steps.length)}`;
    // A disabled button would lose the focus, and the keys with it.
    for (const each of this.backwards) each.ariaDisabled = String(position === 0);
    for (const each of this.forwards) each.ariaDisabled = String(this.isAtEnd);
    this.deathButton.ariaDisabled = String(this.nextDeath() === position);
    const current = this.phases.findLast(([start]) => start <= position)?.[1];
    for (const [, phase] of this.phases) phase.ariaCurrent = phase === current ? 'step' : null;
    this.show(position);
  }

  private neighbour(by: 1 | -1): number {
    const { depths, position } = this;
    let step = position + by;
    if (this.stepsOver.checked) while (depths[step] > depths[position]) step += by;
    return step;
  }

  private nextDeath(): number {
    const step = this.steps.findIndex(({ deaths }, at) => at > this.position && deaths?.length);
    return step < 0 ? this.position : step;
  }

  private deathMarks(): HTMLElement {
    const marks = new Map<number, HTMLElement>();
    this.steps.forEach(({ deaths = [] }, step) => {
      const share = step / (this.steps.length - 1);
      const part = Math.round(share * SLIDER_PARTS);
      if (deaths.length === 0 || marks.has(part)) return;
      const mark = html('span', { class: 'dtor-death', title: deaths.slice(0, 5).join(', ').slice(0, 300) }, '✕');
      mark.style.left = `${100 * share}%`;
      mark.addEventListener('click', () => this.choose(step));
      marks.set(part, mark);
    });
    return html('div', { class: 'dtor-deaths', 'aria-hidden': 'true' }, ...marks.values());
  }
}
