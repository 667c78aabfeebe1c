// Follows the count of one value, and tells what each statement has done to it and to its holders.
import type { Located } from '../../php/syntax/ast.ts';
import { callerFrame } from '../../php/runtime/frames/stack.ts';
import type { UserFrame } from '../../php/runtime/frames/user-frame.ts';
import { request } from '../../php/runtime/request.ts';
import type { Counted } from '../../php/values/value.ts';
import type { History } from '../history.ts';
import { unwatchField, watchField } from '../watch.ts';
import { type CallStack, captureStack } from './call-stack.ts';
import { HolderSearch, without } from './holder-search.ts';

/** How many slots the searches for holders may look at in one cell, and how many more for each object there is. */
const STEPS_PER_CELL = 10_000_000;
const STEPS_PER_OBJECT = 20;
/** What following one statement costs beside its search, in the same steps. */
const STEPS_PER_STATEMENT = 400;

export interface Change {
  from: number;
  to: number;
  gained: string[];
  lost: string[];
  stack: CallStack;
  /** Null where the statement is the cause. */
  cause: string | null;
}

/** The statement that has touched the count, and is not done yet. */
interface OpenStatement extends Pick<Change, 'from' | 'stack' | 'cause'> {
  frame: UserFrame | null;
  statement: Located | null | undefined;
}

export class CountWatcher {
  holders: string[] = [];
  /** The count changed so often that the watch was given up. */
  isExhausted = false;
  private count = 1;
  private value: Counted | null = null;
  private history!: History;
  private open: OpenStatement | null = null;
  private isHeldByCall = false;
  /** Their next instruction may be the end of a statement, or the return of a call that held the value. */
  private frames: UserFrame[] = [];
  private search = new HolderSearch();
  private mostSteps = 0;
  private readonly onChange: (change: Change) => void;

  constructor(onChange: (change: Change) => void) {
    this.onChange = onChange;
  }

  startCell(history: History): void {
    this.history = history;
    this.isExhausted = false;
    this.mostSteps = this.search.steps + STEPS_PER_CELL + STEPS_PER_OBJECT * request.objects.byHandle.length;
  }

  watch(value: Counted): void {
    if (this.value !== null || this.isExhausted) return;
    this.value = value;
    watchField(value, 'rc', { written: (from, to) => this.countWritten(from, to) });
  }

  stop(): void {
    if (this.value !== null) unwatchField(this.value, 'rc');
    this.value = this.open = null;
    this.watchFrames([]);
  }

  /** For when it has not been watched for a while. After a restore, the containers that held it are other ones. */
  catchUp(value: Counted, cause: string): void {
    this.search = Object.assign(new HolderSearch(), { steps: this.search.steps });
    const from = this.count;
    this.count = value.rc;
    this.tell({ from, stack: captureStack(), cause }, this.search.find(value, value.rc).names);
  }

  /** The running statement is about to give it a holder with no change of its count, as after `new`. */
  openStatement(): void {
    const frame = callerFrame();
    const { current, isCollecting } = this.history;
    const isHolder =
      current !== undefined && current.value !== this.value && !current.inDestructor && !current.isUnwinding;
    const cause = isHolder ? `${current.label} let go of it` : isCollecting && !current ? 'the cycle collector' : null;
    this.open = { from: this.count, frame, statement: frame?.step.statement, stack: captureStack(), cause };
    this.watchFrames([frame, callerFrame(frame?.previous ?? null)]);
  }

  /** For when it has not been watched since earlier in this statement. */
  resume(): void {
    if (this.value === null) return;
    this.openStatement();
    this.count = this.value.rc;
  }

  /** With `isLosing`, another statement has just taken a holder away, which is not this one's doing. */
  closeStatement(isLosing = false): void {
    const { open, value } = this;
    if (open === null || value === null) return;
    this.open = null;
    const { names, isHeldByCall } = this.search.find(value, this.count - Number(isLosing));
    this.isHeldByCall = isHeldByCall;
    this.tell(open, isLosing ? [...this.holders, ...without(names, this.holders)] : names);
    this.watchReturn();
    this.isExhausted = (this.search.steps += STEPS_PER_STATEMENT) > this.mostSteps;
    if (this.isExhausted) this.stop();
  }

  /** Where that accounts for all that the statement has done so far, it is told at once, with no search. */
  containerFreed(container: Counted): void {
    const { open } = this;
    const names = this.search.namesIn(container);
    if (open === null || names.length === 0 || open.from - names.length !== this.count) return;
    this.tell(open, without(this.holders, names));
    this.open = null;
    this.watchReturn();
  }

  /** PHP has taken a count of its own, to call the destructor of what is still held. */
  pauseForDestructor(): void {
    if (this.open !== null && this.count > this.open.from) this.count--;
    this.closeStatement();
  }

  /** Its count has reached zero. */
  end(): void {
    if (this.value === null) return;
    if (this.open === null) this.openStatement();
    this.count = 0;
    this.tell(this.open!, []);
    this.stop();
  }

  private tell({ from, stack, cause }: Pick<Change, 'from' | 'stack' | 'cause'>, holders: string[]): void {
    const [gained, lost] = [without(holders, this.holders), without(this.holders, holders)];
    this.holders = holders;
    if (from === this.count && gained.length + lost.length === 0) return;
    this.onChange({ from, to: this.count, gained, lost, stack, cause });
  }

  private isInOpenStatement(frame: UserFrame | null): boolean {
    return this.open !== null && this.open.frame === frame && this.open.statement === frame?.step.statement;
  }

  /** A count goes up before its holder has the value, and down after. */
  private countWritten(from: number, to: number): void {
    if (!this.isInOpenStatement(callerFrame())) {
      this.closeStatement(to < from);
      if (this.isExhausted) return;
      this.openStatement();
    }
    this.count = to;
  }

  /** A result moves to its caller's variable with no change of its count. */
  private stepTaken(frame: UserFrame): void {
    if (this.isInOpenStatement(frame)) return;
    const hasReturned = frame !== this.open?.frame;
    this.closeStatement();
    if (hasReturned && this.isHeldByCall && !this.isExhausted) this.openStatement();
  }

  private watchReturn(): void {
    this.watchFrames(this.isHeldByCall ? [callerFrame(callerFrame()?.previous ?? null)] : []);
  }

  private watchFrames(frames: (UserFrame | null)[]): void {
    const wanted = frames.filter((frame) => frame !== null);
    for (const frame of this.frames) if (!wanted.includes(frame)) unwatchField(frame, 'pc');
    for (const frame of wanted) {
      if (!this.frames.includes(frame)) watchField(frame, 'pc', { written: () => this.stepTaken(frame) });
    }
    this.frames = wanted;
  }
}
