// What happens when a count reaches zero: the destructor runs, and then what the value holds is released, depth first,
// in Zend's order. Shallow values are freed by recursion, which is fastest. Deep ones, and all inside a fiber, are
// freed from a worklist, which takes a chain of any length and can wait while a destructor suspends.
import { ClosureState } from '../runtime/calls/closure.ts';
import { type Pending, restoreException } from '../runtime/errors/exceptions.ts';
import { Frame, type Outcome, SWITCH } from '../runtime/frames/frame.ts';
import { request } from '../runtime/request.ts';
import { removeTypeSource } from '../runtime/symbols/references.ts';
import { PhpArray } from '../values/array.ts';
import { isArray, isObject, isPlainObject, visitInReleaseOrder, type Visitor } from '../values/children.ts';
import { OBJECT_CONSTRUCTOR_FAILED, OBJECT_DESTRUCTED, OBJECT_SHARES_TABLE, PhpObject } from '../values/object.ts';
import { CountedString, freeString, releaseString } from '../values/strings.ts';
import { ARRAY_HEADER, NO_TABLE, tableSize } from '../values/table.ts';
import {
  type Counted,
  GC_FREED,
  GC_NOT_COLLECTABLE,
  IMMORTAL,
  isCounted,
  PhpFloat,
  Ref,
  type Slot,
} from '../values/value.ts';
import { freeBlocks, memory } from './allocator.ts';
import { visitBlocks } from './blocks.ts';
import { callDestructor, endDestructor, hasDestructor, type SuspendedDestructor } from './destructors.ts';
import { notePossibleRoot, releaseTemporary } from './release.ts';
import { closeResource } from './resources.ts';
import { takeWeakHolders } from './weak-entries.ts';

/** A marker in the worklist: all that the value under it held has been released, so that value can be finished. */
const FINISH = 0;
const DEEPEST_RECURSION = 40;
const DEEPEST_DATA = 2;

/** A stack of values to release. Any number but FINISH is the handle of an iterator, to be recycled. */
export type Work = (Counted | number)[];

/** Disposes of a value whose count has reached zero. */
export function destroy(value: Counted | PhpFloat): void {
  if (!(value.gc & GC_NOT_COLLECTABLE)) destroyCounted(value as Counted);
  else if (value instanceof CountedString) freeString(value);
  else if (value instanceof PhpFloat) value.rc = IMMORTAL;
  else destroyCounted(value);
}

function destroyCounted(value: Counted): void {
  if (request.parked !== null) {
    // An earlier destructor is suspending its fiber, and this one has to wait its turn.
    value.rc = 1;
    request.parked.bottom.remaining.unshift(value);
  } else if (request.fiber === null) {
    freeByRecursion(value, 0);
  } else {
    freeByWorklist(value);
  }
}

function freeByWorklist(value: Counted): void {
  const mark = request.work.length;
  begin(value, mark);
  runWork(mark);
}

/** Frees in the same order as the worklist, but faster. Only for use where no destructor can suspend a fiber. */
function freeByRecursion(value: Counted, depth: number): void {
  if (value.gc & GC_FREED) return;
  if (depth > DEEPEST_RECURSION || hasIterators(value)) {
    freeByWorklist(value);
  } else if (isObject(value)) {
    freeObjectByRecursion(value, depth);
  } else if (isArray(value)) {
    freeArrayByRecursion(value, depth);
  } else {
    freeByWorklist(value);
  }
}

function freeArrayByRecursion(array: PhpArray, depth: number): void {
  const { observer } = request;
  if (observer?.ignoresData === true && holdsOnlyData(array, 0)) return freeData(array);
  observer?.dying?.(array);
  if (array.gc !== 0) request.roots.remove(array);
  array.gc |= GC_FREED;
  releaseSlots(array.values, depth);
  freeArrayBlocks(array);
  observer?.freed?.(array);
}

function freeData(array: PhpArray): void {
  if (array.gc !== 0) request.roots.remove(array);
  array.gc |= GC_FREED;
  const { values } = array;
  for (let index = 0; index < values.length; index++) {
    const slot = values[index];
    if (typeof slot !== 'object' || slot === null) continue;
    if (slot instanceof CountedString) releaseString(slot);
    else if (--slot.rc === 0) freeData(slot as PhpArray);
    else if (slot.gc === 0) notePossibleRoot(slot as Counted);
  }
  freeArrayBlocks(array);
}

/** The same as `visitBlocks(array, freeBlocks)`, but faster. Its keys go with its table. */
function freeArrayBlocks(array: PhpArray): void {
  const { layout, capacity } = array;
  array.releaseKeys();
  memory.free(ARRAY_HEADER);
  if (layout !== NO_TABLE) memory.free(tableSize(layout, capacity));
}

