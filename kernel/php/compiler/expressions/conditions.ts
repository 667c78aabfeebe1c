// Expressions that branch.
import { request } from '../../runtime/request.ts';
import type { Expression, ExpressionOf } from '../../syntax/ast.ts';
import { isInt } from '../../values/value.ts';
import { jumpTo, throwCode } from '../code/control.ts';
import { type Js, js, Label, MAY_THROW, NOTHING } from '../code/fragment.ts';
import { rt } from '../code/helpers.ts';
import type { InstructionCode } from '../code/instruction.ts';
import type { Opcode } from '../code/opcodes.ts';
import {
  borrow,
  Borrowed,
  constantOf,
  isStringType,
  Local,
  NULL,
  type Operand,
  peek,
  read,
  readQuietly,
  type Temp,
} from '../code/operands.ts';
import { RESULT, SUBJECT } from '../code/registers.ts';
import { all, assign, type Condition, setting, store, unless } from '../code/syntax.ts';
import { isSet } from '../code/value-tests.ts';
import { deprecate } from '../declarations/errors.ts';
import { fold } from '../folding.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import type { Optimizer } from '../tiers/optimizer.ts';
import { checkVariable, compileExpression, compileQuietly } from './expression.ts';
import { identity } from './operators.ts';
import { quietTemp } from './reads.ts';

function knownTruth(known: Temp | Borrowed): Js | null {
  if (known.type === 'bool') return known;
  return known.type === 'array' ? js`${known}.size > 0` : isStringType(known.type) ? rt.truthOf(known) : null;
}

const CONVERTS_TO_TRUTH = isSet(assign(RESULT, rt.truthOf(RESULT)));
/** A condition that replaces `result` with its truth. It fails for the values that need the general case. */
export const RESULT_TO_TRUTH = js`(result === true || result === false || ${CONVERTS_TO_TRUTH})`;

export function toBoolean(c: FunctionCompiler, operand: Operand): Operand {
  if (operand.type === 'bool') return operand;
  return c.operation({
    opcode: 'BOOL',
    operands: [operand],
    type: 'bool',
    general: () => rt.toBool(read(operand)),
    exact: (optimizer) => optimizer.exactly(operand, 'bool', knownTruth),
    fastPath: () => js`(result = ${peek(operand)}, ${RESULT_TO_TRUTH})`,
  });
}

/** Gives the outcome of a condition on `subject`, which gets the operand's value. */
export function testSubject(c: FunctionCompiler, opcode: Opcode, operand: Operand, test: Js): Temp {
  const exactTest = (known: Js): Js | null => (test.effects & MAY_THROW ? null : js`subject = ${known}, ${test}`);
  return c.operation({
    opcode,
    operands: [operand],
    type: 'bool',
    general: () => js`(subject = ${read(operand)}, ${test})`,
    exact: (optimizer) => optimizer.exactly(operand, 'bool', exactTest),
    fastPath: () => all(isSet(assign(SUBJECT, peek(operand))), setting(RESULT, test)),
  });
}

export function negate(c: FunctionCompiler, truth: Operand): Operand {
  const result = c.temp('bool');
  c.emit('BOOL_NOT', store(result, js`${peek(truth)} === false`), { operands: [truth], results: [result] });
  return result;
}

export function jumpOnTruth(c: FunctionCompiler, truth: Operand, outcome: boolean, label: Label): void {
  c.jumpIf(js`${peek(truth)} === ${outcome}`, label, { operands: [truth] });
}

/** Jumps if the expression's truth is `outcome`, and falls through otherwise. */
export function compileBranch(c: FunctionCompiler, node: Expression, outcome: boolean, label: Label): void {
  c.line = node.line;
  if (node.kind === 'unary' && node.operator === '!') return compileBranch(c, node.operand, !outcome, label);
  if (node.kind !== 'logical' || fold(node, c.context) !== undefined) {
    return jumpOnTruth(c, toBoolean(c, compileExpression(c, node)), outcome, label);
  }
  const decides = node.operator === '||';
  const decided = decides === outcome ? label : new Label();
  compileBranch(c, node.left, decides, decided);
  compileBranch(c, node.right, outcome, label);
  if (decided !== label) c.place(decided);
}

/** Gives one of two values. `test` jumps to its label for the second. */
function choose(
  c: FunctionCompiler,
  test: (otherwise: Label) => void,
  first: () => Operand,
  second: () => Operand,
  result: Temp,
): Operand {
  const [otherwise, end] = [new Label(), new Label()];
  test(otherwise);
  c.moveInto(result, first());
  c.jump(end);
  c.withdraw(result);
  c.place(otherwise);
  c.moveInto(result, second());
  c.place(end);
  return result;
}

