import { arrayOf } from '../../heap/elements.ts';
import type { PhpFunction } from '../../runtime/calls/function.ts';
import type { PropertyInfo } from '../../runtime/classes/class.ts';
import { deprecated } from '../../runtime/errors/diagnostics.ts';
import { asReturned } from '../../runtime/natives/string-results.ts';
import { peekProperty } from '../../runtime/objects/property-table.ts';
import { type PhpType, TYPE_NEVER } from '../../runtime/types/type.ts';
import { PhpObject } from '../../values/object.ts';
import { unboxed } from '../../values/strings.ts';
import type { Value } from '../../values/value.ts';
import { builtinClass } from '../declare.ts';
import { reaches, setAccessible } from './access.ts';
import { reflectAttributes } from './attribute.ts';
import { propertyText } from './class-text.ts';
import { dynamicPropertyNames, listedProperty } from './members.ts';
import { MODIFIER, propertyModifiers } from './modifiers.ts';
import {
  defaultValueOf,
  hasDefault,
  isInitialized,
  isLazy,
  readRaw,
  readValue,
  skipLazyInitialization,
  writeRaw,
  writeValue,
  writeWithoutInitializing,
} from './property-values.ts';
import {
  bindProperty,
  classFrom,
  NO_EFFECT_SINCE_8_1,
  propertyOf,
  reflectClass,
  reflectionError,
  reflectMethod,
  reflectorClass,
  refuseClone,
} from './reflected.ts';
import { reflectType } from './type.ts';

function infoOf(self: PhpObject): PropertyInfo | null {
  return propertyOf(self).info;
}

function hasModifier(modifier: keyof typeof MODIFIER): (self: PhpObject) => boolean {
  return (self) => (propertyModifiers(infoOf(self)) & MODIFIER[modifier]) !== 0;
}

function construct(self: PhpObject, owner: PhpObject | string, name: string): void {
  const cls = classFrom(owner);
  const info = listedProperty(cls, name);
  const isDynamic =
    !cls.properties.has(name) && owner instanceof PhpObject && dynamicPropertyNames(owner).includes(name);
  if (info === null && !isDynamic) throw reflectionError(`Property ${cls.displayName}::$${name} does not exist`);
  bindProperty(self, info?.owner ?? cls, name, info);
}

function settableType(info: PropertyInfo | null): PhpType | null {
  if (info?.setHook) return info.setHook.signature.params[0].type;
  return info?.isVirtual ? { mask: TYPE_NEVER, classes: [] } : (info?.type ?? null);
}

function defaultValue(info: PropertyInfo | null): Value {
  if (info !== null && hasDefault(info)) return defaultValueOf(info) ?? null;
  const advice = 'use ReflectionProperty::hasDefaultValue() to check if the default value exists';
  deprecated(`ReflectionProperty::getDefaultValue() for a property without a default value is deprecated, ${advice}`);
  return null;
}

function hookOf(self: PhpObject, kind: Value | undefined): PhpFunction | null {
  return infoOf(self)?.[unboxed(kind) === 'get' ? 'getHook' : 'setHook'] ?? null;
}

function reflectHook(hook: PhpFunction | null): PhpObject | null {
  return hook && reflectMethod(hook, hook.scope!);
}

function reachedProperty(self: PhpObject): ReturnType<typeof propertyOf> {
  const subject = propertyOf(self);
  if (reaches(self, subject.info?.visibility ?? 'public')) return subject;
  throw reflectionError(`Cannot access non-public property ${subject.cls.displayName}::$${subject.name}`);
}

builtinClass('enum PropertyHookType: string').members("case Get = 'get'; case Set = 'set';");

