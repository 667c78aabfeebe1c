// Checks a user function's arguments and its result against its signature (ZEND_RECV, ZEND_VERIFY_RETURN_TYPE).
import { pooled } from '../../heap/pool.ts';
import { EMPTY_ARRAY, PhpArray } from '../../values/array.ts';
import { valueName } from '../../values/type-names.ts';
import { deref, Ref, retain, type Slot, type Value } from '../../values/value.ts';
import { PENDING, phpError } from '../errors/exceptions.ts';
import { callerIsStrict } from '../frames/stack.ts';
import { UserFrame } from '../frames/user-frame.ts';
import { argumentError } from '../natives/argument-errors.ts';
import { request } from '../request.ts';
import { coerce, describeType, fits } from '../types/type-checks.ts';
import type { PhpType } from '../types/type.ts';
import { CALL_COUNT } from './function.ts';

function calledIn({ previous }: UserFrame, prefix: string): string {
  return previous instanceof UserFrame ? `${prefix} ${previous.code.file} on line ${previous.line}` : '';
}

export function missingArgument(frame: UserFrame, position: number): Error {
  const given = frame.count & CALL_COUNT;
  if (position < given) return argumentError('ArgumentCountError', position + 1, 'not passed');
  const { requiredCount, fixedCount } = frame.fn.signature;
  const expected = `${requiredCount === fixedCount ? 'exactly' : 'at least'} ${requiredCount} expected`;
  return phpError(
    'ArgumentCountError',
    `Too few arguments to function ${frame.fn.displayName}(), ${given} passed${calledIn(frame, ' in')} and ${expected}`,
  );
}

/** A reference that a typed property holds is never converted, since the property's type might not allow the result. */
function coerceSlot(type: PhpType, slot: Value | Ref, strict: boolean, frame: UserFrame): Value | undefined {
  const value = deref(slot);
  if (slot instanceof Ref && slot.typedBy !== null) return fits(type, value, frame.fn.scope) ? value : undefined;
  return coerce(type, value, strict, frame.fn.scope);
}

/** Takes an owned slot and gives the owned slot that holds the converted value. */
function withValue(slot: Value | Ref, value: Value): Value | Ref {
  const old = deref(slot);
  if (old === value) return slot;
  pooled(old);
  retain(value);
  if (!(slot instanceof Ref)) return value;
  slot.value = value;
  return slot;
}

/** Returns what to store in place of the argument. */
function checkArgument(frame: UserFrame, position: number, slot: Value | Ref): Value | Ref {
  const type = frame.fn.signature.parameterAt(position)!.type!;
  const value = coerceSlot(type, slot, callerIsStrict(), frame);
  if (value !== undefined) return withValue(slot, value);
  const mismatch = `must be of type ${describeType(type, frame.fn.scope)}, ${valueName(slot)} given`;
  throw argumentError('TypeError', position + 1, mismatch + calledIn(frame, ', called in'));
}

/** Like `checkArgument`, but it also throws if the argument is missing. */
export function receiveTyped(frame: UserFrame, position: number, slot: Slot): Value | Ref {
  if (slot === undefined) throw missingArgument(frame, position);
  return checkArgument(frame, position, slot);
}

/** The array for a `...$rest` parameter. Owned. */
export function collectVariadic(frame: UserFrame): PhpArray {
  const { extras } = frame;
  const { fixedCount, variadic } = frame.fn.signature;
  if (extras === null || (extras.args.length === 0 && extras.named === null)) return retain(EMPTY_ARRAY);
  const check = (slots: Slot[], positionOf: (index: number) => number): void =>
    slots.forEach((slot, index) => (slots[index] = checkArgument(frame, positionOf(index), slot!)));
  if (variadic!.type !== null) {
    check(extras.args, (index) => fixedCount + index);
    check(extras.named?.values ?? [], () => fixedCount + extras.args.length);
  }
  const array = new PhpArray(extras.args.map(retain));
  for (const [name, slot] of extras.named?.slots() ?? []) array.insert(name, retain(slot));
  return array;
}

/** Returns what to return in place of an owned result. Undefined is the end of a function with no `return`. */
export function checkResult(frame: UserFrame, slot: Slot): Value | Ref {
  const type = frame.fn.signature.returnType!;
  const value = slot === undefined ? undefined : coerceSlot(type, slot, frame.code.strictTypes, frame);
  if (value !== undefined) return withValue(slot!, value);
  if (request.exception !== null) throw PENDING;
  const returned = slot === undefined ? 'none' : valueName(slot);
  const expected = describeType(type, frame.fn.scope);
  throw phpError(
    'TypeError',
    `${frame.fn.displayName}(): Return value must be of type ${expected}, ${returned} returned`,
  );
}

export function neverReturned({ fn }: UserFrame): Error {
  return phpError(
    'TypeError',
    `${fn.displayName}(): never-returning ${fn.scope === null ? 'function' : 'method'} must not implicitly return`,
  );
}
