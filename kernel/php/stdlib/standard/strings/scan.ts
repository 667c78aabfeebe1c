// sscanf(), and the scanner behind fscanf().
import { listOf } from '../../../heap/elements.ts';
import { phpError } from '../../../runtime/errors/exceptions.ts';
import { assignToRef } from '../../../runtime/symbols/references.ts';
import { INT_MAX, normalizeInt, parseBigInt } from '../../../values/numbers.ts';
import { pace } from '../../../values/pacing.ts';
import { matchesOf, replaceMatches } from '../../../values/scanning.ts';
import { newString } from '../../../values/strings.ts';
import { float, type Ref, type Value } from '../../../values/value.ts';
import { builtin } from '../../declare.ts';
import { parseInBase } from '../variables/types.ts';
import { byteSet, type ByteSet, isSpace, skipWhile, untilNul } from './characters.ts';

/** `target` is the index of the result, or null where it is discarded. */
interface Conversion {
  letter: string;
  width: number;
  target: number | null;
  set: string;
}

const DIRECTIVE = /%%|%(?:(\*)|(\d+)\$)?(\d*)[lLh]?(?:\[(\^?\]?[^\]]*)(\]?)|([^]?))|[^]/g;
const MOST_POSITIONS = 255;
const LONGEST_NUMBER = 63;
const DECIMAL: [RegExp, number] = [/^[+-]?\d+/, 10];
const HEXADECIMAL: [RegExp, number] = [/^[+-]?(?:0x)?[\da-f]+/i, 16];
const INTEGERS: Record<string, [RegExp, number]> = {
  d: DECIMAL,
  D: DECIMAL,
  u: DECIMAL,
  x: HEXADECIMAL,
  X: HEXADECIMAL,
  o: [/^[+-]?[0-7]+/, 8],
  i: [/^(?:0x[\da-f]+|[+-]?(?:0[0-7]*|\d+))/i, 0],
};
const FLOAT = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/i;

function formatError(message: string): unknown {
  return phpError('ValueError', message);
}

/** Literal bytes and conversions. `variables` is how many were passed. */
function parseFormat(format: string, variables: number): { steps: (string | Conversion)[]; results: number } {
  const targets: number[] = [];
  let isPositional: boolean | undefined;
  const steps = Array.from(
    matchesOf(format, DIRECTIVE),
    ([text, discards, position, width, set, closing, letter = '[']) => {
      if (width === undefined) return text[0];
      const conversion: Conversion = { letter, width: Number(width), target: null, set };
      if (discards === undefined) {
        if ((isPositional ??= position !== undefined) !== (position !== undefined)) {
          throw formatError('cannot mix "%" and "%n$" conversion specifiers');
        }
        conversion.target = isPositional ? Number(position) - 1 : targets.length;
        checkTarget(conversion.target, variables, isPositional);
        targets.push(conversion.target);
      }
      if (closing === '') throw formatError('Unmatched [ in format string');
      if (!/[ndDioxXufeEgsc[]/.test(letter)) {
        throw formatError(`Bad scan conversion character "${letter && `${letter}"`}`);
      }
      return conversion;
    },
  );
  const results = variables || targets.reduce((most, target) => Math.max(most, target), -1) + 1;
  const usesOf = new Uint32Array(results);
  for (const target of targets) usesOf[target]++;
  for (let index = 0; index < results; index++) {
    const uses = usesOf[index];
    if (uses > 1) throw formatError('Variable is assigned by multiple "%n$" conversion specifiers');
    if (uses === 0 && variables > 0) throw formatError('Variable is not assigned by any conversion specifiers');
  }
  return { steps, results };
}

function checkTarget(target: number, variables: number, isPositional: boolean): void {
  if (isPositional && (target < 0 || target >= (variables || MOST_POSITIONS))) {
    throw formatError('"%n$" argument index out of range');
  }
  if (variables > 0 && target >= variables) {
    throw formatError('Different numbers of variable names and field specifiers');
  }
}

function parseSet(text: string): ByteSet {
  const excludes = text.startsWith('^');
  const ranges: number[][] = [];
  const set = byteSet(
    replaceMatches(text.slice(Number(excludes)), /([^])-([^])/g, (_, from: string, to: string) => {
      ranges.push([from.charCodeAt(0), to.charCodeAt(0)]);
      return '';
    }),
  );
  for (const ends of ranges) set.fill(1, Math.min(...ends), Math.max(...ends) + 1);
  return excludes ? set.map((member) => 1 - member) : set;
}

function unsigned(digits: string): Value {
  const exact = parseBigInt(digits);
  const value = BigInt.asUintN(64, exact >= 1n << 64n || -exact >= 1n << 64n ? -1n : exact);
  return value > INT_MAX ? String(value) : normalizeInt(value);
}

/** The value at the start of `field` and how many bytes it takes, or null if there is none. */
function readField(field: string, { letter, set }: Conversion): [Value, number] | null {
  if (letter === 's' || letter === 'c' || letter === '[') {
    const members = letter === '[' ? parseSet(set) : null;
    const length = skipWhile(field, 0, (code) => (members === null ? !isSpace(code) : members[code] !== 0));
    return length === 0 && members !== null ? null : [field.slice(0, length), length];
  }
  const [pattern, base] = INTEGERS[letter] ?? [FLOAT, null];
  const text = pattern.exec(field.slice(0, LONGEST_NUMBER))?.[0];
  if (text === undefined) return null;
  return [
    pattern === FLOAT ? float(Number(text)) : letter === 'u' ? unsigned(text) : parseInBase(text, base),
    text.length,
  ];
}

/** Returns how many conversions were made, or −1 if the input ended before the first. */
function scanSteps(
  input: string,
  steps: (string | Conversion)[],
  store: (target: number, value: Value) => void,
): number {
  let at = 0;
  let count = 0;
  for (const step of steps) {
    pace();
    if (typeof step === 'string') {
      if (isSpace(step.charCodeAt(0))) at = skipWhile(input, at, isSpace);
      else if (at === input.length) return count || -1;
      else if (input[at++] !== step) break;
      continue;
    }
    if (!'nc['.includes(step.letter)) at = skipWhile(input, at, isSpace);
    const field = input.slice(at, at + (step.width || (step.letter === 'c' ? 1 : Infinity)));
    if (step.letter !== 'n' && field === '') return count || -1;
    const found: [Value, number] | null = step.letter === 'n' ? [at, 0] : readField(field, step);
    if (found === null) return step.letter !== '[' && /^[+-]?\.?$/.test(input.slice(at)) ? count || -1 : count;
    if (step.target !== null) store(step.target, found[0]);
    at += found[1];
    count++;
  }
  return count;
}

/** What sscanf() returns: the values, or with variables to assign, their number. */
export function scanString(input: string, format: string, variables: readonly Ref[]): Value {
  const { steps, results } = parseFormat(untilNul(format), variables.length);
  if (variables.length > 0) {
    return scanSteps(untilNul(input), steps, (target, value) => assignToRef(variables[target], value));
  }
  const values = new Array<Value>(results).fill(null);
  return scanSteps(untilNul(input), steps, (target, value) => (values[target] = value)) < 0 ? null : listOf(values);
}

builtin(
  'sscanf(string $string, string $format, mixed &...$vars): array|int|null',
  (string, format, ...vars) => scanString(string, format, vars),
  { elements: newString },
);
