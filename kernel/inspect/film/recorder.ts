// Records the player's steps: it hears each statement of the user's own code, and each event on the heap.
import { awaitsDestructor } from '../../php/heap/destructors.ts';
import type { ShutdownPhase, TrialStage } from '../../php/heap/observer.ts';
import { CALL_DISCARDS } from '../../php/runtime/calls/function.ts';
import type { Code, Step } from '../../php/runtime/frames/code.ts';
import {
  addStepListener,
  type Point,
  removeStepListener,
  type StepListener,
} from '../../php/runtime/frames/stepping.ts';
import type { UserFrame } from '../../php/runtime/frames/user-frame.ts';
import { request } from '../../php/runtime/request.ts';
import { toByteArray } from '../../php/values/bytes.ts';
import { OBJECT_DESTRUCTED, PhpObject } from '../../php/values/object.ts';
import type { Counted, Slot } from '../../php/values/value.ts';
import type { Death } from '../deaths/death.ts';
import type { OpenDeath } from '../deaths/open-death.ts';
import type { Film, FilmBox, FilmStep } from '../facts/film.ts';
import type { History, Listener } from '../history.ts';
import { callName, labelOf, plural, variableName } from '../labels.ts';
import { whySkipped } from '../recording.ts';
import { unwatched } from '../watch.ts';
import { describeStatement } from './effects.ts';
import type { Ending } from './holds.ts';
import { describeCall, describeDeath, describeReturn, describeUnwinding, PHASES } from './narration.ts';
import { OwnCode } from './own-code.ts';
import { Reel } from './reel.ts';
import { type Focus, type Picture, Stage } from './stage.ts';
import { type TrialStep, TrialSteps } from './trial.ts';

/** In slots and frames looked at. It is no time, so that a film is the same wherever it is made. */
const MOST_WORK = 1_500_000;
/** Past so many in a row, only a destructor of the user's gets steps. Other deaths are counted. */
const MOST_DEATHS_IN_A_ROW = 25;
const MOST_BIRTHS = 200;
const MOST_BIRTHS_SOUGHT = 3;
const MOST_GARBAGE_SOUGHT = 8;
/** One step's output may take a small part of what a film has room for. */
const LONGEST_OUTPUT = 20_000;
/** The other phases get a step only if something happens in them. */
const MAIN_PHASES = new Set<ShutdownPhase>(['shutdownFunctions', 'globals', 'remainingObjects']);

interface Event extends Focus, Pick<FilmStep, 'kind' | 'deaths'> {
  text: string | ((picture: Picture) => string);
  line?: number;
}

/** How often each has happened so far. */
type Counts = Record<'prints' | 'bufferings' | 'suspensions', number>;

/** The statement that a call has started. It gets its step once it is done. */
interface Running {
  step: Step;
  is: 'statement' | 'turn' | 'suspended';
  /** How things stood as it started. */
  boxes: Map<string, FilmBox>;
  counts: Counts;
}

export interface FilmOptions {
  /** If false, the top-level code is dtor's own, and gets no steps. */
  showsPiece: boolean;
  /** What the first collection is known to find. It is shown however many live candidates come before it. */
  garbage?: Counted[];
}

export class FilmRecorder implements Listener, StepListener {
  private readonly own: OwnCode;
  private readonly reel: Reel;
  private stage!: Stage;
  private history!: History;
  private readonly running = new WeakMap<UserFrame, Running | null>();
  private readonly born = new Set<PhpObject>();
  /** Their death has had its first step, and they are not freed yet. */
  private readonly destructing = new Set<PhpObject>();
  private readonly decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  private readonly counts: Counts = { prints: 0, bufferings: 0, suspensions: 0 };
  private output = '';
  private phase: ShutdownPhase | null = null;
  private untoldPhase: ShutdownPhase | null = null;
  private untoldDeaths = 0;
  private deathsInARow = 0;
  private ending: Ending | null = null;
  private trial: TrialSteps | null = null;
  private readonly garbage: Counted[];

