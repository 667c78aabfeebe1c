// Operators and casts.
import { request } from '../../runtime/request.ts';
import type { BinaryOperator, CastType, CompoundOperator, Expression, ExpressionOf } from '../../syntax/ast.ts';
import { PhpArray } from '../../values/array.ts';
import { PhpFloat } from '../../values/value.ts';
import { type Js, js } from '../code/fragment.ts';
import { rt } from '../code/helpers.ts';
import type { Opcode } from '../code/opcodes.ts';
import {
  Borrowed,
  constantOf,
  isStringType,
  Local,
  type Operand,
  peek,
  read,
  type Temp,
  type ValueType,
} from '../code/operands.ts';
import type { Operation } from '../code/operation.ts';
import { LEFT, RESULT, RIGHT } from '../code/registers.ts';
import { all, any, assign, type Condition, setting } from '../code/syntax.ts';
import { isNumber, isSet, unboxedCode } from '../code/value-tests.ts';
import { deprecate } from '../declarations/errors.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { negate, toBoolean } from './conditions.ts';
import { compileExpression, givesVariable } from './expression.ts';
import { comparesTexts, type Comparison, fastArithmetic, fastComparison } from './fast-arithmetic.ts';
import { extendFormula } from './formulas.ts';
import { castToString, compileConcat } from './strings.ts';

const OPERATORS: Record<Exclude<CompoundOperator, '.'>, [Opcode, (left: Js, right: Js) => Js]> = {
  '+': ['ADD', rt.add],
  '-': ['SUB', rt.subtract],
  '*': ['MUL', rt.multiply],
  '/': ['DIV', rt.divide],
  '%': ['MOD', rt.modulo],
  '**': ['POW', rt.power],

  '<<': ['SL', rt.shiftLeft],
  '>>': ['SR', rt.shiftRight],
  '&': ['BW_AND', rt.bitwiseAnd],
  '|': ['BW_OR', rt.bitwiseOr],
  '^': ['BW_XOR', rt.bitwiseXor],
};

/** On two strings, these give a string. */
export function isBitwise(operator: CompoundOperator): boolean {
  return operator === '&' || operator === '|' || operator === '^';
}

function resultType(operator: CompoundOperator, left: Operand, right: Operand): ValueType {
  if (operator === '+') return [left, right].every(({ type }) => type === 'any' || type === 'array') ? 'any' : 'number';
  return isBitwise(operator) && left.type !== 'number' && right.type !== 'number' ? 'any' : 'number';
}

function arithmetic(c: FunctionCompiler, operator: CompoundOperator, left: Operand, right: Operand): Operand {
  if (operator === '.') return compileConcat(c, left, right);
  const [opcode, apply] = OPERATORS[operator];
  const type = resultType(operator, left, right);
  const isProbed = isBitwise(operator) && type === 'any';
  const result = c.operation({
    opcode,
    operands: [left, right],
    type,
    general: () => apply(read(left), read(right)),
    owned: true,
    fastPath: (optimizer) =>
      (!isProbed || (optimizer.expected()?.type ?? 'number') === 'number') &&
      fastArithmetic(operator, optimizer.view(left), optimizer.view(right)),
    fastIsScalar: true,
    isProbed,
  });
  return extendFormula(c, operator, [left, right], result);
}

/** If one side is like this, JavaScript's `===` gives the same as PHP's, once strings are unboxed. */
function isPlain(operand: Operand): boolean {
  const constant = constantOf(operand);
  if (constant === undefined) return operand.type === 'bool' || isStringType(operand.type);
  return !(constant instanceof PhpArray || constant instanceof PhpFloat);
}

function plainIdentity(left: Temp | Borrowed, right: Temp | Borrowed): Js {
  if (!isStringType(left.type) && !isStringType(right.type)) return js`(${left} === ${right})`;
  return js`(${unboxedCode(left, left.type)} === ${unboxedCode(right, right.type)})`;
}

const ARE_PRIMITIVE = js`typeof left !== 'object' && typeof right !== 'object'`;
const IS_SETTLED = any(
  js`(result = left === right)`,
  ARE_PRIMITIVE,
  isSet(assign(RESULT, rt.identicalUnlessArrays(LEFT, RIGHT))),
);

function fastIdentity(left: Operand, right: Operand): Condition {
  const [plain, other] = isPlain(left) ? [left, right] : [right, left];
  if (!(plain instanceof Local) && isPlain(plain)) {
    return all(isSet(assign(LEFT, peek(other))), setting(RESULT, plainIdentity(new Borrowed(LEFT, 'any'), plain)));
  }
  const test = all(!(left instanceof Local) || isSet(LEFT), !(right instanceof Local) || isSet(RIGHT), IS_SETTLED);
  return js`(left = ${peek(left)}, right = ${peek(right)}, ${test})`;
}

/** Null if either may not be set, or neither is plain. */
function exactIdentity(left: Operand, right: Operand): Borrowed | null {
  if (left instanceof Local || right instanceof Local || !(isPlain(left) || isPlain(right))) return null;
  return new Borrowed(plainIdentity(left, right), 'bool');
}

export function identity(c: FunctionCompiler, left: Operand, right: Operand): Operand {
  const exact = exactIdentity(left, right);
  if (exact !== null) return c.compute('IS_IDENTICAL', 'bool', exact, left, right);
  return c.operation({
    opcode: 'IS_IDENTICAL',
    operands: [left, right],
    type: 'bool',
    general: () => rt.identical(read(left), read(right)),
    exact: (optimizer) => exactIdentity(optimizer.view(left), optimizer.view(right)),
    fastPath: () => fastIdentity(left, right),
  });
}

