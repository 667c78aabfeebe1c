import { type Handler, type SourceText, Step } from '../../runtime/frames/code.ts';
import type { Located } from '../../syntax/ast.ts';
import type { Optimizer } from '../tiers/optimizer.ts';
import type { Emitter } from './emitter.ts';
import { type Js, writesOf } from './fragment.ts';
import type { Opcode } from './opcodes.ts';
import { isCountedType, type Local, type Temp } from './operands.ts';
import { statements } from './syntax.ts';

/**
 * What an instruction does. Most code never runs, so it may be a function that makes the fragment when it is needed.
 * With no optimizer it gives only the general case, for the baseline tier; with one, it adds the common cases inline.
 * Both must behave the same. With `isFinishing`, a fiber has suspended inside the general case: its work is done by
 * now, the result of that is in CALL_RESULT, and only the rest is wanted.
 */
export type InstructionCode = Js | ((optimizer: Optimizer | null, isFinishing?: boolean) => Js);

export function countedOnly(temps: readonly Temp[]): readonly Temp[] {
  return temps.length === 0 ? temps : temps.filter(({ type }) => isCountedType(type));
}

export class Instruction {
  readonly opcode: Opcode;
  line: number;
  readonly statement: Located | null;
  readonly handler: Handler | null;
  /** The temporaries that are live as it starts, and those that are live throughout. */
  readonly before: readonly Temp[];
  readonly live: readonly Temp[];
  /** Those that it frees or moves, and those that it defines. */
  readonly operands: readonly Temp[];
  readonly results: readonly Temp[];
  /** Execution often resumes here: after a `yield`, or at the start of a `catch` or `finally`. */
  readonly isEntry: boolean;
  readonly startsStatement: boolean;
  /** Optimized code that may do the work of this instruction and the next few, and jump past them. */
  fused: (() => Js) | null = null;
  offsetVariable: number | undefined = undefined;
  private readonly code: InstructionCode;
  private written: (Temp | Local)[] | null = null;

  constructor(
    emitter: Emitter,
    opcode: Opcode,
    code: InstructionCode,
    live: readonly Temp[],
    operands: readonly Temp[],
    results: readonly Temp[],
  ) {
    this.opcode = opcode;
    this.line = emitter.line;
    this.statement = emitter.statement;
    this.handler = emitter.handler;
    this.before = emitter.live;
    this.live = live;
    this.operands = operands;
    this.results = results;
    this.isEntry = emitter.nextIsEntry;
    this.startsStatement = emitter.nextStartsStatement;
    this.code = code;
  }

  /** No temporary is in a JavaScript local as it starts, so control can come here from outside. */
  get isClean(): boolean {
    return this.before.every(({ inFrame }) => inFrame);
  }

  get startsLoop(): boolean {
    return this.opcode === 'POLL' && this.isClean;
  }

  /** The variables and temporaries that it may store in. */
  get writes(): (Temp | Local)[] {
    return (this.written ??= writesOf(this.baselineCode()));
  }

  baselineCode(isFinishing = false): Js {
    return typeof this.code === 'function' ? this.code(null, isFinishing) : this.code;
  }

  optimizedCode(optimizer: Optimizer): Js {
    const code = typeof this.code === 'function' ? this.code(optimizer) : this.code;
    return this.fused === null ? code : statements(this.fused(), code);
  }

  toStep(source: SourceText): Step {
    const { opcode, line, statement, handler, offsetVariable } = this;
    const [live, operands, results] = [countedOnly(this.live), countedOnly(this.operands), countedOnly(this.results)];
    return Object.assign(new Step(), {
      opcode,
      line,
      source,
      statement,
      live,
      operands,
      results,
      handler,
      offsetVariable,
    });
  }

  /** The moment before it starts, when all its operands are still live. */
  toStepBefore(source: SourceText): Step {
    const line = (this.startsStatement ? this.statement?.line : undefined) ?? this.line;
    return Object.assign(this.toStep(source), { line, live: countedOnly(this.before), operands: [], results: [] });
  }
}
