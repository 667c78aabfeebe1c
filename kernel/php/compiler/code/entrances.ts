// The JavaScript functions around a fast form: one that is the whole call, or pieces that go on with a frame.
import { CALL_COUNT, MOST_DIRECT_ARGUMENTS, type Signature } from '../../runtime/function.ts';
import type { CompiledBody } from './compiled-body.ts';
import { Facts } from './facts.ts';
import { FastForm, withDefinitions } from './fast-form.ts';
import { newFrameCode } from './frames.ts';
import { SCRATCH } from './marks.ts';
import { releaseCode } from './operands.ts';
import type { Optimizer } from './optimizer.ts';
import type { Selection } from './selection.ts';

/** Inside a loop, V8 finds out too late that an outer variable is a constant, and checks its shape at each use. */
const OWN_REQUEST = 'const R=request;';
const MUST_WAIT = 'if(--R.fuel<0||--R.ticks<0&&mustPause()===true)return SWITCH;';

function listOf(length: number, item: (index: number) => string): string {
  return Array.from({ length }, (_, index) => item(index)).join(',');
}

function localsOf({ emitter }: CompiledBody): string {
  return `var ${[SCRATCH, ...Array.from({ length: emitter.temporaryCount }, (_, index) => `t${index}`)].join(',')};\n`;
}

/** `UserFrame.leave`, spelt out. It uses `x`. */
function leaveSource({ usesTable, isObserved, variableOrder }: CompiledBody, facts = new Facts()): string {
  if (usesTable) return 'f.leave();';
  const report = isObserved ? 'if(x.rc===0)R.observer?.localDies?.(f,x)' : '';
  const variables = [...variableOrder].map((index) => {
    const release = releaseCode('x', report, '', facts.get(`v${index}`)?.type);
    return release && `x=f.v${index};${release}`;
  }).join('');
  return `R.top.frame=f.previous;${variables}if((x=f.extras)!==null)x.releaseArguments();if((x=f.holder)!==null)${releaseCode('x', '', '', 'object')}`;
}

/** What an exception needs of each frame that it passes. */
function unwindingMethods(body: CompiledBody, { fixedCount, isGenerator }: Signature): string {
  if (body.usesTable || isGenerator) return '';
  return `F.prototype.parameters=function(){return[${listOf(fixedCount, (index) => `this.v${index}`)}]};`
    + `F.prototype.releaseAndPop=function(){let x,f=this;${leaveSource(body)}};`;
}

/** Returns an `Entry`. With a selection, `enter` has the function's code in it; without, it only makes the frame. */
export function generateEntry(body: CompiledBody, signature: Signature, selection: Selection | null, optimizer: Optimizer): string {
  const { fixedCount } = signature;
  const directCount = Math.max(fixedCount, MOST_DIRECT_ARGUMENTS);
  const parameters = (end: number, start = 0): string => listOf(end - start, (index) => `p${start + index}`);
  const passed = (count: number): string => listOf(count, (index) => `args.length>${index}?args[${index}]:undefined`);
  const given = `(count&${CALL_COUNT})`;
  const extras = fixedCount < directCount ? `if(${given}>${fixedCount})f.extras=extraArguments(firstOf(${given}-${fixedCount},${parameters(directCount, fixedCount)}),null);` : '';
  let run = 'const r=L.proceed(f,1);R.fuel++;return r';
  if (selection !== null) {
    const [{ source }] = new FastForm(body, selection, optimizer, { done: 'break E;', elsewhere: 'return L.finishCall(f)', isResumable: false }).pieces();
    run = `${localsOf(body)}let r,pc=1;E:{${source}}${leaveSource(body, selection.atReturn)}R.fuel++;return v`;
  }
  return withDefinitions(`${unwindingMethods(body, signature)}
var enter=(function(self,holder,count,${parameters(directCount)}){${OWN_REQUEST}${newFrameCode(body, fixedCount)}R.top.frame=f;${extras}${MUST_WAIT}${run}});
var apply=function(self,holder,args,named,flags){if(named===null&&args.length<=${directCount})return enter(self,holder,args.length|flags,${passed(directCount)});
return L.start(self,holder,args,named,flags)};
return{enter,apply}`);
}

/** A generator goes on here at each `yield`, so it gets a way in of its own, which V8 can inline. */
const RESUME = 'F.prototype.resume=function(result){const pc=this.pc+1;if(L.pieceAt[pc]!==piece0)return L.resume(this,result);'
  + 'const r=piece0(this,pc,result);return r===ELSEWHERE?L.proceed(this,this.pc):r};';

/** Returns, for each piece, its function and where it may be entered. */
export function generatePieces(body: CompiledBody, selection: Selection, optimizer: Optimizer): string {
  const pieces = new FastForm(body, selection, optimizer, { done: 'leave(f);return v;', elsewhere: 'return ELSEWHERE', isResumable: true }).pieces();
  const functions = pieces.map(({ source }, index) => `var piece${index}=(function(f,pc,r){${OWN_REQUEST}const self=f.self;${localsOf(body)}${source}});\n`);
  return withDefinitions(`var leave=function(f){let x;${leaveSource(body, selection.atReturn)}};\n${functions.join('')}${RESUME}`
    + `return[${pieces.map(({ entries }, index) => `[piece${index},[${entries.join(',')}]]`).join(',')}]`);
}
