// Reads an output's data, which may be malformed or made to do harm.
import { type Film, film } from '../inspect/facts/film.ts';
import { type Picture, picture } from '../inspect/facts/picture.ts';

export const FACTS_TYPE = 'application/vnd.dtor+json';
/** Well above what dtor draws, and still quick to lay out. */
export const MAX_BOXES = 400;
export const MAX_ROWS = 4000;
const MAX_STEPS = 5000;
/** Of fields, items and characters together. A cell's whole output is limited to less. */
const MAX_WEIGHT = 20_000_000;
const WEIGHT_OF_A_VALUE = 10;

/** An output's data, by MIME type. */
export type Bundle = Readonly<Record<string, unknown>>;

/** A notebook's file has a text as a list of its lines. */
export function textIn(bundle: Bundle, type: string): string | null {
  const lines = [bundle[type]].flat();
  return lines.every((line) => typeof line === 'string') ? lines.join('') : null;
}

export function factsIn(bundle: Bundle): Readonly<Record<string, unknown>> {
  const facts = bundle[FACTS_TYPE];
  return typeof facts === 'object' && facts !== null ? (facts as Record<string, unknown>) : {};
}

/** False too for data that holds itself. */
function isLight(data: unknown): boolean {
  const pending = [data];
  for (let weight = 0; pending.length > 0;) {
    const value = pending.pop();
    if (typeof value === 'string') weight += value.length;
    const parts: unknown[] = typeof value === 'object' && value !== null ? Object.values(value) : [];
    weight += WEIGHT_OF_A_VALUE * (Array.isArray(value) ? value.length : parts.length);
    if (weight > MAX_WEIGHT) return false;
    for (const part of parts) pending.push(part);
  }
  return true;
}

/** Null unless it is well formed, and small enough to draw. */
export function readPicture(data: unknown): Picture | null {
  const read = isLight(data) ? picture.safeParse(data).data : undefined;
  if (read === undefined || read.boxes.length > MAX_BOXES) return null;
  const ids = new Set(read.boxes.map(({ id }) => id));
  const rows = read.boxes.flatMap((box) => box.rows);
  const isWhole = ids.size === read.boxes.length && rows.every(({ arrow }) => !arrow || ids.has(arrow.to));
  return isWhole && rows.length <= MAX_ROWS ? read : null;
}

/** Null unless it is well formed, and has steps to move between. */
export function readFilm(data: unknown): Film | null {
  const read = isLight(data) ? film.safeParse(data).data : undefined;
  if (read === undefined || read.steps.length < 2 || read.steps.length > MAX_STEPS) return null;
  const { steps, frames, sources } = read;
  const hasSources = frames.every(({ source }) => source < sources.length);
  return hasSources && steps.every(({ frame = -1 }) => frame < frames.length) ? read : null;
}
