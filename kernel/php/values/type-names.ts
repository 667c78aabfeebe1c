import { PhpArray } from './array.ts';
import { PhpObject } from './object.ts';
import { isString } from './strings.ts';
import { deref, isInt, isNumber, type Slot } from './value.ts';

/** `int`, `bool`, or an object's class (zend_zval_type_name). */
export function typeName(slot: Slot): string {
  const value = deref(slot);
  if (value === null || value === undefined) return 'null';
  if (typeof value === 'boolean') return 'bool';
  if (isString(value)) return 'string';
  if (isNumber(value)) return isInt(value) ? 'int' : 'float';
  if (value instanceof PhpArray) return 'array';
  return value instanceof PhpObject ? value.cls.displayName : 'resource';
}

/** The same, but `true` or `false` for a bool (zend_zval_value_name). */
export function valueName(slot: Slot): string {
  const value = deref(slot);
  return typeof value === 'boolean' ? String(value) : typeName(value);
}
