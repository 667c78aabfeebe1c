// One function's running code. It starts in the baseline tier, and gets optimized code for what turns out to run often.
// PHP code cannot notice which tier runs, so a preview restores none of this.
import { MethodSite } from '../../runtime/calls/call-sites.ts';
import { firstOf } from '../../runtime/calls/direct-calls.ts';
import { CALL_COUNT, type Entry, PhpFunction, type Self } from '../../runtime/calls/function.ts';
import { ELSEWHERE, type Outcome, SWITCH } from '../../runtime/frames/frame.ts';
import { isStepped } from '../../runtime/frames/stepping.ts';
import { UserFrame } from '../../runtime/frames/user-frame.ts';
import { mustPause } from '../../runtime/interrupts.ts';
import { request } from '../../runtime/request.ts';
import type { PhpArray } from '../../values/array.ts';
import type { PhpObject } from '../../values/object.ts';
import { deref, type Slot } from '../../values/value.ts';
import { NOTHING } from '../code/fragment.ts';
import { runBaseline } from './baseline.ts';
import type { CompiledBody } from './compiled-body.ts';
import { dumpInstructions, dumpOptimizedCode } from './dump.ts';
import { entrySource, piecesSource } from './entrances.ts';
import { expectAnyLinks, type FrameClass, frameMaker, type FrameMaker, newFrameClass } from './frames.ts';
import { fitsOnePiece } from './layout.ts';
import { OptimizedPrinter } from './optimized-printer.ts';
import { Optimizer } from './optimizer.ts';
import { handover, JUMP, NEXT } from './routines.ts';
import { type Choice, select, type Selection } from './selection.ts';
import { runStepped } from './stepped.ts';
import { TypeFeedback } from './type-feedback.ts';

type Run = (frame: UserFrame, pc: number, result?: Slot) => Outcome | typeof ELSEWHERE;

/** Code that often lacks an instruction, or assumes wrongly, is made anew. After this many tries it assumes nothing. */
const MOST_TRIES = 8;
/** A loop must run this many times as often as a call to be worth optimizing. */
const TURNS_PER_CALL = 2;
/** Up to this many instructions, a function's pieces have all of them, and so the loops that are still to come. */
const SMALL_FUNCTION = 200;
/**
 * A callee that has had this share of its warm-up is optimized along with its caller. V8 inlines a call only if it has
 * always gone to the same JavaScript function.
 */
const NEARLY_HOT = 1 / 4;

const never = (): boolean => false;

function resume(this: UserFrame & { linked: LinkedBody }, result: Slot): Outcome {
  return this.linked.resume(this, result);
}

function finishInstruction(this: UserFrame & { linked: LinkedBody }, result: Outcome): Outcome {
  return this.linked.finish(this, result as Slot);
}

function startOver(this: UserFrame & { linked: LinkedBody }): Outcome {
  return this.linked.proceed(this, this.pc);
}

export class LinkedBody {
  /** The way in that needs no optimized code. */
  readonly entry: Entry;
  /** By instruction, the piece that can be entered there. */
  pieceAt: (Run | null)[];
  private readonly body: CompiledBody;
  private readonly fn: PhpFunction;
  private readonly owner = request;
  private readonly warmUp = request.host.warmUp;
  private readonly feedback: TypeFeedback;
  private readonly Frame: FrameClass;
  private readonly newFrame: FrameMaker;
  /** Each `enter` that it has given the function. Any other wraps these, and stays. */
  private readonly entrances = new WeakSet<Entry['enter']>();
  private optimizedEntry: Entry | null = null;
  private entryTries = 0;
  private piecesTries = 0;
  /** The instructions that new pieces would be no better for. */
  private covered: Selection['codes'] = [];
  /** How often the baseline tier has run a call, been entered in the middle, and been resumed at each instruction. */
  private baselineCalls = 0;
  private detours = 0;
  private readonly baselineResumes: number[];

