// ReflectionClass: the class as a whole. Its members and instances have files of their own.
import { arrayOf, listOf } from '../../heap/elements.ts';
import type { PhpClass } from '../../runtime/classes/class.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { asReturned } from '../../runtime/natives/string-results.ts';
import { findClass } from '../../runtime/symbols/lookup.ts';
import { unqualified } from '../../runtime/symbols/names.ts';
import type { PhpArray } from '../../values/array.ts';
import { lowerCase } from '../../values/bytes.ts';
import { PhpObject } from '../../values/object.ts';
import type { Value } from '../../values/value.ts';
import { reflectAttributes } from './attribute.ts';
import { addInstanceMethods } from './class-instances.ts';
import { addLazyObjectMethods } from './class-laziness.ts';
import { addMemberMethods, addPropertyValueMethods } from './class-members.ts';
import { classText } from './class-text.ts';
import { extensionOfClass, reflectExtension } from './extensions.ts';
import { hasAbstractMembers, isConcrete } from './members.ts';
import { classModifiers } from './modifiers.ts';
import {
  bind,
  classFrom,
  classOf,
  heldBy,
  namespaceOf,
  reflectClass,
  reflectionError,
  reflectorClass,
  refuseClone,
} from './reflected.ts';

export function bindClass(self: PhpObject, objectOrName: Value, held: PhpObject | null = null): PhpClass {
  const cls = classFrom(objectOrName, -1);
  bind(self, cls, { name: cls.name }, held);
  return cls;
}

/** An argument that is a ReflectionClass or a name. */
function classArgument(argument: PhpObject | string, kind: 'Class' | 'Interface'): PhpClass {
  if (argument instanceof PhpObject) {
    if (argument.native === null) {
      throw phpError('Error', "Internal error: Failed to retrieve the argument's reflection object");
    }
    return classOf(argument);
  }
  const cls = findClass(argument);
  if (cls === null) throw reflectionError(`${kind} "${argument}" does not exist`, kind === 'Class' ? -1 : 0);
  return cls;
}

function isIterable(self: PhpObject): boolean {
  return isConcrete(classOf(self)) && classOf(self).isA('traversable');
}

function isCloneable(cls: PhpClass): boolean {
  return (
    isConcrete(cls) && (cls.magic.clone === null ? !cls.handlers.uncloneable : cls.magic.clone.visibility === 'public')
  );
}

function traitAliases({ template, traits }: PhpClass): PhpArray {
  return arrayOf(
    template.traitAliases
      .filter(({ alias }) => alias !== null)
      .map(({ trait, method, alias }) => [
        alias!,
        `${trait ?? traits.find(({ methods }) => methods.has(lowerCase(method)))!.name}::${method}`,
      ]),
  );
}

// The methods are declared in PHP's order, which Reflection itself reports.
const reflectionClass = reflectorClass('class ReflectionClass implements Reflector')
  .members(`
    public const int IS_IMPLICIT_ABSTRACT = 16;
    public const int IS_EXPLICIT_ABSTRACT = 64;
    public const int IS_FINAL = 32;
    public const int IS_READONLY = 65536;
    public const int SKIP_INITIALIZATION_ON_SERIALIZE = 8;
    public const int SKIP_DESTRUCTOR = 16;
    public string $name;
  `)
  .method('private function __clone(): void', refuseClone)
  .method(
    'public function __construct(object|string $objectOrClass)',
    (self, objectOrClass) => void bindClass(self, objectOrClass),
  )
  .method('public function __toString(): string', (self) => classText(classOf(self), heldBy(self)))
  .method('public function getName(): ~string', (self) => classOf(self).name, { result: asReturned })
  .method('public function isInternal(): ~bool', (self) => classOf(self).isBuiltin)
  .method('public function isUserDefined(): ~bool', (self) => !classOf(self).isBuiltin)
  .method('public function isAnonymous(): ~bool', (self) => classOf(self).isAnonymous)
  .method(
    'public function isInstantiable(): ~bool',
    (self) => isConcrete(classOf(self)) && (classOf(self).magic.construct?.visibility ?? 'public') === 'public',
  )
  .method('public function isCloneable(): ~bool', (self) => isCloneable(classOf(self)))
  .method('public function getFileName(): ~string|false', (self) => classOf(self).file ?? false)
  .method('public function getStartLine(): ~int|false', (self) => !classOf(self).isBuiltin && classOf(self).line)
  .method('public function getEndLine(): ~int|false', (self) => !classOf(self).isBuiltin && classOf(self).endLine)
  .method('public function getDocComment(): ~string|false', (self) => classOf(self).docComment ?? false);
