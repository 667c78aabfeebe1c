// Difference and intersection by walking sorted lists side by side, with the comparisons that PHP makes.
import { pooled } from '../../../heap/pool.ts';
import { release } from '../../../heap/release.ts';
import { type Journal, NO_JOURNAL } from '../../../runtime/coroutines/journal.ts';
import type { PhpArray } from '../../../values/array.ts';
import { pace, paceAt } from '../../../values/pacing.ts';
import { deref, type Value } from '../../../values/value.ts';
import { positionsOf } from './copying.ts';
import { hybridSort } from './hybrid-sort.ts';
import type { Ordering } from './orderings.ts';

/** Lists are sorted by key if `keys` is given, else by value. With both, an element must match in both. */
export interface Criteria {
  keys?: Ordering;
  values?: Ordering;
}

/** An array's elements in sorted order, and how far they have been read. */
class Run {
  at = 0;
  private readonly array: PhpArray;
  private readonly criteria: Criteria;
  private readonly positions: number[];

  constructor(array: PhpArray, criteria: Criteria, journal: Journal) {
    this.array = array;
    this.criteria = criteria;
    this.positions = journal.once(() => positionsOf(array));
    hybridSort(this.positions, (left, right) => this.ordering(this.itemAt(left), this.itemAt(right)), journal);
  }

  get isDone(): boolean {
    return this.at >= this.positions.length;
  }

  get position(): number {
    return this.positions[this.at];
  }

  private get ordering(): Ordering {
    return this.criteria.keys ?? this.criteria.values!;
  }

  orderAgainst(other: Run): number {
    return this.ordering(this.itemAt(this.position), other.itemAt(other.position));
  }

  /** For two elements whose keys match. */
  agreesInValue(other: Run): boolean {
    const { keys, values } = this.criteria;
    return (
      keys === undefined ||
      values === undefined ||
      values(this.valueAt(this.position), other.valueAt(other.position)) === 0
    );
  }

  /** Moves on to the first element that is not below the other run's, and says whether it is equal. */
  catchUp(leader: Run): boolean {
    for (; !this.isDone; this.at++) {
      const order = leader.orderAgainst(this);
      if (order <= 0) return order === 0;
    }
    return false;
  }

  /** Steps on, and says whether the new element is the same value again. */
  stepsToRepeat(): boolean {
    const previous = this.position;
    this.at++;
    return (
      !this.isDone &&
      this.criteria.keys === undefined &&
      this.ordering(this.itemAt(previous), this.itemAt(this.position)) === 0
    );
  }

  private itemAt(position: number): Value {
    pace();
    return this.criteria.keys === undefined ? this.valueAt(position) : this.array.keyAt(position);
  }

  private valueAt(position: number): Value {
    return deref(this.array.values[position]!);
  }
}

/** Calls `step` until it has gone through the first run. `drop` takes that run's element out of the result. */
type Step = (first: Run, others: Run[], drop: () => void) => void;

function walkRuns(journal: Journal, arrays: PhpArray[], { keys, values }: Criteria, step: Step): PhpArray {
  const askedOnce: Criteria = { keys, values: values && ((left, right) => journal.once(() => values(left, right))) };
  const runs = arrays.map((array) => new Run(array, askedOnce, journal));
  const [first, ...others] = runs;
  const result = journal.once(() => pooled(arrays[0].copy()));
  const drop = (): void => journal.once(() => release(result.takeAt(first.position)));
  const starts = journal.once(() => runs.map(() => 0));
  // A repeated run does the step that was in progress from its start.
  runs.forEach((run, index) => (run.at = starts[index]));
  for (const turn = journal.turns(); !first.isDone; turn.next()) {
    step(first, others, drop);
    runs.forEach((run, index) => (starts[index] = run.at));
  }
  return result;
}

export function sortedDifference(arrays: PhpArray[], criteria: Criteria, journal: Journal): PhpArray {
  return walkRuns(journal, arrays, criteria, (first, others, drop) => {
    const isShared = others.some((other) =>
      criteria.keys === undefined ? takesValue(other, first) : hasEntry(other, first),
    );
    do {
      if (isShared) drop();
    } while (first.stepsToRepeat());
  });
}

function takesValue(run: Run, leader: Run): boolean {
  if (!run.catchUp(leader)) return false;
  run.at++;
  return true;
}

function hasEntry(run: Run, leader: Run): boolean {
  for (run.at = 0; !run.isDone; run.at++) if (leader.orderAgainst(run) === 0) return leader.agreesInValue(run);
  return false;
}

export function sortedIntersection(arrays: PhpArray[], criteria: Criteria, journal = NO_JOURNAL): PhpArray {
  return walkRuns(journal, arrays, criteria, (first, others, drop) => {
    const lacking = others.find((other) => {
      if (!other.catchUp(first) || !first.agreesInValue(other)) return true;
      other.at++;
      return false;
    });
    if (lacking === undefined) {
      while (first.stepsToRepeat());
      return;
    }
    do {
      drop();
      paceAt(first.at++);
    } while (!first.isDone && (lacking.isDone || (criteria.keys === undefined && first.orderAgainst(lacking) < 0)));
  });
}
