import { pooled } from '../../../heap/pool.ts';
import { type Journal, NO_JOURNAL } from '../../../runtime/coroutines/journal.ts';
import { resumable } from '../../../runtime/coroutines/resumable.ts';
import { phpError } from '../../../runtime/errors/exceptions.ts';
import { newObject } from '../../../runtime/objects/objects.ts';
import type { Visitor } from '../../../values/children.ts';
import { PhpObject } from '../../../values/object.ts';
import { valueName } from '../../../values/type-names.ts';
import { builtinClass } from '../../declare.ts';
import { writeElement } from '../structures/array-storage.ts';
import { Inner, type Recycler } from './inner.ts';
import { constructedTwice, Outer, outerOf } from './outer.ts';

class Appending extends Outer {
  /** Over the ArrayIterator that lists the appended iterators. */
  readonly list: Inner;

  constructor(list: Inner) {
    super();
    this.list = list;
  }

  override visit(visit: Visitor, recycle?: Recycler): void {
    super.visit(visit, recycle);
    this.list.visit(visit, recycle, 'appended iterators');
  }

  override free(): void {
    super.free();
    this.list.close();
  }

  /** Makes the list's current iterator the inner one. False if the list has run out. */
  enterCurrent(journal: Journal): boolean {
    const hasEntered = journal.once(() => this.takeCurrent());
    if (hasEntered) this.rewind(journal);
    return hasEntered;
  }

  fetchFromAny(journal: Journal): void {
    for (const turn = journal.turns(); !this.isInnerValid(journal); turn.next()) {
      this.list.next(journal);
      if (!journal.scoped(() => this.enterCurrent(journal))) return;
    }
    this.fetch(journal, false);
  }

  private takeCurrent(): boolean {
    this.clear();
    const { inner } = this;
    this.inner = null;
    inner?.release();
    if (!this.list.valid(NO_JOURNAL)) return false;
    const iterator = pooled(this.list.current(NO_JOURNAL) ?? null);
    if (!(iterator instanceof PhpObject && iterator.cls.isA('iterator'))) {
      throw phpError('TypeError', `AppendIterator can only iterate over iterators, ${valueName(iterator)} given`);
    }
    this.inner = new Inner(iterator);
    return true;
  }
}

builtinClass('class AppendIterator extends IteratorIterator')
  .method('public function __construct()', (self) => {
    if (self.native !== null) throw constructedTwice('AppendIterator');
    self.native = new Appending(new Inner(newObject('ArrayIterator')));
  })
  .method(
    'public function append(Iterator $iterator): ~void',
    resumable((journal, self, iterator) => {
      const state = outerOf<Appending>(self);
      const isCurrentSpent = state.list.valid(journal) && !state.isInnerValid(journal);
      journal.once(() => writeElement(state.list.object, null, iterator));
      if (isCurrentSpent) state.list.next(journal);
      if (state.isInnerValid(journal)) return;
      if (!state.list.valid(journal)) state.list.rewind(journal);
      if (state.enterCurrent(journal)) state.fetchFromAny(journal);
    }),
  )
  .method(
    'public function rewind(): ~void',
    resumable((journal, self) => {
      const state = outerOf<Appending>(self);
      state.list.rewind(journal);
      if (state.enterCurrent(journal)) state.fetchFromAny(journal);
    }),
  )
  .method('public function valid(): ~bool', (self) => outerOf(self).current !== undefined)
  .method(
    'public function current(): ~mixed',
    resumable((journal, self) => {
      outerOf(self).fetch(journal);
      return outerOf(self).current;
    }),
  )
  .method(
    'public function next(): ~void',
    resumable((journal, self) => {
      const state = outerOf<Appending>(self);
      if (state.isInnerValid(journal)) state.step(journal);
      state.fetchFromAny(journal);
    }),
  )
  .method('public function getIteratorIndex(): ~?int', (self) => pooled(outerOf<Appending>(self).list.key(NO_JOURNAL)))
  .method('public function getArrayIterator(): ~ArrayIterator', (self) => outerOf<Appending>(self).list.object);
