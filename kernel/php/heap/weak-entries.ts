import { request, requestState } from '../runtime/request.ts';
import { extrasOf, type PhpObject, type WeakHolder } from '../values/object.ts';
import { ARRAY_HEADER, capacityFor, HashCost, HASHED, tableSize } from '../values/table.ts';
import type { Counted, Slot } from '../values/value.ts';
import { allocateBlocks, type BlockVisitor, freeBlocks } from './allocator.ts';

/**
 * One WeakMap entry, kept in its key's `weakHolders`. The map's `visit` lists the value as a
 * 'weakMapValue'; for the collector it is alive only while both the map and the key are.
 */
export abstract class WeakEntry implements WeakHolder {
  readonly map: PhpObject;
  readonly key: PhpObject;
  /** Owned. */
  value: Slot;
  /** The collector has taken this edge out of the value's count. */
  discounted = false;

  constructor(map: PhpObject, key: PhpObject, value: Slot) {
    this.map = map;
    this.key = key;
    this.value = value;
  }

  abstract forget(object: PhpObject): Counted | undefined;
}

export function entriesKeyedBy(key: PhpObject | null): WeakEntry[] {
  return key?.extras?.weakHolders?.filter((holder) => holder instanceof WeakEntry) ?? [];
}

export function findWeakEntry(map: Counted, keyHandle: number): WeakEntry | undefined {
  return entriesKeyedBy(request.objects.byHandle[keyHandle]).find((entry) => entry.map === map);
}

function visitListBlocks(visit: BlockVisitor, count: number): void {
  visit(ARRAY_HEADER, count);
  visit(tableSize(HASHED, capacityFor(0)), count);
}

/** Zend's table of the objects that are pointed at weakly. */
class WeakTargets {
  readonly table = new HashCost();
  /** The handles of those that have had two such pointers at once, and so have a list of them. */
  readonly listed = new Set<number>();

  visitBlocks(visit: BlockVisitor): void {
    this.table.visitBlocks(visit);
    visitListBlocks(visit, this.listed.size);
  }
}

const weakTargets = requestState(() => new WeakTargets());

export function addWeakHolder(object: PhpObject, holder: WeakHolder): void {
  const { table, listed } = weakTargets();
  if (!object.extras?.weakHolders) table.add();
  else if (listed.size < listed.add(object.handle).size) visitListBlocks(allocateBlocks, 1);
  (extrasOf(object).weakHolders ??= []).push(holder);
}

export function takeWeakHolders({ extras, handle }: PhpObject): WeakHolder[] {
  const holders = extras?.weakHolders;
  if (!holders) return [];
  extras.weakHolders = null;
  weakTargets().table.remove();
  if (weakTargets().listed.delete(handle)) visitListBlocks(freeBlocks, 1);
  return holders;
}

export function removeWeakHolder(object: PhpObject, holder: WeakHolder): void {
  const others = object.extras?.weakHolders?.filter((other) => other !== holder) ?? [];
  if (others.length > 0) object.extras!.weakHolders = others;
  else takeWeakHolders(object);
}
