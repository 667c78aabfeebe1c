// Reading, writing, testing and unsetting a property, with hooks, magic methods and lazy objects
// (zend_std_read_property and its siblings). Results are borrowed or pooled.
import { remove } from '../../heap/elements.ts';
import { keep, letGo, owned, pooled, scoped } from '../../heap/pool.ts';
import { notePossibleRoot, release, releaseTemporary } from '../../heap/release.ts';
import { extrasOf, PhpObject } from '../../values/object.ts';
import { type PhpString, textOf } from '../../values/strings.ts';
import { typeName } from '../../values/type-names.ts';
import { deref, isCounted, Ref, retain, type Value } from '../../values/value.ts';
import type { PhpFunction } from '../calls/function.ts';
import type { FetchMode, PhpClass, PropertyInfo } from '../classes/class.ts';
import { type Journal, NO_JOURNAL } from '../coroutines/journal.ts';
import { asRestOf } from '../coroutines/resumable.ts';
import { notice, warn } from '../errors/diagnostics.ts';
import { guarded, phpError, throwIfPending } from '../errors/exceptions.ts';
import { isStrict } from '../frames/stack.ts';
import { toBool } from '../operators/conversions.ts';
import { assignToPlace, coerceCopy, Place } from '../operators/place.ts';
import { admitRef, removeTypeSource } from '../symbols/references.ts';
import { coerce, coerceForProperty, describeTypedProperty } from '../types/type-checks.ts';
import { TYPE_STRING } from '../types/type.ts';
import { writableProperties } from './dynamic-properties.ts';
import { isLazySlot } from './lazy-objects.ts';
import {
  admitDynamicProperty,
  findProperty,
  type FoundProperty,
  IN_GET,
  IN_ISSET,
  IN_SET,
  IN_UNSET,
  isDeferred,
  isGuarded,
  isInsideHook,
  isUntouched,
  keepGuardName,
  maySet,
  onInitialized,
  readonlyError,
  setVisibilityError,
  uninitializedError,
  withGuard,
} from './property-lookup.ts';

type Scope = PhpClass | null;

const READS = ['FETCH_OBJ_R'];
const WRITES = ['ASSIGN'];
const TESTS = ['ISSET_ISEMPTY_PROP_OBJ'];
const UNSETS = ['UNSET_OBJ'];

function isForWriting(mode: FetchMode): boolean {
  return mode !== 'read' && mode !== 'quiet';
}

function hookError({ cls }: PhpObject, info: PropertyInfo, before: string, after = ''): Error {
  return phpError('Error', `${before} ${cls.displayName}::$${info.name}${after}`);
}

function callGetHook(journal: Journal, object: PhpObject, { getHook }: PropertyInfo): Value | Ref {
  return journal.callHolding(getHook!, object, []);
}

/** Calls the get hook. Gives undefined if the stored value is to be read instead. */
function readHooked(object: PhpObject, info: PropertyInfo, mode: FetchMode, raw = false): Value | Ref | undefined {
  const { getHook } = info;
  if (getHook === null && info.isVirtual) throw hookError(object, info, 'Property', ' is write-only');
  if (getHook !== null && (raw || isInsideHook(object, info))) {
    if (info.isVirtual) throw hookError(object, info, 'Must not read from virtual property');
    return undefined;
  }
  const value = getHook === null ? deref(object.slots[info.slot]) : asRestOf(READS, callGetHook, object, info);
  if (value !== undefined && isForWriting(mode) && !(value instanceof Ref || value instanceof PhpObject)) {
    throw hookError(object, info, 'Indirect modification of', ' is not allowed');
  }
  return value;
}

function readStored(object: PhpObject, info: PropertyInfo, scope: Scope, mode: FetchMode): Value | Ref | undefined {
  const slot = object.slots[info.slot];
  if (!isForWriting(mode) || (!info.isReadonly && maySet(info, scope))) return slot;
  // A property that cannot be written still gives out its object, whose own properties may be.
  if (deref(slot) instanceof PhpObject) return deref(slot);
  if (slot === undefined && mode === 'unset' && !isLazySlot(object, info.slot)) return null;
  if (slot === undefined && (!info.isReadonly || isLazySlot(object, info.slot))) return undefined;
  throw info.isReadonly
    ? readonlyError(info, 'indirectly modify')
    : setVisibilityError(info, 'indirectly modify', scope);
}

