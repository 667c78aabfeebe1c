// Instructions to JavaScript, in two forms. The fast form keeps temporaries in locals and can be entered at a few places only.
// The careful form keeps them in the frame and can go on after any instruction; it hands back to the fast one at the next loop.
import type { Emitter, Instruction } from './emitter.ts';
import { AT, IF_REFERENCE, JUMP, SAVE, SCRATCH, SHORT_TEMPORARY, SIMPLE_MARKS, VALUE } from './marks.ts';
import { isCountedType, type Temp } from './operands.ts';

export interface Listing {
  emitter: Emitter;
  usesTable: boolean;
  /** Whether `$this` is sure to be there. */
  hasThis: boolean;
  /** Whether the frame always knows its statement, as a notebook's trace needs. Otherwise only the slow paths record it. */
  isObserved: boolean;
  /** The variables that the source makes references of. */
  references: ReadonlySet<number>;
  /** Those that become one only if a callee turns out to want it. See `expectReference`. */
  unlikelyReferences: ReadonlySet<number>;
}

/** V8 does not optimize a function above 60 KB of bytecode, so long ones are cut into pieces, in characters of text. */
const LONGEST_WHOLE = 36_000;
const PIECE = 9_000;
const LONGEST_PIECE = 30_000;

interface Jump { from: number; to: number }
interface Block { start: number; end: number; open: string; close: string }

function spill(pc: number, temps: Temp[]): string {
  return `(f.pc=${pc}${temps.map(({ field, inFrame }) => (inFrame ? '' : `,f.${field}=${field}`)).join('')})`;
}

function valueOfVariable({ usesTable, references, unlikelyReferences }: Listing, variable: number): string {
  const slot = `f.v${variable}${usesTable ? '.value' : ''}`;
  if (usesTable || references.has(variable)) return `(typeof(u=${slot})==='object'&&u?.typedBy!==undefined?u.value:u)`;
  return unlikelyReferences.has(variable) ? `(f.r${variable}===true?deref(${slot}):${slot})` : `(${slot})`;
}

function referenceCase({ usesTable, references, unlikelyReferences }: Listing, variable: number, branch: string): string {
  if (usesTable || references.has(variable)) return `if(${branch}`;
  return unlikelyReferences.has(variable) ? `if(f.r${variable}===true&&${branch}` : '';
}

function fill(listing: Listing, pc: number, careful: boolean, jumpTo: (target: number) => string): string {
  const { emitter, usesTable } = listing;
  const { opcode, code, live, operands, results, isClean, startsStatement, statement } = emitter.instructions[pc];
  const marksPlace = listing.isObserved && isClean && pc > 0 && (startsStatement || statement !== emitter.instructions[pc - 1].statement);
  const place = marksPlace ? `f.pc=${pc};` : '';
  if (opcode === 'FETCH_THIS' && listing.hasThis) return place;
  return place + code
    .replace(IF_REFERENCE, (_, variable: string, branch: string) => referenceCase(listing, Number(variable), branch))
    .replace(VALUE, (_, variable: string) => valueOfVariable(listing, Number(variable)))
    .replace(JUMP, (_, label: string) => jumpTo(emitter.labels[Number(label)]))
    .replace(SIMPLE_MARKS, (mark) => {
      if (mark === SHORT_TEMPORARY) return careful ? 'f.' : '';
      if (mark === AT) return spill(pc, careful ? [] : [...live, ...operands].filter(({ type }) => isCountedType(type)));
      if (mark === SAVE) return spill(pc, careful ? [] : [...live, ...results]);
      return usesTable ? '.value' : '';
    });
}

function jumpsOf({ instructions, labels }: Emitter): Jump[] {
  return instructions.flatMap(({ code }, from) => [...code.matchAll(JUMP)].map(([, label]) => ({ from, to: labels[Number(label)] })));
}

/** Where each piece starts. A cut inside a loop is avoided, since a jump between pieces is slow. */
function pieceStarts(instructions: Instruction[], jumps: Jump[]): number[] {
  const starts = [1];
  if (instructions.reduce((size, { code }) => size + code.length, 0) <= LONGEST_WHOLE) return starts;
  const loopEnds = new Map<number, number>();
  for (const { from, to } of jumps) if (to <= from) loopEnds.set(to, Math.max(from, loopEnds.get(to) ?? 0));
  let size = 0;
  let loopEnd = 0;
  instructions.forEach(({ code, isClean, startsStatement }, pc) => {
    if (isClean && startsStatement && size > (pc > loopEnd ? PIECE : LONGEST_PIECE)) {
      starts.push(pc);
      size = 0;
    }
    loopEnd = Math.max(loopEnd, loopEnds.get(pc) ?? 0);
    size += code.length;
  });
  return starts;
}

/** The instructions that need a `case`. Between two of them, control only moves forward, or back to the first. */
function findCases(instructions: Instruction[], jumps: Jump[], starts: number[]): number[] {
  const needed = new Set([...starts, ...jumps.filter(({ from, to }) => to <= from).map(({ to }) => to)]);
  const firstSource = new Map<number, number>();
  for (const { from, to } of jumps) if (!firstSource.has(to)) firstSource.set(to, from);
  const cases: number[] = [];
  instructions.forEach(({ isEntry, isClean }, pc) => {
    if (needed.has(pc) || (isEntry && isClean) || (firstSource.get(pc) ?? Infinity) < cases.at(-1)!) cases.push(pc);
  });
  return cases;
}

