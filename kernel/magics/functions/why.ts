import { HeapIndex } from '../../inspect/heap-index.ts';
import { labelOf } from '../../inspect/labels.ts';
import { PathNamer } from '../../inspect/paths.ts';
import { builtin } from '../../php/stdlib/declare.ts';
import { PhpObject } from '../../php/values/object.ts';
import { assertionError } from './php-values.ts';

function referentOf(reference: PhpObject): PhpObject | null {
  let found: PhpObject | null = null;
  reference.native?.visitWeak?.((slot) => (found = slot instanceof PhpObject ? slot : null));
  return found;
}

builtin('Dtor\\assertFreed(WeakReference $reference): void', (reference) => {
  const object = referentOf(reference);
  if (object === null) return;
  const index = new HeapIndex();
  const node = index.find(object)!;
  const reason = node.garbage ? 'a garbage cycle' : new PathNamer(index.nodes.length).ofNode(node);
  throw assertionError(`${labelOf(object)} is kept alive by ${reason}.`);
});
