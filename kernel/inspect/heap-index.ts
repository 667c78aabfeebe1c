// The heap as a graph that can be walked both ways. Building it is linear, and writes nothing to any value.
import { paceSearchAt } from '../php/heap/own-limits.ts';
import { request } from '../php/runtime/request.ts';
import { type EdgeKind, soleTableOf, visitChildren, visitCountedKeys, type Visitor } from '../php/values/children.ts';
import { PhpObject } from '../php/values/object.ts';
import { CountedString } from '../php/values/strings.ts';
import { type Counted, GC_FREED, IMMORTAL, isCounted, type Key, Ref, type Slot } from '../php/values/value.ts';
import { visitAllRoots } from './roots.ts';

const LARGE_STRING = 1024;

/** How one slot is held, in the visitor's terms. */
export interface Hold {
  kind: EdgeKind;
  key: Key;
  owner?: string;
}

/** One counted reference. Each node's edges form linked lists, which halves the memory of a big index. */
export interface Edge extends Hold {
  from: Node;
  to: Node;
  nextOut: Edge | null;
  nextIn: Edge | null;
}

export interface Node {
  readonly id: number;
  /** Null for the root, which stands for the request. */
  readonly value: Counted | null;
  firstOut: Edge | null;
  firstIn: Edge | null;
  /** The last edge of its shortest path from the root. For garbage, of a path from a garbage object. */
  via: Edge | null;
  garbage: boolean;
}

/** Whether it has a count that means something: the shared `[]` has none. */
export function isTracked(slot: Slot): slot is Counted {
  return isCounted(slot) && slot.rc < IMMORTAL / 2 && (slot.gc & GC_FREED) === 0;
}

/** Whether it is counted, and can hold other values. */
export function isContainer(slot: Slot): slot is Exclude<Counted, CountedString> {
  return isTracked(slot) && !(slot instanceof CountedString);
}

export function isLarge({ text }: CountedString): boolean {
  return text.length >= LARGE_STRING;
}

/** All that has a count from this value. */
export function visitWithKeys(value: Counted, visit: Visitor): void {
  visitChildren(value, visit);
  visitCountedKeys((value instanceof PhpObject && soleTableOf(value)) || value, visit);
}

export function edgesFrom(node: Node): Edge[] {
  const edges: Edge[] = [];
  for (let edge = node.firstOut; edge !== null; edge = edge.nextOut) edges.push(edge);
  return edges;
}

export function edgesTo(node: Node): Edge[] {
  const edges: Edge[] = [];
  for (let edge = node.firstIn; edge !== null; edge = edge.nextIn) edges.push(edge);
  return edges.reverse();
}

export class HeapIndex {
  readonly nodes: Node[] = [];
  readonly weakMapEdges: Edge[] = [];
  readonly root: Node = this.add(null);
  private readonly byHandle = new Array<Node | undefined>(request.objects.byHandle.length);
  private readonly others = new Map<Counted, Node>();
  private readonly partsOfObjects = new Set<Counted | null>();
  private readonly isWanted: (string: CountedString) => boolean;

  /** Most strings are small and have one holder. Those get no node, unless they are wanted. */
  constructor(isWanted: (string: CountedString) => boolean = () => false) {
    this.isWanted = isWanted;
    for (const object of request.objects.byHandle) if (object?.dynamic) this.partsOfObjects.add(soleTableOf(object));
    this.scan(0);
    const scanned = this.nodes.length;
    for (const object of request.objects.byHandle) if (isTracked(object)) this.findOrAdd(object);
    for (const suspect of request.roots.entries) if (this.isNode(suspect)) this.findOrAdd(suspect);
    this.scan(scanned);
    this.findShortestPaths();
    this.nameGarbage();
  }

  find(value: Counted): Node | undefined {
    return value instanceof PhpObject ? this.byHandle[value.handle] : this.others.get(value);
  }

  withHandle(handle: number): Node | undefined {
    return this.byHandle[handle];
  }

  garbageObjects(): PhpObject[] {
    return this.nodes
      .filter((node) => node.garbage)
      .map((node) => node.value)
      .filter((value) => value instanceof PhpObject);
  }

  isNode(slot: Slot): slot is Counted {
    if (slot instanceof CountedString) return slot.rc > 1 || isLarge(slot) || this.isWanted(slot);
    return isTracked(slot) && !this.partsOfObjects.has(slot);
  }

  private add(value: Counted | null): Node {
    const node: Node = {
      id: this.nodes.length,
      value,
      firstOut: null,
      firstIn: null,
      via: null,
      garbage: value !== null,
    };
    this.nodes.push(node);
    return node;
  }

  private findOrAdd(value: Counted): Node {
    if (value instanceof PhpObject) return (this.byHandle[value.handle] ??= this.add(value));
    let node = this.others.get(value);
    if (node === undefined) this.others.set(value, (node = this.add(value)));
    return node;
  }

  private scan(start: number): void {
    let from = this.root;
    let last: Edge | null = null;
    let edges = 0;
    const link: Visitor = (slot, kind, key, owner) => {
      if (!this.isNode(slot)) return;
      paceSearchAt(edges++);
      const to = this.findOrAdd(slot);
      const edge: Edge = { from, to, kind, key, owner, nextOut: null, nextIn: to.firstIn };
      to.firstIn = edge;
      if (kind === 'weakMapValue') this.weakMapEdges.push(edge);
      if (last === null) from.firstOut = edge;
      else last.nextOut = edge;
      last = edge;
    };
    for (let id = start; id < this.nodes.length; id++) {
      from = this.nodes[id];
      last = null;
      if (from.value === null) visitAllRoots(link);
      else visitWithKeys(from.value, link);
    }
  }

  /** Breadth first, variables before other roots. A WeakMap keeps a value only while its key is reachable too. */
  private findShortestPaths(): void {
    const queue: Node[] = [];
    const awaitingKey = new Map<Node, Edge[]>();
    const reach = (edge: Edge): void => {
      const { to } = edge;
      if (!to.garbage) return;
      const key = edge.kind === 'weakMapValue' ? this.byHandle[edge.key as number] : undefined;
      if (key?.garbage) {
        awaitingKey.set(key, [...(awaitingKey.get(key) ?? []), edge]);
        return;
      }
      to.garbage = false;
      to.via = edge;
      queue.push(to);
      // A `&` adds nothing to a path as PHP writes it.
      if (to.value instanceof Ref && to.firstOut !== null) reach(to.firstOut);
    };
    const roots = edgesFrom(this.root);
    let done = 0;
    const drain = (): void => {
      for (; done < queue.length; done++) {
        paceSearchAt(done);
        for (let edge = queue[done].firstOut; edge !== null; edge = edge.nextOut) reach(edge);
        if (awaitingKey.size > 0) awaitingKey.get(queue[done])?.forEach(reach);
      }
    };
    roots.filter((edge) => edge.kind === 'global').forEach(reach);
    roots.filter((edge) => edge.kind !== 'literal').forEach(reach);
    drain();
    roots.forEach(reach);
    drain();
  }

  /** A garbage object goes by its own name; garbage arrays go by their path from one. */
  private nameGarbage(): void {
    const queue = this.nodes.filter((node) => node.garbage && node.value instanceof PhpObject);
    for (const node of queue) {
      for (let edge = node.firstOut; edge !== null; edge = edge.nextOut) {
        if (!edge.to.garbage || edge.to.via !== null || edge.to.value instanceof PhpObject) continue;
        edge.to.via = edge;
        queue.push(edge.to);
      }
    }
  }
}
