// The heap folded by general path: all the jobs in `$queue[*]` share one place. What has come and gone since a mark is
// summed in each, so a value that only replaces another adds up to nothing.
import { paceSearchAt } from '../../php/heap/own-limits.ts';
import { PhpObject } from '../../php/values/object.ts';
import type { Counted } from '../../php/values/value.ts';
import type { Node } from '../heap-index.ts';
import { sortOf } from '../labels.ts';
import { NONE } from './dominators.ts';
import { countEntries, type Step } from './entries.ts';
import { chooseKeepers } from './keeping-tree.ts';
import { type Census, keeperOf, lengthOf, type Mark } from './mark.ts';

/** A chain or a tree is noticed if its steps repeat within so many. */
const LONGEST_PERIOD = 8;
const MAX_DEPTH = 64;

export class Place {
  /** Null for the root. */
  readonly parent: Place | null;
  readonly step: Step;
  readonly sort: string;
  /** Any value that is or was here. */
  readonly sample: Counted | null;
  /** Values that have lasted since the mark have other places than those that have come or gone. */
  readonly hasLasted: boolean;
  readonly depth: number;
  /** The first and the last of its values that are new or have changed. */
  first: Node | null = null;
  last: Node | null = null;
  changed = 0;
  come = 0;
  gone = 0;
  /** These three are what has come, less what has gone. */
  bytes = 0;
  entries = 0;
  length = 0;
  /** `bytes`, with those of the places beneath it. */
  totalBytes = 0;
  private children: Map<Step, Map<string, Place>> | null = null;
  private latestChild: Place | null = null;

  constructor(parent: Place | null, step: Step, sample: Counted | null, hasLasted: boolean) {
    this.parent = parent;
    this.step = step;
    this.sort = sample === null ? '' : sortOf(sample);
    this.sample = sample;
    this.hasLasted = hasLasted;
    this.depth = parent === null ? 0 : parent.depth + 1;
  }

  isBeneath(other: Place): boolean {
    return this === other || (this.parent?.isBeneath(other) ?? false);
  }

  /** A place that it has to make is added to `all`. */
  childFor(step: Step, value: Counted, hasLasted: boolean, all: Place[]): Place {
    const sort = sortOf(value);
    if (this.latestChild?.is(step, sort, hasLasted)) return this.latestChild;
    this.children ??= new Map();
    let bySort = this.children.get(step);
    if (bySort === undefined) this.children.set(step, (bySort = new Map<string, Place>()));
    const name = hasLasted ? sort : `new ${sort}`;
    let child = bySort.get(name);
    if (child === undefined) {
      child = this.repeatOf(step, value, hasLasted);
      if (child === undefined && this.depth >= MAX_DEPTH) child = this.parent!.childFor(step, value, hasLasted, all);
      if (child === undefined) all.push((child = new Place(this, step, value, hasLasted)));
      bySort.set(name, child);
    }
    return (this.latestChild = child);
  }

  noteChanged(node: Node): void {
    this.first ??= node;
    this.last = node;
    this.changed++;
  }

  add(bytes: number, entries: number, length: number): void {
    this.bytes += bytes;
    this.entries += entries;
    this.length += length;
  }

  is(step: Step, sort: string, hasLasted: boolean): boolean {
    return this.step === step && this.sort === sort && this.hasLasted === hasLasted;
  }

  /** The place above that such a value would repeat. A few arrays inside each other are no chain yet. */
  private repeatOf(step: Step, value: Counted, hasLasted: boolean): Place | undefined {
    const above: Place[] = [this];
    while (above.length < LONGEST_PERIOD && above.at(-1)!.parent !== null) above.push(above.at(-1)!.parent!);
    const alike = above.filter((place) => place.is(step, sortOf(value), hasLasted));
    return value instanceof PhpObject || alike.length >= 4 ? alike.at(0) : undefined;
  }
}

/** The heap now, beside a mark. Lists are by the ids of the census. */
export class Comparison {
  readonly census: Census;
  /** Each after its parent. The first is the root. */
  readonly places = [new Place(null, '', null, true)];
  /** The nodes that a root reaches, but for literals. */
  readonly kept: Node[];
  readonly placeOf: (Place | undefined)[];
  readonly isNew: Uint8Array;
  readonly newGarbage: Node[];
  /** How many of the marked objects have been freed. */
  readonly freed: number;

  constructor(mark: Mark, census: Census) {
    const { index, isLiteral } = census;
    const markedAs = new Int32Array(index.nodes.length).fill(NONE);
    const nodeOfMarked = new Int32Array(mark.values.length).fill(NONE);
    let survivors = 0;
    mark.values.forEach((value, id) => {
      paceSearchAt(id);
      const node = value === null ? index.root : index.find(value);
      if (node?.value !== value) return;
      markedAs[node.id] = id;
      nodeOfMarked[id] = node.id;
      if (value instanceof PhpObject) survivors++;
    });
    this.census = census;
    this.freed = mark.objects - survivors;
    this.isNew = new Uint8Array(index.nodes.length).map((_, id) => Number(markedAs[id] === NONE && !isLiteral[id]));
    this.newGarbage = index.nodes.filter(({ id, garbage }) => garbage && this.isNew[id] === 1);
    this.kept = chooseKeepers(index, this.isNew, isLiteral);
    this.placeOf = new Array<Place | undefined>(index.nodes.length).fill(undefined);
    this.placeOf[index.root.id] = this.places[0];
    this.addPresent(mark, markedAs);
    this.subtractGone(mark, nodeOfMarked);
    for (const place of this.places.toReversed()) {
      place.totalBytes += place.bytes;
      if (place.parent !== null) place.parent.totalBytes += place.totalBytes;
    }
  }

  private addPresent(mark: Mark, markedAs: Int32Array): void {
    const { placeOf, places, census } = this;
    const isPlaced = ({ id }: Node): boolean => placeOf[id] !== undefined;
    this.kept.forEach((node, turn) => {
      paceSearchAt(turn);
      const { id, value } = node;
      const was = markedAs[id];
      const [keeper, step] = keeperOf(node, census.index, isPlaced);
      const place = (placeOf[id] = placeOf[keeper.id]!.childFor(step, value!, was !== NONE, places));
      let bytes = census.bytes[id];
      let entries = countEntries(value!);
      let length = lengthOf(value!, bytes);
      if (was === NONE) {
        place.come++;
      } else {
        bytes -= mark.bytes[was];
        entries -= mark.entries[was];
        length -= mark.lengths[was];
        if (bytes === 0 && entries === 0 && length === 0) return;
      }
      place.noteChanged(node);
      place.add(bytes, entries, length);
    });
  }

  /** What has become garbage is as good as gone. */
  private subtractGone(mark: Mark, nodeOfMarked: Int32Array): void {
    const placeOfMarked = new Array<Place>(mark.values.length).fill(this.places[0]);
    mark.order.forEach((id, turn) => {
      paceSearchAt(turn);
      let place = nodeOfMarked[id] === NONE ? undefined : this.placeOf[nodeOfMarked[id]];
      if (place === undefined) {
        place = placeOfMarked[mark.keepers[id]].childFor(mark.steps[id], mark.values[id]!, false, this.places);
        place.gone++;
        place.add(-mark.bytes[id], -mark.entries[id], -mark.lengths[id]);
      }
      placeOfMarked[id] = place;
    });
  }
}
