// What the careful form has seen of one function, for its fast forms to build on. Generated code knows it as `X`.
import type { PhpClass } from '../../runtime/class.ts';
import { asRef } from '../../runtime/references.ts';
import type { UserFrame } from '../../runtime/user-frame.ts';
import { valueOf } from '../../runtime/variables.ts';
import { retain, type Slot } from '../../values/value.ts';
import type { CompiledBody } from './compiled-body.ts';
import { kindOf } from './kinds.ts';

export class Experience {
  readonly scope: PhpClass | null;
  /** The function's caches, and then what fast code has given names to. */
  readonly definitions: unknown[];
  /** How often control has come to each instruction. */
  readonly runs: number[];
  /** Throws all fast code away. It is called when something that was assumed stops being true. */
  readonly reconsider: () => void;
  private readonly body: CompiledBody;
  /** Two sets for each instruction. */
  private readonly kinds: number[];
  /** The variables that a callee has made references of. */
  private readonly references = new Set<number>();

  constructor(body: CompiledBody, scope: PhpClass | null, reconsider: () => void) {
    this.body = body;
    this.scope = scope;
    this.reconsider = reconsider;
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

  /** Fast code looks for a reference only in the variables that have held one. */
  expectReference(variable: number): void {
    if (this.mayBeReference(variable)) return;
    this.references.add(variable);
    this.reconsider();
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
