// What a constant expression may not do, where only its values can tell (zend_ast_evaluate).
import { PhpObject } from '../../values/object.ts';
import type { Value } from '../../values/value.ts';
import type { PhpFunction } from '../calls/function.ts';
import { phpError } from '../errors/exceptions.ts';

/** `property` is null for an element. */
export function checkConstantFetch(container: Value, property: string | null): void {
  if (!(container instanceof PhpObject)) return;
  if (property === null) throw phpError('Error', 'Cannot use [] on objects in constant expression');
  if (container.cls.kind !== 'enum') {
    throw phpError('Error', 'Fetching properties on non-enums in constant expressions is not allowed');
  }
}

export function checkConstantCallable(fn: PhpFunction): void {
  if (fn.forwardsTo !== null) {
    throw phpError(
      'Error',
      'Creating a callable for the magic __callStatic() method is not supported in constant expressions',
    );
  }
}