function callAccessor(
  journal: Journal,
  object: PhpObject,
  guard: number,
  accessor: PhpFunction,
  ...args: [name: PhpString, value?: Value]
): Value | Ref {
  journal.once(() => keepGuardName(object, args[0]));
  return withGuard(
    object,
    textOf(args[0]),
    guard,
    () => journal.callForSlot(accessor, object, args as Value[]),
    journal,
  );
}

function callGetter(
  journal: Journal,
  object: PhpObject,
  given: PhpString,
  found: FoundProperty,
  mode: FetchMode,
): Value | Ref {
  const name = textOf(given);
  const value = callAccessor(journal, object, IN_GET, object.cls.magic.get!, given);
  if (isForWriting(mode) && !(value instanceof Ref || value instanceof PhpObject)) {
    notice(`Indirect modification of overloaded property ${object.cls.displayName}::$${name} has no effect`);
  }
  if (typeof found === 'string' || found.type === null) return value;
  if (coerce(found.type, deref(value), isStrict(), found.owner) === undefined) {
    const returned = `Value of type ${typeName(deref(value))} returned from ${object.cls.displayName}::__get()`;
    throw phpError('TypeError', `${returned} must be compatible with unset property ${describeTypedProperty(found)}`);
  }
  if (!(value instanceof Ref)) return coerceForProperty(found, value, isStrict());
  admitRef(value, found);
  return value;
}

function callIssetter(journal: Journal, object: PhpObject, name: PhpString): boolean {
  return toBool(deref(callAccessor(journal, object, IN_ISSET, object.cls.magic.isset!, name)));
}

function getIfSet(journal: Journal, object: PhpObject, name: PhpString, found: FoundProperty): Value | Ref {
  return callIssetter(journal, object, name) ? callGetter(journal, object, name, found, 'quiet') : null;
}

/** With `raw`, the property's hooks are not called. The same goes for `writeProperty`. */
export function readProperty(
  object: PhpObject,
  given: PhpString,
  scope: Scope,
  mode: FetchMode,
  raw = false,
): Value | Ref {
  const name = textOf(given);
  const { handlers, magic } = object.cls;
  const special = handlers.readProperty?.(object, name, mode);
  if (special !== undefined) return special;
  const found = findProperty(object.cls, name, scope, mode === 'quiet' || magic.get !== null);
  const info = typeof found === 'string' ? null : found;
  let value: Value | Ref | undefined = found === 'dynamic' ? object.dynamic?.slot(name) : undefined;
  if (info?.hasHooks) value = readHooked(object, info, mode, raw);
  if (info !== null && value === undefined) value = readStored(object, info, scope, mode);
  if (value !== undefined) return value;
  if (info === null || !isUntouched(object, info)) {
    const asksFirst = mode === 'quiet' && magic.isset !== null && !isGuarded(object, name, IN_ISSET);
    if (magic.get !== null && !isGuarded(object, name, IN_GET)) {
      return asksFirst
        ? asRestOf(READS, getIfSet, object, given, found)
        : asRestOf(READS, callGetter, object, given, found, mode);
    }
    if (asksFirst && !callIssetter(NO_JOURNAL, object, given)) return null;
  }
  if (found === 'hidden' && mode !== 'quiet') findProperty(object.cls, name, scope, false);
  if (isDeferred(object, found)) {
    return onInitialized(object, name, IN_GET | IN_ISSET, (real) => readProperty(real, name, scope, mode, raw));
  }
  if (mode === 'quiet') return null;
  if (info?.type) throw uninitializedError(info);
  warn(`Undefined property: ${object.cls.displayName}::$${name}`);
  return null;
}

export function getProperty(object: PhpObject, name: string, scope: Scope): Value {
  return deref(readProperty(object, name, scope, 'read'));
}

function callSetHook(journal: Journal, object: PhpObject, { setHook }: PropertyInfo, value: Value): Value {
  journal.callHolding(setHook!, object, [value]);
  return value;
}

