// What retains most: the top of the dominator tree, with like siblings as one row, and the same bytes by class.
import { paceSearchAt } from '../../php/heap/own-limits.ts';
import { request } from '../../php/runtime/request.ts';
import { PhpObject } from '../../php/values/object.ts';
import { CountedString } from '../../php/values/strings.ts';
import { type Counted, Ref, type Slot } from '../../php/values/value.ts';
import type { FactsOf } from '../facts.ts';
import type { Dominator } from '../facts/leaks.ts';
import { type Edge, edgesFrom, HeapIndex, isTracked, type Node } from '../heap-index.ts';
import { className, sortOf } from '../labels.ts';
import { visitAllRoots } from '../roots.ts';
import { sumOf, within } from './collections.ts';
import { NONE } from './dominators.ts';
import { type Step, stepOf } from './entries.ts';
import { RetainedSizes } from './retained.ts';
import { SharedPaths } from './shared-paths.ts';

const MAX_ROWS = { top: 50, beneath: 5 };
const MAX_CLASSES = 200;
const MAX_DEPTH = 16;
const LONG_CHAIN = 8;
const PREDEFINED = /^(?:_(?:SERVER|ENV|GET|POST|COOKIE|FILES|REQUEST)|argv)$/;
const LARGE_ENVIRONMENT = 2 ** 16;
/** Shares of the whole: the least that a row beneath another has, and that gives one of many a row of its own. */
const [WORTH_A_ROW, STANDS_OUT] = [0.02, 0.1];

/** Like values, none of which retains another. */
interface Row {
  nodes: Node[];
  bytes: number;
}

/** A `&` is no value to speak of, so it goes by what it holds. */
function describedBy({ value }: Node): string {
  return sortOf(value instanceof Ref && isTracked(value.value) ? value.value : value!);
}

class Tree {
  private readonly sizes: RetainedSizes;
  private readonly paths: SharedPaths;
  private readonly whole: number;

  constructor(sizes: RetainedSizes, paths: SharedPaths, whole: number) {
    this.sizes = sizes;
    this.paths = paths;
    this.whole = whole;
  }

  beneath(parents: Node[], depth = 0): Dominator[] {
    const least = depth === 0 ? 1 : Math.max(1, this.whole * WORTH_A_ROW);
    return this.rowsBeneath(parents)
      .filter(({ bytes }) => bytes >= least)
      .sort((a, b) => b.bytes - a.bytes)
      .slice(0, depth === 0 ? MAX_ROWS.top : MAX_ROWS.beneath)
      .map(({ nodes, bytes }) => {
        const [first, last] = [nodes[0], nodes.at(-1)!];
        const goesOn = depth < MAX_DEPTH && bytes >= this.whole * WORTH_A_ROW && !startsChain(first);
        return {
          path: this.paths.ofAll(first, last),
          target: this.paths.of(first),
          type: describedBy(first),
          values: nodes.length,
          bytes,
          count: sumOf(nodes, (node) => this.sizes.objectsOf(node)),
          children: goesOn ? this.beneath(this.insideReferences(nodes), depth + 1) : [],
        };
      });
  }

  private insideReferences(nodes: Node[]): Node[] {
    return nodes[0].value instanceof Ref ? nodes.flatMap((node) => this.sizes.childrenOf(node)) : nodes;
  }

  private rowsBeneath(parents: Node[]): Row[] {
    const alike = new Map<Step, Map<string, Row>>();
    let turn = 0;
    for (const parent of parents) {
      for (const node of this.sizes.childrenOf(parent)) {
        paceSearchAt(turn++);
        const bytes = this.sizes.bytesOf(node);
        if (bytes === 0 || (parent.value === null && isAsPhpMadeIt(node, this.sizes))) continue;
        const [step, sort] = [stepOf(node.via!), kindOf(node, parent)];
        const bySort = within(alike, step, () => new Map<string, Row>());
        const row = within(bySort, sort, () => ({ nodes: [], bytes: 0 }));
        row.nodes.push(node);
        row.bytes += bytes;
      }
    }
    return [...alike.values()].flatMap((bySort) => [...bySort.values()]).flatMap((row) => this.withGiantsApart(row));
  }

  private withGiantsApart(row: Row): Row[] {
    const { sizes } = this;
    const least = Math.max(this.whole * STANDS_OUT, (1.5 * row.bytes) / row.nodes.length);
    const giants = row.nodes.filter((node) => sizes.bytesOf(node) >= least);
    if (giants.length === 0) return [row];
    const apart = giants.map((node) => ({ nodes: [node], bytes: sizes.bytesOf(node) }));
    const bytes = apart.reduce((left, giant) => left - giant.bytes, row.bytes);
    return [...apart, { nodes: row.nodes.filter((node) => sizes.bytesOf(node) < least), bytes }];
  }
}

