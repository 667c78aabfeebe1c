// Which holds PHP code can undo, and through which places it can change an array.
import { TYPE_ARRAY, TYPE_NULL, TYPE_STRING } from '../../php/runtime/types/type.ts';
import { PhpArray } from '../../php/values/array.ts';
import { isString } from '../../php/values/strings.ts';
import { deref, Ref } from '../../php/values/value.ts';
import type { Edge, Node } from '../heap-index.ts';
import { isInstanceOf, isStorage, OUT_OF_REACH, type Vantage } from './access.ts';
import { FEW } from './items.ts';
import type { Survey } from './payload.ts';

const MAX_NESTING = 32;
const REMOVABLE = /^(?:stored object|data for #|queued value|priority|heap element|bound parameter )/;

/** What to store in a property so that it lets go, or `unset`. Null if PHP allows neither. */
export function blankFor(edge: Edge, vantage: Vantage): string | null {
  const declared = vantage.declarationOf(edge);
  if (declared === null) return edge.kind === 'property' ? 'unset' : null;
  if (declared.isReadonly || vantage.difficultyOf(edge) === OUT_OF_REACH) return null;
  const allows = (type: number): boolean => declared.type === null || (declared.type.mask & type) !== 0;
  const value = deref(edge.to.value);
  if (value instanceof PhpArray && allows(TYPE_ARRAY)) return '[]';
  if (isString(value) && allows(TYPE_STRING)) return "''";
  if (allows(TYPE_NULL)) return 'null';
  return declared.isStatic || declared.hasHooks ? null : 'unset';
}

/** For an edge of a holder that PHP code can get at. */
export function canCut(edge: Edge, vantage: Vantage): boolean {
  const { kind, key, from } = edge;
  if (from.value instanceof PhpArray || from.value instanceof Ref) return true;
  if (kind === 'property') return blankFor(edge, vantage) !== null;
  return kind === 'element' || kind === 'weakMapValue' || (kind === 'internal' && REMOVABLE.test(String(key)));
}

/** Whether the array or reference that this edge leads to can be changed through it. */
function isWritable(edge: Edge, { vantage, routes }: Survey): boolean {
  if (!routes.isReadable(edge.from)) return false;
  if (vantage.isVariable(edge) || isStorage(edge)) return true;
  if (edge.kind === 'element') return !isInstanceOf(edge.from.value, 'arrayaccess');
  return edge.kind === 'referent' || blankFor(edge, vantage) !== null;
}

/**
 * The places of an array or a reference, each as the edges from an object or the root. A write to a shared array
 * changes only a copy, so it has to be made in every place. Null if one cannot be written, or they are too many.
 */
export function placesOf(node: Node, survey: Survey, nesting = 0): Edge[][] | null {
  const { routes } = survey;
  const places: Edge[][] = [];
  if (nesting > MAX_NESTING) return null;
  for (let edge = node.firstIn; edge !== null; edge = edge.nextIn) {
    if (node.value instanceof Ref ? edge !== routes.lastEdgeTo(node) : !routes.keeps(edge)) continue;
    if (!isWritable(edge, survey)) return null;
    const isNested = edge.from.value instanceof PhpArray || edge.from.value instanceof Ref;
    const above = isNested ? placesOf(edge.from, survey, nesting + 1) : [[]];
    if (above === null || places.length + above.length > FEW) return null;
    for (const place of above) places.unshift([...place, edge]);
  }
  return places;
}
