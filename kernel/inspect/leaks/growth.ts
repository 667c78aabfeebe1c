// What has accumulated since a mark, by cause and by class.
import { request } from '../../php/runtime/request.ts';
import { PhpObject } from '../../php/values/object.ts';
import type { FactsOf } from '../facts.ts';
import type { GrowthCause } from '../facts/leaks.ts';
import type { ClassTarget } from '../targets/classes.ts';
import { type Batch, Batches, groupsOf } from './batches.ts';
import { type Cause, findCauses } from './causes.ts';
import { sumOf } from './collections.ts';
import { Findings } from './findings.ts';
import { Census, type Mark } from './mark.ts';
import { type OtherCause, Overhead } from './overhead.ts';
import { Comparison, type Place } from './places.ts';
import { SharedPaths } from './shared-paths.ts';

const MAX_CAUSES = 200;
const MAX_GROUPS = 10_000;
const GARBAGE = 'garbage';

function byBytes(a: { bytes: number; count: number }, b: { bytes: number; count: number }): number {
  return b.bytes - a.bytes || b.count - a.count;
}

export class Growth {
  private readonly mark: Mark;
  private readonly comparison: Comparison;
  private readonly causeOf: Map<Place, Cause>;
  private readonly overhead: ReturnType<Overhead['since']>;
  /** All that a trial has to watch besides values. */
  private readonly otherCauses: OtherCause[];

  constructor(mark: Mark, census = new Census()) {
    this.mark = mark;
    this.comparison = new Comparison(mark, census);
    this.causeOf = findCauses(this.comparison.places);
    const overhead = new Overhead(census);
    this.overhead = overhead.since(mark.overhead);
    this.otherCauses = [...this.overhead.causes, ...overhead.tablesSince(mark.overhead)];
  }

  /** For each cause's key, how much it has grown or shrunk. For a heap that has just been collected. */
  amounts(): Map<string, { amount: number; count: number }> {
    const amounts = new Map<string, { amount: number; count: number }>();
    const add = (key: string, amount: number, count: number): void => {
      const known = amounts.get(key) ?? { amount: 0, count: 0 };
      amounts.set(key, { amount: known.amount + amount, count: known.count + count });
    };
    for (const { key, amount, count } of new Set(this.causeOf.values())) add(key, amount, count);
    for (const { key, amount, facts } of this.otherCauses) add(key, amount, facts.count);
    const { length } = this.comparison.newGarbage;
    add(GARBAGE, length, length);
    return amounts;
  }

  /** The causes with these keys, for a heap that has just been collected: its garbage is there to stay. */
  causesWith(keys: Set<string>): GrowthCause[] {
    if (keys.size === 0) return [];
    const paths = new SharedPaths(this.comparison.census.index);
    const findings = new Findings(this.comparison, this.causeOf, new Batches(this.comparison).all, paths);
    const others = this.otherCauses.filter(({ key }) => keys.has(key)).map(({ facts }) => facts);
    const causes = findings.describe(({ key }) => keys.has(key), MAX_CAUSES);
    return [...causes, ...others, ...(keys.has(GARBAGE) ? [findings.ofGarbage()] : [])].sort(byBytes);
  }

  facts(only: ClassTarget | null = null): FactsOf<'%growth'> {
    const { comparison, causeOf, overhead } = this;
    const paths = new SharedPaths(comparison.census.index);
    const batches = new Batches(comparison);
    batches.measureRetained();
    const hasObjects = ({ first: { value } }: Batch): boolean =>
      value instanceof PhpObject && (only?.includes(value.cls) ?? true);
    const objects = batches.all.filter(hasObjects);
    const wanted = only === null ? batches.all : objects;
    const garbage = wanted.filter(({ place }) => place === null);
    const findings = new Findings(comparison, causeOf, wanted, paths);
    const others = overhead.causes.filter(({ amount }) => amount > 0).map(({ facts }) => facts);
    const causes = only === null ? [...findings.describe(() => true, MAX_CAUSES), ...others] : findings.ofInstances();
    const sum = (items: Batch[], field: 'count' | 'bytes' | 'retained'): number =>
      sumOf(items, (batch) => batch[field]);
    return {
      bytes: only === null ? request.memory.usage - this.mark.usage : sum(objects, 'retained'),
      causes: causes.sort(byBytes).slice(0, MAX_CAUSES),
      groups: groupsOf(objects, paths).sort(byBytes).slice(0, MAX_GROUPS),
      total: sum(objects, 'count'),
      freed: comparison.freed,
      garbage: { count: sum(garbage.filter(hasObjects), 'count'), bytes: sum(garbage, 'bytes') },
      ...(only === null ? { loaded: overhead.loaded } : { class: only.name }),
    };
  }
}
