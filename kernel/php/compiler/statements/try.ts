// `try`, `catch` and `finally`. The unwinder puts the exception in a temporary, and goes on after the handler's target.
import type { Handler } from '../../runtime/code.ts';
import type { Catch, StatementOf } from '../../syntax/ast.ts';
import { countedOnly } from '../code/instruction.ts';
import { AT, CHECK, jumpMark } from '../code/marks.ts';
import type { Temp } from '../code/operands.ts';
import { assignToLocal } from '../expressions/assignments.ts';
import { instanceTest, specialClassOf } from '../expressions/classes.ts';
import { releaseOperand } from '../expressions/expression.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { compileStatements } from './statement.ts';

function beginHandler(c: FunctionCompiler, kind: Handler['kind'], { field }: Temp): Handler {
  const handler = { kind, outer: c.handler, live: countedOnly(c.live), field, entry: c.instructions.length, target: -1 };
  c.handler = handler;
  c.emit('TRY', '');
  return handler;
}

function land(c: FunctionCompiler, handler: Handler, temp: Temp): void {
  c.handler = handler.outer;
  handler.target = c.instructions.length;
  c.emit('LANDING', '', { results: [temp] });
  c.nextIsEntry = true;
}

function compileCatch(c: FunctionCompiler, { types, variable, body, line }: Catch, exception: Temp, end: number): void {
  const next = c.label();
  c.line = line;
  if (types.some((type) => specialClassOf(c, type) === 'static')) c.fail('Bad class name in the catch statement');
  if (variable === 'this') c.fail('Cannot re-assign $this');
  c.jumpIf(`(x=${exception.js},!(${types.map((type) => instanceTest(c, type)).join('||')}))`, next);
  const { live } = c;
  if (variable === null) releaseOperand(c, exception);
  else assignToLocal(c, c.local(variable), exception, false, true);
  compileStatements(c, body);
  c.jump(end);
  c.live = live;
  c.place(next);
}

function compileCatching(c: FunctionCompiler, { body, catches }: StatementOf<'try'>): void {
  if (catches.length === 0) return compileStatements(c, body);
  const exception = c.temp('object', 'value', true);
  const end = c.label();
  const handler = beginHandler(c, 'catch', exception);
  compileStatements(c, body);
  c.jump(end);
  land(c, handler, exception);
  for (const clause of catches) compileCatch(c, clause, exception, end);
  c.emit('RETHROW', `${AT};raise(${exception.js});${CHECK}`, { handsOver: [exception] });
  c.place(end);
}

export function compileTry(c: FunctionCompiler, node: StatementOf<'try'>): void {
  if (node.catches.length === 0 && node.finally === null) c.fail('Cannot use try without catch or finally');
  const outerHandler = c.handler;
  if (node.finally === null) {
    c.regions.push({ kind: 'try', node, outerHandler, finally: null });
    compileCatching(c, node);
    c.regions.pop();
    return;
  }
  const state = c.temp('engine', 'finally', true);
  const [start, end] = [c.label(), c.label()];
  const returns = [end];
  const handler = beginHandler(c, 'finally', state);
  c.regions.push({ kind: 'try', node, outerHandler, finally: { state, start, returns } });
  compileCatching(c, node);
  c.regions.pop();
  c.emit('FAST_CALL', `${state.js}=new FinallyState(0,null,null);${jumpMark(start)}`);
  land(c, handler, state);
  c.place(start);
  beginHandler(c, 'inFinally', state);
  c.regions.push({ kind: 'finally', node, outerHandler, state });
  compileStatements(c, node.finally);
  c.regions.pop();
  c.handler = outerHandler;
  const dispatch = returns.map((label, index) => `if(x.next===${index})${jumpMark(label)}`).join('');
  c.emit('FAST_RET', `x=${state.js};${dispatch}${AT};raise(x.exception);${CHECK}`, { handsOver: [state] });
  c.place(end);
}
