import { drainPool, releasePooled } from '../../heap/pool.ts';
import { release, releaseAll } from '../../heap/release.ts';
import { PhpArray } from '../../values/array.ts';
import { visitElements, type Visitor } from '../../values/children.ts';
import { OBJECT_CONSTRUCTOR_FAILED, PhpObject } from '../../values/object.ts';
import { Resource } from '../../values/resource.ts';
import { CountedString } from '../../values/strings.ts';
import { type Counted, GC_FREED, Ref, type Slot } from '../../values/value.ts';
import { CALL_COUNT, type PhpFunction } from '../calls/function.ts';
import { hasLiterals, releaseLiterals } from '../calls/literals.ts';
import { FiberFrame } from '../coroutines/fiber.ts';
import type { GeneratorState } from '../coroutines/generator.ts';
import { chain, GeneratorClose, type Pending, stashException, Unwind } from '../errors/exceptions.ts';
import { request } from '../request.ts';
import { releaseStatics } from '../symbols/static-variables.ts';
import { SymbolTable, type Variable } from '../symbols/symbol-table.ts';
import { type Code, EngineTemporary, type Handler, type LiveTemporary, type Step } from './code.ts';
import { FinallyState } from './finally.ts';
import { Frame, type Outcome, visitPool } from './frame.ts';
import { reach } from './stepping.ts';

/** What few frames need. */
export class FrameExtras {
  /** Positional arguments beyond the declared parameters. */
  args: Slot[] = [];
  named: PhpArray | null = null;
  table: SymbolTable | null = null;
  generator: GeneratorState | null = null;

  releaseArguments(): void {
    const { args } = this;
    for (let index = 0; index < args.length; index++) release(args[index]);
    release(this.named);
  }
}

export function extraArguments(args: Slot[], named: PhpArray | null, extras = new FrameExtras()): FrameExtras {
  extras.args = args;
  extras.named = named;
  return extras;
}

const variableFields: `v${number}`[] = [];
const temporaryFields: `t${number}`[] = [];

export function variableField(index: number): `v${number}` {
  return (variableFields[index] ??= `v${index}`);
}

export function temporaryField(index: number): `t${number}` {
  return (temporaryFields[index] ??= `t${index}`);
}

export function isHeapValue(content: unknown): content is Counted {
  return (
    content instanceof PhpObject ||
    content instanceof PhpArray ||
    content instanceof Ref ||
    content instanceof Resource ||
    content instanceof CountedString
  );
}

function isOfCall({ callDepth }: LiveTemporary): boolean {
  return callDepth > 0;
}

/** Closing a fiber goes to a `catch` too, which takes what a destructor throws on the way there. */
function reaches(exception: Pending | null, { kind }: Handler): boolean {
  if (!(exception instanceof Unwind)) return true;
  return exception.reason === 'close' && (kind === 'finally' || !(exception instanceof GeneratorClose));
}

/**
 * A frame of PHP code. Each function has its own subclass, with a field for each variable (`v0`, `v1`, …) and each
 * temporary (`t0`, `t1`, …).
 */
export abstract class UserFrame extends Frame {
  declare fn: PhpFunction;
  declare code: Code;
  /** The instruction in progress, or the last one done. */
  declare pc: number;
  /** The argument count, with the CALL_ flags. */
  declare count: number;
  declare extras: FrameExtras | null;
  [field: `v${number}` | `t${number}`]: unknown;

  get step(): Step {
    return this.code.stepAt(this.pc);
  }

  get line(): number {
    return this.step.line;
  }

  get namedArguments(): PhpArray | null {
    return this.extras?.named ?? null;
  }

  variable(index: number): Slot {
    const content = this[variableField(index)];
    return this.code.usesTable ? (content as Variable).value : (content as Slot);
  }

  setVariable(index: number, slot: Slot): void {
    if (this.code.usesTable) (this[variableField(index)] as Variable).value = slot;
    else this[variableField(index)] = slot;
  }

