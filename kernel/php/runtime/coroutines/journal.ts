// How native code lets a fiber suspend inside the PHP code that it calls. JavaScript cannot keep a stack, and a
// snapshot could not copy one. So the native code is abandoned, and run again from its start once the callback has
// returned. Its journal has the result of each step that was done, which takes it straight back to where it was.
// "Calling back" in docs/builtins.md has the rules for such code.
import { pooled, releaseLater, scoped } from '../../heap/pool.ts';
import type { PhpArray } from '../../values/array.ts';
import type { Visitor } from '../../values/children.ts';
import type { PhpObject } from '../../values/object.ts';
import { deref, type Ref, type Slot, type Value } from '../../values/value.ts';
import type { Callable } from '../calls/callable.ts';
import { completeCall, methodNamed, startCall } from '../calls/calls.ts';
import type { PhpFunction, Self } from '../calls/function.ts';
import { guarded, throwIfPending } from '../errors/exceptions.ts';
import { runNested, runSuspendably, SUSPENDING } from '../frames/driver.ts';
import { type Outcome, SWITCH } from '../frames/frame.ts';
import { holding } from '../objects/objects.ts';
import { request } from '../request.ts';
import type { ResumingFrame } from './resumable.ts';

type Argument = Value | Ref;
/** What native code owns outside its pool: a value, or something that lists its values. */
type Holding = Slot | { visit(visit: Visitor, owner: string): void };

/** Counts the turns of a loop. A run that is repeated starts at the turn that was in progress. */
export class Turn {
  index = 0;

  next(): void {
    this.index++;
  }
}

/** This base records nothing, so a fiber cannot suspend across it. It serves outside fibers. */
export class Journal {
  /** Runs the body, or gives what it gave in an earlier run. The result must be plain data. */
  once<T>(body: () => T): T {
    return body();
  }

  /** The value as it was in the first run. For what PHP code can change. */
  recall<T>(value: T): T {
    return value;
  }

  /** `for (const turn = journal.turns(); turn.index < end; turn.next())` */
  turns(): Turn {
    return new Turn();
  }

  /** `scoped`, once. */
  scoped<T>(body: () => T): T {
    return scoped(body);
  }

  /** `guarded`, once. */
  guarded<T>(body: () => T): T | undefined {
    return this.once(() => guarded(body));
  }

  /** `try` and `finally`, once. The cleanup waits while the fiber is suspended. */
  finally<T>(body: () => T, cleanUp: () => void): T {
    try {
      return body();
    } finally {
      cleanUp();
    }
  }

  /** Names what the caller owns while the body runs, so that a suspended fiber can list it. */
  owning<T>(_held: Holding, body: () => T): T {
    return body();
  }

  /** `holding`, once. */
  holding<T>(object: PhpObject, body: () => T): T {
    return holding(object, body);
  }

  /** `runNested`. It must be the last call of its `once` or its turn, and that must take over the result. */
  run(start: () => Outcome): Slot {
    return runNested(start);
  }

  /** The result is pooled, and a reference if the function returns one. */
  callForSlot(
    fn: PhpFunction,
    self: Self,
    args: readonly Argument[],
    closure: PhpObject | null = null,
    named: PhpArray | null = null,
  ): Argument {
    return completeCall(fn, self, closure, args, named);
  }

  call({ fn, self, closure }: Callable, ...args: Argument[]): Value {
    return deref(this.callForSlot(fn, self, args, closure));
  }

  callMethod(object: PhpObject, name: string, ...args: Argument[]): Value {
    const fn = methodNamed(object, name);
    return deref(this.callForSlot(fn, fn.isStatic ? object.cls : object, args));
  }

  callHolding(fn: PhpFunction, object: PhpObject, args: readonly Argument[]): Argument {
    return this.holding(object, () => this.callForSlot(fn, object, args));
  }
}

export const NO_JOURNAL = new Journal();

const UNFINISHED = Symbol('unfinished');

class RecordedTurn extends Turn {
  private readonly journal: Recording;
  private readonly mark: number;

  constructor(journal: Recording, mark: number) {
    super();
    this.journal = journal;
    this.mark = mark;
  }

  override next(): void {
    super.next();
    this.journal.forgetFrom(this.mark);
  }
}

/** A finished step keeps only its result, and a loop only its last turn, so a repeated run is short. */
export class Recording extends Journal {
  private readonly frame: ResumingFrame;
  private readonly entries: unknown[] = [];
  private readonly holdings: Holding[] = [];
  private cursor = 0;
  private isAbandoned = false;

  constructor(frame: ResumingFrame) {
    super();
    this.frame = frame;
  }

  rewind(): void {
    this.cursor = this.holdings.length = 0;
    this.isAbandoned = false;
  }

  forgetFrom(mark: number): void {
    this.entries.length = this.cursor = mark;
  }

  visit(visit: Visitor, owner: string): void {
    for (const held of this.holdings) {
      if (typeof held === 'object' && held !== null && 'visit' in held) held.visit(visit, owner);
      else visit(held, 'temporary', 'in use', owner);
    }
  }

  override once<T>(body: () => T): T {
    const { entries } = this;
    const at = this.cursor++;
    if (at === entries.length) entries.push(UNFINISHED);
    if (entries[at] !== UNFINISHED) return entries[at] as T;
    const result = body();
    this.forgetFrom(at + 1);
    return (entries[at] = result);
  }

  override recall<T>(value: T): T {
    return this.once(() => value);
  }

  override turns(): Turn {
    return this.once(() => new RecordedTurn(this, this.cursor));
  }

  override scoped<T>(body: () => T): T {
    const mark = this.recall(request.frame.pool?.length ?? 0);
    return this.once(() => scoped(body, mark));
  }

  override finally<T>(body: () => T, cleanUp: () => void): T {
    return this.once(() => super.finally(body, () => this.isAbandoned || cleanUp()));
  }

  override owning<T>(held: Holding, body: () => T): T {
    this.holdings.push(held);
    return super.finally(body, () => this.isAbandoned || this.holdings.pop());
  }

  override holding<T>(object: PhpObject, body: () => T): T {
    this.once(() => object.rc++);
    return this.finally(
      () => this.owning(object, body),
      () => releaseLater(object),
    );
  }

  override run(start: () => Outcome): Slot {
    const answer = this.frame.takeAnswer();
    if (answer !== undefined) return answer;
    throwIfPending();
    // If a destructor has begun to suspend the fiber, the call waits until that has ended.
    const outcome = request.suspending === null ? runSuspendably(start) : SWITCH;
    if (outcome !== SWITCH) return outcome;
    this.isAbandoned = true;
    this.frame.insert();
    throw SUSPENDING;
  }

  override callForSlot(
    fn: PhpFunction,
    self: Self,
    args: readonly Argument[],
    closure: PhpObject | null = null,
    named: PhpArray | null = null,
  ): Argument {
    const result = this.once(() => pooled(this.run(() => startCall(fn, self, closure, args, named))));
    throwIfPending();
    return result ?? null;
  }
}
