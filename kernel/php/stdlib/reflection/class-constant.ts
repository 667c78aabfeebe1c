import { hasAttribute } from '../../runtime/classes/attributes.ts';
import { classConstantValue } from '../../runtime/classes/class-constants.ts';
import type { ClassConstant } from '../../runtime/classes/class.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { asReturned } from '../../runtime/natives/string-results.ts';
import { peekProperty } from '../../runtime/objects/property-table.ts';
import type { PhpObject } from '../../values/object.ts';
import type { Value } from '../../values/value.ts';
import { reflectAttributes } from './attribute.ts';
import { constantText } from './class-text.ts';
import { constantModifiers } from './modifiers.ts';
import {
  bindConstant,
  classFrom,
  reflectClass,
  reflectionError,
  reflectorClass,
  refuseClone,
  subjectOf,
} from './reflected.ts';
import { reflectType } from './type.ts';

export const constantOf = subjectOf<ClassConstant>;

export function bindNamedConstant(self: PhpObject, objectOrName: Value, name: string): ClassConstant {
  const cls = classFrom(objectOrName);
  const constant = cls.constants.get(name);
  if (constant === undefined) throw reflectionError(`Constant ${cls.displayName}::${name} does not exist`);
  bindConstant(self, constant);
  return constant;
}

/** This reflector keeps its name only in the property, which can be unset. */
function namedConstantOf(self: PhpObject): ClassConstant {
  const constant = constantOf(self);
  if (peekProperty(self, 'name') !== undefined) return constant;
  throw phpError('Error', 'Typed property ReflectionClassConstant::$name must not be accessed before initialization');
}

reflectorClass('class ReflectionClassConstant implements Reflector')
  .members(`
    public const int IS_PUBLIC = 1;
    public const int IS_PROTECTED = 2;
    public const int IS_PRIVATE = 4;
    public const int IS_FINAL = 32;
    public string $name;
    public string $class;
  `)
  .method('private function __clone(): void', refuseClone)
  .method(
    'public function __construct(object|string $class, string $constant)',
    (self, cls, name) => void bindNamedConstant(self, cls, name),
  )
  .method('public function __toString(): string', (self) => constantText(namedConstantOf(self), ''))
  .method('public function getName(): ~string', (self) => namedConstantOf(self).name, { result: asReturned })
  .method('public function getValue(): ~mixed', (self) => classConstantValue(namedConstantOf(self)))
  .method('public function isPublic(): ~bool', (self) => constantOf(self).visibility === 'public')
  .method('public function isPrivate(): ~bool', (self) => constantOf(self).visibility === 'private')
  .method('public function isProtected(): ~bool', (self) => constantOf(self).visibility === 'protected')
  .method('public function isFinal(): bool', (self) => constantOf(self).isFinal)
  .method('public function getModifiers(): ~int', (self) => constantModifiers(constantOf(self)))
  .method('public function getDeclaringClass(): ~ReflectionClass', (self) => reflectClass(constantOf(self).owner))
  .method('public function getDocComment(): ~string|false', (self) => constantOf(self).docComment ?? false)
  .method('public function getAttributes(?string $name = null, int $flags = 0): array', (self, name, flags) =>
    reflectAttributes(constantOf(self).attributes, 'class constant', constantOf(self).owner, name, flags),
  )
  .method('public function isEnumCase(): bool', (self) => constantOf(self).isEnumCase)
  .method('public function isDeprecated(): bool', (self) => hasAttribute(constantOf(self).attributes, 'deprecated'))
  .method('public function hasType(): bool', (self) => constantOf(self).type !== null)
  .method('public function getType(): ?ReflectionType', (self) => reflectType(constantOf(self).type));
