// The filters that a stream's bytes pass through, in one direction (main/streams/filter.c).
import { closeResource } from '../../../heap/resources.ts';
import type { Visitor } from '../../../values/children.ts';
import type { Resource } from '../../../values/resource.ts';
import type { Slot } from '../../../values/value.ts';

/** `removal` and `close` both end the data. Only a write that carries bytes, or a flush, counts what is consumed. */
export type Occasion = 'read' | 'lastRead' | 'write' | 'flush' | 'removal' | 'close';

export const isEnding = (occasion: Occasion): boolean =>
  occasion === 'lastRead' || occasion === 'removal' || occasion === 'close';

/** `buckets` is null where the filter wants more input first, and false after an error. */
export interface Filtered {
  buckets: string[] | null | false;
  consumed: number;
}

export abstract class Filter {
  /** Owned. What stream_filter_append() returned. */
  handle: Resource | null = null;
  isRunning = false;

  abstract apply(buckets: string[], occasion: Occasion, stream: Resource): Filtered;

  /** Gives what it held, for the caller to release. */
  close(): Slot[] {
    const held: Slot[] = [];
    if (this.handle !== null) closeResource(this.handle);
    this.visit((slot) => held.push(slot));
    return held;
  }

  visit(visit: Visitor): void {
    visit(this.handle, 'internal', 'filter');
  }
}

/** What the first filter consumed, and what the last let through. */
export function runChain(filters: Filter[], bytes: string, occasion: Occasion, stream: Resource): Filtered {
  let buckets: Filtered['buckets'] = bytes === '' ? [] : [bytes];
  let consumed: number | undefined;
  for (const filter of filters.slice()) {
    if (!buckets) break;
    filter.isRunning = true;
    const result = filter.apply(buckets, occasion, stream);
    filter.isRunning = false;
    buckets = result.buckets;
    consumed ??= result.consumed;
  }
  return { buckets, consumed: consumed ?? 0 };
}
