// Chooses the part of a heap that a picture shows, folding like siblings and long chains so that it stays readable.
import { PhpArray } from '../php/values/array.ts';
import { PhpObject } from '../php/values/object.ts';
import { CountedString } from '../php/values/strings.ts';
import { Ref } from '../php/values/value.ts';
import { type Edge, edgesFrom, edgesTo, type HeapIndex, isLarge, type Node } from './heap-index.ts';
import { sortOf } from './labels.ts';
import { Notables } from './notable.ts';

/** With the rows of the roots, this keeps a picture to about 200 nodes. */
const MAX_BOXES = 150;
const MAX_HELD_BY_ROOTS = 50;
const MAX_GARBAGE_BOXES = 24;
/** Up to this many of a sort are all drawn; of more, only `KEPT`. */
const MAX_SIBLINGS = 8;
const MAX_ROOT_SIBLINGS = 20;
const MAX_CHAIN = 5;
/** Each step is a column or a row of the picture. */
const MAX_DEPTH = 30;
const KEPT = 2;
const MAX_NOTABLE_IN_CHAIN = 4;

/** Values of one sort that share a box. */
export interface Fold {
  sort: string;
  count: number;
  garbage: boolean;
  /** It stands for the middle of a path, whatever the sorts in that. */
  isMiddle?: boolean;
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
  /** Draw these paths from the root, and nothing else. */
  chains?: Edge[][];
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
  readonly notables = new Notables();
  /** A framework's objects are drawn, but not what is inside them. */
  private readonly hidesFramework: boolean;
  /** The edges of the chains that lead from one box to another. */
  private readonly links = new Map<Node, Set<Node>>();

  constructor(index: HeapIndex, scope: Scope) {
    this.index = index;
    this.scope = scope;
    this.targets = new Set(scope.targets);
    this.boxes = new Array<Node | Fold | undefined>(index.nodes.length);
    const isOpenEnded = !scope.holders && scope.depth === Infinity && scope.choice === undefined;
    this.hidesFramework = isOpenEnded && this.notables.hasFramework;
    if (scope.choice !== undefined) this.adopt(scope.choice);
    else if (scope.chains !== undefined) {
      for (const chain of scope.chains) this.drawChain(chain);
    } else if (scope.targets.length > 0) {
      this.drawTargets();
      this.drain(MAX_BOXES);
    } else {
      this.selectEverything();
    }
    if (isOpenEnded) this.drawMissingNotables();
  }

  /** A folded middle would have arrows to everything, so it gets only those of its chains. */
  hasArrow(from: Node, to: Node): boolean {
    const isMiddle = ({ id }: Node): boolean => (this.boxes[id] as Fold | undefined)?.isMiddle === true;
    const isOnlyLinks = this.scope.chains !== undefined || isMiddle(from) || isMiddle(to);
    return !isOnlyLinks || (this.links.get(from)?.has(to) ?? false);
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
    for (const node of nodes) this.addBox(node);
    for (const [fold, members] of folds) {
      this.folds.push(fold);
      for (const node of members) this.boxes[node.id] = fold;
    }
  }

  private everythingInScope(): Node[] {
    const { targets, holders, choice, chains } = this.scope;
    if (chains !== undefined) return [...new Set(chains.flat().map(({ to }) => to))];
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

  private drawMissingNotables(): void {
    const shown = new Set(this.drawn.flatMap(({ value }) => (value instanceof PhpObject ? [value.cls] : [])));
    const starts = this.targets.size > 0 ? this.drawn : [this.index.root];
    for (const chain of this.notables.chainsToMissing(this.index, starts, shown)) {
      if (this.size < MAX_BOXES + MAX_SIBLINGS) this.drawChain(chain);
    }
  }

  /** Its ends, its cuts with the object that each is in, and its notable objects get boxes. The rest is folded. */
  private drawChain(chain: Edge[]): void {
    const nodes = chain.map(({ to }) => to);
    const kept = new Set([nodes[0], nodes.at(-1)]);
    for (const cut of this.scope.cut ?? []) {
      let at = chain.indexOf(cut);
      if (at >= 0) kept.add(cut.to);
      for (const first = at - MAX_CHAIN; --at >= Math.max(first, 0);) {
        kept.add(nodes[at]);
        if (nodes[at].value instanceof PhpObject) break;
      }
    }
    const notable = bySort(
      nodes.filter(({ value }) => this.notables.weightOf(value) > 0),
      (node) => node,
    );
    for (const [first] of notable.slice(-MAX_NOTABLE_IN_CHAIN)) kept.add(first);
    let middle: Node[] = [];
    for (const node of nodes) {
      if (!kept.has(node) && this.boxes[node.id] === undefined) middle.push(node);
      else {
        if (middle.length > 1) this.fold(middle, true);
        for (const each of [...middle.slice(0, 1), node]) this.addBox(each);
        middle = [];
      }
    }
    for (const { from, to } of chain) {
      if (this.boxes[from.id] !== this.boxes[to.id]) {
        this.links.set(from, (this.links.get(from) ?? new Set<Node>()).add(to));
      }
    }
  }

  private addBox(node: Node): void {
    if (this.boxes[node.id] !== undefined) return;
    this.boxes[node.id] = node;
    this.drawn.push(node);
  }

  /** Beside a framework, of all that the request holds only the variables are worth their room. */
  private isWorthDrawing(root: Edge): boolean {
    if (isClutter(root) || isRowOnly(root.to)) return false;
    return !this.hidesFramework || root.kind === 'global' || root.owner !== undefined;
  }

  private selectEverything(): void {
    const garbage = this.index.nodes.filter((node) => node.garbage && !isRowOnly(node));
    const roots = edgesFrom(this.index.root).filter((edge) => this.isWorthDrawing(edge));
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
    this.addBox(visit.node);
    this.queue.push(visit);
  }

  private fold(nodes: Node[], isMiddle = false): void {
    if (nodes.length === 0) return;
    const fold: Fold = {
      sort: isMiddle ? 'in between' : sortOf(nodes[0].value!),
      count: 0,
      garbage: nodes[0].garbage,
      isMiddle,
    };
    for (const node of nodes) {
      if (this.isNew(node)) fold.count++;
      this.boxes[node.id] ??= fold;
    }
    if (fold.count > 0) this.folds.push(fold);
  }

  private drain(limit: number): void {
    for (const visit of this.queue) {
      if (this.hidesFramework && visit.depth > 0 && this.notables.isOfLibrary(visit.node.value)) continue;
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
