// Chooses the part of a heap that a picture shows, folding like siblings and long chains so that it stays readable.
import { PhpArray } from '../php/values/array.ts';
import { PhpObject } from '../php/values/object.ts';
import { CountedString } from '../php/values/strings.ts';
import { Ref } from '../php/values/value.ts';
import { type Edge, edgesFrom, edgesTo, type HeapIndex, isLarge, type Node } from './heap-index.ts';
import { sortOf } from './labels.ts';

/** With the rows of the roots, this keeps a picture to about 200 nodes. */
const MAX_BOXES = 150;
const MAX_HELD_BY_ROOTS = 50;
const MAX_GARBAGE_BOXES = 24;
/** Up to this many of a sort are all drawn; of more, only `KEPT`. */
const MAX_SIBLINGS = 8;
const MAX_ROOT_SIBLINGS = 20;
const MAX_CHAIN = 5;
/** Each step is a column of the picture. */
const MAX_DEPTH = 30;
const KEPT = 2;

/** Values of one sort that share a box. */
export interface Fold {
  sort: string;
  count: number;
  garbage: boolean;
}

/** What to draw, as the reader of a picture has chosen it. Each fold comes with its members. */
export interface Choice {
  nodes: Node[];
  folds: Map<Fold, Node[]>;
}

export interface Scope {
  /** Without any, the whole heap. */
  targets: Node[];
  depth: number;
  /** Follow edges backwards, to all that leads to the targets. */
  holders: boolean;
  /** Edges to mark. */
  cut?: Edge[];
  choice?: Choice;
}

const SUPERGLOBAL = /^(?:_(?:GET|POST|COOKIE|FILES|SERVER|ENV|REQUEST)|argv|argc)$/;

/** What every request has, and what the source code itself holds, would only be clutter. */
export function isClutter({ kind, key }: Pick<Edge, 'kind' | 'key'>): boolean {
  if (kind === 'constant') return key === 'STDIN' || key === 'STDOUT' || key === 'STDERR';
  if (kind === 'internal') return key === 'default stream context';
  return kind === 'literal' || (kind === 'global' && SUPERGLOBAL.test(String(key)));
}

/** Whether the source code has this hold, as a literal or inside one that nothing else uses. */
function isOfSource(edge: Edge): boolean {
  let hold = edge;
  while (hold.from.value instanceof PhpArray && hold.from.via !== null) hold = hold.from.via;
  return hold.kind === 'literal';
}

/** A string is a row of its holder, unless it is large or the program shares it. */
function isRowOnly({ value, firstIn }: Node): boolean {
  if (!(value instanceof CountedString) || isLarge(value)) return false;
  let holders = 0;
  for (let edge = firstIn; edge !== null && holders < 2; edge = edge.nextIn) if (!isOfSource(edge)) holders++;
  return holders < 2;
}

interface Visit {
  node: Node;
  depth: number;
  by: Edge | null;
  run: number;
}

export class Selection {
  /** In the order in which they were met. */
  readonly drawn: Node[] = [];
  readonly folds: Fold[] = [];
  /** For each node's id: itself if it is drawn, or its fold. */
  readonly boxes: (Node | Fold | undefined)[];
  private readonly queue: Visit[] = [];
  private readonly index: HeapIndex;
  private readonly scope: Scope;
  private readonly targets: Set<Node>;

  constructor(index: HeapIndex, scope: Scope) {
    this.index = index;
    this.scope = scope;
    this.targets = new Set(scope.targets);
    this.boxes = new Array<Node | Fold | undefined>(index.nodes.length);
    if (scope.choice !== undefined) this.adopt(scope.choice);
    else if (scope.targets.length > 0) {
      this.drawTargets();
      this.drain(MAX_BOXES);
    } else {
      this.selectEverything();
    }
  }

  /** The values in scope that have no box of their own, by sort, the commonest first. */
  leftOut(): [sort: string, count: number][] {
    const counts = new Map<string, number>();
    const sorts = new Map<unknown, string>();
    for (const node of this.everythingInScope()) {
      const { value } = node;
      if (value === null || this.boxes[node.id] === node || isRowOnly(node)) continue;
      const kind = value instanceof PhpObject ? value.cls : value.constructor;
      if (!sorts.has(kind)) sorts.set(kind, sortOf(value));
      counts.set(sorts.get(kind)!, (counts.get(sorts.get(kind)!) ?? 0) + 1);
    }
    return [...counts].sort((a, b) => b[1] - a[1]);
  }

  private adopt({ nodes, folds }: Choice): void {
    for (const node of nodes) this.drawn.push((this.boxes[node.id] = node));
    for (const [fold, members] of folds) {
      this.folds.push(fold);
      for (const node of members) this.boxes[node.id] = fold;
    }
  }

  private everythingInScope(): Node[] {
    const { targets, holders, choice } = this.scope;
    const isEntry = (node: Node): boolean =>
      node.garbage || node.value instanceof PhpObject || this.boxes[node.id] !== undefined;
    const seen = new Uint8Array(this.index.nodes.length);
    const found: Node[] = [];
    const add = (node: Node): void => {
      if (!seen[node.id]) found.push(node);
      seen[node.id] = 1;
    };
    (targets.length > 0 && !choice ? targets : this.index.nodes.filter(isEntry)).forEach(add);
    for (const node of found) {
      if (holders) for (let edge = node.firstIn; edge !== null; edge = edge.nextIn) add(edge.from);
      else for (let edge = node.firstOut; edge !== null; edge = edge.nextOut) add(edge.to);
    }
    return found;
  }

