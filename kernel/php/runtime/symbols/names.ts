// The spelling of the names of classes, functions and constants.

import { lowerCase } from '../../values/bytes.ts';
import { request } from '../request.ts';

export function withoutLeadingSlash(name: string): string {
  return name.startsWith('\\') ? name.slice(1) : name;
}

export function capitalized(word: string): string {
  return word[0].toUpperCase() + word.slice(1);
}

/** A name without its namespace. */
export function unqualified(name: string): string {
  return name.slice(name.lastIndexOf('\\') + 1);
}

export type SpecialClass = 'self' | 'parent' | 'static';

export function specialClass(name: string): SpecialClass | null {
  if (name.length > 6) return null;
  const key = lowerCase(name);
  return key === 'self' || key === 'parent' || key === 'static' ? key : null;
}

/** Whether a constant's name is `true`, `false` or `null`, in any case. */
export function isKeywordConstant(name: string): boolean {
  return /^(?:true|false|null)$/i.test(name);
}

/** PHP's messages stop at a NUL byte. An anonymous class's name has one, to hide the file and line that follow. */
export function upToNul(name: string): string {
  return name.split('\0')[0];
}

const RESERVED_CLASS_NAMES = new Set([
  'bool',
  'false',
  'float',
  'int',
  'null',
  'parent',
  'self',
  'static',
  'string',
  'true',
  'void',
  'iterable',
  'object',
  'array',
  'callable',
]);

export function isReservedClassName(name: string): boolean {
  const key = lowerCase(unqualified(name));
  if (key === 'mixed') return request.profile.hasMixedType;
  return key === 'never' ? request.profile.hasNeverType : RESERVED_CLASS_NAMES.has(key);
}
