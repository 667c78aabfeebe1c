// An instruction is JavaScript text with marks in it, which each form fills in once the whole function is known.
// The marks are control characters, which `quote` keeps out of any text that comes from PHP.
//
// The text may use: `f` (the frame) and its `self`, `R` (the request), `scope` (the function's class), `X` (see
// experience.ts), the names in support.ts, and the scratch variables below, which last for one instruction.
// The careful form puts a variable in the place of each number and double-quoted string, so none may be a `case` or a key.
// A boolean is tested with `===`: V8 does not know that it is one, and would try every kind of falsy value.

export const SCRATCH = 'a,b,c,h,p,u,v,x';

export const SHORT_TEMPORARY = '\x01';
export const VARIABLE_CELL = '\x02';
/** An expression that makes the frame tell the truth, followed by `;` or `,`. It must come before anything that can warn, throw or run PHP code. */
export const AT = '\x03';
/** The same, for going back to the driver once the instruction is done. */
export const SAVE = '\x04';
/** A statement that does so. */
export const STOP = '\x10';
/** Ends an instruction that may have left an exception pending, or suspended a fiber. */
export const CHECK = `if(R.signal===true)${STOP}`;
/** Pops the frame, releases what it holds, and returns `v`. */
export const LEAVE = '\x11';
/** In fast code, has the careful form do this instruction from its start, as an assumption has failed. */
export const START_AGAIN = '\x13';
/** The same, when this instruction is done: the careful form goes on from the next. */
export const GO_ON_CAREFULLY = '\x14';
/** Releases what runtime functions have pooled. */
export const DRAIN = 'drainPool(f);';

/** These are followed by a number. */
export const JUMP_START = '\x07';
export const VALUE_START = '\x0e';
export const DEFINITION_START = '\x12';
export const IF_REFERENCE_START = '\x05';
export const IF_REFERENCE_END = '\x06';

/** An `if` that is needed only if the variable can ever hold a reference. `body` may end in `else`. These do not nest. */
export function ifReference(variable: number, condition: string, body: string): string {
  return `${IF_REFERENCE_START}${variable}:${condition})${body}${IF_REFERENCE_END}`;
}

/** Fast code that is needed only if the variable can ever hold something counted. */
export function ifCounted(variable: number, code: string): string {
  return code && `\x15${variable}:${code}\x16`;
}

/** The variable's value, seen through a reference. */
export function valueMark(variable: number): string {
  return `${VALUE_START}${variable};`;
}

export function jumpMark(label: number): string {
  return `${JUMP_START}${label};`;
}

export function isJump(code: string): boolean {
  return code.startsWith(JUMP_START);
}

/** In the careful form, notes the kind of a value that the instruction gives. It has up to two. */
export function probeCode(value: string, which: 0 | 1 = 0): string {
  return `X.see(f,${value}${which === 0 ? '' : ',1'});`;
}

/** What `Emitter.define` has made. */
export function definitionMark(index: number): string {
  return `${DEFINITION_START}${index};`;
}

export function definitionIndex(mark: string): number {
  return Number(mark.slice(1, -1));
}

/* oxlint-disable no-control-regex */
export const FRAME_UPDATE = /[\x03\x04][;,]/g;
export const IF_REFERENCE = /\x05(\d+):([^\x06]*)\x06/g;
export const IF_COUNTED = /\x15(\d+):([^\x16]*)\x16/g;
export const VALUE = /\x0e(\d+);/g;
export const JUMP = /\x07(\d+);/g;
export const DEFINITION = /\x12(\d+);/g;
/** All that tells two instructions of one kind apart: strings, fields of the frame, marks with a number, and numbers. */
export const OPERAND = /"(?:[^"\\]|\\.)*"|'[^']*'|(?:\x01|\bf\.)[tv]\d+|\x05\d+:|[\x07\x0e\x12]\d+;|\b\d+(?:\.\d+)?(?:e[+-]?\d+)?\b/g;
/** Code that stores in a temporary or a variable, or lets the runtime do so. Text in a string may match too, which does no harm. */
export const WRITE = /(?:\x01|\bf\.)([tv]\d+)\x02?(?:\?\?)?=(?!=)|variablePlace\(f,(\d+)/g;
/** Code that may let anything else look at the frame. */
export const MAY_LEAVE = /[\x03\x04\x07\x10\x11\x13\x14]/;

/** The one way in which text from PHP enters generated code. */
export function quote(text: string): string {
  return JSON.stringify(text);
}
