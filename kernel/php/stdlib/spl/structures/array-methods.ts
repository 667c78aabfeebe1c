// The methods that ArrayObject and ArrayIterator have in common.
import { listOf, newRef, replaced } from '../../../heap/elements.ts';
import { type Callable, resolveCallable } from '../../../runtime/calls/callable.ts';
import type { PhpClass } from '../../../runtime/classes/class.ts';
import { type Journal, NO_JOURNAL } from '../../../runtime/coroutines/journal.ts';
import { resumable } from '../../../runtime/coroutines/resumable.ts';
import { phpError } from '../../../runtime/errors/exceptions.ts';
import { argumentCount } from '../../../runtime/natives/native-frame.ts';
import { findClass } from '../../../runtime/symbols/lookup.ts';
import { PhpArray } from '../../../values/array.ts';
import { extrasOf, PhpObject } from '../../../values/object.ts';
import { isString, textOf } from '../../../values/strings.ts';
import { isInt, type Value } from '../../../values/value.ts';
import type { ClassBuilder } from '../../declare.ts';
import { positionsOf } from '../../standard/arrays/copying.ts';
import { rearrange } from '../../standard/arrays/sorting.ts';
import { debugInfo, illTypedData, loadMembers, membersOf } from '../support.ts';
import { ARRAY_HANDLERS } from './array-handlers.ts';
import {
  baseName,
  copyOfElements,
  countElements,
  elementsOf,
  innermost,
  peekElement,
  PUBLIC_FLAGS,
  readElement,
  refuseWhileSorting,
  storageOf,
  unsetElement,
  wrap,
  writeElement,
} from './array-storage.ts';
import { readText, writeText } from './serialized-text.ts';

/** Among serialized flags: the object wraps itself. */
const WRAPS_ITSELF = 0x1000000;

export function withArrayMethods(builder: ClassBuilder): ClassBuilder {
  return builder
    .members('const int STD_PROP_LIST = 1; const int ARRAY_AS_PROPS = 2;')
    .handlers(ARRAY_HANDLERS)
    .method('public function offsetExists(mixed $key): ~bool', (self, key) => peekElement(self, key) !== undefined)
    .method('public function offsetGet(mixed $key): ~mixed', (self, key) => readElement(self, key, 'read'))
    .method('public function offsetSet(mixed $key, mixed $value): ~void', writeElement)
    .method('public function offsetUnset(mixed $key): ~void', unsetElement)
    .method('public function append(mixed $value): ~void', append)
    .method('public function getArrayCopy(): ~array', copyOfElements)
    .method('public function count(): ~int', countElements)
    .method('public function getFlags(): ~int', (self) => storageOf(self).flags)
    .method('public function setFlags(int $flags): ~void', (self, flags) => {
      storageOf(self).flags = flags & PUBLIC_FLAGS;
    })
    .method('public function asort(int $flags = SORT_REGULAR): ~true', (self, flags) =>
      sortWith(NO_JOURNAL, self, 'asort', flags),
    )
    .method('public function ksort(int $flags = SORT_REGULAR): ~true', (self, flags) =>
      sortWith(NO_JOURNAL, self, 'ksort', flags),
    )
    .method(
      'public function uasort(@callable $callback): ~true',
      resumable((journal, self, callback) => sortWith(journal, self, 'uasort', callback)),
    )
    .method(
      'public function uksort(@callable $callback): ~true',
      resumable((journal, self, callback) => sortWith(journal, self, 'uksort', callback)),
    )
    .method('public function natsort(): ~true', (self) => sortWith(NO_JOURNAL, self, 'natsort'))
    .method('public function natcasesort(): ~true', (self) => sortWith(NO_JOURNAL, self, 'natcasesort'))
    .method('public function unserialize(string $data): ~void', unserializeText)
    .method('public function serialize(): ~string', serializeText)
    .method('public function __serialize(): ~array', (self) => {
      const { source, iteratorClass } = storageOf(self);
      return listOf([serializedFlags(self), source, membersOf(self), iteratorClass?.name ?? null]);
    })
    .method('public function __unserialize(array $data): ~void', unserializeArray);
}

export function describeStorage(self: PhpObject): PhpArray {
  const { source } = storageOf(self);
  return debugInfo(self, baseName(self), source === null ? {} : { storage: source });
}

export function setIteratorClass(self: PhpObject, cls: PhpClass): void {
  storageOf(self).iteratorClass = cls.key === 'arrayiterator' ? null : cls;
}

