// An instruction is JavaScript text with marks in it, which generate.ts fills in once the whole function is known.
// The marks are control characters, which `quote` keeps out of any text that comes from PHP.
//
// The text may use: `f` (the frame), `R` (the request), `fn` and `scope` (the function and its class),
// the names in support.ts, and the scratch variables below, which last for one instruction.
// A boolean is tested with `===`: V8 does not know that it is one, and would try every kind of falsy value.

export const SCRATCH = 'a,b,c,h,p,u,v,x';

export const SHORT_TEMPORARY = '\x01';
export const VARIABLE_CELL = '\x02';
/** An expression that makes the frame tell the truth. It must come before anything that can warn, throw or run PHP code. */
export const AT = '\x03';
/** The same, for going back to the driver once the instruction is done. */
export const SAVE = '\x04';
/** Ends an instruction that may have left an exception pending, or suspended a fiber. */
export const CHECK = `if(R.signal===true){${SAVE};return SWITCH}`;
/** Releases what runtime functions have pooled. */
export const DRAIN = 'drainPool(f);';

/** An `if` that is needed only if the variable can ever hold a reference. `body` may end in `else`. These do not nest. */
export function ifReference(variable: number, condition: string, body: string): string {
  return `\x05${variable}:${condition})${body}\x06`;
}

/** The variable's value, seen through a reference. */
export function valueMark(variable: number): string {
  return `\x0e${variable};`;
}

export function jumpMark(label: number): string {
  return `\x07${label};`;
}

/* oxlint-disable no-control-regex */
export const IF_REFERENCE = /\x05(\d+):([^\x06]*)\x06/g;
export const VALUE = /\x0e(\d+);/g;
export const JUMP = /\x07(\d+);/g;
export const SIMPLE_MARKS = /[\x01-\x04]/g;

/** The one way in which text from PHP enters generated code. */
export function quote(text: string): string {
  return JSON.stringify(text);
}
