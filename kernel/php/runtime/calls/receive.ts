// The checks at a function's two ends, and other small steps of compiled code.
import { listOf } from '../../heap/elements.ts';
import { pooled } from '../../heap/pool.ts';
import { release } from '../../heap/release.ts';
import { EMPTY_ARRAY, PhpArray } from '../../values/array.ts';
import { stringKey } from '../../values/keys.ts';
import { PhpObject } from '../../values/object.ts';
import { reserveElements } from '../../values/pacing.ts';
import { typeName, valueName } from '../../values/type-names.ts';
import { deref, forCopy, isInt, Ref, retain, type Slot, type Value } from '../../values/value.ts';
import { E_FATAL } from '../errors/diagnostics.ts';
import { PENDING, phpError, raise, throwIfPending } from '../errors/exceptions.ts';
import { briefValue } from '../errors/throwable.ts';
import { EngineTemporary } from '../frames/code.ts';
import { callerIsStrict } from '../frames/stack.ts';
import { UserFrame } from '../frames/user-frame.ts';
import { iniInt } from '../ini.ts';
import { argumentError } from '../natives/argument-errors.ts';
import { iterate } from '../objects/iteration.ts';
import { keysExhausted } from '../operators/dimensions.ts';
import { request } from '../request.ts';
import { coerce, describeType, fits } from '../types/type-checks.ts';
import type { PhpType } from '../types/type.ts';
import { checkStringKeyUnpacks } from '../versions/leniency.ts';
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

/** A typed reference is never converted, since its properties might not agree. */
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
  if (!(slot instanceof Ref)) return value;
  slot.value = value;
  return slot;
}

/** Returns what to store in place of the argument. */
export function checkArgument(frame: UserFrame, position: number, slot: Value | Ref): Value | Ref {
  const type = frame.fn.signature.parameterAt(position)!.type!;
  const value = coerceSlot(type, slot, callerIsStrict(), frame);
  if (value !== undefined) return withValue(slot, value);
  const mismatch = `must be of type ${describeType(type, frame.fn.scope)}, ${valueName(slot)} given`;
  throw argumentError('TypeError', position + 1, mismatch + calledIn(frame, ', called in'));
}

/** As `checkArgument`, for a parameter that may have got none. */
export function receiveTyped(frame: UserFrame, position: number, slot: Slot): Value | Ref {
  if (slot === undefined) throw missingArgument(frame, position);
  return checkArgument(frame, position, slot);
}

/** Owned. */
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

/** `func_get_args()`. Pooled. */
export function argumentList(frame: UserFrame): PhpArray {
  const args = frame.passedArguments();
  return args.length === 0 ? EMPTY_ARRAY : listOf(args.map((slot) => deref(slot) ?? null));
}

/** Returns what to return in place of an owned result. Undefined is the end of a function with no `return`. */
export function checkResult(frame: UserFrame, slot: Slot): Value | Ref {
  const type = frame.fn.signature.returnType!;
  const value = slot === undefined ? undefined : coerceSlot(type, slot, frame.code.strictTypes, frame);
  if (value !== undefined) return withValue(slot!, value);
  if (request.exception !== null) throw PENDING;
  const returned = slot === undefined ? 'none' : valueName(slot);
  throw phpError(
    'TypeError',
    `${frame.fn.displayName}(): Return value must be of type ${describeType(type, frame.fn.scope)}, ${returned} returned`,
  );
}

export function neverReturned({ fn }: UserFrame): Error {
  return phpError(
    'TypeError',
    `${fn.displayName}(): never-returning ${fn.scope === null ? 'function' : 'method'} must not implicitly return`,
  );
}

/** `throw`. The value is borrowed. */
export function throwValue(value: Value): void {
  throwIfPending();
  if (!(value instanceof PhpObject)) throw phpError('Error', 'Can only throw objects');
  if (!value.cls.isA('throwable')) throw phpError('Error', 'Cannot throw objects that do not implement Throwable');
  raise(retain(value));
}

/** Of a variable that is a reference, Zend shows only the type. */
export function unhandledMatch(value: Value | Ref): Error {
  if (value instanceof Ref) {
    return phpError('UnhandledMatchError', `Unhandled match case of type ${typeName(value.value)}`);
  }
  const isHidden =
    iniInt('zend.exception_ignore_args') !== 0 ||
    (typeof value === 'string' && iniInt('zend.exception_string_param_max_len') === 0);
  const isShown =
    !isHidden &&
    (typeof value !== 'object' ||
      value === null ||
      typeName(value) === 'float' ||
      (value instanceof PhpObject && value.cls.kind === 'enum'));
  return phpError(
    'UnhandledMatchError',
    `Unhandled match case ${isShown ? briefValue(value) : `of type ${typeName(value)}`}`,
  );
}

/** `[...$source]` */
export function spreadInto(array: PhpArray, source: Value, isConstant: boolean): void {
  const add = (key: Value, slot: Value | Ref): void => {
    if (typeof key === 'string') checkStringKeyUnpacks(source instanceof PhpArray ? 'array' : 'Traversable');
    if (typeof key === 'string') release(array.exchange(key, retain(slot)));
    else if (array.append(slot) >= 0) retain(slot);
    else throw keysExhausted();
  };
  if (source instanceof PhpArray) {
    reserveElements(array.size + source.size);
    for (const [key, slot] of source.slots()) add(key, forCopy(slot));
    return;
  }
  if (isConstant) throw phpError('Error', 'Only arrays can be unpacked in constant expression');
  if (!(source instanceof PhpObject) || !source.cls.isA('traversable')) {
    throw phpError(
      source instanceof PhpObject ? 'TypeError' : 'Error',
      `Only arrays and Traversables can be unpacked, ${valueName(source)} given`,
    );
  }
  iterate(source, (value, keyOf) => {
    const key = keyOf();
    if (typeof key !== 'string' && !isInt(key)) {
      throw phpError('Error', 'Keys must be of type int|string during array unpacking');
    }
    add(typeof key === 'string' ? stringKey(key) : key, value);
    throwIfPending();
  });
}

/** `@`, for as long as its operand is evaluated. */
export class Silence extends EngineTemporary {
  private readonly saved = request.errorReporting;

  constructor() {
    super();
    request.errorReporting &= request.profile.silenceSparesFatalErrors ? E_FATAL : 0;
  }

  visit(): void {}

  /** A level that was set meanwhile stays. */
  discard(): void {
    if (!(request.errorReporting & ~E_FATAL) && this.saved & ~E_FATAL) request.errorReporting = this.saved;
  }
}

/** For code that is only wrong if it runs. */
export function refuse(message: string): never {
  throw phpError('Error', message);
}
