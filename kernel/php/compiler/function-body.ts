// A function's body: receiving its arguments, binding what it captures, and its statements.
import type { FunctionBody, ParameterInfo } from '../runtime/calls/function.ts';
import { request } from '../runtime/request.ts';
import type { ClosureUse, Parameter, Statement } from '../syntax/ast.ts';
import { forEachChild, type SyntaxNode } from '../syntax/walk.ts';
import { keepFunction } from './code-size.ts';
import { CHECK, DRAIN, IS_DISCARDED, probeCode, SAVE, SYNC, throwCode } from './code/control.ts';
import { js, Label, lvalue, NOTHING } from './code/fragment.ts';
import { rt } from './code/helpers.ts';
import type { InstructionCode } from './code/instruction.ts';
import type { Local } from './code/operands.ts';
import { retainCode, SETTLE, takeCode } from './code/ownership.ts';
import { FRAME, VALUE } from './code/registers.ts';
import { assign, statements, store, when } from './code/syntax.ts';
import { isSet, isUnset } from './code/value-tests.ts';
import { compileInlineInitializer } from './constant-expression.ts';
import type { Context } from './context.ts';
import { assignToChain } from './expressions/assignments.ts';
import { assignReference } from './expressions/bindings.ts';
import { thisPropertyChain } from './expressions/chains.ts';
import { referenceToLocal } from './expressions/places.ts';
import { FunctionCompiler } from './function-compiler.ts';
import { compileImplicitReturn } from './statements/return.ts';
import { compileStatements } from './statements/statement.ts';
import { unlessOfType, valueTypeOf } from './type-tests.ts';
import { countZendTemporaries } from './zend-temporaries.ts';

export function containsYield(body: readonly SyntaxNode[], { unit }: Context): boolean {
  if (!unit.mentionsYield) return false;
  let found = false;
  const visit = (node: SyntaxNode): void => {
    if (node.kind === 'yield' || node.kind === 'yieldFrom') found = true;
    else if (!found && node.kind !== 'closure' && node.kind !== 'function' && node.kind !== 'method') {
      forEachChild(node, visit);
    }
  };
  body.forEach(visit);
  return found;
}

function receiveDefault(c: FunctionCompiler, node: Parameter, info: ParameterInfo): void {
  const { slot } = c.local(node.name);
  const passed = new Label();
  c.jumpIf(isSet(slot), passed);
  const folded = info.default?.folded;
  const value = folded === undefined ? compileInlineInitializer(c, node.default!, node.line) : c.constant(folded);
  c.emit('RECV_INIT', statements(takeCode(value, VALUE), store(slot, VALUE)), { operands: [value] });
  c.place(passed);
}

function receiveCode(
  local: Local,
  position: number,
  { type, byRef }: ParameterInfo,
  hasDefault: boolean,
): InstructionCode {
  const { slot } = local;
  return (optimizer) => {
    const known = valueTypeOf(type);
    optimizer?.learn(local, known);
    const probe = known === 'any' ? (optimizer?.guardCode(local) ?? probeCode(slot)) : NOTHING;
    if (type === null) {
      return statements(
        hasDefault ? NOTHING : when(isUnset(slot), throwCode(rt.missingArgument(FRAME, position))),
        probe,
      );
    }
    const general = statements(SYNC, store(slot, rt.receiveTyped(FRAME, position, slot)), SETTLE);
    return statements(
      optimizer === null ? general : unlessOfType(optimizer, byRef ? rt.deref(slot) : slot, type, general),
      probe,
    );
  };
}

function receive(c: FunctionCompiler, node: Parameter, position: number): void {
  const info = c.context.fn!.params[position];
  const local = c.local(node.name);
  const slot = node.byRef ? c.referenceSlot(local) : local.slot;
  c.line = node.line;
  if (node.variadic) {
    c.emit('RECV_VARIADIC', statements(SYNC, store(slot, rt.collectVariadic(FRAME)), DRAIN, CHECK));
    return;
  }
  if (node.default !== null) receiveDefault(c, node, info);
  c.emit('RECV', receiveCode(local, position, info, node.default !== null));
}

function promote(c: FunctionCompiler, { name, byRef }: Parameter): void {
  const chain = thisPropertyChain(c, name);
  if (byRef) assignReference(c, chain, referenceToLocal(c, c.local(name)), false);
  else assignToChain(c, chain, c.local(name), false);
}

function bindCaptured(c: FunctionCompiler, { name, byRef, line }: ClosureUse, index: number): void {
  if (c.body.variableNames.includes(name)) c.fail(`Cannot use lexical variable $${name} as a parameter name`);
  const local = c.local(name);
  const stored = lvalue`frame.holder.native.variables[${index}]`;
  c.line = line;
  c.body.staticNames.push(name);
  const code = byRef
    ? js`${assign(c.referenceSlot(local), assign(stored, rt.asRef(stored)))}.rc++;`
    : statements(store(local.slot, assign(VALUE, stored)), retainCode(VALUE));
  c.emit('BIND_STATIC', code);
}

const CREATE_GENERATOR = statements(
  SAVE,
  when(IS_DISCARDED, js`frame.leave(); return null;`),
  js`return ${rt.createGenerator(FRAME)};`,
);

export interface BodyNode {
  body: Statement[];
  uses?: ClosureUse[];
  isOfInstance?: boolean;
}

export function compileBody(node: BodyNode, params: Parameter[], context: Context): FunctionBody {
  const signature = context.fn!;
  const c = new FunctionCompiler('function', context, signature.line);
  c.body.hasThis = node.isOfInstance === true && request.profile.refusesStaticCallOfMethod;
  for (const { name } of params) c.local(name);
  params.forEach((param, position) => receive(c, param, position));
  params.forEach((param, position) => signature.params[position].promoted && promote(c, param));
  if (signature.isGenerator) {
    c.line = signature.line;
    c.emit('GENERATOR_CREATE', CREATE_GENERATOR);
    c.nextIsEntry = true;
  }
  node.uses?.forEach((use, index) => bindCaptured(c, use, index));
  c.body.capturedCount = node.uses?.length ?? 0;
  c.statements = node.body ?? [];
  compileStatements(c, node.body);
  c.line = signature.endLine;
  compileImplicitReturn(c);
  // Only a generator's frame shows byte for byte. A guess does for the rest of a library, which is quicker to compile.
  const isGuessed = context.unit.isIncluded && !signature.isGenerator;
  c.body.zendTemporaries = isGuessed ? c.instructions.length >> 1 : countZendTemporaries(c.statements);
  c.statements = [];
  keepFunction(context, c.instructions.length);
  return c.body;
}