  /** The variables that are set, in order. */
  variables(): [string, Slot][] {
    if (this.code.usesTable) return this.extras!.table!.entries().map(([name, { value }]) => [name, value]);
    const { variableOrder, variableNames } = this.code;
    return [...variableOrder]
      .map((index): [string, Slot] => [variableNames[index], this.variable(index)])
      .filter(([, slot]) => slot !== undefined);
  }

  /** The declared parameters' slots. An optimized function overrides this and `releaseAndPop` with faster versions. */
  parameters(): Slot[] {
    return Array.from({ length: this.fn.signature.fixedCount }, (_, index) => this.variable(index));
  }

  /** Completes an instruction that a fiber's suspension has interrupted, given the result of its work, and goes on. */
  declare finish: (result: Outcome) => Outcome;
  /** Runs such an instruction again from its start, and goes on. */
  declare startOver: () => Outcome;

  releaseAndPop(): void {
    this.leave();
  }

  /** A new list of the arguments' present values. */
  passedArguments(): Slot[] {
    const declared = Math.min(this.count & CALL_COUNT, this.fn.signature.fixedCount);
    const args = this.parameters();
    if (args.length > declared) args.length = declared;
    return this.extras === null ? args : args.concat(this.extras.args);
  }

  /** Stores the arguments of a general call. */
  receive(args: Slot[], named: PhpArray | null): void {
    const declared = Math.min(args.length, this.fn.signature.fixedCount);
    for (let index = 0; index < declared; index++) this.setVariable(index, args[index]);
    if (args.length > declared || named !== null) {
      this.extras = extraArguments(args.slice(declared), named, this.extras ?? undefined);
    }
  }

  /** A script shares the variables of the code that includes it. */
  attachTable(): void {
    const shared = this.code.kind === 'script' ? tableOf(request.frame) : null;
    const table = shared ?? new SymbolTable();
    (this.extras ??= new FrameExtras()).table = table;
    for (const index of this.code.variableOrder) {
      this[variableField(index)] = table.attach(this.code.variableNames[index]);
    }
  }

  /** Pops the frame and releases what it holds, in the order of zend_leave_helper. */
  leave(): void {
    request.frame = this.previous!;
    const generator = this.extras?.generator;
    if (generator) generator.markFinished();
    this.releaseVariables();
    this.releaseCall();
  }

  releaseVariables(): void {
    const { kind, usesTable, variableNames, variableOrder, includedBy, literals } = this.code;
    if (kind === 'script') {
      const table = this.extras!.table!;
      for (const name of variableNames) table.detach(name);
      if (includedBy !== null) table.moveUnsetToEnd(variableNames);
      if (includedBy !== null) releaseStatics(this.fn);
      if (includedBy !== null) releaseLiterals(literals);
      else if (hasLiterals(literals)) request.mainLiterals.push(literals);
      if (table === tableOf(request.frame)) return;
    }
    const hasOthers = usesTable && (kind === 'script' || this.extras!.table!.size !== variableOrder.size);
    if (hasOthers) for (const [, slot] of this.variablesInReleaseOrder()) this.releaseLocal(slot);
    else for (const index of variableOrder) this.releaseLocal(this.variable(index));
    if (usesTable) this.extras!.table!.releaseNames();
  }

  /** Variables that the source names are released before those made at run time. In a generator it is the reverse. */
  private variablesInReleaseOrder(): [string, Slot][] {
    const { variableOrder, variableNames } = this.code;
    const ranks = new Map([...variableOrder].map((index, rank) => [variableNames[index], rank]));
    const rankOf = ([name]: [string, Slot]): number => ranks.get(name) ?? (this.extras!.generator ? -1 : ranks.size);
    return this.variables().toSorted((left, right) => rankOf(left) - rankOf(right));
  }

  private releaseLocal(slot: Slot): void {
    if (request.observer !== null && isHeapValue(slot) && slot.rc === 1) request.observer.localDies?.(this, slot);
    release(slot);
  }

  releaseCall(): void {
    const { extras } = this;
    // A generator's extra arguments go last.
    if (extras?.generator) return releaseAll([extras.named, this.holder, ...extras.args]);
    extras?.releaseArguments();
    release(this.holder);
  }

