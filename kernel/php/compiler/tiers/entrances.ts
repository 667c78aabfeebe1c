// The JavaScript functions around optimized code: one that is the whole call, or pieces that go on with a frame.
// They can name `owner` (their request), `linked` (their LinkedBody) and `Frame` (the class of their frames).
import { CALL_COUNT, MOST_DIRECT_ARGUMENTS, type Signature } from '../../runtime/calls/function.ts';
import { temporaryField, variableField } from '../../runtime/frames/user-frame.ts';
import { js, type Js, NOTHING } from '../code/fragment.ts';
import { rt } from '../code/helpers.ts';
import { releaseCode } from '../code/ownership.ts';
import { numbered, OLD, SCRATCH_REGISTERS } from '../code/registers.ts';
import { when } from '../code/syntax.ts';
import type { CompiledBody } from './compiled-body.ts';
import { newFrameSource } from './frames.ts';
import { printPieces } from './optimized-code.ts';
import type { OptimizedPrinter } from './optimized-printer.ts';
import type { Printer } from './printer.ts';
import type { Selection } from './selection.ts';

/** Inside a loop, V8 finds out too late that an outer variable is a constant, and checks its shape at each use. */
const OWN_REQUEST = 'const request = owner;';
const MUST_WAIT = when(
  js`--request.fuel < 0 || --request.ticks < 0 && ${rt.mustPause()} === true`,
  js`return ${rt.SWITCH};`,
);
const REPORT_DEATH = js`if (old.rc === 0) request.observer?.localDies?.(frame, old);`;

function listOf(length: number, item: (index: number) => string): string {
  return Array.from({ length }, (_, index) => item(index)).join(', ');
}

function localsOf({ emitter }: CompiledBody): string {
  const temporaries = Array.from({ length: emitter.temporaryCount }, (_, index) => temporaryField(index));
  return `var ${[...SCRATCH_REGISTERS, ...temporaries].join(', ')};\n`;
}

/** `UserFrame.leave`, spelt out. It uses `old`. */
function leaveSource(
  { usesTable, isObserved, variableOrder }: CompiledBody,
  selection: Selection | null,
  printer: Printer,
): string {
  if (usesTable) return 'frame.leave();';
  let source = 'request.top.frame = frame.previous;\n';
  for (const index of variableOrder) {
    const type = selection?.neverCounted.has(index) ? 'scalar' : selection?.atReturn.ofVariable(index)?.type;
    const release = releaseCode(OLD, type, NOTHING, isObserved ? REPORT_DEATH : NOTHING);
    if (release !== NOTHING) source += `old = frame.${variableField(index)}; ${printer.print(release)}\n`;
  }
  source += 'if ((old = frame.extras) !== null) old.releaseArguments();\n';
  return `${source}if ((old = frame.holder) !== null) ${printer.print(releaseCode(OLD, 'object', NOTHING, NOTHING))}\n`;
}

/** What an exception needs of each frame that it passes. */
function unwindingMethods(body: CompiledBody, { fixedCount, isGenerator }: Signature, printer: Printer): string {
  if (body.usesTable || isGenerator) return '';
  const parameters = listOf(fixedCount, (index) => `this.${variableField(index)}`);
  const leave = `${OWN_REQUEST} let old, frame = this; ${leaveSource(body, null, printer)}`;
  return `Frame.prototype.parameters = function () { return [${parameters}]; };
Frame.prototype.releaseAndPop = function () { ${leave}};\n`;
}

/** Keeps the arguments that have no parameter. */
function extrasSource(fixedCount: number, directCount: number, printer: Printer): string {
  if (fixedCount >= directCount) return '';
  const [first, ...rest] = Array.from({ length: directCount - fixedCount }, (_, index) =>
    numbered('argument', fixedCount + index),
  );
  const extra = rt.firstOf(js`${GIVEN_COUNT} - ${fixedCount}`, first, ...(rest as Js[] as [Js?, Js?, Js?]));
  return printer.print(when(js`${GIVEN_COUNT} > ${fixedCount}`, js`frame.extras = ${rt.extraArguments(extra, null)};`));
}

const GIVEN_COUNT = js`(count & ${CALL_COUNT})`;

function wholeCallSource(body: CompiledBody, selection: Selection, printer: OptimizedPrinter): string {
  const exits = { done: 'break done;', elsewhere: 'return linked.finishCall(frame);', isResumable: false };
  const [{ source }] = printPieces(body, selection, printer, exits);
  return `${localsOf(body)}let result, pc = 1;
done: {\n${source}}
${leaveSource(body, selection, printer)}request.fuel++; return value;`;
}

/** Returns an `Entry`. With a selection, `enter` has the function's code in it; without, it only makes the frame. */
export function entrySource(
  body: CompiledBody,
  signature: Signature,
  selection: Selection | null,
  printer: OptimizedPrinter,
): string {
  const { fixedCount } = signature;
  const directCount = Math.max(fixedCount, MOST_DIRECT_ARGUMENTS);
  const passed = listOf(directCount, (index) => `args.length > ${index} ? args[${index}] : undefined`);
  const code =
    selection === null
      ? 'const result = linked.proceed(frame, 1); request.fuel++; return result;'
      : wholeCallSource(body, selection, printer);
  return `${unwindingMethods(body, signature, printer)}
var enter = (function (self, holder, count, ${listOf(directCount, (index) => `argument${index}`)}) {
${OWN_REQUEST} ${newFrameSource(body, fixedCount)} request.top.frame = frame;
${extrasSource(fixedCount, directCount, printer)} ${printer.print(MUST_WAIT)}
${code}
});
var apply = function (self, holder, args, named, flags) {
if (named !== null || args.length > ${directCount}) return linked.start(self, holder, args, named, flags);
return enter(self, holder, args.length | flags, ${passed});
};
return { enter, apply };`;
}

/** Returns, for each piece, its function and where it may be entered. */
export function piecesSource(body: CompiledBody, selection: Selection, printer: OptimizedPrinter): string {
  const elsewhere = printer.print(rt.ELSEWHERE);
  const exits = { done: 'leave(frame); return value;', elsewhere: `return ${elsewhere};`, isResumable: true };
  const pieces = printPieces(body, selection, printer, exits);
  const start = `${OWN_REQUEST} const self = frame.self; ${localsOf(body)}`;
  const functions = pieces.map(
    ({ source }, index) => `var piece${index} = (function (frame, pc, result) { ${start}${source}});\n`,
  );
  // A generator goes on at each `yield`, so it gets a `resume` of its own, which V8 can inline.
  return `var leave = function (frame) { ${OWN_REQUEST} let old; ${leaveSource(body, selection, printer)}};
${functions.join('')}Frame.prototype.resume = function (given) {
const pc = this.pc + 1;
if (linked.pieceAt[pc] !== piece0) return linked.resume(this, given);
const outcome = piece0(this, pc, given);
return outcome === ${elsewhere} ? linked.proceed(this, this.pc) : outcome;
};
return [${pieces.map(({ entries }, index) => `[piece${index}, [${entries.join(', ')}]]`).join(', ')}];`;
}
