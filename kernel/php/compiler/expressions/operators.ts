// Operators and casts. Each tests inline for its common case, so that V8 learns the types at each place apart.
import type { BinaryOperator, CastType, CompoundOperator, Expression, ExpressionOf } from '../../syntax/ast.ts';
import { PhpArray } from '../../values/array.ts';
import { PhpFloat } from '../../values/value.ts';
import { type Borrowed, constantOf, Local, type Operand, peek, read, type ValueType } from '../code/operands.ts';
import { exactly, type Optimizer } from '../code/optimizer.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { negate, toBoolean } from './conditions.ts';
import { compileExpression, givesVariable } from './expression.ts';
import { extendFormula } from './formulas.ts';

const FUNCTIONS: Record<CompoundOperator, string> = {
  '+': 'add', '-': 'subtract', '*': 'multiply', '/': 'divide', '%': 'modulo', '**': 'power', '.': 'concat',
  '<<': 'shiftLeft', '>>': 'shiftRight', '&': 'bitwiseAnd', '|': 'bitwiseOr', '^': 'bitwiseXor',
};

/** For ints beyond 32 bits, as in hashing: the upper and the lower half apart. */
const WIDE_BITWISE = Object.fromEntries(['&', '|', '^'].map((operator) =>
  [operator, `(floor(a/2**32)${operator}floor(b/2**32))*2**32+((a${operator}b)>>>0)`]));

/** An operand under a scratch name, with the conditions on it that are not known to hold already. */
interface Term { load: string; isNumber: string; isInt: string; isSmall: string; becomesText: string }

function termOf(operand: Operand, name: string): Term {
  const constant = constantOf(operand);
  if (constant instanceof PhpFloat) {
    const load = `${name}=${Object.is(constant.value, -0) ? '-0' : constant.value}`;
    return { load, isNumber: 'true', isInt: 'false', isSmall: 'false', becomesText: 'false' };
  }
  const load = `${name}=${peek(operand)}`;
  if (typeof constant === 'number') {
    const isInt = `${Number.isSafeInteger(constant)}`;
    return { load, isNumber: 'true', isInt, isSmall: `${(constant | 0) === constant}`, becomesText: isInt === 'true' ? `(${name}="${constant}",true)` : 'false' };
  }
  const isNumber = `typeof ${name}==='number'`;
  const becomesText = operand.type === 'string' ? 'true' : `(typeof ${name}==='string'||isSafe(${name})&&(${name}=''+${name},true))`;
  return { load, isNumber, isInt: `isSafe(${name})`, isSmall: `${isNumber}&&(${name}|0)===${name}`, becomesText };
}

function all(...conditions: string[]): string {
  return conditions.includes('false') ? 'false' : conditions.filter((condition) => condition !== 'true').join('&&') || 'true';
}

function arithmeticTest(operator: CompoundOperator, a: Term, b: Term): string | null {
  const ints = all(a.isInt, b.isInt);
  switch (operator) {
    // An integral float needs a box, and a result beyond 2^53 a bigint: both are left to the general case.
    case '+': case '-': return all(a.isNumber, b.isNumber, `(isSafe(r=a${operator}b)?${ints}:r!==floor(r))`);
    case '*': return all(a.isNumber, b.isNumber, `(isSafe(r=a*b)?${all(ints, '(r+=0,true)')}:r!==floor(r))`);
    case '/': return all(a.isNumber, b.isNumber, 'b!==0', `((r=a/b)!==floor(r)||${all(ints, 'a%b===0', '(r+=0,true)')})`);
    case '%': return all(ints, 'b!==0', '(r=a%b+0,true)');
    case '&': case '|': case '^': {
      const [small, wide] = [all(a.isSmall, b.isSmall, `(r=a${operator}b,true)`), all(ints, `isSafe(r=${WIDE_BITWISE[operator]})`)];
      return wide === 'false' ? wide : `(${small}||${wide})`;
    }
    case '<<': return all(a.isInt, b.isSmall, 'b>=0&&b<31', 'isSafe(r=a*(1<<b))');
    case '>>': return all(a.isInt, b.isSmall, 'b>=0&&b<31', '(r=(a|0)===a?a>>b:floor(a/(1<<b)),true)');
    case '.': return all(a.becomesText, b.becomesText, '(r=a+b,true)');
    case '**': return null;
  }
}

