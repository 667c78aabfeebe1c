// Runs some work again and again, and tells what keeps growing from what fills up. Until a cache is full it looks just
// like a leak, so only the second half of a long series of runs is judged.
import { request } from '../../php/runtime/request.ts';
import type { FactsOf } from '../facts.ts';
import type { GrowthCause } from '../facts/leaks.ts';
import { Growth } from './growth.ts';
import { Census, Mark } from './mark.ts';

/**
 * The second half is looked at after each of these. Their lengths differ, so that a buffer that is emptied at intervals
 * is seen to shrink in one of them. The warm-up is as long as they are together, which fills a cache of 1,024.
 */
const STRETCHES = [211, 223, 199, 241, 227];
export const FULL_WARM_UP = STRETCHES.reduce((sum, runs) => sum + runs);
/** A warm-up ends early after so many seconds. The CPU's come first, so that a busy machine does no harm. */
const WARM_UP_SECONDS = { cpu: 3, clock: 10 };
/** The warm-up may take a quarter of the memory that is left, or of this much. */
const MOST_ROOM = 512 * 2 ** 20;
/** Fewer entries than this say nothing about a rate. */
const ENOUGH_FOR_A_RATE = 20;

export interface Work {
  run(): void;
  /** Runs the cycle collector. */
  collect(): void;
  /** The key of a cause that is none of the work's doing. */
  readonly excused?: string;
}

export type Verdict = Omit<FactsOf<'%leaks'>, 'effects' | 'failure'>;

/** `gains` are by stretch, and `count` is how many entries they add up to. */
function keepsGrowing(gains: number[], stretches: number[], count: number): boolean {
  if (gains.some((gain) => gain < 0) || gains.filter((gain) => gain > 0).length < 2) return false;
  // A leak that is rare enough can skip the last stretch.
  if (gains[4] === 0) return gains[3] > 0 && count <= STRETCHES.length;
  if (count < 5 * ENOUGH_FOR_A_RATE || stretches[0] < ENOUGH_FOR_A_RATE) return true;
  // A cache of random keys fills ever more slowly.
  const rate = (from: number): number => (gains[from] + gains[from + 1]) / (stretches[from] + stretches[from + 1]);
  return rate(3) >= 0.7 * rate(0) && gains[4] / stretches[4] >= 0.5 * rate(0);
}

/** The last run's values may still be in its variables, which makes a count a little uneven. */
function rounded(count: number): number {
  return Math.abs(count - Math.round(count)) <= 0.02 * count ? Math.round(count) : Number(count.toPrecision(3));
}

/** The values that its paths lead to need not outlast the trial, so `target` is the path for all of them. */
function dividedBy(runs: number, cause: GrowthCause): GrowthCause {
  const figures = ({ bytes, count }: { bytes: number; count: number }): { bytes: number; count: number } => ({
    bytes: Math.round(bytes / runs),
    count: rounded(count / runs),
  });
  return {
    ...cause,
    ...figures(cause),
    ...(cause.kind === 'string' ? { count: cause.count } : {}),
    ...(cause.classes === undefined ? {} : { classes: rounded(cause.classes / runs) }),
    target: cause.target && cause.path,
    // A single new value has only replaced the one before it.
    holds: cause.holds.filter(({ count }) => count > 1 || runs === 1).map((part) => ({ ...part, ...figures(part) })),
  };
}

function startTimer(): () => boolean {
  const { host } = request;
  const [cpu, clock] = [host.usage().userTime / 1e6, host.now()];
  return () => host.usage().userTime / 1e6 - cpu < WARM_UP_SECONDS.cpu && host.now() - clock < WARM_UP_SECONDS.clock;
}

export class Trial {
  runs = 0;
  private readonly work: Work;

  constructor(work: Work) {
    this.work = work;
  }

  /** After one run to warm up, what so many more leave behind. It may be a cache that is still filling. */
  sample(runs: number): GrowthCause[] {
    this.runAndCollect(1);
    const mark = new Mark();
    this.runAndCollect(runs);
    const growth = new Growth(mark);
    return growth.causesWith(grownKeys(growth, this.work.excused)).map((cause) => dividedBy(runs, cause));
  }

  /** Makes at most about twice `longestWarmUp` runs: fewer if they are slow or take much memory. */
  judge(longestWarmUp = FULL_WARM_UP): Verdict {
    this.runAndCollect(1);
    const { garbage, filling, mark } = this.warmUp(longestWarmUp);
    const stretches = STRETCHES.map((runs) => Math.max(1, Math.floor((runs * this.runs) / FULL_WARM_UP)));
    const series: ReturnType<Growth['amounts']>[] = [];
    for (const runs of stretches.slice(0, -1)) {
      this.runAndCollect(runs);
      series.push(new Growth(mark).amounts());
    }
    this.runAndCollect(stretches.at(-1)!);
    const growth = new Growth(mark);
    series.push(growth.amounts());
    const [leaking, unsteady] = [new Set<string>(), new Set<string>()];
    for (const [key, { amount, count }] of series.at(-1)!) {
      if (key === this.work.excused) continue;
      const amounts = series.map((each) => each.get(key)?.amount ?? 0);
      const gains = amounts.map((each, at) => each - (amounts[at - 1] ?? 0));
      if (keepsGrowing(gains, stretches, count)) leaking.add(key);
      else if (amount > 0) unsteady.add(key);
    }
    const measured = stretches.reduce((sum, runs) => sum + runs);
    const causes = growth.causesWith(leaking).map((cause) => dividedBy(measured, cause));
    const wavering = growth.causesWith(unsteady).filter(isCollectionOfValues);
    const named = new Set([...causes, ...wavering].flatMap(({ path, beside }) => [path, ...beside]));
    const brief = ({ path, bytes, count }: GrowthCause): Verdict['filled'][number] => ({ path, bytes, count });
    return {
      leaks: causes.length > 0,
      runs: this.runs,
      measured,
      bytes: causes.reduce((sum, { bytes }) => sum + bytes, 0),
      causes,
      filled: filling.filter(({ path }) => !named.has(path)).map(brief),
      unsteady: wavering.map(brief),
      garbage,
    };
  }

  private warmUp(longest: number): { garbage: Verdict['garbage']; filling: GrowthCause[]; mark: Mark } {
    const { memory, objects } = request;
    const start = new Mark();
    const hasTimeLeft = startTimer();
    const room = Math.min(memory.pages.limit - memory.pages.size, MOST_ROOM) / 4;
    this.run();
    const before = { count: objects.all().length, bytes: memory.usage };
    this.work.collect();
    const garbage = {
      count: Math.max(before.count - objects.all().length, 0),
      bytes: Math.max(before.bytes - memory.usage, 0),
    };
    while (this.runs < longest && memory.usage - start.usage < room && hasTimeLeft()) this.run();
    this.work.collect();
    const census = new Census();
    const growth = new Growth(start, census);
    const filling = growth.causesWith(grownKeys(growth)).filter(isCollectionOfValues);
    return { garbage, filling, mark: new Mark(census) };
  }

  private run(): void {
    this.runs++;
    this.work.run();
  }

  private runAndCollect(runs: number): void {
    for (let left = runs; left > 0; left--) this.run();
    this.work.collect();
  }
}

function grownKeys(growth: Growth, excused?: string): Set<string> {
  const grown = [...growth.amounts()].filter(([key, { amount }]) => amount > 0 && key !== excused);
  return new Set(grown.map(([key]) => key));
}

/** One more value, or a string that is a little longer than the one before it, is not worth a word. */
function isCollectionOfValues({ kind, count }: GrowthCause): boolean {
  return kind !== 'string' && count > 1;
}
