import { pooled, scoped } from '../../../heap/pool.ts';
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
  enterCurrent(): boolean {
    this.clear();
    const { inner } = this;
    this.inner = null;
    inner?.release();
    if (!this.list.valid()) return false;
    const iterator = pooled(this.list.current() ?? null);
    if (!(iterator instanceof PhpObject && iterator.cls.isA('iterator'))) {
      throw phpError('TypeError', `AppendIterator can only iterate over iterators, ${valueName(iterator)} given`);
    }
    this.inner = new Inner(iterator);
    this.rewind();
    return true;
  }

  fetchFromAny(): void {
    while (!this.isInnerValid()) {
      this.list.next();
      if (!scoped(() => this.enterCurrent())) return;
    }
    this.fetch(false);
  }
}

builtinClass('class AppendIterator extends IteratorIterator')
  .method('public function __construct()', (self) => {
    if (self.native !== null) throw constructedTwice('AppendIterator');
    self.native = new Appending(new Inner(newObject('ArrayIterator')));
  })
  .method('public function append(Iterator $iterator): ~void', (self, iterator) => {
    const state = outerOf<Appending>(self);
    const isCurrentSpent = state.list.valid() && !state.isInnerValid();
    writeElement(state.list.object, null, iterator);
    if (isCurrentSpent) state.list.next();
    if (state.isInnerValid()) return;
    if (!state.list.valid()) state.list.rewind();
    if (state.enterCurrent()) state.fetchFromAny();
  })
  .method('public function rewind(): ~void', (self) => {
    const state = outerOf<Appending>(self);
    state.list.rewind();
    if (state.enterCurrent()) state.fetchFromAny();
  })
  .method('public function valid(): ~bool', (self) => outerOf(self).current !== undefined)
  .method('public function current(): ~mixed', (self) => {
    outerOf(self).fetch();
    return outerOf(self).current;
  })
  .method('public function next(): ~void', (self) => {
    const state = outerOf<Appending>(self);
    if (state.isInnerValid()) state.step();
    state.fetchFromAny();
  })
  .method('public function getIteratorIndex(): ~?int', (self) => pooled(outerOf<Appending>(self).list.key()))
  .method('public function getArrayIterator(): ~ArrayIterator', (self) => outerOf<Appending>(self).list.object);
