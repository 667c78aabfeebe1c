// The variables of generated code. A template spells them out; the constants are for passing one to a function.
import { type ByTier, js, type Lvalue, lvalue, Template, WORD } from './fragment.ts';

/** What they hold lasts for one instruction. */
export const SCRATCH_REGISTERS = [
  // The array, object or other value that is being looked at.
  'subject',
  // One of its JavaScript lists (values, keys or slots), and an index in that.
  'table',
  'position',
  // What is being stored or returned, and what it replaces.
  'value',
  'old',
  // The operands of an operator.
  'left',
  'right',
  'cls',
  // Where a write goes.
  'place',
  // A slot's content, before it is known whether that is a reference.
  'held',
];

/**
 * `result` is a scratch register too, but it also carries a call's result. `feedback` is the function's TypeFeedback.
 */
export const OTHER_REGISTERS = ['result', 'frame', 'request', 'feedback'];

export const SUBJECT = lvalue`subject`;
export const TABLE = lvalue`table`;
export const POSITION = lvalue`position`;
export const VALUE = lvalue`value`;
export const OLD = lvalue`old`;
export const LEFT = lvalue`left`;
export const RIGHT = lvalue`right`;
export const CLS = lvalue`cls`;
export const PLACE = lvalue`place`;
export const HELD = lvalue`held`;
export const RESULT = lvalue`result`;
export const FRAME = js`frame`;

function byTier(baseline: string, optimized: string): ByTier {
  return { kind: 'byTier', effects: 0, size: WORD, baseline, optimized };
}

/** `$this`, or the class that `static` means. */
export const SELF = byTier('frame.self', 'self');
/** The class that the function belongs to. */
export const SCOPE = byTier('feedback.scope', 'scope');
/** Carries a call's result to the next instruction. */
export const CALL_RESULT = lvalue`${byTier('handover.result', 'result')}`;

/** One of a series of variables that the code declares for itself. */
export function numbered(series: 'input' | 'step' | 'argument', index: number): Lvalue {
  return new Template([series + index], []) as Lvalue;
}
