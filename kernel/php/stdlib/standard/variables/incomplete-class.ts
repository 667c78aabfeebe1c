// What unserialize() makes of an object whose class is unknown or not allowed.
import { warnInFunction } from '../../../runtime/errors/diagnostics.ts';
import { phpError } from '../../../runtime/errors/exceptions.ts';
import type { PhpObject } from '../../../values/object.ts';
import { unboxed } from '../../../values/strings.ts';
import { builtinClass } from '../../declare.ts';

export const INCOMPLETE_CLASS = '__PHP_Incomplete_Class';
/** The property that keeps the name of the missing class. */
export const ORIGINAL_NAME = '__PHP_Incomplete_Class_Name';

export function originalName(object: PhpObject): string | undefined {
  const name = unboxed(object.dynamic?.get(ORIGINAL_NAME));
  return typeof name === 'string' ? name : undefined;
}

function complaint(object: PhpObject, attempt: string): string {
  return (
    `The script tried to ${attempt} on an incomplete object. Please ensure that the class definition ` +
    `"${originalName(object) ?? 'unknown'}" of the object you are trying to operate on was loaded _before_ ` +
    'unserialize() gets called ' +
    'or provide an autoloader to load the class definition'
  );
}

function refuse(object: PhpObject, attempt: string): never {
  throw phpError('Error', complaint(object, attempt));
}

builtinClass(`#[AllowDynamicProperties] final class ${INCOMPLETE_CLASS}`).handlers({
  readProperty(object, _, mode) {
    if (mode !== 'read' && mode !== 'quiet') refuse(object, 'modify a property');
    warnInFunction(complaint(object, 'access a property'));
    return null;
  },
  hasProperty(object) {
    warnInFunction(complaint(object, 'access a property'));
    return false;
  },
  writeProperty: (object) => refuse(object, 'modify a property'),
  unsetProperty: (object) => refuse(object, 'modify a property'),
  findMethod: (object) => refuse(object, 'call a method'),
});
