// The fragments that deal with the frame and with where control goes. Each tier prints them in its own way.
import { CALL_DISCARDS } from '../../runtime/calls/function.ts';
import { type Control, type Js, js, type Jump, JUMPS, type Label, MAY_LEAVE, MAY_THROW, WORD } from './fragment.ts';
import { rt } from './helpers.ts';
import { CALL_RESULT, FRAME } from './registers.ts';
import { assign, run, statements, when } from './syntax.ts';

/** Each of these stores the position and a few temporaries. */
const SPILL_SIZE = 4 * WORD;

function control(action: Control['action'], effects = MAY_LEAVE): Control {
  return { kind: 'control', effects, size: SPILL_SIZE, action };
}

/**
 * Brings the frame up to date, because optimized code keeps its position and its temporaries in JavaScript variables.
 * It must come before anything that can warn, throw or run PHP code.
 */
export const SYNC = control('sync', MAY_LEAVE | MAY_THROW);
/** The same, for going back to the driver once the instruction is done. */
export const SAVE = control('save', MAY_LEAVE | MAY_THROW);
/** Saves, and goes back to the driver. */
export const STOP = control('stop');
/** Pops the frame, releases what it holds, and returns `value`. */
export const LEAVE = control('leave');
/** An assumption of optimized code has failed, so the baseline tier does this instruction from its start. */
export const DEOPTIMIZE = control('deoptimize');
/** The same once this instruction is done: the baseline tier goes on from the next. */
export const DEOPTIMIZE_AFTER = control('deoptimizeAfter');

/** Ends an instruction that may have left an exception pending, or suspended a fiber. */
export const CHECK = when(js`request.signal === true`, STOP);
/** Releases what runtime functions have pooled. */
export const DRAIN = run(rt.drainPool(FRAME));

/** Whether the caller has no use for the result. */
export const IS_DISCARDED = js`frame.count & ${CALL_DISCARDS}`;

/** The expression, after a SYNC. */
export function synced(code: Js): Js {
  return { kind: 'synced', effects: code.effects | SYNC.effects, size: code.size + SPILL_SIZE, code };
}

/**
 * The expression, after storing the position alone. That is enough for one that only takes memory: the fatal error at
 * the limit needs its line, and releases nothing.
 */
export function located(code: Js): Js {
  return { kind: 'located', effects: code.effects, size: code.size + WORD, code };
}

/** The expression, with any `synced` inside it left out. */
export function alreadySynced(code: Js): Js {
  return { kind: 'alreadySynced', effects: code.effects, size: code.size, code };
}

export function throwCode(error: Js): Js {
  return js`${SYNC} throw ${error};`;
}

export function jumpTo(label: Label): Jump {
  return { kind: 'jump', effects: JUMPS | MAY_LEAVE, size: WORD, label };
}

/**
 * Calls PHP code, which may return to the driver instead of here. Either way, the next instruction finds the result in
 * CALL_RESULT. The frame is saved first, since a JavaScript throw in the callee goes straight to the driver.
 */
export function callCode(expression: Js): Js {
  return statements(SAVE, js`if (${assign(CALL_RESULT, expression)} === ${rt.SWITCH}) return ${rt.SWITCH};`);
}

/** For the baseline tier: adds a value to the instruction's type feedback. It has room for two. */
export function probeCode(value: Js, which: 0 | 1 = 0): Js {
  return js`feedback.see(frame, ${value}, ${which});`;
}
