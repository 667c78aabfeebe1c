// Names the holders of one value, again and again while code runs. Its count says how many there are, so the search
// looks in the likely places first, and stops once it has found them all.
import { request } from '../../php/runtime/request.ts';
import type { EdgeKind } from '../../php/values/children.ts';
import { PhpObject } from '../../php/values/object.ts';
import { CountedString } from '../../php/values/strings.ts';
import type { Counted } from '../../php/values/value.ts';
import { type Hold, isContainer, isTracked, visitWithKeys } from '../heap-index.ts';
import { holdSegment, labelOf, rootName } from '../labels.ts';
import { visitAllRoots } from '../roots.ts';

const VARIABLES = new Set<EdgeKind>(['global', 'local', 'this']);
const MOST_SEGMENTS = 8;

/** The way to a container from the nearest object or root. */
type Route = { object: PhpObject } | { hold: Hold; from: Route | null };

/** A container that holds the value. It keeps its first name, so that a holder is lost under the name it was gained. */
interface Holding {
  path: string;
  names: string[];
}

export interface Holders {
  /** A temporary has no name, and is left out. */
  names: string[];
  /** Whether a call that is running holds it, in a variable or a temporary. */
  isHeldByCall: boolean;
}

/** Without its namespace, which a target may leave out too. */
export function shortLabel(value: Counted): string {
  return value instanceof CountedString ? labelOf(value) : labelOf(value).replace(/^.*\\/, '');
}

class Search {
  readonly rootNames: string[] = [];
  readonly holdings = new Map<Counted, Holding>();
  hasLocal = false;
  steps = 0;
  private readonly value: Counted;
  private missing: number;
  private readonly globals = new Map<PhpObject, string>();
  private readonly seen = new Set<Counted>();

  constructor(value: Counted, count: number, before: Map<Counted, Holding>) {
    this.value = value;
    this.missing = count;
    const { near, containers } = this.searchRoots();
    for (const [container, holding] of before) {
      if (isTracked(container) && container.rc > 0) this.searchIn(container, null, holding);
    }
    for (const object of near) this.searchFrom(object, { object });
    for (const [container, route] of containers) this.searchFrom(container, route);
    const { byHandle } = request.objects;
    for (let handle = byHandle.length - 1; handle > 0 && this.missing > 0; handle--) {
      const object = byHandle[handle];
      if (isTracked(object)) this.searchFrom(object, { object });
    }
    // What is still missing can only be in a cycle of arrays that nothing reaches.
    if (this.missing <= 0 || request.frame !== request.rootFrame) return;
    for (const suspect of request.roots.entries) {
      if (suspect === null || suspect instanceof PhpObject) continue;
      this.searchFrom(suspect, { hold: { kind: 'internal', key: 'garbage' }, from: null });
    }
  }

  private searchRoots(): { near: PhpObject[]; containers: [Counted, Route][] } {
    const near: PhpObject[] = [];
    const containers: [Counted, Route][] = [];
    visitAllRoots((slot, kind, key, owner) => {
      this.steps++;
      if (slot === this.value) {
        this.missing--;
        this.hasLocal ||= owner !== undefined;
        if (kind !== 'temporary') this.rootNames.push(rootName({ kind, key, owner }));
      } else if (slot instanceof PhpObject) {
        if (kind === 'global' && !this.globals.has(slot)) this.globals.set(slot, rootName({ kind, key }));
        if (VARIABLES.has(kind) && isTracked(slot)) near.push(slot);
      } else if (kind !== 'literal' && isContainer(slot)) {
        containers.push([slot, { hold: { kind, key, owner }, from: null }]);
      }
    });
    return { near, containers };
  }

  /** Goes through arrays and references, but not into other objects. */
  private searchFrom(start: Counted, route: Route): void {
    const waiting: [Counted, Route][] = [[start, route]];
    while (this.missing > 0 && waiting.length > 0) {
      const [container, from] = waiting.pop()!;
      if (container.rc > 1 && !(container instanceof PhpObject)) {
        if (this.seen.has(container)) continue;
        this.seen.add(container);
      }
      this.searchIn(container, from, undefined, (inner, hold) => waiting.push([inner, { hold, from }]));
    }
  }

  private searchIn(
    container: Counted,
    route: Route | null,
    before?: Holding,
    onContainer?: (inner: Counted, hold: Hold) => void,
  ): void {
    const holds: Hold[] = [];
    this.steps++;
    visitWithKeys(container, (slot, kind, key) => {
      this.steps++;
      if (slot === this.value) holds.push({ kind, key });
      else if (!(slot instanceof PhpObject) && isContainer(slot)) onContainer?.(slot, { kind, key });
    });
    if (holds.length === 0 || this.holdings.has(container)) return;
    this.missing -= holds.length;
    const path = before?.path ?? this.spell(route!);
    if (path === null) return;
    // The keys of a list change as it is shifted or sorted, and no holder does.
    const isSame = before?.names.length === holds.length && !(container instanceof PhpObject);
    const named = holds.filter(({ kind }) => kind !== 'temporary');
    this.holdings.set(container, isSame ? before : { path, names: named.map((hold) => path + holdSegment(hold)) });
  }

  /** Null for what only a temporary holds. */
  private spell(route: Route): string | null {
    const holds: Hold[] = [];
    let at = route;
    for (; 'hold' in at && at.from !== null; at = at.from) holds.push(at.hold);
    if ('hold' in at && at.hold.kind === 'temporary') return null;
    const head = 'hold' in at ? rootName(at.hold) : (this.globals.get(at.object) ?? shortLabel(at.object));
    const segments = holds
      .slice(0, MOST_SEGMENTS)
      .reverse()
      .map((hold) => holdSegment(hold));
    return `${head}${holds.length > MOST_SEGMENTS ? ' … ' : ''}${segments.join('')}`;
  }
}

export class HolderSearch {
  /** How many slots it has looked at. */
  steps = 0;
  private holdings = new Map<Counted, Holding>();

  find(value: Counted, count: number): Holders {
    const search = new Search(value, count, this.holdings);
    this.holdings = search.holdings;
    this.steps += search.steps;
    const names = [...search.rootNames, ...[...search.holdings.values()].flatMap((holding) => holding.names)];
    return { names, isHeldByCall: search.hasLocal || names.length < count };
  }

  /** The names under which this container held it at the last search. */
  namesIn(container: Counted): string[] {
    return this.holdings.get(container)?.names ?? [];
  }
}

/** What is left of a list of names, once each of the others has been taken out of it. */
export function without(names: string[], others: string[]): string[] {
  const counts = new Map<string, number>();
  for (const name of others) counts.set(name, (counts.get(name) ?? 0) + 1);
  return names.filter((name) => {
    const count = counts.get(name) ?? 0;
    counts.set(name, count - 1);
    return count <= 0;
  });
}
