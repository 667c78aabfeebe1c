// Which method a call means (zend_std_get_method and zend_std_get_static_method).
import { freeBlocks } from '../../heap/allocator.ts';
import { visitBlocks } from '../../heap/blocks.ts';
import { PhpArray } from '../../values/array.ts';
import { lowerCase } from '../../values/bytes.ts';
import { PhpObject } from '../../values/object.ts';
import { isInterned, newString, type PhpString, textOf } from '../../values/strings.ts';
import { retain } from '../../values/value.ts';
import { describeScope, isVisible, type PhpClass } from '../classes/class.ts';
import { deprecated } from '../errors/diagnostics.ts';
import { phpError, throwIfPending } from '../errors/exceptions.ts';
import { request } from '../request.ts';
import { upToNul } from '../symbols/names.ts';
import { TYPE_MIXED } from '../types/type.ts';
import {
  CALL_REPORTED,
  type Entry,
  entryOf,
  type ParameterInfo,
  PhpFunction,
  plainParameter,
  type Self,
  Signature,
} from './function.ts';

/** A function that exists only in JavaScript, and takes any arguments. */
export function syntheticFunction(
  name: string,
  scope: PhpClass | null,
  apply: Entry['apply'],
  params?: ParameterInfo[],
): PhpFunction {
  const signature = new Signature(name);
  signature.params = params ?? [
    { ...plainParameter('arguments'), type: { mask: TYPE_MIXED, classes: [] }, variadic: true },
  ];
  signature.body = { staticNames: [], link: () => entryOf(apply) };
  return new PhpFunction(signature, scope);
}

/** Stands for a missing method, and hands its name and arguments to `__call` or `__callStatic`. */
export function trampoline(magic: PhpFunction, given: PhpString): PhpFunction {
  const name = textOf(given);
  // It holds no count of the name, so the string may have been freed or changed by the time of the call.
  const heldName = (): PhpString =>
    isInterned(given) || (given.rc > 0 && given.text === name) ? retain(given) : newString(name);
  const fn = syntheticFunction(name, magic.scope, (self, holder, args, named, flags) => {
    const packed = new PhpArray(args);
    for (const [key, slot] of named?.slots() ?? []) packed.insert(key, slot);
    if (named !== null) visitBlocks(named, freeBlocks);
    return magic.apply(self, holder, [heldName(), packed], null, flags | CALL_REPORTED);
  });
  fn.isStatic = magic.isStatic;
  fn.signature.attributes = magic.signature.attributes;
  fn.forwardsTo = magic;
  return fn;
}

export function isMethodVisible(method: PhpFunction, scope: PhpClass | null): boolean {
  if (method.visibility === 'public' || method.scope === scope) return true;
  return method.visibility === 'protected' && isVisible('protected', (method.prototype ?? method).scope!, scope);
}

/** A class's own private method wins over a subclass's of the same name. */
export function methodSeenFrom(cls: PhpClass, key: string, scope: PhpClass | null): PhpFunction | undefined {
  const method = cls.methods.get(key);
  if (!method?.shadowsPrivate || scope === null || method.scope === scope || !cls.isA(scope.key)) return method;
  const own = scope.methods.get(key);
  return own?.visibility === 'private' && own.scope === scope ? own : method;
}

function missingMethod(cls: PhpClass, name: string, hidden: PhpFunction | undefined, scope: PhpClass | null): Error {
  if (hidden === undefined) {
    return phpError('Error', `Call to undefined method ${cls.displayName}::${upToNul(name)}()`);
  }
  return phpError(
    'Error',
    `Call to ${hidden.visibility} method ${hidden.scope!.displayName}::${name}() from ${describeScope(scope)}`,
  );
}

function refuseAbstract(method: PhpFunction): PhpFunction {
  if ((method.forwardsTo ?? method).isAbstract) {
    throw phpError('Error', `Cannot call abstract method ${method.displayName}()`);
  }
  return method;
}

export function findMethod(object: PhpObject, given: PhpString, scope: PhpClass | null): PhpFunction {
  const { cls } = object;
  const name = textOf(given);
  const key = lowerCase(name);
  cls.handlers.checkMethodCall?.(object);
  const method = methodSeenFrom(cls, key, scope) ?? cls.handlers.findMethod?.(object, key);
  if (method !== undefined && isMethodVisible(method, scope)) return refuseAbstract(method);
  if (cls.magic.call === null) throw missingMethod(cls, name, method, scope);
  return trampoline(cls.magic.call, given);
}

/** What `Class::missing()` calls: `__call` if `$this` is an instance of the class, and otherwise `__callStatic`. */
export function staticFallback(cls: PhpClass, name: PhpString, self: Self): PhpFunction | null {
  if (cls.magic.call !== null && self instanceof PhpObject && self.cls.isA(cls.key)) {
    return trampoline(self.cls.magic.call!, name);
  }
  return cls.magic.callStatic && trampoline(cls.magic.callStatic, name);
}

export function findStaticMethod(cls: PhpClass, given: PhpString, scope: PhpClass | null, self: Self): PhpFunction {
  const name = textOf(given);
  const declared = cls.methods.get(lowerCase(name));
  const method =
    declared !== undefined && isMethodVisible(declared, scope) ? declared : staticFallback(cls, given, self);
  if (method === null) throw missingMethod(cls, name, declared, scope);
  refuseAbstract(method);
  if (method.scope!.kind === 'trait') {
    deprecated(
      `Calling static trait method ${method.displayName} is deprecated, ` +
        'it should only be called on a class using the trait',
    );
    throwIfPending();
  }
  return method;
}

/** For a static call of an instance method. PHP 7.4 only deprecates that; later versions throw. */
export function reportStaticCall(method: PhpFunction): void {
  const isRefused = request.profile.refusesStaticCallOfMethod || method.isBuiltin;
  if (isRefused) throw phpError('Error', `Non-static method ${method.displayName}() cannot be called statically`);
  deprecated(`Non-static method ${method.displayName}() should not be called statically`);
  throwIfPending();
}
