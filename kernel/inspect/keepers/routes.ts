// For each value, the way to it that PHP code can most easily follow.
import { paceSearchAt } from '../../php/heap/own-limits.ts';
import { request } from '../../php/runtime/request.ts';
import { Ref } from '../../php/values/value.ts';
import type { Edge, HeapIndex, Node } from '../heap-index.ts';
import { OUT_OF_REACH, type Vantage } from './access.ts';

export class Routes {
  private readonly index: HeapIndex;
  /** By id, the last edge of the way. */
  private readonly lastEdges: (Edge | undefined)[];
  private readonly difficulties: Uint8Array;

  /** No way leads through a node that `avoided` marks by its id. */
  constructor(index: HeapIndex, vantage: Vantage, avoided?: Uint8Array) {
    this.index = index;
    this.lastEdges = new Array<Edge | undefined>(index.nodes.length);
    this.difficulties = new Uint8Array(index.nodes.length);
    const queue = [index.root];
    const putOff: Edge[][] = [[], [], []];
    const awaitingKey = new Map<Node, Edge[]>();
    let difficulty = 0;
    const take = (edge: Edge): void => {
      const { to } = edge;
      if (this.lastEdges[to.id] !== undefined || avoided?.[to.id]) return;
      const own = vantage.difficultyOf(edge);
      if (own > difficulty) return void putOff[own].push(edge);
      if (!this.keeps(edge)) {
        const key = index.withHandle(edge.key as number)!;
        return void awaitingKey.set(key, [...(awaitingKey.get(key) ?? []), edge]);
      }
      this.lastEdges[to.id] = edge;
      this.difficulties[to.id] = difficulty;
      queue.push(to);
      // A `&` adds nothing to a path as PHP writes it.
      if (to.value instanceof Ref && to.firstOut !== null) take(to.firstOut);
    };
    for (let done = 0; difficulty <= OUT_OF_REACH; difficulty++) {
      putOff[difficulty].forEach(take);
      for (; done < queue.length; done++) {
        paceSearchAt(done);
        for (let edge = queue[done].firstOut; edge !== null; edge = edge.nextOut) take(edge);
        if (awaitingKey.size > 0) awaitingKey.get(queue[done])?.forEach(take);
      }
    }
  }

  reaches(node: Node): boolean {
    return node.value === null || this.lastEdges[node.id] !== undefined;
  }

  /** Whether PHP code can get at it. */
  isReadable(node: Node): boolean {
    return this.reaches(node) && this.difficulties[node.id] < OUT_OF_REACH;
  }

  /** Whether the edge comes from what is reached. So must a WeakMap's key be, if the collector minds that. */
  keeps({ kind, key, from }: Edge): boolean {
    if (!this.reaches(from)) return false;
    if (kind !== 'weakMapValue' || !request.profile.collectorSeesThroughWeakMaps) return true;
    return this.reaches(this.index.withHandle(key as number) ?? from);
  }

  lastEdgeTo(node: Node): Edge | undefined {
    return this.lastEdges[node.id];
  }

  chainTo(node: Node): Edge[] {
    const chain: Edge[] = [];
    for (let edge = this.lastEdgeTo(node); edge !== undefined; edge = this.lastEdgeTo(edge.from)) chain.push(edge);
    return chain.reverse();
  }
}
