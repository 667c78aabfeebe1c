// Each cut as a keeper to show: its whole path to a target, and how many of the targets it keeps.
import { paceSearchAt } from '../../php/heap/own-limits.ts';
import type { Edge, Node } from '../heap-index.ts';
import type { Cut } from './cuts.ts';
import { FEW } from './items.ts';
import type { Payload } from './payload.ts';

/** Counting walks the payload once for each keeper. After so many whole walks it stops, to stay linear. */
const MOST_WALKS = 16;
const LEAST_STEPS = 1_000_000;

export interface Keeper {
  /** From the root to a target. */
  chain: Edge[];
  /** The place in `chain` of the edge to cut. */
  cutAt: number;
  /** How many such edges its holder has. */
  holds: number;
  /** How many of the targets it keeps. Null if there were too many keepers to count for each. */
  count: number | null;
}

function counter(payload: Payload, targetCount: number): (edges: Edge[]) => number | null {
  const { nodes, members } = payload;
  const isTarget = new Uint8Array(members.length);
  for (let at = 0; at < targetCount; at++) isTarget[nodes[at].id] = 1;
  const seenIn = new Int32Array(members.length);
  let stepsLeft = LEAST_STEPS + MOST_WALKS * nodes.length;
  let walk = 0;
  return (edges) => {
    if (stepsLeft < 0) return null;
    const queue: Node[] = [];
    let count = 0;
    walk++;
    const meet = ({ to }: Edge): void => {
      paceSearchAt(stepsLeft--);
      if (!members[to.id] || seenIn[to.id] === walk) return;
      seenIn[to.id] = walk;
      count += isTarget[to.id];
      queue.push(to);
    };
    edges.forEach(meet);
    for (const node of queue) for (let edge = node.firstOut; edge !== null; edge = edge.nextOut) meet(edge);
    return count;
  };
}

/** A variable that holds the value is no surprise, so it comes after the keepers that hide. */
function isVariable({ chain }: Keeper): number {
  return Number(chain.every(({ kind }) => kind === 'global' || kind === 'referent'));
}

/** The one that keeps most comes first; among equals, the one that holds the targets most directly. */
export function rankKeepers(cuts: Cut[], payload: Payload, targetCount: number): Keeper[] {
  const countKept = targetCount === 1 ? (): number => 1 : counter(payload, targetCount);
  const keepers = cuts
    .toSorted((a, b) => b.edges.length - a.edges.length)
    .flatMap(({ chain, edges }) => {
      const groups = targetCount === 1 && edges.length <= FEW ? edges.map((edge) => [edge]) : [edges];
      return groups.map((group) => ({
        chain: [...chain, group[0], ...payload.tailFrom(group[0].to)],
        cutAt: chain.length,
        holds: group.length,
        count: countKept(group),
      }));
    });
  const distance = ({ chain, cutAt }: Keeper): number => chain.length - cutAt;
  return keepers.sort(
    (a, b) =>
      (b.count ?? 0) - (a.count ?? 0) ||
      isVariable(a) - isVariable(b) ||
      distance(a) - distance(b) ||
      a.cutAt - b.cutAt,
  );
}