  constructor({ showsPiece, garbage = [] }: FilmOptions) {
    this.garbage = garbage.slice(0, MOST_GARBAGE_SOUGHT);
    this.own = new OwnCode(showsPiece);
    this.reel = new Reel(this.own);
  }

  get film(): Film {
    return this.reel.film;
  }

  during<Result>(history: History, action: () => Result): Result {
    this.history = history;
    this.stage = new Stage(this.own);
    this.record({ kind: 'start', text: 'This is the heap before anything has run.', subjects: this.garbage });
    if (this.film.limit !== null) return action();
    addStepListener(this);
    try {
      const result = history.listen(this, action);
      this.end();
      return result;
    } finally {
      removeStepListener(this);
    }
  }

  buffered(): void {
    this.counts.bufferings++;
  }

  printed(bytes: string): void {
    this.counts.prints++;
    if (this.film.limit === null && this.output.length <= LONGEST_OUTPUT) this.output += bytes;
  }

  wants(code: Code): boolean {
    return this.own.hasCode(code);
  }

  reached(frame: UserFrame, point: Point, result: Slot): void {
    unwatched(() => {
      this.deathsInARow = 0;
      if (!this.running.has(frame)) this.enter(frame, point);
      if (point === 'throw') this.unwind(frame);
      else if (point === 'yield') this.suspend(frame);
      else if (point === 'return') this.leave(frame, result);
      else {
        this.finishStatement(frame);
        this.start(frame, point);
      }
    });
  }

  created(object: PhpObject): void {
    if (this.born.size < MOST_BIRTHS) this.born.add(object);
  }

  localDies(frame: UserFrame, dying: Counted): void {
    this.ending = this.running.has(frame) ? { frame, dying } : null;
  }

  deathBegins(death: OpenDeath, value: Counted): void {
    if (this.ending?.dying === value) this.stage.roots.endings.push(this.ending);
    this.ending = null;
    if (value instanceof PhpObject) unwatched(() => this.beginDeath(death, value));
  }

  /** PHP has two counts of its own at this point. With any more, the object lives on. */
  destructorEnded(object: PhpObject): void {
    if (this.destructing.delete(object) && object.rc === 2 && request.exception === null) {
      unwatched(() => this.free(object, `The destructor of ${labelOf(object)} has ended, so it is freed`));
    }
  }

  unwindingEnded(object: PhpObject): void {
    if (this.destructing.delete(object) && object.rc === 1) this.free(object, `${labelOf(object)} is freed`);
  }

  resurrected(object: PhpObject): void {
    this.endRelease(object);
    if (!this.stage.shown.has(object)) return;
    const label = unwatched(() => labelOf(object));
    const text = `${label} lives on, as its destructor gave it a holder; it never gets a second call.`;
    this.record({ kind: 'resurrected', text, subjects: [object] });
  }

  freed(_death: Death, value: Counted): void {
    this.endRelease(value);
  }

  fiberLeft(fiber: PhpObject): void {
    this.counts.suspensions += Number(fiber.native!.isSuspended);
    if (!fiber.native!.isSuspended || !this.stage.shown.has(fiber)) return;
    this.record({
      kind: 'yield',
      text: `${labelOf(fiber)} is suspended, and keeps the variables of its calls meanwhile.`,
    });
  }

  collectionStarts(): void {
    this.trial = null;
    if (request.roots.count > 0) return;
    this.record({ kind: 'collector', text: 'The collector has nothing to examine, as the root buffer is empty.' });
  }

  trialReaches(stage: TrialStage): void {
    if (stage !== 'candidates') return this.recordTrial((trial) => trial[stage]());
    const isAgain = this.trial !== null;
    this.trial = new TrialSteps(this.stage, this.own);
    const subjects = this.garbage.splice(0);
    this.recordTrial((trial) => trial.candidates(this.focus({ subjects }), isAgain));
  }

  subtractedFrom(root: Counted): void {
    this.recordTrial((trial) => trial.subtractedFrom(root));
  }

