import { Block, type BlockVisitor, memory } from '../../../heap/allocator.ts';
import { ZVAL_SIZE } from '../../../heap/blocks.ts';
import { listOf, recordOf } from '../../../heap/elements.ts';
import { pooled, scoped } from '../../../heap/pool.ts';
import { release } from '../../../heap/release.ts';
import { callMethod } from '../../../runtime/calls/calls.ts';
import type { PhpClass } from '../../../runtime/classes/class.ts';
import { guarded, phpError, throwIfPending } from '../../../runtime/errors/exceptions.ts';
import { compare } from '../../../runtime/operators/comparison.ts';
import { toInt } from '../../../runtime/operators/conversions.ts';
import { request } from '../../../runtime/request.ts';
import { PhpArray } from '../../../values/array.ts';
import type { Visitor } from '../../../values/children.ts';
import type { Native, PhpObject } from '../../../values/object.ts';
import { capacityFor } from '../../../values/table.ts';
import { isInt, retain, type Value } from '../../../values/value.ts';
import { builtinClass, type ClassBuilder } from '../../declare.ts';
import {
  ContainerIterator,
  debugInfo,
  loadMembers,
  membersOf,
  overrides,
  overridesIteration,
  refuseByRef,
} from '../support.ts';

const EXTR_DATA = 1;
const EXTR_PRIORITY = 2;
const EXTR_BOTH = 3;
const HEAP_SIZE = 64;
const FIRST_CAPACITY = 64;

/** In a plain heap, the priority is all there is. Both fields are owned. */
interface Entry {
  priority: Value;
  data: Value;
}

class Heap implements Native {
  readonly needsProperties = true;
  entries: Entry[] = [];
  flags = 0;
  isCorrupted = false;
  isBeingChanged = false;
  readonly kind: 'min' | 'max' | 'queue';
  private readonly elements = new Block();

  constructor(cls: PhpClass) {
    this.kind = cls.isA('splpriorityqueue') ? 'queue' : cls.isA('splminheap') ? 'min' : 'max';
    if (this.kind === 'queue') this.flags = EXTR_DATA;
    memory.allocate(HEAP_SIZE);
    this.makeRoom(FIRST_CAPACITY);
  }

  makeRoom(count: number): this {
    const size = capacityFor(count) * ZVAL_SIZE * (this.kind === 'queue' ? 2 : 1);
    if (size > this.elements.size) this.elements.resize(size);
    return this;
  }

  visitBlocks(visit: BlockVisitor): void {
    visit(HEAP_SIZE);
    visit(this.elements.size);
  }

  visit(visit: Visitor): void {
    for (const { data, priority } of this.entries) {
      visit(data, 'internal', 'queued value');
      visit(priority, 'internal', this.kind === 'queue' ? 'priority' : 'heap element');
    }
  }

  check(forChange: boolean): this {
    if (this.isCorrupted) {
      throw phpError('RuntimeException', 'Heap is corrupted, heap properties are no longer ensured.');
    }
    if (forChange && this.isBeingChanged) {
      throw phpError('RuntimeException', 'Heap cannot be changed when it is already being modified.');
    }
    return this;
  }

  /** An entry as PHP code sees it. */
  present({ data, priority }: Entry, flags = this.flags): Value {
    if (this.kind !== 'queue' || flags === EXTR_PRIORITY) return priority;
    return flags === EXTR_DATA ? data : recordOf({ data, priority });
  }

  toList(): PhpArray {
    return listOf(this.entries.map((entry) => this.present(entry, EXTR_BOTH)));
  }
}

function heapOf(object: PhpObject): Heap {
  return object.native as Heap;
}

type EntryOrder = (left: Entry, right: Entry) => number;