  constructor(body: CompiledBody, fn: PhpFunction) {
    this.body = body;
    this.fn = fn;
    this.feedback = new TypeFeedback(body, fn.scope, () => this.deoptimize());
    this.baselineResumes = this.feedback.runs.slice();
    this.pieceAt = this.baselineResumes.map(() => null);
    this.Frame = newFrameClass(body);
    this.Frame.prototype = Object.assign(Object.create(UserFrame.prototype) as UserFrame, {
      fn,
      code: body,
      linked: this,
      resume,
      finish: finishInstruction,
      startOver,
    });
    this.newFrame = frameMaker(this.Frame, body);
    const isWarm = (): boolean => this.optimizedEntry !== null || this.baselineCalls >= this.warmUp * NEARLY_HOT;
    const finish = (): void => {
      if (!isStepped(body)) this.useOptimizedEntry();
    };
    this.entry = {
      enter: (self, holder, count, a, b, c, d) =>
        this.callBaseline(self, holder, firstOf(count & CALL_COUNT, a, b, c, d), null, count & ~CALL_COUNT),
      apply: (self, holder, args, named, flags) => this.callBaseline(self, holder, args, named, flags),
      warming: body.usesTable ? undefined : { isWarm, finish },
    };
    this.entrances.add(this.entry.enter);
    dumpInstructions(fn, body);
  }

  /** Runs the frame from this instruction on, in whichever tier has it. */
  proceed(frame: UserFrame, start: number, result?: Slot): Outcome {
    for (let pc = start; ; pc = frame.pc) {
      const piece = this.pieceAt[pc] ?? this.detourAt(pc);
      const outcome = piece === null ? this.runUnoptimized(frame, pc, result) : piece(frame, pc, result);
      if (outcome !== ELSEWHERE) return outcome;
    }
  }

  resume(frame: UserFrame, result: Slot): Outcome {
    const pc = frame.pc + 1;
    if (this.pieceAt[pc] === null && this.baselineResumes[pc]++ === this.warmUp) this.covered = [];
    return this.proceed(frame, pc, result);
  }

