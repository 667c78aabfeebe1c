import { pooled } from '../../heap/pool.ts';
import { tailCall } from '../../runtime/calls/calls.ts';
import { createClosure } from '../../runtime/calls/closure.ts';
import type { PhpFunction } from '../../runtime/calls/function.ts';
import type { PhpClass } from '../../runtime/classes/class.ts';
import { deprecated } from '../../runtime/errors/diagnostics.ts';
import type { Outcome } from '../../runtime/frames/frame.ts';
import { argumentError, argumentTypeError, argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { argumentCount, namedArguments } from '../../runtime/natives/native-frame.ts';
import { newObject } from '../../runtime/objects/objects.ts';
import { lowerCase } from '../../values/bytes.ts';
import { PhpObject } from '../../values/object.ts';
import { valueName } from '../../values/type-names.ts';
import type { Value } from '../../values/value.ts';
import { reaches, setAccessible } from './access.ts';
import { functionText, isConstructor } from './function-text.ts';
import { type Arguments, splitArguments } from './invocation.ts';
import { methodNamed } from './lookup.ts';
import { methodModifiers } from './modifiers.ts';
import {
  bindMethod,
  classFrom,
  functionOf,
  type FunctionSubject,
  NO_EFFECT_SINCE_8_1,
  reflectClass,
  reflectionError,
  reflectMethod,
  reflectorClass,
  subjectOf,
} from './reflected.ts';

/** The class through which the method was asked for. */
function reflectedClass(self: PhpObject): PhpClass {
  return subjectOf<FunctionSubject>(self).cls!;
}

function isClosureInvoke({ scope, name }: PhpFunction): boolean {
  return scope!.key === 'closure' && name === '__invoke';
}

function bindNamed(self: PhpObject, owner: PhpObject | string, name: string): PhpObject {
  const cls = classFrom(owner);
  const fn = methodNamed(owner instanceof PhpObject ? owner : cls, name);
  return bindMethod(self, fn, cls, owner instanceof PhpObject && isClosureInvoke(fn) ? owner : null);
}

function splitMethodName(text: string): [string, string] {
  const split = text.indexOf('::');
  if (split < 0) throw argumentError('ReflectionException', 1, 'must be a valid method name');
  return [text.slice(0, split), text.slice(split + 2)];
}

function construct(self: PhpObject, owner: PhpObject | string, name: string | null): void {
  if (argumentCount() === 1) {
    deprecated(
      'Calling ReflectionMethod::__construct() with 1 argument is deprecated, ' +
        'use ReflectionMethod::createFromMethodName() instead',
    );
  }
  if (name !== null) bindNamed(self, owner, name);
  else if (typeof owner === 'string') bindNamed(self, ...splitMethodName(owner));
  else throw argumentValueError(2, 'cannot be null when argument #1 ($objectOrMethod) is an object');
}

function checkedReceiver(fn: PhpFunction, object: PhpObject): PhpObject {
  if (!object.cls.isA(fn.scope!.key)) {
    throw reflectionError('Given object is not an instance of the class this method was declared in');
  }
  return object;
}

function invoke(self: PhpObject, object: Value, { positional, named }: Arguments): Outcome {
  const fn = functionOf(self);
  if (fn.isAbstract) throw reflectionError(`Trying to invoke abstract method ${fn.displayName}()`);
  if (!reaches(self, fn.visibility)) {
    throw reflectionError(`Trying to invoke ${fn.visibility} method ${fn.displayName}() from scope ${self.cls.name}`);
  }
  if (object !== null && !(object instanceof PhpObject)) {
    throw argumentTypeError(1, `must be of type ?object, ${valueName(object)} given`);
  }
  if (!fn.isStatic && object === null) {
    throw reflectionError(`Trying to invoke non static method ${fn.displayName}() without an object`);
  }
  return tailCall(
    { fn, self: fn.isStatic ? reflectedClass(self) : checkedReceiver(fn, object!), closure: null, value: null },
    positional,
    named,
  );
}

function closureOfMethod(self: PhpObject, object: PhpObject | null): PhpObject {
  const fn = functionOf(self);
  if (fn.isStatic) return pooled(createClosure(fn, fn.scope, [], true));
  if (object === null) throw argumentValueError(1, 'cannot be null for non-static methods');
  checkedReceiver(fn, object);
  return isClosureInvoke(fn) ? object : pooled(createClosure(fn, object, [], true));
}

reflectorClass('class ReflectionMethod extends ReflectionFunctionAbstract')
  .members(`
    public const int IS_STATIC = 16;
    public const int IS_PUBLIC = 1;
    public const int IS_PROTECTED = 2;
    public const int IS_PRIVATE = 4;
    public const int IS_ABSTRACT = 64;
    public const int IS_FINAL = 32;
    public string $class;
  `)
  .method('public function __construct(object|string $objectOrMethod, ?string $method = null)', construct)
  .method('public static function createFromMethodName(string $method): static', (cls, method) => {
    const [owner, name] = splitMethodName(method);
    classFrom(owner);
    return bindNamed(newObject(cls), owner, name);
  })
  .method('public function __toString(): string', (self) => functionText(functionOf(self), reflectedClass(self), ''))
  .method('public function isPublic(): ~bool', (self) => functionOf(self).visibility === 'public')
  .method('public function isPrivate(): ~bool', (self) => functionOf(self).visibility === 'private')
  .method('public function isProtected(): ~bool', (self) => functionOf(self).visibility === 'protected')
  .method('public function isAbstract(): ~bool', (self) => functionOf(self).isAbstract)
  .method('public function isFinal(): ~bool', (self) => functionOf(self).isFinal)
  .method(
    'public function isConstructor(): ~bool',
    (self) => isConstructor(functionOf(self)) && reflectedClass(self).magic.construct?.scope === functionOf(self).scope,
  )
  .method('public function isDestructor(): ~bool', (self) => lowerCase(functionOf(self).name) === '__destruct')
  .method('public function getClosure(?object $object = null): ~Closure', closureOfMethod)
  .method('public function getModifiers(): ~int', (self) => methodModifiers(functionOf(self)))
  .method('public function invoke(@?object $object, mixed ...$args): ~mixed', (self, object, ...positional) =>
    invoke(self, object, { positional, named: namedArguments() }),
  )
  .method('public function invokeArgs(?object $object, array $args): ~mixed', (self, object, args) =>
    invoke(self, object, splitArguments(args)),
  )
  .method('public function getDeclaringClass(): ~ReflectionClass', (self) => reflectClass(functionOf(self).scope!))
  .method('public function getPrototype(): ~ReflectionMethod', (self) => {
    const { prototype, name } = functionOf(self);
    if (prototype === null) {
      throw reflectionError(`Method ${reflectedClass(self).displayName}::${name} does not have a prototype`);
    }
    return reflectMethod(prototype, prototype.scope!);
  })
  .method('public function hasPrototype(): bool', (self) => functionOf(self).prototype !== null)
  .method(`${NO_EFFECT_SINCE_8_1} public function setAccessible(bool $accessible): ~void`, setAccessible);
