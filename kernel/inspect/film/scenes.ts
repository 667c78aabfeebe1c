// Rebuilds a step of a film from the changes that lead to it. Browsers run this, so it imports only types.
import type { BoxChange, Film, FilmBox, FilmStep } from '../facts/film.ts';

export interface SceneCall {
  name: string;
  source: Film['sources'][number];
  line: number;
}

/** All that there is to show at one step. */
export interface Scene extends Pick<FilmStep, 'kind' | 'text'> {
  /** Innermost first. Its length is the depth, for stepping over calls. */
  stack: SceneCall[];
  /** The innermost call whose source is stored. */
  place: SceneCall | null;
  phase: NonNullable<FilmStep['phase']> | null;
  /** All that has been printed so far. */
  output: string;
  deaths: string[];
  /** `change` on a box, and `changed` on a row, mark what this step did. */
  boxes: FilmBox[];
}

export function stackAt({ steps, frames, sources }: Film, index: number): SceneCall[] {
  const stack: SceneCall[] = [];
  // A caller comes before its callee, so stored facts cannot make this loop for ever.
  for (let at = steps[index].frame, above = frames.length; at !== undefined && at < above;) {
    const { name, source, line, caller } = frames[at];
    stack.push({ name, source: sources[source], line });
    [above, at] = [at, caller];
  }
  return stack;
}

export function changedBox(box: FilmBox, change: BoxChange, isShown: boolean): FilmBox {
  const { at = 0, dropped = 0, rows = [], trial = box.trial, ...fields } = change;
  const old = new Set(isShown ? box.rows.map((row) => JSON.stringify(row)) : []);
  const fresh = rows.map((row) => (!isShown || old.has(JSON.stringify(row)) ? row : { ...row, changed: true }));
  const formerCount = isShown && fields.refcount !== undefined ? { change: box.refcount } : {};
  return {
    ...box,
    ...fields,
    ...formerCount,
    trial: trial ?? undefined,
    rows: box.rows.toSpliced(at, dropped, ...fresh),
  };
}

function boxesAt({ steps }: Film, index: number): FilmBox[] {
  const boxes = new Map<string, FilmBox>();
  const update = (id: string, make: (box: FilmBox) => FilmBox): void => {
    if (boxes.has(id)) boxes.set(id, make(boxes.get(id)!));
  };
  for (let at = 0; at <= index; at++) {
    const { added = [], changed: changes = [], freed = [], hidden = [] } = steps[at];
    const isShown = at === index;
    for (const id of hidden) boxes.delete(id);
    for (const box of added) boxes.set(box.id, isShown ? box : { ...box, change: undefined });
    for (const change of changes) update(change.id, (box) => changedBox(box, change, isShown));
    for (const id of freed) {
      if (isShown) update(id, (box) => ({ ...box, change: 'freed', refcount: undefined, notes: undefined }));
      else boxes.delete(id);
    }
  }
  // A freed box has the rows that it had last, and what they led to may have gone.
  return [...boxes.values()].map((box) => ({
    ...box,
    rows: box.rows.filter(({ arrow }) => arrow === undefined || boxes.has(arrow.to)),
  }));
}

export function sceneAt(film: Film, index: number): Scene {
  const { kind, text, deaths = [] } = film.steps[index];
  const past = film.steps.slice(0, index + 1);
  const stack = stackAt(film, index);
  return {
    kind,
    text,
    stack,
    place: stack.find(({ source }) => source.text !== '') ?? null,
    phase: past.findLast(({ phase }) => phase !== undefined)?.phase ?? null,
    output: past.map(({ output = '' }) => output).join(''),
    deaths,
    boxes: boxesAt(film, index),
  };
}
