// Who holds a value: one entry for each unit of its count.
import type { EdgeKind } from '../php/values/children.ts';
import { PhpObject } from '../php/values/object.ts';
import { Ref } from '../php/values/value.ts';
import type { Holder } from './facts.ts';
import { type Edge, edgesTo, type Node } from './heap-index.ts';
import { birthOf, formatCount, labelOf, placeOf } from './labels.ts';
import type { PathNamer } from './paths.ts';

const NAMES_OF_A_REFERENCE = 6;
/** trace, frame, 'args' */
const TRACE_DEPTH = 3;

const KINDS: Record<EdgeKind, string> = {
  element: 'array element',
  property: 'property',
  key: 'key',
  referent: '& reference',
  global: 'variable',
  local: 'local variable',
  argument: 'argument',
  temporary: 'temporary',
  this: '$this',
  use: 'captured variable',
  staticVariable: 'static variable',
  staticProperty: 'static property',
  constant: 'constant',
  literal: 'compiled code',
  weakMapValue: 'WeakMap value',
  internal: 'internal',
};

export function holderOf(edge: Edge, paths: PathNamer): Holder {
  return {
    path: holderPath(edge, paths),
    kind: exceptionAbove(edge) ? 'exception trace' : KINDS[edge.kind],
    garbage: edge.from.garbage,
  };
}

/** A `&` reference holds once, under all of its names. */
export function holderPath(edge: Edge, paths: PathNamer): string {
  if (!(edge.from.value instanceof Ref)) return paths.ofEdge(edge);
  const names = edgesTo(edge.from);
  const shown = names
    .slice(0, NAMES_OF_A_REFERENCE)
    .map((name) => paths.ofEdge(name))
    .join(', ');
  return names.length > NAMES_OF_A_REFERENCE
    ? `${shown} and ${formatCount(names.length - NAMES_OF_A_REFERENCE)} more`
    : shown;
}

/** What kind of holder it is, and whose: `property of Repository#4`. */
export function describeHolder(edge: Edge): string {
  const description = describeKind(edge);
  return edge.from.garbage ? `${description}, which is garbage` : description;
}

function describeKind(edge: Edge): string {
  const { value } = edge.from;
  if (value === null) return edge.kind === 'internal' ? 'held by PHP itself' : KINDS[edge.kind];
  if (value instanceof Ref) return 'one & reference';
  const exception = exceptionAbove(edge);
  if (exception !== null) return `argument in the trace of ${labelOf(exception)}`;
  const birth = value instanceof PhpObject && value.cls.key === 'closure' ? birthOf(value) : null;
  const owner = birth === null ? labelOf(value) : `${labelOf(value)}, ${placeOf(birth)}`;
  if (edge.kind === 'internal') return `inside ${owner}`;
  if (edge.kind === 'use') return `captured by ${owner}`;
  return `${edge.kind === 'element' ? 'element' : KINDS[edge.kind]} of ${owner}`;
}

function exceptionAbove(edge: Edge): PhpObject | null {
  let at: Edge | null = edge;
  for (let depth = 0; depth < TRACE_DEPTH && at?.kind === 'element'; depth++) at = at.from.via;
  const owner = at?.from.value;
  return at?.key === 'trace' && owner instanceof PhpObject && owner.cls.isA('throwable') ? owner : null;
}

/** The edges from a root down to a node, along its shortest path. */
export function shortestChain(node: Node): Edge[] {
  const chain: Edge[] = [];
  for (let edge = node.via; edge !== null; edge = edge.from.via) chain.push(edge);
  return chain.reverse();
}
