// zend_fetch_debug_backtrace
import { PhpArray } from '../values/array.ts';
import { PhpObject } from '../values/object.ts';
import { deref, retain } from '../values/value.ts';
import type { Slot, Value } from '../values/value.ts';
import { FiberFrame } from './fiber.ts';
import type { Frame } from './frame.ts';
import type { PhpFunction } from './function.ts';
import { requireClass } from './lookup.ts';
import { NativeFrame } from './native-frame.ts';
import { createObject } from './objects.ts';
import { request } from './request.ts';
import { callerFrame } from './stack.ts';
import { UserFrame } from './user-frame.ts';

export interface TraceOptions { withArguments: boolean; withObjects?: boolean; limit?: number; from?: Frame | null }

/** The next frame down that a trace knows about. */
function visibleFrom(start: Frame | null): Frame | null {
  let frame = start;
  while (frame !== null && (frame.fn === null || (frame instanceof UserFrame && frame.code.kind === 'constant'))) frame = frame.previous;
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

function argumentsOf(frame: UserFrame | NativeFrame): PhpArray {
  const { signature } = frame.fn;
  const isSensitive = (position: number): boolean =>
    signature.parameterAt(position)?.attributes.some(({ key }) => key === 'sensitiveparameter') ?? false;
  const copy = (slot: Slot, position: number): Slot => (isSensitive(position) ? concealed(slot) : retain(slot ?? null));
  const args = new PhpArray(frame.passedArguments().map(copy));
  for (const [name, slot] of frame.namedArguments?.slots() ?? []) args.insert(name, copy(deref(slot), signature.fixedCount) as Value);
  return args;
}

function addCall(entry: PhpArray, frame: Frame, fn: PhpFunction, options: TraceOptions): void {
  entry.insert('function', fn.name);
  const { self } = frame;
  if (fn.scope !== null || self instanceof PhpObject) {
    entry.insert('class', (fn.scope ?? (self as PhpObject).cls).name);
    if (self instanceof PhpObject && options.withObjects) entry.insert('object', retain(self));
    entry.insert('type', self instanceof PhpObject ? '->' : '::');
  }
  if (options.withArguments && (frame instanceof UserFrame || frame instanceof NativeFrame)) entry.insert('args', argumentsOf(frame));
}

const INCLUSIONS = new Set(['include', 'include_once', 'require', 'require_once', 'eval']);

/** An `include` or `eval` whose code is not running yet shows all the same. */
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
  const trace = new PhpArray();
  const top = options.from === undefined ? request.frame : options.from;
  let frame = isShownConstantFrame(top) ? top : visibleFrom(top);
  addInclusion(trace, frame, options);
  while (frame !== null && (!options.limit || trace.size < options.limit)) {
    const caller = visibleFrom(frame.previous);
    const code = frame instanceof UserFrame ? frame.code : null;
    if (code?.kind === 'script' && (caller === null || code.includedBy === null)) break;
    if (code?.kind === 'attribute') {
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
      if (code.includedBy !== 'eval' && trace.size > 0 && options.withArguments) entry.insert('args', new PhpArray([code.file]));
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
