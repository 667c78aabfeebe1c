// Calls, `new` and the pipe: finding what to call.
import { CALL_DYNAMIC, type PhpFunction } from '../../runtime/function.ts';
import { findFunction } from '../../runtime/lookup.ts';
import { request } from '../../runtime/request.ts';
import { TYPE_ARRAY, TYPE_BOOL, TYPE_FLOAT, TYPE_INT, TYPE_NULL, TYPE_STRING } from '../../runtime/type.ts';
import type { Call, Expression, ExpressionOf, MethodCall, Name, New, StaticCall } from '../../syntax/ast.ts';
import { lowerCase } from '../../values/bytes.ts';
import { AT, CHECK, DRAIN, jumpMark, quote } from '../code/marks.ts';
import { Borrowed, constantOf, freeCode, NULL, type Operand, peek, read, releaseCode, Temp, type ValueType } from '../code/operands.ts';
import { deprecate } from '../declarations/errors.ts';
import { fold } from '../folding.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { type ResolvedName, unqualified } from '../names.ts';
import { type CallArgument, type Callee, completeCall, type ResultUse } from './arguments.ts';
import { fetchThis, isNamed } from './chains.ts';
import { compileAnonymousClass, compileClassReference, specialClassOf } from './classes.ts';
import { compileExpression } from './expression.ts';
import { compileVariable } from './reads.ts';
import { isShortCircuited, skipIfNull, withShortCircuit } from './short-circuit.ts';
import { compileSpecialCall } from './special-calls.ts';

type CallNode = Call | MethodCall | StaticCall;
type Arguments = CallArgument[] | '...';

/** Only a built-in is certain in a notebook, where a function may be declared again. */
function knownFunction({ name, fallback }: ResolvedName): PhpFunction | null {
  const fn = fallback === null ? findFunction(name) : null;
  return fn !== null && (fn.isBuiltin || !request.interactive) ? fn : null;
}

function resultTypeOf(fn: PhpFunction | null): ValueType {
  const type = fn?.isBuiltin && request.profile.builtinsThrowOnBadArguments ? fn.signature.returnType : null;
  if (!type || type.classes.length > 0) return 'any';
  if (type.mask === TYPE_BOOL || type.mask === TYPE_STRING || type.mask === TYPE_ARRAY) return type.mask === TYPE_BOOL ? 'bool' : type.mask === TYPE_STRING ? 'string' : 'array';
  return type.mask & ~(TYPE_NULL | TYPE_BOOL | TYPE_INT | TYPE_FLOAT | TYPE_STRING) ? 'any' : 'scalar';
}

export function initFunctionCall(c: FunctionCompiler, resolved: ResolvedName): Callee {
  const site = c.define(`new FunctionSite(${quote(resolved.name)},${resolved.fallback === null ? 'null' : quote(resolved.fallback)})`);
  const fn = c.temp('internal');
  c.emit('INIT_FCALL', `${fn.js}=${site}.epoch===R.epoch?${site}.fn:(${AT},${site}.resolve());`, { results: [fn] });
  return { fn, self: NULL, holder: NULL, flags: 0, known: knownFunction(resolved), builtinName: lowerCase(resolved.fallback ?? resolved.name) };
}

function initDynamicCall(c: FunctionCompiler, callee: Operand): Callee {
  const [fn, self, holder] = [c.temp('internal'), c.temp('internal'), c.temp('any', 'callee')];
  const closure = `${fn.js}=h.fn;${self.js}=h.self;${holder.js}=x;${callee instanceof Temp ? '' : 'x.rc++'}`;
  const general = `${AT};x=dynamicCall(${read(callee)},scope,f.self);${fn.js}=x.fn;${self.js}=x.self;${holder.js}=x.holder;${DRAIN}${freeCode(callee)}${CHECK}`;
  const code = `if((h=(x=${peek(callee)})?.native)instanceof ClosureState){${closure}}else{${general}}`;
  c.emit('INIT_DYNAMIC_CALL', code, { operands: [callee], results: [fn, self, holder] });
  return { fn, self, holder, flags: CALL_DYNAMIC, known: null };
}

