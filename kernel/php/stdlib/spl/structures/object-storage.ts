import { listOf } from '../../../heap/elements.ts';
import { keep, scoped } from '../../../heap/pool.ts';
import { notePossibleRoot, release } from '../../../heap/release.ts';
import { callMethod } from '../../../runtime/calls/calls.ts';
import { phpError } from '../../../runtime/errors/exceptions.ts';
import { isOffsetReference } from '../../../runtime/frames/stack.ts';
import { holding } from '../../../runtime/objects/objects.ts';
import { compare } from '../../../runtime/operators/comparison.ts';
import { toBool } from '../../../runtime/operators/conversions.ts';
import { request } from '../../../runtime/request.ts';
import { PhpArray } from '../../../values/array.ts';
import { PhpObject } from '../../../values/object.ts';
import { unboxed } from '../../../values/strings.ts';
import { valueName } from '../../../values/type-names.ts';
import { isCounted, type Key, retain, type Value } from '../../../values/value.ts';
import { builtinClass } from '../../declare.ts';
import { objectHash } from '../functions.ts';
import {
  callOffsetGet,
  illTypedData,
  loadMembers,
  membersOf,
  objectArgument,
  overrides,
  seekOutOfRange,
} from '../support.ts';
import { mapOf, ObjectMap } from './object-map.ts';
import { readText, type TextReader, writeText } from './serialized-text.ts';

function keyOf(self: PhpObject, object: PhpObject): Key {
  if (!overrides(self, 'gethash')) return object.handle;
  const hash = unboxed(callMethod(self, 'getHash', object));
  if (typeof hash === 'string') return hash;
  throw phpError(
    'TypeError',
    `${self.cls.displayName}::getHash(): Return value must be of type string, ${valueName(hash)} returned`,
  );
}

function attach(self: PhpObject, object: PhpObject, datum: Value): void {
  mapOf(self).attach(keyOf(self, object), object, datum);
}

function detach(self: PhpObject, object: PhpObject): void {
  mapOf(self).detach(keyOf(self, object));
  mapOf(self).rewind();
}

function contains(self: PhpObject, object: PhpObject): boolean {
  return mapOf(self).data.has(keyOf(self, object));
}

function datumFor(self: PhpObject, object: PhpObject): Value {
  const datum = mapOf(self).data.get(keyOf(self, object));
  if (datum === undefined) throw phpError('UnexpectedValueException', 'Object not found');
  return datum;
}

function addAll(self: PhpObject, other: PhpObject): number {
  for (const [object, datum] of mapOf(other).entries()) {
    attach(self, object, datum);
    // PHP holds both for the time, and so makes possible roots of them.
    for (const held of [datum, object]) if (isCounted(held)) notePossibleRoot(held);
  }
  mapOf(self).index = 0;
  return mapOf(self).data.size;
}

/** Detaches each object of `source` that `isUnwanted`, releasing it at once. */
function removeEach(self: PhpObject, source: PhpObject, isUnwanted: (object: PhpObject) => boolean): number {
  const { objects } = mapOf(source);
  for (const [key] of Array.from(objects.slots())) {
    const unwanted = scoped(() => {
      const object = keep(objects.get(key));
      return object instanceof PhpObject && isUnwanted(object) ? keyOf(self, object) : undefined;
    });
    if (unwanted !== undefined) mapOf(self).detach(unwanted);
  }
  mapOf(self).rewind();
  return mapOf(self).data.size;
}

/** Whether an operator may go straight to the map, with no method call for a trace to show. */
function isDirect(self: PhpObject, offset: Value | undefined, ...methods: string[]): offset is PhpObject {
  if (!request.profile.storageSkipsItsMethods || isOffsetReference()) return false;
  return offset instanceof PhpObject && !overrides(self, 'gethash') && !methods.some((key) => overrides(self, key));
}

/** Zend's standard handlers hold the storage and the offset while they call a method. */
function byMethod<Result>(self: PhpObject, offset: Value, call: () => Result): Result {
  try {
    return holding(self, call);
  } finally {
    release(retain(offset));
  }
}

function hasDimension(self: PhpObject, offset: Value, checkEmpty: boolean): boolean {
  if (isDirect(self, offset, 'offsetget', 'offsetexists')) {
    return contains(self, offset) && (!checkEmpty || toBool(datumFor(self, offset)));
  }
  const passes = (method: string): boolean => toBool(callMethod(self, method, offset));
  return byMethod(self, offset, () => passes('offsetExists') && (!checkEmpty || passes('offsetGet')));
}

function compareStorages(left: Value, right: Value): number | undefined {
  if (!(left instanceof PhpObject && left.native instanceof ObjectMap)) return undefined;
  if (!(right instanceof PhpObject && right.native instanceof ObjectMap)) return undefined;
  const [ours, theirs] = [left.native.data, right.native.data];
  if (ours.size !== theirs.size) return ours.size < theirs.size ? -1 : 1;
  for (const [key, datum] of ours) {
    const order = theirs.has(key) ? compare(datum, theirs.get(key)!) : 1;
    if (order !== 0) return order;
  }
  return undefined;
}

function unserializeText(self: PhpObject, reader: TextReader): void {
  reader.expect('x:');
  const count = reader.int();
  if (count < 0) throw reader.failure();
  reader.unread();
  for (let read = 0; read < count; read++) {
    reader.expect(';');
    if (!reader.isAtOneOf('OCr')) throw reader.failure();
    const object = reader.value();
    const datum = reader.skip(',') ? reader.value() : null;
    if (!(object instanceof PhpObject)) throw reader.failure();
    attach(self, object, datum);
  }
  reader.expect(';');
  reader.members(self);
}

