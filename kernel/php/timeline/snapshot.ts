// Saves everything that the request reaches, and puts it back in place. It walks plain JavaScript data
// rather than PHP's edges, so the hidden state of a built-in class is covered without any code of its own.
import { uncounted } from '../heap/allocator.ts';
import { checkRoomAt } from '../heap/own-limits.ts';
import { Immutable } from '../runtime/immutable.ts';
import { request } from '../runtime/request.ts';
import { type Restorable, SAVE, type SavedState } from '../runtime/restorable.ts';
import { EMPTY_ARRAY, PhpArray } from '../values/array.ts';
import { PhpObject } from '../values/object.ts';
import { CountedString } from '../values/strings.ts';
import { GC_FREED, PhpFloat } from '../values/value.ts';

/** Upper bounds, for one saved value and for one of its entries. */
export const VALUE_BYTES = 260;
const SLOT_BYTES = 8;
const KEYED_BYTES = 72;
const STRING_BYTES = 96;
const BYTES_BETWEEN_CHECKS = 2 ** 18;

export interface Snapshot {
  /** About how much memory it takes, and no less. */
  readonly bytes: number;
  /** The length of the strings that it shares with the heap, and so keeps from being freed. */
  readonly stringBytes: number;
  restore(): void;
}

export interface SnapshotOptions {
  /** State outside the request that is saved with it. The request's observer is saved only if it is listed here. */
  also?: object[];
  /** Told now and then how large it has grown. It may throw, which leaves everything as it was. */
  check?: (bytes: number) => void;
  /**
   * It will be restored just once. Then each object and array gets back the very list of slots that it had, so that
   * code which is running, and may hold such a list, can go on.
   */
  once?: boolean;
  /** Shown each container and record that is copied as plain data. */
  onCopy?: (item: object) => void;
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

function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

function hasSameItems(items: Iterator<unknown>, saved: Iterable<unknown>): boolean {
  for (const item of saved) {
    const { done, value } = items.next();
    if (done || value !== item) return false;
  }
  return items.next().done === true;
}

/** A map or a set that has not changed is left alone, since a loop over it may be under way. */
function restoreContainer(target: object, saved: unknown): void {
  if (Array.isArray(target)) {
    refill(target, saved as unknown[]);
  } else if (target instanceof Map) {
    const entries = saved as Map<unknown, unknown>;
    if (hasSameItems(target.keys(), entries.keys()) && hasSameItems(target.values(), entries.values())) return;
    target.clear();
    for (const [key, value] of entries) target.set(key, value);
  } else if (target instanceof Set) {
    if (hasSameItems(target.values(), saved as unknown[])) return;
    target.clear();
    for (const value of saved as unknown[]) target.add(value);
  } else if (ArrayBuffer.isView(target)) {
    bytesOf(target).set(saved as Uint8Array);
  } else {
    restoreFields(target as Fields, saved as Fields);
  }
}

class RequestSnapshot implements Snapshot {
  bytes = 0;
  stringBytes = 0;
  readonly containers: [object, unknown][] = [];
  readonly ownStates: SavedState[] = [];
  // Objects and arrays are most of a heap, so each is saved as a shallow twin, which follows it in its list.
  readonly objects: PhpObject[] = [];
  readonly arrays: PhpArray[] = [];
  readonly strings: CountedString[] = [];
  private readonly owner = request;
  readonly once: boolean;

  constructor(once: boolean) {
    this.once = once;
  }

  restore(): void {
    const { owner, objects, arrays, strings, once } = this;
    const { host, observer } = owner;
    for (const [target, saved] of this.containers) restoreContainer(target, saved);
    for (let index = 0; index < objects.length; index += 2) {
      const { slots } = objects[index + 1];
      copyObject(objects[index + 1], objects[index]).slots = once ? slots : slots.slice();
    }
    // Backwards: a running call may have led to one array twice, and only its first twin has its own list.
    for (let index = arrays.length - 2; index >= 0; index -= 2) {
      const { values } = arrays[index + 1];
      copyArray(arrays[index + 1], arrays[index]).values = once ? values : values.slice();
    }
    for (let index = 0; index < strings.length; index += 2) copyString(strings[index + 1], strings[index]);
    for (const state of this.ownStates) state.restore();
    owner.host = host;
    owner.observer = observer;
    owner.invalidateCaches();
  }
}

class Walk {
  private readonly snapshot: RequestSnapshot;
  private readonly options: SnapshotOptions;
  private readonly seen = new Set<object | null>([EMPTY_ARRAY, request.host, request.observer]);
  private readonly queue: object[] = [];
  private saved = 0;
  private nextCheck = BYTES_BETWEEN_CHECKS;

  constructor(options: SnapshotOptions) {
    this.options = options;
    this.snapshot = new RequestSnapshot(options.once === true);
    for (const item of options.also ?? []) {
      this.seen.add(item);
      this.queue.push(item);
    }
  }

  run(): Snapshot {
    try {
      for (const object of request.objects.byHandle) if (object !== null) this.saveObject(object);
      this.reach(request);
      for (let item = this.queue.pop(); item !== undefined; item = this.queue.pop()) this.save(item);
      return this.snapshot;
    } catch (error) {
      if (this.snapshot.once) this.snapshot.restore();
      throw error;
    }
  }

