// What PHP 7 does where PHP 8 throws, and the reverse.
import { release } from '../../heap/release.ts';
import { PhpObject } from '../../values/object.ts';
import { unboxed } from '../../values/strings.ts';
import type { Value } from '../../values/value.ts';
import { warn } from '../errors/diagnostics.ts';
import { PENDING, phpError, stashException, throwIfPending } from '../errors/exceptions.ts';
import { throwableField } from '../errors/throwable.ts';
import type { Outcome } from '../frames/frame.ts';
import { callerFrame, callerIsStrict } from '../frames/stack.ts';
import type { NativeFrame } from '../natives/native-frame.ts';
import { newObject } from '../objects/objects.ts';
import { assignToPlace, type Place } from '../operators/place.ts';
import { request } from '../request.ts';
import { variablesAsArray } from '../symbols/variables.ts';
import { describeTypedProperty } from '../types/type-checks.ts';
import { TYPE_OBJECT } from '../types/type.ts';

const FAILS_WITH_NULL = /^(?:str_repeat|str_pad|array_chunk|array_rand)\(|: Expected parameter /;

/** Throws. In PHP 7.4 it only warns, and the caller must then give up the operation. */
export function reportMisuse(className: string, message: string): void {
  if (request.profile.misuseThrows) throw phpError(className, message);
  warn(message);
  throwIfPending();
}

export function cannotUnpackStringKey(source: 'array' | 'Traversable'): Error {
  return phpError('Error', `Cannot unpack ${source} with string keys`);
}

/** What an error handler gets after its four arguments: in PHP 7, a pooled copy of the variables where the error is. */
export function errorContext(): Value[] {
  if (request.profile.handlersTakeFourArguments) return [];
  const frame = callerFrame();
  return [frame && variablesAsArray(frame.variables())];
}

/** The value whose property is about to be written. An empty one becomes an object. Undefined if there is none. */
export function containerForWriting(place: Place): Value | undefined {
  if (place.hasFailed) return undefined;
  const { value } = place;
  if (value !== undefined && value !== null && value !== false && unboxed(value) !== '') return value;
  if (
    place.property !== null &&
    !(place.property.type!.mask & TYPE_OBJECT) &&
    !place.property.type!.classes.some(([{ key }]) => key === 'stdclass')
  ) {
    throw phpError(
      'TypeError',
      `Cannot auto-initialize an stdClass inside property ${describeTypedProperty(place.property)}`,
    );
  }
  const object = newObject('stdClass');
  assignToPlace(place, object);
  warn('Creating default object from empty value');
  throwIfPending();
  return object;
}

/**
 * Wraps a built-in for PHP 7.4, where a bad argument is a warning. Constructors and callers with `strict_types` still
 * get the exception.
 */
export function warningOfBadArguments(run: (frame: NativeFrame) => Outcome): typeof run {
  return (frame) => {
    try {
      return run(frame);
    } catch (error) {
      const { exception } = request;
      if (error !== PENDING || request.frame !== frame || frame.fn.name === '__construct') throw error;
      if (!(exception instanceof PhpObject)) throw error;
      const message = unboxed(throwableField(exception, 'message'));
      const name = `${frame.fn.displayName}()`;
      if (!exception.cls.isBuiltin || !exception.cls.isA('error') || typeof message !== 'string') throw error;
      const isMismatch = message.startsWith(`${name} expects `);
      if (isMismatch ? callerIsStrict() : !message.startsWith(`${name}: `)) throw error;
      release(stashException() as PhpObject);
      warn(message);
      return frame.finish(isMismatch || FAILS_WITH_NULL.test(message) ? null : false);
    }
  };
}
