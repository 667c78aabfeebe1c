// Passing arguments, and making the call (zend_compile_args).
import { CALL_DISCARDS, type PhpFunction } from '../../runtime/function.ts';
import { SHORTCUTS } from '../../runtime/native-shortcuts.ts';
import { request } from '../../runtime/request.ts';
import type { Expression } from '../../syntax/ast.ts';
import { AT, CHECK, DRAIN, quote } from '../code/marks.ts';
import { Borrowed, isCountedType, Local, NULL, type Operand, peek, read, releaseCode, takeCode, Temp, type ValueType } from '../code/operands.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { either } from './assignments.ts';
import { isCall, isNamed, isVariable, plainLocal, prepareChain } from './chains.ts';
import { compileExpression, compileKeepingReference, givesVariable } from './expression.ts';
import { referenceTo } from './places.ts';
import { readChain } from './reads.ts';
import { isShortCircuited } from './short-circuit.ts';

/** What an INIT instruction has found. */
export interface Callee {
  fn: Temp;
  self: Temp | Borrowed;
  /** The object or closure that the call keeps alive. */
  holder: Temp | Borrowed;
  flags: number;
  /** The function, if it is certain at compile time. */
  known: PhpFunction | null;
  /** The built-in that it is, unless a function of the namespace has taken the name. */
  builtinName?: string;
}

/** A temporary is the left side of a pipe. */
export interface CallArgument { value: Expression | Temp; name: string | null; spread: boolean }

/** `reference` keeps a reference that the function returns. */
export type ResultUse = 'value' | 'reference' | 'unused';

const MOST_DIRECT_ARGUMENTS = 4;

/** One parameter. Its position is asked for once the argument's own code has run, since finding a name can fail. */
interface Target { fn: string; byRef: boolean | 'prefer' | 'unknown'; position: () => string }

function wantsReference({ fn, byRef, position }: Target): string {
  return byRef === 'unknown' ? `${fn}.takesRefs===true&&${fn}.byRefAt(${position()})` : `${byRef === 'prefer' ? '"prefer"' : byRef}`;
}

function sendVariable(c: FunctionCompiler, node: Expression, target: Target): Operand {
  if (target.byRef === false) return compileExpression(c, node);
  const condition = wantsReference(target);
  const chain = prepareChain(c, node, target.byRef === 'unknown' ? 'either' : 'write');
  if (target.byRef !== 'unknown') return referenceTo(c, chain);
  const local = plainLocal(chain);
  if (local === null) return either(c, condition, () => referenceTo(c, chain), () => readChain(c, chain, false));
  const result = c.temp('any');
  const code = `if(${condition})(${result.js}=${c.unlikelyReference(local)}).rc++;else{${takeCode(local, result.js, CHECK)}}`;
  c.emit('SEND_VAR_EX', code, { results: [result] });
  return result;
}

/** What a call or `new` gives is wrapped, with a notice, where a reference is wanted. */
function sendResult(c: FunctionCompiler, node: Expression, target: Target): Operand {
  if (target.byRef === false) return compileExpression(c, node);
  const value = compileKeepingReference(c, node);
  if (isCall(node) && !(value instanceof Temp && value.type === 'any') && target.byRef === 'unknown') return sendValue(c, value, target);
  const condition = wantsReference(target);
  const result = c.temp('any');
  const wrap = `${AT};${result.js}=resultAsRef(${target.fn},${target.position()},v);${CHECK}`;
  c.emit('SEND_VAR_NO_REF', `${takeCode(value, 'v')}if(${condition}){${wrap}}else ${result.js}=${isCall(node) ? 'R.hasReturnedReference===false?v:' : ''}unwrapRef(v);`, { operands: [value], results: [result] });
  return result;
}

function sendValue(c: FunctionCompiler, value: Operand, target: Target): Operand {
  if (target.byRef === 'unknown' || target.byRef === true) {
    c.emit('SEND_VAL_EX', `if((${wantsReference(target)})===true){${AT};throw cannotPassByRef(${target.fn},${target.position()})}`);
  }
  return value;
}

/** The argument, owned, unless it is a constant with no count. */
function send(c: FunctionCompiler, node: Expression | Temp, target: Target): Operand {
  let value: Operand;
  if (node instanceof Temp) value = sendValue(c, node, target);
  else if (isVariable(node) && !isShortCircuited(node) && !isNamed(node, 'GLOBALS')) value = sendVariable(c, node, target);
  else if (givesVariable(node)) value = sendResult(c, node, target);
  else value = sendValue(c, compileExpression(c, node), target);
  return value instanceof Borrowed && value.constant !== undefined && !isCountedType(value.type) ? value : c.repurpose(c.toTemp(value), 'argument');
}

