// PHP's `callable` (zend_is_callable_ex).
import { release } from '../../heap/release.ts';
import { PhpArray } from '../../values/array.ts';
import { lowerCase } from '../../values/bytes.ts';
import type { Visitor } from '../../values/children.ts';
import { PhpObject } from '../../values/object.ts';
import { isString, type PhpString, textOf, unboxed } from '../../values/strings.ts';
import { retain, type Value } from '../../values/value.ts';
import { classOfSelf } from '../classes/class-access.ts';
import type { PhpClass } from '../classes/class.ts';
import { deprecated } from '../errors/diagnostics.ts';
import { callerFrame } from '../frames/stack.ts';
import { toStr } from '../operators/conversions.ts';
import { request } from '../request.ts';
import { findClass, findFunction } from '../symbols/lookup.ts';
import { specialClass } from '../symbols/names.ts';
import { ClosureState } from './closure.ts';
import type { PhpFunction, Self } from './function.ts';
import { isMethodVisible, methodSeenFrom, staticFallback, trampoline } from './methods.ts';

/** A function with what to call it on. Its parts are borrowed from `value`, unless it came from `retainCallable`. */
export interface Callable {
  readonly fn: PhpFunction;
  readonly self: Self;
  readonly closure: PhpObject | null;
  readonly value: Value;
}

/** The class to look a method up in, and what to call it on. */
interface Target {
  cls: PhpClass;
  called: PhpClass;
  object: PhpObject | null;
  isExplicit: boolean;
}
interface Caller {
  scope: PhpClass | null;
  self: Self;
  quiet: boolean;
}

function relativeTarget(
  word: string,
  within: PhpClass | null,
  object: PhpObject | null,
  caller: Caller,
): Target | string {
  const running = classOfSelf(caller.self);
  const base = word === 'static' ? running : within;
  if (base === null) return `cannot access "${word}" when no class scope is active`;
  const cls = word === 'parent' ? base.parent : base;
  if (cls === null) return 'cannot access "parent" when current class scope has no parent';
  if (!caller.quiet) deprecated(`Use of "${word}" in callables is deprecated`);
  const self = object ?? (caller.self instanceof PhpObject ? caller.self : null);
  return { cls, called: running?.isA(cls.key) ? running : cls, object: self, isExplicit: word !== 'self' };
}

function classTarget(name: string, within: PhpClass | null, object: PhpObject | null, caller: Caller): Target | string {
  const special = specialClass(name);
  if (special !== null) return relativeTarget(special, within, object, caller);
  const cls = findClass(name);
  if (cls === null) return `class "${name}" not found`;
  const { scope, self } = caller;
  const inherited =
    object ??
    (self instanceof PhpObject && scope !== null && self.cls.isA(scope.key) && scope.isA(cls.key) ? self : null);
  return { cls, called: inherited?.cls ?? cls, object: inherited, isExplicit: true };
}

function methodOn(
  { cls, called, object, isExplicit }: Target,
  given: PhpString,
  value: Value,
  caller: Caller,
): Callable | string {
  const name = textOf(given);
  const key = lowerCase(name);
  let fn =
    (isExplicit ? cls.methods.get(key) : methodSeenFrom(cls, key, caller.scope)) ??
    (object && cls.handlers.findMethod?.(object, key));
  if (!fn || !isMethodVisible(fn, caller.scope)) {
    const magic =
      object === null ? staticFallback(cls, given, caller.self) : cls.magic.call && trampoline(cls.magic.call, given);
    if (magic !== null && !magic.isStatic) return { fn: magic, self: object ?? caller.self, closure: null, value };
    fn = magic ?? (isExplicit && object !== null ? staticFallback(cls, name, null) : null) ?? fn;
  }
  if (!fn) return `class ${cls.displayName} does not have a method "${name}"`;
  if (fn.isAbstract) return `cannot call abstract method ${cls.displayName}::${fn.name}()`;
  if (object === null && !fn.isStatic) {
    const problem = `non-static method ${cls.displayName}::${name}()`;
    if (request.profile.refusesStaticCallOfMethod || fn.isBuiltin) return `${problem} cannot be called statically`;
    if (!caller.quiet) deprecated(`${problem} should not be called statically`);
  }
  if (!isMethodVisible(fn, caller.scope)) return `cannot access ${fn.visibility} method ${cls.displayName}::${name}()`;
  return { fn, self: fn.isStatic ? (object?.cls ?? called) : (object ?? called), closure: null, value };
}

