// Paths from a root, as PHP would write them. Each node's path extends its holder's, so naming all of them is linear.
import { PhpArray } from '../php/values/array.ts';
import type { Edge, Node } from './heap-index.ts';
import { formatCount, holdSegment, labelOf, rootName } from './labels.ts';

/** A path keeps this many different segments from its start, and then only its last. */
const MAX_RUNS = 10;
const MAX_REPEATS = 3;
/** The string keys of an array up to this size read as field names; those of a bigger one as data. */
const RECORD_SIZE = 8;

/** `head`, then `skipped` segments that are left out, then `segment` repeated. */
interface Path {
  head: string;
  runs: number;
  skipped: number;
  segment: string;
  times: number;
}

export class PathNamer {
  private readonly known: (Path | undefined)[];
  private readonly general: boolean;

  /** A `general` path is the same for like siblings: `$jobs[*]->next…`. */
  constructor(nodeCount: number, style: 'exact' | 'general' = 'exact') {
    this.known = new Array<Path | undefined>(nodeCount);
    this.general = style === 'general';
  }

  ofNode(node: Node): string {
    return this.spell(this.pathTo(node));
  }

  /** The path that ends in this very edge. */
  ofEdge(edge: Edge): string {
    return this.spell(this.through(edge));
  }

  private pathTo(node: Node): Path {
    const unnamed: Node[] = [];
    for (let at: Node | undefined = node; at?.value && this.known[at.id] === undefined; at = at.via?.from) {
      unnamed.push(at);
    }
    for (const at of unnamed.reverse()) {
      this.known[at.id] = at.via === null ? start(labelOf(at.value)) : this.through(at.via);
    }
    return this.known[node.id]!;
  }

  private through(edge: Edge): Path {
    if (edge.from.value === null) return start(rootName(edge));
    const path = this.known[edge.from.id] ?? this.pathTo(edge.from);
    const segment = this.general && isOneOfMany(edge) ? '[*]' : holdSegment(edge);
    if (segment === '') return path;
    const { head, runs, skipped, times } = path;
    if (segment === path.segment) return { head, runs, skipped, segment, times: times + 1 };
    if (runs >= MAX_RUNS) return { head, runs, skipped: skipped + times, segment, times: 1 };
    return { head: head + this.spellRun(path), runs: runs + 1, skipped, segment, times: 1 };
  }

  private spell(path: Path): string {
    if (path.skipped === 0) return path.head + this.spellRun(path);
    return `${path.head} … ${this.general ? '' : `${formatCount(path.skipped)} more … `}${this.spellRun(path)}`;
  }

  private spellRun({ segment, times }: Path): string {
    if (times === 1) return segment;
    if (this.general && segment !== '[*]') return `${segment}…`;
    return times <= MAX_REPEATS ? segment.repeat(times) : `(${segment} ×${formatCount(times)})`;
  }
}

function start(head: string): Path {
  return { head, runs: 0, skipped: 0, segment: '', times: 1 };
}

function isOneOfMany({ kind, key, from }: Edge): boolean {
  if (kind === 'weakMapValue') return true;
  return (
    kind === 'element' && (typeof key !== 'string' || (from.value instanceof PhpArray && from.value.size > RECORD_SIZE))
  );
}
