// Questions about classes and objects (zend_builtin_functions.c).
import { arrayOf, listOf, newArray, put } from '../../heap/elements.ts';
import { pooled } from '../../heap/pool.ts';
import { evaluateDefault, initializeClass } from '../../runtime/classes/class-constants.ts';
import { isVisible, type PhpClass, type PropertyInfo } from '../../runtime/classes/class.ts';
import { redeclarationMessage } from '../../runtime/classes/linking/declare-class.ts';
import { deprecated, fatalError, warn } from '../../runtime/errors/diagnostics.ts';
import { phpError, throwIfPending } from '../../runtime/errors/exceptions.ts';
import { callerFrame, currentScope } from '../../runtime/frames/stack.ts';
import { argumentTypeError, argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { asReturned } from '../../runtime/natives/string-results.ts';
import { hasProperty } from '../../runtime/objects/properties.ts';
import { storedProperties, visibleProperties } from '../../runtime/objects/property-table.ts';
import { toStr } from '../../runtime/operators/conversions.ts';
import { request } from '../../runtime/request.ts';
import { findClass, loadedClass } from '../../runtime/symbols/lookup.ts';
import { isReservedClassName, withoutLeadingSlash } from '../../runtime/symbols/names.ts';
import { library } from '../../runtime/versions/library.ts';
import type { PhpArray } from '../../values/array.ts';
import { lowerCase } from '../../values/bytes.ts';
import { PhpObject } from '../../values/object.ts';
import { isString, textOf } from '../../values/strings.ts';
import { valueName } from '../../values/type-names.ts';
import { deref, forCopy, type Value } from '../../values/value.ts';
import { builtin } from '../declare.ts';

/** Null for the name of no class. */
function classOf(subject: Value): PhpClass | null {
  if (subject instanceof PhpObject) return subject.cls;
  if (isString(subject)) return findClass(textOf(subject));
  throw argumentTypeError(1, `must be of type object|string, ${valueName(subject)} given`);
}

function existingClassOf(subject: Value): PhpClass {
  const cls = subject instanceof PhpObject || isString(subject) ? classOf(subject) : null;
  if (cls === null) throw argumentTypeError(1, `must be an object or a valid class name, ${valueName(subject)} given`);
  return cls;
}

function deprecateBareCall(name: string): void {
  if (request.profile.deprecatesBareGetClass) deprecated(`Calling ${name}() without arguments is deprecated`);
  throwIfPending();
}

builtin(
  'get_class(object $object = UNKNOWN): string',
  (object) => {
    if (object !== undefined) return object.cls.name;
    const scope = currentScope();
    if (scope === null) throw phpError('Error', 'get_class() without arguments must be called from within a class');
    deprecateBareCall('get_class');
    return scope.name;
  },
  { result: asReturned },
);

builtin(
  'get_called_class(): string',
  () => {
    const self = callerFrame()?.self ?? null;
    if (self === null) throw phpError('Error', 'get_called_class() must be called from within a class');
    return self instanceof PhpObject ? self.cls.name : self.name;
  },
  { result: asReturned },
);

builtin(
  'get_parent_class(@object|string $object_or_class = UNKNOWN): string|false',
  (subject) => {
    if (subject === undefined) deprecateBareCall('get_parent_class');
    return (subject === undefined ? currentScope() : existingClassOf(subject))?.parent?.name ?? false;
  },
  { result: asReturned },
);

function descendsFrom(subject: Value, name: string, allowString: boolean, orSame: boolean): boolean {
  const cls = subject instanceof PhpObject || (allowString && isString(subject)) ? classOf(subject) : null;
  const ancestor = cls && findClass(name, false);
  return ancestor !== null && cls!.isA(ancestor.key) && (orSame || ancestor.key !== cls!.key);
}

builtin(
  'is_subclass_of(mixed $object_or_class, string $class, bool $allow_string = true): bool',
  (subject, name, allowString) => descendsFrom(subject, name, allowString, false),
);
builtin('is_a(mixed $object_or_class, string $class, bool $allow_string = false): bool', (subject, name, allowString) =>
  descendsFrom(subject, name, allowString, true),
);

builtin('get_class_vars(@string $class): array', (given) => {
  const name = toStr(given);
  const cls = findClass(name);
  if (cls === null) throw argumentTypeError(1, `must be a valid class name, ${name} given`);
  initializeClass(cls);
  const scope = currentScope();
  const visible = [...cls.properties.values()].filter(
    (each) => !each.isVirtual && isVisible(each.visibility, each.owner, scope),
  );
  const result = newArray();
  for (const property of visible) {
    if (!property.isStatic) put(result, property.name, cls.defaults![property.slot] ?? null);
  }
  for (const property of visible) if (property.isStatic) put(result, property.name, staticDefault(property));
  return result;
});

function staticDefault(property: PropertyInfo): Value {
  return deref(pooled(evaluateDefault(property))) ?? null;
}

builtin('get_object_vars(object $object): array', (object) => visibleProperties(object, currentScope()));

builtin('get_mangled_object_vars(object $object): array', (object) =>
  arrayOf([...storedProperties(object).slots()].map(([key, slot]) => [key, forCopy(slot)])),
);

builtin('get_class_methods(@object|string $object_or_class): array', (subject) => {
  const scope = currentScope();
  const methods = [...existingClassOf(subject).methods.values()];
  return listOf(methods.filter((method) => isVisible(method.visibility, method.scope!, scope)).map(({ name }) => name));
});

builtin('method_exists($object_or_class, string $method): bool', (subject, name) => {
  const cls = classOf(subject);
  const key = lowerCase(name);
  const method = cls?.methods.get(key);
  if (method !== undefined) {
    return subject instanceof PhpObject || method.visibility !== 'private' || method.scope === cls;
  }
  if (cls?.key === 'closure') return key === '__invoke';
  return subject instanceof PhpObject && subject.cls.handlers.findMethod?.(subject, key) !== undefined;
});

builtin('property_exists($object_or_class, string $property): bool', (subject, name) => {
  const cls = classOf(subject);
  const property = cls?.properties.get(name);
  if (property !== undefined && (property.visibility !== 'private' || property.owner === cls)) return true;
  return subject instanceof PhpObject && hasProperty(subject, name, currentScope(), 'exists');
});

function existsAs(name: string, autoload: boolean, ...kinds: PhpClass['kind'][]): boolean {
  const cls = findClass(name, autoload);
  return cls !== null && kinds.includes(cls.kind);
}

builtin('class_exists(string $class, bool $autoload = true): bool', (name, autoload) =>
  existsAs(name, autoload, 'class', 'enum'),
);
builtin('interface_exists(string $interface, bool $autoload = true): bool', (name, autoload) =>
  existsAs(name, autoload, 'interface'),
);
builtin('trait_exists(string $trait, bool $autoload = true): bool', (name, autoload) =>
  existsAs(name, autoload, 'trait'),
);
builtin('enum_exists(string $enum, bool $autoload = true): bool', (name, autoload) => existsAs(name, autoload, 'enum'));

builtin('class_alias(string $class, string $alias, bool $autoload = true): bool', (name, alias, autoload) => {
  const cls = findClass(name, autoload);
  if (cls === null) {
    warn(`Class "${name}" not found`);
    return false;
  }
  if (cls.isBuiltin && !request.profile.aliasesBuiltinClasses) {
    throw argumentValueError(1, 'must be a user-defined class name, internal class name given');
  }
  const key = lowerCase(withoutLeadingSlash(alias));
  if (isReservedClassName(key)) throw fatalError(`Cannot use "${key}" as a class alias as it is reserved`);
  if (key === '_') deprecated('Using "_" as a class alias is deprecated since 8.4');
  const existing = loadedClass(key);
  // A notebook's cell may be run again.
  if (existing === null || (request.interactive && existing.key === cls.key && key !== cls.key)) {
    request.classes.set(key, cls);
    return true;
  }
  warn(redeclarationMessage(cls, alias));
  return false;
});

/** Built-ins are listed from their declarations, so that none has to be linked. An alias goes by its lower-case key. */
function declaredNames(...kinds: PhpClass['kind'][]): PhpArray {
  const ofBuiltins = [...library().classes.values()].filter(({ header, name }) =>
    kinds.some((kind) => header.includes(`${kind} ${name}`)),
  );
  const ofScripts = [...request.classes].filter(
    ([key, cls]) => !library().classes.has(key) && kinds.includes(cls.kind),
  );
  return listOf([
    ...ofBuiltins.map(({ name }) => name),
    ...ofScripts.map(([key, cls]) => (key === cls.key ? cls.name : key)),
  ]);
}

builtin('get_declared_classes(): array', () => declaredNames('class', 'enum'));
builtin('get_declared_traits(): array', () => declaredNames('trait'));
builtin('get_declared_interfaces(): array', () => declaredNames('interface'));
