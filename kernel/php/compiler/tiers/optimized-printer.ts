// Prints the fragments of optimized code, which keeps its position and most temporaries out of the frame.
import { request } from '../../runtime/request.ts';
import type { Control, IfCounted, Label, Synced } from '../code/fragment.ts';
import { rt } from '../code/helpers.ts';
import { countedOnly } from '../code/instruction.ts';
import type { Local, Temp } from '../code/operands.ts';
import { HELD } from '../code/registers.ts';
import { isReference } from '../code/value-tests.ts';
import type { CompiledBody } from './compiled-body.ts';
import { Printer } from './printer.ts';
import type { Selection } from './selection.ts';
import type { TypeFeedback } from './type-feedback.ts';

/** Where control goes from the instruction that is being printed. Each gives a statement. */
export interface Routes {
  jumpTo(pc: number): string;
  /** The function is done, and its result is in `value`. */
  done: string;
  /** Other code is to go on, at the instruction that the frame names. */
  elsewhere: string;
}

/** An expression that writes the position and the temporaries to the frame. See `apart` for the parentheses. */
function spill(pc: number, temps: readonly Temp[]): string {
  let text = `((0, frame).pc = ${pc}`;
  for (let at = 0; at < temps.length; at++) {
    if (!temps[at].inFrame) text += `, frame.${temps[at].field} = ${temps[at].field}`;
  }
  return `${text})`;
}

export class OptimizedPrinter extends Printer {
  private readonly body: CompiledBody;
  private readonly feedback: TypeFeedback;
  private readonly definitions = new Set<number>();
  private neverCounted: ReadonlySet<number> = new Set();
  private routes: Routes | null = null;
  private pc = 0;
  private isSynced = false;

  constructor(body: CompiledBody, feedback: TypeFeedback) {
    super();
    this.body = body;
    this.feedback = feedback;
  }

  printInstruction(pc: number, { codes, neverCounted }: Selection, routes: Routes): string {
    this.pc = pc;
    this.neverCounted = neverCounted;
    this.routes = routes;
    return this.print(codes[pc]!);
  }

  /** Hands the frame to other code, at the start of an instruction. */
  leaveFor(pc: number, { elsewhere }: Pick<Routes, 'elsewhere'>, first = ''): string {
    return `{ ${spill(pc, this.body.emitter.instructions[pc].before)}; ${first}${elsewhere} }`;
  }

  override compile<Made>(statements: string, given: Record<string, unknown>): Made {
    const { feedback } = this;
    let declarations = '';
    for (const index of this.definitions) declarations += `var d${index} = feedback.definitions[${index}]; `;
    return super.compile(`${declarations}\n${statements}`, { ...given, feedback, scope: feedback.scope });
  }

  protected definition(index: number): string {
    this.definitions.add(index);
    return `d${index}`;
  }

  protected override temp({ field, inFrame }: Temp): string {
    return inFrame ? `frame.${field}` : field;
  }

  protected override slot({ field }: Local): string {
    return this.body.usesTable ? `frame.${field}.value` : `frame.${field}`;
  }

  protected override value(local: Local): string {
    if (!this.feedback.mayBeReference(local.index)) return this.slot(local);
    return `(held = ${this.slot(local)}, ${this.print(isReference(HELD))} ? held.value : held)`;
  }

  protected override jump({ pc }: Label): string {
    return this.routes!.jumpTo(pc);
  }

  protected override control(action: Control['action']): string {
    const { pc } = this;
    switch (action) {
      case 'sync':
        return `${this.sync()};`;
      case 'save':
        return `${this.save()};`;
      case 'stop':
        return `${this.save()}; return ${this.print(rt.SWITCH)};`;
      case 'leave':
        return this.routes!.done;
      case 'deoptimize':
        return this.leaveFor(pc, this.routes!, 'feedback.deoptimize(); ');
      case 'deoptimizeAfter':
        return this.leaveFor(pc + 1, this.routes!, 'feedback.deoptimize(); ');
    }
  }

  protected override synced({ kind, code }: Synced): string {
    if (this.isSynced) return this.print(code);
    if (kind === 'located') return `(${spill(this.pc, [])}, ${this.print(code)})`;
    if (kind === 'synced') return `(${this.sync()}, ${this.print(code)})`;
    this.isSynced = true;
    const text = this.print(code);
    this.isSynced = false;
    return text;
  }

  protected override ifCounted({ local, code }: IfCounted): string {
    return this.neverCounted.has(local.index) ? '' : this.print(code);
  }

  /** The unwinder needs all that has a count, as the instruction starts. A fiber that suspends in it needs all. */
  private sync(): string {
    const { before, live, operands } = this.body.emitter.instructions[this.pc];
    return spill(this.pc, request.hasStartedFiber ? before : countedOnly(live.concat(operands)));
  }

  /** The baseline tier needs all that is live after the instruction. */
  private save(): string {
    const { live, results } = this.body.emitter.instructions[this.pc];
    return spill(this.pc, live.concat(results));
  }
}