const COMPARISONS: Record<Comparison, [Opcode, (left: Js, right: Js) => Js]> = {
  '==': ['IS_EQUAL', rt.looseEquals],
  '<': ['IS_SMALLER', (left, right) => js`${rt.compare(left, right)} < 0`],
  '<=': ['IS_SMALLER_OR_EQUAL', (left, right) => js`${rt.compare(left, right)} <= 0`],
  '<=>': ['SPACESHIP', rt.compare],
};

export function comparison(c: FunctionCompiler, operator: Comparison, left: Operand, right: Operand): Operand {
  const [opcode, apply] = COMPARISONS[operator];
  const result = c.operation({
    opcode,
    operands: [left, right],
    type: operator === '<=>' ? 'number' : 'bool',
    general: () => apply(read(left), read(right)),
    fastPath: () => fastComparison(operator, left, right),
    fastIsScalar: !comparesTexts(operator, left, right),
  });
  return extendFormula(c, operator, [left, right], result);
}

function exclusiveOr(c: FunctionCompiler, left: Operand, right: Operand): Operand {
  const general = (): Js => js`${rt.toBool(read(left))} !== ${rt.toBool(read(right))}`;
  return c.operation({ opcode: 'BOOL_XOR', operands: [left, right], type: 'bool', general });
}

function applyBinary(c: FunctionCompiler, operator: BinaryOperator, left: Operand, right: Operand): Operand {
  switch (operator) {
    case '===':
      return identity(c, left, right);
    case '!==':
      return negate(c, identity(c, left, right));
    case '==':
    case '<':
    case '<=':
    case '<=>':
      return comparison(c, operator, left, right);
    case '!=':
      return negate(c, comparison(c, '==', left, right));
    case '>':
      return comparison(c, '<', right, left);
    case '>=':
      return comparison(c, '<=', right, left);
    case 'xor':
      return exclusiveOr(c, left, right);
    default:
      return arithmetic(c, operator, left, right);
  }
}

const COMMUTATIVE = new Set<BinaryOperator>(['*', '&', '|', '^', 'xor', '==', '!=', '===', '!==']);

/** Zend's ranking of operands: constant, temporary (TMP), result of a call and the like (VAR), variable. */
function rankOf(node: Expression, operand: Operand): number {
  return operand instanceof Local ? 3 : constantOf(operand) !== undefined ? 0 : givesVariable(node) ? 2 : 1;
}

export function compileBinary(c: FunctionCompiler, { operator, left, right }: ExpressionOf<'binary'>): Operand {
  const [a, b] = [compileExpression(c, left), compileExpression(c, right)];
  if (operator === '.' && constantOf(b) instanceof PhpArray) {
    return arithmetic(c, '.', constantOf(a) === undefined ? a : castTo(c, 'string', a), castTo(c, 'string', b));
  }
  // Zend puts the higher-ranking operand of these operators first, which shows in messages and in the order of release.
  return COMMUTATIVE.has(operator) && rankOf(left, a) < rankOf(right, b)
    ? applyBinary(c, operator, b, a)
    : applyBinary(c, operator, a, b);
}

export function compileUnary(c: FunctionCompiler, node: ExpressionOf<'unary'>): Operand {
  const operand = compileExpression(c, node.operand);
  if (node.operator === '!') return negate(c, toBoolean(c, operand));
  if (node.operator !== '~') return arithmetic(c, '*', operand, c.constant(node.operator === '-' ? -1 : 1));
  return c.operation({
    opcode: 'BW_NOT',
    operands: [operand],
    type: operand.type === 'number' ? 'number' : 'any',
    general: () => rt.bitwiseNot(read(operand)),
    owned: true,
    fastPath: () => all(isNumber(assign(LEFT, peek(operand))), js`(left | 0) === left`, setting(RESULT, js`~left`)),
    fastIsScalar: true,
  });
}

function cast(
  c: FunctionCompiler,
  operand: Operand,
  type: ValueType,
  convert: (value: Js) => Js,
  fast?: Pick<Operation, 'exact' | 'fastPath'>,
): Temp {
  return c.operation({
    opcode: 'CAST',
    operands: [operand],
    type,
    general: () => convert(read(operand)),
    fastIsScalar: true,
    ...fast,
  });
}

function castToInt(c: FunctionCompiler, operand: Operand): Operand {
  const fastPath = (): Condition =>
    all(isNumber(assign(RESULT, peek(operand))), rt.isSafe(js`result = ${rt.trunc(RESULT)} + 0`));
  return cast(c, operand, 'number', rt.toInt, { fastPath });
}

export function castTo(c: FunctionCompiler, type: CastType, operand: Operand): Operand {
  switch (type) {
    case 'bool':
      return toBoolean(c, operand);
    case 'int':
      return castToInt(c, operand);
    case 'float':
      return cast(c, operand, 'number', (value) => rt.float(rt.toFloat(value)));
    case 'string':
      return castToString(c, operand);
    case 'array':
      return cast(c, operand, 'array', rt.toArray);
    case 'object':
      return cast(c, operand, 'object', rt.toObject);
    case 'unset':
      if (request.profile.dropsOldFeatures) c.fail('The (unset) cast is no longer supported');
      deprecate('The (unset) cast is deprecated', c.context, c.line);
      return cast(c, operand, 'any', (value) => js`(${value}, null)`);
  }
}
