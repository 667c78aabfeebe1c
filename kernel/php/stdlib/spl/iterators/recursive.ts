import type { Journal } from '../../../runtime/coroutines/journal.ts';
import { resumable } from '../../../runtime/coroutines/resumable.ts';
import { phpError } from '../../../runtime/errors/exceptions.ts';
import { argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import type { Value } from '../../../values/value.ts';
import { builtinClass } from '../../declare.ts';
import { ContainerIterator, overridesIteration, refuseByRef } from '../support.ts';
import {
  advanceDescent,
  askDeepest,
  Descent,
  descentOf,
  isDescentValid,
  rewindDescent,
  rootIterator,
  startDescent,
} from './descent.ts';
import { forwardingTo } from './inner.ts';

class DescentIterator extends ContainerIterator {
  rewind(journal: Journal): void {
    journal.once(() => rewindDescent(journal, this.object));
  }

  valid(journal: Journal): boolean {
    return isDescentValid(journal, this.object);
  }

  current(journal: Journal): Value {
    return askDeepest(journal, this.object, 'current');
  }

  key(journal: Journal): Value {
    return askDeepest(journal, this.object, 'key');
  }

  next(journal: Journal): void {
    journal.once(() => advanceDescent(journal, this.object));
  }

  /** Leaving a foreach early lets go of the levels below the top one. */
  close(): void {
    const state = descentOf(this.object);
    while (state.depth > 0) state.levels.pop()!.inner.release();
  }
}

builtinClass('class RecursiveIteratorIterator implements OuterIterator')
  .members(`
    const int LEAVES_ONLY = 0;
    const int SELF_FIRST = 1;
    const int CHILD_FIRST = 2;
    const int CATCH_GET_CHILD = 16;
  `)
  .handlers({
    ...forwardingTo((object) => (object.native as Descent | null)?.deepest.object),
    checkMethodCall({ native, cls }) {
      if (native === null) throw phpError('Error', `The ${cls.displayName} instance wasn't initialized properly`);
    },
    iterate(object, byRef) {
      if (overridesIteration(object) || object.cls.isA('recursivetreeiterator')) return undefined;
      refuseByRef(byRef);
      if (object.native === null) throw phpError('Error', 'Object is not initialized');
      return new DescentIterator(object);
    },
  })
  .method(
    'public function __construct(@Traversable $iterator, int $mode = RecursiveIteratorIterator::LEAVES_ONLY, int $flags = 0)',
    resumable((journal, self, iterator, mode, flags) => {
      startDescent(self, new Descent(), rootIterator(journal, iterator), mode, flags);
    }),
  )
  .method('public function rewind(): ~void', resumable(rewindDescent))
  .method('public function valid(): ~bool', resumable(isDescentValid))
  .method(
    'public function key(): ~mixed',
    resumable((journal, self) => askDeepest(journal, self, 'key')),
  )
  .method(
    'public function current(): ~mixed',
    resumable((journal, self) => askDeepest(journal, self, 'current')),
  )
  .method('public function next(): ~void', resumable(advanceDescent))
  .method('public function getDepth(): ~int', (self) => descentOf(self).depth)
  .method(
    'public function getSubIterator(?int $level = null): ~?RecursiveIterator',
    (self, level) => descentOf(self).levels[level ?? descentOf(self).depth]?.inner.object,
  )
  .method('public function getInnerIterator(): ~RecursiveIterator', (self) => descentOf(self).deepest.object)
  .method('public function beginIteration(): ~void', () => null)
  .method('public function endIteration(): ~void', () => null)
  .method(
    'public function callHasChildren(): ~bool',
    resumable(
      (journal, self) => self.native !== null && journal.callMethod(descentOf(self).deepest.object, 'hasChildren'),
    ),
  )
  .method(
    'public function callGetChildren(): ~?RecursiveIterator',
    resumable((journal, self) => journal.callMethod(descentOf(self).deepest.object, 'getChildren')),
  )
  .method('public function beginChildren(): ~void', () => null)
  .method('public function endChildren(): ~void', () => null)
  .method('public function nextElement(): ~void', () => null)
  .method('public function setMaxDepth(int $maxDepth = -1): ~void', (self, maxDepth) => {
    if (maxDepth < -1) throw argumentValueError(1, 'must be greater than or equal to -1');
    descentOf(self).maxDepth = Math.min(maxDepth, 2 ** 31 - 1);
  })
  .method(
    'public function getMaxDepth(): ~int|false',
    (self) => descentOf(self).maxDepth >= 0 && descentOf(self).maxDepth,
  );
