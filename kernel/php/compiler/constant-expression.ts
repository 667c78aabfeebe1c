// Initializers of constants, properties, parameters and attributes (zend_const_expr_to_zval).
import { owned, pooled } from '../heap/pool.ts';
import { type ConstantExpression, PhpFunction, Signature } from '../runtime/calls/function.ts';
import type { PhpClass } from '../runtime/classes/class.ts';
import { type Journal, NO_JOURNAL } from '../runtime/coroutines/journal.ts';
import { withJournal } from '../runtime/coroutines/resumable.ts';
import { throwIfPending } from '../runtime/errors/exceptions.ts';
import { Immutable } from '../runtime/immutable.ts';
import { request } from '../runtime/request.ts';
import { ConstantSite } from '../runtime/symbols/constants.ts';
import { isKeywordConstant, specialClass } from '../runtime/symbols/names.ts';
import { mayInstructionStartOver, startOver } from '../runtime/symbols/starting-over.ts';
import type { Arguments, ClassDeclaration, ClassReference, Expression, Name } from '../syntax/ast.ts';
import { forEachChild } from '../syntax/walk.ts';
import { retain, type Value } from '../values/value.ts';
import type { Operand } from './code/operands.ts';
import type { Context } from './context.ts';
import { fail } from './declarations/errors.ts';
import { closureName } from './expressions/closures.ts';
import { compileExpression } from './expressions/expression.ts';
import { fold, foldInitializer } from './folding.ts';
import { adoptLiteral, FunctionCompiler } from './function-compiler.ts';
import type { ResolvedName } from './names.ts';
import { emitPlainReturn } from './statements/return.ts';

const CLOSURE_ERA_KINDS = new Set(['closure', 'call', 'staticCall', 'cast']);
const BRANCHING_KINDS = new Set(['logical', 'coalesce', 'ternary']);
const PLAIN_KINDS = new Set([
  'int',
  'float',
  'string',
  'binary',
  'logical',
  'unary',
  'cast',
  'ternary',
  'dim',
  'array',
  'constant',
  'magicConstant',
  'coalesce',
  'name',
]);

function isStatic(cls: ClassReference | ClassDeclaration): boolean {
  return cls.kind === 'name' && specialClass(cls.text) === 'static';
}

function isSpeltOut(cls: ClassReference | ClassDeclaration, context: Context): boolean {
  return cls.kind === 'name' || (cls.kind !== 'class' && typeof fold(cls, context) === 'string');
}

function isOtherConstant(node: ClassReference, context: Context): boolean {
  return node.kind !== 'name' && !isSpeltOut(node, context) && fold(node, context) !== undefined;
}

function argumentsProblem(args: Arguments): string | null {
  if (args === '...') return 'Cannot create Closure for new expression';
  if (args.some(({ spread }) => spread)) return 'Argument unpacking in constant expressions is not supported';
  const isMisplaced = args.some(
    ({ name }, position) => name === null && position > 0 && args[position - 1].name !== null,
  );
  return isMisplaced ? 'Cannot use positional argument after named argument' : null;
}