/** Runs a change that compares entries. A comparison that throws leaves the heap corrupted. */
function reorder(object: PhpObject, change: (entries: Entry[], order: EntryOrder) => void): void {
  const heap = heapOf(object);
  const order: EntryOrder = overrides(object, 'compare')
    ? (left, right) => scoped(() => Number(toInt(callMethod(object, 'compare', left.priority, right.priority))))
    : (left, right) =>
        heap.kind === 'min' ? compare(right.priority, left.priority) : compare(left.priority, right.priority);
  heap.isBeingChanged = true;
  guarded(() => change(heap.entries, order));
  heap.isBeingChanged = false;
  if (request.exception !== null) heap.isCorrupted = true;
  throwIfPending();
}

function insert(object: PhpObject, priority: Value, data: Value = null): true {
  const entry = { priority, data };
  const heap = heapOf(object).check(true);
  heap.makeRoom(heap.entries.length + 1).entries.push(entry);
  retain(priority);
  retain(data);
  reorder(object, (entries, order) => {
    for (let index = entries.length - 1; index > 0;) {
      const parent = (index - 1) >> 1;
      if (order(entries[parent], entry) >= 0) break;
      entries[index] = entries[parent];
      entries[(index = parent)] = entry;
    }
  });
  return true;
}

/** `dispose` takes over the top entry's counts, before any comparison. */
function removeTop(object: PhpObject, dispose: (value: Value) => void): Entry | undefined {
  const heap = heapOf(object).check(true);
  const top = heap.entries[0];
  const bottom = heap.entries.pop();
  if (bottom === undefined) return undefined;
  if (top !== bottom) heap.entries[0] = bottom;
  reorder(object, (entries, order) => {
    dispose(top.data);
    dispose(top.priority);
    for (let index = 0; index < entries.length >> 1;) {
      let child = 2 * index + 1;
      if (order(entries[child + 1] ?? bottom, entries[child]) > 0) child++;
      if (order(bottom, entries[child] ?? bottom) >= 0 || child === entries.length) break;
      entries[index] = entries[child];
      entries[(index = child)] = bottom;
    }
  });
  return top;
}

function extract(object: PhpObject): Value {
  const entry = removeTop(object, pooled);
  if (entry === undefined) throw phpError('RuntimeException', "Can't extract from an empty heap");
  return heapOf(object).present(entry);
}

function current(heap: Heap): Value {
  return heap.entries.length === 0 ? null : heap.present(heap.entries[0]);
}

function top(object: PhpObject): Value {
  const heap = heapOf(object).check(false);
  if (heap.entries.length === 0) throw phpError('RuntimeException', "Can't peek at an empty heap");
  return current(heap);
}

function unserialize(object: PhpObject, data: PhpArray): void {
  const heap = heapOf(object).check(true);
  const invalid = (): unknown =>
    phpError('Exception', `Invalid serialization data for ${object.cls.displayName} object`);
  const [members, state] = [data.get(0), data.get(1)];
  if (data.size !== 2 || !(members instanceof PhpArray) || !(state instanceof PhpArray)) throw invalid();
  loadMembers(object, members);
  const [flags, elements] = [state.get('flags'), state.get('heap_elements')];
  if (!isInt(flags) || !(elements instanceof PhpArray)) throw invalid();
  if (heap.kind === 'queue' ? (Number(flags) & EXTR_BOTH) === 0 : flags !== 0) throw invalid();
  heap.flags = Number(flags) & EXTR_BOTH;
  for (const element of elements.toValues()) if (!guarded(() => restoreElement(object, element))) throw invalid();
}

function restoreElement(object: PhpObject, element: Value): boolean {
  if (heapOf(object).kind !== 'queue') return insert(object, element);
  if (!(element instanceof PhpArray) || element.size !== 2 || !element.has('data') || !element.has('priority')) {
    return false;
  }
  return insert(object, element.get('priority')!, element.get('data'));
}

class HeapIterator extends ContainerIterator {
  rewind(): void {}

  valid(): boolean {
    return heapOf(this.object).entries.length > 0;
  }

  current(): Value {
    return current(heapOf(this.object).check(false));
  }

  key(): Value {
    return heapOf(this.object).entries.length - 1;
  }

  next(): void {
    removeTop(this.object, release);
  }
}

