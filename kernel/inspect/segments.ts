// One edge as a piece of a path. An exact piece tells it from every other edge of its holder.
import type { PropertyInfo } from '../php/runtime/classes/class.ts';
import { PhpArray } from '../php/values/array.ts';
import type { Visitor } from '../php/values/children.ts';
import { PhpObject } from '../php/values/object.ts';
import type { Counted } from '../php/values/value.ts';
import { type Edge, type Hold, isTracked, type Node, visitWithKeys } from './heap-index.ts';
import { className, holdSegment, rootName, variableName } from './labels.ts';
import { visitAllRoots } from './roots.ts';

/** A longer array key is cut. What is left still finds it. */
export const KEY_LIMIT = 1000;
/** The string keys of an array up to this size read as field names; those of a bigger one as data. */
const RECORD_SIZE = 8;
/** The holds of a holder with no more than this are counted anew each time. */
const FEW_HOLDS = 16;
/** No holder has two of these under one name. A literal has no name, and stands for any. */
const UNIQUE: Hold['kind'][] = ['element', 'use', 'referent', 'key', 'weakMapValue', 'global', 'literal'];

/** For each name, the different values that are held under it, with their places from 1. */
type Namesakes = Map<string, Map<Counted, number>>;

export function segmentOf(hold: Hold): string {
  return holdSegment(hold, KEY_LIMIT);
}

/** The same for all of a holder's like edges. */
export function generalSegmentOf(hold: Hold): string {
  if (hold.kind === 'element' || hold.kind === 'weakMapValue') return '[*]';
  if (hold.kind === 'key') return ' → any key';
  return hold.kind === 'internal' ? segmentOf(hold).replace(/#\d+$/, 'any') : segmentOf(hold);
}

/** Which declaration a property's edge is of. Null if it is undeclared. */
export function declarationOf(edge: Edge): PropertyInfo | null {
  const { cls, slots } = edge.from.value as PhpObject;
  const candidates = cls.slotProperties.filter(({ name }, slot) => name === edge.key && slots[slot] === edge.to.value);
  let earlier = 0;
  for (let other = edge.from.firstOut!; other !== edge && earlier < candidates.length; other = other.nextOut!) {
    if (other.kind === 'property' && other.key === edge.key && other.to === edge.to) earlier++;
  }
  return candidates[earlier] ?? null;
}

/** An ancestor's private property needs that class's name if the object has another of the same name. */
function propertySegment(edge: Edge): string {
  const { cls, dynamic } = edge.from.value as PhpObject;
  if (cls.parent === null) return segmentOf(edge);
  const declared = declarationOf(edge);
  if (declared === null || declared.visibility !== 'private' || declared.owner === cls) return segmentOf(edge);
  const isHidden =
    dynamic?.slot(edge.key) !== undefined || cls.slotProperties.findLast(({ name }) => name === edge.key) !== declared;
  return isHidden ? `->{${className({ cls: declared.owner })}::${variableName(edge.key)}}` : segmentOf(edge);
}

function ordinal(place: number): string {
  const ending = Math.floor(place / 10) % 10 === 1 ? 'th' : (['th', 'st', 'nd', 'rd'][place % 10] ?? 'th');
  return `${place}${ending}`;
}

function nameOf(holder: Node, hold: Hold): string {
  return holder.value === null ? rootName(hold) : segmentOf(hold);
}

export class SegmentNamer {
  private readonly known = new Map<Node, Namesakes>();

  /** For an edge from the root, the start of a path. */
  exact(edge: Edge): string {
    const { from, to, kind } = edge;
    if (kind === 'property') return propertySegment(edge);
    const name = nameOf(from, edge);
    if (UNIQUE.includes(kind)) return name;
    const values = this.namesakesIn(from).get(name);
    return values === undefined || values.size < 2 ? name : `${name} (${ordinal(values.get(to.value!)!)})`;
  }

  /** What it has in common with its like siblings. */
  general(edge: Edge): string {
    const { from, kind, key } = edge;
    if (from.value === null) return kind === 'internal' ? rootName(edge) : this.exact(edge);
    if (kind === 'property') return propertySegment(edge);
    const isField =
      kind === 'element' &&
      typeof key === 'string' &&
      !(from.value instanceof PhpArray && from.value.size > RECORD_SIZE);
    return isField ? segmentOf(edge) : generalSegmentOf(edge);
  }

  private namesakesIn(holder: Node): Namesakes {
    if (this.known.has(holder)) return this.known.get(holder)!;
    const namesakes: Namesakes = new Map();
    let holds = 0;
    const add: Visitor = (slot, kind, key, owner) => {
      holds++;
      if (!isTracked(slot) || UNIQUE.includes(kind)) return;
      const name = nameOf(holder, { kind, key, owner });
      const values = namesakes.get(name) ?? new Map<Counted, number>();
      if (!values.has(slot)) namesakes.set(name, values.set(slot, values.size + 1));
    };
    if (holder.value === null) visitAllRoots(add);
    else visitWithKeys(holder.value, add);
    if (holds > FEW_HOLDS) this.known.set(holder, namesakes);
    return namesakes;
  }
}
