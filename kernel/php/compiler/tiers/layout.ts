// Turns jumps into JavaScript's pieces, cases, labelled blocks and loops.
import type { Instruction } from '../code/instruction.ts';
import type { Edge, Selection } from './selection.ts';

/** V8 does not optimize a function above 60 KB of bytecode, so long ones are cut into pieces, in characters of text. */
const LONGEST_WHOLE = 80_000;
const PIECE = 21_000;
const LONGEST_PIECE = 66_000;

export interface Block {
  start: number;
  end: number;
  open: string;
  close: string;
}

export function fitsOnePiece({ codes }: Selection): boolean {
  return codes.reduce((size, code) => size + (code?.size ?? 0), 0) <= LONGEST_WHOLE;
}

/** Where each piece starts. A cut inside a loop is avoided, since a jump between pieces is slow. */
export function pieceStarts(instructions: readonly Instruction[], selection: Selection): number[] {
  const { codes, jumps } = selection;
  const starts = [codes.findIndex((code) => code !== undefined)];
  if (fitsOnePiece(selection)) return starts;
  const loopEnds = new Map<number, number>();
  for (const { from, to } of jumps) if (to <= from) loopEnds.set(to, Math.max(from, loopEnds.get(to) ?? 0));
  let size = 0;
  let loopEnd = 0;
  codes.forEach((code, pc) => {
    if (code === undefined) return;
    if (size > (pc > loopEnd ? PIECE : LONGEST_PIECE) && instructions[pc].startsStatement && instructions[pc].isClean) {
      starts.push(pc);
      size = 0;
    }
    loopEnd = Math.max(loopEnd, loopEnds.get(pc) ?? 0);
    size += code.size;
  });
  return starts;
}

/**
 * The instructions that need a `case` in the dispatch loop, including those `wanted`. Between two of them, control only
 * moves forward, or back to the first.
 */
export function findCases({ codes, jumps }: Selection, wanted: number[]): number[] {
  const needed = new Set([...wanted, ...jumps.filter(({ from, to }) => to <= from).map(({ to }) => to)]);
  const firstSource = new Map<number, number>();
  for (const { from, to } of jumps) if (!firstSource.has(to)) firstSource.set(to, from);
  const cases: number[] = [];
  for (let pc = 1; pc < codes.length; pc++) {
    if (needed.has(pc) || (firstSource.get(pc) ?? Infinity) < cases.at(-1)!) cases.push(pc);
  }
  return cases;
}

/**
 * For the instructions of one `case`: a labelled block for each forward jump, and a loop for the jumps back to its
 * start. They are widened until they nest.
 */
export function blocksOf(start: number, end: number, jumps: Edge[]): Block[] {
  const byEnd = new Map<number, Block>();
  for (const { from, to } of jumps) {
    if (to > from && to <= end && !byEnd.has(to)) {
      byEnd.set(to, { start: from, end: to, open: `to${to}: { `, close: '}' });
    }
  }
  const lastRepeat = jumps.findLast(({ to }) => to === start);
  const loops =
    lastRepeat === undefined
      ? []
      : [{ start, end: lastRepeat.from + 1, open: 'repeat: for (;;) { ', close: 'break; }' }];
  const blocks = [...loops, ...byEnd.values()].toSorted((a, b) => a.end - b.end);
  const outermost: Block[] = [];
  for (const block of blocks) {
    while (outermost.length > 0 && outermost.at(-1)!.end > block.start) {
      block.start = Math.min(block.start, outermost.pop()!.start);
    }
    outermost.push(block);
  }
  return blocks;
}
