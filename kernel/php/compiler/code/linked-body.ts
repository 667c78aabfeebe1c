// One function's running code. It starts in the careful form, and gets fast forms of what turns out to run often.
// PHP code cannot notice which form runs, so a preview restores none of this. Generated code knows it as `L`.
import { MethodSite } from '../../runtime/call-sites.ts';
import { firstOf } from '../../runtime/fast-paths.ts';
import { ELSEWHERE, type Outcome, SWITCH } from '../../runtime/frame.ts';
import { CALL_COUNT, type Entry, PhpFunction, type Self } from '../../runtime/function.ts';
import { mustPause } from '../../runtime/interrupts.ts';
import { request } from '../../runtime/request.ts';
import { UserFrame } from '../../runtime/user-frame.ts';
import type { PhpArray } from '../../values/array.ts';
import type { PhpObject } from '../../values/object.ts';
import type { Slot } from '../../values/value.ts';
import { runCarefully } from './careful-form.ts';
import type { CompiledBody } from './compiled-body.ts';
import { generateEntry, generatePieces } from './entrances.ts';
import { Experience } from './experience.ts';
import { expectAnyLinks, type FrameClass, frameMaker, type FrameMaker, newFrameClass } from './frames.ts';
import { fitsOnePiece } from './layout.ts';
import { Optimizer } from './optimizer.ts';
import { type Choice, select, type Selection } from './selection.ts';
import { compileUnit, type Unit } from './support.ts';

type Run = (frame: UserFrame, pc: number, result?: Slot) => Outcome | typeof ELSEWHERE;

/** A form is made anew when it has often lacked an instruction, or assumed wrongly. After this many tries it gets all and assumes nothing. */
const MOST_TRIES = 8;
/** A loop must run this many times as often as a call to be worth a fast form. */
const TURNS_PER_CALL = 2;
/** Up to this many instructions, a function's pieces have all of them, and so the loops that are still to come. */
const SMALL_FUNCTION = 200;
/** A callee gets its fast form with its caller if it is this near, since V8 inlines only where it has never seen another function. */
const NEARLY_HOT = 1 / 4;

const never = (): boolean => false;

function resume(this: UserFrame & { linked: LinkedBody }, result: Slot): Outcome {
  return this.linked.resume(this, result);
}

export class LinkedBody {
  /** The way in that needs no fast form. */
  readonly entry: Entry;
  /** By instruction, the piece that can be entered there. */
  pieceAt: (Run | null)[];
  private readonly body: CompiledBody;
  private readonly fn: PhpFunction;
  private readonly owner = request;
  private readonly warmUp = request.host.warmUp;
  private readonly experience: Experience;
  private readonly Frame: FrameClass;
  private readonly newFrame: FrameMaker;
  /** Each `enter` that it has given the function. Any other wraps these, and stays. */
  private readonly entrances = new WeakSet<Entry['enter']>();
  private fastEntry: Entry | null = null;
  private entryTries = 0;
  private piecesTries = 0;
  /** The instructions that new pieces would be no better for. */
  private covered: Selection['codes'] = [];
  /** How often the careful form has had to do a call, to start elsewhere, and to go on for the driver at each instruction. */
  private slowCalls = 0;
  private detours = 0;
  private readonly slowResumes: number[];

  constructor(body: CompiledBody, fn: PhpFunction) {
    this.body = body;
    this.fn = fn;
    this.experience = new Experience(body, fn.scope, () => this.dropFastForms());
    this.slowResumes = this.experience.runs.slice();
    this.pieceAt = this.slowResumes.map(() => null);
    this.Frame = newFrameClass(body);
    this.Frame.prototype = Object.assign(Object.create(UserFrame.prototype) as UserFrame, { fn, code: body, linked: this, resume });
    this.newFrame = frameMaker(this.Frame, body);
    const isWarm = (): boolean => this.fastEntry !== null || this.slowCalls >= this.warmUp * NEARLY_HOT;
    this.entry = {
      enter: (self, holder, count, a, b, c, d) => this.callSlowly(self, holder, firstOf(count & CALL_COUNT, a, b, c, d), null, count & ~CALL_COUNT),
      apply: (self, holder, args, named, flags) => this.callSlowly(self, holder, args, named, flags),
      warming: body.usesTable ? undefined : { isWarm, finish: () => void this.useFastEntry() },
    };
    this.entrances.add(this.entry.enter);
  }

  /** Runs the frame from this instruction on, in whichever forms have it. */
  proceed(frame: UserFrame, start: number, result?: Slot): Outcome {
    for (let pc = start; ; pc = frame.pc) {
      const piece = this.pieceAt[pc] ?? this.detourAt(pc);
      const outcome = piece === null ? runCarefully(this.body, this.experience, frame, pc, result) : piece(frame, pc, result);
      if (outcome !== ELSEWHERE) return outcome;
    }
  }

  resume(frame: UserFrame, result: Slot): Outcome {
    const pc = frame.pc + 1;
    if (this.pieceAt[pc] === null && this.slowResumes[pc]++ === this.warmUp) this.covered = [];
    return this.proceed(frame, pc, result);
  }

