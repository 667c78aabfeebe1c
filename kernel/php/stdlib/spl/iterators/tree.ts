import { pooled } from '../../../heap/pool.ts';
import { callMethod } from '../../../runtime/calls/calls.ts';
import { argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import { construct } from '../../../runtime/objects/objects.ts';
import { toStr } from '../../../runtime/operators/conversions.ts';
import { PhpArray } from '../../../values/array.ts';
import type { PhpObject } from '../../../values/object.ts';
import { builtinClass } from '../../declare.ts';
import { Descent, descentOf, rootIterator, startDescent } from './descent.ts';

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

function prefixOf({ parts, levels, depth }: Tree): string {
  const [left, middleWithNext, middleLast, endWithNext, endLast, right] = parts;
  const branches = levels.map(({ inner }, level) => {
    const hasNext = callMethod(inner.object, 'hasNext') === true;
    if (level < depth) return hasNext ? middleWithNext : middleLast;
    return hasNext ? endWithNext : endLast;
  });
  return left + branches.join('') + right;
}

function entryOf(tree: Tree): string {
  const value = pooled(tree.deepest.current() ?? null);
  return value instanceof PhpArray ? 'Array' : toStr(value);
}

function decorate(tree: Tree, text: string): string {
  return prefixOf(tree) + text + tree.postfix;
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
        construct('RecursiveCachingIterator', rootIterator(source), cachingFlags),
        mode,
        flags,
      );
    },
  )
  .method('public function key(): ~mixed', (self) => {
    const tree = treeOf(self);
    const key = pooled(tree.deepest.key() ?? null);
    return tree.flags & BYPASS_KEY ? key : decorate(tree, toStr(key));
  })
  .method('public function current(): ~mixed', (self) => {
    const tree = treeOf(self);
    return tree.flags & BYPASS_CURRENT ? pooled(tree.deepest.current()) : decorate(tree, entryOf(tree));
  })
  .method('public function getPrefix(): ~string', (self) => prefixOf(treeOf(self)))
  .method('public function setPostfix(string $postfix): ~void', (self, postfix) => {
    treeOf(self).postfix = postfix;
  })
  .method('public function setPrefixPart(int $part, string $value): ~void', (self, part, value) => {
    if (part < 0 || part > 5) throw argumentValueError(1, 'must be a RecursiveTreeIterator::PREFIX_* constant');
    treeOf(self).parts[part] = value;
  })
  .method('public function getEntry(): ~string', (self) => entryOf(treeOf(self)))
  .method('public function getPostfix(): ~string', (self) => treeOf(self).postfix);
