// Declared types, as data.

import { upToNul } from '../symbols/names.ts';

export const TYPE_NULL = 1;
export const TYPE_FALSE = 2;
export const TYPE_TRUE = 4;
export const TYPE_INT = 8;
export const TYPE_FLOAT = 16;
export const TYPE_STRING = 32;
export const TYPE_ARRAY = 64;
export const TYPE_OBJECT = 128;
export const TYPE_RESOURCE = 256;
export const TYPE_CALLABLE = 512;
export const TYPE_VOID = 1024;
export const TYPE_NEVER = 2048;
export const TYPE_STATIC = 4096;
export const TYPE_BOOL = TYPE_FALSE | TYPE_TRUE;
export const TYPE_MIXED = 511;

/** `key` is the lower-case name. It may be `self` or `parent`, which the function's scope resolves. */
export interface ClassName {
  name: string;
  key: string;
}

export interface PhpType {
  mask: number;
  /**
   * The alternatives of a union, each an intersection of one or more classes. `iterable` is stored as `Traversable`
   * here, and `array` in the mask.
   */
  classes: ClassName[][];
  /** Written as `iterable` or `?iterable`, which Reflection reports. */
  isIterable?: boolean;
}

const NAMES: [number, string][] = [
  [TYPE_STATIC, 'static'],
  [TYPE_CALLABLE, 'callable'],
  [TYPE_OBJECT, 'object'],
  [TYPE_ARRAY, 'array'],
  [TYPE_STRING, 'string'],
  [TYPE_INT, 'int'],
  [TYPE_FLOAT, 'float'],
  [TYPE_BOOL, 'bool'],
  [TYPE_FALSE, 'false'],
  [TYPE_TRUE, 'true'],
  [TYPE_VOID, 'void'],
  [TYPE_NEVER, 'never'],
];

/** As zend_type_to_string prints it. `resolve` may replace `self`, `parent` and `static`. */
export function typeToString(type: PhpType, resolve: (name: string) => string = (name) => name): string {
  if (type.mask === TYPE_MIXED) return 'mixed';
  const isUnion = type.classes.length > 1 || type.mask !== 0;
  const parts = type.classes.map((all) => {
    const text = all.map(({ name }) => upToNul(resolve(name))).join('&');
    return all.length > 1 && isUnion ? `(${text})` : text;
  });
  let rest = type.mask;
  for (const [bits, name] of NAMES) {
    if ((rest & bits) !== bits) continue;
    parts.push(bits === TYPE_STATIC ? resolve(name) : name);
    rest &= ~bits;
  }
  if (!(rest & TYPE_NULL)) return parts.join('|');
  return parts.length === 1 && !parts[0].includes('&') ? `?${parts[0]}` : [...parts, 'null'].join('|');
}
