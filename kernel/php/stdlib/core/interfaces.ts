// The interfaces that the language itself knows, and stdClass.
import type { ObjectIterator } from '../../runtime/classes/class.ts';
import { NO_JOURNAL } from '../../runtime/coroutines/journal.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { newObject } from '../../runtime/objects/objects.ts';
import { request } from '../../runtime/request.ts';
import type { Visitor } from '../../values/children.ts';
import type { Native, PhpObject } from '../../values/object.ts';
import { deref } from '../../values/value.ts';
import { builtinClass } from '../declare.ts';

builtinClass('interface Traversable');

builtinClass('interface IteratorAggregate extends Traversable').members('public function getIterator(): ~Traversable;');

builtinClass('interface Iterator extends Traversable').members(`
  public function current(): ~mixed;
  public function next(): ~void;
  public function key(): ~mixed;
  public function valid(): ~bool;
  public function rewind(): ~void;`);

builtinClass('interface Serializable').members(`
  public function serialize();
  public function unserialize(string $data);`);

builtinClass('interface ArrayAccess').members(`
  public function offsetExists(mixed $offset): ~bool;
  public function offsetGet(mixed $offset): ~mixed;
  public function offsetSet(mixed $offset, mixed $value): ~void;
  public function offsetUnset(mixed $offset): ~void;`);

builtinClass('interface Countable').members('public function count(): ~int;');

builtinClass('interface Stringable').members('public function __toString(): string;');

builtinClass('interface UnitEnum').members('public static function cases(): array;');

builtinClass('interface BackedEnum extends UnitEnum').members(`
  public static function from(string|int $value): static;
  public static function tryFrom(string|int $value): ?static;`);

builtinClass('#[AllowDynamicProperties] class stdClass');

class WrappedIterator implements Native {
  readonly iterator: ObjectIterator;
  /** In Zend the wrapped iterator is an object too. */
  private readonly handle: number;
  isRewound = false;

  constructor(iterator: ObjectIterator, handle: number) {
    this.iterator = iterator;
    this.handle = handle;
  }

  visit(visit: Visitor): void {
    this.iterator.visit(visit);
  }

  /** PHP's collector does not look inside an InternalIterator. */
  visitForCollector(): void {}

  visitInReleaseOrder(visit: Visitor, recycle: (handle: number) => void): void {
    this.iterator.visit(visit);
    recycle(this.handle);
  }

  free(): void {
    this.iterator.close?.();
  }
}

/** What a built-in class's getIterator() returns: a pooled InternalIterator, which takes over `iterator`. */
export function newInternalIterator(iterator: ObjectIterator & { handle?: number }): PhpObject {
  const handle = iterator.handle ?? request.objects.reserve();
  const object = newObject('InternalIterator');
  object.native = new WrappedIterator(iterator, handle);
  return object;
}

function wrappedBy(self: PhpObject): WrappedIterator {
  if (self.native === null) throw phpError('Error', 'The InternalIterator object has not been properly initialized');
  return self.native as WrappedIterator;
}

function rewound(self: PhpObject): ObjectIterator {
  const wrapped = wrappedBy(self);
  if (!wrapped.isRewound) {
    wrapped.isRewound = true;
    wrapped.iterator.rewind(NO_JOURNAL);
  }
  return wrapped.iterator;
}

builtinClass('final class InternalIterator implements Iterator')
  .strictProperties()
  .notSerializable()
  .handlers({ uncloneable: true })
  .method('private function __construct()', () => {
    throw phpError('Error', 'Cannot manually construct InternalIterator');
  })
  .method('public function current(): mixed', (self) => deref(rewound(self).current(NO_JOURNAL)))
  .method('public function key(): mixed', (self) => rewound(self).key(NO_JOURNAL))
  .method('public function next(): void', (self) => rewound(self).next(NO_JOURNAL))
  .method('public function valid(): bool', (self) => rewound(self).valid(NO_JOURNAL))
  .method('public function rewind(): void', (self) => {
    const wrapped = wrappedBy(self);
    wrapped.isRewound = true;
    wrapped.iterator.rewind(NO_JOURNAL);
  });
