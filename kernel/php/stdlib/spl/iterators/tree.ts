import { type Journal, NO_JOURNAL } from '../../../runtime/coroutines/journal.ts';
import { resumable } from '../../../runtime/coroutines/resumable.ts';
import { argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import { construct } from '../../../runtime/objects/objects.ts';
import { toStr } from '../../../runtime/operators/conversions.ts';
import { PhpArray } from '../../../values/array.ts';
import type { PhpObject } from '../../../values/object.ts';
import { builtinClass } from '../../declare.ts';
import { askDeepest, Descent, descentOf, rootIterator, startDescent } from './descent.ts';

const BYPASS_CURRENT = 4;
const BYPASS_KEY = 8;

class Tree extends Descent {
  /** In the order of the PREFIX_* constants. */
  readonly parts = ['', '| ', '  ', '|-', '\\-', ''];
  postfix = '';
}

function treeOf(self: PhpObject): Tree {
  return descentOf<Tree>(self);
}

function prefixOf(journal: Journal, { parts, levels, depth }: Tree): string {
  const [left, middleWithNext, middleLast, endWithNext, endLast, right] = parts;
  const branches = levels.map(({ inner }, level) => {
    const hasNext = journal.callMethod(inner.object, 'hasNext') === true;
    if (level < depth) return hasNext ? middleWithNext : middleLast;
    return hasNext ? endWithNext : endLast;
  });
  return left + branches.join('') + right;
}

function entryOf(journal: Journal, self: PhpObject): string {
  const value = askDeepest(journal, self, 'current');
  return value instanceof PhpArray ? 'Array' : journal.once(() => toStr(value));
}

function decorate(journal: Journal, tree: Tree, text: string): string {
  return prefixOf(journal, tree) + text + tree.postfix;
}

builtinClass('class RecursiveTreeIterator extends RecursiveIteratorIterator')
  .members(`
    const int BYPASS_CURRENT = 4;
    const int BYPASS_KEY = 8;
    const int PREFIX_LEFT = 0;
    const int PREFIX_MID_HAS_NEXT = 1;
    const int PREFIX_MID_LAST = 2;
    const int PREFIX_END_HAS_NEXT = 3;
    const int PREFIX_END_LAST = 4;
    const int PREFIX_RIGHT = 5;
  `)
  .method(
    'public function __construct(@RecursiveIterator|IteratorAggregate $iterator, int $flags = RecursiveTreeIterator::BYPASS_KEY, int $cachingIteratorFlags = CachingIterator::CATCH_GET_CHILD, int $mode = RecursiveTreeIterator::SELF_FIRST)',
    (self, source, flags, cachingFlags, mode) => {
      startDescent(
        self,
        new Tree(),
        construct('RecursiveCachingIterator', rootIterator(NO_JOURNAL, source), cachingFlags),
        mode,
        flags,
      );
    },
  )
  .method(
    'public function key(): ~mixed',
    resumable((journal, self) => {
      const tree = treeOf(self);
      const key = askDeepest(journal, self, 'key');
      return tree.flags & BYPASS_KEY
        ? key
        : decorate(
            journal,
            tree,
            journal.once(() => toStr(key)),
          );
    }),
  )
  .method(
    'public function current(): ~mixed',
    resumable((journal, self) => {
      const tree = treeOf(self);
      return tree.flags & BYPASS_CURRENT
        ? askDeepest(journal, self, 'current')
        : decorate(journal, tree, entryOf(journal, self));
    }),
  )
  .method(
    'public function getPrefix(): ~string',
    resumable((journal, self) => prefixOf(journal, treeOf(self))),
  )
  .method('public function setPostfix(string $postfix): ~void', (self, postfix) => {
    treeOf(self).postfix = postfix;
  })
  .method('public function setPrefixPart(int $part, string $value): ~void', (self, part, value) => {
    if (part < 0 || part > 5) throw argumentValueError(1, 'must be a RecursiveTreeIterator::PREFIX_* constant');
    treeOf(self).parts[part] = value;
  })
  .method('public function getEntry(): ~string', resumable(entryOf))
  .method('public function getPostfix(): ~string', (self) => treeOf(self).postfix);
