import { replaced } from '../../../heap/elements.ts';
import { keep, pooled } from '../../../heap/pool.ts';
import { construct } from '../../../runtime/objects/objects.ts';
import { PhpArray } from '../../../values/array.ts';
import { PhpObject } from '../../../values/object.ts';
import { deref, Ref, retain, type Value } from '../../../values/value.ts';
import { builtinClass } from '../../declare.ts';
import type { Table } from '../../standard/arrays/table.ts';
import { ContainerIterator, overridesIteration, seekOutOfRange } from '../support.ts';
import { describeStorage, initializeWrapper, withArrayMethods } from './array-methods.ts';
import {
  type ArrayStorage,
  elementsOf,
  positionAfter,
  skipHidden,
  storageOf,
  writableElements,
} from './array-storage.ts';

const CHILD_ARRAYS_ONLY = 4;

function positionIn(self: PhpObject, table: Table): number {
  return skipHidden(table, storageOf(self).cursor.positionIn(table));
}

function rewind(self: PhpObject): void {
  const table = elementsOf(self);
  storageOf(self).cursor.moveTo(table, positionAfter(table, -1));
}

function next(self: PhpObject): void {
  const table = elementsOf(self);
  const position = positionIn(self, table);
  if (position < table.end) storageOf(self).cursor.moveTo(table, positionAfter(table, position));
}

/** Undefined at the end. */
function current(self: PhpObject): Value | undefined {
  const table = elementsOf(self);
  return deref(table.slotAt(positionIn(self, table)));
}

function key(self: PhpObject): Value {
  const table = elementsOf(self);
  const position = positionIn(self, table);
  return position < table.end ? table.heldKeyAt(position) : null;
}

class ElementIterator extends ContainerIterator {
  byRef = false;

  rewind(): void {
    rewind(this.object);
  }

  valid(): boolean {
    return current(this.object) !== undefined;
  }

  current(): Value | Ref {
    const value = current(this.object);
    if (!this.byRef || value === undefined) return value ?? null;
    const table = writableElements(this.object);
    return table.refAt(positionIn(this.object, table));
  }

  key(): Value {
    return key(this.object);
  }

  next(): void {
    next(this.object);
  }
}

withArrayMethods(
  builtinClass('class ArrayIterator implements SeekableIterator, ArrayAccess, Serializable, Countable').method(
    'public function __construct(object|array $array = [], int $flags = 0)',
    initializeWrapper,
  ),
)
  .handlers({
    iterate: (object, byRef) =>
      overridesIteration(object) ? undefined : Object.assign(new ElementIterator(object), { byRef }),
  })
  .method('public function rewind(): ~void', rewind)
  .method('public function current(): ~mixed', current)
  .method('public function key(): ~string|int|null', key)
  .method('public function next(): ~void', next)
  .method('public function valid(): ~bool', (self) => current(self) !== undefined)
  .method('public function seek(int $offset): ~void', (self, offset) => {
    if (offset < 0) throw seekOutOfRange(offset);
    rewind(self);
    for (let step = 0; step < offset && current(self) !== undefined; step++) next(self);
    if (current(self) === undefined) throw seekOutOfRange(offset);
  })
  .method('public function __debugInfo(): ~array', describeStorage);

builtinClass('class RecursiveArrayIterator extends ArrayIterator implements RecursiveIterator')
  .members('const int CHILD_ARRAYS_ONLY = 4;')
  .method('public function hasChildren(): ~bool', (self) => {
    const value = current(self);
    return (
      value instanceof PhpArray || (value instanceof PhpObject && (storageOf(self).flags & CHILD_ARRAYS_ONLY) === 0)
    );
  })
  .method('public function getChildren(): ~?RecursiveArrayIterator', (self) => {
    const value = keep(current(self));
    const { flags } = storageOf(self);
    if (value === undefined || (value instanceof PhpObject && flags & CHILD_ARRAYS_ONLY)) return null;
    if (value instanceof PhpObject && value.cls.isA(self.cls.key)) return value;
    const child = construct(self.cls, value, flags);
    if (value instanceof PhpArray && current(self) === value) shareWithParent(self, storageOf(child));
    return child;
  });

/** Puts the child's copy of the current element in that element's place, so that changes reach the parent. */
function shareWithParent(parent: PhpObject, child: ArrayStorage): void {
  if (!(child.source instanceof PhpArray)) return;
  const table = writableElements(parent);
  const position = positionIn(parent, table);
  const slot = table.slotAt(position);
  child.isChild = true;
  if (slot instanceof Ref) slot.value = replaced(slot.value, child.source);
  else pooled(table.exchange(table.keyAt(position), retain(child.source)));
}
