// The form in which every function starts: short, quick to compile, and with only the general case of each instruction.
// It keeps temporaries in the frame, so it can go on after any instruction, and it counts how often each branch is taken.
import type { CompiledBody } from './compiled-body.ts';
import type { Instruction } from './instruction.ts';
import { DEFINITION, FRAME_UPDATE, hasJump, IF_REFERENCE, JUMP, LEAVE, SCRATCH, SHORT_TEMPORARY, STOP, VALUE, VARIABLE_CELL } from './marks.ts';

function fillMarks(body: CompiledBody, text: string): string {
  const { emitter: { instructions, labels }, usesTable, references, unlikelyReferences } = body;
  const cell = usesTable ? '.value' : '';
  const mayBeReference = (variable: string): boolean => usesTable || references.has(Number(variable)) || unlikelyReferences.has(Number(variable));
  const jumpTo = (to: number): string => (instructions[to].startsLoop ? `{f.pc=${to};return ELSEWHERE}` : `{pc=${to};continue D}`);
  return text
    .replace(IF_REFERENCE, (_, variable: string, branch: string) => (mayBeReference(variable) ? `if(${branch}` : ''))
    .replace(VALUE, (_, variable: string) => (mayBeReference(variable) ? `deref(f.v${variable}${cell})` : `f.v${variable}`))
    .replace(JUMP, (_, label: string) => jumpTo(labels[Number(label)]))
    .replace(DEFINITION, 'K[$1]')
    .replace(FRAME_UPDATE, '')
    .replaceAll(STOP, 'break D;')
    .replaceAll(LEAVE, 'f.leave();return v;')
    .replaceAll(SHORT_TEMPORARY, 'f.')
    .replaceAll(VARIABLE_CELL, cell);
}

/** Nothing can look at the frame during such an instruction. */
function isUnseen({ opcode }: Instruction): boolean {
  return opcode === 'JMP' || opcode === 'JMPNZ' || opcode === 'BOOL_NOT';
}

function casesOf(body: CompiledBody): string {
  const { instructions, labels } = body.emitter;
  const targets = new Set(labels);
  let cases = '';
  let followsBranch = true;
  for (let pc = 1; pc < instructions.length; pc++) {
    const instruction = instructions[pc];
    const code = body.isNeedless(instruction) ? '' : instruction.carefulCode;
    const count = followsBranch || instruction.isEntry || targets.has(pc) ? `runs[${pc}]++;` : '';
    cases += `case ${pc}:${count}${code === '' || isUnseen(instruction) ? code : `f.pc=${pc};${code}`}\n`;
    followsBranch = instruction.shortcut !== null || hasJump(code);
  }
  return cases;
}

/** Returns `careful(f, pc, r)`. V8 compiles a function in parentheses at once, rather than parsing it twice. */
export function generateCareful(body: CompiledBody): string {
  return `var runs=X.runs;return(function(f,pc,r){var ${SCRATCH},self=f.self;D:for(;;)switch(pc){${fillMarks(body, casesOf(body))}}return SWITCH})`;
}
