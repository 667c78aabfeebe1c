// PHP's conversions, with their diagnostics.
import { listOf, madeString, put } from '../../heap/elements.ts';
import { keep, letGo, owned, scoped } from '../../heap/pool.ts';
import { EMPTY_ARRAY, PhpArray } from '../../values/array.ts';
import { normalizedKey } from '../../values/keys.ts';
import { fitsInt, floatToInt, floatToIntSaturating, formatFloat, parseNumericPrefix } from '../../values/numbers.ts';
import { PhpObject } from '../../values/object.ts';
import { Resource } from '../../values/resource.ts';
import {
  CountedString,
  isInterned,
  isString,
  newString,
  newUnlessShort,
  type PhpString,
  textOf,
} from '../../values/strings.ts';
import { capacityFor, NO_TABLE, PACKED } from '../../values/table.ts';
import { typeName } from '../../values/type-names.ts';
import {
  type Float,
  forCopy,
  type HeldKey,
  IMMORTAL,
  type Int,
  isInt,
  isNumber,
  numberOf,
  PhpFloat,
  retain,
  type Slot,
  type Value,
} from '../../values/value.ts';
import { callFunction } from '../calls/calls.ts';
import { deprecated, warn } from '../errors/diagnostics.ts';
import { guarded, phpError, throwIfPending } from '../errors/exceptions.ts';
import { declareIni, iniInt } from '../ini.ts';
import { lendPropertiesAsArray, shareProperties } from '../objects/dynamic-properties.ts';
import { newObject } from '../objects/objects.ts';
import { propertiesFor, withArrayKeys } from '../objects/property-table.ts';
import { request } from '../request.ts';

const isPrecision = (value: string): boolean => (Number.parseInt(value, 10) || 0) >= -1;
declareIni({
  precision: { default: '14', onChange: isPrecision },
  serialize_precision: { default: '-1', onChange: isPrecision },
});

export function reportNan(type: string): void {
  warn(`unexpected NAN value was coerced to ${type}`);
}

export function reportLossyInt(source: number | string): void {
  const what = typeof source === 'string' ? `float-string "${source}"` : `float ${formatFloat(source, -1)}`;
  deprecated(`Implicit conversion from ${what} to int loses precision`);
}

function isTrueText(text: string): boolean {
  return text.length > 1 || (text.length === 1 && text.charCodeAt(0) !== 48);
}

export function toBool(value: Value): boolean {
  if (typeof value === 'boolean') return value;
  if (typeof value === 'number') {
    if (Number.isNaN(value)) reportNan('bool');
    return value !== 0;
  }
  if (isString(value)) return isTrueText(textOf(value));
  if (value instanceof PhpArray) return value.size > 0;
  if (value instanceof PhpObject) return value.cls.handlers.asBool?.(value) ?? true;
  return value instanceof PhpFloat ? value.value !== 0 : value !== null;
}

function castFloat(value: number): Int {
  if (!fitsInt(value)) warn(`The float ${formatFloat(value, -1)} is not representable as an int, cast occurred`);
  return floatToInt(value);
}

/** A float where an int is needed, as an array key or a bitwise operand. */
export function implicitInt(value: number): Int {
  const int = castFloat(value);
  if (!Number.isInteger(value) && Math.abs(value) !== Infinity) reportLossyInt(value);
  return int;
}

/** Undefined for any value but an object that converts to a number. */
export function numericTextOf(value: Value): string | undefined {
  return value instanceof PhpObject ? value.cls.handlers.asNumericText?.(value) : undefined;
}

function otherToNumber<T>(
  value: null | boolean | PhpArray | PhpObject | Resource,
  type: string,
  convert: (text: string) => T,
): T | number {
  const text = numericTextOf(value);
  if (text !== undefined) return convert(text);
  if (value instanceof PhpObject) warn(`Object of class ${value.cls.displayName} could not be converted to ${type}`);
  return value instanceof Resource ? value.id : Number(toBool(value));
}

export function toInt(value: Value): Int {
  if (isNumber(value)) return isInt(value) ? value : castFloat(numberOf(value));
  if (!isString(value)) return otherToNumber(value, 'int', toInt);
  const number = parseNumericPrefix(textOf(value))?.value ?? 0;
  return isInt(number) ? number : floatToIntSaturating(numberOf(number));
}

export function toFloat(value: Value): number {
  if (isNumber(value)) return numberOf(value);
  if (!isString(value)) return otherToNumber(value, 'float', toFloat);
  const number = numberOf(parseNumericPrefix(textOf(value))?.value ?? 0);
  return number === 0 && /^\s*-[0.]/.test(textOf(value)) ? -0 : number;
}

/** An int or a float, with no complaint about a string. */
export function toNumber(value: Value): Int | Float {
  if (isNumber(value)) return value;
  return isString(value) ? (parseNumericPrefix(textOf(value))?.value ?? 0) : otherToNumber(value, 'number', toNumber);
}