/** Values that several holders share come together under one dominator, from anywhere beneath it. */
function kindOf(node: Node, parent: Node): string {
  const { from } = node.via!;
  return from === parent || from.via === null
    ? sortOf(node.value!)
    : `${sortOf(node.value!)} ${String(stepOf(from.via))}`;
}

/** The links of a list all look alike, so the first stands for the rest. */
function startsChain(node: Node): boolean {
  const isNext = ({ kind, key, to }: Edge): boolean =>
    kind === node.via!.kind && key === node.via!.key && to !== node && sortOf(to.value!) === sortOf(node.value!);
  let link: Node | undefined = node;
  for (let length = 0; link !== undefined && length < LONG_CHAIN; length++) link = edgesFrom(link).find(isNext)?.to;
  return link !== undefined;
}

/** PHP fills these itself, with what differs from one machine to the next. They count once a program has added much. */
function isAsPhpMadeIt(node: Node, sizes: RetainedSizes): boolean {
  const { kind, key } = node.via!;
  return kind === 'global' && PREDEFINED.test(String(key)) && sizes.bytesOf(node) < LARGE_ENVIRONMENT;
}

/** These nodes and all that they retain. */
function retainedBy(starts: Node[], sizes: RetainedSizes): Node[] {
  const nodes = starts.slice();
  for (let at = 0; at < nodes.length; at++) {
    paceSearchAt(at);
    for (const child of sizes.childrenOf(nodes[at])) nodes.push(child);
  }
  return nodes;
}

function classesAmong(nodes: Node[], sizes: RetainedSizes, paths: SharedPaths): FactsOf<'%top'>['classes'] {
  const rows: { class: string; count: number; bytes: number; ownBytes: number; first: Node }[] = [];
  const numbers = new Map<string, number>();
  const rowOf = new Int32Array(sizes.index.nodes.length).fill(NONE);
  for (const node of nodes) {
    if (!(node.value instanceof PhpObject) || node.garbage) continue;
    const name = className(node.value);
    const addRow = (): number => rows.push({ class: name, count: 0, bytes: 0, ownBytes: 0, first: node }) - 1;
    const row = rows[(rowOf[node.id] = within(numbers, name, addRow))];
    row.count++;
    row.ownBytes += sizes.ownBytesOf(node);
  }
  sizes.visitOutermost(rowOf, rows.length, (node, number) => (rows[number].bytes += sizes.bytesOf(node)));
  return rows
    .sort((a, b) => b.bytes - a.bytes)
    .slice(0, MAX_CLASSES)
    .map(({ first, ...row }) => ({ ...row, target: paths.of(first) }));
}

function outermostOf(values: Counted[], sizes: RetainedSizes): Node[] {
  const { index } = sizes;
  const nodes = values.flatMap((value) => index.find(value) ?? []);
  const groupOf = new Int32Array(index.nodes.length).fill(NONE);
  for (const { id } of nodes) groupOf[id] = 0;
  const outermost: Node[] = [];
  sizes.visitOutermost(groupOf, 1, (node) => outermost.push(node));
  return outermost;
}

/** Of the whole heap, or of what these values retain. */
export function findTop(values: Counted[] | null): Omit<FactsOf<'%top'>, 'target'> {
  // A small string counts towards its holder, unless that is the request itself.
  const wanted = new Set<Slot>(values?.filter((value) => value instanceof CountedString));
  visitAllRoots((slot) => slot instanceof CountedString && wanted.add(slot));
  const index = new HeapIndex((string) => wanted.has(string));
  const sizes = new RetainedSizes(index);
  const paths = new SharedPaths(index);
  const starts = values === null ? [index.root] : outermostOf(values, sizes);
  const garbage = (values?.flatMap((value) => index.find(value) ?? []) ?? index.nodes).filter((node) => node.garbage);
  const sum = (nodes: Node[], measure: 'bytesOf' | 'objectsOf'): number => sumOf(nodes, (node) => sizes[measure](node));
  const predefined = values === null ? sizes.childrenOf(index.root).filter((node) => isAsPhpMadeIt(node, sizes)) : [];
  const bytes = sum(starts, 'bytesOf') - sum(predefined, 'bytesOf');
  return {
    bytes,
    count: sum(starts, 'objectsOf'),
    usage: request.memory.usage,
    dominators: new Tree(sizes, paths, bytes).beneath(starts),
    classes: classesAmong(values === null ? index.nodes : retainedBy(starts, sizes), sizes, paths),
    garbage: { count: sum(garbage, 'objectsOf'), bytes: sum(garbage, 'bytesOf') },
  };
}
