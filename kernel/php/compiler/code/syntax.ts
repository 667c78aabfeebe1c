// JavaScript's statements and operators, as fragments.
import { type Js, js, NOTHING, type Part, type Target, Template, writing } from './fragment.ts';

/** `true` and `false` are known as the code is made, and fold away. */
export type Condition = Js | boolean;

/** Joins any number of parts. Lists of one length share their text, and so have one shape. */
function joiner(open: string, separator: string, close: string): (parts: readonly Part[]) => Template {
  const texts: string[][] = [[open + close]];
  const textFor = (length: number): string[] => [open, ...new Array<string>(length - 1).fill(separator), close];
  return (parts) => new Template((texts[parts.length] ??= textFor(parts.length)), parts);
}

const joinStatements = joiner('', ' ', '');
const joinWithAnd = joiner('', ' && ', '');
const joinWithOr = joiner('(', ' || ', ')');

export const list = joiner('', ', ', '');

export function statements(...parts: Js[]): Js {
  let length = 0;
  for (let at = 0; at < parts.length; at++) if (parts[at] !== NOTHING) parts[length++] = parts[at];
  if (length < 2) return length === 0 ? NOTHING : parts[0];
  return joinStatements(length === parts.length ? parts : parts.slice(0, length));
}

/** An expression as a statement. */
export function run(expression: Js): Js {
  return js`${expression};`;
}

function noteWrite(target: Target, code: Js): Js {
  return target.kind === 'template' ? code : writing(target.kind === 'slot' ? target.local : target, code);
}

/** An assignment as an expression. Always set a variable or a temporary through here, so that the write is known. */
export function assign(target: Target, value: Part): Js {
  return noteWrite(target, js`(${target} = ${value})`);
}

/** The same as a statement. */
export function store(target: Target, value: Part): Js {
  return noteWrite(target, js`${target} = ${value};`);
}

export function when(condition: Condition, then: Js, otherwise: Js = NOTHING): Js {
  return otherwise === NOTHING
    ? js`if (${condition}) { ${then} }`
    : js`if (${condition}) { ${then} } else { ${otherwise} }`;
}

export function unless(condition: Condition, then: Js): Js {
  return js`if (!(${condition})) { ${then} }`;
}

/** Test a boolean with `=== true`: V8 does not know that it is one, and would try every kind of falsy value. */
export function all(...conditions: Condition[]): Condition {
  if (conditions.includes(false)) return false;
  const open = conditions.includes(true) ? conditions.filter((condition) => condition !== true) : conditions;
  return open.length < 2 ? (open[0] ?? true) : joinWithAnd(open);
}

export function any(...conditions: Condition[]): Condition {
  const open = conditions.includes(false) ? conditions.filter((condition) => condition !== false) : conditions;
  return open.length < 2 ? (open[0] ?? false) : joinWithOr(open);
}

/** A condition that stores, and always holds. */
export function setting(target: Target, value: Part): Js {
  return noteWrite(target, js`(${target} = ${value}, true)`);
}
