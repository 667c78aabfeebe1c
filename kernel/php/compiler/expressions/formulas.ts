// Optimized code first tries a run of arithmetic instructions as one JavaScript formula, so that V8 need not allocate
// the intermediate numbers.
import { PhpFloat } from '../../values/value.ts';
import { jumpTo } from '../code/control.ts';
import type { Emitter } from '../code/emitter.ts';
import { type Js, js, Label, type Lvalue } from '../code/fragment.ts';
import { rt } from '../code/helpers.ts';
import { constantOf, type Operand, peek, Temp } from '../code/operands.ts';
import { numbered } from '../code/registers.ts';
import { all, any, statements, store, when } from '../code/syntax.ts';
import { isNumber } from '../code/value-tests.ts';

/** Below this, ints compute as floats do. It also keeps out the result of a division by zero. */
const EXACT_BOUND = 9e15;
const MOST_INSTRUCTIONS = 16;

const ARITHMETIC = {
  '+': (left: Js, right: Js) => js`${left} + ${right}`,
  '-': (left: Js, right: Js) => js`${left} - ${right}`,
  '*': (left: Js, right: Js) => js`${left} * ${right}`,
  '/': (left: Js, right: Js) => js`${left} / ${right}`,
};
const COMPARISONS = {
  '<': (left: Js, right: Js) => js`${left} < ${right}`,
  '<=': (left: Js, right: Js) => js`${left} <= ${right}`,
};
const OPERATORS = { ...ARITHMETIC, ...COMPARISONS };

type Operator = keyof typeof OPERATORS;

function isOperator(operator: string): operator is Operator {
  return operator in OPERATORS;
}

interface Formula {
  operator: Operator;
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
  /** By the operand, or by its value if that is a constant. */
  private readonly inputs = new Map<unknown, Lvalue>();
  private readonly loads: Js[] = [];
  private readonly steps: Js[] = [];
  private readonly bounds: Js[] = [];
  private mayBeInt = true;

  write(formula: Formula, result: Temp, end: Label): Js {
    const isComparison = formula.operator in COMPARISONS;
    const value = isComparison ? this.apply(formula) : this.step(formula);
    const inputs = [...this.inputs.values()];
    // A whole result is an int only if all that went in were. A whole float would need a box.
    const areInts = this.mayBeInt && all(...inputs.map((input) => rt.isSafe(input)));
    const fits = all(...this.bounds, isComparison || any(js`${value} !== ${rt.floor(value)}`, areInts));
    const finish = statements(store(result, isComparison ? value : js`${value} + 0`), jumpTo(end));
    const compute = statements(...this.steps, when(fits, finish));
    return js`{ ${statements(...this.loads, when(all(...inputs.map(isNumber)), compute))} }`;
  }

  private apply({ operator, terms }: Formula): Js {
    if (operator === '/') this.mayBeInt = false;
    return OPERATORS[operator](this.name(terms[0]), this.name(terms[1]));
  }

  private step(formula: Formula): Lvalue {
    const expression = this.apply(formula);
    const name = numbered('step', this.steps.length);
    this.steps.push(js`const ${store(name, expression)}`);
    this.bounds.push(js`${name} < ${EXACT_BOUND} && ${name} > ${-EXACT_BOUND}`);
    return name;
  }

  private name(term: Formula | Operand): Lvalue {
    if ('operator' in term) return this.step(term);
    const constant = constantOf(term);
    if (constant !== undefined && !Number.isSafeInteger(constant)) this.mayBeInt = false;
    let name = this.inputs.get(constant ?? term);
    if (name === undefined) {
      this.inputs.set(constant ?? term, (name = numbered('input', this.inputs.size)));
      this.loads.push(js`const ${store(name, constant instanceof PhpFloat ? constant.value : peek(term))}`);
    }
    return name;
  }
}

/** Call after emitting a binary operation. It joins the operations just before it that made its operands. */
export function extendFormula(emitter: Emitter, operator: string, operands: [Operand, Operand], result: Temp): Temp {
  if (!isOperator(operator) || !operands.every(isNumeric)) return result;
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
    instructions[first].fused = null;
  }
  const formula = { operator, terms, first, last };
  if (operator in ARITHMETIC) formulas.set(result, formula);
  if (first < last) {
    const end = new Label();
    emitter.place(end);
    instructions[first].fused = () => new FormulaWriter().write(formula, result, end);
  }
  return result;
}
