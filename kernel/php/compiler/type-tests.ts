// Inline tests for declared types. What fails one gets the runtime's full check, which may still convert or accept it.
import {
  type PhpType, TYPE_ARRAY, TYPE_BOOL, TYPE_CALLABLE, TYPE_FALSE, TYPE_FLOAT, TYPE_INT, TYPE_MIXED, TYPE_NULL, TYPE_OBJECT, TYPE_STATIC, TYPE_STRING, TYPE_TRUE,
} from '../runtime/type.ts';
import type { Emitter } from './code/emitter.ts';
import { isLikelyArray, isLikelyObject, type ValueType } from './code/operands.ts';

const TESTS: [mask: number, test: string][] = [
  [TYPE_INT, 'isSafe(x)'], [TYPE_STRING, "typeof x==='string'"], [TYPE_FLOAT, "typeof x==='number'&&!isSafe(x)||x instanceof PhpFloat"],
  [TYPE_ARRAY, 'x instanceof PhpArray'], [TYPE_OBJECT, 'x instanceof PhpObject'], [TYPE_NULL, 'x===null'], [TYPE_TRUE, 'x===true'],
  [TYPE_FALSE, 'x===false'], [TYPE_STATIC, 'x instanceof PhpObject&&x.cls===classOfSelf(f.self)'],
];
const KNOWN_MASKS: Partial<Record<ValueType, number>> = { bool: TYPE_BOOL, string: TYPE_STRING, array: TYPE_ARRAY, object: TYPE_OBJECT };

export function alwaysFits(type: PhpType, known: ValueType): boolean {
  const mask = KNOWN_MASKS[known] ?? TYPE_MIXED;
  return (type.mask & mask) === mask;
}

/** A condition on `x`. */
export function typeTest(emitter: Emitter, type: PhpType): string {
  if (type.mask === TYPE_MIXED) return 'x!==undefined';
  if ((type.mask & ~TYPE_NULL) === TYPE_ARRAY && type.classes.length === 0) return isLikelyArray('x') + (type.mask & TYPE_NULL ? '||x===null' : '');
  const tests = TESTS.filter(([mask]) => type.mask & mask).map(([, test]) => test);
  if (type.classes.length > 0 || type.mask & TYPE_CALLABLE) {
    const site = emitter.define(`new TypeSite(${emitter.share(type)},scope)`);
    const isObject = type.mask & (TYPE_STRING | TYPE_CALLABLE) ? 'x instanceof PhpObject' : isLikelyObject('x');
    tests.unshift(`${isObject}&&(x.cls===${site}.last||${site}.admits(x.cls))`);
  }
  return tests.join('||') || 'false';
}