  private reach(item: unknown): void {
    if (typeof item === 'string') this.snapshot.stringBytes += item.length;
    if (typeof item !== 'object' || item === null) return;
    // A live object has been saved already, and a string or an array with one holder is met only once.
    if (item instanceof PhpObject && item.handle !== 0 && !(item.gc & GC_FREED)) return;
    if (item instanceof PhpFloat || item instanceof Immutable) return;
    if (!((item instanceof PhpArray || item instanceof CountedString) && item.rc === 1)) {
      if (this.seen.has(item)) return;
      this.seen.add(item);
    }
    if (item instanceof CountedString) this.saveString(item);
    else this.queue.push(item);
  }

  private reachAll(items: Iterable<unknown>): void {
    for (const item of items) this.reach(item);
  }

  private weigh(entryBytes: number, ownBytes = VALUE_BYTES): void {
    const bytes = (this.snapshot.bytes += ownBytes + entryBytes);
    checkRoomAt(this.saved++);
    if (bytes < this.nextCheck) return;
    this.nextCheck = bytes + BYTES_BETWEEN_CHECKS;
    this.options.check?.(bytes);
  }

  private save(item: object): void {
    if (item instanceof PhpObject) this.saveObject(item);
    else if (item instanceof PhpArray) this.saveArray(item);
    else if (SAVE in item) this.saveOwnState((item as Restorable)[SAVE]());
    else this.savePlainData(item);
  }

  private saveObject(object: PhpObject): void {
    this.weigh(object.slots.length * SLOT_BYTES);
    const twin = copyObject(object, new PhpObject(object.cls, object.slots));
    (this.snapshot.once ? object : twin).slots = object.slots.slice();
    this.snapshot.objects.push(object, twin);
    for (const slot of object.slots) this.reach(slot);
    this.reach(object.dynamic);
    this.reach(object.native);
    this.reach(object.extras);
  }

  /** The twin shares its keys, as a copy in PHP does: the array makes its own before it changes them. */
  private saveArray(array: PhpArray): void {
    this.weigh(array.values.length * (array.keys === null ? SLOT_BYTES : KEYED_BYTES));
    const twin = copyArray(array, array.withValues(array.values));
    (this.snapshot.once ? array : twin).values = array.values.slice();
    this.snapshot.arrays.push(array, twin);
    for (const slot of array.values) this.reach(slot);
    if (array.countedKeys !== null) this.reachAll(array.countedKeys);
    this.reach(array.cursors);
  }

  private saveString(string: CountedString): void {
    this.weigh(0, STRING_BYTES);
    this.snapshot.stringBytes += string.text.length;
    this.snapshot.strings.push(string, copyString(string, new CountedString('')));
  }

  private saveOwnState(state: SavedState): void {
    this.weigh(state.bytes ?? 0);
    this.snapshot.ownStates.push(state);
    this.reachAll(state.holds ?? []);
  }

  private savePlainData(item: object): void {
    const { containers } = this.snapshot;
    this.options.onCopy?.(item);
    if (item instanceof Map) {
      this.weigh(item.size * KEYED_BYTES);
      containers.push([item, new Map(item)]);
      this.reachAll(item.keys());
      this.reachAll(item.values());
    } else if (Array.isArray(item) || item instanceof Set) {
      const items = [...item];
      this.weigh(items.length * SLOT_BYTES);
      containers.push([item, items]);
      this.reachAll(items);
    } else if (ArrayBuffer.isView(item)) {
      this.weigh(item.byteLength);
      containers.push([item, bytesOf(item).slice()]);
    } else if (!Object.isFrozen(item)) {
      this.weigh(0);
      containers.push([item, { ...item }]);
      this.reachAll(Object.values(item));
    }
  }
}

function copyString(from: CountedString, to: CountedString): CountedString {
  to.rc = from.rc;
  to.text = from.text;
  to.bytes = from.bytes;
  return to;
}

/** All but its slots. */
function copyObject(from: PhpObject, to: PhpObject): PhpObject {
  to.rc = from.rc;
  to.gc = from.gc;
  to.flags = from.flags;
  to.dynamic = from.dynamic;
  to.native = from.native;
  to.extras = from.extras;
  return to;
}

/** All but its values. */
function copyArray(from: PhpArray, to: PhpArray): PhpArray {
  to.rc = from.rc;
  to.gc = from.gc;
  to.size = from.size;
  to.keys = from.keys;
  to.countedKeys = from.countedKeys?.slice() ?? null;
  to.index = from.index;
  to.sharesKeys = from.sharesKeys;
  to.nextKey = from.nextKey;
  to.pointer = from.pointer;
  to.cursors = from.cursors;
  to.layout = from.layout;
  to.capacity = from.capacity;
  to.holes = from.holes;
  to.declared = from.declared;
  return to;
}

/** Take it and restore it, as often as needed, while no PHP code runs; or see `once`. The host is no part of it. */
export function takeSnapshot(options: SnapshotOptions = {}): Snapshot {
  return uncounted(() => new Walk(options).run());
}
