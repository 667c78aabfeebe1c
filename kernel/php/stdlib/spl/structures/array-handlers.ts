// How operators treat an ArrayObject or an ArrayIterator. A subclass's own offset methods take precedence.
import { pooled } from '../../../heap/pool.ts';
import { callMethod } from '../../../runtime/calls/calls.ts';
import { type ClassHandlers, type FetchMode, isVisible } from '../../../runtime/classes/class.ts';
import { currentScope } from '../../../runtime/frames/stack.ts';
import { compare } from '../../../runtime/operators/comparison.ts';
import { toBool, toStr } from '../../../runtime/operators/conversions.ts';
import { PhpObject } from '../../../values/object.ts';
import { type Ref, retain, type Value } from '../../../values/value.ts';
import { callOffsetGet, overrides } from '../support.ts';
import {
  ARRAY_AS_PROPS,
  ArrayStorage,
  copyOfElements,
  peekElement,
  placeOfElement,
  readElement,
  STD_PROP_LIST,
  storageOf,
  unsetElement,
  writeElement,
} from './array-storage.ts';

function readDimension(object: PhpObject, offset: Value | undefined, mode: FetchMode): Value | Ref {
  const hasOwnGet = overrides(object, 'offsetget');
  if (
    mode === 'quiet' &&
    (hasOwnGet || overrides(object, 'offsetexists')) &&
    !hasDimension(object, offset ?? null, false)
  ) {
    return null;
  }
  if (hasOwnGet) return callOffsetGet(object, offset ?? null);
  return offset === undefined ? null : readElement(object, offset, mode);
}

function writeDimension(object: PhpObject, offset: Value | undefined, value: Value): void {
  if (overrides(object, 'offsetset')) callMethod(object, 'offsetSet', offset ?? null, value);
  else writeElement(object, offset ?? null, value);
}

function hasDimension(object: PhpObject, offset: Value, checkEmpty: boolean): boolean {
  const readsThroughMethod = checkEmpty && overrides(object, 'offsetget');
  if (overrides(object, 'offsetexists')) {
    if (!toBool(callMethod(object, 'offsetExists', offset))) return false;
    if (!checkEmpty) return true;
    if (readsThroughMethod) return toBool(callMethod(object, 'offsetGet', offset));
  }
  const value = peekElement(object, offset);
  if (value === undefined) return false;
  if (!checkEmpty) return value !== null;
  return toBool(readsThroughMethod ? callMethod(object, 'offsetGet', offset) : value);
}

function unsetDimension(object: PhpObject, offset: Value): void {
  if (overrides(object, 'offsetunset')) callMethod(object, 'offsetUnset', offset);
  else unsetElement(object, offset);
}

/** With ARRAY_AS_PROPS, a name that is no accessible property means an element. */
function meansElement(object: PhpObject, name: string): boolean {
  if ((storageOf(object).flags & ARRAY_AS_PROPS) === 0) return false;
  const property = object.cls.properties.get(name);
  if (property === undefined || property.isStatic) return !object.dynamic?.has(name);
  if (!isVisible(property.visibility, property.owner, currentScope())) return true;
  return !property.isVirtual && object.slots[property.slot] === undefined;
}

export const ARRAY_HANDLERS: ClassHandlers = {
  create(object) {
    object.native = new ArrayStorage();
  },
  clone(copy, original) {
    const [storage, { flags, iteratorClass, source }] = [storageOf(copy), storageOf(original)];
    pooled(storage.source);
    storage.flags = flags;
    storage.iteratorClass = iteratorClass;
    storage.source = source && retain(original.cls.isA('arrayobject') ? copyOfElements(original) : original);
  },
  compare(left, right) {
    if (!isArrayWrapper(left) || !isArrayWrapper(right)) return undefined;
    return compare(copyOfElements(left), copyOfElements(right)) || undefined;
  },
  propertiesFor(object, purpose) {
    const showsElements = purpose === 'arrayCast' || purpose === 'varExport' || purpose === 'json';
    return showsElements && (storageOf(object).flags & STD_PROP_LIST) === 0 ? copyOfElements(object) : undefined;
  },
  readDimension,
  writeDimension,
  hasDimension,
  unsetDimension,
  placeToBind(object, offset, isProperty) {
    if (overrides(object, 'offsetget') || (isProperty && !meansElement(object, toStr(offset)))) return undefined;
    return placeOfElement(object, offset);
  },
  readProperty: (object, name, mode) => (meansElement(object, name) ? readDimension(object, name, mode) : undefined),
  hasProperty: (object, name, checkEmpty) =>
    meansElement(object, name) ? hasDimension(object, name, checkEmpty) : undefined,
  writeProperty(object, name, value) {
    if (!meansElement(object, name)) return false;
    writeDimension(object, name, value);
    return true;
  },
  unsetProperty(object, name) {
    if (!meansElement(object, name)) return false;
    unsetDimension(object, name);
    return true;
  },
};

function isArrayWrapper(value: Value): value is PhpObject {
  return value instanceof PhpObject && value.native instanceof ArrayStorage;
}
