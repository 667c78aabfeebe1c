// A function's instructions, which become JavaScript when it is first called.
import type { Code, SourceText, Step } from '../../runtime/code.ts';
import type { Entry, FunctionBody, PhpFunction } from '../../runtime/function.ts';
import { Immutable } from '../../runtime/immutable.ts';
import { request } from '../../runtime/request.ts';
import type { IncludeType } from '../../syntax/ast.ts';
import type { PhpArray } from '../../values/array.ts';
import type { Value } from '../../values/value.ts';
import { generateCareful } from './careful-form.ts';
import type { Emitter } from './emitter.ts';
import type { Instruction } from './instruction.ts';
import { LinkedBody, type Run } from './linked-body.ts';
import { compileUnit, type Unit } from './support.ts';

export class CompiledBody extends Immutable implements Code, FunctionBody {
  readonly kind: Code['kind'];
  readonly source: SourceText;
  readonly file: string;
  readonly emitter: Emitter;
  readonly variableNames: string[] = [];
  readonly variableOrder = new Set<number>();
  /** The variables that the source makes references of, and those that become one only if a callee turns out to want it. */
  readonly references = new Set<number>();
  readonly unlikelyReferences = new Set<number>();
  readonly staticNames: string[] = [];
  readonly staticDefaults: (Value | undefined)[] = [];
  readonly literals: PhpArray[] = [];
  readonly isObserved = request.interactive;
  strictTypes = false;
  usesTable = false;
  usesThis = false;
  capturedCount = 0;
  includedBy: IncludeType | null = null;
  /** Whether `$this` is sure to be there. */
  hasThis = false;
  private steps: (Step | null)[] = [];
  private careful: Unit<Run> | null = null;

  constructor(kind: Code['kind'], source: SourceText, emitter: Emitter) {
    super();
    this.kind = kind;
    this.source = source;
    this.file = source.file;
    this.emitter = emitter;
  }

  stepAt(pc: number): Step {
    return (this.steps[pc] ??= this.emitter.instructions[pc].toStep(this.source));
  }

  isNeedless({ opcode }: Instruction): boolean {
    return this.hasThis && opcode === 'FETCH_THIS';
  }

  link(fn: PhpFunction): Entry {
    return request.host.compiling(0, () => new LinkedBody(this, fn, (this.careful ??= this.prepare(fn))).entry);
  }

  private prepare({ scope, isStatic, signature }: PhpFunction): Unit<Run> {
    this.steps = this.emitter.instructions.map(() => null);
    this.hasThis = this.kind === 'function' && request.profile.refusesStaticCallOfMethod && scope !== null && !isStatic && !signature.isClosure;
    return compileUnit(generateCareful(this));
  }
}
