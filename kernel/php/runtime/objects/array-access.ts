// `$object[$offset]`. Results are borrowed or pooled.
import { keep, letGo, scoped } from '../../heap/pool.ts';
import { PhpObject } from '../../values/object.ts';
import { deref, type Ref, type Value } from '../../values/value.ts';
import type { PhpFunction } from '../calls/function.ts';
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

/** Zend holds the offset too while a method runs. */
function ask(journal: Journal, method: PhpFunction, object: PhpObject, offset: Value, ...rest: Value[]): Value | Ref {
  const call = (): Value | Ref => journal.callHolding(method, object, [offset, ...rest]);
  return offset instanceof PhpObject ? journal.holding(offset, call) : call();
}

function exists(journal: Journal, object: PhpObject, offset: Value): boolean {
  return toBool(deref(ask(journal, methodsOf(object).exists, object, offset)));
}

function read(journal: Journal, object: PhpObject, offset: Value, mode: FetchMode): Value | Ref {
  if (mode === 'quiet' && !exists(journal, object, offset)) return null;
  return ask(journal, methodsOf(object).get, object, offset);
}

function write(journal: Journal, object: PhpObject, offset: Value, value: Value): Value {
  ask(journal, methodsOf(object).set, object, offset, value);
  return value;
}

function test(journal: Journal, object: PhpObject, offset: Value, checkEmpty: boolean): boolean {
  return (
    exists(journal, object, offset) && (!checkEmpty || toBool(deref(letGo(read(journal, object, offset, 'read')))))
  );
}

function unset(journal: Journal, object: PhpObject, offset: Value): void {
  ask(journal, methodsOf(object).unset, object, offset);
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
