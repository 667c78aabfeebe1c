// `yield` and `yield from`.
import type { Expression, ExpressionOf } from '../../syntax/ast.ts';
import { CHECK, DRAIN, SAVE, SYNC } from '../code/control.ts';
import { js, type Js, Label, NOTHING } from '../code/fragment.ts';
import { rt } from '../code/helpers.ts';
import type { InstructionCode } from '../code/instruction.ts';
import { Local, NULL, type Operand, read, UNDEFINED } from '../code/operands.ts';
import { freeCode, takeCode } from '../code/ownership.ts';
import { CALL_RESULT, POSITION, VALUE } from '../code/registers.ts';
import { statements, store } from '../code/syntax.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { compileYieldedReference } from '../statements/return.ts';
import { compileExpression } from './expression.ts';

export const GENERATOR = js`frame.extras.generator`;

function requireFunction(c: FunctionCompiler): void {
  if (c.body.kind !== 'function') c.fail('The "yield" expression can only be used inside a function');
}

function suspend(c: FunctionCompiler): void {
  c.emit('YIELD', js`${SAVE} return ${GENERATOR}.suspend();`);
  c.nextIsEntry = true;
}

function offerCode(value: Operand, key: Operand | null): Js {
  return statements(
    js`${SYNC} if ((subject = ${GENERATOR}).isClosing) subject.refuseYieldWhileClosing('yield');`,
    value instanceof Local || key instanceof Local ? js`subject.dropCurrent();` : NOTHING,
    takeCode(value, VALUE),
    key === null ? store(POSITION, UNDEFINED) : takeCode(key, POSITION),
    js`subject.offer(value, position, true);`,
    CHECK,
  );
}

export function compileYield(c: FunctionCompiler, node: ExpressionOf<'yield'>): Operand {
  requireFunction(c);
  const key = node.key && compileExpression(c, node.key);
  let value: Operand = NULL;
  if (node.value !== null) {
    value = c.context.fn!.returnsRef ? compileYieldedReference(c, node.value) : compileExpression(c, node.value);
  }
  c.emit('OFFER', offerCode(value, key), { operands: [key, value] });
  suspend(c);
  const sent = c.temp('any');
  c.emit('RECEIVE', statements(store(sent, js`${GENERATOR}.receive()`), CHECK), { results: [sent] });
  return sent;
}

export function compileYieldFrom(c: FunctionCompiler, operand: Expression): Operand {
  requireFunction(c);
  if (c.context.fn!.returnsRef) c.fail('Cannot use "yield from" inside a by-reference generator');
  const source = compileExpression(c, operand);
  const delegation = c.temp('engine', 'foreach', true);
  const [next, end] = [new Label(), new Label()];
  const start: InstructionCode = (_, isFinishing) => {
    const started = isFinishing ? CALL_RESULT : rt.startDelegation(GENERATOR, read(source));
    return statements(SYNC, store(delegation, started), DRAIN, freeCode(source), CHECK);
  };
  c.emit('YIELD_FROM', start, { operands: [source], results: [delegation] });
  c.place(next);
  c.call('ADVANCE', js`${delegation}.advance()`);
  const hasValue = c.operation({
    opcode: 'FETCH',
    operands: [],
    type: 'bool',
    general: () => js`${delegation}.fetch()`,
  });
  c.jumpIf(js`!${hasValue}`, end, { operands: [hasValue] });
  suspend(c);
  c.jump(next);
  c.place(end);
  return c.operation({
    opcode: 'YIELD_FROM_RESULT',
    operands: [delegation],
    type: 'any',
    general: () => js`${delegation}.result()`,
    owned: true,
  });
}