function unserializeArray(self: PhpObject, data: PhpArray): void {
  const [pairs, members] = [data.get(0), data.get(1)];
  if (!(pairs instanceof PhpArray) || !(members instanceof PhpArray)) throw illTypedData();
  if (pairs.size % 2 !== 0) throw phpError('UnexpectedValueException', 'Odd number of elements');
  const values = pairs.toValues();
  for (let index = 0; index < values.length; index += 2) {
    const object = values[index];
    if (!(object instanceof PhpObject)) throw phpError('UnexpectedValueException', 'Non-object key');
    attach(self, object, values[index + 1]);
  }
  loadMembers(self, members);
}

builtinClass('class SplObjectStorage implements Countable, SeekableIterator, Serializable, ArrayAccess')
  .handlers({
    create(object) {
      object.native = new ObjectMap();
    },
    clone: addAll,
    compare: compareStorages,
    readDimension(self, offset, mode) {
      if (mode === 'quiet' && !hasDimension(self, offset ?? null, false)) return null;
      return isDirect(self, offset, 'offsetget', 'offsetexists')
        ? datumFor(self, offset)
        : byMethod(self, offset ?? null, () => callOffsetGet(self, offset ?? null));
    },
    writeDimension(self, offset, value) {
      if (isDirect(self, offset, 'offsetset')) attach(self, offset, value);
      else byMethod(self, offset ?? null, () => callMethod(self, 'offsetSet', offset ?? null, value));
    },
    hasDimension,
    unsetDimension(self, offset) {
      if (isDirect(self, offset, 'offsetunset')) {
        mapOf(self).detach(offset.handle);
      } else byMethod(self, offset, () => callMethod(self, 'offsetUnset', offset));
    },
  })
  .method(
    "#[Deprecated(since: '8.5', message: 'use method SplObjectStorage::offsetSet() instead')] public function attach(object $object, mixed $info = null): ~void",
    attach,
  )
  .method(
    "#[Deprecated(since: '8.5', message: 'use method SplObjectStorage::offsetUnset() instead')] public function detach(object $object): ~void",
    detach,
  )
  .method(
    "#[Deprecated(since: '8.5', message: 'use method SplObjectStorage::offsetExists() instead')] public function contains(object $object): ~bool",
    contains,
  )
  .method('public function addAll(SplObjectStorage $storage): ~int', addAll)
  .method('public function removeAll(SplObjectStorage $storage): ~int', (self, other) =>
    removeEach(self, other, () => true),
  )
  .method('public function removeAllExcept(SplObjectStorage $storage): ~int', (self, other) =>
    removeEach(self, self, (object) => !contains(other, object)),
  )
  .method('public function getInfo(): ~mixed', (self) => {
    const { currentKey, data } = mapOf(self);
    return currentKey === undefined ? null : data.get(currentKey);
  })
  .method('public function setInfo(mixed $info): ~void', (self, info) => {
    const { currentKey, objects } = mapOf(self);
    if (currentKey !== undefined) mapOf(self).attach(currentKey, objects.get(currentKey) as PhpObject, info);
  })
  .method('public function count(int $mode = COUNT_NORMAL): ~int', (self) => mapOf(self).data.size)
  .method('public function rewind(): ~void', (self) => mapOf(self).rewind())
  .method('public function valid(): ~bool', (self) => mapOf(self).currentKey !== undefined)
  .method('public function key(): ~int', (self) => mapOf(self).index)
  .method('public function current(): ~object', (self) => {
    const { currentKey, objects } = mapOf(self);
    if (currentKey === undefined && !request.profile.storageRefusesCurrentAtEnd) return null;
    if (currentKey === undefined) throw phpError('RuntimeException', 'Called current() on invalid iterator');
    return objects.get(currentKey);
  })
  .method('public function next(): ~void', (self) => mapOf(self).advance())
  .method('public function seek(int $offset): void', (self, offset) => {
    const map = mapOf(self);
    if (offset < 0 || offset >= map.data.size) throw seekOutOfRange(offset);
    if (offset < map.index) map.rewind();
    while (map.index < offset) map.advance();
  })
  .method('public function unserialize(string $data): ~void', (self, data) =>
    readText(data, (reader) => unserializeText(self, reader)),
  )
  .method('public function serialize(): ~string', (self) =>
    writeText((write) => {
      const count = write(mapOf(self).data.size);
      const entries = mapOf(self)
        .entries()
        .map(([object, datum]) => `${write(object)},${write(datum)};`);
      return `x:${count}${entries.join('')}m:${write(membersOf(self))}`;
    }),
  )
  .method('public function offsetExists($object): ~bool', (self, object) => contains(self, objectArgument(object)))
  .method('public function offsetGet($object): ~mixed', (self, object) => datumFor(self, objectArgument(object)))
  .method('public function offsetSet($object, mixed $info = null): ~void', (self, object, info) =>
    attach(self, objectArgument(object), info),
  )
  .method('public function offsetUnset($object): ~void', (self, object) => detach(self, objectArgument(object)))
  .method('public function getHash(object $object): ~string', (_, object) => objectHash(object))
  .method('public function __serialize(): ~array', (self) =>
    listOf([listOf(mapOf(self).entries().flat()), membersOf(self)]),
  )
  .method('public function __unserialize(array $data): ~void', unserializeArray)
  .method('public function __debugInfo(): ~array', (self) => mapOf(self).describe(self));
