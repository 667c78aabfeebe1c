// What has accumulated since a mark, by cause and by class.
import { paceSearchAt } from '../../php/heap/own-limits.ts';
import type { Step } from '../../php/runtime/frames/code.ts';
import { request } from '../../php/runtime/request.ts';
import { PhpObject } from '../../php/values/object.ts';
import { Resource } from '../../php/values/resource.ts';
import type { FactsOf } from '../facts.ts';
import type { GrowthCause, GrowthGroup } from '../facts/leaks.ts';
import type { Node } from '../heap-index.ts';
import { History } from '../history.ts';
import { birthOf, placeOf, sortOf } from '../labels.ts';
import type { ClassTarget } from '../targets/classes.ts';
import { type Cause, findCauses } from './causes.ts';
import { sumOf } from './collections.ts';
import { NONE } from './dominators.ts';
import { type Batch, Findings } from './findings.ts';
import { Census, type Mark } from './mark.ts';
import { type OtherCause, Overhead } from './overhead.ts';
import { Comparison, type Place } from './places.ts';
import { RetainedSizes } from './retained.ts';
import { SharedPaths } from './shared-paths.ts';

const MAX_CAUSES = 200;
const MAX_GROUPS = 10_000;
const GARBAGE = 'garbage';

function birthplaceOf({ value }: Node): Step | null {
  if (value instanceof PhpObject) return birthOf(value);
  const { observer } = request;
  const story = value instanceof Resource && observer instanceof History ? observer.streams.find(value.id) : undefined;
  return story?.opened ?? null;
}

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
    const { length } = this.newGarbage();
    add(GARBAGE, length, length);
    return amounts;
  }

  /** The causes with these keys, for a heap that has just been collected: its garbage is there to stay. */
  causesWith(keys: Set<string>): GrowthCause[] {
    if (keys.size === 0) return [];
    const paths = new SharedPaths(this.comparison.census.index);
    const findings = new Findings(this.comparison, this.causeOf, this.sortIntoBatches().batches, paths);
    const others = this.otherCauses.filter(({ key }) => keys.has(key)).map(({ facts }) => facts);
    const causes = findings.describe(({ key }) => keys.has(key), MAX_CAUSES);
    return [...causes, ...others, ...(keys.has(GARBAGE) ? [findings.ofGarbage()] : [])].sort(byBytes);
  }

  facts(only: ClassTarget | null = null): FactsOf<'%growth'> {
    const { comparison, causeOf, overhead } = this;
    const paths = new SharedPaths(comparison.census.index);
    const { batches, batchOf } = this.sortIntoBatches();
    const isWanted = ({ first: { value } }: Batch): boolean =>
      only === null || (value instanceof PhpObject && only.includes(value.cls));
    this.addRetainedBytes(batches, batchOf);
    const wanted = batches.filter(isWanted);
    const objects = wanted.filter(({ first }) => first.value instanceof PhpObject);
    const garbage = wanted.filter(({ place }) => place === null);
    const findings = new Findings(comparison, causeOf, wanted, paths);
    const others = overhead.causes.filter(({ amount }) => amount > 0).map(({ facts }) => facts);
    const causes = only === null ? [...findings.describe(() => true, MAX_CAUSES), ...others] : findings.ofInstances();
    const sum = (items: Batch[], field: 'count' | 'bytes' | 'retained'): number =>
      sumOf(items, (batch) => batch[field]);
    return {
      bytes: only === null ? request.memory.usage - this.mark.usage : sum(objects, 'retained'),
      causes: causes.sort(byBytes).slice(0, MAX_CAUSES),
      groups: groupsOf(objects, paths),
      total: sum(objects, 'count'),
      freed: comparison.freed,
      garbage: {
        count: sum(
          objects.filter(({ place }) => place === null),
          'count',
        ),
        bytes: sum(garbage, 'bytes'),
      },
      ...(only === null ? { loaded: overhead.loaded } : { class: only.name }),
    };
  }

  private newGarbage(): Node[] {
    const { census, isNew } = this.comparison;
    return census.index.nodes.filter(({ id, garbage }) => garbage && isNew[id] === 1);
  }

  /** The new values by their place and their birthplace. Garbage has no place, and goes by its sort. */
  private sortIntoBatches(): { batches: Batch[]; batchOf: Int32Array } {
    const { census, isNew, kept, placeOf: placeOfNode } = this.comparison;
    const batches: Batch[] = [];
    const batchOf = new Int32Array(isNew.length).fill(NONE);
    const numbers = new Map<Place | string, Map<string | null, number>>();
    const positions = new Map<Step | null, string | null>([[null, null]]);
    const add = (node: Node, turn: number): void => {
      paceSearchAt(turn);
      if (isNew[node.id] === 0) return;
      const place = placeOfNode[node.id] ?? null;
      const [kind, birth] = [place ?? sortOf(node.value!), birthplaceOf(node)];
      let created = positions.get(birth);
      if (created === undefined) positions.set(birth, (created = placeOf(birth!)));
      let byPosition = numbers.get(kind);
      if (byPosition === undefined) numbers.set(kind, (byPosition = new Map<string | null, number>()));
      let number = byPosition.get(created);
      if (number === undefined) {
        const sort = sortOf(node.value!);
        number = batches.push({ place, sort, created, first: node, last: node, count: 0, bytes: 0, retained: 0 }) - 1;
        byPosition.set(created, number);
      }
      const batch = batches[number];
      batchOf[node.id] = number;
      batch.last = node;
      batch.count++;
      batch.bytes += census.bytes[node.id];
    };
    kept.forEach(add);
    this.newGarbage().forEach(add);
    return { batches, batchOf };
  }

  /** Only new values count. */
  private addRetainedBytes(batches: Batch[], batchOf: Int32Array): void {
    const { census, isNew } = this.comparison;
    const sizes = new RetainedSizes(
      census.index,
      census.bytes.map((bytes, id) => bytes * isNew[id]),
    );
    sizes.visitOutermost(batchOf, batches.length, (node, number) => (batches[number].retained += sizes.bytesOf(node)));
    for (const batch of batches) if (batch.place === null) batch.retained = batch.bytes;
  }
}

function groupsOf(batches: Batch[], paths: SharedPaths): GrowthGroup[] {
  const groups = new Map<string, GrowthGroup>();
  for (const { place, sort, created, first, last, count, retained } of batches) {
    const garbage = place === null;
    const path = garbage ? GARBAGE : count === 1 ? paths.likeThatOf(first) : paths.ofAll(first, last);
    const key = `${sort}\n${created}\n${path}`;
    if (!groups.has(key)) {
      const example = paths.of(first);
      const birthplace = created ?? 'unknown';
      groups.set(key, {
        class: sort,
        count: 0,
        bytes: 0,
        path,
        created: birthplace,
        example,
        target: example,
        garbage,
      });
    }
    groups.get(key)!.count += count;
    groups.get(key)!.bytes += retained;
  }
  return [...groups.values()].sort(byBytes).slice(0, MAX_GROUPS);
}
