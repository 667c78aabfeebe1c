// Finds the function or method that a call in the source means, and caches it at that place (Zend's INIT_ opcodes).
import { releaseAll, releaseTemporary } from '../../heap/release.ts';
import { PhpArray } from '../../values/array.ts';
import { lowerCase } from '../../values/bytes.ts';
import { PhpObject } from '../../values/object.ts';
import { isString, type PhpString, textOf, unboxed } from '../../values/strings.ts';
import { typeName, valueName } from '../../values/type-names.ts';
import { retain, type Value } from '../../values/value.ts';
import { classOfSelf } from '../classes/class-access.ts';
import type { PhpClass } from '../classes/class.ts';
import { phpError, throwIfPending } from '../errors/exceptions.ts';
import { undefinedFunction } from '../natives/lacking.ts';
import { NativeFunctionBody } from '../natives/native-frame.ts';
import { readProperty, writeProperty } from '../objects/properties.ts';
import { request } from '../request.ts';
import { findFunction, requireClass } from '../symbols/lookup.ts';
import { reportMisuse } from '../versions/leniency.ts';
import { callableOfObject, resolveCallable } from './callable.ts';
import { CALL_DYNAMIC, PhpFunction, plainParameter, type Self, Signature } from './function.ts';
import { findMethod, findStaticMethod, reportStaticCall, syntheticFunction } from './methods.ts';
import { PendingCall } from './pending-call.ts';

export class FunctionSite {
  readonly name: string;
  readonly fallback: string | null;
  epoch = 0;
  fn: PhpFunction | null = null;

  constructor(name: string, fallback: string | null) {
    this.name = name;
    this.fallback = fallback;
  }

  resolve(): PhpFunction {
    if (this.epoch === request.epoch) return this.fn!;
    this.fn = findFunction(this.name) ?? (this.fallback === null ? null : findFunction(this.fallback));
    if (this.fn === null) throw undefinedFunction(this.name, this.fallback);
    this.epoch = request.epoch;
    return this.fn;
  }
}

function methodName(name: Value): PhpString {
  throwIfPending();
  if (!isString(name)) throw phpError('Error', 'Method name must be a string');
  return name;
}

function hasMethodHandlers({ handlers }: PhpClass): boolean {
  return handlers.findMethod !== undefined || handlers.checkMethodCall !== undefined;
}

/** The cache of one method call in the source: the method for the last class seen there, and for earlier ones. */
export class MethodSite {
  cls: PhpClass | null = null;
  fn: PhpFunction | null = null;
  /** True once this call has seen more than one class. */
  isMixed = false;
  private earlier: Map<PhpClass, PhpFunction> | null = null;

  /** For a name that the source spells out. */
  resolve(object: Value, name: string, scope: PhpClass | null): PhpFunction {
    if (object instanceof PhpObject && object.cls === this.cls) return this.fn!;
    if (this.cls !== null) this.isMixed = true;
    const known = object instanceof PhpObject ? this.earlier?.get(object.cls) : undefined;
    const fn = known ?? resolveMethod(object, name, scope);
    const { cls } = object as PhpObject;
    if (known === undefined && (fn.isStatic || hasMethodHandlers(cls))) return fn;
    if (known === undefined && this.cls !== null) (this.earlier ??= new Map()).set(this.cls, this.fn!).set(cls, fn);
    this.cls = cls;
    return (this.fn = fn);
  }

  /** `Class::name()`. A null name is the constructor. */
  resolveStatic(cls: PhpClass, name: string | null, scope: PhpClass | null, self: Self): PhpFunction {
    if (this.cls !== null) this.isMixed = true;
    const fn = name === null ? inheritedConstructor(cls, self) : findStaticMethod(cls, name, scope, self);
    if (fn.forwardsTo === null && fn.scope!.kind !== 'trait') {
      this.cls = cls;
      this.fn = fn;
    }
    return fn;
  }
}

export function resolveMethod(object: Value, name: Value, scope: PhpClass | null): PhpFunction {
  const given = methodName(name);
  if (!(object instanceof PhpObject)) {
    throw phpError('Error', `Call to a member function ${textOf(given)}() on ${valueName(object)}`);
  }
  return findMethod(object, given, scope);
}

export function resolveStaticMethod(cls: PhpClass, name: Value, scope: PhpClass | null, self: Self): PhpFunction {
  return findStaticMethod(cls, methodName(name), scope, self);
}

function inheritedConstructor(cls: PhpClass, self: Self): PhpFunction {
  const { construct } = cls.magic;
  if (construct === null) throw phpError('Error', 'Cannot call constructor');
  if (self instanceof PhpObject && self.cls !== construct.scope && construct.visibility === 'private') {
    throw phpError('Error', `Cannot call private ${cls.displayName}::__construct()`);
  }
  if (construct.isAbstract) throw phpError('Error', `Cannot call abstract method ${construct.displayName}()`);
  return construct;
}