function callSetter(journal: Journal, object: PhpObject, name: PhpString, value: Value): Value {
  callAccessor(journal, object, IN_SET, object.cls.magic.set!, name, value);
  return value;
}

/** Whether a hook took the value. */
function writeHooked(object: PhpObject, info: PropertyInfo, value: Value, scope: Scope, raw: boolean): boolean {
  const { setHook } = info;
  if (setHook === null && info.isVirtual) throw hookError(object, info, 'Property', ' is read-only');
  if (setHook === null) return false;
  if (raw || isInsideHook(object, info)) {
    if (info.isVirtual) throw hookError(object, info, 'Must not write to virtual property');
    return false;
  }
  if (!maySet(info, scope)) throw setVisibilityError(info, 'modify', scope);
  asRestOf(WRITES, callSetHook, object, info, value);
  return true;
}

function checkChange(object: PhpObject, info: PropertyInfo, scope: Scope, change: 'modify' | 'unset'): void {
  const isFixed =
    info.isReadonly && object.slots[info.slot] !== undefined && !object.extras?.reinitializable?.has(info.slot);
  if (isFixed) throw readonlyError(info, change);
  if (!maySet(info, scope)) throw setVisibilityError(info, change, scope);
}

/** Converting the value calls `__toString`, which may let go of the object that it is for. */
function stringFor(object: PhpObject, info: PropertyInfo, value: PhpObject): Value {
  object.rc++;
  const checked = guarded(() => coerceCopy(info, value));
  if (object.rc === 1) {
    phpError('Error', `Object was released while assigning to property ${info.owner.displayName}::$${info.name}`);
  }
  releaseTemporary(object);
  throwIfPending();
  return checked!;
}

function writeStored(object: PhpObject, info: PropertyInfo, value: Value, scope: Scope, raw: boolean): Value {
  checkChange(object, info, scope, 'modify');
  if (isLazySlot(object, info.slot)) return writeInitialized(object, info.name, value, scope, raw);
  const checked =
    value instanceof PhpObject && info.type !== null && info.type.mask & TYPE_STRING
      ? stringFor(object, info, value)
      : value;
  const stored = assignToPlace(new Place(object.slots, info.slot, info), checked, true);
  object.extras?.reinitializable?.delete(info.slot);
  return stored;
}

/** The initializer may let go of the value's other holders. Zend's hold on it ends by making it a possible root. */
function writeInitialized(object: PhpObject, name: string, value: Value, scope: Scope, raw: boolean): Value {
  keep(value);
  const write = (real: PhpObject): Value => writeProperty(real, name, value, scope, raw);
  const stored = pooled(owned(() => onInitialized(object, name, IN_SET, write)));
  if (isCounted(value)) notePossibleRoot(value);
  return stored;
}

/** Returns the value of the assignment. What it replaces is released with the pool. */
export function writeProperty(object: PhpObject, given: PhpString, value: Value, scope: Scope, raw = false): Value {
  const name = textOf(given);
  const { handlers, magic } = object.cls;
  if (handlers.writeProperty?.(object, name, value)) return value;
  const found = findProperty(object.cls, name, scope, magic.set !== null);
  const setter = isGuarded(object, name, IN_SET) ? null : magic.set;
  if (typeof found !== 'string') {
    if (found.hasHooks && writeHooked(object, found, value, scope, raw)) return value;
    if (setter === null || object.slots[found.slot] !== undefined || isUntouched(object, found)) {
      return writeStored(object, found, value, scope, raw);
    }
  } else if (found === 'dynamic' && object.dynamic?.has(name)) {
    return assignToPlace(new Place(writableProperties(object).values, object.dynamic.find(name)), value, true);
  }
  if (setter !== null) return asRestOf(WRITES, callSetter, object, given, value);
  if (found === 'hidden') findProperty(object.cls, name, scope, false);
  if (isDeferred(object, found)) return writeInitialized(object, name, value, scope, raw);
  admitDynamicProperty(object, name);
  release(writableProperties(object).exchange(given, retain(value)));
  return value;
}

export function setProperty(object: PhpObject, name: string, value: Value, scope: Scope): void {
  scoped(() => writeProperty(object, name, value, scope));
}

export type PropertyCheck = 'isset' | 'notEmpty' | 'exists';