function branchCode(
  condition: Condition,
  otherwise: Label,
  isFalse?: (optimizer: Optimizer) => boolean,
): InstructionCode {
  return (optimizer) =>
    optimizer !== null && isFalse?.(optimizer) ? jumpTo(otherwise) : unless(condition, jumpTo(otherwise));
}

/** Compiles two branches that consume the same temporaries, and gives the value of the one taken. */
export function either(
  c: FunctionCompiler,
  condition: Condition,
  ifTrue: () => Operand,
  ifFalse: () => Operand,
  isFalse?: (optimizer: Optimizer) => boolean,
): Temp {
  const [otherwise, end] = [new Label(), new Label()];
  const result = c.temp('any');
  c.emit('JMPZ', branchCode(condition, otherwise, isFalse));
  const { live } = c;
  c.moveInto(result, ifTrue());
  c.jump(end);
  c.withdraw(result);
  c.live = live;
  c.place(otherwise);
  c.moveInto(result, ifFalse());
  c.place(end);
  return result;
}

export function compileLogical(c: FunctionCompiler, node: ExpressionOf<'logical'>): Operand {
  return choose(
    c,
    (otherwise) => compileBranch(c, node, false, otherwise),
    () => c.constant(true),
    () => c.constant(false),
    c.temp('bool'),
  );
}

export function compileConjunction(c: FunctionCompiler, terms: (() => Operand)[]): Operand {
  if (terms.length === 1) return terms[0]();
  const test = (otherwise: Label): void => terms.forEach((term) => jumpOnTruth(c, term(), false, otherwise));
  return choose(
    c,
    test,
    () => c.constant(true),
    () => c.constant(false),
    c.temp('bool'),
  );
}

/** A nested ternary as it is written, and the two ways to put parentheses in it. */
function nestedTernaryTexts(isInnerShort: boolean, isOuterShort: boolean): string[] {
  if (isInnerShort) return ['a ?: b ? c : d', '(a ?: b) ? c : d', 'a ?: (b ? c : d)'];
  if (isOuterShort) return ['a ? b : c ?: d', '(a ? b : c) ?: d', 'a ? b : (c ?: d)'];
  return ['a ? b : c ? d : e', '(a ? b : c) ? d : e', 'a ? b : (c ? d : e)'];
}

function checkNesting(c: FunctionCompiler, { condition, ifTrue }: ExpressionOf<'ternary'>): void {
  if (condition.kind !== 'ternary' || condition.parenthesized || (condition.ifTrue === null && ifTrue === null)) return;
  const [written, left, right] = nestedTernaryTexts(condition.ifTrue === null, ifTrue === null);
  const message = (verdict: string): string =>
    `Unparenthesized \`${written}\` is ${verdict}. Use either \`${left}\` or \`${right}\``;
  if (request.profile.refusesNestedTernaries) c.fail(message('not supported'));
  deprecate(message('deprecated'), c.context, c.line);
}

export function compileTernary(c: FunctionCompiler, node: ExpressionOf<'ternary'>): Operand {
  const { condition, ifTrue, ifFalse } = node;
  checkNesting(c, node);
  if (ifTrue !== null) {
    const test = (otherwise: Label): void => compileBranch(c, condition, false, otherwise);
    return choose(
      c,
      test,
      () => compileExpression(c, ifTrue),
      () => compileExpression(c, ifFalse),
      c.temp('any'),
    );
  }
  const value = c.toTemp(compileExpression(c, condition));
  const truth = toBoolean(c, borrow(value));
  return either(
    c,
    js`${peek(truth)} === true`,
    () => {
      c.free(truth);
      return value;
    },
    () => {
      c.free(truth, value);
      return compileExpression(c, ifFalse);
    },
  );
}

export function compileCoalesce(c: FunctionCompiler, { left, right }: ExpressionOf<'coalesce'>): Operand {
  const value = c.toTemp(quietTemp(c, compileQuietly(c, left)));
  return either(
    c,
    js`${value} !== null`,
    () => value,
    () => {
      c.emit('COALESCE', NOTHING, { operands: [value] });
      return compileExpression(c, right);
    },
  );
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
  const bodies = node.arms.map(() => new Label());
  const end = new Label();
  node.arms.forEach(({ conditions }, arm) => {
    for (const condition of conditions ?? []) {
      const value = compileExpression(c, condition);
      if (isReadOnce || (condition.kind === 'constant' && constantOf(value) !== undefined)) c.line = node.line;
      jumpOnTruth(c, identity(c, view, value), true, bodies[arm]);
    }
  });
  const unmatched = subject instanceof Local ? js`${subject.slot} ?? null` : subject;
  if (fallback === undefined) c.emit('MATCH_ERROR', throwCode(rt.unhandledMatch(unmatched)));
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
