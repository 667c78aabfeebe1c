// The tier for code that runs often. It has the common cases inline and keeps temporaries in JavaScript locals, so it
// can be entered at a few places only. Where it comes to an instruction that it lacks, the baseline tier takes over.
import type { Temp } from '../code/operands.ts';
import type { CompiledBody } from './compiled-body.ts';
import { blocksOf, findCases, pieceStarts } from './layout.ts';
import type { OptimizedPrinter, Routes } from './optimized-printer.ts';
import { type Edge, mayGoOn, type Selection } from './selection.ts';

/** How the code around the pieces is left, and whether it can be entered again in the middle. */
export interface Exits extends Pick<Routes, 'done' | 'elsewhere'> {
  isResumable: boolean;
}

export interface Piece {
  /** Statements, which start at the instruction `pc`. */
  source: string;
  /** What `pc` may be. */
  entries: number[];
}

function reload(pc: number, temps: readonly Temp[]): string {
  const loads = temps.map(({ field, inFrame }) => (inFrame ? '' : `${field} = frame.${field}; `)).join('');
  return loads && `if (pc === ${pc}) { ${loads}}`;
}

class PieceWriter {
  private readonly body: CompiledBody;
  private readonly selection: Selection;
  private readonly printer: OptimizedPrinter;
  private readonly exits: Exits;
  private nextJump = 0;

  constructor(body: CompiledBody, selection: Selection, printer: OptimizedPrinter, exits: Exits) {
    this.body = body;
    this.selection = selection;
    this.printer = printer;
    this.exits = exits;
  }

  /** From `first` up to `end`. */
  piece(first: number, end: number, cases: number[]): Piece {
    const { instructions } = this.body.emitter;
    const entries = cases.filter((pc) => this.selection.entries.has(pc));
    let needsSwitch = entries.some((pc) => pc !== first);
    const farJump = (to: number): string => {
      if (to < first || to >= end) return this.leaveFor(to);
      needsSwitch = true;
      return `{ pc = ${to}; continue dispatch; }`;
    };
    const stretches = cases.map((start, index) => this.stretch(start, cases[index + 1] ?? end, farJump));
    const tail = end < instructions.length ? this.leaveFor(end) : '';
    const code =
      stretches.map((stretch, index) => (needsSwitch ? `case ${cases[index]}: ${stretch}` : stretch)).join('') + tail;
    const reloads = entries.map((pc) => reload(pc, instructions[pc].before)).join('');
    return { source: reloads + (needsSwitch ? `dispatch: for (;;) switch (pc) {\n${code}}` : code), entries };
  }

  private leaveFor(pc: number): string {
    return this.printer.leaveFor(pc, this.exits);
  }

  /** The instructions of one `case`. */
  private stretch(start: number, end: number, farJump: (target: number) => string): string {
    const { codes } = this.selection;
    const { instructions } = this.body.emitter;
    const { done, elsewhere, isResumable } = this.exits;
    let pc = start;
    const jumpTo = (to: number): string => {
      // V8 optimizes a running loop less well than a function that is called again, so now and then a long loop leaves
      // and comes back.
      if (codes[to] === undefined || (isResumable && instructions[pc].startsLoop)) return this.leaveFor(to);
      return to === start ? 'continue repeat;' : to > pc && to <= end ? `break to${to};` : farJump(to);
    };
    const routes = { jumpTo, done, elsewhere };
    const lines: string[] = [];
    for (; pc < end; pc++) lines.push(codes[pc] === undefined ? '' : this.line(pc, routes));
    for (const block of blocksOf(start, end, this.jumpsBefore(end))) {
      lines[block.start - start] = block.open + lines[block.start - start];
      lines[block.end - 1 - start] += block.close;
    }
    return lines.join('');
  }

  private line(pc: number, routes: Routes): string {
    const { codes } = this.selection;
    const instruction = this.body.emitter.instructions[pc];
    const fallsOut = pc + 1 < codes.length && codes[pc + 1] === undefined && mayGoOn(instruction, codes[pc]!);
    const code = this.printer.printInstruction(pc, this.selection, routes);
    return `/* ${pc} */ ${this.positionOf(pc)}${code}${fallsOut ? this.leaveFor(pc + 1) : ''}\n`;
  }

  private jumpsBefore(end: number): Edge[] {
    const { jumps } = this.selection;
    const first = this.nextJump;
    while (jumps[this.nextJump]?.from < end) this.nextJump++;
    return jumps.slice(first, this.nextJump);
  }

  /** A notebook's frame always knows its statement, as its trace needs. Otherwise only the general cases record it. */
  private positionOf(pc: number): string {
    if (!this.body.isObserved) return '';
    const { instructions } = this.body.emitter;
    const { startsStatement, statement, isClean } = instructions[pc];
    return (startsStatement || statement !== instructions[pc - 1].statement) && isClean ? `frame.pc = ${pc}; ` : '';
  }
}

export function printPieces(
  body: CompiledBody,
  selection: Selection,
  printer: OptimizedPrinter,
  exits: Exits,
): Piece[] {
  const { instructions } = body.emitter;
  const starts = pieceStarts(instructions, selection);
  const cases = findCases(selection, [...starts, ...selection.expectedEntries]);
  const writer = new PieceWriter(body, selection, printer, exits);
  return starts.map((first, index) => {
    const end = starts[index + 1] ?? instructions.length;
    return writer.piece(
      first,
      end,
      cases.filter((pc) => pc >= first && pc < end),
    );
  });
}
