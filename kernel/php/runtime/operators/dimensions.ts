// `$container[$offset]`, on any value. An undefined offset is `[]`. Results are borrowed or pooled.
import { remove, separate } from '../../heap/elements.ts';
import { keep, pooled, TemporaryBox } from '../../heap/pool.ts';
import { releaseTemporary } from '../../heap/release.ts';
import { PhpArray } from '../../values/array.ts';
import type { LongStringCache } from '../../values/long-strings.ts';
import { PhpObject } from '../../values/object.ts';
import { isString, textOf } from '../../values/strings.ts';
import { typeName, valueName } from '../../values/type-names.ts';
import { deref, GC_FREED, type HeldKey, isCounted, isInt, Ref, type Value } from '../../values/value.ts';
import type { FetchMode } from '../classes/class.ts';
import { deprecated, notice, warn } from '../errors/diagnostics.ts';
import { guarded, phpError, throwIfPending } from '../errors/exceptions.ts';
import { hasOffset, readOffset, unsetOffset, writeOffset } from '../objects/array-access.ts';
import { request } from '../request.ts';
import { LateRead, readNow } from '../symbols/variables.ts';
import { TYPE_ARRAY } from '../types/type.ts';
import { reportMisuse } from '../versions/leniency.ts';
import { toBool, toKey } from './conversions.ts';
import {
  assignToPlace,
  overloadedPlace,
  Place,
  temporaryPlace,
  type Update,
  updatePlace,
  updateThrough,
} from './place.ts';
import { peekCharacter, readCharacter, readCharacterQuietly, stringOffset, writeCharacter } from './string-offsets.ts';

/** What is about to be done with the element, which matters when it turns out to be a string's character. */
export type ElementUse = 'array' | 'object' | 'reference' | 'step' | 'update';

const MISUSED_CHARACTER: Record<ElementUse, string> = {
  array: 'Cannot use string offset as an array',
  object: 'Cannot use string offset as an object',
  reference: 'Cannot create references to/from string offsets',
  step: 'Cannot increment/decrement string offsets',
  update: 'Cannot use assign-op operators with string offsets',
};

const KEYS_EXHAUSTED = 'Cannot add element to the array as the next element is already occupied';

export function keysExhausted(): Error {
  return phpError('Error', KEYS_EXHAUSTED);
}

/** PHP 7.4 only warns of an array or an object as a key, and skips the operation. This says whether it did. */
export function isPassedOver(offset: Value | undefined, use = ''): boolean {
  if (!(offset instanceof PhpArray || offset instanceof PhpObject) || request.profile.misuseThrows) return false;
  warn(`Illegal offset type${use}`);
  return true;
}

function reportUndefinedKey(key: HeldKey): void {
  warn(`Undefined array key ${isString(key) ? `"${textOf(key)}"` : key}`);
}

export function readElement(container: Value, offset: Value): Value {
  if (container instanceof PhpArray) {
    if (isPassedOver(offset)) return null;
    const key = toKey(offset);
    const value = container.gc & GC_FREED ? null : container.get(key);
    if (value === undefined) reportUndefinedKey(key);
    return value ?? null;
  }
  if (isString(container)) return readCharacter(textOf(container), offset);
  if (container instanceof PhpObject) return deref(readOffset(container, offset, 'read'));
  warn(`Trying to access array offset on ${valueName(container)}`);
  return null;
}

export function readElementQuietly(container: Value, offset: Value, use: 'access' | 'isset' = 'access'): Value {
  if (container instanceof PhpArray) {
    return isPassedOver(offset, ' in isset or empty') ? null : (container.get(toKey(offset, use)) ?? null);
  }
  if (isString(container)) return readCharacterQuietly(textOf(container), offset);
  return container instanceof PhpObject ? deref(readOffset(container, offset, 'quiet')) : null;
}

/** For destructuring. */
export function readListItem(container: Value, offset: Value): Value {
  if (container instanceof PhpArray || container instanceof PhpObject) return readElement(container, offset);
  if (container !== null) warn(`Cannot use ${typeName(container)} as array`);
  return null;
}

