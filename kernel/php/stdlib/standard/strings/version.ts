import { argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import { request } from '../../../runtime/request.ts';
import { paceAt } from '../../../values/pacing.ts';
import { splitBytes } from '../../../values/scanning.ts';
import { TextBuilder } from '../../../values/text-builder.ts';
import { builtin } from '../../declare.ts';
import { isDigit, isLetter, untilNul } from './characters.ts';

/** By prefix, in the order in which they are tried. `#` stands for any number. */
const STAGES: [string, number][] = [
  ['dev', 0],
  ['a', 1],
  ['b', 2],
  ['RC', 3],
  ['rc', 3],
  ['#', 4],
  ['p', 5],
];
const ANY_NUMBER = '#N#';
/** The orders that satisfy each operator. */
const OPERATORS = new Map(
  Object.entries({
    '<': [-1],
    lt: [-1],
    '<=': [-1, 0],
    le: [-1, 0],
    '>': [1],
    gt: [1],
    '>=': [0, 1],
    ge: [0, 1],
    '==': [0],
    '=': [0],
    eq: [0],
    '!=': [-1, 1],
    '<>': [-1, 1],
    ne: [-1, 1],
  }),
);

/** Puts one dot wherever the text has a separator, or changes between digits and other characters. */
function canonical(version: string): string {
  if (version[0] === '#') return version;
  const result = new TextBuilder();
  result.add(version[0]);
  let isAfterDot = version[0] === '.';
  for (let at = 1; at < version.length; at++) {
    const code = version.charCodeAt(at);
    const changesKind =
      isDigit(code) !== isDigit(version.charCodeAt(at - 1)) && version[at] !== '.' && version[at - 1] !== '.';
    const isKept = isDigit(code) || isLetter(code) || (changesKind && !'-_+'.includes(version[at]));
    const dot = (changesKind || !isKept) && !isAfterDot ? '.' : '';
    result.add(isKept ? dot + version[at] : dot);
    isAfterDot = !isKept;
  }
  return isAfterDot ? result.text().slice(0, -1) : result.text();
}

function isNumeric(part: string): boolean {
  return isDigit(part.charCodeAt(0));
}

function stage(part: string): number {
  const name = isNumeric(part) ? ANY_NUMBER : part;
  return STAGES.find(([prefix]) => name.startsWith(prefix))?.[1] ?? -7;
}

function compareRest(parts: string[]): number {
  return isNumeric(parts[0]) ? 1 : compareVersions(parts.join('.'), ANY_NUMBER);
}

function compareVersions(first: string, second: string): number {
  if (first === '' || second === '') return Math.sign(first.length - second.length);
  const [left, right] = [first, second].map((version) => splitBytes(canonical(version), '.'));
  let at = 0;
  const hasMore = (parts: string[]): boolean => at < parts.length - Number(parts.at(-1) === '');
  for (; hasMore(left) && hasMore(right); at++) {
    paceAt(at);
    const [one, other] = [left[at], right[at]];
    const order =
      isNumeric(one) && isNumeric(other)
        ? Number.parseInt(one, 10) - Number.parseInt(other, 10)
        : stage(one) - stage(other);
    if (order !== 0) return Math.sign(order);
  }
  if (at < left.length) return compareRest(left.slice(at));
  return at < right.length ? 0 - compareRest(right.slice(at)) : 0;
}

builtin(
  'version_compare(string $version1, string $version2, ?string $operator = null): int|bool',
  (first, second, operator) => {
    const order = compareVersions(untilNul(first), untilNul(second));
    if (operator === null) return order;
    if (!request.profile.versionOperatorsAreExact) {
      return [...OPERATORS].find(([name]) => name.startsWith(untilNul(operator)))?.[1].includes(order) ?? null;
    }
    const orders = OPERATORS.get(operator);
    if (orders === undefined) throw argumentValueError(3, 'must be a valid comparison operator');
    return orders.includes(order);
  },
);