  /** Releases the temporaries, and goes to a `catch` or `finally`, or leaves the function (ZEND_HANDLE_EXCEPTION). */
  unwind(aborted: boolean): void {
    reach(this, 'throw');
    const { step } = this;
    const holdsNoTemporary = this.pool === null && step.live.length + step.operands.length + step.results.length === 0;
    if (holdsNoTemporary && step.handler === null && request.parked === null) this.releaseAndPop();
    else this.unwindStep(step, aborted);
  }

  private unwindStep(step: Step, aborted: boolean): void {
    // A destructor that suspends its fiber takes the pending exception with it for a while, so remember it here.
    const thrown = request.exception;
    if (this.pool !== null) drainPool(this);
    let { live } = step;
    // The order of release: what the instruction was using or starting, the unfinished calls, and then its result.
    for (const temporary of aborted ? step.operands : step.results) {
      if (aborted || isOfCall(temporary)) this.discard(temporary, aborted);
    }
    const isUnfinished = (temporary: LiveTemporary): boolean =>
      isOfCall(temporary) || temporary.purpose === 'result' || this.isStartingLoop(temporary);
    if (live.some(isUnfinished)) {
      this.discardAllBut(step.live, (live = live.filter((temporary) => !isUnfinished(temporary))));
    }
    if (!aborted) for (const temporary of step.results) if (!isOfCall(temporary)) this.discard(temporary);
    for (let handler = step.handler; handler !== null; handler = handler.outer) {
      const exception = request.exception ?? thrown;
      if (handler.kind === 'inFinally') {
        this.absorbFinally(handler, live);
      } else if (reaches(exception, handler)) {
        this.discardAllBut(live, handler.live);
        live = handler.live;
        const isPassedBy = handler.kind === 'catch' && request.exception instanceof Unwind && request.parked === null;
        if (!isPassedBy && this.enterHandler(handler, exception)) return;
      }
    }
    if (live.length > 0) this.discardAllBut(live, []);
    // If a destructor is suspending the fiber, the variables have to wait. This method runs again once the fiber is
    // resumed, so the temporaries that it has released are cleared.
    if (request.parked === null) this.releaseAndPop();
    else for (const { field } of [...step.live, ...step.results]) this[field as `t${number}`] = null;
  }

  visit(visit: Visitor, settled: boolean): void {
    // A generator's frame is listed by its object.
    if (!this.extras?.generator) this.visitContents(visit);
    if (settled) this.visitTemporaries(this.step.results, visit);
  }

  /** What an instruction that is half done has still to free. */
  visitOperands(visit: Visitor): void {
    this.visitTemporaries(this.step.operands, visit);
  }

  private get label(): string {
    return this.code.kind === 'function' ? this.fn.displayName : this.code.file;
  }

  visitContents(visit: Visitor): void {
    const owner = this.label;
    if (this.code.kind !== 'script') for (const [name, slot] of this.variables()) visit(slot, 'local', name, owner);
    if (this.extras !== null) {
      if (this.code.kind !== 'script') this.extras.table?.visitNames(visit);
      this.extras.args.forEach((slot, index) => visit(slot, 'argument', this.fn.signature.fixedCount + index, owner));
      if (this.extras.named !== null) {
        visitElements(this.extras.named, 'argument', (slot, kind, key) => visit(slot, kind, key, owner));
      }
    }
    if (this.holder !== null) {
      if (this.holder === this.self) visit(this.holder, 'this', '', owner);
      else visit(this.holder, 'temporary', 'running closure', owner);
    }
    this.visitTemporaries(this.step.live, visit);
    visitPool(this, visit, owner);
  }

  private visitTemporaries(temporaries: readonly LiveTemporary[], visit: Visitor): void {
    for (const { field, purpose } of temporaries) {
      const content = this.temporary(field);
      if (content instanceof EngineTemporary) content.visit(visit, this.label);
      else if (isHeapValue(content)) visit(content, 'temporary', purpose, this.label);
    }
  }

  temporary(field: string): unknown {
    return this[field as `t${number}`];
  }

