// Statements that declare something: functions, classes, constants, and global and static variables.
import { tryEarlyBinding } from '../../runtime/classes/linking/declare-class.ts';
import { request } from '../../runtime/request.ts';
import { isKeywordConstant } from '../../runtime/symbols/names.ts';
import { Declaration, declareFunction } from '../../runtime/symbols/redeclaration.ts';
import type {
  ClassDeclaration,
  Expression,
  FunctionDeclaration,
  Statement,
  StatementOf,
  Variable,
} from '../../syntax/ast.ts';
import { forEachChild, type SyntaxNode } from '../../syntax/walk.ts';
import { lowerCase } from '../../values/bytes.ts';
import { CHECK, SYNC } from '../code/control.ts';
import { js, type Js, Label } from '../code/fragment.ts';
import { rt } from '../code/helpers.ts';
import { constantOf, read, UNDEFINED } from '../code/operands.ts';
import { takeCode } from '../code/ownership.ts';
import { FRAME, VALUE } from '../code/registers.ts';
import { run, statements } from '../code/syntax.ts';
import { isSet } from '../code/value-tests.ts';
import { checkConstantExpression, compileInlineInitializer } from '../constant-expression.ts';
import { type Context, isInCell } from '../context.ts';
import { compileAttributes } from '../declarations/attributes.ts';
import { compileClass, runtimeClasses } from '../declarations/class.ts';
import { deprecate } from '../declarations/errors.ts';
import { compileFunction } from '../declarations/signature.ts';
import { assignReference, bindLocalCode } from '../expressions/bindings.ts';
import { borrowChain, isNamed, operandsOf, prepareChain } from '../expressions/chains.ts';
import { compileExpression } from '../expressions/expression.ts';
import { fold, uninterned } from '../folding.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { locationOf } from './statement.ts';

/** A notebook compiles a declaration again for each new request, with the imports that were in force here. */
export function contextToKeep({ context }: FunctionCompiler): Context {
  return request.interactive ? { ...context, unit: { ...context.unit, names: context.unit.names.clone() } } : context;
}

export function compileFunctionDeclaration(c: FunctionCompiler, node: FunctionDeclaration, isTopLevel: boolean): void {
  const context = contextToKeep(c);
  const name = c.context.unit.names.declare('function', node.name, node.line);
  if (lowerCase(name) === '__autoload') {
    const advice = 'use spl_autoload_register() instead';
    if (request.profile.dropsOldFeatures) c.fail(`__autoload() is no longer supported, ${advice}`);
    deprecate(`__autoload() is deprecated, ${advice}`, c.context, node.line);
  }
  if (lowerCase(node.name) === 'assert') {
    c.fail('Defining a custom assert() function is not allowed, as the function has special semantics');
  }
  const signature = compileFunction(node, name, context);
  const declaration = new Declaration(isInCell(context) ? node : { ...node, body: [] }, context);
  if (isTopLevel) declareFunction(signature, declaration);
  else c.perform('DECLARE_FUNCTION', rt.declareFunction(c.share(signature), c.share(declaration)));
}

export function compileClassDeclaration(c: FunctionCompiler, node: ClassDeclaration, isTopLevel: boolean): void {
  const template = compileClass(node, contextToKeep(c));
  c.line = node.line;
  c.statement = locationOf(node);
  if (isTopLevel && tryEarlyBinding(template)) return;
  runtimeClasses().count++;
  c.perform('DECLARE_CLASS', rt.declareClass(c.share(template)));
}

export function compileConstants(c: FunctionCompiler, node: StatementOf<'const'>): void {
  const { context } = c;
  if (node.attributes.length > 0 && node.items.length > 1) {
    c.fail('Cannot apply attributes to multiple constants at once');
  }
  for (const item of node.items) {
    if (fold(item.value, context) === undefined) checkConstantExpression(item.value, context, true, c.line);
    const value = compileInlineInitializer(c, item.value, c.line);
    if (isKeywordConstant(item.name)) c.fail(`Cannot redeclare constant '${item.name}'`);
    const name = context.unit.names.declare('const', item.name, node.line);
    const attributes = c.share(compileAttributes(node.attributes, 'constant', context, { line: c.line }));
    c.perform('DECLARE_CONST', rt.declareConstant(name, read(value), c.body.file, attributes), value);
  }
}

export function compileGlobal(c: FunctionCompiler, node: Variable): void {
  if (isNamed(node, 'this')) c.fail('Cannot use $this as global variable');
  if (isNamed(node, 'GLOBALS')) return;
  const chain = prepareChain(c, node, 'write');
  const { root } = chain;
  if (root.kind === 'local') {
    c.emit(
      'BIND_GLOBAL',
      bindLocalCode(c, root.local, rt.retain(rt.globalRef(c.body.variableNames[root.local.index]))),
    );
  } else if (root.kind === 'named') {
    const general = (): Js => rt.globalRef(read(root.name));
    const reference = c.operation({ opcode: 'FETCH_W', operands: [], type: 'any', general });
    assignReference(c, borrowChain(chain), reference, false);
    c.free(...operandsOf(chain));
  }
}

function lastInitializer(body: readonly Statement[], name: string): Expression | null {
  let last: Expression | null = null;
  const visit = (node: SyntaxNode): void => {
    if (node.kind === 'static') {
      last = (node.variables.findLast((variable) => variable.name === name) ?? { initial: last }).initial;
    } else if (node.kind !== 'closure' && node.kind !== 'function' && node.kind !== 'class') forEachChild(node, visit);
  };
  body.forEach(visit);
  return last;
}

export function compileStatic(c: FunctionCompiler, name: string, written: Expression | null): void {
  const { staticNames } = c.body;
  const { refusesDuplicateStatics, staticsTakeAnyInitializer } = request.profile;
  if (name === 'this') c.fail('Cannot use $this as static variable');
  if (refusesDuplicateStatics && staticNames.includes(name)) {
    c.fail(`Duplicate declaration of static variable $${name}`);
  }
  if (!staticsTakeAnyInitializer && written !== null && fold(written, c.context) === undefined) {
    checkConstantExpression(written, c.context, true);
  }
  const initial = refusesDuplicateStatics ? written : lastInitializer(c.statements, name);
  const index = staticNames.includes(name) ? staticNames.indexOf(name) : staticNames.push(name) - 1;
  if (initial !== null) {
    const bind = new Label();
    c.jumpIf(isSet(js`${rt.staticsOf(FRAME)}[${index}]`), bind);
    if (fold(initial, c.context) === undefined) c.local(name);
    const given = compileExpression(c, initial);
    const constant = (c.body.staticDefaults[index] = constantOf(given));
    const value = typeof constant === 'string' ? c.literal(uninterned(constant, initial)) : given;
    c.emit('INIT_STATIC', statements(takeCode(value, VALUE), SYNC, run(rt.staticRef(FRAME, index, VALUE)), CHECK), {
      handsOver: [value],
    });
    c.place(bind);
  }
  c.emit('BIND_STATIC', bindLocalCode(c, c.local(name), rt.retain(rt.staticRef(FRAME, index, UNDEFINED))));
}