  /** Pushes a new frame, and runs it as far as it goes without the driver. */
  start(self: Self, holder: PhpObject | null, args: Slot[], named: PhpArray | null, flags: number): Outcome {
    const { owner, body } = this;
    const frame = this.newFrame(self, holder, args.length | flags);
    if (body.usesTable) frame.attachTable();
    frame.receive(args, named);
    owner.frame = frame;
    if (--owner.fuel < 0 || (--owner.ticks < 0 && mustPause())) return SWITCH;
    const outcome = this.proceed(frame, 1);
    owner.fuel++;
    return outcome;
  }

  /** For a fast entry that lacks the instruction which the frame names. */
  finishCall(frame: UserFrame): Outcome {
    if (++this.slowCalls > this.warmUp && !this.isLastTry(this.entryTries)) this.dropFastEntry();
    const outcome = this.proceed(frame, frame.pc);
    this.owner.fuel++;
    return outcome;
  }

  onNewEpoch(): void {
    this.dropFastForms();
    this.entryTries = this.piecesTries = 0;
  }

  private instantiate<Made>(unit: Unit<Made>): Made {
    const { experience, fn } = this;
    return unit(this.owner, fn.scope, experience.definitions, experience, this, this.Frame);
  }

  private callSlowly(self: Self, holder: PhpObject | null, args: Slot[], named: PhpArray | null, flags: number): Outcome {
    if (!this.body.usesTable && (this.fastEntry !== null || ++this.slowCalls > this.warmUp)) return this.useFastEntry().apply(self, holder, args, named, flags);
    return this.start(self, holder, args, named, flags);
  }

  private install({ enter, apply }: Entry): void {
    this.entrances.add(enter);
    if (this.entrances.has(this.fn.enter)) Object.assign(this.fn, { enter, apply });
  }

  private useFastEntry(): Entry {
    const isNew = this.fastEntry === null;
    const entry = (this.fastEntry ??= this.owner.host.compiling(0, () => this.makeEntry()));
    this.install(entry);
    if (isNew) this.prepareCallees();
    return entry;
  }

  private makeEntry(): Entry {
    const { body, fn: { signature } } = this;
    const optimizer = this.optimizerFor(++this.entryTries);
    const choice = { hasRun: this.hasRun(1, this.entryTries, 1), isEntry: never, mayBeEntry: never };
    const selection = signature.isGenerator ? null : select(body, optimizer, choice, signature.fixedCount);
    this.slowCalls = 0;
    expectAnyLinks(this.newFrame(null, null, 0));
    return this.instantiate(compileUnit<Entry>(generateEntry(body, signature, selection !== null && fitsOnePiece(selection) ? selection : null, optimizer)));
  }

  private dropFastEntry(): void {
    this.fastEntry = null;
    this.install(this.entry);
  }

  private dropFastForms(): void {
    this.dropFastEntry();
    this.pieceAt.fill(null);
    this.covered = [];
    this.slowCalls = this.detours = 0;
  }

  /** A new piece, if one is due by now. */
  private detourAt(pc: number): Run | null {
    if (this.covered[pc] !== undefined || ++this.detours <= this.warmUp * TURNS_PER_CALL) return null;
    this.detours = 0;
    // If the loops are short, the next call will do, and V8 need not optimize them twice.
    if (this.fastEntry === null && this.slowCalls > 2 && !this.fn.signature.isGenerator) this.useFastEntry();
    else this.owner.host.compiling(0, () => this.makePieces(pc));
    return this.pieceAt[pc];
  }

  private makePieces(start: number): void {
    const { body, fn: { signature: { fixedCount } } } = this;
    const { instructions } = body.emitter;
    const optimizer = this.optimizerFor(++this.piecesTries);
    // What ran just once is most likely the way to the loop.
    const hasRun = this.hasRun(instructions.length > SMALL_FUNCTION ? 2 : 0, this.piecesTries, start);
    const isEntry = (pc: number): boolean => instructions[pc].isEntry || instructions[pc].startsLoop || this.slowResumes[pc] > this.warmUp;
    let selection = select(body, optimizer, { hasRun, isEntry, mayBeEntry: never }, fixedCount);
    if (!fitsOnePiece(selection)) selection = select(body, optimizer, { hasRun, isEntry, mayBeEntry: (pc) => instructions[pc].isClean }, fixedCount);
    this.covered = this.isLastTry(this.piecesTries) ? instructions.map(() => '') : selection.codes;
    if (selection.entries.size === 0) return;
    this.pieceAt.fill(null);
    for (const [piece, entries] of this.instantiate(compileUnit<[Run, number[]][]>(generatePieces(body, selection, optimizer)))) {
      for (const entry of entries) this.pieceAt[entry] = piece;
    }
    this.prepareCallees();
  }

  private isLastTry(attempt: number): boolean {
    return this.warmUp === 0 || attempt > MOST_TRIES;
  }

  private optimizerFor(attempt: number): Optimizer {
    this.owner.epochWatchers.add(this);
    return new Optimizer(this.experience, this.isLastTry(attempt) ? 'nothing' : attempt > MOST_TRIES / 2 ? 'caches' : 'caches and kinds');
  }

  private hasRun(fewestRuns: number, attempt: number, start: number): Choice['hasRun'] {
    return (pc) => this.isLastTry(attempt) || pc === start || this.experience.runs[pc] >= fewestRuns;
  }

  private prepareCallees(): void {
    for (const held of this.experience.definitions) {
      const warming = (held instanceof PhpFunction ? held : held instanceof MethodSite ? held.fn : null)?.warming;
      if (warming?.isWarm()) warming.finish();
    }
  }
}
