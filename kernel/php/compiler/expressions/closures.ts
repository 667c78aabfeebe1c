// Closures and arrow functions.
import { closureFunction } from '../../runtime/calls/closure.ts';
import type { Signature } from '../../runtime/calls/function.ts';
import { hasLiterals } from '../../runtime/calls/literals.ts';
import { request } from '../../runtime/request.ts';
import { upToNul } from '../../runtime/symbols/names.ts';
import { isSuperglobal } from '../../runtime/symbols/superglobals.ts';
import type { Closure, ClosureUse } from '../../syntax/ast.ts';
import { forEachChild, type SyntaxNode } from '../../syntax/walk.ts';
import { CHECK, SYNC } from '../code/control.ts';
import { type Definition, js } from '../code/fragment.ts';
import { rt } from '../code/helpers.ts';
import { type Operand, peek, read } from '../code/operands.ts';
import { SELF } from '../code/registers.ts';
import { list, statements, store } from '../code/syntax.ts';
import type { Context } from '../context.ts';
import { compileFunction } from '../declarations/signature.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { makeReference } from './places.ts';

/** The variables that an arrow function mentions (find_implicit_binds). */
function implicitUses({ body, params, line, start, end }: Closure): ClosureUse[] {
  const names = new Set<string>();
  const visit = (node: SyntaxNode): void => {
    if (node.kind === 'variable' && typeof node.name === 'string') names.add(node.name);
    else if (node.kind === 'closure' && !node.isArrow) for (const { name } of node.uses) names.add(name);
    else if (node.kind === 'closure') node.body.forEach(visit);
    else if (node.kind !== 'class') forEachChild(node, visit);
  };
  body.forEach(visit);
  const isCaptured = (name: string): boolean =>
    name !== 'this' && !isSuperglobal(name) && !params.some((param) => param.name === name);
  return [...names].filter(isCaptured).map((name) => ({ name, byRef: false, line, start, end }));
}

function checkUses(c: FunctionCompiler, uses: ClosureUse[]): void {
  uses.forEach(({ name }, position) => {
    if (name === 'this') c.fail('Cannot use $this as lexical variable');
    if (isSuperglobal(name)) c.fail('Cannot use auto-global as lexical variable');
    if (uses.findIndex((use) => use.name === name) < position) {
      c.fail(`Cannot use variable $${name} twice`, uses[0].line);
    }
  });
}

export function closureName({ unit, cls, fn }: Context, line: number): string {
  if (!request.profile.namesClosuresByPlace) return unit.names.qualify('{closure}');
  if (fn === null) return `{closure:${unit.file}:${line}}`;
  if (fn.isClosure) return `{closure:${fn.name}:${line}}`;
  const owner = cls === null ? '' : `${upToNul(cls.name)}::`;
  return `{closure:${owner}${fn.name}():${line}}`;
}

function defineClosure(c: FunctionCompiler, signature: Signature, isStatic: boolean): Definition {
  return c.define((scope) => closureFunction(signature, scope, isStatic));
}

export function compileClosure(c: FunctionCompiler, node: Closure): Operand {
  const uses = node.isArrow ? implicitUses(node) : node.uses;
  checkUses(c, uses);
  const captured = uses.map(({ name, byRef }) => {
    const local = c.local(name);
    return rt.retain(byRef ? makeReference(c, local) : node.isArrow ? peek(local) : read(local));
  });
  const signature = compileFunction({ ...node, uses }, closureName(c.context, node.line), c.context);
  c.body.usesThis ||= signature.body?.usesThis ?? false;
  if (hasLiterals(signature.body?.literals)) c.body.literals.ofClosures.push(signature.body.literals);
  const fn = defineClosure(c, signature, node.isStatic);
  const result = c.temp('object');
  c.line = node.line;
  const closure = rt.createClosure(fn, SELF, js`[${list(captured)}]`, false);
  c.emit('DECLARE_LAMBDA_FUNCTION', statements(SYNC, store(result, closure), CHECK), { results: [result] });
  c.line = node.endLine;
  return result;
}
