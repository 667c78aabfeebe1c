// Tells the items of a collection, such as a job in a queue or a record in a log, from the things that last.
import { PhpArray } from '../../php/values/array.ts';
import { PhpObject } from '../../php/values/object.ts';
import { isString } from '../../php/values/strings.ts';
import { isCounted, Ref } from '../../php/values/value.ts';
import type { Edge, Node } from '../heap-index.ts';
import type { Routes } from './routes.ts';

/** More than this many of a kind are a crowd, and no longer worth a statement each. */
export const FEW = 8;
const MAX_FIELDS = 32;
const MAX_NESTING = 4;

/** What like items share: a class, or a record's first key. A plain list is a collection, and has none. */
function shapeOf({ value }: Node): unknown {
  if (value instanceof PhpObject) return value.cls;
  if (!(value instanceof PhpArray) || value.size > MAX_FIELDS) return null;
  const key = value.keyAt(value.values.findIndex((slot) => slot !== undefined));
  if (typeof key === 'string') return key;
  const isTuple =
    value.size <= FEW && value.values.some((slot) => slot !== undefined && (isString(slot) || !isCounted(slot)));
  return isTuple ? value.size : null;
}

function isEntry({ kind, key }: Edge): boolean {
  return kind === 'element' || kind === 'weakMapValue' || key === 'stored object' || key === 'queued value';
}

export class Items {
  private readonly routes: Routes;
  private readonly shapes = new Map<Node, Map<unknown, number>>();

  constructor(routes: Routes) {
    this.routes = routes;
  }

  /** Whether it is one of several like entries, or an array inside a record that is. */
  has(node: Node, nesting = 0): boolean {
    const edge = this.routes.lastEdgeTo(node);
    if (edge === undefined || !isEntry(edge) || node.value instanceof Ref) return false;
    const shape = shapeOf(node);
    if (shape === null) return false;
    if (node.value instanceof PhpObject) return this.countLike(edge.from, shape) > FEW;
    const isInRecord = nesting < MAX_NESTING && edge.from.value instanceof PhpArray && this.has(edge.from, nesting + 1);
    return isInRecord || this.countLike(edge.from, shape) > 1;
  }

  /** Whether it is stored in a field of an item. */
  isInItem(node: Node): boolean {
    const holder = this.routes.lastEdgeTo(node)?.from;
    return holder !== undefined && this.has(holder);
  }

  private countLike(collection: Node, shape: unknown): number {
    let counts = this.shapes.get(collection);
    if (counts === undefined) {
      counts = new Map();
      let entries = 0;
      for (let edge = collection.firstOut; edge !== null; edge = edge.nextOut, entries++) {
        const each = shapeOf(edge.to);
        counts.set(each, (counts.get(each) ?? 0) + 1);
      }
      if (entries > FEW) this.shapes.set(collection, counts);
    }
    return counts.get(shape) ?? 0;
  }
}
