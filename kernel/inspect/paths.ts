// Paths from a root, as PHP would write them. Each node's path extends its holder's, so naming all of them is linear.
// Whatever is printed here, target.ts reads back.
import { PhpObject } from '../php/values/object.ts';
import type { Edge, Node } from './heap-index.ts';
import { formatCount, labelOf } from './labels.ts';
import { SegmentNamer } from './segments.ts';

/** After this many different segments, a path leaves out its middle. A list of such paths would be quadratic. */
const MAX_RUNS = 60;
const MAX_REPEATS = 3;

/** `head`, and then `segment` repeated. */
interface Path {
  head: string;
  runs: number;
  segment: string;
  times: number;
  /** It stands for like paths, with any number of repeats. */
  isGeneral: boolean;
  /** What is kept of its start, once its middle is left out. */
  stem: string | null;
}

function start(head: string, stem: string | null = null): Path {
  return { head, runs: 0, segment: '', times: 1, isGeneral: false, stem };
}

function spell({ head, segment, times, isGeneral }: Path): string {
  if (times === 1) return head + segment;
  if (isGeneral && segment !== '[*]') return `${head}${segment}…`;
  return head + (times <= MAX_REPEATS ? segment.repeat(times) : `(${segment} ×${formatCount(times)})`);
}

function extend(path: Path, segment: string, isGeneral: boolean): Path {
  const { head, runs, times, stem } = path;
  if (segment === '') return path;
  return segment === path.segment && isGeneral === path.isGeneral
    ? { head, runs, segment, times: times + 1, isGeneral, stem }
    : { head: spell(path), runs: runs + 1, segment, times: 1, isGeneral, stem };
}

export class PathNamer {
  private readonly known: (Path | undefined)[];
  private readonly general: boolean;
  private readonly segments = new SegmentNamer();

  /** A `general` path is the same for like siblings: `$jobs[*]->next…`. */
  constructor(nodeCount: number, style: 'exact' | 'general' = 'exact') {
    this.known = new Array<Path | undefined>(nodeCount);
    this.general = style === 'general';
  }

  ofNode(node: Node): string {
    return spell(this.pathTo(node));
  }

  /** The path that ends in this very edge. */
  ofEdge(edge: Edge): string {
    return spell(this.through(edge));
  }

  /** The path along these edges from the root, with nothing left out. From `firstGeneral` on, it is general. */
  along(edges: Edge[], firstGeneral = Infinity): string {
    let path = start(this.segments.exact(edges[0]));
    for (let at = 1; at < edges.length; at++) {
      const segment = at < firstGeneral ? this.segments.exact(edges[at]) : this.segments.general(edges[at]);
      const isOneOfMany = at === firstGeneral && edges[at].kind === 'element';
      path = extend(path, isOneOfMany ? '[*]' : segment, at >= firstGeneral);
    }
    return spell(path);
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
    const segment = this.general ? this.segments.general(edge) : this.segments.exact(edge);
    if (edge.from.value === null) return start(segment);
    const path = this.known[edge.from.id] ?? this.pathTo(edge.from);
    return extend(
      segment === '' || segment === path.segment ? path : this.shortened(path, edge.from),
      segment,
      this.general,
    );
  }

  /** An exact path goes on from an object's handle, so that it still names one value. */
  private shortened(path: Path, { value }: Node): Path {
    const isLong = path.runs >= MAX_RUNS || (this.general && path.stem !== null);
    if (!isLong || !(this.general || value instanceof PhpObject)) return path;
    const stem = path.stem ?? spell(path);
    return start(`${stem} … ${this.general ? '' : labelOf(value)}`, stem);
  }
}
