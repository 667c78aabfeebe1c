// Whether a value fits a declared type, and PHP's scalar coercions when it does not.
import { pooled } from '../../heap/pool.ts';
import { PhpArray } from '../../values/array.ts';
import { fitsInt, floatToInt, parseNumericPrefix } from '../../values/numbers.ts';
import { PhpObject } from '../../values/object.ts';
import { CountedString, isInterned, unboxed, type Unboxed } from '../../values/strings.ts';
import { valueName } from '../../values/type-names.ts';
import { float, type Float, type Int, isInt, isNumber, numberOf, PhpFloat, type Value } from '../../values/value.ts';
import { resolveCallable } from '../calls/callable.ts';
import { classOfSelf } from '../classes/class-access.ts';
import type { PhpClass, PropertyInfo } from '../classes/class.ts';
import { notice } from '../errors/diagnostics.ts';
import { PENDING, phpError } from '../errors/exceptions.ts';
import { reportLossyInt, toBool, toPhpString } from '../operators/conversions.ts';
import { request } from '../request.ts';
import {
  type ClassName,
  type PhpType,
  TYPE_ARRAY,
  TYPE_BOOL,
  TYPE_CALLABLE,
  TYPE_FALSE,
  TYPE_FLOAT,
  TYPE_INT,
  TYPE_NULL,
  TYPE_OBJECT,
  TYPE_RESOURCE,
  TYPE_STATIC,
  TYPE_STRING,
  TYPE_TRUE,
  typeToString,
} from './type.ts';

export function typeBit(value: Value): number {
  if (typeof value === 'number') return Number.isSafeInteger(value) ? TYPE_INT : TYPE_FLOAT;
  if (isInterned(value)) return TYPE_STRING;
  if (typeof value !== 'object') return value === true ? TYPE_TRUE : value === false ? TYPE_FALSE : TYPE_INT;
  if (value === null) return TYPE_NULL;
  if (value instanceof PhpObject) return TYPE_OBJECT;
  if (value instanceof CountedString) return TYPE_STRING;
  return value instanceof PhpArray ? TYPE_ARRAY : value instanceof PhpFloat ? TYPE_FLOAT : TYPE_RESOURCE;
}

function resolveKey({ key }: ClassName, scope: PhpClass | null): string {
  return (key === 'self' ? scope?.key : key === 'parent' ? scope?.parent?.key : key) ?? key;
}

function isAliasOfAncestor({ key }: ClassName, cls: PhpClass): boolean {
  const named = request.classes.get(key);
  return named !== undefined && cls.isA(named.key);
}

function classFits(type: PhpType, cls: PhpClass, scope: PhpClass | null): boolean {
  return type.classes.some((all) =>
    all.every((name) => cls.isA(resolveKey(name, scope)) || isAliasOfAncestor(name, cls)),
  );
}

function calledClass(): PhpClass | null {
  return classOfSelf(request.frame.self);
}

/** With no coercion. */
export function fits(type: PhpType, value: Value, scope: PhpClass | null): boolean {
  if (typeBit(value) & type.mask) return true;
  if (value instanceof PhpObject) {
    if (classFits(type, value.cls, scope)) return true;
    if (type.mask & TYPE_STATIC && value.cls.isA(calledClass()?.key ?? '')) return true;
  }
  return (type.mask & TYPE_CALLABLE) !== 0 && typeof resolveCallable(value, { quiet: true }) !== 'string';
}

function weakInt(value: Unboxed<Value>, number: Int | Float): Int | undefined {
  if (isInt(number)) return number;
  const real = numberOf(number);
  if (!fitsInt(real)) return undefined;
  if (!Number.isInteger(real)) reportLossyInt(typeof value === 'string' ? value : real);
  return floatToInt(real);
}

/**
 * Converts a scalar as PHP does without `strict_types`. Undefined if it cannot (zend_verify_weak_scalar_type_hint).
 * A string that it makes is pooled.
 */
export function coerceScalar(mask: number, given: Value): Value | undefined {
  const value = unboxed(given);
  if (value instanceof PhpObject) {
    return mask & TYPE_STRING && value.cls.magic.stringify !== null ? pooled(toPhpString(value)) : undefined;
  }
  if (typeof value !== 'string' && typeof value !== 'boolean' && !isNumber(value)) return undefined;
  const number =
    typeof value === 'string' ? numericArgument(value, mask) : typeof value === 'boolean' ? Number(value) : value;
  if (number !== undefined) {
    if (mask & TYPE_INT && mask & TYPE_FLOAT && typeof value === 'string') return number;
    const int = mask & TYPE_INT ? weakInt(value, number) : undefined;
    if (int !== undefined) return int;
    if (mask & TYPE_FLOAT) return float(numberOf(number));
  }
  if (mask & TYPE_STRING) return pooled(toPhpString(given));
  return (mask & TYPE_BOOL) === TYPE_BOOL ? toBool(value) : undefined;
}

function numericArgument(text: string, mask: number): Int | Float | undefined {
  const parsed = mask & (TYPE_INT | TYPE_FLOAT) ? parseNumericPrefix(text) : null;
  if (parsed === null || parsed.whole) return parsed?.value;
  if (request.profile.typesRefuseTrailingText) return undefined;
  notice('A non well formed numeric value encountered');
  return parsed.value;
}

/** The value itself if it fits, a scalar made from it, or undefined. */
export function coerce(type: PhpType, value: Value, strict: boolean, scope: PhpClass | null): Value | undefined {
  if (fits(type, value, scope)) return value;
  if (!strict) return coerceScalar(type.mask, value);
  return type.mask & TYPE_FLOAT && isInt(value) ? float(Number(value)) : undefined;
}

/** A type as errors about arguments and results print it. */
export function describeType(type: PhpType, scope: PhpClass | null): string {
  const special: Record<string, PhpClass | null | undefined> = {
    self: scope,
    parent: scope?.parent,
    static: calledClass(),
  };
  return typeToString(
    type,
    (name) => (Object.hasOwn(special, name.toLowerCase()) ? special[name.toLowerCase()]?.name : null) ?? name,
  );
}

/** `Foo::$bar of type int` */
export function describeTypedProperty(info: PropertyInfo): string {
  return `${info.owner.displayName}::$${info.name} of type ${typeToString(info.type!)}`;
}

export function coerceForProperty(info: PropertyInfo, value: Value, strict: boolean): Value {
  if (info.type === null) return value;
  const coerced = coerce(info.type, value, strict, info.owner);
  if (coerced !== undefined) return coerced;
  throw request.exception === null
    ? phpError('TypeError', `Cannot assign ${valueName(value)} to property ${describeTypedProperty(info)}`)
    : PENDING;
}

/** The cache of one type check: the classes that have passed it. */
export class TypeSite {
  last: PhpClass | null = null;
  private readonly passed = new Set<PhpClass>();
  private readonly type: PhpType;
  private readonly scope: PhpClass | null;

  constructor(type: PhpType, scope: PhpClass | null) {
    this.type = type;
    this.scope = scope;
  }

  admits(cls: PhpClass): boolean {
    if (!this.passed.has(cls)) {
      if (!classFits(this.type, cls, this.scope) && !(this.type.mask & TYPE_CALLABLE && cls.key === 'closure')) {
        return false;
      }
      this.passed.add(cls);
    }
    this.last = cls;
    return true;
  }
}
