// The common cases of the operators, for optimized code. The tests are inline, so that V8 learns the types of each
// place in the source separately.
import type { CompoundOperator } from '../../syntax/ast.ts';
import { PhpFloat } from '../../values/value.ts';
import { type Js, js, type Lvalue, NOTHING } from '../code/fragment.ts';
import { rt } from '../code/helpers.ts';
import { constantOf, type Operand, peek } from '../code/operands.ts';
import { LEFT, RESULT, RIGHT } from '../code/registers.ts';
import { all, any, assign, type Condition, setting } from '../code/syntax.ts';
import { holdsText, isNumber } from '../code/value-tests.ts';

/** An operand in a register, with the conditions on it that are not known already. */
interface Term {
  load: Js;
  isNumber: Condition;
  isInt: Condition;
  /** It fits in 32 bits. */
  isSmall: Condition;
}

function termOf(operand: Operand, register: Lvalue): Term {
  const constant = constantOf(operand);
  if (constant instanceof PhpFloat) {
    return { load: assign(register, constant.value), isNumber: true, isInt: false, isSmall: false };
  }
  const load = assign(register, peek(operand));
  if (typeof constant === 'number') {
    const isInt = Number.isSafeInteger(constant);
    return { load, isNumber: true, isInt, isSmall: (constant | 0) === constant };
  }
  const unknown = register === LEFT ? UNKNOWN_LEFT : UNKNOWN_RIGHT;
  return { ...unknown, load };
}

function unknownTerm(register: Lvalue): Term {
  const isSmall = js`${isNumber(register)} && (${register} | 0) === ${register}`;
  return { load: NOTHING, isNumber: isNumber(register), isInt: rt.isSafe(register), isSmall };
}

const UNKNOWN_LEFT = unknownTerm(LEFT);
const UNKNOWN_RIGHT = unknownTerm(RIGHT);

const IS_FRACTION = js`result !== ${rt.floor(RESULT)}`;
/** An int has no −0. */
const CLEAR_SIGN = js`(result += 0, true)`;
const IS_SHORT_SHIFT = js`right >= 0 && right < 31`;

/** A whole float needs a box, and a result beyond 2^53 a bigint: both are left to the general case. */
function sumOrProduct(a: Term, b: Term, outcome: Js, ifWhole: Condition = true): Condition {
  const isExact = js`(${rt.isSafe(assign(RESULT, outcome))} ? ${all(a.isInt, b.isInt, ifWhole)} : ${IS_FRACTION})`;
  return all(a.isNumber, b.isNumber, isExact);
}

/**
 * JavaScript's bitwise operators take 32 bits. So for larger ints, as in hashing, the two halves are done separately.
 */
function bitwise(a: Term, b: Term, apply: (left: Js, right: Js) => Js): Condition {
  const upper = apply(rt.floor(js`left / 2 ** 32`), rt.floor(js`right / 2 ** 32`));
  const wide = js`${upper} * 2 ** 32 + (${apply(LEFT, RIGHT)} >>> 0)`;
  return any(
    all(a.isSmall, b.isSmall, setting(RESULT, apply(LEFT, RIGHT))),
    all(a.isInt, b.isInt, rt.isSafe(assign(RESULT, wide))),
  );
}

function arithmeticTest(operator: CompoundOperator, a: Term, b: Term): Condition {
  switch (operator) {
    case '+':
      return sumOrProduct(a, b, js`left + right`);
    case '-':
      return sumOrProduct(a, b, js`left - right`);
    case '*':
      return sumOrProduct(a, b, js`left * right`, CLEAR_SIGN);
    case '/': {
      const dividesEvenly = all(a.isInt, b.isInt, js`left % right === 0`, CLEAR_SIGN);
      return all(
        a.isNumber,
        b.isNumber,
        js`right !== 0`,
        js`(result = left / right, ${any(IS_FRACTION, dividesEvenly)})`,
      );
    }
    case '%':
      return all(a.isInt, b.isInt, js`right !== 0`, setting(RESULT, js`left % right + 0`));
    case '&':
      return bitwise(a, b, (left, right) => js`(${left} & ${right})`);
    case '|':
      return bitwise(a, b, (left, right) => js`(${left} | ${right})`);
    case '^':
      return bitwise(a, b, (left, right) => js`(${left} ^ ${right})`);
    case '<<':
      return all(a.isInt, b.isSmall, IS_SHORT_SHIFT, rt.isSafe(js`result = left * (1 << right)`));
    case '>>': {
      const shifted = js`(left | 0) === left ? left >> right : ${rt.floor(js`left / (1 << right)`)}`;
      return all(a.isInt, b.isSmall, IS_SHORT_SHIFT, setting(RESULT, shifted));
    }
    case '.':
    case '**':
      return false;
  }
}

/** When it holds, the left operand is in `left` and an uncounted result in `result`. */
export function fastArithmetic(operator: CompoundOperator, left: Operand, right: Operand): Condition {
  const [a, b] = [termOf(left, LEFT), termOf(right, RIGHT)];
  const test = arithmeticTest(operator, a, b);
  return test !== false && js`(${a.load}, ${b.load}, ${test})`;
}

export type Comparison = '==' | '<' | '<=' | '<=>';

const COMPARISONS: Record<Comparison, Js> = {
  '==': js`left === right`,
  '<': js`left < right`,
  '<=': js`left <= right`,
  '<=>': js`left === right ? 0 : left < right ? -1 : 1`,
};

/** A constant string that is plainly not numeric, so `==` compares it as text. */
function isWord(operand: Operand): boolean {
  const constant = constantOf(operand);
  return typeof constant === 'string' && !/\d/.test(constant);
}

export function comparesTexts(operator: Comparison, left: Operand, right: Operand): boolean {
  return operator === '==' && (isWord(left) || isWord(right));
}

export function fastComparison(operator: Comparison, left: Operand, right: Operand): Condition {
  const [a, b] = [termOf(left, LEFT), termOf(right, RIGHT)];
  const compare = setting(RESULT, COMPARISONS[operator]);
  const ofTexts = comparesTexts(operator, left, right) && all(holdsText(LEFT), holdsText(RIGHT), compare);
  return js`(${a.load}, ${b.load}, ${any(all(a.isNumber, b.isNumber, compare), ofTexts)})`;
}