function problemWith(node: Expression, context: Context, allowsNew: boolean): string | null {
  const invalid = 'Constant expression contains invalid operations';
  const { initializersTakeNew, initializersTakeClosures } = request.profile;
  if (node.kind === 'new' ? !initializersTakeNew : !initializersTakeClosures && CLOSURE_ERA_KINDS.has(node.kind)) {
    return invalid;
  }
  switch (node.kind) {
    case 'property':
      return request.profile.initializersReadProperties ? null : invalid;
    case 'classConstant':
      if (!isSpeltOut(node.class, context)) {
        return 'Dynamic class names are not allowed in compile-time class constant references';
      }
      return isStatic(node.class) ? '"static::" is not allowed in compile-time constants' : null;
    case 'className':
      if (node.class.kind !== 'name') return '(expression)::class cannot be used in constant expressions';
      return isStatic(node.class) ? 'static::class cannot be used for compile-time class name resolution' : null;
    case 'new':
      if (!allowsNew) return 'New expressions are not supported in this context';
      if (node.class.kind === 'class') return 'Cannot use anonymous class in constant expression';
      if (!isSpeltOut(node.class, context)) return 'Cannot use dynamic class name in constant expression';
      return isStatic(node.class) ? '"static" is not allowed in compile-time constants' : argumentsProblem(node.args);
    case 'cast':
      return node.type === 'object' && !allowsNew ? 'Object casts are not supported in this context' : null;
    case 'closure':
      if (node.isArrow) return invalid;
      if (!node.isStatic) return 'Closures in constant expressions must be static';
      return node.uses.length > 0 ? 'Cannot use(...) variables in constant expression' : null;
    case 'call':
      if (node.args !== '...') return invalid;
      if (isSpeltOut(node.callee, context)) return null;
      return isOtherConstant(node.callee, context)
        ? 'Illegal function name'
        : 'Cannot use dynamic function name in constant expression';
    case 'staticCall':
      if (node.args !== '...') return invalid;
      if (!isSpeltOut(node.class, context)) return 'Cannot use dynamic class name in constant expression';
      if (isStatic(node.class)) return '"static" is not allowed in compile-time constants';
      if (isOtherConstant(node.name, context)) return 'Illegal method name';
      return isSpeltOut(node.name, context) ? null : 'Cannot use dynamic method name in constant expression';
    default:
      return PLAIN_KINDS.has(node.kind) ? null : invalid;
  }
}

export function checkConstantExpression(
  node: Expression,
  context: Context,
  allowsNew: boolean,
  line = node.line,
): void {
  const problem = problemWith(node, context, allowsNew);
  if (problem !== null) fail(problem, context, line);
  if (node.kind === 'closure') return;
  if (BRANCHING_KINDS.has(node.kind) && foldInitializer(node, context, false) !== undefined) return;
  forEachChild(node, (child) => checkConstantExpression(child as Expression, context, allowsNew, line));
}

/** A copy of the tree in which every name is the one that it stands for. */
function withResolvedNames(tree: unknown, context: Context): unknown {
  if (Array.isArray(tree)) return tree.map((item) => withResolvedNames(item, context));
  if (typeof tree !== 'object' || tree === null) return tree;
  const node = tree as Expression | Name;
  const { names } = context.unit;
  if (node.kind === 'closure') {
    return {
      ...node,
      kind: 'constant',
      name: { kind: 'name', form: 'unqualified', text: `Closure(${closureName(context, node.line)})` },
    };
  }
  if (node.kind === 'name') {
    return specialClass(node.text) === null
      ? { ...node, text: names.resolveClass(node), form: 'fullyQualified' }
      : node;
  }
  if (
    node.kind === 'classConstant' &&
    node.class.kind === 'name' &&
    names.resolveClass(node.class) === node.class.text
  ) {
    return { ...node, name: withResolvedNames(node.name, context) };
  }
  if (node.kind === 'constant') {
    const isKeyword = isKeywordConstant(node.name.text);
    return isKeyword
      ? node
      : { ...node, name: { ...node.name, text: names.resolveConstant(node.name).name, form: 'qualified' } };
  }
  if (node.kind === 'call' && node.callee.kind === 'name') {
    const { name, fallback } = names.resolveFunction(node.callee);
    return {
      ...node,
      callee: {
        ...node.callee,
        text: name,
        form: fallback === null && name !== node.callee.text ? 'fullyQualified' : node.callee.form,
      },
    };
  }
  return Object.fromEntries(Object.entries(node).map(([field, child]) => [field, withResolvedNames(child, context)]));
}

/**
 * The line that PHP reports for an initializer: that of its last constant that is not known at compile time
 * (zend_compile_const_expr_const).
 */
