import { newObject } from '../../runtime/objects/objects.ts';
import { requestState } from '../../runtime/request.ts';
import { Ref } from '../../values/value.ts';
import { bind, reflectionError, reflectorClass, refuseClone, subjectOf } from './reflected.ts';

const ID_LENGTH = 20;

/** PHP hashes the address. Here a reference is numbered when it is first asked about. */
const numbering = requestState(() => ({ numbers: new Map<Ref, number>() }));

function idOf(ref: Ref): string {
  const { numbers } = numbering();
  if (!numbers.has(ref)) numbers.set(ref, numbers.size + 1);
  return String(numbers.get(ref)).padStart(ID_LENGTH, '0');
}

reflectorClass('final class ReflectionReference')
  .strictProperties()
  .method(
    'public static function fromArrayElement(array $array, string|int $key): ?ReflectionReference',
    (_, array, key) => {
      const slot = array.slot(key);
      if (slot === undefined) throw reflectionError('Array key not found');
      // A reference that nothing shares is none, unless it is the array's reference to itself.
      if (!(slot instanceof Ref) || (slot.rc === 1 && slot.value !== array)) return null;
      return bind(newObject('ReflectionReference'), slot, {}, slot);
    },
  )
  .method('public function getId(): string', (self) => idOf(subjectOf<Ref>(self)))
  .method('private function __clone(): void', refuseClone)
  .method('private function __construct()', () => {
    throw reflectionError('Use ReflectionReference::fromArrayElement() instead');
  });
