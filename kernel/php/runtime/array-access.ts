// `$object[$offset]`. Results are borrowed or pooled.
import { keep, scoped } from '../heap/pool.ts';
import type { PhpObject } from '../values/object.ts';
import { deref } from '../values/value.ts';
import type { Ref, Value } from '../values/value.ts';
import { callForSlot } from './calls.ts';
import type { FetchMode } from './class.ts';
import { toBool } from './conversions.ts';
import { phpError } from './exceptions.ts';
import { holding } from './objects.ts';

function callAccessor(object: PhpObject, key: string, ...args: Value[]): Value | Ref {
  if (!object.cls.isA('arrayaccess')) throw phpError('Error', `Cannot use object of type ${object.cls.displayName} as array`);
  return holding(object, () => callForSlot(object.cls.methods.get(key)!, object, args));
}

export function readOffset(object: PhpObject, offset: Value | undefined, mode: FetchMode): Value | Ref {
  const { handlers } = object.cls;
  if (handlers.readDimension) return handlers.readDimension(object, offset, mode);
  if (mode === 'quiet' && !toBool(deref(callAccessor(object, 'offsetexists', offset ?? null)))) return null;
  return callAccessor(object, 'offsetget', offset ?? null);
}

export function writeOffset(object: PhpObject, offset: Value | undefined, value: Value): void {
  const { handlers } = object.cls;
  if (!handlers.writeDimension) return void callAccessor(object, 'offsetset', offset ?? null, value);
  // The object outlives the element that is replaced.
  keep(object);
  scoped(() => handlers.writeDimension!(object, offset, value));
}

export function hasOffset(object: PhpObject, offset: Value, checkEmpty: boolean): boolean {
  const { handlers } = object.cls;
  if (handlers.hasDimension) return handlers.hasDimension(object, offset, checkEmpty);
  if (!toBool(deref(callAccessor(object, 'offsetexists', offset)))) return false;
  return !checkEmpty || toBool(deref(callAccessor(object, 'offsetget', offset)));
}

export function unsetOffset(object: PhpObject, offset: Value): void {
  const { handlers } = object.cls;
  if (handlers.unsetDimension) handlers.unsetDimension(object, offset);
  else callAccessor(object, 'offsetunset', offset);
}