  finish(frame: UserFrame, result: Slot): Outcome {
    const { run, operands } = this.body.finishingRoutine(frame.pc);
    handover.result = deref(result);
    const outcome = run(frame, operands, this.feedback, request);
    if (outcome !== NEXT && outcome !== JUMP) return outcome;
    return this.proceed(frame, outcome === NEXT ? frame.pc + 1 : handover.target);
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

  /** For an optimized entry that lacks the instruction which the frame names. */
  finishCall(frame: UserFrame): Outcome {
    if (++this.baselineCalls > this.warmUp && !this.isLastTry(this.entryTries)) this.dropOptimizedEntry();
    const outcome = this.proceed(frame, frame.pc);
    this.owner.fuel++;
    return outcome;
  }

  onNewEpoch(): void {
    this.deoptimize();
    this.entryTries = this.piecesTries = 0;
  }

  private runUnoptimized(frame: UserFrame, pc: number, result: Slot): Outcome | typeof ELSEWHERE {
    const { body, feedback } = this;
    return isStepped(body)
      ? runStepped(body, feedback, frame, pc, result)
      : runBaseline(body, feedback, frame, pc, result);
  }

  private compile<Made>(print: (printer: OptimizedPrinter) => string): Made {
    const printer = new OptimizedPrinter(this.body, this.feedback);
    const source = print(printer);
    dumpOptimizedCode(this.fn, source);
    return printer.compile(source, { owner: this.owner, linked: this, Frame: this.Frame });
  }

  private callBaseline(
    self: Self,
    holder: PhpObject | null,
    args: Slot[],
    named: PhpArray | null,
    flags: number,
  ): Outcome {
    const isDue = !this.body.usesTable && (this.optimizedEntry !== null || ++this.baselineCalls > this.warmUp);
    if (isDue && !isStepped(this.body)) {
      return this.useOptimizedEntry().apply(self, holder, args, named, flags);
    }
    return this.start(self, holder, args, named, flags);
  }

  private install({ enter, apply }: Entry): void {
    this.entrances.add(enter);
    if (this.entrances.has(this.fn.enter)) Object.assign(this.fn, { enter, apply });
  }

  private useOptimizedEntry(): Entry {
    const isNew = this.optimizedEntry === null;
    const entry = (this.optimizedEntry ??= this.makeEntry());
    this.install(entry);
    if (isNew) this.prepareCallees();
    return entry;
  }

  private makeEntry(): Entry {
    const {
      body,
      fn: { signature },
    } = this;
    const optimizer = this.optimizerFor(++this.entryTries);
    const choice = { hasRun: this.hasRun(1, this.entryTries, 1), isEntry: never, mayBeEntry: never };
    const selection = signature.isGenerator ? null : select(body, optimizer, choice, signature.fixedCount);
    this.baselineCalls = 0;
    expectAnyLinks(this.newFrame(null, null, 0));
    return this.compile((printer) =>
      entrySource(body, signature, selection !== null && fitsOnePiece(selection) ? selection : null, printer),
    );
  }

  private dropOptimizedEntry(): void {
    this.optimizedEntry = null;
    this.install(this.entry);
  }

  private deoptimize(): void {
    this.dropOptimizedEntry();
    this.pieceAt.fill(null);
    this.covered = [];
    this.baselineCalls = this.detours = 0;
  }

  /** A new piece, if one is due by now. */
  private detourAt(pc: number): Run | null {
    if (this.covered[pc] !== undefined || ++this.detours <= this.warmUp * TURNS_PER_CALL) return null;
    this.detours = 0;
    if (isStepped(this.body)) return null;
    // If the loops are short, the next call will do, and V8 need not optimize them twice.
    if (this.optimizedEntry === null && this.baselineCalls > 2 && !this.fn.signature.isGenerator) {
      this.useOptimizedEntry();
    } else this.makePieces(pc);
    return this.pieceAt[pc];
  }

  private makePieces(start: number): void {
    const {
      body,
      fn: {
        signature: { fixedCount },
      },
    } = this;
    const { instructions } = body.emitter;
    const optimizer = this.optimizerFor(++this.piecesTries);
    // What ran just once is most likely the way to the loop.
    const hasRun = this.hasRun(instructions.length > SMALL_FUNCTION ? 2 : 0, this.piecesTries, start);
    const isEntry = (pc: number): boolean =>
      instructions[pc].isEntry || instructions[pc].startsLoop || this.baselineResumes[pc] > this.warmUp;
    let selection = select(body, optimizer, { hasRun, isEntry, mayBeEntry: never }, fixedCount);
    if (!fitsOnePiece(selection)) {
      selection = select(
        body,
        optimizer,
        { hasRun, isEntry, mayBeEntry: (pc) => instructions[pc].isClean },
        fixedCount,
      );
    }
    this.covered = this.isLastTry(this.piecesTries) ? instructions.map(() => NOTHING) : selection.codes;
    if (selection.entries.size === 0) return;
    this.pieceAt.fill(null);
    for (const [piece, entries] of this.compile<[Run, number[]][]>((printer) =>
      piecesSource(body, selection, printer),
    )) {
      for (const entry of entries) this.pieceAt[entry] = piece;
    }
    this.prepareCallees();
  }

  private isLastTry(attempt: number): boolean {
    return this.warmUp === 0 || attempt > MOST_TRIES;
  }

  private optimizerFor(attempt: number): Optimizer {
    this.owner.epochWatchers.add(this);
    return new Optimizer(
      this.feedback,
      this.isLastTry(attempt) ? 'nothing' : attempt > MOST_TRIES / 2 ? 'caches' : 'caches and kinds',
    );
  }

  private hasRun(fewestRuns: number, attempt: number, start: number): Choice['hasRun'] {
    return (pc) => this.isLastTry(attempt) || pc === start || this.feedback.runs[pc] >= fewestRuns;
  }

  private prepareCallees(): void {
    for (const held of this.feedback.definitions) {
      const warming = (held instanceof PhpFunction ? held : held instanceof MethodSite ? held.fn : null)?.warming;
      if (warming?.isWarm()) warming.finish();
    }
  }
}
