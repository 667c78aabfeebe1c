// Calls and the pipe.
import { request } from '../../runtime/request.ts';
import { unqualified, withoutLeadingSlash } from '../../runtime/symbols/names.ts';
import type { Call, Expression, ExpressionOf, MethodCall, Name, StaticCall } from '../../syntax/ast.ts';
import { lowerCase } from '../../values/bytes.ts';
import { CHECK, SYNC } from '../code/control.ts';
import { NOTHING } from '../code/fragment.ts';
import { rt } from '../code/helpers.ts';
import { NULL, type Operand, THIS } from '../code/operands.ts';
import { releaseCode } from '../code/ownership.ts';
import { OLD, SCOPE } from '../code/registers.ts';
import { assign, statements, store } from '../code/syntax.ts';
import { deprecate } from '../declarations/errors.ts';
import { fold } from '../folding.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { type CallArgument, type Callee, completeCall, type ResultUse } from './arguments.ts';
import { initDynamicCall, initFunctionCall, initMethodCall, initStaticCall } from './callees.ts';
import { compileExpression } from './expression.ts';
import { resultTypeOf } from './invocation.ts';
import { isShortCircuited, withShortCircuit } from './short-circuit.ts';
import { compileSpecialCall } from './special-calls.ts';

type CallNode = Call | MethodCall | StaticCall;
type Arguments = CallArgument[] | '...';

/** `parent::$name::get()` (zend_compile_parent_property_hook_call) */
function compileParentHookCall(c: FunctionCompiler, node: StaticCall, args: Arguments, use: ResultUse): Operand | null {
  const { class: holder, name: method } = node;
  if (holder.kind !== 'staticProperty' || holder.parenthesized) return null;
  if (holder.class.kind !== 'name' || lowerCase(holder.class.text) !== 'parent') return null;
  const name = holder.name.kind === 'string' || holder.name.kind === 'int' ? `${holder.name.value}` : null;
  if (name === null || method.kind !== 'string' || !/^[gs]et$/i.test(method.value)) return null;
  const { cls, fn, property } = c.context;
  const written = `parent::$${name}::${method.value}()`;
  if (cls === null) c.fail('Cannot use "parent" when no class scope is active');
  if (args === '...') c.fail('Cannot create Closure for parent property hook call');
  const hook = fn?.name.startsWith('$') ? fn.name.slice(fn.name.lastIndexOf(':') + 1) : null;
  if (hook === null) c.fail(`Must not use ${written} outside a property hook`);
  if (property !== name) c.fail(`Must not use ${written} in a different property ($${property})`);
  if (lowerCase(hook) !== lowerCase(method.value)) {
    c.fail(`Must not use ${written} in a different property hook (${lowerCase(hook)})`);
  }
  const lookUp = rt.parentHook(SCOPE, property, method.value);
  const found = c.operation({
    opcode: 'INIT_PARENT_PROPERTY_HOOK_CALL',
    operands: [],
    type: 'internal',
    general: () => lookUp,
  });
  const callee = { fn: found, self: THIS, holder: NULL, flags: 0, known: null };
  const result = completeCall(c, callee, args, use, method.line);
  c.perform('FREE', NOTHING);
  return result;
}

function finish(c: FunctionCompiler, callee: Callee, args: Arguments, use: ResultUse, line: number): Operand {
  if (args !== '...') {
    return completeCall(c, callee, args, use, line, callee.known?.isBuiltin ? resultTypeOf(callee.known) : 'any');
  }
  const { fn, self, holder } = callee;
  if (c.inInitializer) c.perform('CHECK_CONSTANT_CALLABLE', rt.checkConstantCallable(fn));
  const closure = c.temp('object');
  const made = rt.closureOfCall(fn, self, assign(OLD, holder));
  const code = statements(SYNC, store(closure, made), releaseCode(OLD), CHECK);
  c.emit('CALLABLE_CONVERT', code, { operands: [fn, self, holder], results: [closure] });
  return closure;
}

function compileFunctionCall(
  c: FunctionCompiler,
  callee: Name | Expression,
  args: Arguments,
  use: ResultUse,
  line: number,
): Operand {
  const text = callee.kind === 'name' ? null : fold(callee, c.context);
  if (callee.kind !== 'name' && (typeof text !== 'string' || text.includes('::'))) {
    return finish(c, initDynamicCall(c, compileExpression(c, callee)), args, use, line);
  }
  const resolved =
    callee.kind === 'name'
      ? c.context.unit.names.resolveFunction(callee)
      : { name: withoutLeadingSlash(text as string), fallback: null };
  if (lowerCase(unqualified(resolved.name)) === 'extract') c.body.usesTable = true;
  return (
    (args !== '...' && compileSpecialCall(c, resolved, args, use, line)) ||
    finish(c, initFunctionCall(c, resolved), args, use, line)
  );
}

function compileCallWith(c: FunctionCompiler, node: CallNode, args: Arguments, use: ResultUse, quiet = false): Operand {
  if (node.kind === 'call') return compileFunctionCall(c, node.callee, args, use, node.line);
  if (node.kind === 'staticCall') {
    return compileParentHookCall(c, node, args, use) ?? finish(c, initStaticCall(c, node), args, use, node.name.line);
  }
  const callee = initMethodCall(c, node, quiet);
  if (args === '...' && isShortCircuited(node)) c.fail('Cannot combine nullsafe operator with Closure creation');
  return finish(c, callee, args, use, node.name.line);
}

export function insideCall(c: FunctionCompiler, compile: () => Operand): Operand {
  c.callDepth++;
  const result = compile();
  c.callDepth--;
  return result;
}

/** `quiet` is for the operand of `??` or `isset`, where `?->` takes a variable that is not set for null. */
export function compileCallLike(c: FunctionCompiler, node: CallNode, use: ResultUse, quiet = false): Operand {
  c.line = node.line;
  return insideCall(c, () => compileCallWith(c, node, node.args, use, quiet));
}

export function compilePipe(c: FunctionCompiler, { left, right }: ExpressionOf<'pipe'>, use: ResultUse): Operand {
  if (right.kind === 'closure' && right.isArrow && !right.parenthesized) {
    c.fail('Arrow functions on the right hand side of |> must be parenthesized');
  }
  const args = [{ value: c.toTemp(compileExpression(c, left)), name: null, spread: false }];
  const isSpeltOut =
    (right.kind === 'call' ||
      right.kind === 'staticCall' ||
      (right.kind === 'methodCall' && !isShortCircuited(right))) &&
    right.args === '...';
  c.line = right.line;
  return withShortCircuit(c, NULL, () =>
    insideCall(c, () =>
      isSpeltOut ? compileCallWith(c, right, args, use) : compileFunctionCall(c, right, args, use, right.line),
    ),
  );
}

export function compileShell(c: FunctionCompiler, node: ExpressionOf<'shell'>): Operand {
  if (request.profile.deprecatesBackticks) {
    deprecate('The backtick (`) operator is deprecated, use shell_exec() instead', c.context, node.line);
  }
  const args = [{ value: { ...node, kind: 'interpolation' } as const, name: null, spread: false }];
  return insideCall(c, () =>
    finish(c, initFunctionCall(c, { name: 'shell_exec', fallback: null }), args, 'value', node.line),
  );
}
