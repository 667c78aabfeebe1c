// Follows strings for a trace. One that is freed within the statement that made it, as most are, is never told.
import { visitRoots } from '../../php/heap/roots.ts';
import type { Step } from '../../php/runtime/frames/code.ts';
import { callerFrame, currentStep } from '../../php/runtime/frames/stack.ts';
import type { UserFrame } from '../../php/runtime/frames/user-frame.ts';
import type { Visitor } from '../../php/values/children.ts';
import { CountedString, watchBirths } from '../../php/values/strings.ts';
import type { Counted } from '../../php/values/value.ts';
import { isContainer, visitWithKeys } from '../heap-index.ts';
import { labelOf } from '../labels.ts';
import { unwatchField, watchField } from '../watch.ts';

/** Watching a string makes it several times its size, and its use much slower. */
const MOST_WATCHED = 50_000;
const MOST_YOUNG = 2000;
/** How many slots the search for older strings looks at. */
const MOST_SEARCHED = 1_000_000;

export interface StringEvents {
  /** Reports all that has happened so far. It calls `settle`. */
  flush(): void;
  stringEvent(event: 'created' | 'changed' | 'freed', label: string, step: Step | null): void;
  /** `step` is that of its birth, for the holders that it got in the same statement. */
  bornWith(label: string, count: number, step: Step | null): void;
  countChanges(string: CountedString, from: number, to: number): void;
}

/** A string whose statement is still running, as it was last seen. */
interface Youth {
  step: Step | null;
  frame: UserFrame | null;
  statement: Step['statement'] | undefined;
  text: string;
  count: number;
}

/** What a `return` makes is a temporary of the caller's statement. */
function receivingFrame(): UserFrame | null {
  let frame = callerFrame();
  while (frame?.code.kind === 'function' && /^return\b/i.test(frame.step.statementText)) {
    frame = callerFrame(frame.previous);
  }
  return frame;
}

function isRunning({ frame, statement }: Youth): boolean {
  if (frame?.step.statement !== statement) return false;
  let running = callerFrame();
  while (running !== null && running !== frame) running = callerFrame(running.previous);
  return running !== null;
}

export class TracedStrings {
  /** There were more strings than it could follow. */
  isCutShort = false;
  private readonly events: StringEvents;
  private readonly watched = new Set<CountedString>();
  private readonly young = new Map<CountedString, Youth>();
  private everWatched = 0;
  private lastChange: { string: CountedString; statement: unknown } | null = null;
  /** While this instruction runs, no other young string grows up. */
  private checkedAt: Step | null = null;
  private stopWatchingBirths: (() => void) | null = null;

  constructor(events: StringEvents) {
    this.events = events;
  }

  start(): void {
    const containers = new Set<Counted>();
    let searched = 0;
    const meet: Visitor = (slot, kind) => {
      if (++searched > MOST_SEARCHED || kind === 'literal') return;
      if (slot instanceof CountedString) this.watch(slot);
      else if (isContainer(slot)) containers.add(slot);
    };
    visitRoots(meet);
    for (const container of containers) if (searched <= MOST_SEARCHED) visitWithKeys(container, meet);
    this.isCutShort ||= searched > MOST_SEARCHED;
    this.stopWatchingBirths = watchBirths((string) => this.born(string));
  }

  stop(): void {
    this.stopWatchingBirths?.();
    this.stopWatchingBirths = null;
    for (const string of this.watched) this.unwatch(string);
  }

  /** Tells of the young strings that have outlived their statement. */
  settle(): void {
    for (const [string, youth] of this.young) {
      if (isRunning(youth)) continue;
      this.young.delete(string);
      this.events.stringEvent('created', labelOf(youth.text), youth.step);
      if (youth.count > 1) this.events.bornWith(labelOf(youth.text), youth.count, youth.step);
    }
  }

  private catchUp(): void {
    const step = currentStep();
    if (step === this.checkedAt) return;
    this.checkedAt = step;
    if ([...this.young.values()].some((youth) => !isRunning(youth))) this.events.flush();
  }

  private born(string: CountedString): void {
    const step = currentStep();
    // Each exception has a copy of its file's name.
    if (string.text === step?.file || this.isCutShort) return;
    this.catchUp();
    this.isCutShort = this.young.size >= MOST_YOUNG;
    if (this.stopWatchingBirths === null || !this.watch(string)) return;
    const frame = receivingFrame();
    this.young.set(string, { step, frame, statement: frame?.step.statement, text: string.text, count: 1 });
  }

  private watch(string: CountedString): boolean {
    if (this.watched.has(string)) return false;
    if (++this.everWatched > MOST_WATCHED) {
      this.isCutShort = true;
      return false;
    }
    this.watched.add(string);
    watchField(string, 'rc', { written: (from, to) => this.countWritten(string, from, to) });
    watchField(string, 'text', { written: (from, to) => this.textWritten(string, from, to) });
    return true;
  }

  private unwatch(string: CountedString): void {
    this.young.delete(string);
    if (!this.watched.delete(string)) return;
    unwatchField(string, 'rc');
    unwatchField(string, 'text');
  }

  private countWritten(string: CountedString, from: number, to: number): void {
    this.catchUp();
    const youth = this.young.get(string);
    if (youth !== undefined) youth.count = to;
    else if (this.watched.has(string)) this.events.countChanges(string, from, to);
    if (to > 0) return;
    if (youth === undefined) this.tell('freed', string.text);
    this.unwatch(string);
  }

  private textWritten(string: CountedString, from: string, to: string): void {
    this.catchUp();
    const youth = this.young.get(string);
    if (youth !== undefined) return void (youth.text = to);
    // A statement that a loop repeats is told once.
    const statement = currentStep()?.statement;
    if (this.lastChange?.string === string && this.lastChange.statement === statement) return;
    this.lastChange = { string, statement };
    this.tell('changed', from);
  }

  private tell(event: 'changed' | 'freed', text: string): void {
    this.events.flush();
    this.events.stringEvent(event, labelOf(text), currentStep());
  }
}