export function floatToString(value: number): string {
  return formatFloat(value, iniInt('precision'));
}

/** The text of any value. */
export function toStr(value: Value): string {
  if (isString(value)) return textOf(value);
  if (isInt(value)) return `${value}`;
  if (value === null || typeof value === 'boolean') return value ? '1' : '';
  if (value instanceof PhpObject) return scoped(() => textOf(objectToString(value)));
  if (value instanceof Resource) return `Resource id #${value.id}`;
  if (value instanceof PhpArray) {
    warn('Array to string conversion');
    return 'Array';
  }
  if (Number.isNaN(value)) reportNan('string');
  return floatToString(numberOf(value));
}

/** `(string)`. Owned: the string itself, a new one, or an interned one where Zend has that (zval_get_string). */
export function toPhpString(value: Value): PhpString {
  if (isString(value)) return retain(value);
  if (isInt(value)) return newUnlessShort(`${value}`);
  if (value instanceof PhpObject) return owned(() => objectToString(value));
  return isNumber(value) || value instanceof Resource ? newString(toStr(value)) : toStr(value);
}

/** Pooled. */
function objectToString(object: PhpObject): PhpString {
  const { stringify } = object.cls.magic;
  if (stringify === null) {
    throw phpError('Error', `Object of class ${object.cls.displayName} could not be converted to string`);
  }
  const text = guarded(() => callFunction(stringify, keep(object), []));
  if (request.profile.toStringMakesRoot) letGo(object);
  throwIfPending();
  // Only in PHP 7 may it have no return type.
  if (isString(text)) return text;
  throw phpError('Error', `Method ${object.cls.displayName}::__toString() must return a string value`);
}

/** Borrowed or pooled. */
export function toArray(value: Value): PhpArray {
  if (value instanceof PhpArray) return value;
  if (value === null) return EMPTY_ARRAY;
  if (value instanceof PhpObject && value.cls.key !== 'closure') {
    return keep(lendPropertiesAsArray(value)) ?? withArrayKeys(propertiesFor(value, 'arrayCast'));
  }
  if (Number.isNaN(value)) reportNan('array');
  return listOf([value]);
}

function hasOnlyNames({ keys, values, cursors, layout }: PhpArray): boolean {
  if (cursors !== null || layout === PACKED) return false;
  return keys?.every((key, at) => typeof key === 'string' || values[at] === undefined) ?? values.length === 0;
}

/** Borrowed or pooled. */
export function toObject(value: Value): PhpObject {
  if (value instanceof PhpObject) return value;
  if (Number.isNaN(value)) reportNan('object');
  const object = newObject('stdClass');
  if (value === null) return object;
  if (value instanceof PhpArray && value.rc < IMMORTAL / 2 && hasOnlyNames(value)) {
    shareProperties(object, value);
    return object;
  }
  const properties = new PhpArray([], NO_TABLE, capacityFor(value instanceof PhpArray ? value.size : 1));
  object.dynamic = properties;
  if (value instanceof PhpArray) {
    for (const [key, slot] of value.heldSlots()) {
      put(properties, isString(key) ? key : madeString(`${key}`, newUnlessShort), forCopy(slot));
    }
  } else put(properties, 'scalar', value);
  return object;
}

export function illegalOffset(offset: Value, container: string, use: 'access' | 'isset' | 'unset' = 'access'): Error {
  const where = use === 'isset' ? 'in isset or empty' : `on ${container}`;
  return phpError(
    'TypeError',
    `Cannot ${use === 'unset' ? 'unset' : 'access'} offset of type ${typeName(offset)} ${where}`,
  );
}

/** The array key that a value stands for. */
export function toKey(value: Value, use: 'access' | 'isset' | 'unset' = 'access'): HeldKey {
  if (isString(value)) return normalizedKey(value);
  if (isNumber(value)) return isInt(value) ? value : implicitInt(numberOf(value));
  if (typeof value === 'boolean') return Number(value);
  if (value === null) {
    if (use !== 'unset') deprecated('Using null as an array offset is deprecated, use an empty string instead');
    return '';
  }
  if (!(value instanceof Resource)) throw illegalOffset(value, 'array', use);
  warn(`Resource ID#${value.id} used as offset, casting to integer (${value.id})`);
  return value.id;
}

/** The fast path of `toBool`. It gives undefined for what it leaves to that, such as NaN or an unset variable. */
export function truthOf(slot: Slot): boolean | undefined {
  if (isInterned(slot)) return isTrueText(slot);
  if (typeof slot === 'number') return Number.isNaN(slot) ? undefined : slot !== 0;
  if (slot === null) return false;
  if (slot instanceof CountedString) return isTrueText(slot.text);
  return slot instanceof PhpArray
    ? slot.size > 0
    : slot instanceof PhpObject && slot.cls.handlers.asBool === undefined
      ? true
      : undefined;
}
