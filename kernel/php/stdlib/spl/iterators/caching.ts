import { put, remove, replaced, separate } from '../../../heap/elements.ts';
import { release } from '../../../heap/release.ts';
import type { Journal } from '../../../runtime/coroutines/journal.ts';
import { resumable } from '../../../runtime/coroutines/resumable.ts';
import { deprecatedInFunction, warn } from '../../../runtime/errors/diagnostics.ts';
import { phpError } from '../../../runtime/errors/exceptions.ts';
import { callerIsStrict } from '../../../runtime/frames/stack.ts';
import { argumentTypeError, argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import { construct } from '../../../runtime/objects/objects.ts';
import { toBool, toKey, toStr } from '../../../runtime/operators/conversions.ts';
import { EMPTY_ARRAY, PhpArray } from '../../../values/array.ts';
import type { Visitor } from '../../../values/children.ts';
import { stringKey } from '../../../values/keys.ts';
import { PhpObject } from '../../../values/object.ts';
import { isString, textOf } from '../../../values/strings.ts';
import { valueName } from '../../../values/type-names.ts';
import { isCounted, type Value } from '../../../values/value.ts';
import { builtinClass } from '../../declare.ts';
import type { Recycler } from './inner.ts';
import { attemptChildren, Outer, outerOf, startOuter } from './outer.ts';

const CALL_TOSTRING = 1;
const TOSTRING_USE_KEY = 2;
const TOSTRING_USE_CURRENT = 4;
const TOSTRING_USE_INNER = 8;
const STRING_FLAGS = 15;
const FULL_CACHE = 256;
/** PHP keeps this among the flags, and getFlags() shows it. */
const IS_VALID = 0x10000;

/** It stays one element behind its inner iterator. */
class Caching extends Outer {
  flags = 0;
  isValid = false;
  text = '';
  /** Both are owned. */
  children: PhpObject | null = null;
  cache = new PhpArray();

  override visit(visit: Visitor, recycle?: Recycler): void {
    super.visit(visit, recycle);
    visit(this.cache, 'internal', 'cache');
  }

  protected override visitElement(visit: Visitor): void {
    super.visitElement(visit);
    visit(this.children, 'internal', 'children');
  }

  override clear(): void {
    super.clear();
    const { children } = this;
    this.text = '';
    this.children = null;
    release(children);
  }

  writableCache(): PhpArray {
    return (this.cache = separate(this.cache));
  }
}

function cachingOf(self: PhpObject): Caching {
  return outerOf<Caching>(self);
}

function withFullCache(self: PhpObject): Caching {
  const state = cachingOf(self);
  if (state.flags & FULL_CACHE) return state;
  throw phpError(
    'BadMethodCallException',
    `${self.cls.displayName} does not use a full cache (see CachingIterator::__construct)`,
  );
}

function checkFlags(flags: number, position: number): number {
  const stringFlags = flags & STRING_FLAGS;
  if ((stringFlags & (stringFlags - 1)) === 0) return flags & 0xffff;
  throw argumentValueError(
    position,
    'must contain only one of CachingIterator::CALL_TOSTRING, CachingIterator::TOSTRING_USE_KEY, ' +
      'CachingIterator::TOSTRING_USE_CURRENT, or CachingIterator::TOSTRING_USE_INNER',
  );
}

function start(self: PhpObject, name: string, iterator: PhpObject, flags: number): void {
  const checked = checkFlags(flags, 2);
  startOuter(self, name, new Caching(), iterator).flags = checked;
}

function next(journal: Journal, self: PhpObject): void {
  const state = cachingOf(self);
  journal.once(() => (state.isValid = false));
  if (!state.fetch(journal)) return;
  const [flags, current] = journal.recall([state.flags, state.current ?? null]);
  const inner = state.inner!.object;
  journal.once(() => {
    state.isValid = true;
    if (flags & FULL_CACHE) put(state.writableCache(), toKey(state.key ?? null), current);
  });
  if (self.cls.isA('recursivecachingiterator')) {
    attemptChildren(journal, flags, () => {
      if (!toBool(journal.callMethod(inner, 'hasChildren'))) return;
      const children = construct('RecursiveCachingIterator', journal.callMethod(inner, 'getChildren'), flags);
      state.children = replaced(state.children, children);
    });
  }
  if (flags & (CALL_TOSTRING | TOSTRING_USE_INNER)) {
    journal.once(() => (state.text = toStr(flags & TOSTRING_USE_INNER ? inner : current)));
  }
  state.step(journal, false);
}

/** The offset methods declare no type, yet take their key as a string parameter would. */
function keyArgument(key: Value): string {
  if (isString(key)) return textOf(key);
  if (key === null && !callerIsStrict()) {
    deprecatedInFunction('Passing null to parameter #1 ($key) of type string is deprecated');
  }
  const isCoercible = key instanceof PhpObject ? key.cls.isA('stringable') : !isCounted(key);
  if (isCoercible && !callerIsStrict()) return toStr(key);
  throw argumentTypeError(1, `must be of type string, ${valueName(key)} given`);
}

builtinClass('class CachingIterator extends IteratorIterator implements ArrayAccess, Countable, Stringable')
  .members(`const int CALL_TOSTRING = 1; const int CATCH_GET_CHILD = 16; const int TOSTRING_USE_KEY = 2;
    const int TOSTRING_USE_CURRENT = 4; const int TOSTRING_USE_INNER = 8; const int FULL_CACHE = 256;`)
  .method(
    'public function __construct(Iterator $iterator, int $flags = CachingIterator::CALL_TOSTRING)',
    (self, iterator, flags) => start(self, 'CachingIterator', iterator, flags),
  )
  .method(
    'public function rewind(): ~void',
    resumable((journal, self) => {
      const state = cachingOf(self);
      state.rewind(journal);
      journal.scoped(() => (state.cache = replaced(state.cache, EMPTY_ARRAY)));
      next(journal, self);
    }),
  )
  .method('public function valid(): ~bool', (self) => cachingOf(self).isValid)
  .method('public function next(): ~void', resumable(next))
  .method(
    'public function hasNext(): ~bool',
    resumable((journal, self) => cachingOf(self).isInnerValid(journal)),
  )
  .method('public function __toString(): string', (self) => {
    const { flags, key, current, text } = cachingOf(self);
    if (!(flags & STRING_FLAGS)) {
      throw phpError(
        'BadMethodCallException',
        `${self.cls.displayName} does not fetch string value (see CachingIterator::__construct)`,
      );
    }
    return flags & TOSTRING_USE_KEY ? toStr(key ?? null) : flags & TOSTRING_USE_CURRENT ? toStr(current ?? null) : text;
  })
  .method(
    'public function getFlags(): ~int',
    (self) => cachingOf(self).flags | (cachingOf(self).isValid ? IS_VALID : 0),
  )
  .method('public function setFlags(int $flags): ~void', (self, requested) => {
    const state = cachingOf(self);
    const flags = checkFlags(requested, 1);
    const dropped = state.flags & ~flags;
    if (dropped & CALL_TOSTRING) {
      throw phpError('InvalidArgumentException', 'Unsetting flag CALL_TO_STRING is not possible');
    }
    if (dropped & TOSTRING_USE_INNER) {
      throw phpError('InvalidArgumentException', 'Unsetting flag TOSTRING_USE_INNER is not possible');
    }
    if (flags & ~state.flags & FULL_CACHE) state.cache = replaced(state.cache, EMPTY_ARRAY);
    state.flags = flags;
  })
  .method('public function offsetGet($key): ~mixed', (self, offset) => {
    const key = keyArgument(offset);
    const value = withFullCache(self).cache.get(stringKey(key));
    if (value === undefined) warn(`Undefined array key "${key}"`);
    return value;
  })
  .method('public function offsetSet($key, mixed $value): ~void', (self, offset, value) => {
    const key = stringKey(keyArgument(offset));
    put(withFullCache(self).writableCache(), key, value);
  })
  .method('public function offsetUnset($key): ~void', (self, offset) => {
    const key = stringKey(keyArgument(offset));
    remove(withFullCache(self).writableCache(), key);
  })
  .method('public function offsetExists($key): ~bool', (self, offset) => {
    const key = stringKey(keyArgument(offset));
    return (withFullCache(self).cache.get(key) ?? null) !== null;
  })
  .method('public function getCache(): ~array', (self) => withFullCache(self).cache)
  .method('public function count(): ~int', (self) => withFullCache(self).cache.size);

builtinClass('class RecursiveCachingIterator extends CachingIterator implements RecursiveIterator')
  .method(
    'public function __construct(@Iterator $iterator, int $flags = RecursiveCachingIterator::CALL_TOSTRING)',
    (self, iterator, flags) => {
      if (!(iterator instanceof PhpObject && iterator.cls.isA('recursiveiterator'))) {
        throw argumentTypeError(1, `must be of type RecursiveIterator, ${valueName(iterator)} given`);
      }
      start(self, 'RecursiveCachingIterator', iterator, flags);
    },
  )
  .method('public function hasChildren(): ~bool', (self) => cachingOf(self).children !== null)
  .method('public function getChildren(): ~?RecursiveCachingIterator', (self) => cachingOf(self).children);
