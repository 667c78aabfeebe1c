// One path for many like values: exact as far as they go together, and general from where they part.
import type { Edge, HeapIndex, Node } from '../heap-index.ts';
import { PathNamer } from '../paths.ts';

/** Following longer paths one by one would take quadratic time. */
const LONGEST = 100;

function chainTo(node: Node): Edge[] | null {
  const chain: Edge[] = [];
  for (let edge = node.via; edge !== null; edge = edge.from.via) if (chain.push(edge) > LONGEST) return null;
  return chain.reverse();
}

function isChainLink({ via }: Node): boolean {
  return via?.kind === 'property' && via.from.via?.kind === 'property' && via.key === via.from.via.key;
}

export class SharedPaths {
  private readonly exact: PathNamer;
  private readonly general: PathNamer;

  constructor({ nodes }: HeapIndex) {
    this.exact = new PathNamer(nodes.length);
    this.general = new PathNamer(nodes.length, 'general');
  }

  of(node: Node): string {
    return this.exact.ofNode(node);
  }

  /** With `[*]` for every key that may be one of many. */
  likeThatOf(node: Node): string {
    return this.general.ofNode(node);
  }

  /** For the values from `first` to `last`, in the order of a search. `asEntries`, even one value ends in `[*]`. */
  ofAll(first: Node, last: Node, asEntries = false): string {
    if (first === last && !asEntries) return this.of(first);
    const [chain, other] = [chainTo(first), chainTo(last)];
    if (chain === null) return this.likeThatOf(first);
    const parting = other === null ? -1 : chain.findIndex((edge, depth) => edge !== other[depth]);
    if (parting === 0) return this.likeThatOf(first);
    const goesOn = other?.length !== chain.length && isChainLink(last);
    return this.exact.along(goesOn ? [...chain, last.via!] : chain, parting < 0 ? chain.length - 1 : parting);
  }

  /** The same, for what one edge from each of those values leads to. */
  ofEdges(first: Edge, last: Edge): string {
    if (first === last) return this.exact.ofEdge(first);
    return this.ofAll({ ...first.to, via: first }, { ...last.to, via: last });
  }
}