  garbageFound(garbage: Counted[], doomed: PhpObject[]): void {
    this.deathsInARow = 0;
    this.recordTrial((trial) => trial.found(this.focus({}), garbage, doomed));
  }

  shutdownPhase(phase: ShutdownPhase): void {
    this.stage.roots.endings = [];
    this.deathsInARow = 0;
    if (this.output !== '' || this.untoldDeaths > 0) this.catchUp(true);
    this.phase = this.untoldPhase = phase;
    if (MAIN_PHASES.has(phase)) this.catchUp();
  }

  globalVisited(name: string, pass: number, removed: boolean): void {
    const slot = removed || pass > 1 ? undefined : request.globals.find(name)?.value;
    if (!this.stage.shown.has(slot as Counted)) return;
    const reason = unwatched(() => whySkipped(slot));
    if (reason !== null) this.record({ kind: 'shutdown', text: `It passes over ${variableName(name)}: ${reason}.` });
  }

  reachedOwnLimit(): void {
    this.reel.stop("the code has run into a limit of dtor's, where PHP would differ");
    this.leaveIfFull();
  }

  private enter(frame: UserFrame, point: Point): void {
    const { kind, includedBy } = frame.code;
    this.running.set(frame, null);
    if (kind === 'script') this.stage.roots.noteNames(frame);
    if (point === 'throw' || (kind === 'script' && includedBy === null)) return;
    const text = describeCall(frame, this.phase === 'shutdownFunctions' && frame.previous === request.rootFrame);
    this.record({ kind: 'call', text, line: frame.fn.signature.line });
  }

  private start(frame: UserFrame, is: Running['is']): void {
    this.running.set(frame, { step: frame.step, is, boxes: this.reel.boxes, counts: { ...this.counts } });
  }

  private finishStatement(frame: UserFrame): void {
    const running = this.running.get(frame);
    // Nothing happens as a `try` block starts.
    if (!running || /^try\b/i.test(running.step.statementText)) return;
    const { step, boxes: before, counts } = running;
    const has = (event: keyof Counts): boolean => this.counts[event] > counts[event];
    const { born, freed } = this.reel;
    const text = (after: Picture): string =>
      describeStatement({
        frame,
        step,
        is: request.fiber !== null && has('suspensions') ? 'suspended' : running.is,
        output: has('prints') ? 'printed' : has('bufferings') ? 'buffered' : null,
        before,
        after: after.boxes,
        born,
        freed: new Set([...before.keys()].filter((id) => freed.has(id) || after.freed.includes(id))),
      });
    const subjects = [...this.born].filter((object) => object.rc > 0 && this.own.hasObject(object));
    this.record({ kind: 'statement', text, line: step.line, subjects: subjects.slice(0, MOST_BIRTHS_SOUGHT) });
  }

  private suspend(frame: UserFrame): void {
    this.start(frame, 'suspended');
    this.record({ kind: 'yield', text: `${callName(frame)} yields, and its generator keeps its variables meanwhile.` });
  }

  private leave(frame: UserFrame, result: Slot): void {
    const isFunction = frame.code.kind === 'function';
    if (!isFunction || this.running.get(frame)?.step.statement !== frame.step.statement) this.finishStatement(frame);
    if (!isFunction) return;
    if (!(frame.count & CALL_DISCARDS)) this.stage.roots.results.set(frame, result);
    this.record({ kind: 'return', text: describeReturn(frame, result) });
  }

  private unwind(frame: UserFrame): void {
    this.running.set(frame, null);
    this.record({ kind: 'throw', text: describeUnwinding(frame) });
  }

