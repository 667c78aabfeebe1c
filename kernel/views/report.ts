// Shows a magic's report in a page, with explorers for its pictures and a player for its steps.
import { type Bundle, factsIn, MAX_BOXES, readFilm, readPicture, textIn } from './bundle.ts';
import { html } from './dom.ts';
import drawingStyle from './drawing/style.css';
import { PictureView } from './explorer/picture-view.ts';
import type { Ask, Surroundings, View } from './explorer/questions.ts';
import explorerStyle from './explorer/style.css';
import { Player } from './player/player.ts';
import playerStyle from './player/style.css';
import { sanitize } from './sanitize.ts';
import style from './style.css';

export type { Ask, Bundle };

/** That of an output in a laptop's window, for an element that is not in the page yet. */
const USUAL_WIDTH = 900;
const MAX_PICTURES = 40;
const STYLE_ID = 'dtor-views-style';

function addStyle(): void {
  if (document.getElementById(STYLE_ID) !== null) return;
  document.head.append(html('style', { id: STYLE_ID }, style + drawingStyle + explorerStyle + playerStyle));
}

/** Null if it fails, which leaves the static form in its place. */
function attempt(make: () => View | null): View | null {
  try {
    return make();
  } catch (error) {
    console.warn('dtor: a picture is shown as it was stored.', error);
    return null;
  }
}

function explorePictures(places: Element[], pictures: unknown, surroundings: Surroundings): View[] {
  if (!Array.isArray(pictures) || pictures.length !== places.length || places.length > MAX_PICTURES) return [];
  let room = 2 * MAX_BOXES;
  return places.flatMap((place, position) => {
    const picture = room > 0 ? readPicture(pictures[position]) : null;
    room -= picture === null ? MAX_BOXES : picture.boxes.length;
    const view = picture?.boxes.length ? attempt(() => new PictureView(picture, surroundings)) : null;
    if (view !== null) place.replaceChildren(view.element);
    return view ?? [];
  });
}

/** It takes the place of the report's picture, which stays at hand below it. */
function play(report: HTMLElement, facts: Record<string, unknown>, surroundings: Surroundings): View[] {
  const film = readFilm(facts.film);
  const player = film && attempt(() => new Player(film, facts.magic !== '%%step', surroundings));
  if (player === null) return [];
  const place = report.querySelector('.dtor-picture');
  // A script's steps start from an empty heap, and its picture is of the end.
  if (place === null || facts.magic === '%run' || facts.magic === '%%run') report.append(player.element);
  else {
    const before = html('details', { class: 'dtor-before' }, html('summary', {}, 'The heap before, in one picture'));
    place.replaceWith(html('div', { class: 'dtor-picture' }, player.element, before));
    before.append(place);
  }
  return [player];
}

/** The bundle is an output's data, which need not be trusted. Without `ask`, there are no live features. */
export function showReport(element: HTMLElement, bundle: Bundle, { ask }: { ask?: Ask } = {}): Pick<View, 'dispose'> {
  addStyle();
  const markup = textIn(bundle, 'text/html');
  const content = markup === null ? html('pre', {}, textIn(bundle, 'text/plain') ?? '') : sanitize(markup);
  const report = html('div', { class: 'dtor-report tex2jax_ignore mathjax_ignore' }, content);
  element.classList.add('dtor-output');
  element.replaceChildren(report);
  const surroundings: Surroundings = {
    ask,
    width: report.clientWidth || USUAL_WIDTH,
    showReport: (part, answer) => showReport(part, answer, { ask }),
  };
  const facts = factsIn(bundle);
  const views = [
    ...explorePictures([...report.querySelectorAll('.dtor-picture')], facts.pictures, surroundings),
    ...play(report, facts, surroundings),
  ];
  return { dispose: () => views.forEach((view) => view.dispose()) };
}
