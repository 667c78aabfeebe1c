// Finding the function or method that a reflector's constructor names.
import type { PhpFunction } from '../../runtime/calls/function.ts';
import type { PhpClass } from '../../runtime/classes/class.ts';
import { findFunction } from '../../runtime/symbols/lookup.ts';
import { lowerCase } from '../../values/bytes.ts';
import { PhpObject } from '../../values/object.ts';
import { invokeMethodOf } from './closures.ts';
import { reflectionError } from './reflected.ts';

export function functionNamed(name: string): PhpFunction {
  const fn = findFunction(name);
  if (fn === null) throw reflectionError(`Function ${name}() does not exist`);
  return fn;
}

export function methodNamed(owner: PhpObject | PhpClass, name: string): PhpFunction {
  const cls = owner instanceof PhpObject ? owner.cls : owner;
  const key = lowerCase(name);
  const fn =
    owner instanceof PhpObject && cls.key === 'closure' && key === '__invoke'
      ? invokeMethodOf(owner)
      : cls.methods.get(key);
  if (fn === undefined) throw reflectionError(`Method ${cls.displayName}::${name}() does not exist`);
  return fn;
}
