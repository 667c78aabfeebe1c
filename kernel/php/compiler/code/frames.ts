// The frames of one function. They have a class of their own, so that V8 sees one shape in each function's code.
import type { Self } from '../../runtime/function.ts';
import { request } from '../../runtime/request.ts';
import { type UserFrame, variableField } from '../../runtime/user-frame.ts';
import type { PhpObject } from '../../values/object.ts';
import type { CompiledBody } from './compiled-body.ts';
import { temporaryNames } from './operands.ts';
import { compileUnit } from './support.ts';

export type FrameClass = new () => UserFrame;

/** Makes a frame that has not got its arguments yet. */
export type FrameMaker = (self: Self, holder: PhpObject | null, count: number) => UserFrame;

const COMMON_FIELD_COUNT = 7;
/** V8 turns an object into a slow table if it gets many more fields than this by computed names. */
const MOST_COMPUTED_FIELDS = 250;

const classMakers: (() => FrameClass)[] = [];

function sizeOf({ variableNames, emitter }: CompiledBody): number {
  return COMMON_FIELD_COUNT + variableNames.length + emitter.temporaryCount;
}

/** Its constructor does nothing, so V8 always inlines it. V8 still counts the fields that it names, and makes room for as many. */
export function newFrameClass(body: CompiledBody): FrameClass {
  const size = sizeOf(body);
  // oxlint-disable-next-line no-new-func, typescript/no-implied-eval
  return (classMakers[size] ??= new Function(`return function(){if(false){${'this.field=0;'.repeat(size)}}}`) as () => FrameClass)();
}

function newFrame(Frame: FrameClass, { variableNames, emitter }: CompiledBody, self: Self, holder: PhpObject | null, count: number): UserFrame {
  const frame = new Frame();
  frame.previous = request.frame;
  frame.pool = null;
  frame.pc = 0;
  frame.count = count;
  frame.extras = null;
  frame.self = self;
  frame.holder = holder;
  for (let index = 0; index < variableNames.length; index++) frame[variableField(index)] = undefined;
  for (let index = 0; index < emitter.temporaryCount; index++) frame[temporaryNames(index).field] = undefined;
  return frame;
}

/**
 * The same as statements, which make `f` and give it the parameters. The fields must come in the same order.
 * It is built under another name, or V8 would expect each later store to a field of `f` to add that field: see `apart`.
 */
export function newFrameCode({ variableNames, emitter }: CompiledBody, parameterCount: number): string {
  let code = 'const g=new F();g.previous=R.top.frame;g.pool=null;g.pc=0;g.count=count;g.extras=null;g.self=self;g.holder=holder;';
  for (let index = 0; index < variableNames.length; index++) code += `g.v${index}=${index < parameterCount ? `p${index}` : 'undefined'};`;
  for (let index = 0; index < emitter.temporaryCount; index++) code += `g.t${index}=undefined;`;
  return `${code}const f=g;`;
}

/** V8 would note which shapes these fields have held, and check each new frame against that. */
export function expectAnyLinks(frame: UserFrame): void {
  Object.assign(frame, { previous: 0, count: null, self: 0, holder: 0 });
}

export function frameMaker(Frame: FrameClass, body: CompiledBody): FrameMaker {
  if (sizeOf(body) <= MOST_COMPUTED_FIELDS) return (self, holder, count) => newFrame(Frame, body, self, holder, count);
  return compileUnit<FrameMaker>(`return(self,holder,count)=>{${newFrameCode(body, 0)}return f}`)(request, null, [], null, null, Frame);
}