  /** A class, or a path with `[*]`, may name thousands. */
  private drawTargets(): void {
    for (const group of bySort(this.scope.targets, (node) => node)) {
      const kept = group.length > MAX_ROOT_SIBLINGS ? KEPT : group.length;
      if (this.size >= MAX_HELD_BY_ROOTS) break;
      for (const node of group.slice(0, kept)) this.draw({ node, depth: 0, by: null, run: 0 });
      this.fold(group.slice(kept));
    }
  }

  private selectEverything(): void {
    const garbage = this.index.nodes.filter((node) => node.garbage && !isRowOnly(node));
    const roots = edgesFrom(this.index.root).filter((edge) => !isClutter(edge) && !isRowOnly(edge.to));
    this.drawSiblings(roots, { node: this.index.root, depth: 0, by: null, run: 0 }, MAX_HELD_BY_ROOTS);
    this.drain(MAX_BOXES - Math.min(garbage.length, MAX_GARBAGE_BOXES));
    const limit = this.size + (garbage.length > MAX_GARBAGE_BOXES ? MAX_SIBLINGS : MAX_GARBAGE_BOXES);
    for (const node of garbage) {
      if (this.size >= limit) break;
      this.draw({ node, depth: 1, by: null, run: 0 });
      this.drain(limit + MAX_SIBLINGS);
    }
    const rest = bySort(
      garbage.filter((node) => this.boxes[node.id] === undefined),
      (node) => node,
    );
    for (const nodes of rest.slice(0, MAX_SIBLINGS)) this.fold(nodes);
  }

  private get size(): number {
    return this.drawn.length + this.folds.length;
  }

  private across(edge: Edge): Node {
    return this.scope.holders ? edge.from : edge.to;
  }

  private isNew(node: Node): boolean {
    if (node.value === null || this.boxes[node.id] !== undefined) return false;
    return !isRowOnly(node) || this.targets.has(node);
  }

  private onward(node: Node): Edge[] {
    return (this.scope.holders ? edgesTo(node) : edgesFrom(node)).filter((edge) => this.isNew(this.across(edge)));
  }

  private draw(visit: Visit): void {
    if (!this.isNew(visit.node)) return;
    this.boxes[visit.node.id] = visit.node;
    this.drawn.push(visit.node);
    this.queue.push(visit);
  }

  private fold(nodes: Node[]): void {
    if (nodes.length === 0) return;
    const fold: Fold = { sort: sortOf(nodes[0].value!), count: 0, garbage: nodes[0].garbage };
    for (const node of nodes) {
      if (this.isNew(node)) fold.count++;
      this.boxes[node.id] ??= fold;
    }
    if (fold.count > 0) this.folds.push(fold);
  }

  private drain(limit: number): void {
    for (const visit of this.queue) {
      if (visit.depth < Math.min(this.scope.depth, MAX_DEPTH) || visit.node.value instanceof Ref) {
        this.drawSiblings(this.onward(visit.node), visit, limit);
      }
    }
    this.queue.length = 0;
  }

  private drawSiblings(edges: Edge[], parent: Visit, limit: number): void {
    const most = parent.node.value === null ? MAX_ROOT_SIBLINGS : MAX_SIBLINGS;
    for (const group of bySort(edges, (edge) => this.across(edge))) {
      const kept = group.length > most ? KEPT : group.length;
      for (const edge of group.slice(0, kept)) if (this.size < limit) this.follow(edge, parent);
      if (this.size < limit) this.fold(group.slice(kept).map((edge) => this.across(edge)));
    }
  }

  private follow(edge: Edge, parent: Visit): void {
    const node = this.across(edge);
    const depth = parent.node.value instanceof Ref ? parent.depth : parent.depth + 1;
    const run = parent.by !== null && this.continues(parent.by, edge) ? parent.run + 1 : 0;
    const chain = run === KEPT - 1 && this.scope.depth === Infinity ? this.chainFrom(edge) : [];
    if (chain.length <= MAX_CHAIN) return this.draw({ node, depth, by: edge, run });
    this.draw({ node: chain.pop()!, depth, by: null, run: 0 });
    this.fold(chain);
  }

  private continues(edge: Edge, next: Edge): boolean {
    return edge.key === next.key && edge.kind === next.kind && kindOf(this.across(edge)) === kindOf(this.across(next));
  }

  private chainFrom(first: Edge): Node[] {
    const chain: Node[] = [];
    const { holders } = this.scope;
    const seen = new Uint8Array(this.index.nodes.length);
    for (let edge: Edge | null = first; edge !== null;) {
      const node = this.across(edge);
      if (seen[node.id] || !this.isNew(node)) break;
      seen[node.id] = 1;
      chain.push(node);
      edge = holders ? node.firstIn : node.firstOut;
      while (edge !== null && !this.continues(first, edge)) edge = holders ? edge.nextIn : edge.nextOut;
    }
    return chain;
  }
}

function kindOf({ value }: Node): unknown {
  return value instanceof PhpObject ? value.cls : value?.constructor;
}

function bySort<Item>(items: Item[], nodeOf: (item: Item) => Node): Item[][] {
  const groups = new Map<unknown, Item[]>();
  for (const item of items) {
    const kind = kindOf(nodeOf(item));
    const group = groups.get(kind);
    if (group === undefined) groups.set(kind, [item]);
    else group.push(item);
  }
  return [...groups.values()];
}
