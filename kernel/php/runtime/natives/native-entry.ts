// Checks and converts a built-in's arguments, as its signature says (zend_parse_parameters).
import { keep, pooled } from '../../heap/pool.ts';
import { release } from '../../heap/release.ts';
import { PhpArray } from '../../values/array.ts';
import { PhpObject } from '../../values/object.ts';
import { Resource } from '../../values/resource.ts';
import { isString, textOf, unboxed, type Unboxed } from '../../values/strings.ts';
import { valueName } from '../../values/type-names.ts';
import { deref, isCounted, isNumber, numberOf, Ref, retain, type Slot, type Value } from '../../values/value.ts';
import { resolveCallable } from '../calls/callable.ts';
import { CALL_COUNT, type Entry, type ParameterInfo, type PhpFunction } from '../calls/function.ts';
import { deprecated } from '../errors/diagnostics.ts';
import { phpError, throwIfPending } from '../errors/exceptions.ts';
import { callerIsStrict } from '../frames/stack.ts';
import { request } from '../request.ts';
import { coerce, coerceScalar, typeBit, TypeSite } from '../types/type-checks.ts';
import {
  type PhpType,
  TYPE_ARRAY,
  TYPE_BOOL,
  TYPE_CALLABLE,
  TYPE_FLOAT,
  TYPE_INT,
  TYPE_MIXED,
  TYPE_NULL,
  TYPE_OBJECT,
  TYPE_STRING,
  typeToString,
} from '../types/type.ts';
import { warningOfBadArguments } from '../versions/leniency.ts';
import { argumentError, argumentTypeError, wrongCount } from './argument-errors.ts';
import { NativeFrame, type NativeFunctionBody } from './native-frame.ts';

type Converter = (slot: Value | Ref, position: number) => unknown;

/** Generating a wrapper costs about as much as this many general calls save. */
const CALLS_BEFORE_WRAPPER = 100;
const SCALARS = TYPE_BOOL | TYPE_INT | TYPE_FLOAT | TYPE_STRING;

/**
 * PHP replaces an argument with the string that it converts it to. So a trace shows the string, and an object is
 * released at once.
 */
function convertedInPlace(coerced: Value, given: Value, position: number): Value {
  const { frame } = request;
  if (!isString(coerced) || !(frame instanceof NativeFrame)) return coerced;
  if (isCounted(given) && frame.args[position] !== given) return coerced;
  frame.args[position] = retain(coerced);
  release(given);
  return coerced;
}

function coerceArgument(fn: PhpFunction, param: ParameterInfo, type: PhpType, value: Value, position: number): Value {
  const strict = callerIsStrict();
  if (value === null && !(type.mask & TYPE_NULL) && type.mask & SCALARS && !strict) {
    const name = param.variadic ? '' : ` ($${param.name})`;
    const parameter = `parameter #${position + 1}${name} of type ${typeToString(param.type ?? type)}`;
    deprecated(`${fn.displayName}(): Passing null to ${parameter} is deprecated`);
    throwIfPending();
    return convertedInPlace(coerceScalar(type.mask, false) ?? false, value, position);
  }
  const coerced = coerce(type, value, strict, fn.scope);
  throwIfPending();
  if (coerced !== undefined) return convertedInPlace(coerced, value, position);
  const expected = type.mask === (TYPE_ARRAY | TYPE_OBJECT) ? 'array' : typeToString(type);
  throw argumentTypeError(position + 1, `must be of type ${expected}, ${valueName(value)} given`);
}

/** For a body that learns only as it runs which type an `@` argument must have. The position counts from 1. */
export function convertedArgument(value: Value, position: number, mask: number): Unboxed<Value> {
  if (typeBit(value) & mask) return unboxed(value);
  const fn = request.frame.fn!;
  // The body still borrows the value.
  return unboxed(
    coerceArgument(fn, fn.signature.params[position - 1], { mask, classes: [] }, keep(value), position - 1),
  );
}

function callableConverter(nullable: boolean): Converter {
  return (slot, position) => {
    if (slot === null && nullable) return null;
    const callable = resolveCallable(deref(slot));
    throwIfPending();
    if (typeof callable === 'string') {
      throw argumentTypeError(position + 1, `must be a valid callback${nullable ? ' or null' : ''}, ${callable}`);
    }
    return callable;
  };
}

function resourceConverter(nullable: boolean): Converter {
  return (slot, position) => {
    if (slot instanceof Resource || (slot === null && nullable)) return slot;
    throw argumentTypeError(
      position + 1,
      `must be of type resource${nullable ? ' or null' : ''}, ${valueName(slot)} given`,
    );
  };
}

function objectConverter(site: TypeSite, general: Converter): Converter {
  return (slot, position) =>
    slot instanceof PhpObject && (slot.cls === site.last || site.admits(slot.cls)) ? slot : general(slot, position);
}

/**
 * A reference is passed on as it is. Only a type with `array` is checked: any other describes what the built-in will
 * write to it.
 */
function referenceConverter({ type }: ParameterInfo): Converter {
  if (type === null || !(type.mask & TYPE_ARRAY) || type.mask === TYPE_MIXED) return (slot) => slot;
  return (slot, position) => {
    const value = deref(slot);
    if (typeBit(value) & type.mask || (value instanceof PhpObject && coerce(type, value, true, null) !== undefined)) {
      return slot;
    }
    throw argumentTypeError(
      position + 1,
      `must be of type ${type.mask & TYPE_NULL ? '?' : ''}array, ${valueName(value)} given`,
    );
  };
}

