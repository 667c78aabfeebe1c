// What the names in serialized text stand for: classes, enum cases and properties.
import { resolveCallable } from '../../../runtime/calls/callable.ts';
import { call } from '../../../runtime/calls/calls.ts';
import { classConstantValue } from '../../../runtime/classes/class-constants.ts';
import type { PhpClass, PropertyInfo } from '../../../runtime/classes/class.ts';
import { deprecated, notice, warnInFunction } from '../../../runtime/errors/diagnostics.ts';
import { phpError, throwIfPending } from '../../../runtime/errors/exceptions.ts';
import { iniString } from '../../../runtime/ini.ts';
import { writableProperties } from '../../../runtime/objects/dynamic-properties.ts';
import { findClass } from '../../../runtime/symbols/lookup.ts';
import { PhpArray } from '../../../values/array.ts';
import { lowerCase } from '../../../values/bytes.ts';
import type { PhpObject } from '../../../values/object.ts';
import type { Key, Value } from '../../../values/value.ts';
import { isolated } from './back-references.ts';
import { splitPropertyKey } from './dumping.ts';
import type { Place } from './unserialize-table.ts';

export function isValidClassName(name: string): boolean {
  return !/[^\w\\\x80-\xff]/.test(name);
}

/** Tries the autoloaders, then `unserialize_callback_func`. */
export function loadClass(name: string): PhpClass | null {
  return isolated(() => {
    const known = findClass(name);
    const loaderName = iniString('unserialize_callback_func');
    if (known !== null || loaderName === '') return known;
    const loader = resolveCallable(loaderName);
    if (typeof loader === 'string') throw phpError('Error', `Invalid callback ${loaderName}, ${loader}`);
    call(loader, name);
    const loaded = findClass(name);
    if (loaded === null) warnInFunction(`Function ${loaderName}() hasn't defined the class it was called for`);
    return loaded;
  });
}

function refused(message: string): undefined {
  warnInFunction(message);
  return undefined;
}

/** The enum of `Suit:Hearts`. */
export function enumNamed(text: string): PhpClass | undefined {
  if (!text.includes(':')) return refused(`Invalid enum name '${text}' (missing colon)`);
  const name = text.slice(0, text.indexOf(':'));
  if (!isValidClassName(name)) return undefined;
  const cls = findClass(name);
  if (cls === null) return refused(`Class '${name}' not found`);
  return cls.kind === 'enum' ? cls : refused(`Class '${name}' is not an enum`);
}

export function caseNamed(cls: PhpClass, text: string): Value | undefined {
  const constant = cls.constants.get(text.slice(text.indexOf(':') + 1));
  const label = text.replace(':', '::');
  if (constant === undefined) return refused(`Undefined constant ${label}`);
  return constant.isEnumCase ? classConstantValue(constant) : refused(`${label} is not an enum case`);
}

export function elementPlace(array: PhpArray, key: Key): Place {
  const found = array.find(key);
  return { slots: array.values, position: found < 0 ? array.insert(key, null) : found, typed: null };
}

/**
 * Finds it also if its visibility has changed since. Null for an undeclared property, undefined for a malformed key.
 */
function declaredProperty(cls: PhpClass, key: string): PropertyInfo | null | undefined {
  const { owner, name } = splitPropertyKey(key);
  const exact = cls.slotProperties.find((info) => info.name === name && info.mangledName === key);
  if (exact !== undefined || cls.properties.size === 0) return exact ?? null;
  if (owner === null && key.startsWith('\0')) {
    notice(key.length < 3 || key[1] === '\0' ? 'Illegal member variable name' : 'Corrupt member variable name');
    return undefined;
  }
  return owner === null || owner === '*' || lowerCase(owner) === cls.key ? (cls.properties.get(name) ?? null) : null;
}

export function propertyPlace(object: PhpObject, key: string): Place | undefined {
  const { cls } = object;
  const info = declaredProperty(cls, key);
  if (info === undefined) return undefined;
  if (info?.isVirtual) {
    return refused(`Cannot unserialize value for virtual property ${info.owner.name}::$${info.name}`);
  }
  if (info !== null && !info.isStatic) {
    return { slots: object.slots, position: info.slot, typed: info.type === null ? null : info };
  }
  if (info === null && cls.dynamicProperties !== 'allowed' && !object.dynamic?.has(key)) {
    const label = `dynamic property ${cls.name}::$${splitPropertyKey(key).name}`;
    if (cls.dynamicProperties === 'forbidden') throw phpError('Error', `Cannot create ${label}`);
    deprecated(`Creation of ${label} is deprecated`);
    throwIfPending();
  }
  return elementPlace(writableProperties(object), info?.mangledName ?? key);
}
