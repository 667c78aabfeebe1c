// Default values, as the reflectors' __toString() prints them (format_default_value).
import type { ConstantExpression } from '../../runtime/calls/function.ts';
import { escapeBytes } from '../../runtime/errors/throwable.ts';
import { toStr } from '../../runtime/operators/conversions.ts';
import { type PhpType, TYPE_FLOAT, TYPE_INT } from '../../runtime/types/type.ts';
import { exportExpression } from '../../syntax/export.ts';
import { PhpArray } from '../../values/array.ts';
import { formatFloat } from '../../values/numbers.ts';
import { PhpObject } from '../../values/object.ts';
import { isString, textOf } from '../../values/strings.ts';
import { float, isInt, isNumber, numberOf, type Value } from '../../values/value.ts';

export function valueText(value: Value): string {
  if (value === null) return 'NULL';
  if (isString(value)) return `'${escapeBytes(textOf(value))}'`;
  if (typeof value === 'boolean' || isInt(value)) return String(value);
  if (isNumber(value)) return formatFloat(numberOf(value), 17).replace(/^-?\d+$/, '$&.0');
  if (value instanceof PhpObject) {
    return value.cls.kind === 'enum'
      ? `${value.cls.name}::${toStr(value.slots[0] as Value)}`
      : `object(${value.cls.displayName})`;
  }
  if (!(value instanceof PhpArray)) return 'resource';
  const isList = value.isList();
  const items = [...value.entries()].map(([key, item]) => (isList ? '' : `${valueText(key)} => `) + valueText(item));
  return `[${items.join(', ')}]`;
}

/** The compiler stores an int that initializes a float as a float. */
export function asDeclared<Result extends Value | undefined>(value: Result, type: PhpType | null): Result | Value {
  return type !== null && isInt(value) && type.mask & TYPE_FLOAT && !(type.mask & TYPE_INT)
    ? float(Number(value))
    : value;
}

export function initializerText(
  { folded, resolvedNode: node }: ConstantExpression,
  type: PhpType | null = null,
): string {
  if (folded !== undefined) return valueText(asDeclared(folded, type));
  return node.kind === 'constant' ? node.name.text : exportExpression(node);
}
