// The form in which every function starts: short, quick to compile, and with only the general case of each instruction.
// It keeps temporaries in the frame, so it can go on after any instruction, and it counts how often each branch is taken.
import type { CompiledBody } from './compiled-body.ts';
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
    .replace(FRAME_UPDATE, '0')
    .replaceAll(STOP, 'break D;')
    .replaceAll(LEAVE, 'f.leave();return v;')
    .replaceAll(SHORT_TEMPORARY, 'f.')
    .replaceAll(VARIABLE_CELL, cell);
}

/** The frame's constructor. It calls no base constructor, which all functions would share and slow down. */
function frameSource({ variableNames, emitter }: CompiledBody, parameterCount: number): string {
  let [parameters, fields] = ['', ''];
  for (let index = 0; index < parameterCount; index++) parameters += `,p${index}`;
  for (let index = 0; index < variableNames.length; index++) fields += `this.v${index}=${index < parameterCount ? `p${index}` : 'undefined'};`;
  for (let index = 0; index < emitter.temporaryCount; index++) fields += `this.t${index}=null;`;
  return `(function(self,holder,count${parameters}){this.previous=R.top.frame;this.pool=null;this.pc=0;this.count=count;this.extras=null;`
    + `this.self=self;this.holder=holder;${fields}})`;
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
    cases += `case ${pc}:${count}${code === '' ? '' : `f.pc=${pc};${code}`}\n`;
    followsBranch = instruction.shortcut !== null || hasJump(code);
  }
  return cases;
}

/** Returns the constructor and `careful(f, pc, r)`. V8 compiles a function in parentheses at once, rather than parsing it twice. */
export function generateCareful(body: CompiledBody, parameterCount: number): string {
  const careful = `(function(f,pc,r){var ${SCRATCH},self=f.self;D:for(;;)switch(pc){${fillMarks(body, casesOf(body))}}return SWITCH})`;
  return `var runs=X.runs;return[${frameSource(body, parameterCount)},${careful}]`;
}
