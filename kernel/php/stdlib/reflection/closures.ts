// The function inside a closure, and the `__invoke` method that stands for it.
import { release } from '../../heap/release.ts';
import { ClosureState } from '../../runtime/calls/closure.ts';
import type { PhpFunction } from '../../runtime/calls/function.ts';
import { syntheticFunction } from '../../runtime/calls/methods.ts';
import { loadedClass } from '../../runtime/symbols/lookup.ts';
import type { PhpObject } from '../../values/object.ts';
import { retain } from '../../values/value.ts';

export function closureStateOf(object: PhpObject | null): ClosureState | null {
  return object?.native instanceof ClosureState ? object.native : null;
}

export function functionOfClosure(closure: PhpObject): PhpFunction {
  return closureStateOf(closure)!.fn;
}

/** It has the closure's parameters, but not their defaults (zend_get_closure_invoke_method). */
export function invokeMethodOf(closure: PhpObject | null): PhpFunction {
  const source = closureStateOf(closure)?.fn.signature;
  const method = syntheticFunction(
    '__invoke',
    loadedClass('closure'),
    (self, holder, args, named, flags) => {
      const target = retain(self as PhpObject);
      const state = closureStateOf(target)!;
      release(holder);
      return state.fn.apply(state.self, target, args, named, flags);
    },
    source?.params.map((param) => ({ ...param, default: null })) ?? [],
  );
  if (source !== undefined) {
    const { requiredCount, returnType, returnsRef, attributes } = source;
    Object.assign(method.signature, { requiredCount, returnType, returnsRef, attributes });
  }
  return method;
}
