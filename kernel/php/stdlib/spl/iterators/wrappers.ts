// IteratorIterator, and its kin that change where an iteration starts and ends.
import { pooled } from '../../../heap/pool.ts';
import { callMethod } from '../../../runtime/calls/calls.ts';
import { phpError } from '../../../runtime/errors/exceptions.ts';
import { argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import { findClass } from '../../../runtime/symbols/lookup.ts';
import { builtinClass } from '../../declare.ts';
import { forwardingTo } from './inner.ts';
import { Outer, outerOf, startOuter, unwrapAggregate } from './outer.ts';

builtinClass('class IteratorIterator implements OuterIterator')
  .handlers(forwardingTo((object) => (object.native as Outer | null)?.inner?.object))
  .method('public function __construct(Traversable $iterator, ?string $class = null)', (self, iterator, className) => {
    const isIterator = iterator.cls.isA('iterator');
    if (!isIterator && className !== null) {
      const cls = findClass(className);
      if (!cls || !iterator.cls.isA(cls.key) || !cls.isA('traversable')) {
        throw phpError(
          'LogicException',
          'Class to downcast to not found or not base class or does not implement Traversable',
        );
      }
    }
    startOuter(
      self,
      'IteratorIterator',
      new Outer(),
      iterator.cls.isA('iteratoraggregate') ? unwrapAggregate(iterator) : iterator,
    );
  })
  .method('public function getInnerIterator(): ~?Iterator', (self) => outerOf(self).inner?.object)
  .method('public function rewind(): ~void', (self) => {
    outerOf(self).rewind();
    outerOf(self).fetch();
  })
  .method('public function valid(): ~bool', (self) => outerOf(self).current !== undefined)
  .method('public function key(): ~mixed', (self) => outerOf(self).key)
  .method('public function current(): ~mixed', (self) => outerOf(self).current)
  .method('public function next(): ~void', (self) => {
    outerOf(self).step();
    outerOf(self).fetch();
  });

class Limit extends Outer {
  offset = 0;
  count = -1;

  isWithin(position = this.position): boolean {
    return this.count === -1 || position - this.offset < this.count;
  }

  seek(position: number): void {
    const { offset, count } = this;
    this.clear();
    if (position < offset) {
      throw phpError('OutOfBoundsException', `Cannot seek to ${position} which is below the offset ${offset}`);
    }
    if (!this.isWithin(position)) {
      throw phpError(
        'OutOfBoundsException',
        `Cannot seek to ${position} which is behind offset ${offset} plus count ${count}`,
      );
    }
    const { object } = this.inner!;
    if (position !== this.position && object.cls.isA('seekableiterator')) {
      callMethod(object, 'seek', position);
      this.position = position;
      this.fetch();
      return;
    }
    if (position < this.position) this.rewind();
    while (this.position < position && this.isInnerValid()) this.step();
    if (this.isInnerValid()) this.fetch();
  }
}

builtinClass('class LimitIterator extends IteratorIterator')
  .method(
    'public function __construct(Iterator $iterator, int $offset = 0, int $limit = -1)',
    (self, iterator, offset, count) => {
      if (offset < 0) throw argumentValueError(2, 'must be greater than or equal to 0');
      if (count < -1) throw argumentValueError(3, 'must be greater than or equal to -1');
      Object.assign(startOuter(self, 'LimitIterator', new Limit(), iterator), { offset, count });
    },
  )
  .method('public function rewind(): ~void', (self) => {
    const state = outerOf<Limit>(self);
    state.rewind();
    state.seek(state.offset);
  })
  .method(
    'public function valid(): ~bool',
    (self) => outerOf<Limit>(self).isWithin() && outerOf(self).current !== undefined,
  )
  .method('public function next(): ~void', (self) => {
    const state = outerOf<Limit>(self);
    state.step();
    if (state.isWithin()) state.fetch();
  })
  .method('public function seek(int $offset): ~int', (self, offset) => {
    outerOf<Limit>(self).seek(offset);
    return outerOf(self).position;
  })
  .method('public function getPosition(): ~int', (self) => outerOf(self).position);

builtinClass('class NoRewindIterator extends IteratorIterator')
  .method('public function __construct(Iterator $iterator)', (self, iterator) => {
    startOuter(self, 'NoRewindIterator', new Outer(), iterator);
  })
  .method('public function rewind(): ~void', () => null)
  .method('public function valid(): ~bool', (self) => outerOf(self).isInnerValid())
  .method('public function key(): ~mixed', (self) => pooled(outerOf(self).inner!.key()))
  .method('public function current(): ~mixed', (self) => pooled(outerOf(self).inner!.current()))
  .method('public function next(): ~void', (self) => outerOf(self).inner!.next());

builtinClass('class InfiniteIterator extends IteratorIterator')
  .method('public function __construct(Iterator $iterator)', (self, iterator) => {
    startOuter(self, 'InfiniteIterator', new Outer(), iterator);
  })
  .method('public function next(): ~void', (self) => {
    const state = outerOf(self);
    state.step();
    if (!state.isInnerValid()) {
      state.rewind();
      if (!state.isInnerValid()) return;
    }
    state.fetch(false);
  });

builtinClass('class EmptyIterator implements Iterator')
  .method('public function current(): ~never', () => {
    throw phpError('BadMethodCallException', 'Accessing the value of an EmptyIterator');
  })
  .method('public function next(): ~void', () => null)
  .method('public function key(): ~never', () => {
    throw phpError('BadMethodCallException', 'Accessing the key of an EmptyIterator');
  })
  .method('public function valid(): ~false', () => false)
  .method('public function rewind(): ~void', () => null);
