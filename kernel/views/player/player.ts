// One picture that moves through the steps of a film.
import type { Film } from '../../inspect/facts/film.ts';
import { sceneAt, type SceneCall, stackAt } from '../../inspect/film/scenes.ts';
import { html, keepPlainKeys } from '../dom.ts';
import type { ShownBox } from '../drawing/box.ts';
import type { Layout } from '../drawing/layout.ts';
import { Explorer } from '../explorer/explorer.ts';
import { legendOf } from '../explorer/legend.ts';
import { notice, Questions, type Surroundings, type View } from '../explorer/questions.ts';
import { formatCount } from '../numbers.ts';
import { CodePanes } from './code-panes.ts';
import { Controls } from './controls.ts';
import { layOutFilm } from './film-layout.ts';

/** What the panes of code leave of the width. */
const PICTURE_SHARE = 0.62;
const LONGEST_SENTENCE = 1000;
const NOT_THIS_STEP = 'This is about the heap as it is now, and not as it was at this step.';

/** How many functions are running at each step. Top-level code goes by the name of its source. */
function callDepthsOf({ steps, frames, sources }: Film): number[] {
  const depths: number[] = [];
  for (const { name, source, caller } of frames) {
    depths.push(caller === undefined ? Number(name !== sources[source].name) : 1 + (depths[caller] ?? 0));
  }
  return steps.map(({ frame }) => depths[frame ?? -1] ?? 0);
}

/** Between them, these have every mark that some step shows. */
function samplesOf({ steps }: Film): ShownBox[] {
  return steps.flatMap(({ added = [], changed = [] }) => [
    ...added,
    ...changed.map(({ id, rows = [], garbage, trial }): ShownBox => {
      return { id, kind: 'object', label: '', rows, garbage, trial: trial ?? undefined };
    }),
  ]);
}

/** The boxes that a step is about, the most important last. */
function spotlightOf(boxes: ShownBox[], touched: Set<string>): string[] {
  const weightOf = ({ kind, change }: ShownBox): number => (change === 'freed' ? 2 : kind === 'roots' ? 0 : 1);
  return boxes
    .filter(({ id }) => touched.has(id))
    .toReversed()
    .sort((a, b) => weightOf(a) - weightOf(b))
    .map(({ id }) => id);
}

export class Player implements View {
  readonly element = html('div', {
    class: 'dtor-view dtor-player',
    role: 'group',
    'aria-label': 'Player',
    tabindex: -1,
  });
  private readonly sentence = html('div', { class: 'dtor-sentence', 'aria-live': 'polite' });
  private readonly film: Film;
  private readonly layout: Layout;
  private readonly panes: CodePanes;
  private readonly controls: Controls;
  private readonly explorer: Explorer;
  private readonly questions: Questions;

  /** What is born in a preview is gone afterwards, so the kernel cannot be asked about it. */
  constructor(film: Film, isPreview: boolean, surroundings: Surroundings) {
    const depths = callDepthsOf(film);
    const real = new Set(film.steps[0].added?.map(({ id }) => id));
    const targetOf = ({ id, uid, kind }: ShownBox): string | undefined =>
      kind === 'object' && (!isPreview || real.has(id)) ? uid : undefined;
    this.film = film;
    this.panes = new CodePanes(film, Math.max(...depths) + 1);
    const hasCode = this.panes.element.hasChildNodes();
    this.layout = layOutFilm(film, surroundings.width * (hasCode ? PICTURE_SHARE : 1));
    this.questions = new Questions(surroundings);
    this.explorer = new Explorer({
      screen: this.element,
      actionsFor: (box) => this.questions.buttonsFor(targetOf(box), () => Promise.resolve(NOT_THIS_STEP)),
    });
    this.explorer.legend.append(...legendOf(samplesOf(film)));
    this.controls = new Controls(film, depths, (position) => this.show(position));
    this.element.append(
      this.controls.element,
      this.sentence,
      html('div', { class: 'dtor-panes' }, hasCode && this.panes.element, this.explorer.element),
      film.limit === null
        ? ''
        : notice(`Step ${formatCount(film.steps.length)} is the last. ${film.limit.slice(0, LONGEST_SENTENCE)}`),
      this.questions.element,
    );
    this.controls.listenTo(this.element);
    keepPlainKeys(this.element);
    this.controls.choose(0);
  }

  dispose(): void {
    this.controls.pause();
    this.explorer.dispose();
    this.questions.dispose();
  }

  /** While no code runs, the source stays where it last was, or waits where it will start. */
  private nearestPlace(position: number): SceneCall | null {
    const { steps } = this.film;
    const last = steps.findLastIndex(({ frame }, step) => step < position && frame !== undefined);
    const step = last >= 0 ? last : steps.findIndex(({ frame }) => frame !== undefined);
    return (step >= 0 && stackAt(this.film, step).find(({ source }) => source.text !== '')) || null;
  }

  private show(position: number): void {
    const scene = sceneAt(this.film, position);
    const { added = [], changed = [], freed = [], output = '' } = this.film.steps[position];
    const touched = new Set([...[...added, ...changed].map(({ id }) => id), ...freed]);
    this.sentence.textContent = scene.text.slice(0, LONGEST_SENTENCE);
    this.sentence.classList.toggle('is-death', scene.deaths.length > 0 || freed.length > 0);
    this.explorer.show(scene.boxes, this.layout, position === 0 ? [] : spotlightOf(scene.boxes, touched));
    this.panes.show(scene, output, scene.stack.length > 0 ? scene.place : this.nearestPlace(position));
  }
}
