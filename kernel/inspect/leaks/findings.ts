// Puts causes into words: where each piles up, what it drags along, and who else keeps that.
import { paceSearchAt } from '../../php/heap/own-limits.ts';
import { PhpArray } from '../../php/values/array.ts';
import { PhpObject } from '../../php/values/object.ts';
import { Ref } from '../../php/values/value.ts';
import type { GrowthCause, GrowthPart } from '../facts/leaks.ts';
import { type Edge, isTracked, type Node } from '../heap-index.ts';
import type { Batch } from './batches.ts';
import type { Cause } from './causes.ts';
import { groupBy, largest, sumOf, within } from './collections.ts';
import { isCollection } from './entries.ts';
import type { Comparison, Place } from './places.ts';
import type { SharedPaths } from './shared-paths.ts';

const MAX_PARTS = 30;
const MAX_OTHERS = 5;

/** The edges from one place to the values of a cause that it is no part of. */
interface Sharer {
  first: Edge;
  last: Edge;
  count: number;
}

function holdsObjects({ entries }: Cause): boolean {
  return entries.some(({ sample }) => sample instanceof PhpObject);
}

/** Neither the `&` that a variable keeps once it was passed by reference, nor the first use of STDIN, is growth. */
function hasGrown(cause: Cause): boolean {
  const hasValues = cause.places.some(({ changed, sample }) => changed > (sample instanceof Ref ? 1 : 0));
  const hasOnlyCome = cause.places.every(({ hasLasted, gone }) => !hasLasted && gone === 0);
  return hasValues && (cause.bytes > 0 || (cause.amount > 0 && !hasOnlyCome));
}

/** Whether what is in this array can be asked about. */
function endsInCounted({ value }: Node): boolean {
  return value instanceof PhpArray && isCollection(value) && isTracked(value.values[value.lastPosition()]);
}

export class Findings {
  private readonly comparison: Comparison;
  private readonly causeOf: Map<Place, Cause>;
  private readonly batches: Map<Cause | undefined, Batch[]>;
  private readonly paths: SharedPaths;
  private readonly sharers = new Map<Cause, Map<Place, Sharer>>();

  constructor(comparison: Comparison, causeOf: Map<Place, Cause>, batches: Batch[], paths: SharedPaths) {
    this.comparison = comparison;
    this.causeOf = causeOf;
    this.batches = groupBy(batches, ({ place }) => (place === null ? undefined : causeOf.get(place)));
    this.paths = paths;
    comparison.kept.forEach((node, turn) => {
      paceSearchAt(turn);
      if (comparison.isNew[node.id] === 1 && node.value!.rc > 1) this.noteSharersOf(node);
    });
  }

  /** The largest of the wanted causes that have grown. */
  describe(isWanted: (cause: Cause) => boolean, most: number): GrowthCause[] {
    return this.merged((cause) => hasGrown(cause) && isWanted(cause))
      .map((members) => ({ members, bytes: sumOf(members, ({ bytes }) => bytes) }))
      .sort((a, b) => b.bytes - a.bytes)
      .slice(0, most)
      .map(({ members }) => this.describeTogether(members));
  }

  /** One for each cause that has any of the batches, with the figures of those alone. */
  ofInstances(): GrowthCause[] {
    return this.merged((cause) => hasGrown(cause) || this.batches.has(cause)).flatMap((members) => {
      const batches = this.batchesOf(members);
      if (batches.length === 0) return [];
      const { first, last } = largest(batches, ({ count }) => count);
      return {
        ...this.describeTogether(members),
        path: this.paths.ofAll(first, last),
        target: this.paths.of(first),
        bytes: sumOf(batches, ({ retained }) => retained),
        count: sumOf(batches, ({ count }) => count),
        beside: [],
      };
    });
  }

  ofGarbage(): GrowthCause {
    const batches = this.batches.get(undefined) ?? [];
    const objects = batches.filter(({ first }) => first.value instanceof PhpObject);
    return {
      kind: 'garbage',
      path: 'garbage that the collector cannot free',
      target: null,
      bytes: sumOf(batches, ({ bytes }) => bytes),
      count: sumOf(objects.length > 0 ? objects : batches, ({ count }) => count),
      holds: this.partsOf(batches),
      beside: [],
      alsoKeptBy: [],
    };
  }

