// Asking for a value's type, and converting it.
import { listOf, recordOf } from '../../../heap/elements.ts';
import { pooled } from '../../../heap/pool.ts';
import { callableName, resolveCallable } from '../../../runtime/calls/callable.ts';
import { phpError } from '../../../runtime/errors/exceptions.ts';
import { argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import { asReturned } from '../../../runtime/natives/string-results.ts';
import { isInstance } from '../../../runtime/objects/objects.ts';
import {
  reportNan,
  toArray,
  toBool,
  toFloat,
  toInt,
  toObject,
  toPhpString,
} from '../../../runtime/operators/conversions.ts';
import { assignToRef } from '../../../runtime/symbols/references.ts';
import { PhpArray } from '../../../values/array.ts';
import { lowerCase } from '../../../values/bytes.ts';
import { INT_MAX, INT_MIN, normalizeInt, parseNumeric } from '../../../values/numbers.ts';
import { PhpObject } from '../../../values/object.ts';
import { Resource } from '../../../values/resource.ts';
import { isString, textOf } from '../../../values/strings.ts';
import { typeName } from '../../../values/type-names.ts';
import { float, type Int, isFloat, isInt, isNumber, type Value } from '../../../values/value.ts';
import { builtin, builtinTest } from '../../declare.ts';

const LEGACY_NAMES: Record<string, string> = { null: 'NULL', bool: 'boolean', int: 'integer', float: 'double' };
const PREFIX_BASES: Record<string, number> = { '0x': 16, '0b': 2 };

builtin(
  'gettype(mixed $value): string',
  (value) => {
    if (value instanceof PhpObject) return 'object';
    if (value instanceof Resource && value.state === null) return 'resource (closed)';
    const name = typeName(value);
    return LEGACY_NAMES[name] ?? name;
  },
  { result: asReturned },
);

builtin(
  'get_debug_type(mixed $value): string',
  (value) => {
    return value instanceof Resource ? `resource (${value.state === null ? 'closed' : value.type})` : typeName(value);
  },
  { result: asReturned },
);

function convert(value: Value, type: string): Value {
  switch (lowerCase(type)) {
    case 'int':
    case 'integer':
      return toInt(value);
    case 'float':
    case 'double':
      return float(toFloat(value));
    case 'bool':
    case 'boolean':
      return toBool(value);
    case 'string':
      return pooled(toPhpString(value));
    case 'array':
      return toArray(value);
    case 'object':
      return toObject(value);
    case 'null':
      return null;
    case 'resource':
      throw phpError('ValueError', 'Cannot convert to resource type');
    default:
      throw argumentValueError(2, 'must be a valid type');
  }
}

builtin('settype(mixed &$var, string $type): bool', (variable, type) => {
  const target = lowerCase(type);
  if (!Number.isNaN(variable.value) || !['null', 'array', 'object'].includes(target)) {
    assignToRef(variable, convert(variable.value, type));
    return true;
  }
  // The warning comes first, and what gets wrapped is whatever its handler leaves in the variable.
  reportNan(target);
  const { value } = variable;
  assignToRef(
    variable,
    target === 'null' ? null : target === 'array' ? listOf([value]) : toObject(recordOf({ scalar: value })),
  );
  return true;
});

/** C's strtol, with PHP's `0b` prefix. A base of 0 is taken from the prefix. */
export function parseInBase(text: string, base: number): Int {
  const [, sign, rest] = /^[ \t-\r]*([+-]?)(.*)$/s.exec(lowerCase(text))!;
  const prefixed = PREFIX_BASES[rest.slice(0, 2)] as number | undefined;
  const radix = base === 0 ? (prefixed ?? (rest.startsWith('0') ? 8 : 10)) : base;
  if (radix < 2 || radix > 36) return 0;
  let magnitude = 0n;
  for (const character of prefixed === radix ? rest.slice(2) : rest) {
    const digit = Number.parseInt(character, radix);
    if (Number.isNaN(digit)) break;
    magnitude = magnitude * BigInt(radix) + BigInt(digit);
    if (magnitude > INT_MAX) return sign === '-' ? INT_MIN : INT_MAX;
  }
  return normalizeInt(sign === '-' ? -magnitude : magnitude);
}

builtin('intval(mixed $value, int $base = 10): int', (value, base) => {
  return base === 10 || !isString(value) ? toInt(value) : parseInBase(textOf(value), base);
});
builtin('floatval(mixed $value): float', (value) => toFloat(value), { aliases: ['doubleval'] });
builtin('boolval(mixed $value): bool', (value) => toBool(value));
builtin('strval(mixed $value): string', (value) => pooled(toPhpString(value)), { result: asReturned });

builtinTest('is_null(mixed $value): bool', (value) => value === null);
builtinTest('is_resource(mixed $value): bool', (value) => value instanceof Resource && value.state !== null);
builtinTest('is_bool(mixed $value): bool', (value) => typeof value === 'boolean');
builtinTest('is_int(mixed $value): bool', (value) => isInt(value), ['is_integer', 'is_long']);
builtinTest('is_float(mixed $value): bool', (value) => isFloat(value), ['is_double']);
builtin('is_numeric(mixed $value): bool', (value) =>
  isString(value) ? parseNumeric(textOf(value)) !== undefined : isNumber(value),
);
builtinTest('is_string(mixed $value): bool', (value) => isString(value));
builtinTest('is_array(mixed $value): bool', (value) => value instanceof PhpArray);
builtinTest('is_object(mixed $value): bool', (value) => value instanceof PhpObject);
builtinTest(
  'is_scalar(mixed $value): bool',
  (value) => isString(value) || typeof value === 'boolean' || isNumber(value),
);
builtin('is_iterable(mixed $value): bool', (value) => value instanceof PhpArray || isInstance(value, 'traversable'));
builtin('is_countable(mixed $value): bool', (value) => value instanceof PhpArray || isInstance(value, 'countable'));

function namesMethod(pair: PhpArray): boolean {
  const target = pair.get(0);
  return pair.size === 2 && (isString(target) || target instanceof PhpObject) && isString(pair.get(1));
}

function isCallable(value: Value, syntaxOnly: boolean): boolean {
  if (syntaxOnly && !(value instanceof PhpObject)) {
    return value instanceof PhpArray ? namesMethod(value) : isString(value);
  }
  return typeof resolveCallable(value) !== 'string';
}

builtin(
  'is_callable(mixed $value, bool $syntax_only = false, &$callable_name = null): bool',
  (value, syntaxOnly, name) => {
    const callable = isCallable(value, syntaxOnly);
    if (name !== undefined) assignToRef(name, callableName(value));
    return callable;
  },
);
