// Calls and the pipe: finding what to call.
import { FunctionSite, MethodSite } from '../../runtime/call-sites.ts';
import { CALL_DYNAMIC, type PhpFunction } from '../../runtime/function.ts';
import { findFunction } from '../../runtime/lookup.ts';
import { request } from '../../runtime/request.ts';
import type { Call, Expression, ExpressionOf, MethodCall, Name, StaticCall } from '../../syntax/ast.ts';
import { lowerCase } from '../../values/bytes.ts';
import { AT, CHECK, DRAIN, quote, START_AGAIN } from '../code/marks.ts';
import { Borrowed, briefFreeCode, constantOf, freeCode, NULL, type Operand, peek, read, releaseCode, Temp } from '../code/operands.ts';
import type { Optimizer } from '../code/optimizer.ts';
import { deprecate } from '../declarations/errors.ts';
import { fold } from '../folding.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { type ResolvedName, unqualified } from '../names.ts';
import { type CallArgument, type Callee, completeCall, type ResultUse } from './arguments.ts';
import { fetchThis, isNamed } from './chains.ts';
import { compileClassReference, knownClass, specialClassOf } from './classes.ts';
import { bindsOwnMethod, bindsStaticMethod } from './early-binding.ts';
import { compileExpression } from './expression.ts';
import { resultTypeOf } from './invocation.ts';
import { compileVariable, hasClass } from './reads.ts';
import { isShortCircuited, skipIfNull, withShortCircuit } from './short-circuit.ts';
import { compileSpecialCall } from './special-calls.ts';

type CallNode = Call | MethodCall | StaticCall;
type Arguments = CallArgument[] | '...';

/** Only a built-in is certain in a notebook, where a function may be declared again. */
function knownFunction({ name, fallback }: ResolvedName): PhpFunction | null {
  const fn = fallback === null ? findFunction(name) : null;
  return fn !== null && (fn.isBuiltin || !request.interactive) ? fn : null;
}

/** Code that leaves a function, which fast code has taken for granted, in its temporary. */
export function foundCode(fast: Optimizer, temp: Temp, fn: PhpFunction): string {
  fast.learn(temp, 'internal', fn);
  return `${temp.js}=${fast.share(fn)};`;
}

export function initFunctionCall(c: FunctionCompiler, resolved: ResolvedName): Callee {
  const site = c.define(() => new FunctionSite(resolved.name, resolved.fallback));
  const fn = c.temp('internal');
  c.emit('INIT_FCALL', (fast) => {
    if (fast === null) return `${fn.js}=${site}.resolve();`;
    const found = fast.resolved<FunctionSite>(site)?.fn;
    return found ? foundCode(fast, fn, found) : `${fn.js}=${site}.epoch===R.epoch?${site}.fn:(${AT},${site}.resolve());`;
  }, { results: [fn] });
  const isBoundEarly = resolved.fallback === null && findFunction(resolved.name) !== null;
  return { fn, self: NULL, holder: NULL, flags: 0, known: knownFunction(resolved), isBoundEarly };
}

function initDynamicCall(c: FunctionCompiler, callee: Operand): Callee {
  const [fn, self, holder] = [c.temp('internal'), c.temp('internal'), c.temp('any', 'callee')];
  const closure = `${fn.js}=h.fn;${self.js}=h.self;${holder.js}=x;${callee instanceof Temp ? '' : 'x.rc++'}`;
  const general = `${AT};x=dynamicCall(${read(callee)},scope,self);${fn.js}=x.fn;${self.js}=x.self;${holder.js}=x.holder;${DRAIN}${freeCode(callee)}${CHECK}`;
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
  const site = text === undefined ? null : c.define(() => new MethodSite());
  c.emit('INIT_METHOD_CALL', (fast) => {
    const onObject = `${self.js}=${holder === null ? 'x;' : `${holder.js}=x;${object instanceof Temp ? '' : 'x.rc++;'}`}`;
    const known = site === null ? null : fast?.settled<MethodSite>(site);
    if (known?.cls) return `if(!(${hasClass(fast!, object, fast!.share(known.cls))}))${START_AGAIN}${foundCode(fast!, fn, known.fn!)}${onObject}`;
    const onClass = `${self.js}=x.cls;${holder === null ? '' : `${holder.js}=null;`}${briefFreeCode([object])}`;
    const find = `${AT};${fn.js}=${site === null ? 'resolveMethod' : `${site}.resolve`}(x=${read(object)},${read(name)},scope);`;
    const general = `${find}if(${fn.js}.isStatic===true){${onClass}}else{${onObject}}${briefFreeCode([name])}${CHECK}`;
    return fast !== null && site !== null ? `if(${hasClass(fast, object, `${site}.cls`)}){${fn.js}=${site}.fn;${onObject}}else{${general}}` : general;
  }, { operands: [name, object], results: [fn, self, holder] });
  const isBoundEarly = isThis && text !== undefined && bindsOwnMethod(c.context, text);
  return { fn, self, holder: holder ?? NULL, flags: 0, known: null, isBoundEarly };
}

function initStaticCall(c: FunctionCompiler, node: StaticCall): Callee {
  const special = specialClassOf(c, node.class);
  const cls = compileClassReference(c, node.class, true);
  const name = compileExpression(c, node.name);
  const text = constantOf(name);
  if (text !== undefined && typeof text !== 'string') c.fail('Method name must be a string');
  const [fn, self] = [c.temp('internal'), c.temp('internal')];
  const site = text === undefined ? null : c.define(() => new MethodSite());
  const forwards = special === 'self' || special === 'parent';
  c.emit('INIT_STATIC_METHOD_CALL', (fast) => {
    const known = site === null ? null : fast?.settled<MethodSite>(site);
    if (known?.cls && known.cls === knownClass(cls, fast) && (known.fn!.isStatic || (forwards && c.body.hasThis))) {
      const named = fast!.share(known.cls);
      return `${foundCode(fast!, fn, known.fn!)}${self.js}=${known.fn!.isStatic ? (forwards ? `classOfSelf(self)??${named}` : named) : 'self'};`;
    }
    const find = text === undefined
      ? `(${AT},resolveStaticMethod(c,${read(name)},scope,self))`
      : `${site}.cls===c?${site}.fn:(${AT},${site}.resolveStatic(c,${lowerCase(text) === '__construct' ? 'null' : quote(text)},scope,self))`;
    const target = `x.isStatic===true?${forwards ? 'classOfSelf(self)??c' : 'c'}:(${AT},selfForStaticCall(x,c,self,${forwards}))`;
    return `c=${peek(cls)};${fn.js}=x=${find};${self.js}=${target};${freeCode(name)}${CHECK}`;
  }, { operands: [name, cls], results: [fn, self] });
  const isBoundEarly = text !== undefined && bindsStaticMethod(c.context, node.class, text);
  return { fn, self, holder: NULL, flags: 0, known: null, isBoundEarly };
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
  const callee = { fn: found, self: new Borrowed('self', 'object'), holder: NULL, flags: 0, known: null };
  const result = completeCall(c, callee, args, use, method.line);
  c.perform('FREE', '');
  return result;
}

function finish(c: FunctionCompiler, callee: Callee, args: Arguments, use: ResultUse, line: number): Operand {
  if (args !== '...') return completeCall(c, callee, args, use, line, callee.known?.isBuiltin ? resultTypeOf(callee.known) : 'any');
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
