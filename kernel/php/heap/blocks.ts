// The one place that lists the blocks that Zend would have for a value. Freeing, the audit and the magics all use it.
import type { PhpClass } from '../runtime/classes/class.ts';
import { request } from '../runtime/request.ts';
import { PhpArray } from '../values/array.ts';
import { OBJECT_SHARES_TABLE, PhpObject } from '../values/object.ts';
import { type Resource } from '../values/resource.ts';
import { CountedString, stringSize } from '../values/strings.ts';
import { ARRAY_HEADER, tableSize } from '../values/table.ts';
import { type Counted, IMMORTAL, isCounted, Ref, REFERENCE_SIZE, type Slot } from '../values/value.ts';
import { allocatedSize, type BlockVisitor } from './allocator.ts';

export const ZVAL_SIZE = 16;
const OBJECT_HEADER = 40;
const RESOURCE_SIZE = 32;
/** PHP opens these before the script starts. */
const STANDARD_STREAMS = 3;

/** The header of an instance of a built-in class that has state of its own, or of a subclass. */
const BUILTIN_HEADERS = new Map(
  Object.entries({
    arrayiterator: 144,
    arrayobject: 144,
    closure: 344,
    dateinterval: 64,
    dateperiod: 96,
    datetimeinterface: 48,
    datetimezone: 80,
    fiber: 352,
    generator: 304,
    iteratoriterator: 176,
    multipleiterator: 144,
    recursiveiteratoriterator: 192,
    reflectiontype: 80,
    reflector: 80,
    spldoublylinkedlist: 128,
    splfileinfo: 4200,
    splfixedarray: 96,
    splheap: 96,
    splobjectstorage: 144,
    splpriorityqueue: 96,
    weakmap: 96,
    weakreference: 48,
  }),
);

/** The state of an open resource, as that of a plain file's stream is. It is an estimate. */
const STATE_SIZES = new Map([
  ['stream', [224, 192, 16]],
  ['stream-context', [32, 56]],
]);

function measureInstance({ ancestors, magic, slotProperties }: PhpClass): number {
  const header = [...ancestors].map((key) => BUILTIN_HEADERS.get(key)).find(Boolean) ?? OBJECT_HEADER;
  // One more slot notes which of these methods are running.
  const hasGuard = (magic.get ?? magic.set ?? magic.isset ?? magic.unset ?? magic.debugInfo) !== null;
  return header + ZVAL_SIZE * (slotProperties.length + Number(hasGuard));
}

export function instanceSize(cls: PhpClass): number {
  return cls.instanceSize !== 0 ? cls.instanceSize : (cls.instanceSize = measureInstance(cls));
}

export function visitResourceState(
  { id, type, state }: Pick<Resource, 'id' | 'type' | 'state'>,
  visit: BlockVisitor,
): void {
  if (id > STANDARD_STREAMS) for (const size of STATE_SIZES.get(type) ?? []) visit(size);
  state?.visitBlocks?.(visit);
}

/** Not those of the values that it holds. A size of 0 is no block. */
export function visitBlocks(value: Counted, visit: BlockVisitor): void {
  if (value instanceof CountedString) {
    visit(value.bytes);
  } else if (value instanceof PhpArray) {
    visit(ARRAY_HEADER);
    visit(tableSize(value.layout, value.capacity));
  } else if (value instanceof PhpObject) {
    visit(instanceSize(value.cls));
    if (value.dynamic !== null && !(value.flags & OBJECT_SHARES_TABLE)) visitBlocks(value.dynamic, visit);
    value.native?.visitBlocks?.(visit);
  } else if (value instanceof Ref) {
    visit(REFERENCE_SIZE);
  } else {
    if (value.id > STANDARD_STREAMS) visit(RESOURCE_SIZE);
    visitResourceState(value, visit);
  }
}

/** The blocks that belong to no value, but come and go. */
export function visitRequestBlocks(visit: BlockVisitor): void {
  request.objects.visitBlocks(visit);
  request.vmStack.visitBlocks(visit);
  for (const state of request.extensions) state.visitBlocks?.(visit);
}

export function sumOfBlocks(listBlocks: (visit: BlockVisitor) => void): number {
  let bytes = 0;
  listBlocks((size, count = 1) => (bytes += size === 0 ? 0 : count * allocatedSize(size)));
  return bytes;
}

/** What the value itself adds to `memory_get_usage()`, without the values that it holds. */
export function ownBytes(slot: Slot): number {
  if (!isCounted(slot) || slot.rc > IMMORTAL / 2) return 0;
  if (slot instanceof CountedString) return allocatedSize(slot.bytes || stringSize(slot.text.length));
  const tableBytes =
    slot instanceof PhpObject && slot.flags & OBJECT_SHARES_TABLE && slot.dynamic!.rc === 1
      ? ownBytes(slot.dynamic)
      : 0;
  return tableBytes + sumOfBlocks((visit) => visitBlocks(slot, visit));
}
