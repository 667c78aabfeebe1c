import type { PhpFunction } from '../calls/function.ts';
import { PENDING, phpError } from '../errors/exceptions.ts';
import { request } from '../request.ts';

/** Where PHP prints `Class::method` as one C string, it stops at the NUL byte in an anonymous class's name. */
export function joinedName(className: string | undefined, name: string): string {
  return className === undefined ? name : `${className}::${name}`.split('\0')[0];
}

/** `strlen(): Argument #1 ($string)`. The position counts from 1. */
export function describeArgument(
  fn: PhpFunction,
  position: number,
  name = joinedName(fn.scope?.name, fn.name),
): string {
  const param = fn.signature.params[position - 1];
  return `${name}(): Argument #${position}${param === undefined || param.variadic ? '' : ` ($${param.name})`}`;
}

/** About an argument of the running function. An exception that is already pending says more, and is kept instead. */
export function argumentError(className: string, position: number, text: string): Error {
  return request.exception === null
    ? phpError(className, `${describeArgument(request.frame.fn!, position)} ${text}`)
    : PENDING;
}

export function argumentValueError(position: number, text: string): Error {
  return argumentError('ValueError', position, text);
}

export function argumentTypeError(position: number, text: string): Error {
  return argumentError('TypeError', position, text);
}
