// Where native code gets a journal, and how the built-in or the instruction that it is part of goes on afterwards.
import { drainPool } from '../../heap/pool.ts';
import { releaseTemporary } from '../../heap/release.ts';
import type { Visitor } from '../../values/children.ts';
import { PhpObject } from '../../values/object.ts';
import type { Slot } from '../../values/value.ts';
import { type Pending, restoreException, stashException } from '../errors/exceptions.ts';
import { Frame, type Outcome, SWITCH, visitPool } from '../frames/frame.ts';
import type { UserFrame } from '../frames/user-frame.ts';
import { Immutable } from '../immutable.ts';
import type { NativeFrame } from '../natives/native-frame.ts';
import { request } from '../request.ts';
import { type Journal, NO_JOURNAL, Recording } from './journal.ts';

/** It must close over nothing that changes: its state is in its arguments, which are plain data, and its journal. */
type Body<Args extends unknown[], Result> = (journal: Journal, ...args: Args) => Result;
type Caller = UserFrame | NativeFrame;
/** Goes on with the frame, once work that was interrupted has given its result. */
export type Ending<Result> = (frame: Caller, result: Result) => Outcome;

class Work extends Immutable {
  readonly body: Body<never, unknown>;
  readonly ending: Ending<never>;

  constructor(body: Work['body'], ending: Work['ending']) {
    super();
    this.body = body;
    this.ending = ending;
  }
}

/** Stands for native code that was abandoned. It lies between that code's frame and the frames of its callback. */
export class ResumingFrame extends Frame {
  override fn = null;
  override self = null;
  override holder = null;
  private readonly caller = request.frame as Caller;
  private readonly journal: Recording = new Recording(this);
  private readonly work: Work;
  private readonly input: unknown[];
  /** What the callback has returned or thrown. Both are owned, until the repeated run comes to the call. */
  private answer: Slot = undefined;
  private thrown: Pending | null = null;

  constructor(work: Work, input: unknown[]) {
    super();
    this.work = work;
    this.input = input;
  }

  attempt(): unknown {
    this.journal.rewind();
    return this.work.body(this.journal, ...(this.input as never));
  }

  insert(): void {
    let above: Frame | null = null;
    for (let frame = request.frame; frame !== this.caller; frame = frame.previous!) above = frame;
    this.previous = this.caller;
    if (above === null) request.frame = this;
    else above.previous = this;
  }

  takeAnswer(): Slot {
    const { answer, thrown } = this;
    this.answer = undefined;
    this.thrown = null;
    restoreException(thrown);
    return answer;
  }

  resume(result: Slot): Outcome {
    if (result !== undefined) this.answer = result;
    if (this.pool !== null) drainPool(this);
    if (request.signal) return SWITCH;
    request.frame = this.caller;
    let outcome: unknown;
    try {
      outcome = this.attempt();
    } finally {
      // An interrupt can end the run before it comes to the call.
      releaseTemporary(this.takeAnswer());
    }
    return this.work.ending(this.caller, outcome as never);
  }

  /** The native code has to see the exception at its call, so that it cleans up as it does outside a fiber. */
  unwind(): void {
    restoreException(this.thrown);
    this.thrown = stashException();
  }

  visit(visit: Visitor): void {
    const owner = this.caller.fn.displayName;
    if ('step' in this.caller) this.caller.visitOperands(visit);
    this.journal.visit(visit, owner);
    visit(this.answer, 'temporary', 'in use', owner);
    if (this.thrown instanceof PhpObject) visit(this.thrown, 'temporary', 'exception in flight');
    visitPool(this, visit, owner);
  }
}

export function withJournal<Args extends unknown[], Result>(
  body: Body<Args, Result>,
  args: Args,
  ending: Ending<Result>,
): Result {
  return new ResumingFrame(new Work(body as Work['body'], ending), args).attempt() as Result;
}

function finish(frame: Caller, result: unknown): Outcome {
  return frame.finish(result as Outcome);
}

/** Makes the body of a built-in: `builtin(signature, resumable((journal, ...arguments) => …))`. */
export function resumable<Args extends unknown[], Result>(body: Body<Args, Result>): (...args: Args) => Result {
  return (...args) => (request.fiber === null ? body(NO_JOURNAL, ...args) : withJournal(body, args, finish));
}

export function runsOneOf(opcodes: readonly string[]): boolean {
  const step = (request.frame as Partial<UserFrame>).step;
  return step !== undefined && opcodes.includes(step.opcode);
}

/**
 * For work whose result is that of the whole instruction, if the instruction is one of these. In any other, the work
 * gets no journal. The code of each must honour `isFinishing`: see compiler/code/instruction.ts.
 */
export function asRestOf<Args extends unknown[], Result>(
  opcodes: readonly string[],
  body: Body<Args, Result>,
  ...args: Args
): Result {
  return request.fiber !== null && runsOneOf(opcodes) ? withJournal(body, args, finish) : body(NO_JOURNAL, ...args);
}