/** `name` may itself be `Class::method`. */
function resolveMethod(outer: Target | null, given: PhpString, value: Value, caller: Caller): Callable | string {
  const name = textOf(given);
  const split = name.lastIndexOf('::');
  if (split < 0) {
    return outer === null
      ? `function "${name}" not found or invalid function name`
      : methodOn(outer, given, value, caller);
  }
  if (split === 0) return 'invalid function name';
  const innerCaller = { ...caller, quiet: caller.quiet || outer !== null };
  const inner = classTarget(name.slice(0, split), outer?.cls ?? caller.scope, outer?.object ?? null, innerCaller);
  if (typeof inner === 'string') return inner;
  if (outer !== null && !outer.cls.isA(inner.cls.key)) {
    return `class ${outer.cls.displayName} is not a subclass of ${inner.cls.displayName}`;
  }
  if (outer !== null && !caller.quiet) {
    deprecated(`Callables of the form ["${outer.cls.displayName}", "${name}"] are deprecated`);
  }
  return methodOn(inner, name.slice(split + 2), value, caller);
}

export function callableOfObject(object: PhpObject): Callable | null {
  const { native, cls } = object;
  if (native instanceof ClosureState) return { fn: native.fn, self: native.self, closure: object, value: object };
  const fn = cls.magic.invoke;
  return fn && { fn, self: fn.isStatic ? cls : object, closure: null, value: object };
}

/** As the nearest PHP code would see it. A string says why it cannot be called. `quiet` leaves out deprecations. */
export function resolveCallable(value: Value, options?: { quiet: boolean }): Callable | string {
  if (value instanceof PhpObject) return callableOfObject(value) ?? 'no array or string given';
  const fn = isString(value) ? findFunction(textOf(value)) : null;
  if (fn !== null) return { fn, self: null, closure: null, value };
  const frame = callerFrame();
  const caller = { scope: frame?.fn.scope ?? null, self: frame?.self ?? null, quiet: options?.quiet ?? false };
  if (isString(value)) return resolveMethod(null, textOf(value), value, caller);
  if (!(value instanceof PhpArray)) return 'no array or string given';
  if (value.size !== 2) return 'array callback must have exactly two members';
  const [holder, name] = [unboxed(value.get(0)), value.get(1)];
  if (holder === undefined || name === undefined) return 'array callback has to contain indices 0 and 1';
  if (typeof holder !== 'string' && !(holder instanceof PhpObject)) {
    return 'first array member is not a valid class name or object';
  }
  if (!isString(name)) return 'second array member is not a valid method';
  const target =
    typeof holder === 'string'
      ? classTarget(holder, caller.scope, null, caller)
      : { cls: holder.cls, called: holder.cls, object: holder, isExplicit: false };
  return typeof target === 'string' ? target : resolveMethod(target, name, value, caller);
}

/** `Class::method`. Unlike `displayName`, it keeps the part of an anonymous class's name after the NUL byte. */
export function qualifiedName({ scope, name }: PhpFunction): string {
  return scope === null ? name : `${scope.name}::${name}`;
}

export function callableName(value: Value): string {
  if (value instanceof PhpObject) {
    if (!(value.native instanceof ClosureState)) return `${value.cls.name}::__invoke`;
    return value.native.isFake ? qualifiedName(value.native.fn) : value.native.fn.name;
  }
  if (!(value instanceof PhpArray)) return toStr(value);
  const [holder, name] = [unboxed(value.get(0)), unboxed(value.get(1))];
  if (value.size !== 2 || typeof name !== 'string') return 'Array';
  if (holder instanceof PhpObject) return `${holder.cls.name}::${name}`;
  return typeof holder === 'string' ? `${holder}::${name}` : 'Array';
}

/** A copy to store, which holds its object and closure but not the array that named them (zend_fcc_addref). */
export function retainCallable({ fn, self, closure, value }: Callable): Callable {
  if (self instanceof PhpObject) retain(self);
  return { fn, self, closure: retain(closure), value: value instanceof PhpArray ? null : unboxed(value) };
}

export function visitCallable({ self, closure }: Callable, visit: Visitor, label: string): void {
  if (self instanceof PhpObject) visit(self, 'internal', label);
  if (closure !== null) visit(closure, 'internal', label);
}

export function releaseCallable({ self, closure }: Callable): void {
  if (self instanceof PhpObject) release(self);
  release(closure);
}
