// What a reflector stands for, and how one is made.
import { replaced } from '../../heap/elements.ts';
import type { PhpFunction } from '../../runtime/calls/function.ts';
import type { ClassConstant, PhpClass, PropertyInfo } from '../../runtime/classes/class.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { newObject } from '../../runtime/objects/objects.ts';
import { pokeProperty } from '../../runtime/objects/property-table.ts';
import { toStr } from '../../runtime/operators/conversions.ts';
import { findClass } from '../../runtime/symbols/lookup.ts';
import type { Visitor } from '../../values/children.ts';
import { type Native, PhpObject } from '../../values/object.ts';
import type { Ref, Value } from '../../values/value.ts';
import { builtinClass, type ClassBuilder } from '../declare.ts';

/** `cls` is the class through which a method was asked for. */
export interface FunctionSubject {
  fn: PhpFunction;
  cls: PhpClass | null;
}
export interface ParameterSubject {
  fn: PhpFunction;
  position: number;
}
/** `info` is null for a dynamic property. */
export interface PropertySubject {
  cls: PhpClass;
  name: string;
  info: PropertyInfo | null;
}

export const NO_EFFECT_SINCE_8_1 = "#[Deprecated(since: '8.5', message: 'as it has no effect since PHP 8.1')]";

class Reflected implements Native {
  subject: unknown;
  /** The object, closure or reference that the reflector keeps alive. */
  held: PhpObject | Ref | null = null;

  visit(visit: Visitor): void {
    visit(this.held, 'internal', 'reflected value');
  }
}

export function reflectionError(message: string, code = 0): ReturnType<typeof phpError> {
  return phpError('ReflectionException', message, code);
}

function refuseIdentityWrite({ cls }: PhpObject, name: string): boolean {
  if ((name !== 'name' && name !== 'class') || !cls.properties.has(name)) return false;
  throw reflectionError(`Cannot set read-only property ${cls.displayName}::$${name}`);
}

export function reflectorClass(header: string): ClassBuilder {
  return builtinClass(header).notSerializable().handlers({ uncloneable: true, writeProperty: refuseIdentityWrite });
}

export function refuseClone(): never {
  throw reflectionError('Cannot clone object using __clone()');
}

/** Points a reflector at its subject. A constructor may do so more than once. */
export function bind(
  self: PhpObject,
  subject: unknown,
  properties: Record<string, string> = {},
  held: PhpObject | Ref | null = null,
): PhpObject {
  const state = (self.native ??= new Reflected()) as Reflected;
  state.subject = subject;
  state.held = replaced(state.held, held);
  for (const [name, value] of Object.entries(properties)) pokeProperty(self, name, value);
  return self;
}

export function subjectOf<Subject>(self: PhpObject): Subject {
  if (self.native === null) throw phpError('Error', 'Internal error: Failed to retrieve the reflection object');
  return (self.native as Reflected).subject as Subject;
}

export function heldBy(self: PhpObject): PhpObject | null {
  subjectOf(self);
  return (self.native as Reflected).held as PhpObject | null;
}

export function classOf(self: PhpObject): PhpClass {
  return subjectOf<PhpClass>(self);
}

export function functionOf(self: PhpObject): PhpFunction {
  return subjectOf<FunctionSubject>(self).fn;
}

export function propertyOf(self: PhpObject): PropertySubject {
  return subjectOf<PropertySubject>(self);
}

/** The class of an object, or the one with this name. */
export function classFrom(objectOrName: Value, code = 0): PhpClass {
  if (objectOrName instanceof PhpObject) return objectOrName.cls;
  const cls = findClass(toStr(objectOrName));
  if (cls === null) throw reflectionError(`Class "${toStr(objectOrName)}" does not exist`, code);
  return cls;
}

export function reflectClass(cls: PhpClass): PhpObject {
  return bind(newObject(cls.kind === 'enum' ? 'ReflectionEnum' : 'ReflectionClass'), cls, { name: cls.name });
}

export function bindMethod(
  self: PhpObject,
  fn: PhpFunction,
  cls: PhpClass,
  closure: PhpObject | null = null,
): PhpObject {
  return bind(self, { fn, cls }, { name: fn.name, class: fn.scope!.name }, closure);
}

export function reflectMethod(fn: PhpFunction, cls: PhpClass, closure: PhpObject | null = null): PhpObject {
  return bindMethod(newObject('ReflectionMethod'), fn, cls, closure);
}

export function reflectFunction(fn: PhpFunction, closure: PhpObject | null = null): PhpObject {
  return bind(newObject('ReflectionFunction'), { fn, cls: null }, { name: fn.name }, closure);
}

export function bindProperty(self: PhpObject, cls: PhpClass, name: string, info: PropertyInfo | null): PhpObject {
  return bind(self, { cls, name, info }, { name, class: (info?.owner ?? cls).name });
}

export function reflectProperty(cls: PhpClass, name: string, info: PropertyInfo | null): PhpObject {
  return bindProperty(newObject('ReflectionProperty'), cls, name, info);
}

export function bindConstant(self: PhpObject, constant: ClassConstant): PhpObject {
  return bind(self, constant, { name: constant.name, class: constant.owner.name });
}

export function namespaceOf(name: string): string {
  return name.slice(0, Math.max(0, name.lastIndexOf('\\')));
}
