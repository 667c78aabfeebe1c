import type { CharSet } from './char-set.ts';
import type { Anchor, Options, Verb } from './tree.ts';

// What each instruction does with its operands.
/** The byte `value`. */
export const BYTE = 0;
/** One character of `set`. */
export const SET = 1;
/** `min` to `max` characters of `set`. */
export const GREEDY = 2;
export const LAZY = 3;
export const POSSESSIVE = 4;
/** Goes on at `next`, and at `other` if that fails. */
export const BRANCH = 5;
/** Stores the position in register `value`. */
export const SAVE = 7;
/** Completes group `value`, or returns if that group was called. */
export const CLOSE = 8;
/** Leaves a loop for `other` if the position is still the one in register `value`. */
export const EXIT_IF_EMPTY = 9;
export const ANCHOR = 10;
/**
 * Notes the stack height and the position in registers `value` and `value + 1`. Failure goes to `other`, if there is
 * one.
 */
export const ENTER = 11;
/** Drops the choices made since the ENTER of register `value`. */
export const CUT = 12;
/** Returns to the position of that ENTER. */
export const REWIND = 13;
/** Undoes everything since that ENTER, its own choice too, and fails. */
export const REJECT = 14;
/** Fails unless the position is that of the ENTER. */
export const AT_ENTRY = 15;
/** Moves `value` characters back. */
export const BACK = 16;
/** The text of the first of `groups` that is set; caseless if `value` is 1. */
export const BACKREFERENCE = 17;
export const CALL = 18;
/** Go on at `next` if true of one of `groups`, otherwise at `other`. */
export const IF_CAPTURED = 19;
export const IF_RECURSING = 20;
/** A backtracking verb, confined to the construct whose ENTER has register `value`. */
export const VERB = 21;
export const GRAPHEME = 22;
export const ANY_BYTE = 23;
export const FAIL = 24;
export const MATCH = 25;

/** One shape for all instructions, which keeps the matcher's loop monomorphic. */
export class Instruction {
  op: number;
  /** Its place in the program, by which the matcher's stack names it. */
  readonly index: number;
  value: number;
  min = 0;
  max = 0;
  next: Instruction = this;
  other: Instruction | null = null;
  set: CharSet | null = null;
  groups: readonly number[] = [];
  anchor: Anchor | null = null;
  verb: Verb | null = null;
  name: string | null = null;
  /** The bytes that a match from `next` on can start with, where that is known. */
  guard: Uint8Array | null = null;

  constructor(op: number, index: number, value: number) {
    this.op = op;
    this.index = index;
    this.value = value;
  }
}

// Registers. Those before FIRST_CAPTURE outlive a subroutine call; the others are restored when it returns.
export const MATCH_START = 0;
export const LAST_MARK = 1;
export const FRAME = 2;
export const FRAMES_END = 3;
/** Three for each group from here: start, end, and the start of an attempt in progress. */
export const FIRST_CAPTURE = 4;

export function captureRegister(group: number): number {
  return FIRST_CAPTURE + 3 * (group - 1);
}

export interface Program {
  instructions: Instruction[];
  start: Instruction;
  /** Where a call of each group goes. */
  entries: Instruction[];
  registerCount: number;
  groupCount: number;
  groupNames: (string | undefined)[];
  options: Options;
  wordCharacters: CharSet;
  /** Whether a match can only begin where the search does. */
  anchored: boolean;
  firstBytes: Uint8Array | null;
  /** A byte that every match contains, or ''. */
  requiredByte: string;
}
