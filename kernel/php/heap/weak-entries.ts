import { request, requestState } from '../runtime/request.ts';
import { extrasOf, type PhpObject, type WeakHolder } from '../values/object.ts';
import { HashCost } from '../values/table.ts';
import type { Counted, Slot } from '../values/value.ts';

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

/** Zend's table of the objects that are pointed at weakly. */
const weakTargets = requestState(() => new HashCost());

export function addWeakHolder(object: PhpObject, holder: WeakHolder): void {
  if (!object.extras?.weakHolders) weakTargets().add();
  (extrasOf(object).weakHolders ??= []).push(holder);
}

export function takeWeakHolders({ extras }: PhpObject): WeakHolder[] {
  const holders = extras?.weakHolders;
  if (!holders) return [];
  extras.weakHolders = null;
  weakTargets().remove();
  return holders;
}

export function removeWeakHolder(object: PhpObject, holder: WeakHolder): void {
  const others = object.extras?.weakHolders?.filter((other) => other !== holder) ?? [];
  if (others.length > 0) object.extras!.weakHolders = others;
  else takeWeakHolders(object);
}
