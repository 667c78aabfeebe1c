// IteratorIterator, and its kin that change where an iteration starts and ends.
import { pooled } from '../../../heap/pool.ts';
import type { Journal } from '../../../runtime/coroutines/journal.ts';
import { resumable } from '../../../runtime/coroutines/resumable.ts';
import { phpError } from '../../../runtime/errors/exceptions.ts';
import { argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import { findClass } from '../../../runtime/symbols/lookup.ts';
import { builtinClass } from '../../declare.ts';
import { forwardingTo } from './inner.ts';
import { Outer, outerOf, startOuter, unwrapAggregate } from './outer.ts';

builtinClass('class IteratorIterator implements OuterIterator')
  .handlers(forwardingTo((object) => (object.native as Outer | null)?.inner?.object))
  .method(
    'public function __construct(Traversable $iterator, ?string $class = null)',
    resumable((journal, self, iterator, className) => {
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
        iterator.cls.isA('iteratoraggregate') ? unwrapAggregate(journal, iterator) : iterator,
        journal,
      );
    }),
  )
  .method('public function getInnerIterator(): ~?Iterator', (self) => outerOf(self).inner?.object)
  .method(
    'public function rewind(): ~void',
    resumable((journal, self) => {
      outerOf(self).rewind(journal);
      outerOf(self).fetch(journal);
    }),
  )
  .method('public function valid(): ~bool', (self) => outerOf(self).current !== undefined)
  .method('public function key(): ~mixed', (self) => outerOf(self).key)
  .method('public function current(): ~mixed', (self) => outerOf(self).current)
  .method(
    'public function next(): ~void',
    resumable((journal, self) => {
      outerOf(self).step(journal);
      outerOf(self).fetch(journal);
    }),
  );

class Limit extends Outer {
  offset = 0;
  count = -1;

  isWithin(position = this.position): boolean {
    return this.count === -1 || position - this.offset < this.count;
  }

  seek(journal: Journal, position: number): void {
    const { offset, count } = this;
    journal.once(() => this.clear());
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
    const from = journal.recall(this.position);
    if (position !== from && object.cls.isA('seekableiterator')) {
      journal.callMethod(object, 'seek', position);
      journal.once(() => (this.position = position));
      this.fetch(journal);
      return;
    }
    if (position < from) this.rewind(journal);
    const isBehind = (): boolean => journal.recall(this.position < position) && this.isInnerValid(journal);
    for (const turn = journal.turns(); isBehind(); turn.next()) this.step(journal);
    if (this.isInnerValid(journal)) this.fetch(journal);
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
  .method(
    'public function rewind(): ~void',
    resumable((journal, self) => {
      const state = outerOf<Limit>(self);
      state.rewind(journal);
      state.seek(journal, state.offset);
    }),
  )
  .method(
    'public function valid(): ~bool',
    (self) => outerOf<Limit>(self).isWithin() && outerOf(self).current !== undefined,
  )
  .method(
    'public function next(): ~void',
    resumable((journal, self) => {
      const state = outerOf<Limit>(self);
      state.step(journal);
      if (journal.recall(state.isWithin())) state.fetch(journal);
    }),
  )
  .method(
    'public function seek(int $offset): ~int',
    resumable((journal, self, offset) => {
      outerOf<Limit>(self).seek(journal, offset);
      return outerOf(self).position;
    }),
  )
  .method('public function getPosition(): ~int', (self) => outerOf(self).position);

builtinClass('class NoRewindIterator extends IteratorIterator')
  .method('public function __construct(Iterator $iterator)', (self, iterator) => {
    startOuter(self, 'NoRewindIterator', new Outer(), iterator);
  })
  .method('public function rewind(): ~void', () => null)
  .method(
    'public function valid(): ~bool',
    resumable((journal, self) => outerOf(self).isInnerValid(journal)),
  )
  .method(
    'public function key(): ~mixed',
    resumable((journal, self) => pooled(outerOf(self).inner!.key(journal))),
  )
  .method(
    'public function current(): ~mixed',
    resumable((journal, self) => pooled(outerOf(self).inner!.current(journal))),
  )
  .method(
    'public function next(): ~void',
    resumable((journal, self) => outerOf(self).inner!.next(journal)),
  );

builtinClass('class InfiniteIterator extends IteratorIterator')
  .method('public function __construct(Iterator $iterator)', (self, iterator) => {
    startOuter(self, 'InfiniteIterator', new Outer(), iterator);
  })
  .method(
    'public function next(): ~void',
    resumable((journal, self) => {
      const state = outerOf(self);
      state.step(journal);
      if (!state.isInnerValid(journal)) {
        state.rewind(journal);
        if (!state.isInnerValid(journal)) return;
      }
      state.fetch(journal, false);
    }),
  );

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
