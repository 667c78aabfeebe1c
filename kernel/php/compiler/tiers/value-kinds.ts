// The kinds of value that an instruction has given. If there is just one, optimized code tests for it once and relies
// on it from there on.
import { PhpArray } from '../../values/array.ts';
import { PhpObject } from '../../values/object.ts';
import { CountedString, isInterned } from '../../values/strings.ts';
import { PhpFloat, type Slot } from '../../values/value.ts';
import { js, type Target } from '../code/fragment.ts';
import type { ValueType } from '../code/operands.ts';
import { any, type Condition } from '../code/syntax.ts';
import {
  isBoxedFloat,
  isInternedString,
  isLikelyArray,
  isLikelyObject,
  isNumber,
  isString,
} from '../code/value-tests.ts';

const STRING = 1;
const NUMBER = 2;
const BOOL = 4;
const NULL = 8;
const ARRAY = 16;
const OBJECT = 32;
const OTHER = 64;
/** A single byte, as `$text[$i]` gives. Where longer interned strings come by, counted ones are likely to follow. */
const CHARACTER = 128;

const TESTS: [kind: number, type: ValueType, test: (name: Target) => Condition][] = [
  [STRING, 'string', isString],
  [CHARACTER, 'interned', isInternedString],
  [NULL, 'scalar', (name) => js`${name} === null`],
  [BOOL, 'bool', (name) => js`(${name} === true || ${name} === false)`],
  [NUMBER, 'number', (name) => any(isNumber(name), isBoxedFloat(name))],
  [ARRAY, 'array', (name) => isLikelyArray(name)],
  [OBJECT, 'object', (name) => isLikelyObject(name)],
];

export interface Expectation {
  type: ValueType;
  test: (name: Target) => Condition;
}

export function kindOf(slot: Slot): number {
  if (isInterned(slot)) return slot.length === 1 ? CHARACTER : STRING;
  if (typeof slot === 'number') return NUMBER;
  if (typeof slot !== 'object') return typeof slot === 'boolean' ? BOOL : OTHER;
  if (slot === null) return NULL;
  if (slot instanceof PhpObject) return OBJECT;
  if (slot instanceof PhpArray) return ARRAY;
  if (slot instanceof CountedString) return STRING;
  return slot instanceof PhpFloat ? NUMBER : OTHER;
}

function findExpectation(kinds: number): Expectation | null {
  const seen = TESTS.filter(([kind]) => kind & (kinds & STRING ? kinds & ~CHARACTER : kinds));
  if (seen.length === 0 || kinds & OTHER || (seen.length > 1 && kinds & (STRING | ARRAY | OBJECT))) return null;
  return {
    type: seen.length === 1 ? seen[0][1] : 'scalar',
    test: (name) => any(...seen.map(([, , test]) => test(name))),
  };
}

const expectations: (Expectation | null)[] = [];

/** Null if knowing that a value is one of these would settle nothing. */
export function expectationOf(kinds: number): Expectation | null {
  return (expectations[kinds] ??= findExpectation(kinds));
}
