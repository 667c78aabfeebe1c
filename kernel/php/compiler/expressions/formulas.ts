// A run of arithmetic instructions, tried first as one JavaScript formula, so that V8 boxes no number on the way.
import { PhpFloat } from '../../values/value.ts';
import type { Emitter } from '../code/emitter.ts';
import { jumpMark } from '../code/marks.ts';
import { constantOf, type Operand, peek, Temp } from '../code/operands.ts';

/** Below this, ints compute as floats do. It also keeps out the result of a division by zero. */
const EXACT_BOUND = 9e15;
const MOST_INSTRUCTIONS = 16;
const ARITHMETIC = new Set(['+', '-', '*', '/']);
const COMPARISONS = new Set(['<', '<=']);

interface Formula {
  operator: string;
  terms: (Formula | Operand)[];
  /** Its instructions. */
  first: number;
  last: number;
}

const formulas = new WeakMap<Temp, Formula>();

function isNumeric(operand: Operand): boolean {
  const constant = constantOf(operand);
  if (constant === undefined) return operand.type === 'any' || operand.type === 'number' || operand.type === 'scalar';
  return typeof constant === 'number' || (constant instanceof PhpFloat && !Object.is(constant.value, -0));
}

class FormulaWriter {
  private readonly inputs = new Map<string, string>();
  private readonly steps: string[] = [];
  private mayBeInt = true;

  write({ operator, terms }: Formula, result: Temp, jump: string): string {
    const isComparison = COMPARISONS.has(operator);
    const value = isComparison ? terms.map((term) => this.name(term)).join(operator) : this.step(operator, terms);
    const names = [...this.inputs.values()];
    const tests = this.steps.map((_, step) => `m${step}<${EXACT_BOUND}&&m${step}>-${EXACT_BOUND}`);
    if (!isComparison) tests.push(`(${value}!==floor(${value})${this.mayBeInt ? `||${names.map((name) => `isSafe(${name})`).join('&&')}` : ''})`);
    return `{const ${[...this.inputs].map(([source, name]) => `${name}=${source}`).join(',')};if(${names.map((name) => `typeof ${name}==='number'`).join('&&')}){`
      + `const ${this.steps.join(',')};if(${tests.join('&&')}){${result.js}=${value}${isComparison ? '' : '+0'};${jump}}}}`;
  }

  private step(operator: string, terms: Formula['terms']): string {
    const expression = terms.map((term) => this.name(term)).join(operator);
    if (operator === '/') this.mayBeInt = false;
    const name = `m${this.steps.length}`;
    this.steps.push(`${name}=${expression}`);
    return name;
  }

  private name(term: Formula | Operand): string {
    if ('operator' in term) return this.step(term.operator, term.terms);
    const constant = constantOf(term);
    if (constant !== undefined && !Number.isSafeInteger(constant)) this.mayBeInt = false;
    const source = constant instanceof PhpFloat ? `${constant.value}` : peek(term);
    if (!this.inputs.has(source)) this.inputs.set(source, `n${this.inputs.size}`);
    return this.inputs.get(source)!;
  }
}

/** Call after emitting a binary operation. It joins the operations just before it that made its operands. */
export function extendFormula(emitter: Emitter, operator: string, operands: [Operand, Operand], result: Temp): Temp {
  if (!(ARITHMETIC.has(operator) || COMPARISONS.has(operator)) || !operands.every(isNumeric)) return result;
  const { instructions } = emitter;
  const last = instructions.length - 1;
  const terms: Formula['terms'] = [...operands];
  let first = last;
  // The operands may have been swapped, so either can be the later one.
  for (const side of [1, 0, 1]) {
    const term = terms[side];
    const inner = term instanceof Temp ? formulas.get(term) : undefined;
    if (inner?.last !== first - 1 || last - inner.first >= MOST_INSTRUCTIONS) continue;
    terms[side] = inner;
    ({ first } = inner);
    instructions[first].shortcut = null;
  }
  const formula = { operator, terms, first, last };
  if (ARITHMETIC.has(operator)) formulas.set(result, formula);
  if (first < last) {
    const end = emitter.label();
    emitter.place(end);
    instructions[first].shortcut = () => new FormulaWriter().write(formula, result, jumpMark(end));
  }
  return result;
}
