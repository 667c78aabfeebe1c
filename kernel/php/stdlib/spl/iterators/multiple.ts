import { newArray, push, put } from '../../../heap/elements.ts';
import type { Journal } from '../../../runtime/coroutines/journal.ts';
import { resumable } from '../../../runtime/coroutines/resumable.ts';
import { phpError, throwIfPending } from '../../../runtime/errors/exceptions.ts';
import { toKey } from '../../../runtime/operators/conversions.ts';
import type { PhpArray } from '../../../values/array.ts';
import type { PhpObject } from '../../../values/object.ts';
import type { Value } from '../../../values/value.ts';
import { builtinClass } from '../../declare.ts';
import { ObjectMap } from '../structures/object-map.ts';

const NEED_ALL = 1;
const KEYS_ASSOC = 2;

class Iterators extends ObjectMap {
  flags = 0;
}

function stateOf(object: PhpObject): Iterators {
  return object.native as Iterators;
}

function setFlags(self: PhpObject, flags: number): void {
  stateOf(self).flags = flags;
}

function entriesOf(journal: Journal, self: PhpObject): [PhpObject, Value][] {
  return journal.once(() => stateOf(self).entries());
}

function callEach(journal: Journal, self: PhpObject, method: string): void {
  for (const [iterator] of entriesOf(journal, self)) journal.scoped(() => void journal.callMethod(iterator, method));
}

function isValid(journal: Journal, iterator: PhpObject): boolean {
  return journal.callMethod(iterator, 'valid') === true;
}

function areValid(journal: Journal, self: PhpObject): boolean {
  const entries = entriesOf(journal, self);
  const passes = ([iterator]: [PhpObject, Value]): boolean => isValid(journal, iterator);
  return (
    entries.length > 0 &&
    (journal.recall(stateOf(self).flags) & NEED_ALL ? entries.every(passes) : entries.some(passes))
  );
}

function gather(journal: Journal, self: PhpObject, method: 'current' | 'key'): PhpArray {
  const state = stateOf(self);
  const entries = entriesOf(journal, self);
  if (entries.length === 0) throw phpError('RuntimeException', `Called ${method}() on an invalid iterator`);
  const result = journal.once(() => newArray());
  for (const [iterator, info] of entries) {
    throwIfPending();
    journal.scoped(() => {
      const value = askSubIterator(journal, iterator, method, state.flags);
      if (!(state.flags & KEYS_ASSOC)) push(result, value);
      else if (info === null) throw phpError('InvalidArgumentException', 'Sub-Iterator is associated with NULL');
      else put(result, toKey(info), value);
    });
  }
  return result;
}

/** An exception from the iterator becomes the previous of the one thrown here. */
function askSubIterator(journal: Journal, iterator: PhpObject, method: 'current' | 'key', flags: number): Value {
  if (!journal.guarded(() => isValid(journal, iterator))) {
    if (flags & NEED_ALL) throw phpError('RuntimeException', `Called ${method}() with non valid sub iterator`);
    return null;
  }
  const value = journal.guarded(() => journal.callMethod(iterator, method));
  if (value === undefined) throw phpError('RuntimeException', 'Failed to call sub iterator method');
  return value;
}

builtinClass('class MultipleIterator implements Iterator')
  .members(`
    const int MIT_NEED_ANY = 0;
    const int MIT_NEED_ALL = 1;
    const int MIT_KEYS_NUMERIC = 0;
    const int MIT_KEYS_ASSOC = 2;
  `)
  .handlers({
    create(object) {
      object.native = new Iterators();
    },
    clone(copy, original) {
      for (const [iterator, info] of stateOf(original).entries()) stateOf(copy).attach(iterator.handle, iterator, info);
    },
  })
  .method(
    'public function __construct(int $flags = MultipleIterator::MIT_NEED_ALL | MultipleIterator::MIT_KEYS_NUMERIC)',
    setFlags,
  )
  .method('public function getFlags(): ~int', (self) => stateOf(self).flags)
  .method('public function setFlags(int $flags): ~void', setFlags)
  .method(
    'public function attachIterator(Iterator $iterator, string|int|null $info = null): ~void',
    (self, iterator, info) => {
      if (info !== null && [...stateOf(self).data.values()].includes(info)) {
        throw phpError('InvalidArgumentException', 'Key duplication error');
      }
      stateOf(self).attach(iterator.handle, iterator, info);
    },
  )
  .method('public function detachIterator(Iterator $iterator): ~void', (self, iterator) =>
    stateOf(self).detach(iterator.handle),
  )
  .method('public function containsIterator(Iterator $iterator): ~bool', (self, iterator) =>
    stateOf(self).data.has(iterator.handle),
  )
  .method('public function countIterators(): ~int', (self) => stateOf(self).data.size)
  .method(
    'public function rewind(): ~void',
    resumable((journal, self) => callEach(journal, self, 'rewind')),
  )
  .method('public function valid(): ~bool', resumable(areValid))
  .method(
    'public function key(): ~array',
    resumable((journal, self) => gather(journal, self, 'key')),
  )
  .method(
    'public function current(): ~array',
    resumable((journal, self) => gather(journal, self, 'current')),
  )
  .method(
    'public function next(): ~void',
    resumable((journal, self) => callEach(journal, self, 'next')),
  )
  .method('public function __debugInfo(): ~array', (self) => stateOf(self).describe(self));
