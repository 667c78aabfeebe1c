// The new values of a heap, by where they are kept and by the line that made them.
import { paceSearchAt } from '../../php/heap/own-limits.ts';
import type { Step } from '../../php/runtime/frames/code.ts';
import { request } from '../../php/runtime/request.ts';
import { PhpObject } from '../../php/values/object.ts';
import { Resource } from '../../php/values/resource.ts';
import type { GrowthGroup } from '../facts/leaks.ts';
import type { Node } from '../heap-index.ts';
import { History } from '../history.ts';
import { birthOf, placeOf, sortOf } from '../labels.ts';
import { within } from './collections.ts';
import { NONE } from './dominators.ts';
import type { Comparison, Place } from './places.ts';
import { RetainedSizes } from './retained.ts';
import type { SharedPaths } from './shared-paths.ts';

/** New values of one place that were made by one line. */
export interface Batch {
  /** Null for garbage, which goes by its sort. */
  place: Place | null;
  sort: string;
  created: string | null;
  first: Node;
  last: Node;
  count: number;
  bytes: number;
  /** 0 until it has been measured. */
  retained: number;
}

function birthplaceOf({ value }: Node): Step | null {
  if (value instanceof PhpObject) return birthOf(value);
  const { observer } = request;
  const story = value instanceof Resource && observer instanceof History ? observer.streams.find(value.id) : undefined;
  return story?.opened ?? null;
}

export class Batches {
  readonly all: Batch[] = [];
  private readonly comparison: Comparison;
  /** By id, a position in `all`. */
  private readonly batchOf: Int32Array;
  private readonly numbers = new Map<Place | string, Map<string | null, number>>();
  private readonly lines = new Map<Step, string>();

  constructor(comparison: Comparison) {
    this.comparison = comparison;
    this.batchOf = new Int32Array(comparison.isNew.length).fill(NONE);
    for (const nodes of [comparison.kept, comparison.newGarbage]) {
      nodes.forEach((node, turn) => {
        paceSearchAt(turn);
        if (comparison.isNew[node.id] === 1) this.add(node);
      });
    }
  }

  /** Only new values count. */
  measureRetained(): void {
    const { all, batchOf } = this;
    const { census, isNew } = this.comparison;
    const newBytes = census.bytes.map((bytes, id) => bytes * isNew[id]);
    const sizes = new RetainedSizes(census.index, newBytes);
    sizes.visitOutermost(batchOf, all.length, (node, number) => (all[number].retained += sizes.bytesOf(node)));
    for (const batch of all) if (batch.place === null) batch.retained = batch.bytes;
  }

  private add(node: Node): void {
    const { all, comparison } = this;
    const place = comparison.placeOf[node.id] ?? null;
    const sort = place?.sort ?? sortOf(node.value!);
    const birth = birthplaceOf(node);
    const created = birth && within(this.lines, birth, () => placeOf(birth));
    const byLine = within(this.numbers, place ?? sort, () => new Map<string | null, number>());
    const start = (): number =>
      all.push({ place, sort, created, first: node, last: node, count: 0, bytes: 0, retained: 0 }) - 1;
    const batch = all[(this.batchOf[node.id] = within(byLine, created, start))];
    batch.last = node;
    batch.count++;
    batch.bytes += comparison.census.bytes[node.id];
  }
}

/** Batches of objects whose paths read alike make one group. */
export function groupsOf(batches: Batch[], paths: SharedPaths): GrowthGroup[] {
  const groups = new Map<string, GrowthGroup>();
  for (const { place, sort, created, first, last, count, retained } of batches) {
    const garbage = place === null;
    const path = garbage ? 'garbage' : count === 1 ? paths.likeThatOf(first) : paths.ofAll(first, last);
    const group = within(groups, `${sort}\n${created}\n${path}`, () => {
      const example = paths.of(first);
      const birthplace = created ?? 'unknown';
      return { class: sort, count: 0, bytes: 0, path, created: birthplace, example, target: example, garbage };
    });
    group.count += count;
    group.bytes += retained;
  }
  return [...groups.values()];
}