function converterFor(fn: PhpFunction, body: NativeFunctionBody, index: number): Converter {
  const param = fn.signature.params[index];
  const { type } = param;
  if (param.byRef !== false) return referenceConverter(param);
  if (body.resources[index]) return resourceConverter(param.default?.folded === null);
  if (type === null || type.mask === TYPE_MIXED || body.unchecked[index]) return (slot) => slot;
  const { mask } = type;
  const single = type.classes.length === 0 ? mask & ~TYPE_NULL : 0;
  if (single === TYPE_CALLABLE) return callableConverter((mask & TYPE_NULL) !== 0);
  const general: Converter = (slot, position) =>
    unboxed(typeBit(slot as Value) & mask ? slot : coerceArgument(fn, param, type, slot as Value, position));
  if (type.classes.length > 0) return objectConverter(new TypeSite(type, fn.scope), general);
  if (single === TYPE_STRING) return (slot, position) => (isString(slot) ? textOf(slot) : general(slot, position));
  if (single === TYPE_ARRAY) return (slot, position) => (slot instanceof PhpArray ? slot : general(slot, position));
  if (single !== TYPE_FLOAT && (single !== TYPE_INT || body.exactInts[index])) return general;
  return (slot, position) => {
    if (typeof slot === 'number' && (single === TYPE_FLOAT || Number.isSafeInteger(slot))) return slot;
    const value = general(slot, position) as Value;
    // Flags are bit masks, and rounding a huge int to a number would lose their low bits.
    if (typeof value === 'bigint' && /^(?:flags|options)$/.test(param.name)) return Number(BigInt.asIntN(32, value));
    return isNumber(value) ? numberOf(value) : value;
  };
}

/** Fills in the arguments that were skipped by naming later ones. */
function fillSkipped(fn: PhpFunction, args: Slot[]): void {
  args.forEach((slot, position) => {
    if (slot !== undefined) return;
    if (position < fn.signature.requiredCount) throw argumentError('ArgumentCountError', position + 1, 'not passed');
    const param = fn.signature.params[position];
    if (param.default === null) {
      throw argumentError(
        'ArgumentCountError',
        position + 1,
        'must be passed explicitly, because the default value is not known',
      );
    }
    const value = param.default.evaluate(fn.scope);
    args[position] = param.byRef === true ? new Ref(value) : value;
  });
}

export function linkNative(fn: PhpFunction, native: NativeFunctionBody): Entry {
  const { params, requiredCount, fixedCount, variadic } = fn.signature;
  const { body } = native;
  const converters = params.map((_, index) => converterFor(fn, native, index));
  const isMethod = fn.scope !== null;
  const mostArguments = variadic === null ? fixedCount : Infinity;

  function defaultAt(position: number): unknown {
    const param = params[position];
    if (param.default === null || param.byRef !== false) return undefined;
    const { folded } = param.default;
    const value = folded === undefined ? pooled(param.default.evaluate(fn.scope)) : folded;
    return value === null ? null : converters[position](value, position);
  }

  function runStrictly(frame: NativeFrame): ReturnType<Entry['apply']> {
    const { args } = frame;
    if (args.length < requiredCount || args.length > mostArguments) {
      throw wrongCount(fn.displayName, args.length, requiredCount, mostArguments);
    }
    const values: unknown[] = isMethod ? [frame.self] : [];
    for (let position = 0; position < args.length; position++) {
      values.push(converters[position < fixedCount ? position : fixedCount](args[position] as Value, position));
    }
    for (let position = args.length; position < fixedCount; position++) values.push(defaultAt(position));
    return frame.finish(body(...values));
  }

  const isStrict = request.profile.builtinsThrowOnBadArguments;
  const run = isStrict ? runStrictly : warningOfBadArguments(runStrictly);
  const general: Entry['enter'] = (self, holder, count, a, b, c, d) =>
    run((request.frame = new NativeFrame(fn, self, holder, [a, b, c, d].slice(0, count & CALL_COUNT), null, count)));
  let calls = 0;
  let wrapper: Entry['enter'] | undefined;
  const useWrapper = (): void => {
    if (fn.enter === enter && isStrict) {
      fn.enter = wrapper ??= request.compiler.wrapNative(fn, native, { general, converters, defaultAt });
    }
  };
  const enter: Entry['enter'] = (self, holder, count, a, b, c, d) => {
    if (++calls > CALLS_BEFORE_WRAPPER) useWrapper();
    return general(self, holder, count, a, b, c, d);
  };

  return {
    enter,
    warming: { isWarm: () => calls > CALLS_BEFORE_WRAPPER / 4, finish: useWrapper },
    apply(self, holder, args, named, flags) {
      const frame = (request.frame = new NativeFrame(fn, self, holder, args, named, flags));
      fillSkipped(fn, args);
      if (named !== null && variadic?.name !== 'args' && args.length >= requiredCount) {
        throw phpError('ArgumentCountError', `${fn.displayName}() does not accept unknown named parameters`);
      }
      return run(frame);
    },
  };
}
