// What a crowded picture must not lose: objects with destructors, and those of the user's own classes.
import type { PhpClass } from '../php/runtime/classes/class.ts';
import { request } from '../php/runtime/request.ts';
import { PhpObject } from '../php/values/object.ts';
import { CallIntoLibrary, isInLibrary } from './birthplaces.ts';
import { interestByClass } from './endings/interest.ts';
import type { Edge, HeapIndex, Node } from './heap-index.ts';
import { birthOf } from './labels.ts';

/** With more of a library's objects than this, a picture of them all would be of the library. */
const FEW_OF_A_LIBRARY = 40;
const MAX_CLASSES = 12;

export class Notables {
  /** For each class that has instances: whose it is. */
  private readonly origins = new Map<PhpClass, 'php' | 'library' | 'user'>();
  private readonly weightOfClass = interestByClass();
  readonly hasFramework: boolean;

  constructor() {
    let ofLibraries = 0;
    for (const object of request.objects.byHandle) {
      if (!object) continue;
      const { cls } = object;
      if (!this.origins.has(cls)) {
        this.origins.set(cls, cls.isBuiltin ? 'php' : isInLibrary(cls.file!) ? 'library' : 'user');
      }
      if (this.isOfLibrary(object)) ofLibraries++;
    }
    this.hasFramework = ofLibraries > FEW_OF_A_LIBRARY;
  }

  /** A built-in object, such as a closure, is a library's if that made it. */
  isOfLibrary(value: unknown): boolean {
    if (!(value instanceof PhpObject)) return false;
    const origin = this.origins.get(value.cls);
    return origin === 'library' || (origin === 'php' && birthOf(value) instanceof CallIntoLibrary);
  }

  /** 0 for what is not notable. The user's own classes with destructors weigh most. */
  weightOf(value: unknown): number {
    return value instanceof PhpObject ? this.weightOfClass(value.cls) : 0;
  }

  /** The shortest ways from `starts` to one object of each notable class that `shown` lacks. */
  chainsToMissing(index: HeapIndex, starts: Node[], shown: Set<PhpClass>): Edge[][] {
    const missing = new Set([...this.origins.keys()].filter((cls) => !shown.has(cls) && this.weightOfClass(cls) > 0));
    if (missing.size === 0) return [];
    const cameBy = new Array<Edge | null | undefined>(index.nodes.length);
    const queue = starts.slice();
    const found: Node[] = [];
    for (const { id } of starts) cameBy[id] = null;
    for (let at = 0; at < queue.length && missing.size > 0; at++) {
      for (let edge = queue[at].firstOut; edge !== null; edge = edge.nextOut) {
        const { to } = edge;
        if (cameBy[to.id] !== undefined) continue;
        cameBy[to.id] = edge;
        queue.push(to);
        if (to.value instanceof PhpObject && missing.delete(to.value.cls)) found.push(to);
      }
    }
    found.sort((a, b) => this.weightOf(b.value) - this.weightOf(a.value));
    return found.slice(0, MAX_CLASSES).map((node) => {
      const chain: Edge[] = [];
      for (let edge = cameBy[node.id]; edge; edge = cameBy[edge.from.id]) chain.push(edge);
      return chain.reverse();
    });
  }
}
