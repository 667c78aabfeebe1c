import type { PhpFunction } from '../calls/function.ts';
import { PENDING, phpError } from '../errors/exceptions.ts';
import { request } from '../request.ts';
import { upToNul } from '../symbols/names.ts';

/** `Class::method`, as PHP's argument errors print it: for an anonymous class, it ends at the NUL byte in the name. */
export function joinedName(className: string | undefined, name: string): string {
  return className === undefined ? name : upToNul(`${className}::${name}`);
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

export function wrongCount(name: string, given: number, least: number, most: number): Error {
  const expected = given < least ? least : most;
  const bound = least === most ? 'exactly' : given < least ? 'at least' : 'at most';
  return phpError(
    'ArgumentCountError',
    `${name}() expects ${bound} ${expected} argument${expected === 1 ? '' : 's'}, ${given} given`,
  );
}
