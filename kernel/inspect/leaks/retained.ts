// What each value retains: the bytes that would be freed if it went, with a collection for the cycles.
import { ownBytes } from '../../php/heap/blocks.ts';
import { paceSearchAt } from '../../php/heap/own-limits.ts';
import { PhpObject } from '../../php/values/object.ts';
import { CountedString } from '../../php/values/strings.ts';
import type { Slot } from '../../php/values/value.ts';
import { type HeapIndex, type Node, visitWithKeys } from '../heap-index.ts';
import { findDominators, NONE } from './dominators.ts';

/** By id, 1 for the literals of the source. They belong to the compiled code, so no variable's going frees them. */
export function findLiterals(index: HeapIndex): Uint8Array {
  const isLiteral = new Uint8Array(index.nodes.length);
  const queue = [index.root];
  for (const node of queue) {
    for (let edge = node.firstOut; edge !== null; edge = edge.nextOut) {
      if ((node === index.root && edge.kind !== 'literal') || isLiteral[edge.to.id] === 1) continue;
      isLiteral[edge.to.id] = 1;
      queue.push(edge.to);
    }
  }
  return isLiteral;
}

/** A string of the source is part of the starting figure, or of the estimate for its file. */
export function bytesOfValue(slot: Slot): number {
  return slot instanceof CountedString && slot.bytes === 0 ? 0 : ownBytes(slot);
}

/** By id, what each node takes itself. A string that has no node counts towards its one holder. */
export function weighNodes(index: HeapIndex, isLiteral = findLiterals(index)): Float64Array {
  const weights = new Float64Array(index.nodes.length);
  let id = 0;
  const addString = (slot: Slot): void => {
    if (slot instanceof CountedString && !index.isNode(slot)) weights[id] += bytesOfValue(slot);
  };
  for (const { value } of index.nodes) {
    paceSearchAt(id);
    if (value !== null && isLiteral[id] === 0) {
      weights[id] = bytesOfValue(value);
      visitWithKeys(value, addString);
    }
    id++;
  }
  return weights;
}

export class RetainedSizes {
  readonly index: HeapIndex;
  private readonly weights: Float64Array;
  private readonly bytes: Float64Array;
  private readonly objects: Int32Array;
  private readonly dominator: Int32Array;
  private readonly firstChild: Int32Array;
  private readonly nextSibling: Int32Array;

  /** With other `weights`, it sums those. */
  constructor(index: HeapIndex, weights = weighNodes(index)) {
    const { order, dominator } = findDominators(index);
    const { nodes } = index;
    this.index = index;
    this.weights = weights;
    this.dominator = dominator;
    this.bytes = weights.slice();
    this.objects = new Int32Array(nodes.length).map((_, id) => Number(nodes[id].value instanceof PhpObject));
    for (let position = order.length - 1; position > 0; position--) {
      const id = order[position];
      this.bytes[dominator[id]] += this.bytes[id];
      this.objects[dominator[id]] += this.objects[id];
    }
    this.firstChild = new Int32Array(nodes.length).fill(NONE);
    this.nextSibling = new Int32Array(nodes.length);
    for (let id = nodes.length - 1; id > 0; id--) {
      if (dominator[id] === NONE) continue;
      this.nextSibling[id] = this.firstChild[dominator[id]];
      this.firstChild[dominator[id]] = id;
    }
  }

  ownBytesOf(node: Node): number {
    return this.weights[node.id];
  }

  /** Its own bytes, and those of all that it dominates. Garbage dominates nothing. */
  bytesOf(node: Node): number {
    return this.bytes[node.id];
  }

  /** How many objects it retains, itself included. */
  objectsOf(node: Node): number {
    return this.objects[node.id];
  }

  /** The nodes whose nearest dominator it is. */
  childrenOf(node: Node): Node[] {
    const children: Node[] = [];
    for (let id = this.firstChild[node.id]; id !== NONE; id = this.nextSibling[id]) children.push(this.index.nodes[id]);
    return children;
  }

  /**
   * Visits the members of each group that no other member dominates, so that their sum counts nothing twice. `groupOf`
   * gives a number below `groups` for each id, or `NONE`.
   */
  visitOutermost(groupOf: Int32Array, groups: number, visit: (node: Node, group: number) => void): void {
    const { firstChild, nextSibling, dominator } = this;
    const membersAbove = new Int32Array(groups);
    let turn = 0;
    for (let id = firstChild[0]; id !== NONE;) {
      paceSearchAt(turn++);
      if (groupOf[id] !== NONE && membersAbove[groupOf[id]]++ === 0) visit(this.index.nodes[id], groupOf[id]);
      let next = firstChild[id];
      for (; next === NONE && id !== 0; id = dominator[id]) {
        if (groupOf[id] !== NONE) membersAbove[groupOf[id]]--;
        next = nextSibling[id];
      }
      id = next;
    }
  }
}