export function hasElement(container: Value, offset: Value, checkEmpty: boolean): boolean {
  if (container instanceof PhpObject) return hasOffset(container, offset, checkEmpty);
  const value = isString(container)
    ? peekCharacter(textOf(container), offset)
    : readElementQuietly(container, offset, 'isset');
  return checkEmpty ? toBool(value) : value !== null;
}

function refuseAutomaticArray(place: Place): void {
  const refusing = place.describeRefusalOf(TYPE_ARRAY);
  if (refusing !== null) throw phpError('TypeError', `Cannot auto-initialize an array inside ${refusing}`);
}

/** Runs something that may call an error handler, and says whether the array is still this place's alone. */
function survives(array: PhpArray, body: () => void): boolean {
  array.rc++;
  try {
    body();
    return array.rc === 2;
  } finally {
    releaseTemporary(array);
  }
}

/** The array in this place, unshared, and made if there was nothing. Null if an error handler took it away. */
function arrayForWriting(place: Place): PhpArray | null {
  const container = place.value;
  if (container instanceof PhpArray) {
    const array = separate(container);
    place.overwrite(array);
    return array;
  }
  if (container !== undefined && container !== null && container !== false) {
    reportMisuse('Error', 'Cannot use a scalar value as an array');
    return null;
  }
  refuseAutomaticArray(place);
  const array = new PhpArray();
  place.overwrite(array);
  if (container !== false) return array;
  return survives(array, () => deprecated('Automatic conversion of false to array is deprecated')) ? array : null;
}

/** The position of the element to write to, which is added if it is new. −1 if there is nothing to write to. */
function positionForWriting(array: PhpArray, offset: Value | undefined, mode: FetchMode): number {
  if (offset === undefined) {
    const position = array.append(null);
    if (position < 0) reportMisuse('Error', KEYS_EXHAUSTED);
    return position;
  }
  if (isPassedOver(offset)) return -1;
  let key: HeldKey = '';
  if (isString(offset) || isInt(offset)) key = toKey(offset);
  else if (!survives(array, () => (key = toKey(offset)))) return -1;
  throwIfPending();
  const position = array.find(key);
  if (position >= 0 || mode === 'unset') return position;
  // An error handler may let go of the key.
  if (mode === 'readWrite') keep(key);
  if (mode === 'readWrite' && !survives(array, () => reportUndefinedKey(key))) return -1;
  throwIfPending();
  return array.insert(key, null);
}

function placeInArray(place: Place, offset: Value | undefined, mode: FetchMode): Place {
  const array = arrayForWriting(place);
  const position = array === null ? -1 : positionForWriting(array, offset, mode);
  return position < 0 ? temporaryPlace(null) : new Place(array!.values, position);
}

function characterOffset(offset: Value | undefined): Value {
  if (offset === undefined) throw phpError('Error', '[] operator not supported for strings');
  return offset;
}

/** Whether there is nothing here to unset from. */
function isVoidForUnset(container: Value | undefined): boolean {
  if (container instanceof PhpArray || container instanceof PhpObject || isString(container)) return false;
  if (container === false) deprecated('Automatic conversion of false to array is deprecated');
  else if (container !== null && container !== undefined && request.profile.misuseThrows) {
    throw phpError('Error', 'Cannot unset offset in a non-array variable');
  }
  return true;
}

/** The element that is about to be written to, or written inside (zend_fetch_dimension_address). */
export function elementPlace(place: Place, offset: Value | undefined, mode: FetchMode, use: ElementUse): Place {
  const container = place.value;
  if (isString(container)) {
    stringOffset(characterOffset(offset));
    throw phpError('Error', MISUSED_CHARACTER[use]);
  }
  if (mode === 'unset' && isVoidForUnset(container)) return temporaryPlace(null);
  if (!(container instanceof PhpObject)) return placeInArray(place, offset, mode);
  return overloadedPlace(() => {
    const element = readOffset(container, offset, mode);
    if (!(element instanceof Ref || element instanceof PhpObject)) {
      notice(`Indirect modification of overloaded element of ${container.cls.displayName} has no effect`);
    }
    return element;
  });
}

