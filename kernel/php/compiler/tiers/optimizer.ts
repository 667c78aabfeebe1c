// What an instruction may know and assume as it makes its optimized code.
import { PhpFunction } from '../../runtime/calls/function.ts';
import type { PhpClass } from '../../runtime/classes/class.ts';
import { request } from '../../runtime/request.ts';
import type { Value } from '../../values/value.ts';
import { DEOPTIMIZE_AFTER, probeCode, SYNC } from '../code/control.ts';
import { type Definition, definition, type Js, js, NOTHING } from '../code/fragment.ts';
import {
  Borrowed,
  constantOperand,
  isCountedType,
  Local,
  type Operand,
  Temp,
  type ValueType,
} from '../code/operands.ts';
import { retainCode } from '../code/ownership.ts';
import { statements, unless } from '../code/syntax.ts';
import { type Fact, factOf, Facts } from './facts.ts';
import type { TypeFeedback } from './type-feedback.ts';
import { type Expectation, expectationOf } from './value-kinds.ts';

/** What a call gives, for the instruction that takes it. */
export interface CallResult {
  type: ValueType;
  mayBeReference: boolean;
  maySignal: boolean;
}

export const ANY_RESULT: CallResult = { type: 'any', mayBeReference: true, maySignal: true };

/** How much of what has always held so far is taken to go on holding. */
export type Trust = 'nothing' | 'caches' | 'caches and kinds';

export class Optimizer {
  pc = 0;
  /** What holds as the current instruction starts. */
  facts = Facts.NONE;
  /** What it has said will hold once it is done. */
  learnt: { holder: Temp | Local; fact: Fact }[] = [];
  /** Arguments that hold a variable's value and have not taken their count yet. */
  uncounted: readonly Temp[] = [];
  readonly feedback: TypeFeedback;
  private readonly trust: Trust;
  private result = ANY_RESULT;

  constructor(feedback: TypeFeedback, trust: Trust) {
    this.feedback = feedback;
    this.trust = trust;
  }

  beginInstruction(pc: number, facts: Facts): void {
    this.pc = pc;
    this.facts = facts;
    this.learnt = [];
  }

  mayBeReference({ index }: Local): boolean {
    return this.feedback.mayBeReference(index);
  }

  typeOf(operand: Operand): Fact['type'] | undefined {
    if (operand instanceof Borrowed) return operand.type;
    return this.facts.of(operand)?.type ?? (operand instanceof Temp ? operand.type : undefined);
  }

  /** The same operand, with all that is known of it. A variable that is sure to be set is as simple as a constant. */
  view<Given extends Operand | null>(operand: Given): Given | Operand {
    if (operand === null || operand instanceof Borrowed) return operand;
    const type = this.facts.of(operand)?.type;
    if (type === undefined || type === 'unset') return operand;
    if (operand instanceof Local) return new Borrowed(operand.slot, type);
    return operand.type === 'any' || operand.type === 'scalar' ? operand.withType(type) : operand;
  }

  learn(holder: Temp | Local, type: ValueType, identity?: Fact['identity']): void {
    if (holder instanceof Temp || !this.mayBeReference(holder)) {
      this.learnt.push({ holder, fact: factOf(type, identity) });
    }
  }

  /** The function in a call's temporary. */
  calleeIn(temp: Temp): PhpFunction | null {
    const identity = this.facts.of(temp)?.identity;
    return identity instanceof PhpFunction ? identity : null;
  }

  /** The class of the object in a temporary. */
  classIn(temp: Temp): PhpClass | null {
    const identity = this.facts.of(temp)?.identity;
    return identity instanceof PhpFunction ? null : (identity ?? null);
  }

  /** The inline cache, if it has had just one thing in it. Code that relies on that must deoptimize when it ends. */
  monomorphic<Site extends { isMixed: boolean }>({ index }: Definition<Site>): Site | null {
    const site = this.feedback.definitions[index] as Site;
    return this.trust !== 'nothing' && !site.isMixed ? site : null;
  }

  /** The inline cache, if it holds what a name means. All optimized code goes when that changes. */
  resolved<Site extends { epoch: number }>({ index }: Definition<Site>): Site | null {
    const site = this.feedback.definitions[index] as Site;
    return this.trust !== 'nothing' && site.epoch === request.epoch ? site : null;
  }

  /** What the instruction has always given. */
  expected(which: 0 | 1 = 0): Expectation | null {
    return this.trust === 'caches and kinds' ? expectationOf(this.feedback.kindsAt(this.pc, which)) : null;
  }

  /** Ends an instruction, once all its work is done, by making sure that it has given what it always has. */
  guardCode(holder: Temp | Local, which: 0 | 1 = 0): Js {
    const expected = holder instanceof Local && this.mayBeReference(holder) ? null : this.expected(which);
    if (expected === null) return NOTHING;
    const value = holder instanceof Temp ? holder : holder.slot;
    this.learn(holder, expected.type);
    return unless(expected.test(value), statements(SYNC, probeCode(value, which), DEOPTIMIZE_AFTER));
  }

  share<Held>(value: Held): Definition<Held> {
    const { definitions } = this.feedback;
    const index = definitions.lastIndexOf(value);
    return definition(index < 0 ? definitions.push(value) - 1 : index);
  }

  constant(value: Value): Borrowed {
    return constantOperand(value, this);
  }

  /** Takes the counts that these arguments still lack. */
  countCode(temps: readonly Temp[] = this.uncounted): Js {
    if (this.uncounted.length === 0) return NOTHING;
    const owing = this.uncounted.filter((temp) => temps.some(({ index }) => index === temp.index));
    this.uncounted = this.uncounted.filter((temp) => !owing.includes(temp));
    return statements(...owing.map((temp) => retainCode(temp, temp.type)));
  }

  /** Puts off the count of an argument: a built-in's fast path needs none. */
  oweCount(temp: Temp, type: ValueType): void {
    if (isCountedType(type)) this.uncounted = [...this.uncounted, temp.withType(type)];
  }

  expectResult(result: CallResult): void {
    this.result = result;
  }

  takeResult(): CallResult {
    const { result } = this;
    this.result = ANY_RESULT;
    return result;
  }

  /** An operation's `exact` result, for an operand that is sure to be set. `make` may still decline. */
  exactly(operand: Operand, type: ValueType, make: (known: Temp | Borrowed) => Js | null): Borrowed | null {
    const known = this.view(operand);
    const code = known instanceof Local ? null : make(known);
    return code === null ? null : new Borrowed(js`(${code})`, type);
  }
}
