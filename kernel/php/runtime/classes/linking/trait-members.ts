// Copying the constants and properties of traits into a class.
import { pooled, scoped } from '../../../heap/pool.ts';
import type { ConstantExpression, PhpFunction } from '../../calls/function.ts';
import { identical } from '../../operators/comparison.ts';
import { ClassConstant, type PhpClass, PropertyInfo } from '../class.ts';
import type { Link } from './link.ts';
import { copyMethod } from './methods.ts';
import { isSameType } from './variance.ts';

function haveSameValue(
  left: ConstantExpression | null,
  right: ConstantExpression | null,
  isTyped: boolean,
  cls: PhpClass,
): boolean {
  if (isTyped && (left === null || right === null)) return left === right;
  return (
    left === right ||
    scoped(() => {
      const [first, second] = [left, right].map((initial) => initial && pooled(initial.evaluate(cls)));
      return identical(first, second);
    })
  );
}

function failAsIncompatible(link: Link, table: 'constants' | 'properties', name: string, trait: PhpClass): never {
  const { cls } = link;
  const first = cls.traits.slice(0, cls.traits.indexOf(trait)).find((earlier) => earlier[table].has(name)) ?? cls;
  const member = table === 'constants' ? `constant (${name})` : `property ($${name})`;
  link.fail(
    `${first.displayName} and ${trait.name} define the same ${member} in the composition of ${cls.displayName}. ` +
      'However, the definition differs and is considered incompatible. Class was composed',
  );
}

export function bindTraitConstants(link: Link, trait: PhpClass): void {
  const { cls } = link;
  for (const [name, constant] of trait.constants) {
    const existing = cls.constants.get(name);
    if (existing === undefined) {
      cls.constants.set(name, Object.assign(new ClassConstant(name, cls), constant, { owner: cls, value: undefined }));
      continue;
    }
    const isCompatible =
      existing.visibility === constant.visibility &&
      existing.isFinal === constant.isFinal &&
      !existing.isEnumCase &&
      isSameType(existing.type, cls, constant.type, trait) === 'yes' &&
      haveSameValue(constant.initializer, existing.initializer, false, cls);
    if (!isCompatible) failAsIncompatible(link, 'constants', name, trait);
  }
}

function copyProperty(original: PropertyInfo, cls: PhpClass): PropertyInfo {
  const copy = Object.assign(new PropertyInfo(original.name, cls), original, { owner: cls, slot: -1, cell: null });
  const copyHook = (hook: PhpFunction | null): PhpFunction | null =>
    hook && Object.assign(copyMethod(hook, cls), { hookOf: copy });
  return Object.assign(copy, {
    prototype: copy,
    getHook: copyHook(original.getHook),
    setHook: copyHook(original.setHook),
  });
}

export function bindTraitProperties(link: Link, trait: PhpClass): void {
  const { cls } = link;
  for (const [name, property] of trait.properties) {
    const existing = cls.properties.get(name);
    if (existing === undefined) {
      if (cls.isReadonly && !property.isReadonly) {
        link.fail(
          `Readonly class ${cls.displayName} cannot use trait with a non-readonly property ${trait.name}::$${name}`,
        );
      }
      cls.properties.set(name, copyProperty(property, cls));
      continue;
    }
    if (existing.hasHooks || property.hasHooks) {
      const first = cls.traits.find((earlier) => earlier !== trait && earlier.properties.has(name)) ?? cls;
      link.fail(
        `${first.displayName} and ${trait.name} define the same hooked property ($${name}) ` +
          `in the composition of ${cls.displayName}. ` +
          'Conflict resolution between hooked properties is currently not supported. Class was composed',
      );
    }
    const isCompatible =
      existing.visibility === property.visibility &&
      existing.isStatic === property.isStatic &&
      existing.isReadonly === property.isReadonly &&
      isSameType(existing.type, cls, property.type, trait) === 'yes' &&
      haveSameValue(property.default, existing.default, property.type !== null, cls);
    if (!isCompatible) failAsIncompatible(link, 'properties', name, trait);
  }
}
