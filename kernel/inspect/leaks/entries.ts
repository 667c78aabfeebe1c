// What tells a collection, which can grow, from a record with a fixed set of fields.
import { PhpArray } from '../../php/values/array.ts';
import type { Visitor } from '../../php/values/children.ts';
import { PhpObject } from '../../php/values/object.ts';
import type { Counted, Key } from '../../php/values/value.ts';
import type { Edge, Hold } from '../heap-index.ts';

/** A larger table is data, whatever its keys are. */
const RECORD_SIZE = 8;
/** What SPL's storages and heaps hold once for each entry, and what they hold beside it. */
const STORED = ['stored object', 'queued value', 'heap element'];
const BESIDE_STORED = /^(?:data for #|priority$)/;

/** The step to any entry of a collection. */
export const ANY = Symbol('any entry');
export type Step = Key | typeof ANY;

/** Keys that the program has built are data too. */
function hasDataKeys(table: PhpArray | null): boolean {
  return table !== null && (table.size > RECORD_SIZE || table.countedKeys !== null);
}

function isStoredEntry(kind: Hold['kind'], key: Key): boolean {
  return kind === 'element' || kind === 'weakMapValue' || (kind === 'internal' && STORED.includes(key as string));
}

export function isEntry({ kind, key, from: { value } }: Edge): boolean {
  if (value instanceof PhpArray) return kind === 'key' || typeof key !== 'string' || hasDataKeys(value);
  if (!(value instanceof PhpObject) || (value.native === null && value.dynamic === null)) return false;
  if (kind === 'property') return hasDataKeys(value.dynamic) && value.dynamic!.has(key);
  return kind === 'key' || isStoredEntry(kind, key) || (kind === 'internal' && BESIDE_STORED.test(key as string));
}

/** What an edge has in common with those to like values. */
export function stepOf(edge: Edge): Step {
  if (edge.from.value === null) return `${edge.kind} ${edge.owner ?? ''} ${edge.key}`;
  return isEntry(edge) ? ANY : edge.key;
}

export function isCollection(value: Counted): boolean {
  if (value instanceof PhpObject) return value.native !== null || hasDataKeys(value.dynamic);
  return value instanceof PhpArray && (typeof value.keys?.[0] !== 'string' || hasDataKeys(value));
}

/** An object's declared properties are none. */
export function countEntries(value: Counted): number {
  if (value instanceof PhpArray) return value.size;
  if (!(value instanceof PhpObject)) return 0;
  let count = value.dynamic?.size ?? 0;
  const add: Visitor = (_, kind, key) => void (count += Number(isStoredEntry(kind, key)));
  value.native?.visit?.(add);
  return count;
}
