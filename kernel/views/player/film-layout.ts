// One layout for a whole film, so that no box moves. Boxes that are never shown together can share a place.
import type { Film, FilmBox } from '../../inspect/facts/film.ts';
import { changedBox } from '../../inspect/film/scenes.ts';
import { MAX_BOXES, MAX_ROWS } from '../bundle.ts';
import type { Slot } from '../drawing/arrangement.ts';
import { type Size, sizeOf } from '../drawing/box.ts';
import { type Layout, layOut } from '../drawing/layout.ts';

/** Up to this many places, a box takes over only that of one like it. */
const ROOMY = 16;
/** Of boxes and rows, over all steps. A film of dtor's has a fraction of this. */
const MAX_WORK = 400_000;
const WORK_OF_A_BOX = 5;

/** A box, over all the steps that it is in. */
interface Career extends Size {
  box: FilmBox;
  first: number;
  last: number;
  holds: Set<string>;
}

interface SharedSlot extends Slot {
  latest: Career;
  holder: Slot | undefined;
}

function careersIn({ steps }: Film): Map<string, Career> {
  const careers = new Map<string, Career>();
  let work = 0;
  const note = (box: FilmBox, step: number): void => {
    if ((work += WORK_OF_A_BOX + box.rows.length) > MAX_WORK) throw new RangeError('The film is too long');
    const career = careers.get(box.id) ?? { box, first: step, last: 0, width: 0, height: 0, holds: new Set() };
    const { width, height } = sizeOf(box);
    career.width = Math.max(career.width, width);
    career.height = Math.max(career.height, height);
    career.box = { ...box, change: undefined };
    for (const { arrow } of box.rows) if (arrow) career.holds.add(arrow.to);
    careers.set(box.id, career);
  };
  const shown = new Set<string>();
  steps.forEach(({ added = [], changed = [], freed = [], hidden = [] }, step) => {
    for (const id of hidden) shown.delete(id);
    for (const box of added) {
      shown.add(box.id);
      note(box, step);
    }
    for (const change of changed.filter(({ id }) => shown.has(id))) {
      note(changedBox(careers.get(change.id)!.box, change, true), step);
    }
    let rows = 0;
    for (const id of shown) {
      careers.get(id)!.last = step;
      rows += careers.get(id)!.box.rows.length;
    }
    if (shown.size > MAX_BOXES || rows > MAX_ROWS) throw new RangeError('A step has too many boxes');
    for (const id of freed) shown.delete(id);
  });
  return careers;
}

function sortOf({ box: { kind, label } }: Career): string {
  return kind === 'object' ? label.slice(0, label.lastIndexOf('#')) : kind;
}

function vacancyFor(career: Career, holder: Slot | undefined, slots: SharedSlot[]): SharedSlot | undefined {
  const isRoot = career.box.kind === 'roots';
  const vacant = slots.filter((slot) => slot.isRoot === isRoot && slot.latest.last < career.first);
  const alike = vacant.filter(({ latest }) => sortOf(latest) === sortOf(career));
  const lastResort = slots.length >= ROOMY ? (alike[0] ?? vacant[0]) : undefined;
  return alike.find((slot) => isRoot || slot.holder === holder) ?? lastResort;
}

/** Throws if the film is far larger than any that dtor makes. */
export function layOutFilm(film: Film, width: number): Layout {
  const careers = careersIn(film);
  const slots: SharedSlot[] = [];
  const slotsById = new Map<string, SharedSlot>();
  const holders = new Map<string, Slot>();
  for (const [id, career] of careers) {
    const holder = holders.get(id);
    let slot = vacancyFor(career, holder, slots);
    if (slot === undefined) {
      slot = { width: 0, height: 0, isRoot: career.box.kind === 'roots', holds: new Set(), latest: career, holder };
      if (slots.push(slot) > MAX_BOXES) throw new RangeError('The film has too many boxes');
    }
    slot.latest = career;
    slot.width = Math.max(slot.width, career.width);
    slot.height = Math.max(slot.height, career.height);
    slotsById.set(id, slot);
    for (const held of career.holds) if (!holders.has(held)) holders.set(held, slot);
  }
  for (const [id, { holds }] of careers) {
    for (const held of holds) if (slotsById.has(held)) slotsById.get(id)!.holds.add(slotsById.get(held)!);
  }
  return layOut(slotsById, width);
}
