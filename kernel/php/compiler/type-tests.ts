// Inline tests for declared types. What fails one gets the runtime's full check, which may still convert or accept it.
import { TypeSite } from '../runtime/types/type-checks.ts';
import {
  type PhpType,
  TYPE_ARRAY,
  TYPE_BOOL,
  TYPE_CALLABLE,
  TYPE_FALSE,
  TYPE_FLOAT,
  TYPE_INT,
  TYPE_MIXED,
  TYPE_NULL,
  TYPE_OBJECT,
  TYPE_STATIC,
  TYPE_STRING,
  TYPE_TRUE,
  TYPE_VOID,
} from '../runtime/types/type.ts';
import { type Js, js } from './code/fragment.ts';
import { rt } from './code/helpers.ts';
import type { ValueType } from './code/operands.ts';
import { SELF, SUBJECT } from './code/registers.ts';
import { any, type Condition, statements, store, unless } from './code/syntax.ts';
import { isArray, isFloat, isLikelyArray, isLikelyObject, isObject, isSet, isString } from './code/value-tests.ts';
import type { Optimizer } from './tiers/optimizer.ts';

const TESTS: [mask: number, test: (name: Js) => Js][] = [
  [TYPE_INT, (name) => rt.isSafe(name)],
  [TYPE_STRING, isString],
  [TYPE_FLOAT, isFloat],
  [TYPE_NULL, (name) => js`${name} === null`],
  [TYPE_ARRAY, isArray],
  [TYPE_OBJECT, isObject],
  [TYPE_TRUE, (name) => js`${name} === true`],
  [TYPE_FALSE, (name) => js`${name} === false`],
  [TYPE_STATIC, (name) => js`${isObject(name)} && ${name}.cls === ${rt.classOfSelf(SELF)}`],
];
const SCALARS = TYPE_NULL | TYPE_VOID | TYPE_BOOL | TYPE_INT | TYPE_FLOAT;
const MASKS: [ValueType, number][] = [
  ['bool', TYPE_BOOL],
  ['string', TYPE_STRING],
  ['interned', TYPE_STRING],
  ['number', TYPE_INT | TYPE_FLOAT],
  ['array', TYPE_ARRAY],
  ['object', TYPE_OBJECT],
];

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

export function maskTests(mask: number, name: Js): Js[] {
  return TESTS.filter(([bit]) => mask & bit).map(([, test]) => test(name));
}

function hasAdmittedClass(optimizer: Optimizer, type: PhpType): Js {
  const site = optimizer.share(new TypeSite(type, optimizer.feedback.scope));
  const test = type.mask & (TYPE_STRING | TYPE_CALLABLE) ? isObject(SUBJECT) : isLikelyObject(SUBJECT);
  return js`${test} && (subject.cls === ${site}.last || ${site}.admits(subject.cls))`;
}

/** A condition on `subject`. */
function typeTest(optimizer: Optimizer, type: PhpType): Condition {
  const { mask, classes } = type;
  if (mask === TYPE_MIXED) return isSet(SUBJECT);
  if ((mask & ~TYPE_NULL) === TYPE_ARRAY && classes.length === 0) {
    return any(isLikelyArray(SUBJECT), ...maskTests(mask & TYPE_NULL, SUBJECT));
  }
  const mayHaveClass = classes.length > 0 || (mask & TYPE_CALLABLE) !== 0;
  return any(mayHaveClass && hasAdmittedClass(optimizer, type), ...maskTests(mask, SUBJECT));
}

/** Runs the full check unless the value plainly has the type. */
export function unlessOfType(optimizer: Optimizer, value: Js, type: PhpType, fullCheck: Js): Js {
  return statements(store(SUBJECT, value), unless(typeTest(optimizer, type), fullCheck));
}
