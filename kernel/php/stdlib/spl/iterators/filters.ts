import { scoped } from '../../../heap/pool.ts';
import { type Callable, retainCallable, visitCallable } from '../../../runtime/calls/callable.ts';
import { call, callMethod } from '../../../runtime/calls/calls.ts';
import { toBool } from '../../../runtime/operators/conversions.ts';
import type { Visitor } from '../../../values/children.ts';
import type { PhpObject } from '../../../values/object.ts';
import { builtinClass } from '../../declare.ts';
import { valueOfCallable } from '../support.ts';
import type { Recycler } from './inner.ts';
import { callInner, Outer, outerOf, startOuter, wrapChildren } from './outer.ts';

function fetchAccepted(self: PhpObject): void {
  const state = outerOf(self);
  while (state.fetch()) {
    if (scoped(() => toBool(callMethod(self, 'accept')))) return;
    state.inner!.next();
  }
  state.clear();
}

builtinClass('abstract class FilterIterator extends IteratorIterator')
  .members('abstract public function accept(): ~bool;')
  .method('public function __construct(Iterator $iterator)', (self, iterator) => {
    startOuter(self, 'FilterIterator', new Outer(), iterator);
  })
  .method('public function rewind(): ~void', (self) => {
    outerOf(self).rewind();
    fetchAccepted(self);
  })
  .method('public function next(): ~void', (self) => {
    outerOf(self).step();
    fetchAccepted(self);
  });

builtinClass('abstract class RecursiveFilterIterator extends FilterIterator implements RecursiveIterator')
  .method('public function __construct(RecursiveIterator $iterator)', (self, iterator) => {
    startOuter(self, 'RecursiveFilterIterator', new Outer(), iterator);
  })
  .method('public function hasChildren(): ~bool', (self) => callInner(self, 'hasChildren'))
  .method('public function getChildren(): ~?RecursiveFilterIterator', (self) => wrapChildren(self));

builtinClass('class ParentIterator extends RecursiveFilterIterator')
  .method('public function __construct(RecursiveIterator $iterator)', (self, iterator) => {
    startOuter(self, 'ParentIterator', new Outer(), iterator);
  })
  .method('public function accept(): ~bool', (self) => callInner(self, 'hasChildren'));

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
  .method('public function accept(): ~bool', (self) => {
    const { callback, current, key, inner } = outerOf<CallbackFilter>(self);
    return current !== undefined && key !== undefined && call(callback, current, key, inner!.object);
  });

builtinClass('class RecursiveCallbackFilterIterator extends CallbackFilterIterator implements RecursiveIterator')
  .method(
    'public function __construct(RecursiveIterator $iterator, callable $callback)',
    (self, iterator, callback) => {
      startOuter(self, 'RecursiveCallbackFilterIterator', new CallbackFilter(callback), iterator).callback =
        retainCallable(callback);
    },
  )
  .method('public function hasChildren(): ~bool', (self) => callInner(self, 'hasChildren'))
  .method('public function getChildren(): ~RecursiveCallbackFilterIterator', (self) =>
    wrapChildren(self, valueOfCallable(outerOf<CallbackFilter>(self).callback)),
  );
