// Picks the compiler for each kind of statement (zend_compile_stmt).
import type { Expression, Located, Statement, StatementOf } from '../../syntax/ast.ts';
import { js, Label, quote } from '../code/fragment.ts';
import { rt } from '../code/helpers.ts';
import { compileBranch } from '../expressions/conditions.ts';
import { compileEcho, compileForEffect } from '../expressions/expression.ts';
import { compileUnset } from '../expressions/places.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { compileDeclare } from '../script.ts';
import {
  compileClassDeclaration,
  compileConstants,
  compileFunctionDeclaration,
  compileGlobal,
  compileStatic,
} from './declarations.ts';
import { compileForeach } from './foreach.ts';
import { compileBreak, compileGoto, compileLabel } from './jumps.ts';
import { compileFor, compileSwitch, compileWhile } from './loops.ts';
import { compileReturn } from './return.ts';
import { compileTry } from './try.ts';

function compileIf(c: FunctionCompiler, node: StatementOf<'if'>): void {
  const end = new Label();
  const { statement } = c;
  node.branches.forEach(({ condition, body }, index) => {
    const next = new Label();
    c.statement = statement;
    compileBranch(c, condition, false, next);
    compileStatements(c, body);
    if (index < node.branches.length - 1 || node.otherwise !== null) c.jump(end);
    c.place(next);
  });
  compileStatements(c, node.otherwise ?? []);
  c.place(end);
}

/** Instructions keep this and not the node, so that the tree can be collected. */
export function locationOf({ line, start, end }: Located): Located {
  return { line, start, end };
}

export function beginStatement(c: FunctionCompiler, node: Statement): void {
  c.line = node.line;
  c.statement = locationOf(node);
  c.nextStartsStatement = true;
}

export function endStatement(c: FunctionCompiler, node: Statement): void {
  if (c.afterStatement !== undefined) c.perform('STEP', js`${c.share(c.afterStatement.bind(null, node))}()`);
}

/** Lets a notebook remember what `unset($a)` or `$a = null` takes from a variable. */
function reportCleared(c: FunctionCompiler, node: Statement): void {
  const targets = node.kind === 'unset' ? node.targets : [];
  const assigned: Expression[] = [];
  let value = node.kind === 'expression' ? node.expression : null;
  for (; value?.kind === 'assign'; value = value.value) assigned.push(value.target);
  for (const target of value?.kind === 'constant' ? assigned : targets) {
    if (target.kind === 'variable' && typeof target.name === 'string') {
      c.emit('REPORT', js`request.observer?.globalCleared?.(${quote(target.name)});`);
    }
  }
}

export function compileTick(c: FunctionCompiler): void {
  const { ticks } = c.context.unit;
  if (ticks && c.instructions.at(-1)!.opcode !== 'TICKS') c.perform('TICKS', rt.tick(ticks));
}

export function compileStatement(c: FunctionCompiler, node: Statement): void {
  beginStatement(c, node);
  if (c.body.isObserved && c.body.kind === 'script') reportCleared(c, node);
  compileByKind(c, node);
  if (node.kind !== 'block' && node.kind !== 'label' && node.kind !== 'nop') compileTick(c);
  endStatement(c, node);
}

function compileByKind(c: FunctionCompiler, node: Statement): void {
  switch (node.kind) {
    case 'nop':
      return;
    case 'expression':
      return compileForEffect(c, node.expression);
    case 'echo':
      return node.values.forEach((value) => compileEcho(c, value));
    case 'block':
      return compileStatements(c, node.body);
    case 'if':
      return compileIf(c, node);
    case 'while':
    case 'doWhile':
      return compileWhile(c, node);
    case 'for':
      return compileFor(c, node);
    case 'foreach':
      return compileForeach(c, node);
    case 'switch':
      return compileSwitch(c, node);
    case 'break':
    case 'continue':
      return compileBreak(c, node);
    case 'goto':
      return compileGoto(c, node.label);
    case 'label':
      return compileLabel(c, node.label);
    case 'return':
      return compileReturn(c, node.value);
    case 'try':
      return compileTry(c, node);
    case 'global':
      return node.variables.forEach((variable) => compileGlobal(c, variable));
    case 'static':
      return node.variables.forEach(({ name, initial }) => compileStatic(c, name, initial));
    case 'unset':
      return node.targets.forEach((target) => compileUnset(c, target));
    case 'declare':
      return compileDeclare(c, node, false);
    case 'use':
      return node.items.forEach((item) => c.context.unit.names.addImport({ ...item, line: node.line }));
    case 'const':
      return compileConstants(c, node);
    case 'function':
      return compileFunctionDeclaration(c, node, false);
    case 'class':
      return compileClassDeclaration(c, node, false);
    case 'haltCompiler':
      return;
    case 'namespace':
      return c.fail('Namespace declarations cannot be nested');
  }
}

export function compileStatements(c: FunctionCompiler, nodes: readonly Statement[]): void {
  const outer = c.statement;
  for (const node of nodes) compileStatement(c, node);
  c.statement = outer;
}
