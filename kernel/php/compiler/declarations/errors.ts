import { compileError, compileWarning, E_DEPRECATED } from '../../runtime/errors/diagnostics.ts';
import { isReservedClassName } from '../../runtime/symbols/names.ts';
import type { Context } from '../context.ts';

export function fail(message: string, context: Context, line: number): never {
  throw compileError(message, context.unit.file, line);
}

export function deprecate(message: string, context: Context, line: number): void {
  compileWarning(E_DEPRECATED, message, context.unit.file, line);
}

/**
 * Refuses a reserved name (zend_assert_valid_class_name). `role` is a phrase for the message, such as `a class name`.
 */
export function checkClassName(name: string, role: string, context: Context, line: number): void {
  if (isReservedClassName(name)) fail(`Cannot use "${name}" as ${role} as it is reserved`, context, line);
  if (name === '_') deprecate(`Using "_" as ${role} is deprecated since 8.4`, context, line);
}
