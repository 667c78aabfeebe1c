import type { Profile } from '../runtime/versions/profiles.ts';
import { type Counted, GC_COLOUR, GC_FREED, GC_INDEX_SHIFT, GC_NOT_COLLECTABLE } from '../values/value.ts';

// The collector's colours: in use, garbage, being examined, and a possible root.
export const BLACK = 0;
export const WHITE = 1;
export const GREY = 2;
export const PURPLE = 3;

const DEFAULT_THRESHOLD = 10_001;
const THRESHOLD_STEP = 10_000;
const THRESHOLD_MAX = 1_000_000_000;
/** A collection that frees fewer than this was not worth it. */
const USEFUL_COLLECTION = 100;
const INITIAL_CAPACITY = 16_384;
const CAPACITY_STEP = 131_072;
const FLAGS = GC_NOT_COLLECTABLE | GC_FREED;

export function paint(value: Counted, colour: number): void {
  value.gc = (value.gc & ~GC_COLOUR) | colour;
}

/** The values that may be part of a garbage cycle. Their order here is the order of destruction within a cycle. */
export class RootBuffer {
  /** Entry 0 is never used. */
  readonly entries: (Counted | null)[] = [null];
  readonly unused: number[] = [];
  count = 0;
  threshold = DEFAULT_THRESHOLD;
  enabled = true;
  /** Nothing is buffered: the collector was never on, or there was a fatal error. */
  protected = false;
  running = false;
  /** The collector is following edges. */
  isTracing = false;
  runs = 0;
  collected = 0;
  readonly seconds = { collector: 0, destructors: 0, freeing: 0 };
  private reserved = INITIAL_CAPACITY;

  /** The size that Zend's buffer would have. */
  get capacity(): number {
    while (this.reserved < Math.max(this.entries.length, this.threshold)) {
      this.reserved += Math.min(this.reserved, CAPACITY_STEP);
    }
    return this.reserved;
  }

  get isFull(): boolean {
    return this.unused.length === 0 && this.entries.length >= this.threshold;
  }

  add(value: Counted, colour: number): number {
    const index = this.unused.length > 0 ? this.unused.pop()! : this.entries.length;
    this.entries[index] = value;
    this.count++;
    value.gc = (index << GC_INDEX_SHIFT) | colour;
    return index;
  }

  remove(value: Counted): void {
    const index = value.gc >>> GC_INDEX_SHIFT;
    if (index === 0) return;
    value.gc &= FLAGS;
    this.entries[index] = null;
    this.unused.push(index);
    this.count--;
  }

  /** Fills the holes with entries from the end (gc_compact). */
  compact(): void {
    const { entries } = this;
    let last = entries.length - 1;
    for (let hole = 1; hole <= this.count; hole++) {
      if (entries[hole] !== null) continue;
      while (entries[last] === null) last--;
      const moved = entries[last--]!;
      entries[hole] = moved;
      moved.gc = (hole << GC_INDEX_SHIFT) | (moved.gc & (FLAGS | GC_COLOUR));
    }
    entries.length = this.count + 1;
    this.unused.length = 0;
  }

  /**
   * Collects less often after a collection that freed little, and more often after a good one (gc_adjust_threshold).
   */
  adjustThreshold(freed: number, { collectorKeepsItsThreshold }: Profile): void {
    const isStillFull = collectorKeepsItsThreshold && this.count >= this.threshold;
    if (freed < USEFUL_COLLECTION || isStillFull) {
      this.threshold = Math.min(this.threshold + THRESHOLD_STEP, THRESHOLD_MAX);
    } else {
      const lowest = collectorKeepsItsThreshold ? DEFAULT_THRESHOLD : DEFAULT_THRESHOLD - 1;
      this.threshold = Math.max(this.threshold - THRESHOLD_STEP, lowest);
    }
  }
}