function initMethodCall(c: FunctionCompiler, node: MethodCall, quiet: boolean): Callee {
  const isThis = isNamed(node.base, 'this');
  let object = isThis ? fetchThis(c) : compileVariable(c, node.base, 'read');
  if (node.nullsafe) object = skipIfNull(c, object, quiet);
  const name = compileExpression(c, node.name);
  const text = constantOf(name);
  if (text !== undefined && typeof text !== 'string') c.fail('Method name must be a string');
  // A method's own `$this` outlives any call that it makes, and so is not counted again.
  const isHeld = !isThis || c.context.fn === null || c.context.fn.isClosure;
  const [fn, self] = [c.temp('internal'), c.temp('internal')];
  const holder = isHeld ? c.temp('any', 'callee') : null;
  const site = text === undefined ? null : c.define('new MethodSite()');
  const onObject = `${self.js}=x;${holder === null ? '' : `${holder.js}=x;${object instanceof Temp ? '' : 'x.rc++;'}`}`;
  const onClass = `${self.js}=x.cls;${holder === null ? '' : `${holder.js}=null;`}${freeCode(object)}`;
  const find = `${AT};x=${read(object)};${fn.js}=${site === null ? 'resolveMethod' : `${site}.resolve`}(x,${read(name)},scope);`;
  const general = `${find}if(${fn.js}.isStatic===true){${onClass}}else{${onObject}}${freeCode(name)}${CHECK}`;
  const code = site === null ? general : `if((x=${peek(object)})?.cls===${site}.cls){${fn.js}=${site}.fn;${onObject}}else{${general}}`;
  c.emit('INIT_METHOD_CALL', code, { operands: [name, object], results: [fn, self, holder] });
  return { fn, self, holder: holder ?? NULL, flags: 0, known: null };
}

function initStaticCall(c: FunctionCompiler, node: StaticCall): Callee {
  const special = specialClassOf(c, node.class);
  const cls = compileClassReference(c, node.class, true);
  const name = compileExpression(c, node.name);
  const text = constantOf(name);
  if (text !== undefined && typeof text !== 'string') c.fail('Method name must be a string');
  const [fn, self] = [c.temp('internal'), c.temp('internal')];
  let find = `(${AT},resolveStaticMethod(c,${read(name)},scope,f.self))`;
  if (text !== undefined) {
    const site = c.define('new MethodSite()');
    find = `${site}.cls===c?${site}.fn:(${AT},${site}.resolveStatic(c,${lowerCase(text) === '__construct' ? 'null' : quote(text)},scope,f.self))`;
  }
  const forwards = special === 'self' || special === 'parent';
  const target = `x.isStatic===true?${forwards ? 'classOfSelf(f.self)??c' : 'c'}:(${AT},selfForStaticCall(x,c,f.self,${forwards}))`;
  c.emit('INIT_STATIC_METHOD_CALL', `c=${peek(cls)};${fn.js}=x=${find};${self.js}=${target};${freeCode(name)}${CHECK}`, { operands: [name, cls], results: [fn, self] });
  return { fn, self, holder: NULL, flags: 0, known: null };
}

/** `parent::$name::get()` (zend_compile_parent_property_hook_call) */
function compileParentHookCall(c: FunctionCompiler, node: StaticCall, args: Arguments, use: ResultUse): Operand | null {
  const { class: holder, name: method } = node;
  if (holder.kind !== 'staticProperty' || holder.parenthesized || holder.class.kind !== 'name' || lowerCase(holder.class.text) !== 'parent') return null;
  const name = holder.name.kind === 'string' || holder.name.kind === 'int' ? `${holder.name.value}` : null;
  if (name === null || method.kind !== 'string' || !/^[gs]et$/i.test(method.value)) return null;
  const { cls, fn, property } = c.context;
  const written = `parent::$${name}::${method.value}()`;
  if (cls === null) c.fail('Cannot use "parent" when no class scope is active');
  if (args === '...') c.fail('Cannot create Closure for parent property hook call');
  const hook = fn?.name.startsWith('$') ? fn.name.slice(fn.name.lastIndexOf(':') + 1) : null;
  if (hook === null) c.fail(`Must not use ${written} outside a property hook`);
  if (property !== name) c.fail(`Must not use ${written} in a different property ($${property})`);
  if (lowerCase(hook) !== lowerCase(method.value)) c.fail(`Must not use ${written} in a different property hook (${lowerCase(hook)})`);
  const found = c.operation({ opcode: 'INIT_PARENT_PROPERTY_HOOK_CALL', operands: [], type: 'internal', slow: `parentHook(scope,${quote(property)},${quote(method.value)})` });
  const callee = { fn: found, self: new Borrowed('f.self', 'object'), holder: NULL, flags: 0, known: null };
  const result = completeCall(c, callee, args, use, method.line);
  c.perform('FREE', '');
  return result;
}

function finish(c: FunctionCompiler, callee: Callee, args: Arguments, use: ResultUse, line: number): Operand {
  if (args !== '...') return completeCall(c, callee, args, use, line, resultTypeOf(callee.known));
  const { fn, self, holder } = callee;
  if (c.inInitializer) c.perform('CHECK_CONSTANT_CALLABLE', `checkConstantCallable(${fn.js})`);
  const closure = c.temp('object');
  const code = `${AT};${closure.js}=closureOfCall(${fn.js},${self.js},x=${holder.js});${releaseCode('x')}${CHECK}`;
  c.emit('CALLABLE_CONVERT', code, { operands: [fn, self, holder], results: [closure] });
  return closure;
}

