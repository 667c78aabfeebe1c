// What an instruction may know and assume as it writes its fast code.
import type { PhpClass } from '../../runtime/class.ts';
import { PhpFunction } from '../../runtime/function.ts';
import { request } from '../../runtime/request.ts';
import type { Value } from '../../values/value.ts';
import type { Experience } from './experience.ts';
import { type Fact, Facts } from './facts.ts';
import { type Expectation, expectationOf } from './kinds.ts';
import { AT, definitionIndex, definitionMark, GO_ON_CAREFULLY, probeCode } from './marks.ts';
import { Borrowed, constantOperand, isCountedType, Local, type Operand, retainCode, Temp, type ValueType } from './operands.ts';

/** What a call gives, for the instruction that takes it. */
export interface CallResult { type: ValueType; mayBeReference: boolean; maySignal: boolean }

export const ANY_RESULT: CallResult = { type: 'any', mayBeReference: true, maySignal: true };

/** How much of what has always held so far is taken to go on holding. */
export type Trust = 'nothing' | 'caches' | 'caches and kinds';

export class Optimizer {
  pc = 0;
  /** What holds as the current instruction starts. */
  facts = new Facts();
  /** What it has said will hold once it is done. */
  learnt = new Facts();
  /** Arguments that hold a variable's value and have not taken their count yet. */
  uncounted: Temp[] = [];
  readonly experience: Experience;
  private readonly trust: Trust;
  private result = ANY_RESULT;

  constructor(experience: Experience, trust: Trust) {
    this.experience = experience;
    this.trust = trust;
  }

  mayBeReference(variable: number): boolean {
    return this.experience.mayBeReference(variable);
  }

  typeOf(operand: Operand): Fact['type'] | undefined {
    return operand instanceof Borrowed ? operand.type : this.facts.get(operand.field)?.type ?? (operand instanceof Temp ? operand.type : undefined);
  }

  /** The same operand, with all that is known of it. A variable that is sure to be set needs no more care than a constant. */
  view<Given extends Operand | null>(operand: Given): Given | Operand {
    if (operand === null || operand instanceof Borrowed) return operand;
    const type = this.facts.get(operand.field)?.type;
    if (type === undefined || type === 'unset') return operand;
    if (operand instanceof Local) return new Borrowed(`f.${operand.field}`, type);
    return operand.type === 'any' || operand.type === 'scalar' ? new Temp(operand.index, type, operand.purpose, operand.callDepth, operand.inFrame) : operand;
  }

  learn(holder: Temp | Local, type: ValueType, identity?: Fact['identity']): void {
    if (holder instanceof Temp || !this.mayBeReference(holder.index)) this.learnt.set(holder.field, { type, identity });
  }

  /** The function in a call's temporary. */
  calleeIn({ field }: Temp): PhpFunction | null {
    const identity = this.facts.get(field)?.identity;
    return identity instanceof PhpFunction ? identity : null;
  }

  /** The class of the object in a temporary. */
  classIn({ field }: Temp): PhpClass | null {
    const identity = this.facts.get(field)?.identity;
    return identity instanceof PhpFunction ? null : (identity ?? null);
  }

  /** The cache of this name, if it has had just one thing in it. Code that relies on that must `reconsider` when it ends. */
  settled<Site extends { isMixed: boolean }>(name: string): Site | null {
    const site = this.experience.definitions[definitionIndex(name)] as Site;
    return this.trust !== 'nothing' && !site.isMixed ? site : null;
  }

  /** The cache of this name, if it holds what a name means. All fast code goes when that changes. */
  resolved<Site extends { epoch: number }>(name: string): Site | null {
    const site = this.experience.definitions[definitionIndex(name)] as Site;
    return this.trust !== 'nothing' && site.epoch === request.epoch ? site : null;
  }

  /** What the instruction has always given. */
  expected(which: 0 | 1 = 0): Expectation | null {
    return this.trust === 'caches and kinds' ? expectationOf(this.experience.kindsAt(this.pc, which)) : null;
  }

  /** Ends an instruction, once all its work is done, by making sure that it has given what it always has. */
  guardCode(holder: Temp | Local, which: 0 | 1 = 0): string {
    const expected = holder instanceof Local && this.mayBeReference(holder.index) ? null : this.expected(which);
    if (expected === null) return '';
    const value = holder instanceof Temp ? holder.js : holder.slot;
    this.learn(holder, expected.type);
    return `if(!${expected.test(value)}){${AT};${probeCode(value, which)}${GO_ON_CAREFULLY}}`;
  }

  /** A name for any JavaScript value. */
  share(value: unknown): string {
    const { definitions } = this.experience;
    const index = definitions.lastIndexOf(value);
    return definitionMark(index < 0 ? definitions.push(value) - 1 : index);
  }

  constant(value: Value): Borrowed {
    return constantOperand(value, this);
  }

  /** Statements that take the counts which these arguments still lack. */
  countCode(temps: readonly Temp[] = this.uncounted): string {
    const owing = this.uncounted.filter((temp) => temps.some(({ index }) => index === temp.index));
    this.uncounted = this.uncounted.filter((temp) => !owing.includes(temp));
    return owing.map(({ js, type }) => retainCode(js, type)).join('');
  }

  /** Puts off the count of an argument: a built-in's shortcut needs none. */
  oweCount(temp: Temp, type: ValueType): void {
    if (isCountedType(type)) this.uncounted = [...this.uncounted, new Temp(temp.index, type, temp.purpose, temp.callDepth, temp.inFrame)];
  }

  expectResult(result: CallResult): void {
    this.result = result;
  }

  takeResult(): CallResult {
    const { result } = this;
    this.result = ANY_RESULT;
    return result;
  }
}

/** An operation's `exact` result, for an operand that is sure to be set. `write` may still decline. */
export function exactly(fast: Optimizer, operand: Operand, type: ValueType, write: (js: string, known: ValueType) => string | null): Borrowed | null {
  const known = fast.view(operand);
  const js = known instanceof Local ? null : write(known.js, known.type);
  return js === null ? null : new Borrowed(`(${js})`, type);
}