/** A condition that, when true, leaves the left operand in `a` and an uncounted result in `r`. */
export function fastArithmetic(operator: CompoundOperator, left: Operand, right: Operand): string | null {
  const [a, b] = [termOf(left, 'a'), termOf(right, 'b')];
  const test = arithmeticTest(operator, a, b);
  return test === null || test === 'false' ? null : `(${a.load},${b.load},${test})`;
}

function resultType(operator: CompoundOperator, left: Operand, right: Operand): ValueType {
  if (operator === '.') return 'string';
  if (operator === '+') return [left, right].every(({ type }) => type === 'any' || type === 'array') ? 'any' : 'number';
  return operator === '&' || operator === '|' || operator === '^' ? 'scalar' : 'number';
}

function exactConcatenation(fast: Optimizer, left: Operand, right: Operand): Borrowed | null {
  return exactly(fast, left, 'string', (js, type) => (type === 'string' && fast.typeOf(right) === 'string' ? `${js}+${peek(right)}` : null));
}

function arithmetic(c: FunctionCompiler, operator: CompoundOperator, left: Operand, right: Operand): Operand {
  if (operator === '.' && left.type === 'string' && right.type === 'string') return c.compute('concat', 'string', `${peek(left)}+${peek(right)}`, left, right);
  const result = c.operation({
    opcode: FUNCTIONS[operator], operands: [left, right], type: resultType(operator, left, right), owned: true,
    exact: (fast) => (operator === '.' ? exactConcatenation(fast, left, right) : null),
    fast: (fast) => fastArithmetic(operator, fast.view(left), fast.view(right)), fastIsScalar: true, slow: `${FUNCTIONS[operator]}(${read(left)},${read(right)})`,
  });
  return extendFormula(c, operator, [left, right], result);
}

export function identity(c: FunctionCompiler, left: Operand, right: Operand): Operand {
  const isPlain = (operand: Operand): boolean => {
    const constant = constantOf(operand);
    return constant === undefined ? operand.type === 'bool' || operand.type === 'string' : !(constant instanceof PhpArray || constant instanceof PhpFloat);
  };
  const [plain, other] = isPlain(left) ? [left, right] : [right, left];
  if (isPlain(plain) && !(other instanceof Local)) return c.compute('IS_IDENTICAL', 'bool', `${peek(other)}===${peek(plain)}`, left, right);
  const fast = (): string => {
    if (isPlain(plain)) return `(a=${peek(other)})!==undefined&&(r=a===${peek(plain)},true)`;
    const isSet = [left instanceof Local ? 'a!==undefined' : 'true', right instanceof Local ? 'b!==undefined' : 'true'];
    return `(a=${peek(left)},b=${peek(right)},${all(...isSet, '((r=a===b)||!(a instanceof PhpArray||a instanceof PhpFloat))')})`;
  };
  const exact = (optimizer: Optimizer): Borrowed | null => {
    const known = optimizer.view(right);
    const isExact = !(known instanceof Local) && (isPlain(known) || isPlain(optimizer.view(left)));
    return exactly(optimizer, left, 'bool', (js) => (isExact ? `${js}===${peek(known)}` : null));
  };
  return c.operation({ opcode: 'IS_IDENTICAL', operands: [left, right], type: 'bool', exact, fast, slow: `identical(${read(left)},${read(right)})` });
}

/** A constant string that is plainly not numeric, so `==` compares it as text. */
function isWord(operand: Operand): boolean {
  const constant = constantOf(operand);
  return typeof constant === 'string' && !/\d/.test(constant);
}

export function comparison(c: FunctionCompiler, operator: '==' | '<' | '<=' | '<=>', left: Operand, right: Operand): Operand {
  const fast = (): string => {
    const [a, b] = [termOf(left, 'a'), termOf(right, 'b')];
    const outcome = operator === '<=>' ? 'a===b?0:a<b?-1:1' : `a${operator === '==' ? '===' : operator}b`;
    const texts = operator === '==' && [left, right].some(isWord) ? `||typeof a==='string'&&typeof b==='string'&&(r=a===b,true)` : '';
    return `(${a.load},${b.load},${all(a.isNumber, b.isNumber, `(r=${outcome},true)`)}${texts})`;
  };
  const operands = `(${read(left)},${read(right)})`;
  const result = c.operation({
    opcode: 'COMPARE', operands: [left, right], type: operator === '<=>' ? 'number' : 'bool', fast, fastIsScalar: true,
    slow: operator === '==' ? `looseEquals${operands}` : `compare${operands}${operator === '<=>' ? '' : `${operator}0`}`,
  });
  return extendFormula(c, operator, [left, right], result);
}

