// What the baseline tier has seen of one function, for optimized code to build on.
import type { PhpClass } from '../../runtime/classes/class.ts';
import type { UserFrame } from '../../runtime/frames/user-frame.ts';
import { asRef } from '../../runtime/symbols/references.ts';
import { valueOf } from '../../runtime/symbols/variables.ts';
import { retain, type Slot } from '../../values/value.ts';
import type { CompiledBody } from './compiled-body.ts';
import { kindOf } from './value-kinds.ts';

export class TypeFeedback {
  readonly scope: PhpClass | null;
  /** The function's caches, and then what optimized code has given names to. */
  readonly definitions: unknown[];
  /** How often control has come to each instruction. */
  readonly runs: number[];
  /** Throws all optimized code away. It is called when something that was assumed stops being true. */
  readonly deoptimize: () => void;
  private readonly body: CompiledBody;
  /** Two sets for each instruction. */
  private readonly kinds: number[];
  /** The variables that a callee has made references of. */
  private readonly references = new Set<number>();

  constructor(body: CompiledBody, scope: PhpClass | null, deoptimize: () => void) {
    this.body = body;
    this.scope = scope;
    this.deoptimize = deoptimize;
    this.definitions = body.emitter.definitions.map((make) => make(scope));
    this.runs = body.emitter.instructions.map(() => 0);
    this.kinds = this.runs.concat(this.runs);
  }

  /** Notes the kind of a value that the frame's instruction gives. */
  see({ pc }: UserFrame, value: Slot, which = 0): void {
    this.kinds[2 * pc + which] |= kindOf(value);
  }

  kindsAt(pc: number, which: 0 | 1): number {
    return this.kinds[2 * pc + which];
  }

  mayBeReference(variable: number): boolean {
    return this.body.usesTable || this.body.references.has(variable) || this.references.has(variable);
  }

  /** Optimized code looks for a reference only in the variables that have held one. */
  expectReference(variable: number): void {
    if (this.mayBeReference(variable)) return;
    this.references.add(variable);
    this.deoptimize();
  }

  /** A variable as an argument, owned. */
  argumentFrom(frame: UserFrame, variable: number, byRef: boolean | 'prefer'): Slot {
    if (byRef === false) return retain(valueOf(frame.variable(variable), frame, variable));
    this.expectReference(variable);
    const reference = asRef(frame.variable(variable));
    frame.setVariable(variable, reference);
    return retain(reference);
  }
}
