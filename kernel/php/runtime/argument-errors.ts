import { PENDING, phpError } from './exceptions.ts';
import type { PhpFunction } from './function.ts';
import { request } from './request.ts';

/** `strlen(): Argument #1 ($string)`. The position counts from 1. */
export function describeArgument(fn: PhpFunction, position: number): string {
  const param = fn.signature.params[position - 1];
  return `${fn.displayName}(): Argument #${position}${param === undefined || param.variadic ? '' : ` ($${param.name})`}`;
}

/** About an argument of the running function. An exception that is already pending says more, and is kept instead. */
export function argumentError(className: string, position: number, text: string): Error {
  return request.exception === null ? phpError(className, `${describeArgument(request.frame.fn!, position)} ${text}`) : PENDING;
}

export function argumentValueError(position: number, text: string): Error {
  return argumentError('ValueError', position, text);
}

export function argumentTypeError(position: number, text: string): Error {
  return argumentError('TypeError', position, text);
}
