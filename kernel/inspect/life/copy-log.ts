// The last copies of arrays that writes have made. It holds no PHP value: an array is known by its serial number.
import type { Step } from '../../php/runtime/frames/code.ts';
import type { PhpArray } from '../../php/values/array.ts';

export const REMEMBERED_COPIES = 10_000;

/** Its lists are written over in turn. They hold no records, since a loop may make millions of copies. */
export class CopyLog {
  private readonly originals: number[] = [];
  private readonly copies: number[] = [];
  private readonly steps: (Step | null)[] = [];
  private total = 0;

  get hasForgotten(): boolean {
    return this.total > REMEMBERED_COPIES;
  }

  add(original: PhpArray, copy: PhpArray, step: Step | null): void {
    const at = this.total++ % REMEMBERED_COPIES;
    this.originals[at] = original.serial;
    this.copies[at] = copy.serial;
    this.steps[at] = step;
  }

  /** The write that made this array as a copy of another. */
  originOf({ serial }: PhpArray): Step | null {
    return this.steps[this.copies.indexOf(serial)] ?? null;
  }

  /** The writes that have copied this array, oldest first. */
  writesTo({ serial }: PhpArray): (Step | null)[] {
    const oldest = this.hasForgotten ? this.total % REMEMBERED_COPIES : 0;
    const inOrder = this.originals.map((_, index) => (oldest + index) % REMEMBERED_COPIES);
    return inOrder.filter((at) => this.originals[at] === serial).map((at) => this.steps[at]);
  }
}
