// Makes the optimized code of the instructions that have run, which in a library are few, and carries the facts from
// each to the next.
import type { Emitter } from '../code/emitter.ts';
import { type Js, JUMPS, jumpsOf, MAY_LEAVE, NOTHING, writesOf } from '../code/fragment.ts';
import type { Instruction } from '../code/instruction.ts';
import { Local, type Temp } from '../code/operands.ts';
import { statements } from '../code/syntax.ts';
import type { CompiledBody } from './compiled-body.ts';
import { factOf, Facts, isUncounted } from './facts.ts';
import type { Optimizer } from './optimizer.ts';

export interface Edge {
  from: number;
  to: number;
}

export interface Selection {
  /** By instruction, its optimized code, or undefined if it is left out. */
  codes: (Js | undefined)[];
  /** Between those that are in, in the order of `from`. */
  jumps: Edge[];
  /** Where control may come in from outside, since the code takes nothing for granted there. */
  entries: Set<number>;
  /** Those of them that are expected to be used. */
  expectedEntries: number[];
  /** What holds wherever the function returns. */
  atReturn: Facts;
  /** The variables that start unset, and are given nothing that has a count. A loop hides that from the facts. */
  neverCounted: Set<number>;
}

export interface Choice {
  hasRun: (pc: number) => boolean;
  /** Where control is expected to come in from outside, and where else it has to be able to. */
  isEntry: (pc: number) => boolean;
  mayBeEntry: (pc: number) => boolean;
}

export function mayGoOn({ opcode }: Instruction, code: Js): boolean {
  return opcode !== 'RETURN' && opcode !== 'FAST_CALL' && code.kind !== 'jump';
}

function afterWrites(facts: Facts, holders: (Temp | Local)[], { opcode }: Instruction): Facts {
  let after = facts;
  for (let at = 0; at < holders.length; at++) after = after.overwritten(holders[at], opcode === 'UNSET_CV');
  return after;
}

const UNSET = factOf('unset');

class Selector {
  private readonly emitter: Emitter;
  private readonly optimizer: Optimizer;
  private readonly selection: Selection = {
    codes: [undefined],
    jumps: [],
    entries: new Set(),
    expectedEntries: [],
    atReturn: Facts.NONE,
    neverCounted: new Set(),
  };
  /** By instruction, what holds on every way to it that has been seen. */
  private readonly arriving: (Facts | undefined)[];
  private readonly returns: Facts[] = [];

  constructor({ emitter, variableNames }: CompiledBody, optimizer: Optimizer, parameterCount: number) {
    this.emitter = emitter;
    this.optimizer = optimizer;
    this.arriving = new Array<Facts | undefined>(emitter.instructions.length + 1);
    const { neverCounted } = this.selection;
    for (let index = parameterCount; index < variableNames.length; index++) {
      if (!optimizer.feedback.mayBeReference(index)) neverCounted.add(index);
    }
    this.arriving[1] = new Facts(variableNames.map((_, index) => (neverCounted.has(index) ? UNSET : undefined)));
  }

  /** What follows with no branch comes along, so a call never lacks the instruction that takes its result. */
  select({ hasRun, isEntry, mayBeEntry }: Choice): Selection {
    const { selection } = this;
    const { instructions, loopEnds } = this.emitter;
    for (let pc = 1, follows = false; pc < instructions.length; pc++) {
      const isOpen = isEntry(pc) || mayBeEntry(pc);
      const isReached = isOpen || this.arriving[pc] !== undefined || loopEnds?.has(pc) === true;
      const isIn: boolean = follows || (isReached && hasRun(pc));
      if (isIn && (isOpen || pc === 1)) selection.entries.add(pc);
      if (isIn && isEntry(pc)) selection.expectedEntries.push(pc);
      if (isOpen) this.open(pc);
      if (isIn) follows = this.add(pc, isOpen ? Facts.NONE : this.factsAt(pc));
      else selection.codes.push(undefined);
    }
    selection.jumps = selection.jumps.filter(({ to }) => selection.codes[to] !== undefined);
    if (this.returns.length > 0) selection.atReturn = this.returns.reduce((left, right) => left.meet(right));
    return selection;
  }

  /** What comes in from outside has all its counts, and no particular result. */
  private open(pc: number): void {
    const { codes, neverCounted } = this.selection;
    const owed = this.optimizer.countCode();
    if (owed !== NOTHING) codes[pc - 1] = statements(codes[pc - 1]!, owed);
    this.optimizer.takeResult();
    neverCounted.clear();
  }

  /** At the start of a loop, nothing is known of what the loop writes. */
  private factsAt(pc: number): Facts {
    const { instructions, hasGotoLabels, loopEnds } = this.emitter;
    const loopEnd = loopEnds?.get(pc);
    let facts = this.arriving[pc];
    if (loopEnd === undefined) return facts!;
    if (facts === undefined || hasGotoLabels || !instructions[pc].startsLoop) return Facts.NONE;
    for (let inside = pc; inside <= loopEnd; inside++) {
      facts = afterWrites(facts, instructions[inside].writes, instructions[inside]);
    }
    return facts;
  }

  private arrive(pc: number, facts: Facts): void {
    this.arriving[pc] = this.arriving[pc]?.meet(facts) ?? facts;
  }

  /** Says whether the next instruction always follows. */
  private add(pc: number, before: Facts): boolean {
    const { optimizer, selection } = this;
    const instruction = this.emitter.instructions[pc];
    optimizer.beginInstruction(pc, before);
    const owedBefore = optimizer.uncounted;
    const code = instruction.optimizedCode(optimizer);
    selection.codes.push(code.effects & MAY_LEAVE ? statements(optimizer.countCode(owedBefore), code) : code);
    const after = this.factsAfter(instruction, code, before);
    if (code.effects & JUMPS) for (const label of jumpsOf(code)) this.addJump(pc, label.pc, before.meet(after));
    if (instruction.opcode === 'RETURN') this.returns.push(after);
    if (!mayGoOn(instruction, code)) return false;
    this.arrive(pc + 1, after);
    return (code.effects & JUMPS) === 0 && instruction.opcode !== 'THROW';
  }

  private factsAfter(instruction: Instruction, code: Js, before: Facts): Facts {
    const { learnt } = this.optimizer;
    const { results } = instruction;
    const written = writesOf(code);
    let after = afterWrites(before, written, instruction);
    for (let at = 0; at < results.length; at++) after = after.with(results[at], undefined);
    for (let at = 0; at < learnt.length; at++) after = after.with(learnt[at].holder, learnt[at].fact);
    for (let at = 0; at < written.length; at++) {
      const holder = written[at];
      if (holder instanceof Local && !isUncounted(after.of(holder))) this.selection.neverCounted.delete(holder.index);
    }
    return after;
  }

  private addJump(from: number, to: number, facts: Facts): void {
    this.selection.jumps.push({ from, to });
    if (to > from) this.arrive(to, facts);
    else if ((this.emitter.loopEnds?.get(to) ?? -1) < from) throw new Error('A backward jump was not noted as a loop');
  }
}

export function select(body: CompiledBody, optimizer: Optimizer, choice: Choice, parameterCount: number): Selection {
  return new Selector(body, optimizer, parameterCount).select(choice);
}
