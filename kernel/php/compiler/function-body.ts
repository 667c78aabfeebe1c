// A function's body: receiving its arguments, binding what it captures, and its statements.
import { CALL_DISCARDS, type FunctionBody, type ParameterInfo } from '../runtime/function.ts';
import { request } from '../runtime/request.ts';
import type { ClosureUse, Parameter, Statement } from '../syntax/ast.ts';
import { forEachChild, type SyntaxNode } from '../syntax/walk.ts';
import { AT, CHECK, DRAIN, probeCode, SAVE } from './code/marks.ts';
import { retainCode, settleCode, takeCode } from './code/operands.ts';
import { compileInlineInitializer } from './constant-expression.ts';
import type { Context } from './context.ts';
import { assignReference, assignToChain } from './expressions/assignments.ts';
import { thisPropertyChain } from './expressions/chains.ts';
import { referenceToLocal } from './expressions/places.ts';
import { FunctionCompiler } from './function-compiler.ts';
import { compileImplicitReturn } from './statements/return.ts';
import { compileStatements } from './statements/statement.ts';
import { typeTest, valueTypeOf } from './type-tests.ts';

export function containsYield(body: readonly SyntaxNode[], { unit }: Context): boolean {
  if (!unit.mentionsYield) return false;
  let found = false;
  const visit = (node: SyntaxNode): void => {
    if (node.kind === 'yield' || node.kind === 'yieldFrom') found = true;
    else if (!found && node.kind !== 'closure' && node.kind !== 'function' && node.kind !== 'method') forEachChild(node, visit);
  };
  body.forEach(visit);
  return found;
}

function receiveDefault(c: FunctionCompiler, node: Parameter, info: ParameterInfo): void {
  const { slot } = c.local(node.name);
  const passed = c.label();
  c.jumpIf(`${slot}!==undefined`, passed);
  const folded = info.default?.folded;
  const value = folded === undefined ? compileInlineInitializer(c, node.default!, node.line) : c.constant(folded);
  c.emit('RECV_INIT', `${takeCode(value, 'v')}${slot}=v;`, { operands: [value] });
  c.place(passed);
}

function receive(c: FunctionCompiler, node: Parameter, position: number): void {
  const info = c.context.fn!.params[position];
  const local = c.local(node.name);
  const slot = node.byRef ? c.referenceSlot(local) : local.slot;
  c.line = node.line;
  if (node.variadic) {
    c.emit('RECV_VARIADIC', `${AT};${slot}=collectVariadic(f);${DRAIN}${CHECK}`);
    return;
  }
  if (node.default !== null) receiveDefault(c, node, info);
  const { type } = info;
  c.emit('RECV', (fast) => {
    const known = valueTypeOf(type);
    fast?.learn(local, known);
    const probe = known !== 'any' ? '' : fast === null ? probeCode(slot) : fast.guardCode(local);
    if (type === null) return (node.default === null ? `if(${slot}===undefined){${AT};throw missingArgument(f,${position})}` : '') + probe;
    const general = `${AT};${slot}=receiveTyped(f,${position},${slot});${settleCode([])}`;
    return (fast === null ? general : `x=${node.byRef ? `deref(${slot})` : slot};if(!(${typeTest(fast, type)})){${general}}`) + probe;
  });
}

function promote(c: FunctionCompiler, { name, byRef }: Parameter): void {
  const chain = thisPropertyChain(c, name);
  if (byRef) assignReference(c, chain, referenceToLocal(c, c.local(name)), false);
  else assignToChain(c, chain, c.local(name), false);
}

function bindCaptured(c: FunctionCompiler, { name, byRef, line }: ClosureUse, index: number): void {
  if (c.body.variableNames.includes(name)) c.fail(`Cannot use lexical variable $${name} as a parameter name`);
  const local = c.local(name);
  const stored = `f.holder.native.variables[${index}]`;
  c.line = line;
  c.body.staticNames.push(name);
  c.emit('BIND_STATIC', byRef ? `(${c.referenceSlot(local)}=${stored}=asRef(${stored})).rc++;` : `${local.slot}=v=${stored};${retainCode('v')}`);
}

export interface BodyNode { body: Statement[]; uses?: ClosureUse[]; isOfInstance?: boolean }

export function compileBody(node: BodyNode, params: Parameter[], context: Context): FunctionBody {
  const signature = context.fn!;
  const c = new FunctionCompiler('function', context, signature.line);
  c.body.hasThis = node.isOfInstance === true && request.profile.refusesStaticCallOfMethod;
  for (const { name } of params) c.local(name);
  params.forEach((param, position) => receive(c, param, position));
  params.forEach((param, position) => signature.params[position].promoted && promote(c, param));
  if (signature.isGenerator) {
    c.line = signature.line;
    c.emit('GENERATOR_CREATE', `${SAVE};if(f.count&${CALL_DISCARDS}){f.leave();return null}return createGenerator(f);`);
    c.nextIsEntry = true;
  }
  node.uses?.forEach((use, index) => bindCaptured(c, use, index));
  c.body.capturedCount = node.uses?.length ?? 0;
  c.statements = node.body ?? [];
  compileStatements(c, node.body);
  c.line = signature.endLine;
  compileImplicitReturn(c);
  c.statements = [];
  return c.body;
}
