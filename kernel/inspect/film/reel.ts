// Stores a film: each step as its changes, and each call and source once. It holds the film to its limits.
import type { SourceText } from '../../php/runtime/frames/code.ts';
import { callerFrame } from '../../php/runtime/frames/stack.ts';
import type { UserFrame } from '../../php/runtime/frames/user-frame.ts';
import { decodeUtf8 } from '../../php/values/bytes.ts';
import type { BoxChange, Film, FilmBox, FilmStep } from '../facts/film.ts';
import { callName, fileName, formatCount, shorten } from '../labels.ts';
import type { OwnCode } from './own-code.ts';
import type { Picture } from './stage.ts';

export const MOST_STEPS = 1000;
const MOST_BYTES = 900_000;
/** How deep a step lies in a notebook's JSON, which Jupyter saves with one space for each level. */
const INDENT = 9;
const LINES_PER_PART = 300;
const LINES_AROUND_PART = 15;
const LONGEST_LINE = 300;
const LINE_BREAK = /\r\n?|\n/;
/** What a box has when a field is left out. */
const BLANKS = {
  label: '',
  refcount: 0,
  bytes: 0,
  hiddenRows: 0,
  garbage: false,
  destructed: false,
  notes: [],
  trial: null,
};

export type Caption = Pick<FilmStep, 'kind' | 'text' | 'phase' | 'output' | 'deaths'>;

function savedBytes(entry: object): number {
  const json = JSON.stringify(entry, null, 1);
  return new TextEncoder().encode(json).length + json.split('\n').length * INDENT + 2;
}

function isSame(left: unknown, right: unknown): boolean {
  return left === right || JSON.stringify(left) === JSON.stringify(right);
}

function changeOf(before: FilmBox, after: FilmBox): BoxChange | null {
  const change: BoxChange = { id: after.id };
  for (const field of Object.keys(BLANKS) as (keyof typeof BLANKS)[]) {
    if (!isSame(before[field], after[field])) Object.assign(change, { [field]: after[field] ?? BLANKS[field] });
  }
  let [at, oldEnd, newEnd] = [0, before.rows.length, after.rows.length];
  while (at < oldEnd && at < newEnd && isSame(before.rows[at], after.rows[at])) at++;
  while (at < oldEnd && at < newEnd && isSame(before.rows[oldEnd - 1], after.rows[newEnd - 1])) {
    oldEnd--;
    newEnd--;
  }
  if (at < oldEnd || at < newEnd) change.at = at;
  if (at < oldEnd) change.dropped = oldEnd - at;
  if (at < newEnd) change.rows = after.rows.slice(at, newEnd);
  return Object.keys(change).length > 1 ? change : null;
}

function unlessEmpty<Item>(items: Item[]): Item[] | undefined {
  return items.length > 0 ? items : undefined;
}

export class Reel {
  readonly film: Film = { steps: [], frames: [], sources: [], limit: null };
  /** The boxes as the last step has left them, by id. */
  boxes = new Map<string, FilmBox>();
  /** The ids of all that has been new in some step, and of all that has been freed. */
  readonly born = new Set<string>();
  readonly freed = new Set<string>();
  /** How many frames it has looked at. */
  work = 0;
  private readonly own: OwnCode;
  private readonly frameNumbers = new Map<string, number>();
  private readonly sourceNumbers = new Map<SourceText, Map<number, number>>();
  private bytes = 0;

  constructor(own: OwnCode) {
    this.own = own;
  }

  /** `line` stands in for that of the innermost call. Past a limit it adds nothing, and the film says so. */
  add(caption: Caption, picture: Picture, line?: number): void {
    const { steps, frames, sources } = this.film;
    if (steps.length === MOST_STEPS) return this.stop(`it keeps ${formatCount(MOST_STEPS)} steps`);
    const [frameCount, sourceCount] = [frames.length, sources.length];
    const text = caption.text.replace(/…\.$/, '…');
    const whole = { ...caption, text, frame: this.storeStack(line), ...this.changesTo(picture) };
    // Fields that are undefined go, so that the facts are the same before and after they are saved.
    const step = JSON.parse(JSON.stringify(whole)) as FilmStep;
    for (const entry of [step, ...frames.slice(frameCount), ...sources.slice(sourceCount)]) {
      this.bytes += savedBytes(entry);
    }
    if (this.bytes <= MOST_BYTES) return void steps.push(step);
    [frames.length, sources.length] = [frameCount, sourceCount];
    this.stop(`it keeps ${MOST_BYTES / 1000} KB of steps`);
  }

  stop(reason: string): void {
    this.film.limit ??= `The player ends here, before the code did, as ${reason}.`;
  }

  private changesTo({ boxes, freed }: Picture): Pick<FilmStep, 'added' | 'changed' | 'freed' | 'hidden'> {
    const before = this.boxes;
    this.boxes = new Map(boxes.map((box) => [box.id, box]));
    const changes = {
      added: unlessEmpty(boxes.filter(({ id }) => !before.has(id))),
      changed: unlessEmpty(boxes.flatMap((box) => (before.has(box.id) && changeOf(before.get(box.id)!, box)) || [])),
      freed: unlessEmpty(freed),
      hidden: unlessEmpty([...before.keys()].filter((id) => !this.boxes.has(id) && !freed.includes(id))),
    };
    for (const { id, change } of boxes) if (change === 'new') this.born.add(id);
    for (const id of freed) {
      this.boxes.delete(id);
      this.freed.add(id);
    }
    return changes;
  }

  private storeStack(innermostLine?: number): number | undefined {
    const calls: UserFrame[] = [];
    for (let frame = callerFrame(); frame !== null; frame = callerFrame(frame.previous)) {
      if (this.own.isCall(frame.code)) calls.push(frame);
    }
    this.work += calls.length;
    let caller: number | undefined;
    for (const call of calls.toReversed()) {
      const line = (call === calls[0] ? innermostLine : undefined) ?? call.line;
      const frame = { name: callName(call), source: this.storeSource(call.step.source, line), line };
      const key = `${caller} ${frame.source} ${line} ${frame.name}`;
      if (!this.frameNumbers.has(key)) {
        this.frameNumbers.set(key, this.film.frames.push(caller === undefined ? frame : { ...frame, caller }) - 1);
      }
      caller = this.frameNumbers.get(key);
    }
    return caller;
  }

  private storeSource(source: SourceText, line: number): number {
    const isOwn = this.own.hasFile(source.file);
    const part = isOwn ? Math.floor(line / LINES_PER_PART) : 0;
    if (!this.sourceNumbers.has(source)) this.sourceNumbers.set(source, new Map());
    const parts = this.sourceNumbers.get(source)!;
    if (!parts.has(part)) {
      const content = isOwn ? partOf(source.text, part) : { firstLine: 1, text: '' };
      parts.set(part, this.film.sources.push({ name: fileName(source.file), ...content }) - 1);
    }
    return parts.get(part)!;
  }
}

/** A piece of a cell starts with a line break for each line above it, and may end with a `;` that dtor has added. */
function partOf(text: string, part: number): { firstLine: number; text: string } {
  const lines = text.replace(/\n;$/, '').trimEnd().split(LINE_BREAK);
  const firstWritten = lines.findIndex((line) => line !== '');
  const start = Math.max(part * LINES_PER_PART - LINES_AROUND_PART, firstWritten, 0);
  const kept = lines.slice(start, (part + 1) * LINES_PER_PART + LINES_AROUND_PART);
  return { firstLine: start + 1, text: kept.map((line) => shorten(decodeUtf8(line), LONGEST_LINE)).join('\n') };
}