function applyBinary(c: FunctionCompiler, operator: BinaryOperator, left: Operand, right: Operand): Operand {
  switch (operator) {
    case '===': return identity(c, left, right);
    case '!==': return negate(c, identity(c, left, right));
    case '==': case '<': case '<=': case '<=>': return comparison(c, operator, left, right);
    case '!=': return negate(c, comparison(c, '==', left, right));
    case '>': return comparison(c, '<', right, left);
    case '>=': return comparison(c, '<=', right, left);
    case 'xor': return c.operation({ opcode: 'BOOL_XOR', operands: [left, right], type: 'bool', slow: `toBool(${read(left)})!==toBool(${read(right)})` });
    default: return arithmetic(c, operator, left, right);
  }
}

const COMMUTATIVE = new Set<BinaryOperator>(['*', '&', '|', '^', 'xor', '==', '!=', '===', '!==']);

/** Zend's operand types in their order: constant, TMP, VAR, compiled variable. */
function rankOf(node: Expression, operand: Operand): number {
  return operand instanceof Local ? 3 : constantOf(operand) !== undefined ? 0 : givesVariable(node) ? 2 : 1;
}

export function compileBinary(c: FunctionCompiler, { operator, left, right }: ExpressionOf<'binary'>): Operand {
  const [a, b] = [compileExpression(c, left), compileExpression(c, right)];
  if (operator === '.' && constantOf(b) instanceof PhpArray) return arithmetic(c, '.', constantOf(a) === undefined ? a : castTo(c, 'string', a), castTo(c, 'string', b));
  // Zend swaps these to need fewer handlers, which shows in messages and in the order of release.
  return COMMUTATIVE.has(operator) && rankOf(left, a) < rankOf(right, b) ? applyBinary(c, operator, b, a) : applyBinary(c, operator, a, b);
}

export function compileUnary(c: FunctionCompiler, node: ExpressionOf<'unary'>): Operand {
  const operand = compileExpression(c, node.operand);
  if (node.operator === '!') return negate(c, toBoolean(c, operand));
  if (node.operator !== '~') return arithmetic(c, '*', operand, c.constant(node.operator === '-' ? -1 : 1));
  const fast = (): string => `typeof(a=${peek(operand)})==='number'&&(a|0)===a&&(r=~a,true)`;
  return c.operation({ opcode: 'BW_NOT', operands: [operand], type: 'scalar', fast, fastIsScalar: true, slow: `bitwiseNot(${read(operand)})` });
}

export function castTo(c: FunctionCompiler, type: CastType, operand: Operand): Operand {
  const cast = { opcode: 'CAST', operands: [operand], fastIsScalar: true };
  const [raw, value] = [peek(operand), read(operand)];
  switch (type) {
    case 'bool': return toBoolean(c, operand);
    case 'int': return c.operation({ ...cast, type: 'number', fast: () => `typeof(r=${raw})==='number'&&isSafe(r=Math.trunc(r)+0)`, slow: `toInt(${value})` });
    case 'float': return c.operation({ ...cast, type: 'number', slow: `float(toFloat(${value}))` });
    case 'string':
      if (operand.type === 'string') return operand;
      return c.operation({
        ...cast, type: 'string', exact: (fast) => exactly(fast, operand, 'string', (js, known) => (known === 'string' ? js : null)),
        fast: () => `typeof(r=${raw})==='string'||isSafe(r)&&(r=''+r,true)`, slow: `toStr(${value})`,
      });
    case 'array': return c.operation({ ...cast, type: 'array', slow: `toArray(${value})` });
    case 'object': return c.operation({ ...cast, type: 'object', slow: `toObject(${value})` });
    case 'unset': return c.fail('The (unset) cast is no longer supported');
  }
}

/** Each part becomes text as soon as it is evaluated. With only two, that waits for both, as for `.`. */
export function compileInterpolation(c: FunctionCompiler, parts: Expression[]): Operand {
  if (parts.length === 0) return c.constant('');
  const first = compileExpression(c, parts[0]);
  const start = parts.length === 2 ? first : castTo(c, 'string', first);
  return parts.slice(1).reduce((text, part) => arithmetic(c, '.', text, compileExpression(c, part)), start);
}
