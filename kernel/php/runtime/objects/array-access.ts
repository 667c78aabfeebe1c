// `$object[$offset]`. Results are borrowed or pooled.
import { keep, scoped } from '../../heap/pool.ts';
import type { PhpObject } from '../../values/object.ts';
import { deref, type Ref, type Value } from '../../values/value.ts';
import { callHolding } from '../calls/calls.ts';
import type { FetchMode, OffsetMethods, PhpClass } from '../classes/class.ts';
import { phpError } from '../errors/exceptions.ts';
import { toBool } from '../operators/conversions.ts';

function findMethods(cls: PhpClass): OffsetMethods {
  if (!cls.isA('arrayaccess')) throw phpError('Error', `Cannot use object of type ${cls.displayName} as array`);
  const [get, set, has, unset] = ['get', 'set', 'exists', 'unset'].map((name) => cls.methods.get(`offset${name}`)!);
  return { get, set, exists: has, unset };
}

function methodsOf({ cls }: PhpObject): OffsetMethods {
  return (cls.offsetMethods ??= findMethods(cls));
}

function exists(object: PhpObject, offset: Value): boolean {
  return toBool(deref(callHolding(methodsOf(object).exists, object, [offset])));
}

export function readOffset(object: PhpObject, offset: Value | undefined, mode: FetchMode): Value | Ref {
  const { handlers } = object.cls;
  if (handlers.readDimension) return handlers.readDimension(object, offset, mode);
  if (mode === 'quiet' && !exists(object, offset ?? null)) return null;
  return callHolding(methodsOf(object).get, object, [offset ?? null]);
}

export function writeOffset(object: PhpObject, offset: Value | undefined, value: Value): void {
  const { handlers } = object.cls;
  if (!handlers.writeDimension) return void callHolding(methodsOf(object).set, object, [offset ?? null, value]);
  // The object outlives the element that is replaced.
  keep(object);
  scoped(() => handlers.writeDimension!(object, offset, value));
}

export function hasOffset(object: PhpObject, offset: Value, checkEmpty: boolean): boolean {
  const { handlers } = object.cls;
  if (handlers.hasDimension) return handlers.hasDimension(object, offset, checkEmpty);
  if (!exists(object, offset)) return false;
  return !checkEmpty || toBool(deref(callHolding(methodsOf(object).get, object, [offset])));
}

export function unsetOffset(object: PhpObject, offset: Value): void {
  const { handlers } = object.cls;
  if (handlers.unsetDimension) handlers.unsetDimension(object, offset);
  else callHolding(methodsOf(object).unset, object, [offset]);
}