  /** Those of one library's object go together. */
  private merged(isWanted: (cause: Cause) => boolean): Cause[][] {
    const causes = [...new Set(this.causeOf.values())].filter(isWanted);
    return [...groupBy(causes, (cause) => cause.libraryOwner ?? cause).values()];
  }

  private batchesOf(causes: Cause[]): Batch[] {
    return causes.flatMap((cause) => this.batches.get(cause) ?? []);
  }

  private describeTogether(causes: Cause[]): GrowthCause {
    const members = causes.toSorted((a, b) => Number(holdsObjects(b)) - Number(holdsObjects(a)) || b.bytes - a.bytes);
    const [lead, ...rest] = members;
    const bytes = sumOf(members, (member) => member.bytes);
    return {
      kind: lead.start.sort === 'string' && lead.start.come <= lead.start.gone ? 'string' : 'values',
      ...this.nameOf(lead),
      bytes: Math.max(bytes, 0),
      count: Math.max(lead.count, 0),
      holds: this.partsOf(this.batchesOf(members)),
      beside: rest.slice(0, MAX_OTHERS).map((cause) => this.nameOf(cause).path),
      alsoKeptBy: this.otherKeepersOf(members),
    };
  }

  private nameOf(cause: Cause): { path: string; target: string } {
    const { paths } = this;
    const entries = cause.entries.filter(({ first }) => first !== null && first.via!.kind !== 'key');
    const objects = entries.filter(({ sample }) => sample instanceof PhpObject);
    const entry =
      entries.length > 0 ? largest(objects.length > 0 ? objects : entries, (each) => each.totalBytes) : null;
    if (entry !== null && entry.first!.via!.kind !== 'property') {
      return { path: paths.ofAll(entry.first!, entry.last!, true), target: paths.of(entry.first!) };
    }
    const { first, last } = cause.start.first === null ? cause.places.find((place) => place.first)! : cause.start;
    const hasEntries = cause.isInCollection && endsInCounted(first!);
    return { path: paths.ofAll(first!, last!) + (hasEntries ? '[*]' : ''), target: paths.of(first!) };
  }

  private partsOf(batches: Batch[]): GrowthPart[] {
    return [...groupBy(batches, ({ sort, created }) => `${sort}\n${created}`).values()]
      .map((alike) => ({ alike, bytes: sumOf(alike, ({ bytes }) => bytes) }))
      .sort((a, b) => b.bytes - a.bytes)
      .slice(0, MAX_PARTS)
      .map(({ alike, bytes }) => {
        const { sort, created, first, last, place, ...most } = largest(alike, (batch) => batch.bytes);
        const isInOnePlace = place !== null && (2 * most.bytes >= bytes || !(first.value instanceof PhpObject));
        const path = isInOnePlace ? this.paths.ofAll(first, last) : null;
        return { type: sort, count: sumOf(alike, ({ count }) => count), bytes, created, path };
      });
  }

  private noteSharersOf(node: Node): void {
    const { placeOf } = this.comparison;
    const cause = this.causeOf.get(placeOf[node.id]!)!;
    const isPlainData = !(node.value instanceof PhpObject) && node.firstOut === null;
    if (isPlainData && !cause.entries.includes(placeOf[node.id]!)) return;
    for (let edge = node.firstIn; edge !== null; edge = edge.nextIn) {
      const holder = placeOf[edge.from.id];
      if (holder === undefined || edge === node.via || this.causeOf.get(holder) === cause) continue;
      // What the cause itself keeps is no other keeper.
      if (holder.isBeneath(cause.start)) continue;
      const sharers = within(this.sharers, cause, () => new Map<Place, Sharer>());
      const sharer = within(sharers, holder, () => ({ first: edge, last: edge, count: 0 }));
      if (sharer.count++ > 0) sharer.last = edge;
    }
  }

  /** A holder of only a few of the values, such as a loop's variable, is not worth a word. */
  private otherKeepersOf(members: Cause[]): string[] {
    const sharers = members.flatMap((cause) =>
      [...(this.sharers.get(cause) ?? [])]
        .filter(([place, { count }]) => 4 * count >= cause.count && !members.includes(this.causeOf.get(place)!))
        .map(([, sharer]) => sharer),
    );
    const chosen = sharers.sort((a, b) => b.count - a.count).slice(0, MAX_OTHERS);
    return [...new Set(chosen.map(({ first, last }) => this.paths.ofEdges(first, last)))];
  }
}
