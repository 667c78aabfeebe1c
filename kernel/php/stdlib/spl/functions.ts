import { arrayOf, listOf, newArray, push, put } from '../../heap/elements.ts';
import { keep } from '../../heap/pool.ts';
import type { ObjectIterator, PhpClass } from '../../runtime/classes/class.ts';
import { resumable } from '../../runtime/coroutines/resumable.ts';
import { warnInFunction } from '../../runtime/errors/diagnostics.ts';
import { argumentTypeError } from '../../runtime/natives/argument-errors.ts';
import { traverse } from '../../runtime/objects/iteration.ts';
import { toBool, toKey, toStr } from '../../runtime/operators/conversions.ts';
import { request } from '../../runtime/request.ts';
import { findClass } from '../../runtime/symbols/lookup.ts';
import { PhpArray } from '../../values/array.ts';
import { PhpObject } from '../../values/object.ts';
import { isString, textOf } from '../../values/strings.ts';
import { valueName } from '../../values/type-names.ts';
import { deref, forCopy, type Value } from '../../values/value.ts';
import { builtin } from '../declare.ts';

builtin('spl_object_id(object $object): int', (object) => object.handle);
builtin('spl_object_hash(object $object): string', objectHash);

export function objectHash(object: PhpObject): string {
  return object.handle.toString(16).padStart(16, '0').padEnd(32, '0');
}

function namesOfRelatives(
  subject: Value,
  autoload: boolean,
  relatives: (cls: PhpClass) => PhpClass[],
): PhpArray | false {
  if (!isString(subject) && !(subject instanceof PhpObject)) {
    throw argumentTypeError(1, `must be of type object|string, ${valueName(subject)} given`);
  }
  const cls = isString(subject) ? findClass(textOf(subject), autoload) : subject.cls;
  if (cls) return arrayOf(relatives(cls).map(({ name }) => [name, name]));
  warnInFunction(`Class ${toStr(subject)} does not exist${autoload ? ' and could not be loaded' : ''}`);
  return false;
}

function parentsOf({ parent }: PhpClass): PhpClass[] {
  return parent === null ? [] : [parent, ...parentsOf(parent)];
}

builtin('class_implements($object_or_class, bool $autoload = true): array|false', (subject, autoload) =>
  namesOfRelatives(subject, autoload, (cls) => cls.interfaces),
);
builtin('class_parents($object_or_class, bool $autoload = true): array|false', (subject, autoload) =>
  namesOfRelatives(subject, autoload, parentsOf),
);
builtin('class_uses($object_or_class, bool $autoload = true): array|false', (subject, autoload) =>
  namesOfRelatives(subject, autoload, (cls) => cls.traits),
);

const SPL_CLASSES =
  `AppendIterator ArrayIterator ArrayObject BadFunctionCallException BadMethodCallException CachingIterator
  CallbackFilterIterator DirectoryIterator DomainException EmptyIterator FilesystemIterator FilterIterator
  GlobIterator InfiniteIterator InvalidArgumentException IteratorIterator LengthException LimitIterator LogicException
  MultipleIterator NoRewindIterator OuterIterator OutOfBoundsException OutOfRangeException OverflowException
  ParentIterator RangeException RecursiveArrayIterator RecursiveCachingIterator RecursiveCallbackFilterIterator
  RecursiveDirectoryIterator RecursiveFilterIterator RecursiveIterator RecursiveIteratorIterator
  RecursiveRegexIterator RecursiveTreeIterator RegexIterator RuntimeException SeekableIterator SplDoublyLinkedList
  SplFileInfo SplFileObject SplFixedArray SplHeap SplMinHeap SplMaxHeap SplObjectStorage SplObserver SplPriorityQueue
  SplQueue SplStack SplSubject SplTempFileObject UnderflowException UnexpectedValueException`.split(/\s+/);

builtin('spl_classes(): array', () => arrayOf(SPL_CLASSES.map((name) => [name, name])));

builtin(
  'iterator_apply(Traversable $iterator, callable $callback, ?array $args = null): int',
  resumable((journal, iterator, { fn, self, closure }, args) =>
    traverse(journal, iterator, () => toBool(deref(journal.callForSlot(fn, self, [], closure, args)))),
  ),
);

function isArrayToIterate(iterable: PhpArray | PhpObject): iterable is PhpArray {
  if (iterable instanceof PhpArray && !request.profile.iteratorFunctionsTakeArrays) {
    throw argumentTypeError(1, 'must be of type Traversable, array given');
  }
  return iterable instanceof PhpArray;
}

builtin(
  'iterator_count(Traversable|array $iterator): int',
  resumable((journal, iterator) =>
    isArrayToIterate(iterator) ? iterator.size : traverse(journal, iterator, () => true),
  ),
);

builtin(
  'iterator_to_array(Traversable|array $iterator, bool $preserve_keys = true): array',
  resumable((journal, iterable, preserveKeys) => {
    if (isArrayToIterate(iterable)) {
      return preserveKeys ? iterable : listOf(iterable.values.filter((slot) => slot !== undefined).map(forCopy));
    }
    const result = journal.once(() => newArray());
    const gather = (iterator: ObjectIterator): void => {
      const slot = journal.once(() => keep(iterator.current(journal)));
      if (preserveKeys) put(result, toKey(iterator.key(journal)), slot);
      else push(result, slot);
    };
    // After an exception, what has been gathered goes as the call's result does: after the arguments.
    journal.guarded(() => traverse(journal, iterable, gather));
    return result;
  }),
);
