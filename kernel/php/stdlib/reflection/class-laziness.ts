// ReflectionClass: lazy objects.
import type { Callable } from '../../runtime/calls/callable.ts';
import { argumentError, argumentTypeError } from '../../runtime/natives/argument-errors.ts';
import { initializeLazily, markInitialized } from '../../runtime/objects/lazy-initialization.ts';
import {
  currentInstance,
  type LazyKind,
  newLazyObject,
  resetAsLazy,
  uninitializedState,
} from '../../runtime/objects/lazy-objects.ts';
import { PhpObject } from '../../values/object.ts';
import { valueName } from '../../values/type-names.ts';
import type { Value } from '../../values/value.ts';
import type { ClassBuilder } from '../declare.ts';
import { classOf, reflectionError } from './reflected.ts';

const SKIP_INITIALIZATION_ON_SERIALIZE = 8;
const SKIP_DESTRUCTOR = 16;

function instance(self: PhpObject, object: Value): PhpObject {
  const cls = classOf(self);
  if (!(object instanceof PhpObject && object.cls.isA(cls.key))) {
    throw argumentTypeError(1, `must be of type ${cls.displayName}, ${valueName(object)} given`);
  }
  return object;
}

function checkOptions(options: number, position: number): void {
  if (options & ~(SKIP_INITIALIZATION_ON_SERIALIZE | SKIP_DESTRUCTOR)) {
    throw argumentError('ReflectionException', position, 'contains invalid flags');
  }
}

function create(kind: LazyKind, self: PhpObject, initializer: Callable, options: number): PhpObject {
  checkOptions(options, 2);
  if (options & SKIP_DESTRUCTOR) {
    throw argumentError('ReflectionException', 2, 'does not accept ReflectionClass::SKIP_DESTRUCTOR');
  }
  return newLazyObject(classOf(self), {
    kind,
    initializer,
    serializesAsIs: (options & SKIP_INITIALIZATION_ON_SERIALIZE) !== 0,
  });
}

function reset(kind: LazyKind, self: PhpObject, object: PhpObject, initializer: Callable, options: number): void {
  instance(self, object);
  checkOptions(options, 3);
  if (uninitializedState(object) !== null) throw reflectionError('Object is already lazy');
  const serializesAsIs = (options & SKIP_INITIALIZATION_ON_SERIALIZE) !== 0;
  resetAsLazy(object, classOf(self), { kind, initializer, serializesAsIs }, !(options & SKIP_DESTRUCTOR));
}

export function addLazyObjectMethods(builder: ClassBuilder): void {
  builder
    .method('public function newLazyGhost(callable $initializer, int $options = 0): object', (...args) =>
      create('ghost', ...args),
    )
    .method('public function newLazyProxy(callable $factory, int $options = 0): object', (...args) =>
      create('proxy', ...args),
    )
    .method(
      'public function resetAsLazyGhost(object $object, callable $initializer, int $options = 0): void',
      (...args) => reset('ghost', ...args),
    )
    .method('public function resetAsLazyProxy(object $object, callable $factory, int $options = 0): void', (...args) =>
      reset('proxy', ...args),
    )
    .method('public function initializeLazyObject(@object $object): object', (self, object) =>
      initializeLazily(instance(self, object)),
    )
    .method(
      'public function isUninitializedLazyObject(@object $object): bool',
      (self, object) => uninitializedState(currentInstance(instance(self, object))) !== null,
    )
    .method('public function markLazyObjectAsInitialized(@object $object): object', (self, given) => {
      const object = instance(self, given);
      markInitialized(object);
      return currentInstance(object);
    })
    .method(
      'public function getLazyInitializer(@object $object): ?callable',
      (self, object) => uninitializedState(instance(self, object))?.callback ?? null,
    );
}
