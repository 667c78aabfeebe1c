import { type Handler, type SourceText, Step } from '../../runtime/code.ts';
import type { Located } from '../../syntax/ast.ts';
import type { Emitter } from './emitter.ts';
import { isCountedType, type Temp } from './operands.ts';
import type { Optimizer } from './optimizer.ts';

/**
 * An instruction's JavaScript. Most code never runs and little of it runs often, so a function puts off the writing.
 * It gives the general case alone, briefly, or with an optimizer also the common cases inline. Both must do the same.
 */
export type Text = string | ((fast: Optimizer | null) => string);

export function countedOnly(temps: readonly Temp[]): readonly Temp[] {
  return temps.length === 0 ? temps : temps.filter(({ type }) => isCountedType(type));
}

export class Instruction {
  readonly opcode: string;
  line: number;
  readonly statement: Located | null;
  readonly handler: Handler | null;
  /** The temporaries that are live as it starts, and those that are live throughout. */
  readonly before: readonly Temp[];
  readonly live: readonly Temp[];
  readonly operands: readonly Temp[];
  readonly results: readonly Temp[];
  /** It is where a generator or a handler usually goes on. */
  readonly isEntry: boolean;
  readonly startsStatement: boolean;
  /** Fast code that may do the work of this instruction and the next few, and jump past them. */
  shortcut: ((fast: Optimizer) => string) | null = null;
  private readonly text: Text;

  constructor(emitter: Emitter, opcode: string, text: Text, live: readonly Temp[], operands: readonly Temp[], results: readonly Temp[]) {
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
    this.text = text;
  }

  /** No temporary is in a JavaScript local as it starts, so control can come here from outside. */
  get isClean(): boolean {
    return this.before.every(({ inFrame }) => inFrame);
  }

  get startsLoop(): boolean {
    return this.opcode === 'POLL' && this.isClean;
  }

  get carefulCode(): string {
    return typeof this.text === 'string' ? this.text : this.text(null);
  }

  fastCode(optimizer: Optimizer): string {
    return (this.shortcut?.(optimizer) ?? '') + (typeof this.text === 'string' ? this.text : this.text(optimizer));
  }

  toStep(source: SourceText): Step {
    const { opcode, line, statement, live, operands, results, handler } = this;
    return Object.assign(new Step(), {
      opcode, line, source, statement, live: countedOnly(live), operands: countedOnly(operands), results: countedOnly(results), handler,
    });
  }
}
