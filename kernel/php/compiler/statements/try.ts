// `try`, `catch` and `finally`. The unwinder puts the exception in a temporary, and goes on after the handler's target.
import type { Handler } from '../../runtime/frames/code.ts';
import type { Catch, StatementOf } from '../../syntax/ast.ts';
import { CHECK, jumpTo, SYNC } from '../code/control.ts';
import { js, type Js, Label, NOTHING } from '../code/fragment.ts';
import { rt } from '../code/helpers.ts';
import { countedOnly } from '../code/instruction.ts';
import type { Temp } from '../code/operands.ts';
import { SUBJECT } from '../code/registers.ts';
import { any, run, statements, store, when } from '../code/syntax.ts';
import { assignToLocal } from '../expressions/assignments.ts';
import { instanceTest, specialClassOf } from '../expressions/classes.ts';
import { releaseOperand } from '../expressions/expression.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { compileStatements } from './statement.ts';

function beginHandler(c: FunctionCompiler, kind: Handler['kind'], { field }: Temp): Handler {
  const handler = {
    kind,
    outer: c.handler,
    live: countedOnly(c.live),
    field,
    entry: c.instructions.length,
    target: -1,
  };
  c.handler = handler;
  c.emit('TRY', NOTHING);
  return handler;
}

function land(c: FunctionCompiler, handler: Handler, temp: Temp): void {
  c.handler = handler.outer;
  handler.target = c.instructions.length;
  c.emit('LANDING', NOTHING, { results: [temp] });
  c.nextIsEntry = true;
}

function compileCatch(c: FunctionCompiler, { types, variable, body, line }: Catch, exception: Temp, end: Label): void {
  const next = new Label();
  c.line = line;
  if (types.some((type) => specialClassOf(c, type) === 'static')) c.fail('Bad class name in the catch statement');
  if (variable === 'this') c.fail('Cannot re-assign $this');
  c.jumpIf(js`(subject = ${exception}, !(${any(...types.map((type) => instanceTest(c, type)))}))`, next);
  const { live } = c;
  if (variable === null) releaseOperand(c, exception);
  else assignToLocal(c, c.local(variable), exception, false, true);
  compileStatements(c, body);
  c.jump(end);
  c.live = live;
  c.place(next);
}

function raiseCode(exception: Js): Js {
  return statements(SYNC, run(rt.raise(exception)), CHECK);
}

function compileCatching(c: FunctionCompiler, { body, catches }: StatementOf<'try'>): void {
  if (catches.length === 0) return compileStatements(c, body);
  const exception = c.temp('object', 'value', true);
  const end = new Label();
  const handler = beginHandler(c, 'catch', exception);
  compileStatements(c, body);
  c.jump(end);
  land(c, handler, exception);
  for (const clause of catches) compileCatch(c, clause, exception, end);
  c.emit('RETHROW', raiseCode(exception), { handsOver: [exception] });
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
  const [start, end] = [new Label(), new Label()];
  const returns = [end];
  const handler = beginHandler(c, 'finally', state);
  c.regions.push({ kind: 'try', node, outerHandler, finally: { state, start, returns } });
  compileCatching(c, node);
  c.regions.pop();
  c.emit('FAST_CALL', statements(store(state, rt.FinallyState.create(0, null, null)), jumpTo(start)));
  land(c, handler, state);
  c.place(start);
  beginHandler(c, 'inFinally', state);
  c.regions.push({ kind: 'finally', node, outerHandler, state });
  compileStatements(c, node.finally);
  c.regions.pop();
  c.handler = outerHandler;
  const dispatch = returns.map((label, index) => when(js`subject.next === ${index}`, jumpTo(label)));
  c.emit('FAST_RET', statements(store(SUBJECT, state), ...dispatch, raiseCode(js`subject.exception`)), {
    handsOver: [state],
  });
  c.place(end);
}
