// ReflectionClass: methods, properties and constants.
import { arrayOf, listOf } from '../../heap/elements.ts';
import type { PhpFunction } from '../../runtime/calls/function.ts';
import { classConstantValue, initializeClass } from '../../runtime/classes/class-constants.ts';
import type { ClassConstant, PhpClass, PropertyInfo } from '../../runtime/classes/class.ts';
import { deprecated } from '../../runtime/errors/diagnostics.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { newObject } from '../../runtime/objects/objects.ts';
import { hasProperty } from '../../runtime/objects/properties.ts';
import type { PhpArray } from '../../values/array.ts';
import { lowerCase } from '../../values/bytes.ts';
import type { PhpObject } from '../../values/object.ts';
import { deref, type Value } from '../../values/value.ts';
import type { ClassBuilder } from '../declare.ts';
import { invokeMethodOf } from './closures.ts';
import { dynamicPropertyNames, listedMethods, listedProperties, listedProperty } from './members.ts';
import { constantModifiers, methodModifiers, MODIFIER, propertyModifiers } from './modifiers.ts';
import { defaultValueOf, writeStatic } from './property-values.ts';
import {
  bindConstant,
  classFrom,
  classOf,
  heldBy,
  reflectionError,
  reflectMethod,
  reflectProperty,
} from './reflected.ts';

function passes(filter: number | null, modifiers: number): boolean {
  return filter === null || (filter & modifiers) !== 0;
}

function methodNamed(self: PhpObject, name: string): PhpFunction | undefined {
  const cls = classOf(self);
  const key = lowerCase(name);
  return cls.key === 'closure' && key === '__invoke' ? invokeMethodOf(heldBy(self)) : cls.methods.get(key);
}

function methodsOf(self: PhpObject, filter: number | null): PhpArray {
  const cls = classOf(self);
  const methods = [...listedMethods(cls), ...(cls.key === 'closure' ? [invokeMethodOf(heldBy(self))] : [])];
  return listOf(methods.filter((fn) => passes(filter, methodModifiers(fn))).map((fn) => reflectMethod(fn, cls)));
}

/** A name may be `Base::name`. */
function propertyNamed(self: PhpObject, name: string): PhpObject {
  const cls = classOf(self);
  const info = listedProperty(cls, name);
  if (info !== null || (!cls.properties.has(name) && dynamicPropertyNames(heldBy(self)).includes(name))) {
    return reflectProperty(cls, name, info);
  }
  const split = name.indexOf('::');
  const [base, short] =
    split < 0 ? [cls, name] : [classFrom(lowerCase(name.slice(0, split)), -1), name.slice(split + 2)];
  if (!cls.isA(base.key)) {
    throw reflectionError(
      `Fully qualified property name ${base.name}::$${short} does not specify a base class of ${cls.displayName}`,
      -1,
    );
  }
  const inherited = listedProperty(base, short);
  if (inherited === null) throw reflectionError(`Property ${base.displayName}::$${short} does not exist`);
  return reflectProperty(base, short, inherited);
}

function propertiesOf(self: PhpObject, filter: number | null): PhpArray {
  const cls = classOf(self);
  const declared = listedProperties(cls)
    .filter((info) => passes(filter, propertyModifiers(info)))
    .map((info) => reflectProperty(cls, info.name, info));
  const dynamic = passes(filter, MODIFIER.public) ? dynamicPropertyNames(heldBy(self)) : [];
  return listOf([...declared, ...dynamic.map((name) => reflectProperty(cls, name, null))]);
}

function constantsOf(self: PhpObject, filter: number | null): ClassConstant[] {
  return [...classOf(self).constants.values()].filter((constant) => passes(filter, constantModifiers(constant)));
}

function evaluateConstants(cls: PhpClass): void {
  for (const constant of cls.constants.values()) classConstantValue(constant);
}

function reflectConstant(constant: ClassConstant): PhpObject {
  return bindConstant(newObject('ReflectionClassConstant'), constant);
}

function staticProperties(cls: PhpClass): PropertyInfo[] {
  initializeClass(cls);
  return listedProperties(cls).filter((info) => info.isStatic);
}