function checkOrder(c: FunctionCompiler, args: CallArgument[], index: number): void {
  const { name, spread } = args[index];
  const earlier = args.slice(0, index);
  const followsNamed = earlier.some((argument) => argument.name !== null);
  if (spread && followsNamed) c.fail('Cannot use argument unpacking after named arguments');
  if (spread || name !== null) return;
  if (earlier.some((argument) => argument.spread)) c.fail('Cannot use positional argument after argument unpacking');
  if (followsNamed) c.fail('Cannot use positional argument after named argument');
}

export function beginPendingCall(c: FunctionCompiler, { fn, self, holder, flags }: Callee): Temp {
  const call = c.temp('engine', 'callee');
  c.emit('INIT_CALL', `${call.js}=new PendingCall(${fn.js},${self.js},${holder.js},${flags});`, { handsOver: [fn, self, holder], results: [call] });
  return call;
}

function unpack(c: FunctionCompiler, call: Temp, node: Expression): void {
  const value = compileExpression(c, node);
  if (value instanceof Local) c.perform('SEND_UNPACK', `${call.js}.unpack(${read(value)},variablePlace(f,${value.index},"write"))`);
  else c.perform('SEND_UNPACK', `${call.js}.unpack(${value.js},null)`, value);
}

function gather(c: FunctionCompiler, call: Temp, { value, name }: CallArgument, index: number, known: PhpFunction | null): void {
  let found: Temp | null = null;
  const position = (): string => {
    if (name === null) return `${index}`;
    found ??= c.operation({ opcode: 'CHECK_FUNC_ARG', operands: [], type: 'internal', slow: `${call.js}.positionOf(${quote(name)})` });
    return found.js;
  };
  const argument = send(c, value, { fn: `${call.js}.fn`, byRef: known !== null && (name === null || !known.takesRefs) ? known.byRefAt(index) : 'unknown', position });
  const store = `${call.js}.store(${peek(argument)},${name === null ? 'null' : quote(name)},${position()});`;
  c.emit('SEND', store, { handsOver: [argument, found] });
}

/** The instruction after a call, which finds the result in `r`. */
export function receiveResult(c: FunctionCompiler, use: ResultUse, type: ValueType, before = ''): Operand {
  if (use === 'unused') {
    c.emit('RESULT', `${before}${isCountedType(type) ? releaseCode('r') : ''}${CHECK}`);
    return NULL;
  }
  const result = c.temp(use === 'reference' ? 'any' : type);
  const value = use === 'value' && type === 'any' ? 'R.hasReturnedReference===true?unwrapRef(r):r' : 'r';
  c.emit('RESULT', `${result.js}=${value};${before}${CHECK}`, { results: [result] });
  return result;
}

export function invokePending(c: FunctionCompiler, call: Temp, use: ResultUse): Operand {
  c.call('DO_FCALL', `${call.js}.invoke(${use === 'unused' ? CALL_DISCARDS : 0})`, [call]);
  return receiveResult(c, use, 'any', `if(f.pool!==null){${AT};${DRAIN}}`);
}

/** A condition that, when true, has done the call. It leaves to the built-in any argument that would have to be freed. */
function shortcutOf({ fn, known, builtinName = '' }: Callee, sent: Operand[]): string | undefined {
  const shortcut = request.profile.builtinsThrowOnBadArguments ? SHORTCUTS.get(builtinName)?.[sent.length] : undefined;
  if (shortcut === undefined) return undefined;
  const names = sent.map((_, position) => 'abc'[position]);
  const counted = names.filter((_, position) => isCountedType(sent[position].type));
  return [
    ...(known === null ? [`${fn.js}.isBuiltin===true`] : []),
    `(${sent.map((argument, position) => `${names[position]}=${peek(argument)},`).join('')}${shortcut})`,
    ...counted.map((name) => `(typeof ${name}!=='object'||${name}===null||--${name}.rc>0||(${name}.rc++,false))`),
  ].join('&&');
}

/** `line` is the one that traces give for the call. */
export function completeCall(c: FunctionCompiler, callee: Callee, args: CallArgument[], use: ResultUse, line: number, type: ValueType = 'any'): Operand {
  const { fn, self, holder, flags, known } = callee;
  if (args.length > MOST_DIRECT_ARGUMENTS || args.some(({ name, spread }) => name !== null || spread)) {
    const call = beginPendingCall(c, callee);
    args.forEach((argument, index) => {
      checkOrder(c, args, index);
      if (argument.spread) unpack(c, call, argument.value as Expression);
      else gather(c, call, argument, index, known);
    });
    c.line = line;
    return invokePending(c, call, use);
  }
  const sent = args.map(({ value }, index) => send(c, value, { fn: fn.js, byRef: known?.byRefAt(index) ?? 'unknown', position: () => `${index}` }));
  const count = args.length | flags | (use === 'unused' ? CALL_DISCARDS : 0);
  c.line = line;
  c.call('DO_FCALL', `${fn.js}.enter(${[self.js, holder.js, count, ...sent.map(peek)].join(',')})`, [fn, self, holder, ...sent], shortcutOf(callee, sent));
  return receiveResult(c, use, type);
}
