// Which property a name means from a scope, and who may write it.
import { releaseEarly } from '../../heap/pool.ts';
import { releaseTemporary } from '../../heap/release.ts';
import { extrasOf, OBJECT_LAZY, PhpObject } from '../../values/object.ts';
import { CountedString, type PhpString, releaseString, textOf } from '../../values/strings.ts';
import { retain } from '../../values/value.ts';
import { describeScope, type PhpClass, type PropertyInfo } from '../classes/class.ts';
import { NO_JOURNAL } from '../coroutines/journal.ts';
import { deprecated, notice } from '../errors/diagnostics.ts';
import { phpError } from '../errors/exceptions.ts';
import { request } from '../request.ts';
import { initializeLazily } from './lazy-initialization.ts';
import { currentInstance, isLazySlot } from './lazy-objects.ts';

/** A declared property, or an undeclared one, or one that this scope may not touch. */
export type FoundProperty = PropertyInfo | 'dynamic' | 'hidden';

/** Finds the property that this scope means. Unless `quiet`, a hidden one throws (zend_get_property_offset). */
export function findProperty(cls: PhpClass, name: string, scope: PhpClass | null, quiet: boolean): FoundProperty {
  let info = cls.properties.get(name);
  if (info === undefined) {
    if (name.charCodeAt(0) !== 0) return 'dynamic';
    if (quiet) return 'hidden';
    throw phpError('Error', 'Cannot access property starting with "\\0"');
  }
  if (info.owner !== scope && (info.shadowsPrivate || info.visibility !== 'public')) {
    const own = info.shadowsPrivate && scope !== null && cls.isA(scope.key) ? scope.properties.get(name) : undefined;
    if (own?.visibility === 'private' && own.owner === scope && (!own.isStatic || info.isStatic)) {
      info = own;
    } else if (info.visibility === 'private' && info.owner !== cls) {
      return 'dynamic';
    } else if (!info.admits(scope, info.visibility)) {
      if (quiet) return 'hidden';
      throw phpError('Error', `Cannot access ${info.visibility} property ${cls.displayName}::$${name}`);
    }
  }
  if (!info.isStatic) return info;
  if (!quiet) notice(`Accessing static property ${cls.displayName}::$${name} as non static`);
  return 'dynamic';
}

export function labelOfProperty({ owner, name }: PropertyInfo): string {
  return `${owner.displayName}::$${name}`;
}

export function maySet(info: PropertyInfo, scope: PhpClass | null): boolean {
  const { setVisibility } = info;
  return setVisibility === null || info.owner === scope || info.admits(scope, setVisibility);
}

export type Change = 'modify' | 'indirectly modify' | 'unset';

export function readonlyError(info: PropertyInfo, change: Change): Error {
  return phpError('Error', `Cannot ${change} readonly property ${labelOfProperty(info)}`);
}

export function setVisibilityError(info: PropertyInfo, change: Change, scope: PhpClass | null): Error {
  const isReadonlyDefault = info.isReadonly && info.setVisibility === 'protected';
  const modifiers = `${info.setVisibility}(set)${isReadonlyDefault ? ' readonly' : ''}`;
  return phpError(
    'Error',
    `Cannot ${change} ${modifiers} property ${labelOfProperty(info)} from ${describeScope(scope)}`,
  );
}

export function uninitializedError(info: PropertyInfo): Error {
  const what = info.isStatic ? 'static property' : 'property';
  return phpError('Error', `Typed ${what} ${labelOfProperty(info)} must not be accessed before initialization`);
}

/** A typed property that has never had a value, or a lazy one. Magic accessors do not apply to it. */
export function isUntouched(object: PhpObject, info: PropertyInfo): boolean {
  return (info.type !== null && !object.extras?.unsetSlots?.has(info.slot)) || isLazySlot(object, info.slot);
}

/** Whether an access that found nothing has to initialize the object, or go on to its real instance. */
export function isDeferred(object: PhpObject, found: FoundProperty): boolean {
  if (!(object.flags & OBJECT_LAZY)) return false;
  return (
    typeof found === 'string' || (found.type === null && !isUntouched(object, found)) || isLazySlot(object, found.slot)
  );
}

/**
 * Repeats an access on the initialized object. A magic method that is running for a proxy does not run again for its
 * real instance.
 */
export function onInitialized<T>(
  object: PhpObject,
  name: string,
  accessors: number,
  access: (instance: PhpObject) => T,
): T {
  const instance = initializeLazily(object);
  const running = (object.extras!.guards?.get(name) ?? 0) & accessors & ~(instance.extras?.guards?.get(name) ?? 0);
  return running === 0 ? access(instance) : withGuard(instance, name, running, () => access(instance));
}

/** Inside a property's own hook, its name means the stored value. */
export function isInsideHook(object: PhpObject, info: PropertyInfo): boolean {
  const { fn, self } = request.frame;
  return (
    fn?.hookOf?.prototype === info.prototype &&
    (self === object || (self instanceof PhpObject && currentInstance(self) === object))
  );
}

export function admitDynamicProperty(object: PhpObject, name: string): void {
  const { dynamicProperties, displayName } = object.cls;
  if (dynamicProperties === 'allowed') return;
  if (dynamicProperties === 'deprecated') {
    object.rc++;
    deprecated(`Creation of dynamic property ${displayName}::$${name} is deprecated`);
    const survived = object.rc > 1;
    releaseTemporary(object);
    if (survived) return;
  }
  throw phpError('Error', `Cannot create dynamic property ${displayName}::$${name}`);
}

export const IN_GET = 1;
export const IN_SET = 2;
export const IN_UNSET = 4;
export const IN_ISSET = 8;

export function isGuarded(object: PhpObject, name: string, accessor: number): boolean {
  const { extras } = object;
  if (extras === null) return false;
  // An accessor that is running on a real instance does not run again on its proxy.
  return (
    ((extras.guards?.get(name) ?? 0) & accessor) !== 0 ||
    (extras.lazy?.instance ? isGuarded(extras.lazy.instance, name, accessor) : false)
  );
}

/**
 * An object keeps the last name that an accessor has had. Once accessors for two names have run at the same time, it
 * keeps them all (zend_get_property_guard).
 */
export function keepGuardName(object: PhpObject, name: PhpString): void {
  const extras = extrasOf(object);
  const names = (extras.guardNames ??= new Map<string, PhpString>());
  const isNew = !names.has(textOf(name));
  if (isNew && names.size === 1 && !extras.guards?.size) {
    names.forEach(releaseString);
    names.clear();
  }
  if (isNew) names.set(textOf(name), retain(name));
  // The instruction's own hold on the name has no match in Zend, and the accessor could see it.
  const held = name instanceof CountedString && name.rc > 1 ? (request.frame.pool?.indexOf(name) ?? -1) : -1;
  if (held >= 0) releaseEarly(held, 1);
}

/** Runs a magic accessor, which does not apply again to the same name meanwhile. */
export function withGuard<T>(
  object: PhpObject,
  name: string,
  accessor: number,
  body: () => T,
  journal = NO_JOURNAL,
): T {
  const guards = (extrasOf(object).guards ??= new Map<string, number>());
  journal.once(() => void guards.set(name, (guards.get(name) ?? 0) | accessor));
  return journal.finally(
    () => journal.holding(object, body),
    () => {
      const rest = guards.get(name)! & ~accessor;
      if (rest === 0) guards.delete(name);
      else guards.set(name, rest);
    },
  );
}
