// Saves everything that the request reaches, and puts it back in place. It walks plain JavaScript data
// rather than PHP's edges, so the hidden state of a built-in class is covered without any code of its own.
import { checkRoomAt } from '../heap/own-limits.ts';
import { Immutable } from '../runtime/immutable.ts';
import { request } from '../runtime/request.ts';
import { EMPTY_ARRAY, PhpArray } from '../values/array.ts';
import { PhpObject } from '../values/object.ts';
import { GC_FREED, PhpFloat } from '../values/value.ts';

/** Upper bounds, for one saved value and for one of its entries. */
const VALUE_BYTES = 260;
const SLOT_BYTES = 8;
const KEYED_BYTES = 72;

export interface Snapshot {
  /** About how much memory it takes, and no less. */
  readonly bytes: number;
  restore(): void;
}

type Fields = Record<string, unknown>;

function refill(array: unknown[], saved: unknown[]): void {
  array.length = saved.length;
  for (let index = 0; index < saved.length; index++) array[index] = saved[index];
}

function restoreFields(target: Fields, saved: Fields): void {
  for (const name of Object.keys(target)) if (!(name in saved)) delete target[name];
  Object.assign(target, saved);
}

function restoreContainer(target: object, saved: unknown): void {
  if (Array.isArray(target)) {
    refill(target, saved as unknown[]);
  } else if (target instanceof Map) {
    target.clear();
    for (const [key, value] of saved as Map<unknown, unknown>) target.set(key, value);
  } else if (target instanceof Set) {
    target.clear();
    for (const value of saved as unknown[]) target.add(value);
  } else if (ArrayBuffer.isView(target)) {
    (target as Uint8Array).set(saved as Uint8Array);
  } else {
    restoreFields(target as Fields, saved as Fields);
  }
}

class RequestSnapshot implements Snapshot {
  bytes = 0;
  private saved = 0;
  private readonly seen = new Set<object>([EMPTY_ARRAY, request.host]);
  private readonly queue: object[] = [];
  private readonly containers: [object, unknown][] = [];
  // Objects and arrays are most of a heap, so they are saved as shallow twins, with no lookup in `seen`.
  private readonly objects: PhpObject[] = [];
  private readonly arrays: PhpArray[] = [];
  private readonly owner = request;

  constructor() {
    if (request.observer !== null) this.seen.add(request.observer);
    for (const object of request.objects.byHandle) if (object !== null) this.saveObject(object);
    this.reach(request);
    for (let item = this.queue.pop(); item !== undefined; item = this.queue.pop()) this.save(item);
  }

  restore(): void {
    const { host, observer } = this.owner;
    for (const [target, saved] of this.containers) restoreContainer(target, saved);
    for (let index = 0; index < this.objects.length; index += 2) {
      copyObject(this.objects[index + 1], this.objects[index]);
    }
    for (let index = 0; index < this.arrays.length; index += 2) copyArray(this.arrays[index + 1], this.arrays[index]);
    this.owner.host = host;
    this.owner.observer = observer;
    this.owner.invalidateCaches();
  }

  private reach(item: unknown): void {
    if (typeof item !== 'object' || item === null) return;
    if (item instanceof PhpObject && item.handle !== 0 && !(item.gc & GC_FREED)) return;
    if (item instanceof PhpFloat || item instanceof Immutable) return;
    if (!(item instanceof PhpArray && item.rc === 1)) {
      if (this.seen.has(item)) return;
      this.seen.add(item);
    }
    this.queue.push(item);
  }

  private reachAll(items: Iterable<unknown>): void {
    for (const item of items) this.reach(item);
  }

  private weigh(entryBytes: number): void {
    this.bytes += VALUE_BYTES + entryBytes;
    checkRoomAt(this.saved++);
  }

  private saveObject(object: PhpObject): void {
    this.weigh(object.slots.length * SLOT_BYTES);
    this.objects.push(object, copyObject(object, new PhpObject(object.cls, object.slots.slice()), true));
    for (const slot of object.slots) this.reach(slot);
    this.reach(object.dynamic);
    this.reach(object.native);
    this.reach(object.extras);
  }

  private save(item: object): void {
    if (item instanceof PhpObject) {
      this.saveObject(item);
    } else if (item instanceof PhpArray) {
      this.weigh(item.values.length * (item.keys === null ? SLOT_BYTES : KEYED_BYTES));
      const twin = copyArray(item, new PhpArray());
      twin.values = item.values.slice();
      twin.keys = item.keys?.slice() ?? null;
      twin.index = item.index && new Map(item.index);
      this.arrays.push(item, twin);
      for (const slot of item.values) this.reach(slot);
      this.reach(item.cursors);
    } else if (item instanceof Map) {
      this.weigh(item.size * KEYED_BYTES);
      this.containers.push([item, new Map(item)]);
      this.reachAll(item.keys());
      this.reachAll(item.values());
    } else if (Array.isArray(item) || item instanceof Set) {
      const items = [...item];
      this.weigh(items.length * SLOT_BYTES);
      this.containers.push([item, items]);
      this.reachAll(item);
    } else if (ArrayBuffer.isView(item)) {
      this.weigh(item.byteLength);
      this.containers.push([item, Uint8Array.prototype.slice.call(item)]);
    } else if (!Object.isFrozen(item)) {
      this.weigh(0);
      this.containers.push([item, { ...item }]);
      this.reachAll(Object.values(item));
    }
  }
}

function copyObject(from: PhpObject, to: PhpObject, keepSlots = false): PhpObject {
  to.rc = from.rc;
  to.gc = from.gc;
  to.flags = from.flags;
  if (!keepSlots) to.slots = from.slots;
  to.dynamic = from.dynamic;
  to.native = from.native;
  to.extras = from.extras;
  return to;
}

function copyArray(from: PhpArray, to: PhpArray): PhpArray {
  to.rc = from.rc;
  to.gc = from.gc;
  to.size = from.size;
  to.values = from.values;
  to.keys = from.keys;
  to.index = from.index;
  to.sharesKeys = from.sharesKeys;
  to.nextKey = from.nextKey;
  to.pointer = from.pointer;
  to.cursors = from.cursors;
  return to;
}

/** Take it while no PHP code runs, and restore it once. The host and the observer are not part of it. */
export function takeSnapshot(): Snapshot {
  return new RequestSnapshot();
}
