import { pooled } from '../../heap/pool.ts';
import type { ConstantExpression, ParameterInfo, PhpFunction } from '../../runtime/calls/function.ts';
import type { PhpClass } from '../../runtime/classes/class.ts';
import { argumentError, argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { asReturned } from '../../runtime/natives/string-results.ts';
import { newObject } from '../../runtime/objects/objects.ts';
import { toStr } from '../../runtime/operators/conversions.ts';
import { TYPE_ARRAY, TYPE_CALLABLE, TYPE_NULL } from '../../runtime/types/type.ts';
import { PhpArray } from '../../values/array.ts';
import { PhpObject } from '../../values/object.ts';
import { isString, textOf } from '../../values/strings.ts';
import { valueName } from '../../values/type-names.ts';
import type { Int, Value } from '../../values/value.ts';
import { reflectAttributes } from './attribute.ts';
import { functionOfClosure } from './closures.ts';
import { parameterText } from './function-text.ts';
import { functionNamed, methodNamed } from './lookup.ts';
import {
  bind,
  classFrom,
  heldBy,
  type ParameterSubject,
  reflectClass,
  reflectFunction,
  reflectionError,
  reflectMethod,
  reflectorClass,
  refuseClone,
  subjectOf,
} from './reflected.ts';
import { reflectType } from './type.ts';
import { asDeclared } from './value-text.ts';

const placeOf = subjectOf<ParameterSubject>;

function parameterOf(self: PhpObject): ParameterInfo {
  const { fn, position } = placeOf(self);
  return fn.signature.params[position];
}

export function reflectParameter(
  fn: PhpFunction,
  position: number,
  closure: PhpObject | null,
  self = newObject('ReflectionParameter'),
): PhpObject {
  return bind(self, { fn, position }, { name: fn.signature.params[position].name }, closure);
}

function functionFrom(reference: Value): PhpFunction {
  if (isString(reference)) return functionNamed(textOf(reference));
  if (reference instanceof PhpObject) {
    return reference.cls.key === 'closure' ? functionOfClosure(reference) : methodNamed(reference, '__invoke');
  }
  if (!(reference instanceof PhpArray)) {
    throw argumentError(
      'ReflectionException',
      1,
      `must be a string, an array(class, method), or a callable object, ${valueName(reference)} given`,
    );
  }
  const [owner, method] = [reference.get(0), reference.get(1)];
  if (owner === undefined || method === undefined) {
    throw reflectionError('Expected array($object, $method) or array($classname, $method)');
  }
  return methodNamed(owner instanceof PhpObject ? owner : classFrom(toStr(owner)), toStr(method));
}

function positionIn({ signature: { params } }: PhpFunction, which: string | Int): number {
  if (typeof which !== 'string' && which < 0) throw argumentValueError(2, 'must be greater than or equal to 0');
  const position = params.findIndex(({ name }, at) => name === which || at === which);
  if (position < 0) {
    throw reflectionError(
      `The parameter specified by its ${typeof which === 'string' ? 'name' : 'offset'} could not be found`,
    );
  }
  return position;
}

function defaultOf(self: PhpObject): ConstantExpression {
  const initial = parameterOf(self).default;
  if (initial === null) throw reflectionError('Internal error: Failed to retrieve the default value');
  return initial;
}

function defaultConstantName(self: PhpObject): string | null {
  const { resolvedNode: node, folded } = defaultOf(self);
  if (node.kind === 'constant') {
    return /^(?:.*\\)?(?:true|false|null)$/i.test(node.name.text) && folded !== undefined ? null : node.name.text;
  }
  if (node.kind === 'magicConstant' && folded === undefined) return node.name;
  return node.kind === 'classConstant' && node.class.kind === 'name' && node.name.kind === 'string'
    ? `${node.class.text}::${node.name.value}`
    : null;
}

function declaredClass(self: PhpObject): PhpClass | null {
  const named = parameterOf(self).type?.classes[0]?.[0];
  if (named === undefined) return null;
  if (named.key !== 'self' && named.key !== 'parent') return classFrom(named.name);
  const { scope } = placeOf(self).fn;
  if (scope === null) throw reflectionError(`Parameter uses "${named.key}" as type but function is not a class member`);
  if (named.key === 'parent' && scope.parent === null) {
    throw reflectionError('Parameter uses "parent" as type although class does not have a parent');
  }
  return named.key === 'self' ? scope : scope.parent;
}

function hasOnlyType(self: PhpObject, mask: number): boolean {
  const { type } = parameterOf(self);
  return type !== null && !type.isIterable && (type.mask & ~TYPE_NULL) === mask;
}

const USE_GET_TYPE = "#[Deprecated(since: '8.0', message: 'use ReflectionParameter::getType() instead')]";

reflectorClass('class ReflectionParameter implements Reflector')
  .members('public string $name;')
  .method('private function __clone(): void', refuseClone)
  .method('public function __construct($function, string|int $param)', (self, reference, which) => {
    const fn = functionFrom(reference);
    reflectParameter(
      fn,
      positionIn(fn, which),
      reference instanceof PhpObject && reference.cls.key === 'closure' ? reference : null,
      self,
    );
  })
  .method('public function __toString(): string', (self) => parameterText(placeOf(self).fn, placeOf(self).position))
  .method('public function getName(): ~string', (self) => parameterOf(self).name, { result: asReturned })
  .method('public function isPassedByReference(): ~bool', (self) => parameterOf(self).byRef !== false)
  .method('public function canBePassedByValue(): ~bool', (self) => parameterOf(self).byRef !== true)
  .method('public function getDeclaringFunction(): ~ReflectionFunctionAbstract', (self) => {
    const { fn } = placeOf(self);
    return fn.scope === null ? reflectFunction(fn, heldBy(self)) : reflectMethod(fn, fn.scope, heldBy(self));
  })
  .method('public function getDeclaringClass(): ~?ReflectionClass', (self) => {
    const { scope } = placeOf(self).fn;
    return scope && reflectClass(scope);
  })
  .method(`${USE_GET_TYPE} public function getClass(): ~?ReflectionClass`, (self) => {
    const cls = declaredClass(self);
    return cls && reflectClass(cls);
  })
  .method('public function hasType(): ~bool', (self) => parameterOf(self).type !== null)
  .method('public function getType(): ~?ReflectionType', (self) => reflectType(parameterOf(self).type))
  .method(`${USE_GET_TYPE} public function isArray(): ~bool`, (self) => hasOnlyType(self, TYPE_ARRAY))
  .method(`${USE_GET_TYPE} public function isCallable(): ~bool`, (self) => hasOnlyType(self, TYPE_CALLABLE))
  .method(
    'public function allowsNull(): ~bool',
    (self) => ((parameterOf(self).type?.mask ?? TYPE_NULL) & TYPE_NULL) !== 0,
  )
  .method('public function getPosition(): ~int', (self) => placeOf(self).position)
  .method(
    'public function isOptional(): ~bool',
    (self) => placeOf(self).position >= placeOf(self).fn.signature.requiredCount,
  )
  .method('public function isDefaultValueAvailable(): ~bool', (self) => parameterOf(self).default !== null)
  .method('public function getDefaultValue(): ~mixed', (self) => {
    const initial = defaultOf(self);
    return initial.folded === undefined
      ? pooled(initial.evaluate(placeOf(self).fn.scope))
      : asDeclared(initial.folded, parameterOf(self).type);
  })
  .method('public function isDefaultValueConstant(): ~bool', (self) => defaultConstantName(self) !== null)
  .method('public function getDefaultValueConstantName(): ~?string', defaultConstantName)
  .method('public function isVariadic(): ~bool', (self) => parameterOf(self).variadic)
  .method('public function isPromoted(): bool', (self) => parameterOf(self).promoted)
  .method('public function getAttributes(?string $name = null, int $flags = 0): array', (self, name, flags) =>
    reflectAttributes(parameterOf(self).attributes, 'parameter', placeOf(self).fn.scope, name, flags),
  );
