import { listOf } from '../../heap/elements.ts';
import { classConstantValue } from '../../runtime/classes/class-constants.ts';
import type { ClassConstant } from '../../runtime/classes/class.ts';
import { newObject } from '../../runtime/objects/objects.ts';
import type { PhpObject } from '../../values/object.ts';
import type { Value } from '../../values/value.ts';
import { bindNamedConstant, constantOf } from './class-constant.ts';
import { bindClass } from './class.ts';
import { bindConstant, classOf, reflectClass, reflectionError, reflectorClass } from './reflected.ts';
import { reflectType } from './type.ts';

function reflectCase(constant: ClassConstant): PhpObject {
  return bindConstant(
    newObject(constant.owner.backingType === null ? 'ReflectionEnumUnitCase' : 'ReflectionEnumBackedCase'),
    constant,
  );
}

function bindCase(self: PhpObject, objectOrName: Value, name: string): ClassConstant {
  const constant = bindNamedConstant(self, objectOrName, name);
  if (!constant.isEnumCase) throw reflectionError(`Constant ${constant.owner.displayName}::${name} is not a case`);
  return constant;
}

reflectorClass('class ReflectionEnum extends ReflectionClass')
  .method('public function __construct(object|string $objectOrClass)', (self, objectOrClass) => {
    const cls = bindClass(self, objectOrClass);
    if (cls.kind !== 'enum') throw reflectionError(`Class "${cls.displayName}" is not an enum`, -1);
  })
  .method(
    'public function hasCase(string $name): bool',
    (self, name) => classOf(self).constants.get(name)?.isEnumCase ?? false,
  )
  .method('public function getCase(string $name): ReflectionEnumUnitCase', (self, name) => {
    const cls = classOf(self);
    const constant = cls.constants.get(name);
    if (constant === undefined) throw reflectionError(`Case ${cls.name}::${name} does not exist`);
    if (!constant.isEnumCase) throw reflectionError(`${cls.name}::${name} is not a case`);
    return reflectCase(constant);
  })
  .method('public function getCases(): array', (self) =>
    listOf([...classOf(self).constants.values()].filter((constant) => constant.isEnumCase).map(reflectCase)),
  )
  .method('public function isBacked(): bool', (self) => classOf(self).backingType !== null)
  .method('public function getBackingType(): ?ReflectionNamedType', (self) =>
    reflectType(classOf(self).properties.get('value')?.type ?? null),
  );

reflectorClass('class ReflectionEnumUnitCase extends ReflectionClassConstant')
  .method(
    'public function __construct(object|string $class, string $constant)',
    (self, cls, name) => void bindCase(self, cls, name),
  )
  .method('public function getEnum(): ReflectionEnum', (self) => reflectClass(constantOf(self).owner))
  .method('public function getValue(): UnitEnum', (self) => classConstantValue(constantOf(self)));

reflectorClass('class ReflectionEnumBackedCase extends ReflectionEnumUnitCase')
  .method('public function __construct(object|string $class, string $constant)', (self, cls, name) => {
    const { owner } = bindCase(self, cls, name);
    if (owner.backingType === null) throw reflectionError(`Enum case ${owner.name}::${name} is not a backed case`);
  })
  .method(
    'public function getBackingValue(): string|int',
    (self) => (classConstantValue(constantOf(self)) as PhpObject).slots[1],
  );
