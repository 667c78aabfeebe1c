// A function's instructions, which become JavaScript as they are needed.
import type { Entry, FunctionBody, PhpFunction } from '../../runtime/calls/function.ts';
import { Literals } from '../../runtime/calls/literals.ts';
import type { Code, SourceText, Step } from '../../runtime/frames/code.ts';
import { Immutable } from '../../runtime/immutable.ts';
import { request } from '../../runtime/request.ts';
import type { IncludeType } from '../../syntax/ast.ts';
import type { Value } from '../../values/value.ts';
import type { Emitter } from '../code/emitter.ts';
import { LinkedBody } from './linked-body.ts';
import { type Routine, routineFor } from './routines.ts';

export class CompiledBody extends Immutable implements Code, FunctionBody {
  readonly kind: Code['kind'];
  readonly source: SourceText;
  readonly file: string;
  readonly emitter: Emitter;
  readonly variableNames: string[] = [];
  readonly variableOrder = new Set<number>();
  /** The variables that the source makes references of. */
  readonly references = new Set<number>();
  readonly staticNames: string[] = [];
  readonly staticDefaults: (Value | undefined)[] = [];
  readonly literals = new Literals();
  readonly isObserved = request.interactive || request.observer !== null;
  strictTypes = false;
  usesTable = false;
  usesThis = false;
  capturedCount = 0;
  includedBy: IncludeType | null = null;
  /** Whether `$this` is sure to be there. */
  hasThis = false;
  /** By instruction, for those that have run. */
  routines: (Routine | null)[] = [];
  zendTemporaries = 0;
  private steps: (Step | null)[] = [];

  constructor(kind: Code['kind'], source: SourceText, emitter: Emitter) {
    super();
    this.kind = kind;
    this.source = source;
    this.file = source.file;
    this.emitter = emitter;
  }

  stepAt(pc: number): Step {
    return this.steps[pc] ?? this.makeStep(pc);
  }

  /** What a frame's `pc` is while it waits for a listener, before this instruction has taken its operands. */
  pcBefore(pc: number): number {
    return pc + this.emitter.instructions.length;
  }

  link(fn: PhpFunction): Entry {
    if (this.steps.length === 0) {
      this.steps = this.emitter.instructions.map(() => null);
      this.routines = this.emitter.instructions.map(() => null);
    }
    return new LinkedBody(this, fn).entry;
  }

  finishingRoutine(pc: number): Routine {
    return routineFor(this.emitter.instructions[pc].baselineCode(true), this.usesTable);
  }

  makeRoutine(pc: number): Routine {
    return (this.routines[pc] = routineFor(this.emitter.instructions[pc].baselineCode(), this.usesTable));
  }

  private makeStep(pc: number): Step {
    const { instructions } = this.emitter;
    const { length } = instructions;
    const step =
      pc < length ? instructions[pc].toStep(this.source) : instructions[pc - length].toStepBefore(this.source);
    return (this.steps[pc] = step);
  }
}
