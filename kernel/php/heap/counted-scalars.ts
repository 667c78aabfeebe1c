// In older versions, the result of gc_collect_cycles() includes the strings and resources that are freed with the
// garbage. dtor keeps no count for a string, so it estimates: a string is included unless PHP would have interned it,
// or something alive holds the same text.
import { request, requestState } from '../runtime/request.ts';
import type { Program } from '../syntax/ast.ts';
import { forEachChild, type SyntaxNode } from '../syntax/walk.ts';
import { PhpArray } from '../values/array.ts';
import { lowerCase } from '../values/bytes.ts';
import { visitChildren, type Visitor } from '../values/children.ts';
import { PhpObject } from '../values/object.ts';
import { Resource } from '../values/resource.ts';
import { type Counted, GC_FREED, isCounted, Ref } from '../values/value.ts';
import { visitRoots } from './roots.ts';

/** The search for other holders visits at most this many values, so that a big heap does not slow each collection. */
const MOST_VISITED = 20_000;

const interned = requestState(() => ({ texts: new Set(['->', '::', '{closure}']) }));

export function noteInterned({ statements }: Program, file: string): void {
  const { texts } = interned();
  const nodes: SyntaxNode[] = [...statements];
  for (const node of nodes) {
    if (node.kind === 'string') texts.add(node.value);
    else if (node.kind === 'method') texts.add(node.name);
    forEachChild(node, (child) => nodes.push(child));
  }
  texts.add(file);
}

function isInterned(text: string): boolean {
  return (
    text.length < 2 ||
    interned().texts.has(text) ||
    request.classes.has(lowerCase(text)) ||
    request.functions.has(lowerCase(text))
  );
}

function forgetLiveStrings(strings: Map<string, number>): void {
  const alive = new Set<Counted>();
  const meet: Visitor = (slot) => {
    if (typeof slot === 'string') strings.delete(slot);
    else if (isCounted(slot) && alive.size < MOST_VISITED && !(slot.gc & GC_FREED)) alive.add(slot);
  };
  visitRoots(meet);
  for (const value of alive) if (!(value instanceof PhpArray && value.size > MOST_VISITED)) visitChildren(value, meet);
}

export function countScalarsIn(garbage: Counted[]): number {
  const strings = new Map<string, number>();
  const resources = new Map<Resource, number>();
  const references = new Map<Ref, number>();
  const tally = <Key>(counts: Map<Key, number>, key: Key): number =>
    counts.set(key, (counts.get(key) ?? 0) + 1).get(key)!;
  const meet: Visitor = (slot) => {
    if (typeof slot === 'string' && !isInterned(slot)) tally(strings, slot);
    else if (slot instanceof Resource) tally(resources, slot);
    else if (slot instanceof Ref && tally(references, slot) === slot.rc) visitChildren(slot, meet);
  };
  for (const value of garbage) visitChildren(value, meet);
  if (strings.size > 0) forgetLiveStrings(strings);
  // Each exception has its own copy of its file's name.
  const files = garbage.filter((value) => value instanceof PhpObject && value.cls.isA('throwable')).length;
  return (
    files +
    [...strings.values()].reduce((sum, count) => sum + count, 0) +
    [...resources].filter(([{ rc }, count]) => rc === count).length
  );
}