/**
 * The `$this` or class that `Class::method()` is called on. `forwards` is true for `self::` and `parent::`, which keep
 * the meaning of `static`.
 */
export function selfForStaticCall(fn: PhpFunction, cls: PhpClass, self: Self, forwards: boolean): Self {
  if (fn.isStatic) return forwards ? (classOfSelf(self) ?? cls) : cls;
  if (self instanceof PhpObject && self.cls.isA(cls.key)) return self;
  reportStaticCall(fn);
  return cls;
}

function staticTarget(className: string, name: PhpString, scope: PhpClass | null, self: Self): PendingCall {
  const cls = requireClass(className);
  const fn = findStaticMethod(cls, name, scope, self);
  if (!fn.isStatic) reportStaticCall(fn);
  return new PendingCall(fn, cls, null, CALL_DYNAMIC);
}

function arrayTarget(callee: PhpArray, scope: PhpClass | null, self: Self): PendingCall {
  if (callee.size !== 2) throw phpError('Error', 'Array callback must have exactly two elements');
  const [holder, name] = [unboxed(callee.get(0)), callee.get(1)];
  if (holder === undefined || name === undefined) {
    throw phpError('Error', 'Array callback has to contain indices 0 and 1');
  }
  if (!isString(name)) throw phpError('Error', 'Second array member is not a valid method');
  if (typeof holder === 'string') return staticTarget(holder, name, scope, self);
  if (!(holder instanceof PhpObject)) throw phpError('Error', 'First array member is not a valid class name or object');
  const fn = findMethod(holder, name, scope);
  return fn.isStatic
    ? new PendingCall(fn, holder.cls, null, CALL_DYNAMIC)
    : new PendingCall(fn, holder, retain(holder), CALL_DYNAMIC);
}

/** `$callee()` */
export function dynamicCall(given: Value, scope: PhpClass | null, self: Self): PendingCall {
  const callee = unboxed(given);
  if (callee instanceof PhpObject) {
    const callable = callableOfObject(callee);
    if (callable === null) throw phpError('Error', `Object of type ${callee.cls.displayName} is not callable`);
    return new PendingCall(callable.fn, callable.self, retain(callee), CALL_DYNAMIC);
  }
  throwIfPending();
  if (callee instanceof PhpArray) return arrayTarget(callee, scope, self);
  if (typeof callee !== 'string') throw phpError('Error', `Value of type ${typeName(callee)} is not callable`);
  const split = callee.lastIndexOf('::');
  if (split >= 0) return staticTarget(callee.slice(0, split), callee.slice(split + 2), scope, self);
  const fn = findFunction(callee);
  if (fn === null) throw undefinedFunction(callee, null);
  return new PendingCall(fn, null, null, CALL_DYNAMIC);
}

/** call_user_func() and call_user_func_array(), which the compiler turns into a direct call, as Zend's does. */
export function userCall(callee: Value, functionName: string): PendingCall {
  const callable = resolveCallable(callee);
  throwIfPending();
  if (typeof callable === 'string') {
    reportMisuse('TypeError', `${functionName}(): Argument #1 ($callback) must be a valid callback, ${callable}`);
    return new PendingCall(passFunction(), null, null, CALL_DYNAMIC);
  }
  const { fn, self, closure } = callable;
  return new PendingCall(fn, self, retain(closure ?? (self instanceof PhpObject ? self : null)), CALL_DYNAMIC);
}

let ignoresArguments: PhpFunction | undefined;

/** Stands in for the constructor of a class that has none. */
export function passFunction(): PhpFunction {
  return (ignoresArguments ??= syntheticFunction(
    '',
    null,
    (_self, holder, args, named) => {
      for (const argument of args) releaseTemporary(argument);
      releaseAll([named, holder]);
      return null;
    },
    [],
  ));
}

/** `parent::$name::get()` and `::set()`. A parent with no such hook gives access to the stored value. */
export function parentHook(scope: PhpClass, name: string, hook: string): PhpFunction {
  if (scope.parent === null) throw phpError('Error', 'Cannot use "parent" when current class scope has no parent');
  const info = scope.parent.properties.get(name);
  const label = `${scope.parent.displayName}::$${name}`;
  if (info === undefined) throw phpError('Error', `Undefined property ${label}`);
  if (info.visibility === 'private') throw phpError('Error', `Cannot access private property ${label}`);
  const isGet = lowerCase(hook) === 'get';
  return (isGet ? info.getHook : info.setHook) ?? plainHook(scope.parent, name, isGet);
}

function plainHook(cls: PhpClass, name: string, isGet: boolean): PhpFunction {
  const signature = new Signature(`$${name}::${isGet ? 'get' : 'set'}`);
  if (!isGet) signature.params = [plainParameter('value')];
  signature.requiredCount = signature.params.length;
  signature.body = new NativeFunctionBody((self, value) =>
    isGet
      ? readProperty(self as PhpObject, name, cls, 'read', true)
      : writeProperty(self as PhpObject, name, value as Value, cls, true),
  );
  return new PhpFunction(signature, cls);
}