/** What a chain goes on with when the value that this place is in dies. */
export function contentOf(place: Place, mode: FetchMode, use: ElementUse): Value | Ref {
  if (use === 'array' && mode !== 'unset' && (place.value ?? null) === null) refuseAutomaticArray(place);
  return place.slot ?? null;
}

/** For a link in the middle of a chain. If only the chain holds what an accessor gave before, Zend frees that now. */
export function outlasting(place: Place, mode: FetchMode, use: ElementUse): Place {
  const { pool } = request.frame;
  const box = pool?.at(-1);
  if (place.isTemporary || !(box instanceof TemporaryBox) || !isCounted(box.value)) return place;
  const holds = 1 + pool!.filter((value) => value === box.value).length;
  return box.value.rc === holds ? overloadedPlace(() => contentOf(place, mode, use)) : place;
}

export function assignElement(
  place: Place,
  offset: Value | LateRead | undefined,
  value: Value | LateRead,
  cache: LongStringCache,
  isTemporary = false,
): Value {
  if (place.hasFailed) return null;
  const container = place.value;
  if (isString(container)) {
    const character = offset === undefined || request.profile.misuseThrows ? value : readNow(value);
    return writeCharacter(place, textOf(container), characterOffset(readNow(offset)), character, cache);
  }
  if (container instanceof PhpObject) {
    container.rc++;
    const [key, element] = [readNow(offset), readNow(value)];
    if (container.rc > 1) container.rc--;
    else pooled(container);
    writeOffset(container, key, element);
    return element;
  }
  const array = arrayForWriting(place);
  let key: Value | undefined;
  let element = value;
  // The value of an append is read before its place is made.
  const readFirst = (): unknown => (offset === undefined ? (element = readNow(value)) : (key = readNow(offset)));
  if (array === null || !survives(array, readFirst)) return null;
  const position = positionForWriting(array, key, 'write');
  return position < 0 ? null : assignToPlace(new Place(array.values, position), readNow(element), isTemporary);
}

export function updateElement(
  place: Place,
  lateOffset: Value | LateRead | undefined,
  update: Update,
  lateOperand: Value | LateRead,
): Value {
  if (place.value === false && lateOffset instanceof LateRead) arrayForWriting(place);
  const offset = readNow(lateOffset);
  const container = place.value;
  if (!(container instanceof PhpObject) || update.step !== 0) {
    return updatePlace(
      elementPlace(place, offset, 'readWrite', update.step === 0 ? 'update' : 'step'),
      update,
      readNow(lateOperand),
    );
  }
  const operand = readNow(lateOperand);
  const old = guarded(() => deref(readOffset(keep(container), offset, 'read')));
  if (old === undefined) throw phpError('Error', `Cannot use object of type ${container.cls.displayName} as array`);
  return updateThrough(old, (value) => writeOffset(container, offset, value), update, operand);
}

export function unsetElement(place: Place, offset: Value): void {
  const container = place.value;
  if (isString(container)) throw phpError('Error', 'Cannot unset string offsets');
  if (container instanceof PhpObject) {
    unsetOffset(container, offset);
  } else if (!isVoidForUnset(container) && !isPassedOver(offset, ' in unset')) {
    const key = toKey(offset, 'unset');
    if (place.value instanceof PhpArray) remove(arrayForWriting(place)!, key);
  }
}

/** The target of `=&`, which an object's element can be only if its class says so. */
export function elementPlaceToBind(place: Place, offset: Value | undefined): Place {
  const container = place.value;
  const isOverloaded = container instanceof PhpObject;
  const special =
    isOverloaded && offset !== undefined ? container.cls.handlers.placeToBind?.(container, offset, false) : undefined;
  if (special !== undefined) return special;
  const element = elementPlace(place, offset, 'write', 'reference');
  if (isOverloaded) throw phpError('Error', 'Cannot assign by reference to an array dimension of an object');
  return element;
}
