// The form of code that runs often. It has the common cases inline and keeps temporaries in JavaScript locals, so it can be
// entered at a few places only. Where it comes to an instruction that it lacks, the careful form takes over.
import type { CompiledBody } from './compiled-body.ts';
import { countedOnly } from './instruction.ts';
import { blocksOf, findCases, pieceStarts } from './layout.ts';
import {
  AT, DEFINITION, GO_ON_CAREFULLY, IF_COUNTED, IF_REFERENCE, JUMP, LEAVE, SAVE, SHORT_TEMPORARY, START_AGAIN, STOP, VALUE, VARIABLE_CELL,
} from './marks.ts';
import { apart, isReference, type Temp } from './operands.ts';
import type { Optimizer } from './optimizer.ts';
import { type Jump, mayGoOn, type Selection } from './selection.ts';
import { declareSupport } from './support.ts';

/** How the code around a form is left: with the function's result in `v`, or for the instruction that the frame names. */
export interface Exits { done: string; elsewhere: string; isResumable: boolean }

const RECONSIDER = 'X.reconsider();';

function spill(pc: number, temps: readonly Temp[]): string {
  let text = `(${apart('f')}.pc=${pc}`;
  for (const { field, inFrame } of temps) if (!inFrame) text += `,f.${field}=${field}`;
  return `${text})`;
}

function reload(pc: number, temps: readonly Temp[]): string {
  const loads = temps.map(({ field, inFrame }) => (inFrame ? '' : `${field}=f.${field};`)).join('');
  return loads && `if(pc===${pc}){${loads}}`;
}

export class FastForm {
  private readonly body: CompiledBody;
  private readonly selection: Selection;
  private readonly optimizer: Optimizer;
  private readonly exits: Exits;
  private readonly starts: number[];
  private readonly cases: number[];
  private nextJump = 0;

  constructor(body: CompiledBody, selection: Selection, optimizer: Optimizer, exits: Exits) {
    const { instructions } = body.emitter;
    this.body = body;
    this.selection = selection;
    this.optimizer = optimizer;
    this.exits = exits;
    this.starts = pieceStarts(instructions, selection);
    this.cases = findCases(selection, [...this.starts, ...selection.expectedEntries]);
  }

  /** The statements of each piece, which start at `pc`, and where that may be. */
  pieces(): { source: string; entries: number[] }[] {
    const { instructions } = this.body.emitter;
    return this.starts.map((first, piece) => {
      const last = this.starts[piece + 1] ?? instructions.length;
      const cases = this.cases.filter((pc) => pc >= first && pc < last);
      const entries = cases.filter((pc) => this.selection.entries.has(pc));
      let needsSwitch = entries.some((pc) => pc !== first);
      const farJump = (to: number): string => {
        if (to < first || to >= last) return this.leaveFor(to);
        needsSwitch = true;
        return `{pc=${to};continue D}`;
      };
      const stretches = cases.map((start, index) => this.stretch(start, cases[index + 1] ?? last, farJump));
      const tail = last < instructions.length ? this.leaveFor(last) : '';
      const source = needsSwitch ? `D:for(;;)switch(pc){\n${cases.map((start, index) => `case ${start}:${stretches[index]}`).join('')}${tail}}` : stretches.join('') + tail;
      return { source: entries.map((pc) => reload(pc, instructions[pc].before)).join('') + source, entries };
    });
  }

  private leaveFor(pc: number, first = ''): string {
    return `{${spill(pc, this.body.emitter.instructions[pc].before)};${first}${this.exits.elsewhere}}`;
  }

  private stretch(start: number, end: number, farJump: (target: number) => string): string {
    const { codes } = this.selection;
    const { instructions } = this.body.emitter;
    const parts: string[] = [];
    for (let pc = start; pc < end; pc++) {
      // V8 optimizes a running loop less well than a function that is called again, so a long loop now and then leaves and comes back.
      const reenters = this.exits.isResumable && instructions[pc].startsLoop;
      const jumpTo = (to: number): string => {
        if (reenters || codes[to] === undefined) return this.leaveFor(to);
        return to === start ? 'continue S;' : to > pc && to <= end ? `break L${to};` : farJump(to);
      };
      const fallsOut = pc + 1 < codes.length && codes[pc + 1] === undefined && mayGoOn(instructions[pc], codes[pc] ?? '');
      parts.push(codes[pc] === undefined ? '' : `${this.fill(pc, jumpTo)}${fallsOut ? `;${this.leaveFor(pc + 1)}` : ''}\n`);
    }
    for (const block of blocksOf(start, end, this.jumpsBefore(end))) {
      parts[block.start - start] = block.open + parts[block.start - start];
      parts[block.end - 1 - start] += block.close;
    }
    return parts.join('');
  }

  private jumpsBefore(end: number): Jump[] {
    const { jumps } = this.selection;
    const first = this.nextJump;
    while (jumps[this.nextJump]?.from < end) this.nextJump++;
    return jumps.slice(first, this.nextJump);
  }

  private mayBeReference(variable: string): boolean {
    return this.optimizer.mayBeReference(Number(variable));
  }

  /** A notebook's frame always knows its statement, as its trace needs. Otherwise only the general cases record it. */
  private placeOf(pc: number): string {
    const { instructions } = this.body.emitter;
    const { startsStatement, statement } = instructions[pc];
    return this.body.isObserved && (startsStatement || statement !== instructions[pc - 1].statement) && instructions[pc].isClean ? `f.pc=${pc};` : '';
  }

  private fill(pc: number, jumpTo: (target: number) => string): string {
    const { body } = this;
    const { live, operands, results } = body.emitter.instructions[pc];
    const cell = body.usesTable ? '.value' : '';
    const save = spill(pc, live.concat(results));
    const valueOf = (variable: string): string =>
      (this.mayBeReference(variable) ? `(u=f.v${variable}${cell},${isReference('u')}?u.value:u)` : `f.v${variable}`);
    return this.placeOf(pc) + this.selection.codes[pc]!
      .replace(IF_REFERENCE, (_, variable: string, branch: string) => (this.mayBeReference(variable) ? `if(${branch}` : ''))
      .replace(IF_COUNTED, (_, variable: string, code: string) => (this.selection.neverCounted.has(`v${variable}`) ? '' : code))
      .replace(VALUE, (_, variable: string) => valueOf(variable))
      .replace(JUMP, (_, label: string) => jumpTo(body.emitter.labels[Number(label)]))
      .replaceAll(START_AGAIN, () => this.leaveFor(pc, RECONSIDER))
      .replaceAll(GO_ON_CAREFULLY, () => this.leaveFor(pc + 1, RECONSIDER))
      .replaceAll(AT, spill(pc, countedOnly(live.concat(operands))))
      .replaceAll(SAVE, save)
      .replaceAll(STOP, `{${save};return SWITCH}`)
      .replaceAll(LEAVE, this.exits.done)
      .replaceAll(SHORT_TEMPORARY, '')
      .replaceAll(VARIABLE_CELL, cell);
  }
}

/** Gives each definition and helper that the text uses a `var`, which V8 takes for a constant. */
export function withDefinitions(text: string): string {
  const used = new Set<string>();
  const filled = text.replace(DEFINITION, (_, index: string) => {
    used.add(index);
    return `k${index}`;
  });
  return [...used].map((index) => `var k${index}=K[${index}];`).join('') + declareSupport(text) + filled;
}