function append(self: PhpObject, value: Value): void {
  if (elementsOf(self).owner instanceof PhpObject) {
    throw phpError('Error', `Cannot append properties to objects, use ${self.cls.displayName}::offsetSet() instead`);
  }
  ARRAY_HANDLERS.writeDimension!(self, undefined, value);
}

/** Calls the function of the same name, as PHP does: traces and messages show it. */
function sortWith(journal: Journal, self: PhpObject, functionName: string, ...args: Value[]): true {
  const storage = storageOf(self);
  const owner = journal.recall(elementsOf(self).owner);
  const variable = journal.once(() => newRef(owner instanceof PhpArray ? owner : membersOf(owner)));
  storage.isSorting = true;
  journal.finally(
    () => journal.call(resolveCallable(functionName) as Callable, variable, ...args),
    () => (storage.isSorting = false),
  );
  const result = variable.value as PhpArray;
  const holder = storageOf(innermost(self));
  if (owner instanceof PhpObject) reorderProperties(owner, result);
  else holder.source = replaced(holder.source, result);
  return true;
}

/** Declared properties have fixed slots, so the object remembers the order in which to list them. */
function reorderProperties(object: PhpObject, order: PhpArray): void {
  const { dynamic } = object;
  const ranks = new Map([...order.slots()].map(([key], rank) => [String(key), rank]));
  if (object.slots.length > 0) extrasOf(object).ranks = ranks;
  if (dynamic === null) return;
  const rankAt = (position: number): number => ranks.get(String(dynamic.keyAt(position))) ?? ranks.size;
  rearrange(
    dynamic,
    positionsOf(dynamic).sort((left, right) => rankAt(left) - rankAt(right)),
    'all',
  );
}

function serializedFlags(self: PhpObject): number {
  const { flags, source } = storageOf(self);
  return source === null ? flags | WRAPS_ITSELF : flags;
}

function restore(self: PhpObject, flags: number, source: Value): void {
  const storage = storageOf(self);
  storage.flags = flags & PUBLIC_FLAGS;
  if (flags & WRAPS_ITSELF) storage.source = replaced(storage.source, null);
  else if (source instanceof PhpArray || source instanceof PhpObject) wrap(self, source, true);
  else throw phpError('InvalidArgumentException', 'Passed variable is not an array or object');
}

function unserializeArray(self: PhpObject, data: PhpArray): void {
  const [flags, source, members, className = null] = [0, 1, 2, 3].map((index) => data.get(index));
  if (!isInt(flags) || source === undefined || !(members instanceof PhpArray)) throw illTypedData();
  if (className !== null && !isString(className)) throw illTypedData();
  refuseWhileSorting(self);
  restore(self, Number(flags), source);
  loadMembers(self, members);
  if (className === null) return;
  const cls = findClass(textOf(className));
  const refusal = `Cannot deserialize ArrayObject with iterator class '${textOf(className)}'`;
  if (cls === null) throw phpError('InvalidArgumentException', `${refusal}; no such class exists`);
  if (!cls.isA('iterator')) {
    throw phpError('UnexpectedValueException', `${refusal}; this class does not implement the Iterator interface`);
  }
  if (cls.isA('arrayiterator')) setIteratorClass(self, cls);
}

function serializeText(self: PhpObject): string {
  return writeText((write) => {
    const { source } = storageOf(self);
    return `x:${write(serializedFlags(self))}${source === null ? '' : `${write(source)};`}m:${write(membersOf(self))}`;
  });
}

function unserializeText(self: PhpObject, data: string): void {
  if (data !== '') refuseWhileSorting(self);
  readText(data, (reader) => {
    reader.expect('x:');
    const flags = reader.int();
    if (flags & WRAPS_ITSELF) {
      restore(self, flags, null);
    } else {
      if (!reader.isAtOneOf('aOCr')) throw reader.failure();
      const source = reader.value();
      if (!(source instanceof PhpArray || source instanceof PhpObject)) throw reader.failure();
      restore(self, flags, source);
      reader.expect(';');
    }
    reader.members(self);
  });
}

export function initializeWrapper(self: PhpObject, source: PhpArray | PhpObject, flags: number): void {
  if (argumentCount() === 0) return;
  wrap(self, source, argumentCount() === 1);
  storageOf(self).flags |= flags & PUBLIC_FLAGS;
}