addMemberMethods(reflectionClass);
reflectionClass
  .method('public function getInterfaces(): ~array', (self) =>
    arrayOf(classOf(self).interfaces.map((other) => [other.name, reflectClass(other)])),
  )
  .method('public function getInterfaceNames(): ~array', (self) =>
    listOf(classOf(self).interfaces.map(({ name }) => name)),
  )
  .method('public function isInterface(): ~bool', (self) => classOf(self).kind === 'interface')
  .method('public function getTraits(): ~array', (self) =>
    arrayOf(classOf(self).template.traitNames.map((name) => [name, reflectClass(classFrom(name))])),
  )
  .method('public function getTraitNames(): ~array', (self) => listOf(classOf(self).template.traitNames))
  .method('public function getTraitAliases(): ~array', (self) => traitAliases(classOf(self)))
  .method('public function isTrait(): ~bool', (self) => classOf(self).kind === 'trait')
  .method('public function isEnum(): bool', (self) => classOf(self).kind === 'enum')
  .method('public function isAbstract(): ~bool', (self) => hasAbstractMembers(classOf(self)))
  .method('public function isFinal(): ~bool', (self) => classOf(self).isFinal)
  .method('public function isReadOnly(): bool', (self) => classOf(self).isReadonly)
  .method('public function getModifiers(): ~int', (self) => classModifiers(classOf(self)));
addInstanceMethods(reflectionClass);
addLazyObjectMethods(reflectionClass);
reflectionClass
  .method('public function getParentClass(): ~ReflectionClass|false', (self) => {
    const { parent } = classOf(self);
    return parent !== null && reflectClass(parent);
  })
  .method('public function isSubclassOf(ReflectionClass|string $class): ~bool', (self, other) => {
    const base = classArgument(other, 'Class');
    return classOf(self) !== base && classOf(self).isA(base.key);
  });
addPropertyValueMethods(reflectionClass);
reflectionClass
  .method('public function isIterable(): ~bool', isIterable)
  .method('public function isIterateable(): ~bool', isIterable)
  .method('public function implementsInterface(ReflectionClass|string $interface): ~bool', (self, other) => {
    const base = classArgument(other, 'Interface');
    if (base.kind !== 'interface') throw reflectionError(`${base.displayName} is not an interface`);
    return classOf(self).isA(base.key);
  })
  .method('public function getExtension(): ~?ReflectionExtension', (self) =>
    reflectExtension(extensionOfClass(classOf(self))),
  )
  .method('public function getExtensionName(): ~string|false', (self) => extensionOfClass(classOf(self)) ?? false)
  .method('public function inNamespace(): ~bool', (self) => namespaceOf(classOf(self).name) !== '')
  .method('public function getNamespaceName(): ~string', (self) => namespaceOf(classOf(self).name))
  .method('public function getShortName(): ~string', (self) => unqualified(classOf(self).name))
  .method('public function getAttributes(?string $name = null, int $flags = 0): array', (self, name, flags) =>
    reflectAttributes(classOf(self).attributes, 'class', classOf(self), name, flags),
  );

reflectorClass('class ReflectionObject extends ReflectionClass').method(
  'public function __construct(object $object)',
  (self, object) => void bindClass(self, object, object),
);
