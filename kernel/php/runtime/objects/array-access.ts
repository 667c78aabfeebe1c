// `$object[$offset]`. Results are borrowed or pooled.
import { keep, scoped } from '../../heap/pool.ts';
import type { PhpObject } from '../../values/object.ts';
import { deref, type Ref, type Value } from '../../values/value.ts';
import type { FetchMode, OffsetMethods, PhpClass } from '../classes/class.ts';
import type { Journal } from '../coroutines/journal.ts';
import { asRestOf } from '../coroutines/resumable.ts';
import { phpError } from '../errors/exceptions.ts';
import { toBool } from '../operators/conversions.ts';

const READS = ['FETCH_DIM_R', 'FETCH_DIM_IS', 'FETCH_LIST_R'];
const WRITES = ['ASSIGN'];
const TESTS = ['ISSET_ISEMPTY_DIM_OBJ'];
const UNSETS = ['UNSET_DIM'];

function findMethods(cls: PhpClass): OffsetMethods {
  if (!cls.isA('arrayaccess')) throw phpError('Error', `Cannot use object of type ${cls.displayName} as array`);
  const [get, set, has, drop] = ['get', 'set', 'exists', 'unset'].map((name) => cls.methods.get(`offset${name}`)!);
  return { get, set, exists: has, unset: drop };
}

function methodsOf({ cls }: PhpObject): OffsetMethods {
  return (cls.offsetMethods ??= findMethods(cls));
}

function exists(journal: Journal, object: PhpObject, offset: Value): boolean {
  return toBool(deref(journal.callHolding(methodsOf(object).exists, object, [offset])));
}

function read(journal: Journal, object: PhpObject, offset: Value, mode: FetchMode): Value | Ref {
  if (mode === 'quiet' && !exists(journal, object, offset)) return null;
  return journal.callHolding(methodsOf(object).get, object, [offset]);
}

function write(journal: Journal, object: PhpObject, offset: Value, value: Value): Value {
  journal.callHolding(methodsOf(object).set, object, [offset, value]);
  return value;
}

function test(journal: Journal, object: PhpObject, offset: Value, checkEmpty: boolean): boolean {
  return exists(journal, object, offset) && (!checkEmpty || toBool(deref(read(journal, object, offset, 'read'))));
}

function unset(journal: Journal, object: PhpObject, offset: Value): void {
  journal.callHolding(methodsOf(object).unset, object, [offset]);
}

export function readOffset(object: PhpObject, offset: Value | undefined, mode: FetchMode): Value | Ref {
  const { handlers } = object.cls;
  if (handlers.readDimension) return handlers.readDimension(object, offset, mode);
  return asRestOf(READS, read, object, offset ?? null, mode);
}

export function writeOffset(object: PhpObject, offset: Value | undefined, value: Value): void {
  const { handlers } = object.cls;
  if (!handlers.writeDimension) return void asRestOf(WRITES, write, object, offset ?? null, value);
  // The object outlives the element that is replaced.
  keep(object);
  scoped(() => handlers.writeDimension!(object, offset, value));
}

export function hasOffset(object: PhpObject, offset: Value, checkEmpty: boolean): boolean {
  const { handlers } = object.cls;
  if (handlers.hasDimension) return handlers.hasDimension(object, offset, checkEmpty);
  return asRestOf(TESTS, test, object, offset, checkEmpty);
}

export function unsetOffset(object: PhpObject, offset: Value): void {
  const { handlers } = object.cls;
  if (handlers.unsetDimension) handlers.unsetDimension(object, offset);
  else asRestOf(UNSETS, unset, object, offset);
}