function freeObjectBlocks(object: PhpObject): void {
  if (object.native === null && object.dynamic === null) memory.free(object.cls.instanceSize);
  else visitBlocks(object, freeBlocks);
}

/** A quick test that freeing the array frees no object, so that the heap's observer need not be told. */
function holdsOnlyData({ values }: PhpArray, depth: number): boolean {
  for (let index = 0; index < values.length; index++) {
    const slot = values[index];
    if (typeof slot !== 'object' || slot === null || slot.rc > IMMORTAL / 2) continue;
    if (slot instanceof CountedString) continue;
    if (slot.rc > 1 || !isArray(slot as Counted)) return false;
    if (depth === DEEPEST_DATA || !holdsOnlyData(slot as PhpArray, depth + 1)) return false;
  }
  return true;
}

function releaseSlots(slots: Slot[], depth: number): void {
  for (let index = 0; index < slots.length; index++) {
    const slot = slots[index];
    if (typeof slot !== 'object' || slot === null) continue;
    if (--slot.rc !== 0) {
      if (slot.gc === 0) notePossibleRoot(slot as Counted);
    } else if (slot.gc & GC_NOT_COLLECTABLE) {
      destroy(slot);
    } else {
      freeByRecursion(slot as Counted, depth + 1);
    }
  }
}

function freeObjectByRecursion(object: PhpObject, depth: number): void {
  request.observer?.dying?.(object);
  object.rc = 1;
  if (!(object.flags & OBJECT_DESTRUCTED)) {
    object.flags |= OBJECT_DESTRUCTED;
    if (hasDestructor(object)) callDestructor(object, false);
    if (object.rc > 1) {
      object.rc--;
      request.observer?.resurrected?.(object);
      return;
    }
  }
  object.gc |= GC_FREED;
  releaseSlots(detachContents(object), depth);
  freeObjectBlocks(object);
  finish(object);
}

/** Frees what the collector found, whatever its count. It stays in the root buffer. */
export function freeGarbage(value: Counted): void {
  const mark = request.work.length;
  request.observer?.collecting?.(value);
  value.rc++;
  if (request.fiber === null && !hasIterators(value) && (isObject(value) || isArray(value))) {
    value.gc |= GC_FREED;
    releaseSlots(isObject(value) ? detachContents(value) : value.values, 0);
    if (isObject(value)) freeObjectBlocks(value);
    else freeArrayBlocks(value);
  } else {
    scheduleContents(value);
    runWork(mark);
  }
  if (isObject(value)) request.objects.recycle(value.handle);
  request.observer?.freed?.(value);
}

function runWork(mark: number): void {
  const { work } = request;
  while (work.length > mark) {
    const item = work.pop()!;
    if (item === FINISH) finish(work.pop() as Counted);
    else if (typeof item === 'number') request.objects.recycle(item);
    else if (--item.rc === 0) begin(item, mark);
    else if (item.gc === 0) notePossibleRoot(item);
  }
}

function begin(value: Counted, mark: number): void {
  if (value instanceof CountedString) return freeString(value);
  if (value.gc & GC_FREED) return;
  const { observer } = request;
  observer?.dying?.(value);
  if (value instanceof PhpObject) {
    beginObject(value, mark);
    return;
  }
  if (observer !== null) request.work.push(value, FINISH);
  if (value instanceof PhpArray || value instanceof Ref) {
    if (value.gc !== 0) request.roots.remove(value);
    scheduleContents(value);
  } else {
    request.resources.delete(value.id);
    closeResource(value);
    visitBlocks(value, freeBlocks);
  }
}

/** Calls the destructor, and then frees the object unless that gave it a new holder (zend_objects_store_del). */
function beginObject(object: PhpObject, mark: number): void {
  object.rc = 1;
  if (!(object.flags & OBJECT_DESTRUCTED)) {
    object.flags |= OBJECT_DESTRUCTED;
    const suspended = hasDestructor(object) ? callDestructor(object, true) : null;
    if (suspended !== null) {
      park(object, suspended, request.work.splice(mark));
      return;
    }
  }
  freeUnlessResurrected(object);
}

function freeUnlessResurrected(object: PhpObject): void {
  if (object.rc > 1) {
    object.rc--;
    request.observer?.resurrected?.(object);
    return;
  }
  request.work.push(object, FINISH);
  scheduleContents(object);
}

function finish(value: Counted): void {
  if (value instanceof PhpObject) {
    value.rc = 0;
    request.roots.remove(value);
    request.objects.recycle(value.handle);
  }
  request.observer?.freed?.(value);
}

function takeContents(value: Counted): Slot[] {
  if (value instanceof PhpObject) return detachContents(value);
  if (!(value instanceof PhpArray)) return value instanceof Ref ? [value.value] : [];
  value.releaseKeys();
  return value.values;
}

