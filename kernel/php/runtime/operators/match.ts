// `match`. The compiler makes comparisons and jumps of its arms, so only the error is left for the runtime.

import { PhpObject } from '../../values/object.ts';
import { isString } from '../../values/strings.ts';
import { typeName } from '../../values/type-names.ts';
import { isCounted, Ref, type Value } from '../../values/value.ts';
import { phpError } from '../errors/exceptions.ts';
import { briefValue } from '../errors/throwable.ts';
import { iniInt } from '../ini.ts';

/** The settings that keep arguments out of stack traces apply here too. */
function isShown(value: Value): boolean {
  if (iniInt('zend.exception_ignore_args') !== 0) return false;
  if (isString(value)) return iniInt('zend.exception_string_param_max_len') !== 0;
  return value instanceof PhpObject ? value.cls.kind === 'enum' : !isCounted(value);
}

/** The error of a `match` with no arm for the value. If the variable is a reference, PHP shows only the type. */
export function unhandledMatch(value: Value | Ref): Error {
  if (value instanceof Ref) {
    return phpError('UnhandledMatchError', `Unhandled match case of type ${typeName(value.value)}`);
  }
  const shown = isShown(value) ? briefValue(value) : `of type ${typeName(value)}`;
  return phpError('UnhandledMatchError', `Unhandled match case ${shown}`);
}
