// Which members Reflection counts as a class's own, and the traits of the class as a whole.
import type { PhpFunction } from '../../runtime/calls/function.ts';
import type { PhpClass, PropertyInfo } from '../../runtime/classes/class.ts';
import { initializeLazily } from '../../runtime/objects/lazy-initialization.ts';
import type { PhpObject } from '../../values/object.ts';

function isOwnOrInherited({ visibility }: PropertyInfo | PhpFunction, owner: PhpClass | null, cls: PhpClass): boolean {
  return visibility !== 'private' || owner === cls;
}

export function listedProperties(cls: PhpClass): PropertyInfo[] {
  return [...cls.properties.values()].filter((info) => isOwnOrInherited(info, info.owner, cls));
}

export function listedProperty(cls: PhpClass, name: string): PropertyInfo | null {
  const info = cls.properties.get(name);
  return info !== undefined && isOwnOrInherited(info, info.owner, cls) ? info : null;
}

export function listedMethods(cls: PhpClass): PhpFunction[] {
  return [...cls.methods.values()].filter((fn) => isOwnOrInherited(fn, fn.scope, cls));
}

export function dynamicPropertyNames(object: PhpObject | null): string[] {
  const dynamic = object && initializeLazily(object).dynamic;
  // An ArrayObject can give it integer keys, which are no names.
  return dynamic ? [...dynamic.entries()].map(([key]) => key).filter((key) => typeof key === 'string') : [];
}

export function hasAbstractMembers(cls: PhpClass): boolean {
  const hooks = [...cls.properties.values()].flatMap(({ getHook, setHook }) => [getHook, setHook]);
  return cls.isAbstract || [...cls.methods.values(), ...hooks].some((fn) => fn?.isAbstract);
}

export function isConcrete(cls: PhpClass): boolean {
  return cls.kind === 'class' && !cls.isAbstract;
}