function withIteration(builder: ClassBuilder): ClassBuilder {
  return builder
    .handlers({
      create(object) {
        object.native = new Heap(object.cls);
      },
      clone(copy, original) {
        const { entries, flags, isCorrupted } = heapOf(original);
        const copies = entries.map(({ data, priority }) => ({ priority: retain(priority), data: retain(data) }));
        Object.assign(heapOf(copy).makeRoom(copies.length), { entries: copies, flags, isCorrupted });
      },
      iterate(object, byRef) {
        if (overridesIteration(object)) return undefined;
        refuseByRef(byRef);
        return new HeapIterator(object);
      },
    })
    .method('public function count(): ~int', (self) => heapOf(self).entries.length)
    .method('public function isEmpty(): ~bool', (self) => heapOf(self).entries.length === 0)
    .method('public function rewind(): ~void', () => null)
    .method('public function current(): ~mixed', (self) => current(heapOf(self)))
    .method('public function key(): ~int', (self) => heapOf(self).entries.length - 1)
    .method('public function next(): ~void', (self) => {
      removeTop(self, release);
    })
    .method('public function valid(): ~bool', (self) => heapOf(self).entries.length > 0)
    .method('public function recoverFromCorruption(): ~true', (self) => {
      heapOf(self).isCorrupted = false;
      return true;
    });
}

function withSerialization(builder: ClassBuilder, name: string): ClassBuilder {
  return builder
    .method('public function __debugInfo(): ~array', (self) => {
      const heap = heapOf(self);
      return debugInfo(self, name, { flags: heap.flags, isCorrupted: heap.isCorrupted, heap: heap.toList() });
    })
    .method('public function __serialize(): ~array', (self) => {
      const heap = heapOf(self).check(false);
      if (heap.isBeingChanged) throw phpError('RuntimeException', 'Cannot serialize heap while it is being modified.');
      return listOf([membersOf(self), recordOf({ flags: heap.flags, heap_elements: heap.toList() })]);
    })
    .method('public function __unserialize(array $data): ~void', unserialize);
}

const plainHeap = builtinClass('abstract class SplHeap implements Countable, Iterator')
  .method('public function extract(): ~mixed', extract)
  .method('public function insert(mixed $value): ~true', (self, value) => insert(self, value))
  .method('public function top(): ~mixed', top);
withIteration(plainHeap)
  .members('abstract protected function compare(mixed $value1, mixed $value2): ~int;')
  .method('public function isCorrupted(): ~bool', (self) => heapOf(self).isCorrupted);
withSerialization(plainHeap, 'SplHeap');

builtinClass('class SplMinHeap extends SplHeap').method(
  'protected function compare(mixed $value1, mixed $value2): ~int',
  (_, left, right) => compare(right, left),
);

builtinClass('class SplMaxHeap extends SplHeap').method(
  'protected function compare(mixed $value1, mixed $value2): ~int',
  (_, left, right) => compare(left, right),
);

const queue = builtinClass('class SplPriorityQueue implements Countable, Iterator')
  .members('const int EXTR_BOTH = 3; const int EXTR_PRIORITY = 2; const int EXTR_DATA = 1;')
  .method('public function compare(mixed $priority1, mixed $priority2): ~int', (_, left, right) => compare(left, right))
  .method('public function insert(mixed $value, mixed $priority): ~true', (self, value, priority) =>
    insert(self, priority, value),
  )
  .method('public function setExtractFlags(int $flags): ~int', (self, flags) => {
    if ((flags & EXTR_BOTH) === 0) throw phpError('RuntimeException', 'Must specify at least one extract flag');
    return (heapOf(self).flags = flags & EXTR_BOTH);
  })
  .method('public function top(): ~mixed', top)
  .method('public function extract(): ~mixed', extract);
withIteration(queue)
  .method('public function isCorrupted(): ~bool', (self) => heapOf(self).isCorrupted)
  .method('public function getExtractFlags(): ~int', (self) => heapOf(self).flags);
withSerialization(queue, 'SplPriorityQueue');
