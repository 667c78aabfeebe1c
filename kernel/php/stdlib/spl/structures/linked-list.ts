import { listOf } from '../../../heap/elements.ts';
import { keep, pooled } from '../../../heap/pool.ts';
import { release } from '../../../heap/release.ts';
import { deprecatedInFunction } from '../../../runtime/errors/diagnostics.ts';
import { phpError } from '../../../runtime/errors/exceptions.ts';
import { callerIsStrict } from '../../../runtime/frames/stack.ts';
import { argumentTypeError } from '../../../runtime/natives/argument-errors.ts';
import { countOf } from '../../../runtime/objects/iteration.ts';
import { toKey } from '../../../runtime/operators/conversions.ts';
import { PhpArray } from '../../../values/array.ts';
import { fitsInt, parseNumeric } from '../../../values/numbers.ts';
import type { PhpObject } from '../../../values/object.ts';
import { isString, textOf } from '../../../values/strings.ts';
import { valueName } from '../../../values/type-names.ts';
import { isInt, isNumber, numberOf, retain, type Value } from '../../../values/value.ts';
import { builtinClass } from '../../declare.ts';
import {
  ContainerIterator,
  debugInfo,
  illTypedData,
  loadMembers,
  membersOf,
  overrides,
  overridesIteration,
  refuseByRef,
} from '../support.ts';
import { DELETE, FIXED_DIRECTION, LIFO, type Link, LinkedList, ListCursor } from './list-state.ts';
import { readText, writeText } from './serialized-text.ts';

function listIn(object: PhpObject): LinkedList {
  return object.native as LinkedList;
}

function take(list: LinkedList, link: Link | null, verb: string): Value {
  if (link === null) throw phpError('RuntimeException', `Can't ${verb} from an empty datastructure`);
  return pooled(list.unlink(link));
}

function shift(self: PhpObject): Value {
  return take(listIn(self), listIn(self).head, 'shift');
}

function peek(link: Link | null): Value {
  if (link === null) throw phpError('RuntimeException', "Can't peek at an empty datastructure");
  return link.value!;
}

/** The offset methods declare no type, yet take their index as an int parameter would. */
function indexArgument(index: Value, type = 'int'): number {
  if (isInt(index)) return Number(index);
  if (!callerIsStrict()) {
    if (index === null) deprecatedInFunction(`Passing null to parameter #1 ($index) of type ${type} is deprecated`);
    const number = isString(index) ? parseNumeric(textOf(index)) : index;
    if (number === null || typeof number === 'boolean') return Number(number);
    if (isNumber(number) && fitsInt(numberOf(number))) return Number(toKey(number));
  }
  throw argumentTypeError(1, `must be of type ${type}, ${valueName(index)} given`);
}

class LinkIterator extends ContainerIterator {
  private readonly cursor = Object.assign(new ListCursor(), listIn(this.object).cursor);
  private readonly flags = listIn(this.object).flags;

  rewind(): void {
    this.cursor.rewind(listIn(this.object), this.flags);
  }

  valid(): boolean {
    return this.cursor.link?.value !== undefined;
  }

  current(): Value {
    return this.cursor.link?.value ?? null;
  }

  key(): Value {
    return this.cursor.index;
  }

  next(): void {
    this.cursor.advance(listIn(this.object), this.flags);
  }
}

