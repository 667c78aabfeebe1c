// Lets a built-in's long loop notice an interrupt and the memory limit. Any function here may throw for either. This
// file imports no runtime, so any file can use it: runtime/natives/long-work.ts supplies the checks.
import { isString, textOf } from './strings.ts';

/** A step is about what a loop does with one element or one match. A pause costs as much as a few of them. */
const STEPS_BETWEEN_PAUSES = 1024;
const POSITION_MASK = 4095;
const BYTES_PER_STEP = 64;
/** An array with fewer elements is too small to check against the memory limit. */
const MANY_ELEMENTS = 2 ** 16;

export interface WorkChecks {
  pause(): void;
  checkText(bytes: number): void;
  checkElements(count: number): void;
}

let checks: WorkChecks | null = null;
/** PHP code cannot notice this, so it need not be in the request. */
let stepsLeft = STEPS_BETWEEN_PAUSES;

export function useWorkChecks(given: WorkChecks): void {
  checks = given;
}

function pause(): void {
  stepsLeft = STEPS_BETWEEN_PAUSES;
  checks?.pause();
}

/** Call this in each turn of a built-in's loop. The steps of all loops add up, so nested short loops count too. */
export function pace(steps = 1): void {
  if ((stepsLeft -= steps) < 0) pause();
}

/** Like `pace`, for a turn that may read the whole value: a long string counts as many steps. */
export function paceOver(value: unknown): void {
  pace(isString(value) ? 1 + ((textOf(value).length / BYTES_PER_STEP) | 0) : 1);
}

/** For a loop that visits each position. A short one never pauses, so code that must not throw can share it. */
export function paceAt(position: number): void {
  if ((position & POSITION_MASK) === POSITION_MASK) pause();
}

/** For a list that has just grown by one element, to this length. */
export function paceGrowth(length: number): void {
  if ((length & POSITION_MASK) !== POSITION_MASK) return;
  pause();
  if ((length + 1) % MANY_ELEMENTS === 0) checks?.checkElements(length);
}

/** Call before making a list or an array of so many elements. */
export function reserveElements(count: number): void {
  if (count >= MANY_ELEMENTS) checks?.checkElements(count);
}

/** Call before making a long string of so many bytes. */
export function reserveText(bytes: number): void {
  pause();
  checks?.checkText(bytes);
}

/** As `items.map`, for a list that may be long. */
export function mapPaced<Item, Result>(
  items: readonly Item[],
  change: (item: Item, index: number) => Result,
): Result[] {
  reserveElements(items.length);
  return items.map((item, index) => {
    paceOver(item);
    return change(item, index);
  });
}
