// The sentences of a film.
import type { ShutdownPhase } from '../../php/heap/observer.ts';
import { Unwind } from '../../php/runtime/errors/exceptions.ts';
import type { UserFrame } from '../../php/runtime/frames/user-frame.ts';
import { request } from '../../php/runtime/request.ts';
import type { PhpObject } from '../../php/values/object.ts';
import type { Slot } from '../../php/values/value.ts';
import { type Death, immediateCause } from '../deaths/death.ts';
import { isContainer } from '../heap-index.ts';
import { callName, formatCount, labelOf, statementOf, variableName } from '../labels.ts';
import { isDestructorCall } from '../roots.ts';

const MOST_NAMES = 3;

export const PHASES: Record<ShutdownPhase, string> = {
  shutdownFunctions: 'Shutdown starts: PHP calls the shutdown functions, in the order in which they were registered.',
  globals: 'PHP walks the globals backwards, and releases each object that only that variable holds.',
  remainingObjects: 'PHP calls the destructor of each object that is still alive, in the order of their handles.',
  outputBuffers: 'PHP flushes the output buffers, innermost first.',
  session: 'PHP writes and closes any session, and lets go of the autoloaders and the shutdown functions.',
  streams: 'PHP closes the streams that are still open.',
  connections: 'PHP closes the database connections that are still open.',
};

/** `a`, `a and b`, `a, b, c and 2 more`. */
export function listed(names: string[], total = names.length): string {
  const shown = names.slice(0, MOST_NAMES);
  const all = total > shown.length ? [...shown, `${formatCount(total - shown.length)} more`] : shown;
  return all.length < 2 ? all.join('') : `${all.slice(0, -1).join(', ')} and ${all.at(-1)}`;
}

export function describeCall(frame: UserFrame, isShutdownFunction: boolean): string {
  const { code, fn, self } = frame;
  if (code.kind === 'script') return `${callName(frame)} starts, with the variables of the code that includes it.`;
  if (fn.signature.isGenerator) return `${callName(frame)} starts only now, as its generator is asked for a value.`;
  if (isDestructorCall(frame)) {
    return `${callName(frame)} starts, and PHP adds 2 to the count of ${labelOf(self as PhpObject)} while it runs.`;
  }
  if (isShutdownFunction) return `PHP calls the shutdown function ${callName(frame)}.`;
  const held = heldVariables(frame);
  return `${callName(frame)} is called${held.length > 0 ? `, and holds what is in ${listed(held)}` : ''}.`;
}

function heldVariables(frame: UserFrame): string[] {
  const names = frame.variables().flatMap(([name, slot]) => (isContainer(slot) ? [variableName(name)] : []));
  return frame.holder !== null && frame.holder === frame.self ? [...names, '$this'] : names;
}

export function describeReturn(frame: UserFrame, result: Slot): string {
  const held = heldVariables(frame);
  const deed = result === undefined || result === null ? 'ends' : `returns ${labelOf(result)}`;
  return `${callName(frame)} ${deed}${held.length > 0 ? `, so it now lets go of ${listed(held)}` : ''}.`;
}

export function describeUnwinding(frame: UserFrame): string {
  const { exception } = request;
  const name = callName(frame);
  if (exception instanceof Unwind) {
    return exception.reason === 'close'
      ? `${name} is closed where it waits, so it runs its finally blocks and lets go of its variables.`
      : `${exception.reason === 'exit' ? 'exit' : 'An interrupt'} ends ${name}, and no catch or finally block runs.`;
  }
  const next = frame.step.handler === null ? 'which has no try block for it' : 'inside a try block';
  return `${labelOf(exception)} is thrown in ${name}, ${next}.`;
}

/** For the start of a death. `next` is what happens to the object now. */
export function describeDeath(death: Death, next: string): string {
  if (death.trigger === 'sweep') return `${death.label} is still alive as the script ends, so ${next}.`;
  if (death.trigger === 'collector') return `${death.label} is held only by garbage, so ${next}.`;
  const { label, trigger, step, endedFunction } = death;
  const isPlain = trigger === 'statement' && endedFunction === null && step !== null;
  const cause = isPlain ? `its last holder went in ${statementOf(step)}` : immediateCause(death);
  return `The count of ${label} reaches 0, so ${next}: ${cause.replace(/^goes /, 'it goes ')}.`;
}
