import { type Callable, retainCallable, visitCallable } from '../../../runtime/calls/callable.ts';
import type { Journal } from '../../../runtime/coroutines/journal.ts';
import { resumable } from '../../../runtime/coroutines/resumable.ts';
import { toBool } from '../../../runtime/operators/conversions.ts';
import type { Visitor } from '../../../values/children.ts';
import type { PhpObject } from '../../../values/object.ts';
import { builtinClass } from '../../declare.ts';
import { valueOfCallable } from '../support.ts';
import type { Recycler } from './inner.ts';
import { callInner, Outer, outerOf, startOuter, wrapChildren } from './outer.ts';

function fetchAccepted(journal: Journal, self: PhpObject): void {
  const state = outerOf(self);
  for (const turn = journal.turns(); state.fetch(journal); turn.next()) {
    if (journal.scoped(() => toBool(journal.callMethod(self, 'accept')))) return;
    state.inner!.next(journal);
  }
  state.clear();
}

builtinClass('abstract class FilterIterator extends IteratorIterator')
  .members('abstract public function accept(): ~bool;')
  .method('public function __construct(Iterator $iterator)', (self, iterator) => {
    startOuter(self, 'FilterIterator', new Outer(), iterator);
  })
  .method(
    'public function rewind(): ~void',
    resumable((journal, self) => {
      outerOf(self).rewind(journal);
      fetchAccepted(journal, self);
    }),
  )
  .method(
    'public function next(): ~void',
    resumable((journal, self) => {
      outerOf(self).step(journal);
      fetchAccepted(journal, self);
    }),
  );

builtinClass('abstract class RecursiveFilterIterator extends FilterIterator implements RecursiveIterator')
  .method('public function __construct(RecursiveIterator $iterator)', (self, iterator) => {
    startOuter(self, 'RecursiveFilterIterator', new Outer(), iterator);
  })
  .method(
    'public function hasChildren(): ~bool',
    resumable((journal, self) => callInner(journal, self, 'hasChildren')),
  )
  .method(
    'public function getChildren(): ~?RecursiveFilterIterator',
    resumable((journal, self) => wrapChildren(journal, self)),
  );

builtinClass('class ParentIterator extends RecursiveFilterIterator')
  .method('public function __construct(RecursiveIterator $iterator)', (self, iterator) => {
    startOuter(self, 'ParentIterator', new Outer(), iterator);
  })
  .method(
    'public function accept(): ~bool',
    resumable((journal, self) => callInner(journal, self, 'hasChildren')),
  );

class CallbackFilter extends Outer {
  callback: Callable;

  constructor(callback: Callable) {
    super();
    this.callback = callback;
  }

  override visit(visit: Visitor, recycle?: Recycler): void {
    super.visit(visit, recycle);
    visitCallable(this.callback, visit, 'filter callback');
  }
}

builtinClass('class CallbackFilterIterator extends FilterIterator')
  .method('public function __construct(Iterator $iterator, callable $callback)', (self, iterator, callback) => {
    startOuter(self, 'CallbackFilterIterator', new CallbackFilter(callback), iterator).callback =
      retainCallable(callback);
  })
  .method(
    'public function accept(): ~bool',
    resumable((journal, self) => {
      const state = outerOf<CallbackFilter>(self);
      const [current, key] = journal.recall([state.current, state.key]);
      return (
        current !== undefined && key !== undefined && journal.call(state.callback, current, key, state.inner!.object)
      );
    }),
  );

builtinClass('class RecursiveCallbackFilterIterator extends CallbackFilterIterator implements RecursiveIterator')
  .method(
    'public function __construct(RecursiveIterator $iterator, callable $callback)',
    (self, iterator, callback) => {
      startOuter(self, 'RecursiveCallbackFilterIterator', new CallbackFilter(callback), iterator).callback =
        retainCallable(callback);
    },
  )
  .method(
    'public function hasChildren(): ~bool',
    resumable((journal, self) => callInner(journal, self, 'hasChildren')),
  )
  .method(
    'public function getChildren(): ~RecursiveCallbackFilterIterator',
    resumable((journal, self) =>
      wrapChildren(
        journal,
        self,
        journal.once(() => valueOfCallable(outerOf<CallbackFilter>(self).callback)),
      ),
    ),
  );
