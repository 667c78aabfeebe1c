// Questions about the code that is running.
import { Ref } from '../../values/value.ts';
import type { PhpClass } from '../classes/class.ts';
import { request } from '../request.ts';
import type { Step } from './code.ts';
import type { Frame } from './frame.ts';
import { UserFrame } from './user-frame.ts';

export interface Position {
  file: string;
  line: number;
}

/** The nearest frame of PHP code. */
export function callerFrame(from: Frame | null = request.frame): UserFrame | null {
  let frame = from;
  while (frame !== null && !(frame instanceof UserFrame)) frame = frame.previous;
  return frame;
}

/** The class whose private members may be used now (zend_get_executed_scope). */
export function currentScope(): PhpClass | null {
  for (let frame: Frame | null = request.frame; frame !== null; frame = frame.previous) {
    if (frame.fn !== null && (frame instanceof UserFrame || frame.fn.scope !== null)) return frame.fn.scope;
  }
  return null;
}

export function currentPosition(): Position {
  let frame = callerFrame();
  while (frame !== null && frame.code.file === '') frame = callerFrame(frame.previous);
  return frame === null ? { file: 'Unknown', line: 0 } : { file: frame.code.file, line: frame.line };
}

/** The instruction in progress, in the nearest PHP code. It is immutable, so it can be kept as a record of a place. */
export function currentStep(): Step | null {
  return callerFrame()?.step ?? null;
}

/** Whether the call in progress was made by code with `strict_types`. */
export function callerIsStrict(): boolean {
  const caller = request.frame.previous;
  return caller instanceof UserFrame && caller.code.strictTypes;
}

/** Whether the running code itself has `strict_types`. */
export function isStrict(): boolean {
  const { frame } = request;
  return frame instanceof UserFrame && frame.code.strictTypes;
}

/** Whether the running instruction has its offset from a `&` reference. Zend hands that to an object as it is. */
export function isOffsetReference(): boolean {
  const { frame } = request;
  const index = frame instanceof UserFrame ? frame.step.offsetVariable : undefined;
  return index !== undefined && (frame as UserFrame).variable(index) instanceof Ref;
}
