// `yield` and `yield from`.
import type { Expression, ExpressionOf } from '../../syntax/ast.ts';
import { AT, CHECK, DRAIN, SAVE } from '../code/marks.ts';
import { freeCode, Local, NULL, type Operand, read, takeCode } from '../code/operands.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { compileYieldedReference } from '../statements/return.ts';
import { compileExpression } from './expression.ts';

export const GENERATOR = 'f.extras.generator';

function requireFunction(c: FunctionCompiler): void {
  if (c.body.kind !== 'function') c.fail('The "yield" expression can only be used inside a function');
}

function suspend(c: FunctionCompiler): void {
  c.emit('YIELD', `${SAVE};return ${GENERATOR}.suspend();`);
  c.nextIsEntry = true;
}

export function compileYield(c: FunctionCompiler, node: ExpressionOf<'yield'>): Operand {
  requireFunction(c);
  const key = node.key && compileExpression(c, node.key);
  let value: Operand = NULL;
  if (node.value !== null) value = c.context.fn!.returnsRef ? compileYieldedReference(c, node.value) : compileExpression(c, node.value);
  const refusal = `${AT};if((x=${GENERATOR}).isClosing)x.refuseYieldWhileClosing("yield");`;
  const offer = `${value instanceof Local || key instanceof Local ? 'x.dropCurrent();' : ''}${takeCode(value, 'v')}${key === null ? 'a=undefined;' : takeCode(key, 'a')}x.offer(v,a,true);`;
  c.emit('OFFER', refusal + offer + CHECK, { operands: [value, key] });
  suspend(c);
  const sent = c.temp('any');
  c.emit('RECEIVE', `${sent.js}=${GENERATOR}.receive();${CHECK}`, { results: [sent] });
  return sent;
}

export function compileYieldFrom(c: FunctionCompiler, operand: Expression): Operand {
  requireFunction(c);
  if (c.context.fn!.returnsRef) c.fail('Cannot use "yield from" inside a by-reference generator');
  const source = compileExpression(c, operand);
  const delegation = c.temp('engine', 'foreach', true);
  const [next, end] = [c.label(), c.label()];
  const start = `${AT};${delegation.js}=new Delegation(${GENERATOR},${read(source)});${DRAIN}${freeCode(source)}${CHECK}`;
  c.emit('YIELD_FROM', start, { operands: [source], results: [delegation] });
  c.place(next);
  c.call('ADVANCE', `${delegation.js}.advance()`);
  const hasValue = c.operation({ opcode: 'FETCH', operands: [], type: 'bool', slow: `${delegation.js}.fetch()` });
  c.jumpIf(`!${hasValue.js}`, end, { operands: [hasValue] });
  suspend(c);
  c.jump(next);
  c.place(end);
  return c.operation({ opcode: 'YIELD_FROM_RESULT', operands: [delegation], type: 'any', slow: `${delegation.js}.result()`, owned: true });
}
