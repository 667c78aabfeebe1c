// What the explorer tells of a box, and what it needs to find the box's value again in a heap that has not changed.
import { ownBytes } from '../php/heap/blocks.ts';
import { PhpObject } from '../php/values/object.ts';
import { CountedString } from '../php/values/strings.ts';
import type { Box } from './diagram.ts';
import type { PictureBox } from './facts/picture.ts';
import { edgesTo, type HeapIndex, isLarge, type Node } from './heap-index.ts';
import { holderPath } from './holders.ts';
import { birthOf, placeOf } from './labels.ts';
import { PathNamer } from './paths.ts';
import type { Fold } from './selection.ts';

const MAX_HOLDERS = 8;
/** Siblings and chains are evenly numbered, and take one run. Of a scattered fold, only the start can be opened. */
const MAX_RUNS = 50;
const FNV_BASIS = 0x811c9dc5;
const FNV_PRIME = 0x01000193;

export type BoxDetails = Pick<PictureBox, 'path' | 'holders' | 'bytes' | 'created' | 'node' | 'folded'>;
type Run = [first: number, step: number, length: number];

/** The nodes that every index of this heap has, whichever strings it wanted. A node's number is its place here. */
export function numberedNodes(index: HeapIndex): Node[] {
  return index.nodes.filter(({ value }) => !(value instanceof CountedString) || value.rc > 1 || isLarge(value));
}

/** By a node's id. The root, and a node with no number, have 0. */
function numbersOf(index: HeapIndex, nodes: Node[]): Int32Array {
  const numbers = new Int32Array(index.nodes.length);
  nodes.forEach((node, number) => (numbers[node.id] = number));
  return numbers;
}

export function fingerprintOf(
  index: HeapIndex,
  nodes = numberedNodes(index),
  numbers = numbersOf(index, nodes),
): string {
  let hash = FNV_BASIS;
  const mix = (number: number): void => void (hash = Math.imul(hash ^ number, FNV_PRIME));
  for (const { value, firstOut } of nodes) {
    mix(value instanceof PhpObject ? -value.handle : 0);
    for (let edge = firstOut; edge !== null; edge = edge.nextOut) {
      if (numbers[edge.to.id] === 0) continue;
      mix(numbers[edge.to.id]);
      // Other keys may hold a time or a folder, and facts are the same wherever they are made.
      const name = edge.kind === 'global' || edge.kind === 'property' ? String(edge.key) : '';
      for (let at = 0; at < name.length; at++) mix(name.charCodeAt(at));
    }
  }
  return `${nodes.length}-${(hash >>> 0).toString(36)}`;
}

function extendRuns(runs: Run[], number: number): void {
  const last = runs.at(-1);
  if (last?.[2] === 1) last[1] = number - last[0];
  if (last !== undefined && number === last[0] + last[1] * last[2]) last[2]++;
  else if (runs.length < MAX_RUNS) runs.push([number, 1, 1]);
}

function detailsOf(node: Node, paths: PathNamer): BoxDetails {
  const value = node.value!;
  const birth = value instanceof PhpObject ? birthOf(value) : null;
  const holders = edgesTo(node).slice(0, MAX_HOLDERS);
  return {
    path: paths.ofNode(node),
    holders: holders.map((edge) => holderPath(edge, paths)),
    bytes: ownBytes(value),
    created: birth ? placeOf(birth) : undefined,
  };
}

/** Gives each box its details, and returns the heap's fingerprint. By id, `places` has each node's key in `boxes`. */
export function addDetails(
  index: HeapIndex,
  places: (Node | Fold | undefined)[],
  boxes: Map<Node | Fold, Box>,
): string {
  const nodes = numberedNodes(index);
  const numbers = numbersOf(index, nodes);
  const runs = new Map<Node | Fold, Run[]>();
  const paths = new PathNamer(index.nodes.length);
  nodes.forEach((node, number) => {
    const place = places[node.id];
    if (place === undefined || place === node) return;
    if (!runs.has(place)) runs.set(place, []);
    extendRuns(runs.get(place)!, number);
  });
  for (const [place, box] of boxes) {
    box.details =
      'value' in place
        ? { ...detailsOf(place, paths), node: numbers[place.id] || undefined }
        : { folded: { count: place.count, sort: place.sort, runs: runs.get(place) ?? [] } };
  }
  return fingerprintOf(index, nodes, numbers);
}
