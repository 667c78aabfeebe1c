import { Block, type BlockVisitor } from '../../../heap/allocator.ts';
import { ZVAL_SIZE } from '../../../heap/blocks.ts';
import { listOf, put } from '../../../heap/elements.ts';
import { pooled } from '../../../heap/pool.ts';
import { release, releaseAll } from '../../../heap/release.ts';
import { callMethod } from '../../../runtime/calls/calls.ts';
import { phpError } from '../../../runtime/errors/exceptions.ts';
import { argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import { newObject } from '../../../runtime/objects/objects.ts';
import { toBool, toKey } from '../../../runtime/operators/conversions.ts';
import { request } from '../../../runtime/request.ts';
import { PhpArray } from '../../../values/array.ts';
import type { Visitor } from '../../../values/children.ts';
import { INT_MAX, parseNumeric } from '../../../values/numbers.ts';
import { type Native, PhpObject } from '../../../values/object.ts';
import { paceAt, reserveElements } from '../../../values/pacing.ts';
import { isString, textOf } from '../../../values/strings.ts';
import { typeName } from '../../../values/type-names.ts';
import { deref, isInt, retain, type Value } from '../../../values/value.ts';
import { newInternalIterator } from '../../core/interfaces.ts';
import { builtinClass } from '../../declare.ts';
import { eachSlot, filtered } from '../../standard/arrays/copying.ts';
import { Table } from '../../standard/arrays/table.ts';
import { callOffsetGet, ContainerIterator, loadMembers, membersOf, overrides, refuseByRef } from '../support.ts';

class FixedArray implements Native {
  readonly goesFirst = true;
  /** Owned. */
  items: Value[] = [];
  readonly block = new Block();

  visitBlocks(visit: BlockVisitor): void {
    visit(this.block.size);
  }

  visit(visit: Visitor): void {
    this.items.forEach((item, index) => visit(item, 'element', index));
  }

  visitInReleaseOrder(visit: Visitor): void {
    for (let index = this.items.length - 1; index >= 0; index--) visit(this.items[index], 'element', index);
  }
}

function itemsOf(object: PhpObject): Value[] {
  return (object.native as FixedArray).items;
}

function makeRoom(object: PhpObject, size = itemsOf(object).length): void {
  (object.native as FixedArray).block.resize(size * ZVAL_SIZE);
}

function resize(object: PhpObject, size: number): void {
  if (size < 0) throw argumentValueError(1, 'must be greater than or equal to 0');
  makeRoom(object, size);
  reserveElements(size);
  const items = itemsOf(object);
  while (items.length < size) paceAt(items.push(null));
  const removed = items.splice(size);
  releaseAll(size === 0 ? removed.reverse() : removed);
}

function indexFor(offset: Value | undefined): number {
  if (offset === undefined) throw phpError('Error', '[] operator not supported for SplFixedArray');
  if (Number.isSafeInteger(offset)) return offset as number;
  const isUsable = offset !== null && !(offset instanceof PhpArray || offset instanceof PhpObject);
  const index = isString(offset) ? parseNumeric(textOf(offset)) : isUsable ? toKey(offset) : undefined;
  if (isInt(index)) return Number(index);
  throw phpError('TypeError', `Cannot access offset of type ${typeName(offset)} on SplFixedArray`);
}

function checkedIndex(object: PhpObject, offset: Value | undefined): number {
  const index = indexFor(offset);
  if (index < 0 || index >= itemsOf(object).length) {
    throw phpError('OutOfBoundsException', 'Index invalid or out of range');
  }
  return index;
}

function read(object: PhpObject, offset: Value | undefined): Value {
  return itemsOf(object)[checkedIndex(object, offset)];
}

function write(object: PhpObject, offset: Value | undefined, value: Value): void {
  const index = checkedIndex(object, offset);
  const items = itemsOf(object);
  const old = items[index];
  items[index] = retain(value);
  release(old);
}

function peek(object: PhpObject, offset: Value): Value {
  return itemsOf(object)[indexFor(offset)] ?? null;
}

function hasDimension(object: PhpObject, offset: Value, checkEmpty: boolean): boolean {
  if (overrides(object, 'offsetexists')) return toBool(callMethod(object, 'offsetExists', offset));
  return checkEmpty ? toBool(peek(object, offset)) : peek(object, offset) !== null;
}

function itemsAndMembers(object: PhpObject): PhpArray {
  const result = listOf(itemsOf(object));
  eachSlot(membersOf(object, String), (slot, key) => put(result, key, slot));
  return result;
}

class ItemIterator extends ContainerIterator {
  private index = 0;

  rewind(): void {
    this.index = 0;
  }

  valid(): boolean {
    return this.index < itemsOf(this.object).length;
  }

  current(): Value {
    return read(this.object, this.index);
  }

  key(): Value {
    return this.index;
  }

  next(): void {
    this.index++;
  }

  /** Zend's has no get_gc, so a cycle through it is never collected. */
  override visit(visit: Visitor): void {
    if (!request.roots.isTracing) super.visit(visit);
  }
}

builtinClass('class SplFixedArray implements IteratorAggregate, ArrayAccess, Countable, JsonSerializable')
  .handlers({
    create(object) {
      object.native = new FixedArray();
    },
    clone(copy, original) {
      (copy.native as FixedArray).items = itemsOf(original).map(retain);
      makeRoom(copy);
    },
    propertiesFor: (object, purpose) => (purpose === 'objectVars' ? undefined : itemsAndMembers(object)),
    iterate(object, byRef) {
      if (overrides(object, 'getiterator')) return undefined;
      refuseByRef(byRef);
      return new ItemIterator(object);
    },
    readDimension(object, offset, mode) {
      if (mode === 'quiet' && !hasDimension(object, offset ?? null, false)) return null;
      return overrides(object, 'offsetget') ? callOffsetGet(object, offset ?? null) : read(object, offset);
    },
    writeDimension(object, offset, value) {
      if (overrides(object, 'offsetset')) callMethod(object, 'offsetSet', offset ?? null, value);
      else write(object, offset, value);
    },
    hasDimension,
    unsetDimension(object, offset) {
      if (overrides(object, 'offsetunset')) callMethod(object, 'offsetUnset', offset);
      else write(object, offset, null);
    },
  })
  .method('public function __construct(int $size = 0)', (self, size) => {
    if (size < 0 || itemsOf(self).length === 0) resize(self, size);
  })
  .method(
    "#[Deprecated(since: '8.4', message: 'this method is obsolete, as serialization hooks are provided by __unserialize() and __serialize()')] public function __wakeup(): ~void",
    (self) => {
      const items = itemsOf(self);
      if (items.length > 0) return;
      const table = new Table(self);
      for (let position = table.skipHoles(0); position < table.end; position = table.skipHoles(position + 1)) {
        items.push(retain(deref(pooled(table.takeAt(position))!)));
      }
      makeRoom(self);
    },
  )
  .method('public function __serialize(): array', itemsAndMembers)
  .method('public function __unserialize(array $data): void', (self, data) => {
    const items = itemsOf(self);
    if (items.length > 0) return;
    for (const [key, value] of data.entries()) if (typeof key !== 'string') items.push(retain(value));
    makeRoom(self);
    loadMembers(
      self,
      filtered(data, (_, key) => isString(key)),
    );
  })
  .method('public function count(): ~int', (self) => itemsOf(self).length)
  .method('public function toArray(): ~array', (self) => listOf(itemsOf(self)))
  .method(
    'public static function fromArray(array $array, bool $preserveKeys = true): ~SplFixedArray',
    (_, array, preserveKeys) => {
      const entries = [...array.entries()].map(([key, value], index) => [preserveKeys ? key : index, value] as const);
      let size = 0;
      for (const [key] of entries) {
        if (typeof key === 'string' || key < 0) {
          throw phpError('InvalidArgumentException', 'array must contain only positive integer keys');
        }
        if (key === INT_MAX) throw phpError('InvalidArgumentException', 'integer overflow detected');
        size = Math.max(size, Number(key) + 1);
      }
      const result = newObject('SplFixedArray');
      resize(result, size);
      for (const [key, value] of entries) write(result, key, value);
      return result;
    },
  )
  .method('public function getSize(): ~int', (self) => itemsOf(self).length)
  .method('public function setSize(int $size): ~true', (self, size) => {
    resize(self, size);
    return true;
  })
  .method('public function offsetExists($index): ~bool', (self, index) => peek(self, index) !== null)
  .method('public function offsetGet($index): ~mixed', read)
  .method('public function offsetSet($index, mixed $value): ~void', write)
  .method('public function offsetUnset($index): ~void', (self, index) => write(self, index, null))
  .method('public function getIterator(): Iterator', (self) => newInternalIterator(new ItemIterator(self)))
  .method('public function jsonSerialize(): array', (self) => listOf(itemsOf(self)));