function scheduleContents(value: Counted): void {
  value.gc |= GC_FREED;
  const contents = takeContents(value);
  visitBlocks(value, freeBlocks);
  const hasHandles = hasIterators(value);
  for (let index = contents.length - 1; index >= 0; index--) {
    const item = contents[index];
    if (isCounted(item) || (hasHandles && typeof item === 'number')) request.work.push(item);
  }
}

/**
 * Whether it keeps iterators open. Each has an object handle, which only the worklist gives back in the right order.
 */
function hasIterators(value: Counted): boolean {
  return isObject(value) && value.native?.visitInReleaseOrder !== undefined && !(value.native instanceof ClosureState);
}

/**
 * Removes an object from the object store, from weak references and from the types of references. Returns what it held,
 * in the order of release.
 */
function detachContents(object: PhpObject): Slot[] {
  const { slots, cls } = object;
  request.objects.byHandle[object.handle] = null;
  for (let slot = 0; slot < slots.length; slot++) {
    const held = slots[slot] as Ref | null;
    if (typeof held === 'object' && held?.typedBy !== undefined) removeTypeSource(held, cls.slotProperties[slot]);
  }
  return isPlainObject(object) ? slots : detachSpecialContents(object);
}

function detachSpecialContents(object: PhpObject): Slot[] {
  const { native, extras } = object;
  if (extras === null && native instanceof ClosureState) {
    native.free();
    return native.boundThis === null ? native.variables : [...native.variables, native.boundThis];
  }
  const contents: Slot[] = [];
  const add = (slot: Slot): void => {
    if (isCounted(slot)) contents.push(slot);
  };
  const weakValues = takeWeakHolders(object).map((holder) => holder.forget(object));
  if (weakValues.length > 0 && request.profile.weakMapsLetGoFirst) weakValues.splice(0).forEach(add);
  native?.free?.(object);
  if (object.flags & OBJECT_SHARES_TABLE) leaveSharedTable(object);
  visitInReleaseOrder(object, add, (handle) => contents.push(handle));
  weakValues.forEach(add);
  object.dynamic?.releaseKeys();
  extras?.guardNames?.forEach(releaseString);
  return contents;
}

/** If the object is the last holder, the table is its own again, and goes with it. */
function leaveSharedTable(object: PhpObject): void {
  const table = object.dynamic!;
  object.flags &= ~OBJECT_SHARES_TABLE;
  if (table.rc === 1 && !(table.gc & GC_FREED)) {
    request.roots.remove(table);
  } else {
    table.rc--;
    object.dynamic = null;
  }
}

/** When a destructor suspends its fiber, this frame lies under it, and goes on freeing once the fiber is resumed. */
export class FreeingFrame extends Frame {
  override fn = null;
  override self = null;
  override holder = null;
  readonly object: PhpObject;
  readonly remaining: Work;
  stashed: Pending | null;
  /** Those of `remaining` whose constructor has thrown. Zend marks them only as it comes to release them. */
  readonly unconstructed: PhpObject[] = [];

  constructor(object: PhpObject, stashed: Pending | null, remaining: Work) {
    super();
    this.object = object;
    this.stashed = stashed;
    this.remaining = remaining;
  }

  resume(result: Slot): Outcome {
    releaseTemporary(result);
    if (request.signal) return SWITCH;
    this.carryOn();
    return undefined;
  }

  unwind(): void {
    this.carryOn();
  }

  visit(visit: Visitor): void {
    visit(this.object, 'temporary', 'being destructed');
    visit(this.object, 'temporary', 'being destructed');
    if (this.stashed instanceof PhpObject) visit(this.stashed, 'temporary', 'exception in flight');
    this.remaining.forEach((item, index) => {
      if (typeof item !== 'number' && this.remaining[index + 1] !== FINISH) {
        visit(item, 'temporary', 'about to be released');
      }
    });
  }

  private carryOn(): void {
    request.frame = this.previous!;
    const mark = request.work.length;
    for (const item of this.remaining) request.work.push(item);
    endDestructor(this.object, null);
    restoreException(this.stashed);
    for (const object of this.unconstructed) object.flags |= OBJECT_CONSTRUCTOR_FAILED;
    freeUnlessResurrected(this.object);
    runWork(mark);
  }
}

/**
 * Sets aside the frames of a destructor that is suspending its fiber. The instruction that released the object has to
 * finish first; then the driver puts the frames back, and suspends.
 */
export function park(object: PhpObject, { top, stashed }: SuspendedDestructor, remaining: Work): void {
  const bottom = new FreeingFrame(object, stashed, remaining);
  let frame = top;
  while (frame.previous !== request.frame) frame = frame.previous!;
  frame.previous = bottom;
  request.parked = { top, bottom };
}
