// Writes the fast code of the instructions that have run, which in a library are few, and carries the facts from each to the next.
import type { CompiledBody } from './compiled-body.ts';
import { Facts, isUncounted } from './facts.ts';
import type { Instruction } from './instruction.ts';
import { isJump, JUMP, MAY_LEAVE, WRITE } from './marks.ts';
import type { Optimizer } from './optimizer.ts';

export interface Jump { from: number; to: number }

export interface Selection {
  /** By instruction, its fast code, or undefined if it is left out. */
  codes: (string | undefined)[];
  /** Between those that are in, in the order of `from`. */
  jumps: Jump[];
  /** Where control may come in from outside, since the code takes nothing for granted there. */
  entries: Set<number>;
  /** Those of them that are expected to be used. */
  expectedEntries: number[];
  /** What holds wherever the function returns. */
  atReturn: Facts;
  /** The variables that start unset, and are given nothing that has a count. A loop hides that from the facts. */
  neverCounted: Set<string>;
}

export interface Choice {
  hasRun: (pc: number) => boolean;
  /** Where control is expected to come in from outside, and where else it has to be able to. */
  isEntry: (pc: number) => boolean;
  mayBeEntry: (pc: number) => boolean;
}

export function mayGoOn({ opcode }: Instruction, code: string): boolean {
  return opcode !== 'RETURN' && opcode !== 'FAST_CALL' && !isJump(code);
}

function targetsIn(code: string, labels: readonly number[]): number[] {
  // `matchAll` would copy the pattern for each instruction.
  return code.match(JUMP)?.map((mark) => labels[Number(mark.slice(1, -1))]) ?? [];
}

function writesIn(code: string): string[] {
  const fields: string[] = [];
  for (let found = WRITE.exec(code); found !== null; found = WRITE.exec(code)) fields.push(found[1] ?? `v${found[2]}`);
  return fields;
}

function forgetWrites(facts: Facts, fields: string[], { opcode }: Instruction): void {
  for (let at = 0; at < fields.length; at++) facts.overwrite(fields[at], opcode === 'UNSET_CV');
}

class Selector {
  private readonly body: CompiledBody;
  private readonly optimizer: Optimizer;
  private readonly selection: Selection = { codes: [undefined], jumps: [], entries: new Set(), expectedEntries: [], atReturn: new Facts(), neverCounted: new Set() };
  /** By instruction, what holds on every way to it that has been seen. */
  private readonly arriving = new Map<number, Facts>();
  /** By the target of a backward jump, the last instruction that makes one. */
  private readonly loopEnds = new Map<number, number>();
  private readonly carefulCodes: string[];
  private readonly returns: Facts[] = [];

  constructor(body: CompiledBody, optimizer: Optimizer) {
    this.body = body;
    this.optimizer = optimizer;
    const { instructions, labels } = body.emitter;
    this.carefulCodes = instructions.map(({ carefulCode }) => carefulCode);
    this.carefulCodes.forEach((code, pc) => {
      for (const to of targetsIn(code, labels)) if (to <= pc) this.loopEnds.set(to, pc);
    });
  }

  /** What follows with no branch comes along, so a call never lacks the instruction that takes its result. */
  select({ hasRun, isEntry, mayBeEntry }: Choice, atStart: Facts): Selection {
    const { selection, body: { emitter: { instructions } } } = this;
    this.arriving.set(1, atStart);
    selection.neverCounted = new Set(atStart.keys());
    for (let pc = 1, follows = false; pc < instructions.length; pc++) {
      const isOpen = isEntry(pc) || mayBeEntry(pc);
      const isIn: boolean = follows || (hasRun(pc) && (isOpen || this.arriving.has(pc) || this.loopEnds.has(pc)));
      if (isIn && (isOpen || pc === 1)) selection.entries.add(pc);
      if (isIn && isEntry(pc)) selection.expectedEntries.push(pc);
      if (isOpen) this.open(pc);
      if (isIn) follows = this.add(pc, isOpen ? new Facts() : this.factsAt(pc));
      else selection.codes.push(undefined);
    }
    selection.jumps = selection.jumps.filter(({ to }) => selection.codes[to] !== undefined);
    if (this.returns.length > 0) selection.atReturn = this.returns.reduce((left, right) => left.meet(right));
    for (const field of selection.neverCounted) selection.atReturn.set(field, { type: 'scalar' });
    return selection;
  }

  /** What comes in from outside has all its counts, and no particular result. */
  private open(pc: number): void {
    const owed = this.optimizer.countCode();
    if (owed !== '') this.selection.codes[pc - 1] += owed;
    this.optimizer.takeResult();
    this.selection.neverCounted.clear();
  }

  private factsAt(pc: number): Facts {
    const { instructions, hasGotoLabels } = this.body.emitter;
    const [facts, loopEnd] = [this.arriving.get(pc), this.loopEnds.get(pc)];
    if (loopEnd === undefined) return facts!;
    if (facts === undefined || hasGotoLabels || !instructions[pc].startsLoop) return new Facts();
    const kept = new Facts(facts);
    for (let inside = pc; inside <= loopEnd; inside++) forgetWrites(kept, writesIn(this.carefulCodes[inside]), instructions[inside]);
    return kept;
  }

  private arrive(pc: number, facts: Facts): void {
    this.arriving.set(pc, this.arriving.get(pc)?.meet(facts) ?? facts);
  }

  /** Says whether the next instruction always follows. */
  private add(pc: number, before: Facts): boolean {
    const { optimizer, selection, body: { emitter: { instructions, labels } } } = this;
    const instruction = instructions[pc];
    Object.assign(optimizer, { pc, facts: before, learnt: new Facts() });
    const owedBefore = optimizer.uncounted;
    const code = instruction.fastCode(optimizer);
    selection.codes.push((MAY_LEAVE.test(code) ? optimizer.countCode(owedBefore) : '') + code);
    const after = new Facts(before);
    const written = writesIn(code);
    forgetWrites(after, written, instruction);
    for (const { field } of instruction.results) after.delete(field);
    for (const [field, fact] of optimizer.learnt) after.set(field, fact);
    for (const field of written) if (!isUncounted(optimizer.learnt.get(field))) selection.neverCounted.delete(field);
    const targets = targetsIn(code, labels);
    for (const to of targets) {
      selection.jumps.push({ from: pc, to });
      if (to > pc) this.arrive(to, before.meet(after));
    }
    if (instruction.opcode === 'RETURN') this.returns.push(after);
    if (!mayGoOn(instruction, code)) return false;
    this.arrive(pc + 1, after);
    return targets.length === 0 && instruction.opcode !== 'THROW';
  }
}

export function select(body: CompiledBody, optimizer: Optimizer, choice: Choice, parameterCount: number): Selection {
  const atStart = new Facts();
  for (let index = parameterCount; index < body.variableNames.length; index++) if (!optimizer.mayBeReference(index)) atStart.set(`v${index}`, { type: 'unset' });
  return new Selector(body, optimizer).select(choice, atStart);
}
