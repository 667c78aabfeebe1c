import { replaced } from '../../../heap/elements.ts';
import { argumentCount } from '../../../runtime/natives/native-frame.ts';
import { newObject } from '../../../runtime/objects/objects.ts';
import { builtinClass } from '../../declare.ts';
import { derivedClass } from '../support.ts';
import { describeStorage, initializeWrapper, setIteratorClass, withArrayMethods } from './array-methods.ts';
import { copyOfElements, refuseWhileSorting, storageOf, wrap } from './array-storage.ts';

withArrayMethods(
  builtinClass('class ArrayObject implements IteratorAggregate, ArrayAccess, Serializable, Countable').method(
    'public function __construct(object|array $array = [], int $flags = 0, string $iteratorClass = ArrayIterator::class)',
    (self, array, flags, iteratorClass) => {
      if (argumentCount() > 2) setIteratorClass(self, derivedClass(iteratorClass, 'ArrayIterator', 3));
      initializeWrapper(self, array, flags);
    },
  ),
)
  .method('public function getIterator(): ~Iterator', (self) => {
    const { flags, iteratorClass } = storageOf(self);
    const iterator = newObject(iteratorClass ?? 'ArrayIterator');
    const storage = storageOf(iterator);
    storage.source = replaced(storage.source, self);
    storage.flags = flags;
    return iterator;
  })
  .method('public function exchangeArray(object|array $array): ~array', (self, array) => {
    refuseWhileSorting(self);
    const old = copyOfElements(self);
    wrap(self, array, true);
    return old;
  })
  .method('public function setIteratorClass(string $iteratorClass): ~void', (self, name) => {
    setIteratorClass(self, derivedClass(name, 'ArrayIterator', 1));
  })
  .method(
    'public function getIteratorClass(): ~string',
    (self) => storageOf(self).iteratorClass?.name ?? 'ArrayIterator',
  )
  .method('public function __debugInfo(): ~array', describeStorage);