builtinClass('class SplDoublyLinkedList implements Iterator, Countable, ArrayAccess, Serializable')
  .members(`
    const int IT_MODE_LIFO = 2;
    const int IT_MODE_FIFO = 0;
    const int IT_MODE_DELETE = 1;
    const int IT_MODE_KEEP = 0;
  `)
  .handlers({
    create(object) {
      const list = (object.native = new LinkedList());
      if (object.cls.isA('splstack')) list.flags = FIXED_DIRECTION | LIFO;
      else if (object.cls.isA('splqueue')) list.flags = FIXED_DIRECTION;
    },
    clone(copy, original) {
      const list = listIn(copy);
      for (const value of listIn(original).values()) list.insert(value);
      list.flags = listIn(original).flags;
      list.cursor.link = list.head;
    },
    iterate(object, byRef) {
      if (overridesIteration(object)) return undefined;
      refuseByRef(byRef);
      return new LinkIterator(object);
    },
  })
  .method('public function add(int $index, mixed $value): ~void', (self, index, value) => {
    const list = listIn(self);
    list.insert(value, index === list.size ? null : list.linkAt(index));
  })
  .method('public function pop(): ~mixed', (self) => take(listIn(self), listIn(self).tail, 'pop'))
  .method('public function shift(): ~mixed', shift)
  .method('public function push(mixed $value): ~void', (self, value) => listIn(self).insert(value))
  .method('public function unshift(mixed $value): ~void', (self, value) =>
    listIn(self).insert(value, listIn(self).head),
  )
  .method('public function top(): ~mixed', (self) => peek(listIn(self).tail))
  .method('public function bottom(): ~mixed', (self) => peek(listIn(self).head))
  .method('public function __debugInfo(): ~array', (self) =>
    debugInfo(self, 'SplDoublyLinkedList', { flags: listIn(self).flags, dllist: listOf(listIn(self).values()) }),
  )
  .method('public function count(): ~int', (self) => listIn(self).size)
  .method(
    'public function isEmpty(): ~bool',
    (self) => (overrides(self, 'count') ? countOf(self) : listIn(self).size) === 0,
  )
  .method('public function setIteratorMode(int $mode): ~int', (self, mode) => {
    const list = listIn(self);
    if (list.flags & FIXED_DIRECTION && (list.flags ^ mode) & LIFO) {
      throw phpError('RuntimeException', "Iterators' LIFO/FIFO modes for SplStack/SplQueue objects are frozen");
    }
    return (list.flags = (mode & (LIFO | DELETE)) | (list.flags & FIXED_DIRECTION));
  })
  .method('public function getIteratorMode(): ~int', (self) => listIn(self).flags)
  .method('public function offsetExists($index): ~bool', (self, offset) => {
    const index = indexArgument(offset);
    return index >= 0 && index < listIn(self).size;
  })
  .method('public function offsetGet($index): ~mixed', (self, index) => listIn(self).linkAt(indexArgument(index)).value)
  .method('public function offsetSet($index, mixed $value): ~void', (self, index, value) => {
    if (index === null) return listIn(self).insert(value);
    const link = listIn(self).linkAt(indexArgument(index, '?int'));
    const old = link.value;
    link.value = retain(value);
    release(old);
  })
  .method('public function offsetUnset($index): ~void', (self, index) => {
    const list = listIn(self);
    const link = list.linkAt(indexArgument(index));
    if (list.cursor.link === link) list.cursor.link = null;
    release(list.unlink(link));
  })
  .method('public function rewind(): ~void', (self) => listIn(self).cursor.rewind(listIn(self), listIn(self).flags))
  .method('public function current(): ~mixed', (self) => listIn(self).cursor.link?.value)
  .method('public function key(): ~int', (self) => listIn(self).cursor.index)
  .method('public function prev(): ~void', (self) =>
    listIn(self).cursor.advance(listIn(self), listIn(self).flags ^ LIFO),
  )
  .method('public function next(): ~void', (self) => listIn(self).cursor.advance(listIn(self), listIn(self).flags))
  .method('public function valid(): ~bool', (self) => listIn(self).cursor.link !== null)
  .method('public function unserialize(string $data): ~void', (self, data) =>
    readText(data, (reader) => {
      const list = listIn(self);
      while (list.tail !== null) release(list.unlink(list.tail));
      list.flags = reader.int();
      while (reader.skip(':')) list.insert(reader.value());
      if (!reader.isAtEnd) throw reader.failure();
    }),
  )
  .method('public function serialize(): ~string', (self) =>
    writeText((write) => [listIn(self).flags, ...listIn(self).values()].map(keep).map(write).join(':')),
  )
  .method('public function __serialize(): ~array', (self) =>
    listOf([listIn(self).flags, listOf(listIn(self).values()), membersOf(self)]),
  )
  .method('public function __unserialize(array $data): ~void', (self, data) => {
    const [flags, values, members] = [0, 1, 2].map((index) => data.get(index));
    if (!isInt(flags) || !(values instanceof PhpArray) || !(members instanceof PhpArray)) throw illTypedData();
    listIn(self).flags = Number(flags);
    for (const value of values.toValues()) listIn(self).insert(value);
    loadMembers(self, members);
  });

builtinClass('class SplQueue extends SplDoublyLinkedList')
  .method('public function enqueue(mixed $value): ~void', (self, value) => listIn(self).insert(value))
  .method('public function dequeue(): ~mixed', shift);

builtinClass('class SplStack extends SplDoublyLinkedList');
