// The state of compiling one function, script or initializer.
import { memory } from '../heap/allocator.ts';
import { ownBytes } from '../heap/blocks.ts';
import { startCounting } from '../heap/elements.ts';
import { notePossibleRoot } from '../heap/release.ts';
import { isCellFile } from '../runtime/cell-files.ts';
import type { Code, Handler } from '../runtime/frames/code.ts';
import { request } from '../runtime/request.ts';
import type { Statement } from '../syntax/ast.ts';
import { PhpArray } from '../values/array.ts';
import { CountedString } from '../values/strings.ts';
import { IMMORTAL, isCounted, type Value } from '../values/value.ts';
import { Emitter } from './code/emitter.ts';
import { type Label, NOTHING, type VariableSlot } from './code/fragment.ts';
import { type Borrowed, Local, type Temp } from './code/operands.ts';
import type { Context } from './context.ts';
import { fail } from './declarations/errors.ts';
import { carriedOver } from './folding.ts';
import { CompiledBody } from './tiers/compiled-body.ts';

/** A loop, `switch` or `try` that is being compiled. A jump out of it has to free its state or run its `finally`. */
export type Region = { node: Statement } & (
  | { kind: 'loop' | 'switch'; exit: Label; next: Label; free(): void }
  | { kind: 'try'; outerHandler: Handler | null; finally: FinallyBlock | null }
  | { kind: 'finally'; outerHandler: Handler | null; state: Temp }
);

export interface FinallyBlock {
  /** Holds the FinallyState while the block runs. */
  state: Temp;
  start: Label;
  /** The places that the block may go on to when it ends. */
  returns: Label[];
}

export interface GotoLabel {
  label: Label;
  regions: Pick<Region, 'node' | 'kind'>[];
  isDefined: boolean;
}

/** Hands a folded value's count to the compiled code. A built-in's serve every request, so they are not counted. */
export function adoptLiteral(value: Value, { unit }: Context): void {
  if (value instanceof CountedString) request.literals.add(value);
  if (!(value instanceof PhpArray) || value.rc > IMMORTAL / 2) return;
  if (unit.file === null) {
    value.rc = IMMORTAL;
    return;
  }
  if (!request.literals.has(value)) allocateLiteral(value, isCellFile(unit.file));
  request.literals.add(value);
  suspectCarriedOver(value);
}

/** A script has all its literals before it starts. So those of a cell become part of the starting figure. */
function allocateLiteral(array: PhpArray, isInCell: boolean): void {
  if (isInCell) memory.keep(-ownBytes(array));
  startCounting(array);
  for (const slot of array.values) {
    if (slot instanceof PhpArray && slot.rc < IMMORTAL / 2) allocateLiteral(slot, isInCell);
  }
}

function suspectCarriedOver(array: PhpArray): void {
  if (carriedOver.has(array)) notePossibleRoot(array);
  for (const slot of array.values) if (slot instanceof PhpArray) suspectCarriedOver(slot);
}

export class FunctionCompiler extends Emitter {
  /** The whole body, while it is being compiled. */
  statements: readonly Statement[] = [];
  readonly context: Context;
  readonly body: CompiledBody;
  readonly regions: Region[] = [];
  gotoLabels = new Map<string, GotoLabel>();
  /** Where a `?->` that meets null goes, once the current chain has one. */
  shortCircuit: Label | null = null;
  /** That chain is the operand of `isset()` or `empty()`. */
  isTestingChain = false;
  /** In an initializer, errors name a class as it is written. */
  inInitializer: boolean;
  /** For stepping through a cell: called as each statement is done. */
  afterStatement: ((statement: Statement) => void) | undefined;
  private readonly locals = new Map<string, Local>();
  private mentions: Set<number>;

  constructor(kind: Code['kind'], context: Context, line: number) {
    super();
    const { source, file, strictTypes } = context.unit;
    this.context = context;
    this.body = new CompiledBody(kind, source ?? { file: file ?? '', text: '' }, this);
    this.body.strictTypes = strictTypes;
    this.mentions = this.body.variableOrder;
    this.inInitializer = kind === 'constant';
    this.line = line;
    this.emit('ENTRY', NOTHING);
  }

  local(name: string): Local {
    let local = this.locals.get(name);
    if (local === undefined) this.locals.set(name, (local = new Local(this.body.variableNames.push(name) - 1)));
    this.mentions.add(local.index);
    return local;
  }

  /**
   * Variables are released in the order in which Zend first meets them. This compiles something without giving its
   * variables their turn yet, and returns them: pass them to `mention` later.
   */
  postponingMentions(compile: () => void): Set<number> {
    const outer = this.mentions;
    const postponed = (this.mentions = new Set());
    compile();
    this.mentions = outer;
    return postponed;
  }

  mention(variables: Set<number>): void {
    for (const index of variables) this.mentions.add(index);
  }

  /** Its slot, for code that may put a reference there. */
  referenceSlot(local: Local): VariableSlot {
    this.body.references.add(local.index);
    return local.slot;
  }

  literal(value: Value): Borrowed {
    adoptLiteral(value, this.context);
    if (isCounted(value) && request.literals.has(value)) this.body.literals.values.push(value);
    return this.constant(value);
  }

  fail(message: string, line = this.line): never {
    fail(message, this.context, line);
  }
}