reflectorClass('class ReflectionProperty implements Reflector')
  .members(`
    public const int IS_STATIC = 16;
    public const int IS_READONLY = 128;
    public const int IS_PUBLIC = 1;
    public const int IS_PROTECTED = 2;
    public const int IS_PRIVATE = 4;
    public const int IS_ABSTRACT = 64;
    public const int IS_PROTECTED_SET = 2048;
    public const int IS_PRIVATE_SET = 4096;
    public const int IS_VIRTUAL = 512;
    public const int IS_FINAL = 32;
    public string $name;
    public string $class;
  `)
  .method('private function __clone(): void', refuseClone)
  .method('public function __construct(object|string $class, string $property)', construct)
  .method('public function __toString(): string', (self) => propertyText(infoOf(self), propertyOf(self).name, ''))
  .method('public function getName(): ~string', (self) => propertyOf(self).name, { result: asReturned })
  .method('public function getMangledName(): string', (self) => infoOf(self)?.mangledName ?? propertyOf(self).name)
  .method('public function getValue(?object $object = null): ~mixed', (self, object) =>
    readValue(reachedProperty(self), object),
  )
  .method('public function setValue(mixed $objectOrValue, mixed $value = UNKNOWN): ~void', (self, first, second) =>
    writeValue(reachedProperty(self), first, second),
  )
  .method('public function getRawValue(object $object): mixed', (self, object) => readRaw(propertyOf(self), object))
  .method('public function setRawValue(object $object, mixed $value): void', (self, object, value) =>
    writeRaw(propertyOf(self), object, value),
  )
  .method(
    'public function setRawValueWithoutLazyInitialization(object $object, mixed $value): void',
    (self, object, value) => writeWithoutInitializing(propertyOf(self), object, value),
  )
  .method('public function skipLazyInitialization(object $object): void', (self, object) =>
    skipLazyInitialization(propertyOf(self), object),
  )
  .method('public function isLazy(object $object): bool', (self, object) => isLazy(propertyOf(self), object))
  .method('public function isInitialized(?object $object = null): ~bool', (self, object) =>
    isInitialized(propertyOf(self), object),
  )
  .method('public function isPublic(): ~bool', hasModifier('public'))
  .method('public function isPrivate(): ~bool', hasModifier('private'))
  .method('public function isProtected(): ~bool', hasModifier('protected'))
  .method('public function isPrivateSet(): bool', hasModifier('privateSet'))
  .method('public function isProtectedSet(): bool', hasModifier('protectedSet'))
  .method('public function isStatic(): ~bool', hasModifier('static'))
  .method('public function isReadOnly(): bool', hasModifier('readonly'))
  .method('public function isDefault(): ~bool', (self) => infoOf(self) !== null)
  .method('public function isDynamic(): bool', (self) => infoOf(self) === null)
  .method('public function isAbstract(): bool', hasModifier('abstract'))
  .method('public function isVirtual(): bool', hasModifier('virtual'))
  .method('public function isPromoted(): bool', (self) => infoOf(self)?.isPromoted ?? false)
  .method('public function getModifiers(): ~int', (self) => propertyModifiers(infoOf(self)))
  .method('public function getDeclaringClass(): ~ReflectionClass', (self) =>
    reflectClass(infoOf(self)?.owner ?? propertyOf(self).cls),
  )
  .method('public function getDocComment(): ~string|false', (self) => infoOf(self)?.docComment ?? false)
  .method(`${NO_EFFECT_SINCE_8_1} public function setAccessible(bool $accessible): ~void`, setAccessible)
  .method('public function getType(): ~?ReflectionType', (self) => reflectType(infoOf(self)?.type ?? null))
  .method('public function getSettableType(): ?ReflectionType', (self) => reflectType(settableType(infoOf(self))))
  .method('public function hasType(): ~bool', (self) => Boolean(infoOf(self)?.type))
  .method('public function hasDefaultValue(): bool', (self) => infoOf(self) !== null && hasDefault(infoOf(self)!))
  .method('public function getDefaultValue(): ~mixed', (self) => defaultValue(infoOf(self)))
  .method('public function getAttributes(?string $name = null, int $flags = 0): array', (self, name, flags) =>
    reflectAttributes(infoOf(self)?.attributes ?? [], 'property', infoOf(self)?.owner ?? null, name, flags),
  )
  .method('public function hasHooks(): bool', (self) => infoOf(self)?.hasHooks ?? false)
  .method('public function getHooks(): array', (self) =>
    arrayOf(
      ['get', 'set']
        .filter((kind) => hookOf(self, kind) !== null)
        .map((kind) => [kind, reflectHook(hookOf(self, kind))]),
    ),
  )
  .method(
    'public function hasHook(PropertyHookType $type): bool',
    (self, type) => hookOf(self, peekProperty(type, 'value')) !== null,
  )
  .method('public function getHook(PropertyHookType $type): ?ReflectionMethod', (self, type) =>
    reflectHook(hookOf(self, peekProperty(type, 'value'))),
  )
  .method('public function isFinal(): bool', hasModifier('final'));