function lineOfLastConstant(node: Expression, context: Context, line: number): number {
  if (node.kind === 'constant') return fold(node, context) === undefined ? node.line : line;
  if (node.kind === 'closure') return line;
  let last = line;
  forEachChild(node, (child) => (last = lineOfLastConstant(child as Expression, context, last)));
  return last;
}

/** For a `const` statement or a parameter on `line`. Outside a class, Zend runs the whole of it as one instruction. */
export function compileInlineInitializer(c: FunctionCompiler, node: Expression, line: number): Operand {
  const start = c.instructions.length;
  c.inInitializer = true;
  const value = compileExpression(c, node);
  c.inInitializer = false;
  c.line = lineOfLastConstant(node, c.context, line);
  if (c.context.cls === null) for (const instruction of c.instructions.slice(start)) instruction.line = c.line;
  return value;
}

function compileInitializer(node: Expression, context: Context): Signature {
  const compiler = new FunctionCompiler('constant', context, node.line);
  const value = compiler.toTemp(compileExpression(compiler, node));
  emitPlainReturn(compiler, value);
  return Object.assign(new Signature(''), { file: context.unit.file ?? '', line: node.line, body: compiler.body });
}

/**
 * Where an initializer stands. A member's may not use `new`. A parameter's keeps its constants, so that Reflection can
 * name them.
 */
type InitializerUse = 'member' | 'enumCase' | 'parameter' | 'attribute';

class Initializer extends Immutable implements ConstantExpression {
  readonly node: Expression;
  readonly folded: Value | undefined;
  readonly resolvedNode: Expression;
  readonly text: string;
  /**
   * Unless the value is folded, one of these two is set. A lone constant is looked up without a frame, so that its
   * errors point at the code that needs the value.
   */
  private readonly signature: Signature | null = null;
  private readonly constant: ResolvedName | null = null;
  /** By class, or where there is none, by request. */
  private readonly linked = new WeakMap<object, PhpFunction>();

  constructor(node: Expression, context: Context, use: InitializerUse, line: number) {
    super();
    this.node = node;
    this.text = context.unit.source?.text.slice(node.start, node.end) ?? '';
    this.folded = foldInitializer(node, context, use !== 'parameter' || context.unit.file === null);
    if (this.folded === undefined) {
      checkConstantExpression(node, context, use === 'parameter' || use === 'attribute', line);
    } else adoptLiteral(this.folded, context);
    this.resolvedNode =
      node.kind === 'int' || node.kind === 'string' ? node : (withResolvedNames(node, context) as Expression);
    if (this.folded !== undefined) return;
    // Zend never treats the value of an enum case as a lone constant.
    if (node.kind === 'constant' && use !== 'enumCase') this.constant = context.unit.names.resolveConstant(node.name);
    else this.signature = compileInitializer(node, context);
  }

  evaluate(scope: PhpClass | null): Value {
    if (this.constant !== null) return retain(new ConstantSite(this.constant.name, this.constant.fallback).resolve());
    if (this.signature === null) return retain(this.folded as Value);
    throwIfPending();
    const fn = this.linked.get(scope ?? request) ?? new PhpFunction(this.signature, scope);
    this.linked.set(scope ?? request, fn);
    // An instruction that starts over evaluates this again, which must not make an object twice.
    const mayStartOver = mayInstructionStartOver() && !/\bnew\b/i.test(this.text);
    return owned(() => (mayStartOver ? withJournal(runInitializer, [fn], startOver) : runInitializer(NO_JOURNAL, fn)));
  }
}

/** Pooled. */
function runInitializer(journal: Journal, fn: PhpFunction): Value {
  const value = pooled(journal.run(() => fn.enter(fn.scope, null, 0)));
  throwIfPending();
  return value as Value;
}

/** `line` is that of the declaration. */
export function compileConstantExpression(
  node: Expression,
  context: Context,
  use: InitializerUse,
  line = node.line,
): ConstantExpression {
  return new Initializer(node, context, use, line);
}