function passes(slot: Value | Ref, check: PropertyCheck): boolean {
  return check === 'exists' || (check === 'isset' ? deref(slot) !== null : toBool(deref(slot)));
}

function testByHook(journal: Journal, object: PhpObject, info: PropertyInfo, check: PropertyCheck): boolean {
  return passes(letGo(callGetHook(journal, object, info)), check);
}

function testByAccessors(journal: Journal, object: PhpObject, name: PhpString, check: PropertyCheck): boolean {
  if (!callIssetter(journal, object, name)) return false;
  if (check === 'isset') return true;
  const mayGet = journal.recall(object.cls.magic.get !== null && !isGuarded(object, textOf(name), IN_GET));
  return mayGet && passes(letGo(callGetter(journal, object, name, 'dynamic', 'read')), check);
}

export function hasProperty(object: PhpObject, given: PhpString, scope: Scope, check: PropertyCheck): boolean {
  const name = textOf(given);
  const { handlers, magic } = object.cls;
  const special = handlers.hasProperty?.(object, name, check === 'notEmpty');
  if (special !== undefined) return special;
  const found = findProperty(object.cls, name, scope, true);
  let slot = found === 'dynamic' ? object.dynamic?.slot(name) : undefined;
  if (typeof found !== 'string') {
    if (check === 'exists' && found.isVirtual) return true;
    if (found.getHook !== null && check !== 'exists' && !isInsideHook(object, found)) {
      return asRestOf(TESTS, testByHook, object, found, check);
    }
    if (found.hasHooks && check !== 'exists') slot = readHooked(object, found, 'read');
    if (slot === undefined) slot = object.slots[found.slot];
  }
  if (slot !== undefined) return passes(slot, check);
  if (
    check === 'exists' ||
    magic.isset === null ||
    isGuarded(object, name, IN_ISSET) ||
    (typeof found !== 'string' && isUntouched(object, found))
  ) {
    return (
      isDeferred(object, found) &&
      onInitialized(object, name, IN_ISSET, (real) => hasProperty(real, name, scope, check))
    );
  }
  return asRestOf(TESTS, testByAccessors, object, given, check);
}

function unsetInitialized(object: PhpObject, name: string, scope: Scope): void {
  onInitialized(object, name, IN_UNSET, (real) => unsetProperty(real, name, scope));
}

function unsetStored(object: PhpObject, info: PropertyInfo, scope: Scope): void {
  checkChange(object, info, scope, 'unset');
  if (isLazySlot(object, info.slot)) return unsetInitialized(object, info.name, scope);
  const old = object.slots[info.slot];
  object.slots[info.slot] = undefined;
  object.extras?.reinitializable?.delete(info.slot);
  const extras = extrasOf(object);
  (extras.unsetSlots ??= new Set()).add(info.slot);
  removeTypeSource(old, info);
  const isInTable = Number(object.dynamic !== null && old !== undefined);
  extras.unsetsInProgress += isInTable;
  release(old);
  extras.unsetsInProgress -= isInTable;
}

export function unsetProperty(object: PhpObject, given: PhpString, scope: Scope): void {
  const name = textOf(given);
  const { handlers, magic } = object.cls;
  if (handlers.unsetProperty?.(object, name)) return;
  const found = findProperty(object.cls, name, scope, magic.unset !== null);
  if (found === 'dynamic' && object.dynamic !== null) writableProperties(object);
  const unsetter = isGuarded(object, name, IN_UNSET) ? null : magic.unset;
  if (typeof found !== 'string' && found.hasHooks) throw hookError(object, found, 'Cannot unset hooked property');
  if (
    typeof found !== 'string' &&
    (unsetter === null || object.slots[found.slot] !== undefined || isUntouched(object, found))
  ) {
    unsetStored(object, found, scope);
  } else if (found === 'dynamic' && object.dynamic?.has(name)) {
    remove(object.dynamic, name);
  } else if (unsetter !== null) {
    asRestOf(UNSETS, callAccessor, object, IN_UNSET, unsetter, given);
  } else if (found === 'hidden') {
    findProperty(object.cls, name, scope, false);
  } else if (isDeferred(object, found)) {
    unsetInitialized(object, name, scope);
  }
}