  /** What the collector takes for a value in use: a plain temporary, or the subject of a loop or a `switch`. */
  valueForCollector({ field, purpose }: LiveTemporary): Counted | null {
    if (purpose !== 'value' && purpose !== 'result' && purpose !== 'foreach' && purpose !== 'switch') return null;
    const temporary = this.temporary(field);
    const content = temporary instanceof EngineTemporary ? !temporary.isBeingMade && temporary.held : temporary;
    return isHeapValue(content) ? content : null;
  }

  private isStartingLoop({ purpose, field }: LiveTemporary): boolean {
    return purpose === 'foreach' && (this.temporary(field) as EngineTemporary | null | undefined)?.isBeingMade === true;
  }

  /** Unfinished calls go first, innermost first, then the other temporaries from the oldest. */
  discardAllBut(live: readonly LiveTemporary[], kept: readonly LiveTemporary[]): void {
    if (live.length === kept.length) return;
    const rank = (one: LiveTemporary): number =>
      this.isStartingLoop(one) ? 1 : 2 * one.callDepth + (one.purpose === 'argument' ? 1 : 0);
    const before = request.hasFreedTemporary;
    for (const temporary of live.filter((one) => !kept.includes(one)).toSorted((a, b) => rank(b) - rank(a))) {
      const value = request.frame === this ? this.valueForCollector(temporary) : null;
      this.discard(temporary);
      if (value !== null && value.gc & GC_FREED) request.hasFreedTemporary = true;
    }
    request.hasFreedTemporary = before;
  }

  private discard({ field, purpose }: LiveTemporary, isOperand = false): void {
    const content = this.temporary(field);
    if (content instanceof EngineTemporary) content.discard();
    else if (!isHeapValue(content)) return;
    else if (
      (purpose === 'new' && !isOperand) ||
      purpose === 'callee' ||
      purpose === 'element' ||
      purpose === 'result'
    ) {
      if (purpose === 'new' && request.parked !== null) request.parked.bottom.unconstructed.push(content as PhpObject);
      else if (purpose === 'new') (content as PhpObject).flags |= OBJECT_CONSTRUCTOR_FAILED;
      // While a destructor is suspending its fiber, the release waits, even if it would only add a possible root.
      if (request.parked === null) release(content);
      else request.parked.bottom.remaining.unshift(content);
    } else releasePooled(content);
  }

  /** An exception that leaves a `finally` block takes the one that the block interrupted as its previous. */
  private absorbFinally({ field }: Handler, live: readonly LiveTemporary[]): void {
    const state = this.temporary(field);
    if (!(state instanceof FinallyState) || !live.some((temporary) => temporary.field === field)) return;
    const { exception, value } = state;
    state.exception = state.value = null;
    release(value);
    if (request.exception instanceof GeneratorClose && exception !== null) request.exception = exception;
    else if (request.exception !== null) chain(request.exception, exception);
    else state.exception = exception;
  }

  /** False if releasing the temporaries started an `exit`, which this handler must let through. */
  private enterHandler(handler: Handler, before: unknown): boolean {
    if (request.parked !== null) {
      this.pc = handler.entry;
      return true;
    }
    if (request.exception !== before && request.exception instanceof Unwind) return false;
    const exception = stashException()!;
    this[handler.field as `t${number}`] = handler.kind === 'catch' ? exception : new FinallyState(-1, null, exception);
    this.pc = handler.target;
    return true;
  }
}

/** The symbol table that code included from this frame shares, if it has one. */
function tableOf(frame: Frame): SymbolTable | null {
  if (frame === request.rootFrame) return request.globals;
  return frame instanceof UserFrame ? (frame.extras?.table ?? null) : null;
}

/** The plain temporaries and loop subjects of all running code. */
export function visitLiveTemporaries(visit: (value: Counted) => void): void {
  for (let frame: Frame | null = request.frame; frame !== null; frame = frame.previous) {
    // A fiber that is being destroyed has no link to the code that destroys it.
    if (frame instanceof FiberFrame && frame.fiber.isClosing) return;
    if (!(frame instanceof UserFrame)) continue;
    for (const temporary of frame.step.live) {
      const value = frame.valueForCollector(temporary);
      if (value !== null) visit(value);
    }
  }
}