function compileFunctionCall(c: FunctionCompiler, callee: Name | Expression, args: Arguments, use: ResultUse, line: number): Operand {
  const text = callee.kind === 'name' ? null : fold(callee, c.context);
  if (callee.kind !== 'name' && (typeof text !== 'string' || text.includes('::'))) return finish(c, initDynamicCall(c, compileExpression(c, callee)), args, use, line);
  const resolved = callee.kind === 'name' ? c.context.unit.names.resolveFunction(callee) : { name: (text as string).replace(/^\\/, ''), fallback: null };
  if (lowerCase(unqualified(resolved.name)) === 'extract') c.body.usesTable = true;
  return (args !== '...' && compileSpecialCall(c, resolved, args, use, line)) || finish(c, initFunctionCall(c, resolved), args, use, line);
}

function compileCallWith(c: FunctionCompiler, node: CallNode, args: Arguments, use: ResultUse, quiet = false): Operand {
  if (node.kind === 'call') return compileFunctionCall(c, node.callee, args, use, node.line);
  if (node.kind === 'staticCall') return compileParentHookCall(c, node, args, use) ?? finish(c, initStaticCall(c, node), args, use, node.name.line);
  const callee = initMethodCall(c, node, quiet);
  if (args === '...' && isShortCircuited(node)) c.fail('Cannot combine nullsafe operator with Closure creation');
  return finish(c, callee, args, use, node.name.line);
}

function insideCall(c: FunctionCompiler, compile: () => Operand): Operand {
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

export function compileNew(c: FunctionCompiler, node: New): Operand {
  const { args, line } = node;
  const cls = node.class.kind === 'class' ? compileAnonymousClass(c, node.class) : compileClassReference(c, node.class);
  if (args === '...') c.fail('Cannot create Closure for new expression');
  const [object, start] = [c.temp('object', 'new'), c.instructions.length];
  const create = request.profile.hiddenConstructorFails ? 'createObject(c)' : 'createConstructible(c,scope)';
  c.emit('NEW', `c=${peek(cls)};${AT};${object.js}=${create};${CHECK}`, { operands: [cls], results: [object] });
  insideCall(c, () => {
    const [fn, holder] = [c.temp('internal'), c.temp('any', 'callee')];
    const done = c.label();
    const without = args.length === 0 ? jumpMark(done) : `{${fn.js}=passFunction();${holder.js}=null}`;
    // In a constant expression the call does not hold the object, so its end makes no possible root.
    const hold = c.inInitializer ? ` ${holder.js}=null;` : `(${holder.js}=${object.js}).rc++;`;
    const code = `${AT};if((${fn.js}=constructorFor(${object.js}.cls,scope))===null)${without}else${hold}`;
    c.emit('INIT_CONSTRUCTOR', code, { results: [fn, holder] });
    completeCall(c, { fn, self: new Borrowed(object.js, 'object'), holder, flags: 0, known: null }, args, 'unused', line);
    c.place(done);
    return NULL;
  });
  if (node.class.kind === 'class') c.line = node.class.endLine;
  // A `callee(...)` among the arguments hides the constructor's call from Zend, so the object counts as unconstructed until it is used.
  return c.instructions.slice(start).some(({ opcode }) => opcode === 'CALLABLE_CONVERT') ? object : c.repurpose(object, 'value');
}

export function compilePipe(c: FunctionCompiler, { left, right }: ExpressionOf<'pipe'>, use: ResultUse): Operand {
  if (right.kind === 'closure' && right.isArrow && !right.parenthesized) c.fail('Arrow functions on the right hand side of |> must be parenthesized');
  const args = [{ value: c.toTemp(compileExpression(c, left)), name: null, spread: false }];
  const isSpeltOut = (right.kind === 'call' || right.kind === 'staticCall' || (right.kind === 'methodCall' && !isShortCircuited(right))) && right.args === '...';
  c.line = right.line;
  return withShortCircuit(c, NULL, () => insideCall(c, () => (isSpeltOut ? compileCallWith(c, right, args, use) : compileFunctionCall(c, right, args, use, right.line))));
}

export function compileShell(c: FunctionCompiler, node: ExpressionOf<'shell'>): Operand {
  if (request.profile.deprecatesBackticks) deprecate('The backtick (`) operator is deprecated, use shell_exec() instead', c.context, node.line);
  const args = [{ value: { ...node, kind: 'interpolation' } as const, name: null, spread: false }];
  return insideCall(c, () => finish(c, initFunctionCall(c, { name: 'shell_exec', fallback: null }), args, 'value', node.line));
}
