// Zend compiles a call of these functions into one instruction, so they never show in a trace. They may throw, and may
// call PHP code.
import { listOf } from '../../heap/elements.ts';
import { EMPTY_ARRAY, PhpArray } from '../../values/array.ts';
import { PhpObject } from '../../values/object.ts';
import { isString, textOf } from '../../values/strings.ts';
import { valueName } from '../../values/type-names.ts';
import { deref, type Value } from '../../values/value.ts';
import type { Journal } from '../coroutines/journal.ts';
import { asRestOf } from '../coroutines/resumable.ts';
import { deprecated } from '../errors/diagnostics.ts';
import { phpError, throwIfPending } from '../errors/exceptions.ts';
import { isStrict } from '../frames/stack.ts';
import { UserFrame } from '../frames/user-frame.ts';
import { toInt, toKey } from '../operators/conversions.ts';
import { coerceScalar } from '../types/type-checks.ts';
import { TYPE_STRING } from '../types/type.ts';
import { reportMisuse } from '../versions/leniency.ts';

const COUNTS = ['COUNT'];

function callCount(journal: Journal, object: PhpObject): Value {
  return toInt(journal.callMethod(object, 'count'));
}

/** `count()` */
export function countOperand(value: Value, name: string): Value {
  if (value instanceof PhpArray) return value.size;
  if (value instanceof PhpObject && value.cls.isA('countable')) {
    return value.cls.handlers.count?.(value) ?? asRestOf(COUNTS, callCount, value);
  }
  reportMisuse(
    'TypeError',
    `${name}(): Argument #1 ($value) must be of type Countable|array, ${valueName(value)} given`,
  );
  return value === null ? 0 : 1;
}

/** `strlen()` */
export function lengthOfOperand(value: Value): number {
  if (value === null && !isStrict()) {
    deprecated('strlen(): Passing null to parameter #1 ($string) of type string is deprecated');
    return 0;
  }
  const text = isString(value) || isStrict() ? value : coerceScalar(TYPE_STRING, value);
  if (isString(text)) return textOf(text).length;
  throw phpError('TypeError', `strlen(): Argument #1 ($string) must be of type string, ${valueName(value)} given`);
}

/** `get_class()` */
export function classOfOperand(value: Value): string {
  if (value instanceof PhpObject) return value.cls.name;
  throw phpError('TypeError', `get_class(): Argument #1 ($object) must be of type object, ${valueName(value)} given`);
}

export function hasKey(key: Value, array: PhpArray): boolean {
  if (key !== null) return array.has(toKey(key));
  deprecated('Using null as the key parameter for array_key_exists() is deprecated, use an empty string instead');
  return array.has('');
}

/** `array_key_exists()` */
export function hasKeyOperand(key: Value, array: Value): boolean {
  throwIfPending();
  if (!(array instanceof PhpArray)) {
    throw phpError(
      'TypeError',
      `array_key_exists(): Argument #2 ($array) must be of type array, ${valueName(array)} given`,
    );
  }
  return hasKey(key, array);
}

/** `func_get_args()`. Pooled. */
export function argumentList(frame: UserFrame): PhpArray {
  const args = frame.passedArguments();
  return args.length === 0 ? EMPTY_ARRAY : listOf(args.map((slot) => deref(slot) ?? null));
}
