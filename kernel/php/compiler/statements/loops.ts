// `while`, `for` and `switch`.
import type { Statement, StatementOf } from '../../syntax/ast.ts';
import { Label } from '../code/fragment.ts';
import { borrow, Temp } from '../code/operands.ts';
import { compileBranch, jumpOnTruth } from '../expressions/conditions.ts';
import { compileExpression, compileForEffect } from '../expressions/expression.ts';
import { comparison } from '../expressions/operators.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { compileStatements } from './statement.ts';

/** `next` is where `continue` goes. It is placed after the body. */
export function compileLoopBody(
  c: FunctionCompiler,
  node: Statement & { body: Statement[] },
  exit: Label,
  free = (): void => {},
): void {
  const next = new Label();
  c.regions.push({ kind: 'loop', node, exit, next, free });
  compileStatements(c, node.body);
  c.regions.pop();
  c.place(next);
  (c.loopTurns ??= []).push(next.pc);
  c.line = node.line;
}

/**
 * The condition comes first in the code, so that the loop is a plain loop in JavaScript too. Zend compiles it last,
 * which decides the order in which variables are released. So the condition's variables get their turn after the
 * body's.
 */
function compileTestFirst(c: FunctionCompiler, test: (exit: Label) => void, body: (exit: Label) => void): void {
  const [start, exit] = [new Label(), new Label()];
  c.placeLoopStart(start);
  const mentioned = c.postponingMentions(() => test(exit));
  body(exit);
  c.mention(mentioned);
  c.jump(start);
  c.place(exit);
}

export function compileWhile(c: FunctionCompiler, node: StatementOf<'while' | 'doWhile'>): void {
  if (node.kind === 'while') {
    return compileTestFirst(
      c,
      (exit) => compileBranch(c, node.condition, false, exit),
      (exit) => compileLoopBody(c, node, exit),
    );
  }
  const [start, exit] = [new Label(), new Label()];
  c.placeLoopStart(start);
  compileLoopBody(c, node, exit);
  compileBranch(c, node.condition, true, start);
  c.place(exit);
}

export function compileFor(c: FunctionCompiler, node: StatementOf<'for'>): void {
  for (const expression of node.init) compileForEffect(c, expression);
  compileTestFirst(
    c,
    (exit) => {
      for (const expression of node.conditions.slice(0, -1)) compileForEffect(c, expression);
      if (node.conditions.length > 0) compileBranch(c, node.conditions.at(-1)!, false, exit);
    },
    (exit) => {
      compileLoopBody(c, node, exit);
      for (const expression of node.steps) compileForEffect(c, expression);
    },
  );
}

export function compileSwitch(c: FunctionCompiler, node: StatementOf<'switch'>): void {
  const given = compileExpression(c, node.subject);
  const subject =
    given instanceof Temp
      ? c.moveInto(c.temp(given.type, given.purpose === 'new' ? 'new' : 'switch', true), given)
      : given;
  const view = borrow(subject);
  const bodies = node.cases.map(() => new Label());
  const exit = new Label();
  let fallback = exit;
  node.cases.forEach(({ test, line }, index) => {
    if (test !== null) {
      return jumpOnTruth(c, comparison(c, '==', view, compileExpression(c, test)), true, bodies[index]);
    }
    if (fallback !== exit) c.fail('Switch statements may only contain one default clause', line);
    fallback = bodies[index];
  });
  c.jump(fallback);
  const free = (): void => c.free(subject);
  c.regions.push({ kind: 'switch', node, exit, next: exit, free });
  node.cases.forEach(({ body }, index) => {
    c.place(bodies[index]);
    compileStatements(c, body);
  });
  c.regions.pop();
  c.place(exit);
  free();
}
