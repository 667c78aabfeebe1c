// A sort that asks the same questions in the same order as zend_sort, since a callback can see them, and since
// PHP's loose comparison is not transitive: another order of questions can give another result.
import { type Journal, NO_JOURNAL } from '../../../runtime/coroutines/journal.ts';
import { pace } from '../../../values/pacing.ts';

const INSERTION_LIMIT = 16;
/** Insertion looks at every element this near the start, and at every other one further on. */
const SHORT_PREFIX = 6;
const MEDIAN_OF_FIVE_FROM = 1024;

/** Sorts in place. If `order` throws, all items are still there. */
export function hybridSort(
  items: number[],
  order: (left: number, right: number) => number,
  journal = NO_JOURNAL,
): void {
  (journal === NO_JOURNAL ? new Sorter(items, order) : new JournaledSorter(items, order, journal)).sort(
    0,
    items.length,
  );
}

class Sorter {
  private readonly items: number[];
  private readonly order: (left: number, right: number) => number;

  constructor(items: number[], order: (left: number, right: number) => number) {
    this.items = items;
    this.order = order;
  }

  sort(start: number, end: number): void {
    while (end - start > INSERTION_LIMIT) {
      const pivot = this.partition(start, end);
      if (pivot - start < end - pivot - 1) {
        this.sort(start, pivot);
        start = pivot + 1;
      } else {
        this.sort(pivot + 1, end);
        end = pivot;
      }
    }
    this.insertionSort(start, end);
  }

  protected isAfter(left: number, right: number): boolean {
    pace();
    return this.order(this.items[left], this.items[right]) > 0;
  }

  protected swap(left: number, right: number): void {
    const item = this.items[left];
    this.items[left] = this.items[right];
    this.items[right] = item;
  }

  /** Says whether the two had to change places. */
  private orderPair(left: number, right: number): boolean {
    if (!this.isAfter(left, right)) return false;
    this.swap(left, right);
    return true;
  }

  private sortThree(a: number, b: number, c: number): void {
    if (!this.isAfter(a, b)) {
      if (this.orderPair(b, c)) this.orderPair(a, b);
    } else if (!this.isAfter(c, b)) {
      this.swap(a, c);
    } else {
      this.swap(a, b);
      this.orderPair(b, c);
    }
  }

  /** Sorts the items at three to five places. */
  private sortSamples(places: number[]): void {
    this.sortThree(places[0], places[1], places[2]);
    for (let next = 3; next < places.length; next++) {
      let at = next;
      while (at > 0 && this.orderPair(places[at - 1], places[at])) at--;
    }
  }

  private sink(start: number, from: number): void {
    while (from > start && this.orderPair(from - 1, from)) from--;
  }

  private insertionSort(start: number, end: number): void {
    const startsWithThree = end - start >= 3 && end - start < SHORT_PREFIX;
    if (startsWithThree) this.sortThree(start, start + 1, start + 2);
    for (let next = start + (startsWithThree ? 3 : 1); next < end; next++) {
      if (next < start + SHORT_PREFIX) {
        this.sink(start, next);
      } else if (this.isAfter(next - 1, next)) {
        const place = this.placeByLeaps(start, next);
        for (let at = next; at > place; at--) this.swap(at, at - 1);
      }
    }
  }

  /** Where an item belongs that is known to come before its left neighbour. */
  private placeByLeaps(start: number, item: number): number {
    for (let at = item - 3; ; at -= 2) {
      if (!this.isAfter(at, item)) return this.isAfter(at + 1, item) ? at + 1 : at + 2;
      if (at === start) return start;
      if (at === start + 1) return this.isAfter(item, start) ? at : start;
    }
  }

  /** Returns where the pivot ends up. */
  protected partition(start: number, end: number): number {
    const half = (end - start) >> 1;
    const middle = start + half;
    if (end - start >= MEDIAN_OF_FIVE_FROM) {
      this.sortSamples([start, start + (half >> 1), middle, middle + (half >> 1), end - 1]);
    } else this.sortThree(start, middle, end - 1);
    const pivot = start + 1;
    this.swap(pivot, middle);
    const place = this.firstAbove(pivot, end - 1) - 1;
    this.swap(pivot, place);
    return place;
  }

  private firstAbove(pivot: number, high: number): number {
    for (let low = pivot + 1; ;) {
      while (this.isAfter(pivot, low)) if (++low === high) return low;
      do {
        if (--high === low) return low;
      } while (this.isAfter(high, pivot));
      this.swap(low, high);
      if (++low === high) return low;
    }
  }
}

/** Where a sort goes depends only on the answers, so a repeated run skips all comparisons and swaps that are done. */
class JournaledSorter extends Sorter {
  private readonly journal: Journal;

  constructor(items: number[], order: (left: number, right: number) => number, journal: Journal) {
    super(items, order);
    this.journal = journal;
  }

  override sort(start: number, end: number): void {
    this.journal.once(() => super.sort(start, end));
  }

  protected override partition(start: number, end: number): number {
    return this.journal.once(() => super.partition(start, end));
  }

  protected override isAfter(left: number, right: number): boolean {
    return this.journal.once(() => super.isAfter(left, right));
  }

  protected override swap(left: number, right: number): void {
    this.journal.once(() => super.swap(left, right));
  }
}