/** Labelled blocks for the forward jumps of one stretch, and a loop for those back to its start, widened until they nest. */
function blocksOf(start: number, end: number, jumps: Jump[]): Block[] {
  const byEnd = new Map<number, Block>();
  for (const { from, to } of jumps) {
    if (to > from && to <= end && !byEnd.has(to)) byEnd.set(to, { start: from, end: to, open: `L${to}:{`, close: '}' });
  }
  const lastRepeat = jumps.findLast(({ to }) => to === start);
  const loops = lastRepeat === undefined ? [] : [{ start, end: lastRepeat.from + 1, open: 'S:for(;;){', close: 'break}' }];
  const blocks = [...loops, ...byEnd.values()].toSorted((a, b) => a.end - b.end);
  const outermost: Block[] = [];
  for (const block of blocks) {
    while (outermost.length > 0 && outermost.at(-1)!.end > block.start) block.start = Math.min(block.start, outermost.pop()!.start);
    outermost.push(block);
  }
  return blocks;
}

function leavePiece(to: number): string {
  return `{nextPc=${to};return OTHER_PIECE}`;
}

/** V8 optimizes a running loop less well than a function that is called again, so a long loop now and then leaves and comes back. */
function reenters({ opcode, isClean }: Instruction): boolean {
  return opcode === 'POLL' && isClean;
}

function generateStretch(listing: Listing, start: number, end: number, jumps: Jump[], farJump: (target: number) => string): string {
  const parts: string[] = [];
  for (let pc = start; pc < end; pc++) {
    const jumpTo = (to: number): string => (to === start ? 'continue S;' : to > pc && to <= end ? `break L${to};` : farJump(to));
    parts.push(`${fill(listing, pc, false, reenters(listing.emitter.instructions[pc]) ? leavePiece : jumpTo)}\n`);
  }
  for (const block of blocksOf(start, end, jumps)) {
    parts[block.start - start] = block.open + parts[block.start - start];
    parts[block.end - 1 - start] += block.close;
  }
  return parts.join('');
}

export interface FastForm {
  /** Defines `run(f, pc)`. V8 compiles a function in parentheses at once, rather than parsing it twice. */
  source: string;
  /** Where `run` may start. */
  entries: Set<number>;
}

export function generateFast(listing: Listing): FastForm {
  const { instructions, temporaryCount } = listing.emitter;
  const jumps = jumpsOf(listing.emitter);
  const starts = pieceStarts(instructions, jumps);
  const cases = findCases(instructions, jumps, starts);
  const locals = `let r,${SCRATCH}${Array.from({ length: temporaryCount }, (_, index) => `,t${index}`).join('')};`;
  let nextCase = 0;
  let nextJump = 0;
  const pieces = starts.map((first, piece) => {
    const last = starts[piece + 1] ?? instructions.length;
    const farJump = (to: number): string => (to >= first && to < last ? `{pc=${to};continue D}` : leavePiece(to));
    const stretches: [number, string][] = [];
    for (; cases[nextCase] < last; nextCase++) {
      const [start, end] = [cases[nextCase], cases[nextCase + 1] ?? last];
      const firstJump = nextJump;
      while (jumps[nextJump]?.from < end) nextJump++;
      stretches.push([start, generateStretch(listing, start, end, jumps.slice(firstJump, nextJump), farJump)]);
    }
    const tail = last < instructions.length ? leavePiece(last) : '';
    if (stretches.length === 1) return `(f,pc){${locals}\n${stretches[0][1]}${tail}}`;
    return `(f,pc){${locals}D:for(;;)switch(pc){\n${stretches.map(([start, text]) => `case ${start}:${text}`).join('')}${tail}}}`;
  });
  const entries = new Set(cases.filter((pc) => instructions[pc].isClean));
  if (pieces.length === 1 && !instructions.some(reenters)) return { source: `var run=(function${pieces[0]});`, entries };
  const choice = starts.map((first, piece) => (piece === 0 ? '' : `pc<${first}?piece${piece - 1}:`)).join('');
  const source = `var nextPc=0,OTHER_PIECE=Symbol();${pieces.map((text, piece) => `var piece${piece}=${pieces.length === 1 ? `(function${text})` : `function${text}`};\n`).join('')}`
    + `var run=function(f,pc){for(;;pc=nextPc){const r=(${choice}piece${pieces.length - 1})(f,pc);if(r!==OTHER_PIECE)return r}};`;
  return { source, entries };
}

/** Defines `careful(f, pc, r)`, given `run`. */
export function generateCareful(listing: Listing, entries: ReadonlySet<number>): string {
  const cases = listing.emitter.instructions.map((_, pc) => {
    const jumpTo = (to: number): string => (to <= pc && entries.has(to) ? `return run(f,${to});` : `{pc=${to};continue D}`);
    return `case ${pc}:${fill(listing, pc, true, jumpTo)}\n`;
  });
  return `const careful=function(f,pc,r){let ${SCRATCH};D:for(;;)switch(pc){\n${cases.join('')}}};`;
}