  private beginDeath(death: OpenDeath, object: PhpObject): void {
    const isCalled = death.destructorOnly || (awaitsDestructor(object) && death.trigger !== 'collector');
    const isClosed = object.native?.isSuspended === true && (death.destructorOnly || death.trigger !== 'collector');
    // The collector frees what it has destructed in a later search.
    const isFirstStep = isCalled || !(object.flags & OBJECT_DESTRUCTED);
    if (!(isCalled && this.own.hasFile(object.cls.file))) {
      const isOfInterest = (): boolean => isCalled || this.stage.shown.has(object) || this.own.hasObject(object);
      if (this.deathsInARow >= MOST_DEATHS_IN_A_ROW || !isOfInterest()) {
        this.untoldDeaths++;
        return;
      }
      this.deathsInARow++;
    }
    const deaths = isFirstStep ? [death.label] : undefined;
    if (!isCalled && !isClosed) {
      return this.record({ kind: 'freed', text: describeDeath(death, 'it is freed'), freed: object, deaths });
    }
    if (!death.destructorOnly) this.destructing.add(object);
    const next = isClosed ? 'it is closed where it waits' : 'its destructor is called';
    this.record({ kind: 'destructor', text: describeDeath(death, next), subjects: [object], deaths });
  }

  private free(object: PhpObject, clause: string): void {
    this.record({ kind: 'freed', text: `${clause}.`, freed: object });
  }

  private endRelease(value: Counted): void {
    const { endings } = this.stage.roots;
    if (endings.at(-1)?.dying === value) endings.pop();
  }

  private end(): void {
    this.stage.roots.endings = [];
    if (this.output === '' && this.untoldDeaths === 0) this.untoldPhase = null;
    const text =
      request.phase === 'ended'
        ? "The script has ended, and PHP lets go of the request's memory with no more destructors."
        : 'The code has ended.';
    this.record({ kind: 'end', text, isReleasing: false });
  }

  private focus(focus: Focus): Focus {
    const { current, isCollecting } = this.history;
    return { born: this.born, isReleasing: current !== undefined || isCollecting, ...focus };
  }

  /** Tells what is owed from before the next step. */
  private catchUp(hasOutput = false): void {
    const { untoldPhase: phase, untoldDeaths: deaths } = this;
    const show = (caption: Pick<FilmStep, 'kind' | 'text' | 'phase'>): void => {
      const output = hasOutput ? this.takeOutput() : undefined;
      if (this.film.limit === null) {
        this.reel.add({ ...caption, output }, { boxes: [...this.reel.boxes.values()], freed: [] });
      }
    };
    [this.untoldPhase, this.untoldDeaths] = [null, 0];
    if (phase !== null) show({ kind: 'shutdown', text: PHASES[phase], phase });
    if (deaths > 0) {
      show({ kind: 'freed', text: `The end of ${plural(deaths, 'more object')} is not shown step by step.` });
    }
    this.leaveIfFull();
  }

  private record({ kind, text, line, deaths, ...focus }: Event): void {
    this.catchUp();
    if (this.film.limit !== null) return;
    unwatched(() => {
      const picture = this.stage.draw(this.focus(focus));
      const sentence = typeof text === 'string' ? text : text(picture);
      this.reel.add({ kind, text: sentence, deaths, output: this.takeOutput() }, picture, line);
    });
    this.born.clear();
    this.leaveIfFull();
  }

  private recordTrial(make: (trial: TrialSteps) => TrialStep | null): void {
    this.catchUp();
    const step = this.film.limit === null ? unwatched(() => make(this.trial!)) : null;
    if (step !== null) this.reel.add({ kind: 'collector', text: step.text, output: this.takeOutput() }, step.picture);
    this.leaveIfFull();
  }

  private takeOutput(): string | undefined {
    const { output } = this;
    this.output = '';
    const text = this.decoder.decode(toByteArray(output.slice(0, LONGEST_OUTPUT)), { stream: true });
    return (output.length > LONGEST_OUTPUT ? `${text}… [the player leaves out the rest]\n` : text) || undefined;
  }

  /** From there on, the code runs at its usual speed. */
  private leaveIfFull(): void {
    if (this.stage.work + this.reel.work > MOST_WORK) this.reel.stop('more steps would take too long to draw');
    if (this.film.limit === null) return;
    removeStepListener(this);
    this.history.stopTelling(this);
  }
}
