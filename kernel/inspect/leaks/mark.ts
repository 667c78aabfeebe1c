// What the heap held at one moment, to compare it with later.
import { paceSearchAt } from '../../php/heap/own-limits.ts';
import { Immutable } from '../../php/runtime/immutable.ts';
import { request, requestState } from '../../php/runtime/request.ts';
import { PhpObject } from '../../php/values/object.ts';
import { CountedString } from '../../php/values/strings.ts';
import type { Counted } from '../../php/values/value.ts';
import { HeapIndex, type Node } from '../heap-index.ts';
import { holderOf } from './dominators.ts';
import { countEntries, type Step, stepOf } from './entries.ts';
import { chooseKeepers } from './keeping-tree.ts';
import { Overhead } from './overhead.ts';
import { findLiterals, weighNodes } from './retained.ts';

/** An index with a node for every string, and the size of each node. */
export class Census {
  readonly index = new HeapIndex(() => true);
  readonly isLiteral = findLiterals(this.index);
  readonly bytes = weighNodes(this.index, this.isLiteral);
}

/** How long a string is. What a stream or a built-in object has stored is measured by its bytes. */
export function lengthOf(value: Counted, bytes: number): number {
  if (value instanceof CountedString) return value.text.length;
  return (value instanceof PhpObject ? value.native !== null : 'state' in value) ? bytes : 0;
}

/** The node that a kept node is counted under, if that one `isPlaced`, and the step from there. */
export function keeperOf({ via }: Node, index: HeapIndex, isPlaced: (node: Node) => boolean): [Node, Step] {
  const holder = holderOf(via!, index);
  return holder !== via!.from && isPlaced(holder) ? [holder, 'WeakMap value'] : [via!.from, stepOf(via!)];
}

/** It holds no count of any value. The lists are by the ids of its census. */
export class Mark extends Immutable {
  readonly usage = request.memory.usage;
  readonly overhead: Overhead;
  readonly objects = request.objects.all().length;
  readonly values: (Counted | null)[];
  /** Of those that a root reached, each after its keeper. */
  readonly order: Int32Array;
  readonly keepers: Int32Array;
  readonly steps: Step[];
  readonly bytes: Float64Array;
  readonly entries: Int32Array;
  readonly lengths: Float64Array;

  constructor(census = new Census()) {
    super();
    const { index, isLiteral, bytes } = census;
    const { length } = index.nodes;
    const kept = chooseKeepers(index, new Uint8Array(length).fill(1, 1), isLiteral);
    this.overhead = new Overhead(census);
    this.values = index.nodes.map(({ value }) => value);
    this.order = new Int32Array(kept.length);
    this.keepers = new Int32Array(length).fill(-1);
    this.steps = new Array<Step>(length).fill('');
    this.bytes = bytes;
    this.entries = new Int32Array(length);
    this.lengths = new Float64Array(length);
    const isPlaced = ({ id }: Node): boolean => this.keepers[id] >= 0;
    kept.forEach((node, position) => {
      paceSearchAt(position);
      const { id, value } = node;
      const [keeper, step] = keeperOf(node, index, isPlaced);
      this.order[position] = id;
      this.keepers[id] = keeper.id;
      this.steps[id] = step;
      this.entries[id] = countEntries(value!);
      this.lengths[id] = lengthOf(value!, bytes[id]);
    });
  }
}

/** `%mark` and `Dtor\mark()` set the same one. */
export const marked = requestState(() => ({ mark: null as Mark | null }));
