// The frames of one function. They have a class of their own, so that V8 sees one shape in each function's code.
import type { Self } from '../../runtime/calls/function.ts';
import { temporaryField, type UserFrame, variableField } from '../../runtime/frames/user-frame.ts';
import { request } from '../../runtime/request.ts';
import type { PhpObject } from '../../values/object.ts';
import type { CompiledBody } from './compiled-body.ts';
import { evaluate } from './printer.ts';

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

/**
 * The constructor does nothing, so V8 always inlines it. Its dead assignments make V8 reserve room for that many
 * fields.
 */
export function newFrameClass(body: CompiledBody): FrameClass {
  const size = sizeOf(body);
  classMakers[size] ??= evaluate(`return () => function () { if (false) { ${'this.field = 0;'.repeat(size)} } };`, {});
  return classMakers[size]();
}

function newFrame(
  Frame: FrameClass,
  { variableNames, emitter }: CompiledBody,
  self: Self,
  holder: PhpObject | null,
  count: number,
): UserFrame {
  const frame = new Frame();
  frame.previous = request.frame;
  frame.pool = null;
  frame.pc = 0;
  frame.count = count;
  frame.extras = null;
  frame.self = self;
  frame.holder = holder;
  for (let index = 0; index < variableNames.length; index++) frame[variableField(index)] = undefined;
  for (let index = 0; index < emitter.temporaryCount; index++) frame[temporaryField(index)] = undefined;
  return frame;
}

/**
 * The same as statements, which make `frame` and give it the parameters. The fields must come in the same order.
 * It is built under another name, or V8 would expect each later store to a field of `frame` to add that field.
 */
export function newFrameSource({ variableNames, emitter }: CompiledBody, parameterCount: number): string {
  let source = 'const made = new Frame(); made.previous = request.top.frame; made.pool = null; made.pc = 0; ';
  source += 'made.count = count; made.extras = null; made.self = self; made.holder = holder; ';
  for (let index = 0; index < variableNames.length; index++) {
    source += `made.${variableField(index)} = ${index < parameterCount ? `argument${index}` : 'undefined'}; `;
  }
  for (let index = 0; index < emitter.temporaryCount; index++) source += `made.${temporaryField(index)} = undefined; `;
  return `${source}const frame = made;`;
}

/** V8 would note which shapes these fields have held, and check each new frame against that. */
export function expectAnyLinks(frame: UserFrame): void {
  Object.assign(frame, { previous: 0, count: null, self: 0, holder: 0 });
}

export function frameMaker(Frame: FrameClass, body: CompiledBody): FrameMaker {
  if (sizeOf(body) <= MOST_COMPUTED_FIELDS) return (self, holder, count) => newFrame(Frame, body, self, holder, count);
  return evaluate<FrameMaker>(`return (self, holder, count) => { ${newFrameSource(body, 0)} return frame; };`, {
    request,
    Frame,
  });
}
