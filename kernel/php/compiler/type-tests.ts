// Inline tests for declared types. What fails one gets the runtime's full check, which may still convert or accept it.
import { TypeSite } from '../runtime/fast-paths.ts';
import {
  type PhpType, TYPE_ARRAY, TYPE_BOOL, TYPE_CALLABLE, TYPE_FALSE, TYPE_FLOAT, TYPE_INT, TYPE_MIXED, TYPE_NULL, TYPE_OBJECT, TYPE_STATIC, TYPE_STRING, TYPE_TRUE,
  TYPE_VOID,
} from '../runtime/type.ts';
import { isLikelyArray, isLikelyObject, type ValueType } from './code/operands.ts';
import type { Optimizer } from './code/optimizer.ts';

const TESTS: [mask: number, test: (name: string) => string][] = [
  [TYPE_INT, (name) => `isSafe(${name})`], [TYPE_STRING, (name) => `typeof ${name}==='string'`],
  [TYPE_FLOAT, (name) => `typeof ${name}==='number'&&!isSafe(${name})||${name} instanceof PhpFloat`], [TYPE_NULL, (name) => `${name}===null`],
  [TYPE_ARRAY, (name) => `${name} instanceof PhpArray`], [TYPE_OBJECT, (name) => `${name} instanceof PhpObject`],
  [TYPE_TRUE, (name) => `${name}===true`], [TYPE_FALSE, (name) => `${name}===false`],
  [TYPE_STATIC, (name) => `${name} instanceof PhpObject&&${name}.cls===classOfSelf(self)`],
];
const SCALARS = TYPE_NULL | TYPE_VOID | TYPE_BOOL | TYPE_INT | TYPE_FLOAT | TYPE_STRING;
const MASKS: [ValueType, number][] = [['bool', TYPE_BOOL], ['string', TYPE_STRING], ['number', TYPE_INT | TYPE_FLOAT], ['array', TYPE_ARRAY], ['object', TYPE_OBJECT]];

export function alwaysFits({ mask }: Pick<PhpType, 'mask'>, known: ValueType): boolean {
  const possible = MASKS.find(([type]) => type === known)?.[1] ?? TYPE_MIXED;
  return (mask & possible) === possible;
}

/** What is known of a value that has this type. */
export function valueTypeOf(type: PhpType | null): ValueType {
  if (type === null) return 'any';
  const mask = (type.classes.length > 0 || type.mask & TYPE_STATIC ? TYPE_OBJECT : 0) | (type.mask & ~TYPE_STATIC);
  return MASKS.find(([, possible]) => (mask & ~possible) === 0)?.[0] ?? (mask & ~SCALARS ? 'any' : 'scalar');
}

export function maskTests(mask: number, name: string): string[] {
  return TESTS.filter(([bit]) => mask & bit).map(([, test]) => test(name));
}

/** A condition on `x`. */
export function typeTest(fast: Optimizer, type: PhpType): string {
  if (type.mask === TYPE_MIXED) return 'x!==undefined';
  if ((type.mask & ~TYPE_NULL) === TYPE_ARRAY && type.classes.length === 0) return isLikelyArray('x') + (type.mask & TYPE_NULL ? '||x===null' : '');
  const tests = maskTests(type.mask, 'x');
  if (type.classes.length > 0 || type.mask & TYPE_CALLABLE) {
    const site = fast.share(new TypeSite(type, fast.experience.scope));
    const isObject = type.mask & (TYPE_STRING | TYPE_CALLABLE) ? 'x instanceof PhpObject' : isLikelyObject('x');
    tests.unshift(`${isObject}&&(x.cls===${site}.last||${site}.admits(x.cls))`);
  }
  return tests.join('||') || 'false';
}
