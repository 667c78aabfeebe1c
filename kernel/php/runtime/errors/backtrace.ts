// Builds the trace of debug_backtrace() and of exceptions (zend_fetch_debug_backtrace).
import { memory } from '../../heap/allocator.ts';
import { EMPTY_ARRAY, PhpArray, shapeOf } from '../../values/array.ts';
import { PhpObject } from '../../values/object.ts';
import { PACKED } from '../../values/table.ts';
import { deref, type Ref, retain, type Slot, type Value } from '../../values/value.ts';
import type { PhpFunction, Signature } from '../calls/function.ts';
import { FiberFrame } from '../coroutines/fiber.ts';
import type { Frame } from '../frames/frame.ts';
import { callerFrame } from '../frames/stack.ts';
import { UserFrame } from '../frames/user-frame.ts';
import { NativeFrame } from '../natives/native-frame.ts';
import { createObject } from '../objects/objects.ts';
import { request } from '../request.ts';
import { requireClass } from '../symbols/lookup.ts';

export interface TraceOptions {
  withArguments: boolean;
  withObjects?: boolean;
  limit?: number;
  from?: Frame | null;
}

/** The next frame down that a trace knows about. A fiber that is being destroyed has nothing below it. */
function visibleFrom(start: Frame | null): Frame | null {
  let frame = start;
  while (frame !== null && (frame.fn === null || (frame instanceof UserFrame && frame.code.kind === 'constant'))) {
    frame = frame instanceof FiberFrame && frame.fiber.isClosing ? null : frame.previous;
  }
  return frame;
}

/** A constant expression shows only at the top of a trace, and only if the code that needs it is somewhere else. */
function isShownConstantFrame(frame: Frame | null): boolean {
  if (!(frame instanceof UserFrame) || frame.code.kind !== 'constant' || frame.code.file === '') return false;
  const user = callerFrame(visibleFrom(frame.previous));
  return user !== null && (user.code.file !== frame.code.file || user.line !== frame.line);
}

function concealed(slot: Slot): PhpObject {
  const box = createObject(requireClass('SensitiveParameterValue'));
  box.slots[0] = retain(deref(slot) ?? null);
  return box;
}

function argumentCopy({ params, variadic }: Signature, slot: Slot, position: number): Value | Ref {
  const attributes = (position < params.length ? params[position] : variadic)?.attributes;
  if (attributes?.length && attributes.some(({ key }) => key === 'sensitiveparameter')) return concealed(slot);
  return retain((request.profile.tracesCopyReferences ? deref(slot) : slot) ?? null);
}

function argumentsOf(frame: UserFrame | NativeFrame): PhpArray {
  const { namedArguments } = frame;
  const { signature } = frame.fn;
  const values = frame.passedArguments();
  if (values.length === 0 && namedArguments === null) return retain(EMPTY_ARRAY);
  for (let position = 0; position < values.length; position++) {
    values[position] = argumentCopy(signature, values[position], position);
  }
  const args = new PhpArray(values);
  if (namedArguments !== null) {
    for (const [name, slot] of namedArguments.entries()) {
      args.insert(name, argumentCopy(signature, slot, signature.fixedCount));
    }
  }
  return args;
}

const ENTRY_BYTES = 376;
const FUNCTION_CALL = shapeOf('file', 'line', 'function', 'args');
const METHOD_CALL = shapeOf('file', 'line', 'function', 'class', 'type', 'args');

/** What nearly every entry of an exception's trace looks like. These share their keys. */
function commonEntry(frame: UserFrame | NativeFrame, file: string, line: number): PhpArray {
  const { fn, self } = frame;
  if (fn.scope === null) return FUNCTION_CALL.withValues([file, line, fn.name, argumentsOf(frame)]);
  const operator = self instanceof PhpObject ? '->' : '::';
  return METHOD_CALL.withValues([file, line, fn.name, fn.scope.name, operator, argumentsOf(frame)]);
}

function addCall(entry: PhpArray, frame: Frame, fn: PhpFunction, options: TraceOptions): void {
  entry.insert('function', fn.name);
  const { self } = frame;
  if (fn.scope !== null || self instanceof PhpObject) {
    entry.insert('class', (fn.scope ?? (self as PhpObject).cls).name);
    if (self instanceof PhpObject && options.withObjects) entry.insert('object', retain(self));
    entry.insert('type', self instanceof PhpObject ? '->' : '::');
  }
  if (options.withArguments && (frame instanceof UserFrame || frame instanceof NativeFrame)) {
    entry.insert('args', argumentsOf(frame));
  }
}

const INCLUSIONS = new Set(['include', 'include_once', 'require', 'require_once', 'eval']);

/** A trace shows an `include` or `eval` even if it is still loading or compiling its code. */
function addInclusion(trace: PhpArray, frame: Frame | null, { limit }: TraceOptions): void {
  if (!(frame instanceof UserFrame) || !INCLUSIONS.has(frame.step.opcode) || (limit && trace.size >= limit)) return;
  const entry = new PhpArray();
  entry.insert('file', frame.code.file);
  entry.insert('line', frame.line);
  entry.insert('function', frame.step.opcode);
  trace.append(entry);
}

/** An owned list of the calls in progress, innermost first. */
export function backtrace(options: TraceOptions): PhpArray {
  const trace = new PhpArray([], PACKED);
  const top = options.from === undefined ? request.frame : options.from;
  let frame = isShownConstantFrame(top) ? top : visibleFrom(top);
  const isUsual = options.withArguments && !options.withObjects;
  while (frame !== null && (!options.limit || trace.size < options.limit)) {
    const caller = visibleFrom(frame.previous);
    const code = frame instanceof UserFrame ? frame.code : null;
    if (code?.kind === 'script' && (caller === null || code.includedBy === null)) {
      // Zend starts an entry for the main script too, and drops it.
      memory.touch(ENTRY_BYTES);
      break;
    }
    if (caller === null && frame.fn?.signature.isGenerator && !request.profile.tracesShowLastGenerators) break;
    if (code?.kind === 'attribute') {
      frame = caller;
      continue;
    }
    const isCall = code?.kind === 'function' || frame instanceof NativeFrame;
    if (isUsual && isCall && caller === frame.previous && caller instanceof UserFrame) {
      const { line, opcode } = caller.step;
      trace.append(commonEntry(frame as UserFrame | NativeFrame, caller.code.file, line));
      if (opcode !== 'DO_FCALL') addInclusion(trace, caller, options);
      frame = caller;
      continue;
    }
    const entry = new PhpArray();
    const site = code?.kind === 'constant' ? callerFrame(caller) : caller;
    if (site instanceof UserFrame && !(frame.previous instanceof FiberFrame)) {
      entry.insert('file', site.code.file);
      entry.insert('line', site.line);
    }
    if (code?.kind === 'script') {
      if (code.includedBy !== 'eval' && trace.size > 0 && options.withArguments) {
        entry.insert('args', new PhpArray([code.file]));
      }
      entry.insert('function', code.includedBy);
    } else if (code?.kind === 'constant') {
      entry.insert('function', '[constant expression]');
    } else {
      addCall(entry, frame, frame.fn!, options);
    }
    trace.append(entry);
    if (code?.kind !== 'script') addInclusion(trace, caller, options);
    frame = caller;
  }
  return trace;
}