function tableOf(properties: PropertyInfo[], valueOf: (info: PropertyInfo) => Value | undefined): PhpArray {
  return arrayOf(
    properties.flatMap((info) => {
      const value = valueOf(info);
      return value === undefined ? [] : [[info.name, value] as const];
    }),
  );
}

export function addMemberMethods(builder: ClassBuilder): void {
  builder
    .method('public function getConstructor(): ~?ReflectionMethod', (self) => {
      const { construct } = classOf(self).magic;
      return construct && reflectMethod(construct, classOf(self));
    })
    .method('public function hasMethod(string $name): ~bool', (self, name) => methodNamed(self, name) !== undefined)
    .method('public function getMethod(string $name): ~ReflectionMethod', (self, name) => {
      const fn = methodNamed(self, name);
      if (fn === undefined) throw reflectionError(`Method ${classOf(self).displayName}::${name}() does not exist`);
      return reflectMethod(fn, classOf(self));
    })
    .method('public function getMethods(?int $filter = null): ~array', methodsOf)
    .method('public function hasProperty(string $name): ~bool', (self, name) => {
      const [cls, object] = [classOf(self), heldBy(self)];
      return cls.properties.has(name)
        ? listedProperty(cls, name) !== null
        : object !== null && hasProperty(object, name, null, 'exists');
    })
    .method('public function getProperty(string $name): ~ReflectionProperty', propertyNamed)
    .method('public function getProperties(?int $filter = null): ~array', propertiesOf)
    .method('public function hasConstant(string $name): ~bool', (self, name) => classOf(self).constants.has(name))
    .method('public function getConstants(?int $filter = null): ~array', (self, filter) => {
      evaluateConstants(classOf(self));
      return arrayOf(constantsOf(self, filter).map((constant) => [constant.name, classConstantValue(constant)]));
    })
    .method('public function getReflectionConstants(?int $filter = null): ~array', (self, filter) =>
      listOf(constantsOf(self, filter).map(reflectConstant)),
    )
    .method('public function getConstant(string $name): ~mixed', (self, name) => {
      evaluateConstants(classOf(self));
      const constant = classOf(self).constants.get(name);
      if (constant !== undefined) return classConstantValue(constant);
      deprecated(
        'ReflectionClass::getConstant() for a non-existent constant is deprecated, ' +
          'use ReflectionClass::hasConstant() to check if the constant exists',
      );
      return false;
    })
    .method('public function getReflectionConstant(string $name): ~ReflectionClassConstant|false', (self, name) => {
      const constant = classOf(self).constants.get(name);
      return constant !== undefined && reflectConstant(constant);
    });
}

export function addPropertyValueMethods(builder: ClassBuilder): void {
  builder
    .method('public function getStaticProperties(): ~array', (self) =>
      tableOf(staticProperties(classOf(self)), (info) => deref(info.cell!.value)),
    )
    .method(
      'public function getStaticPropertyValue(string $name, mixed $default = UNKNOWN): ~mixed',
      (self, name, fallback) => {
        const cls = classOf(self);
        const info = staticProperties(cls).find((candidate) => candidate.name === name);
        const value = deref(info?.cell!.value);
        if (value !== undefined) return value;
        if (fallback !== undefined) return fallback;
        if (info === undefined) throw reflectionError(`Property ${cls.displayName}::$${name} does not exist`);
        throw phpError(
          'Error',
          `Typed property ${info.owner.displayName}::$${name} must not be accessed before initialization`,
        );
      },
    )
    .method('public function setStaticPropertyValue(string $name, mixed $value): ~void', (self, name, value) => {
      const info = staticProperties(classOf(self)).find((candidate) => candidate.name === name);
      if (info === undefined) {
        throw reflectionError(`Class ${classOf(self).displayName} does not have a property named ${name}`);
      }
      writeStatic(info, value);
    })
    .method('public function getDefaultProperties(): ~array', (self) => {
      const cls = classOf(self);
      return tableOf(
        [...staticProperties(cls), ...listedProperties(cls).filter((info) => !info.isStatic)],
        defaultValueOf,
      );
    });
}
