// The kinds of value that an instruction has given. If there is just one, fast code tests for it once and relies on it from there on.
import { PhpArray } from '../../values/array.ts';
import { PhpObject } from '../../values/object.ts';
import { PhpFloat, type Slot } from '../../values/value.ts';
import { isLikelyArray, isLikelyObject, type ValueType } from './operands.ts';

const STRING = 1;
const NUMBER = 2;
const BOOL = 4;
const NULL = 8;
const ARRAY = 16;
const OBJECT = 32;
const OTHER = 64;

const TESTS: [kind: number, type: ValueType, test: (name: string) => string][] = [
  [STRING, 'string', (name) => `typeof ${name}==='string'`],
  [NULL, 'scalar', (name) => `${name}===null`],
  [BOOL, 'bool', (name) => `${name}===true||${name}===false`],
  [NUMBER, 'number', (name) => `typeof ${name}==='number'||${name} instanceof PhpFloat`],
  [ARRAY, 'array', isLikelyArray],
  [OBJECT, 'object', isLikelyObject],
];

export interface Expectation { type: ValueType; test: (name: string) => string }

export function kindOf(slot: Slot): number {
  if (typeof slot !== 'object') return typeof slot === 'string' ? STRING : typeof slot === 'number' ? NUMBER : typeof slot === 'boolean' ? BOOL : OTHER;
  return slot === null ? NULL : slot instanceof PhpObject ? OBJECT : slot instanceof PhpArray ? ARRAY : slot instanceof PhpFloat ? NUMBER : OTHER;
}

/** Null if knowing that a value is one of these would settle nothing. */
export function expectationOf(kinds: number): Expectation | null {
  const seen = TESTS.filter(([kind]) => kinds & kind);
  if (seen.length === 0 || kinds & OTHER || (seen.length > 1 && kinds & (ARRAY | OBJECT))) return null;
  return { type: seen.length === 1 ? seen[0][1] : 'scalar', test: (name) => `(${seen.map(([, , test]) => test(name)).join('||')})` };
}
