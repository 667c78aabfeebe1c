// Expressions that branch.
import type { Expression, ExpressionOf } from '../../syntax/ast.ts';
import { isInt } from '../../values/value.ts';
import { AT } from '../code/marks.ts';
import { borrow, Borrowed, constantOf, Local, NULL, type Operand, peek, read, readQuietly, type Temp, type ValueType } from '../code/operands.ts';
import { exactly } from '../code/optimizer.ts';
import { fold } from '../folding.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { either } from './assignments.ts';
import { checkVariable, compileExpression, compileQuietly } from './expression.ts';
import { identity } from './operators.ts';
import { quietTemp } from './reads.ts';

function truthCode(js: string, type: ValueType): string | null {
  return type === 'bool' ? js : type === 'array' ? `${js}.size>0` : type === 'string' ? `truthOf(${js})` : null;
}

export function toBoolean(c: FunctionCompiler, operand: Operand): Operand {
  if (operand.type === 'bool') return operand;
  return c.operation({
    opcode: 'BOOL', operands: [operand], type: 'bool', slow: `toBool(${read(operand)})`,
    exact: (fast) => exactly(fast, operand, 'bool', truthCode), fast: () => `(r=${peek(operand)})===true||r===false||(r=truthOf(r))!==undefined`,
  });
}

export function negate(c: FunctionCompiler, truth: Operand): Operand {
  const result = c.temp('bool');
  c.emit('BOOL_NOT', `${result.js}=${peek(truth)}===false;`, { operands: [truth], results: [result] });
  return result;
}

export function jumpOnTruth(c: FunctionCompiler, truth: Operand, when: boolean, label: number): void {
  c.jumpIf(`${peek(truth)}===${when}`, label, { operands: [truth] });
}

/** Jumps if the expression's truth is `when`, and falls through otherwise. */
export function compileBranch(c: FunctionCompiler, node: Expression, when: boolean, label: number): void {
  c.line = node.line;
  if (node.kind === 'unary' && node.operator === '!') return compileBranch(c, node.operand, !when, label);
  if (node.kind !== 'logical' || fold(node, c.context) !== undefined) return jumpOnTruth(c, toBoolean(c, compileExpression(c, node)), when, label);
  const decides = node.operator === '||';
  const decided = decides === when ? label : c.label();
  compileBranch(c, node.left, decides, decided);
  compileBranch(c, node.right, when, label);
  if (decided !== label) c.place(decided);
}

/** Gives one of two values. `test` jumps to its label for the second. */
function choose(c: FunctionCompiler, test: (otherwise: number) => void, first: () => Operand, second: () => Operand, result: Temp): Operand {
  const [otherwise, end] = [c.label(), c.label()];
  test(otherwise);
  c.moveInto(result, first());
  c.jump(end);
  c.withdraw(result);
  c.place(otherwise);
  c.moveInto(result, second());
  c.place(end);
  return result;
}

export function compileLogical(c: FunctionCompiler, node: ExpressionOf<'logical'>): Operand {
  return choose(c, (otherwise) => compileBranch(c, node, false, otherwise), () => c.constant(true), () => c.constant(false), c.temp('bool'));
}

export function compileConjunction(c: FunctionCompiler, terms: (() => Operand)[]): Operand {
  if (terms.length === 1) return terms[0]();
  const test = (otherwise: number): void => terms.forEach((term) => jumpOnTruth(c, term(), false, otherwise));
  return choose(c, test, () => c.constant(true), () => c.constant(false), c.temp('bool'));
}

function checkNesting(c: FunctionCompiler, { condition, ifTrue }: ExpressionOf<'ternary'>): void {
  if (condition.kind !== 'ternary' || condition.parenthesized || (condition.ifTrue === null && ifTrue === null)) return;
  const [written, left, right] = condition.ifTrue === null ? ['a ?: b ? c : d', '(a ?: b) ? c : d', 'a ?: (b ? c : d)']
    : ifTrue === null ? ['a ? b : c ?: d', '(a ? b : c) ?: d', 'a ? b : (c ?: d)']
    : ['a ? b : c ? d : e', '(a ? b : c) ? d : e', 'a ? b : (c ? d : e)'];
  c.fail(`Unparenthesized \`${written}\` is not supported. Use either \`${left}\` or \`${right}\``);
}

export function compileTernary(c: FunctionCompiler, node: ExpressionOf<'ternary'>): Operand {
  const { condition, ifTrue, ifFalse } = node;
  checkNesting(c, node);
  if (ifTrue !== null) {
    const test = (otherwise: number): void => compileBranch(c, condition, false, otherwise);
    return choose(c, test, () => compileExpression(c, ifTrue), () => compileExpression(c, ifFalse), c.temp('any'));
  }
  const value = c.toTemp(compileExpression(c, condition));
  const truth = toBoolean(c, borrow(value));
  return either(c, `${peek(truth)}===true`, () => {
    c.free(truth);
    return value;
  }, () => {
    c.free(truth, value);
    return compileExpression(c, ifFalse);
  });
}

export function compileCoalesce(c: FunctionCompiler, { left, right }: ExpressionOf<'coalesce'>): Operand {
  const value = c.toTemp(quietTemp(c, compileQuietly(c, left)));
  return either(c, `${value.js}!==null`, () => value, () => {
    c.emit('COALESCE', '', { operands: [value] });
    return compileExpression(c, right);
  });
}

export function compileMatch(c: FunctionCompiler, node: ExpressionOf<'match'>): Operand {
  const subject = compileExpression(c, node.subject);
  const [fallback, duplicate] = node.arms.filter(({ conditions }) => conditions === null);
  if (duplicate !== undefined) c.fail('Match expressions may only contain one default arm', duplicate.line);
  // With a jump table, Zend reads the subject just once.
  const keys = node.arms.flatMap(({ conditions }) => conditions ?? []).map((condition) => fold(condition, c.context));
  const isReadOnce = keys.length !== 1 && keys.every((key) => typeof key === 'string' || isInt(key));
  if (isReadOnce) checkVariable(c, subject);
  const view = isReadOnce && subject instanceof Local ? new Borrowed(readQuietly(subject), 'any') : borrow(subject);
  const bodies = node.arms.map(() => c.label());
  const end = c.label();
  node.arms.forEach(({ conditions }, arm) => {
    for (const condition of conditions ?? []) {
      const value = compileExpression(c, condition);
      if (isReadOnce || (condition.kind === 'constant' && constantOf(value) !== undefined)) c.line = node.line;
      jumpOnTruth(c, identity(c, view, value), true, bodies[arm]);
    }
  });
  if (fallback === undefined) c.emit('MATCH_ERROR', `${AT};throw unhandledMatch(${subject instanceof Local ? `${subject.slot}??null` : readQuietly(view)});`);
  else c.jump(bodies[node.arms.indexOf(fallback)]);
  if (node.arms.length === 0) {
    c.free(subject);
    return NULL;
  }
  const result = c.temp('any');
  node.arms.forEach(({ body }, arm) => {
    c.withdraw(result);
    c.place(bodies[arm]);
    c.moveInto(result, compileExpression(c, body));
    c.jump(end);
  });
  c.place(end);
  c.free(subject);
  return result;
}
