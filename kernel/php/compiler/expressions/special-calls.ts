// Functions that Zend compiles into instructions, so that they have no frame in a trace (zend_try_compile_special_func).
import { iniInt } from '../../runtime/ini.ts';
import { request } from '../../runtime/request.ts';
import { library } from '../../runtime/versions/library.ts';
import type { Expression } from '../../syntax/ast.ts';
import { exportExpression } from '../../syntax/export.ts';
import { lowerCase } from '../../values/bytes.ts';
import { AT, CHECK, DRAIN, quote } from '../code/marks.ts';
import { type Borrowed, freeCode, isLikelyArray, Local, type Operand, peek, read, Temp } from '../code/operands.ts';
import { exactly, type Optimizer } from '../code/optimizer.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import type { ResolvedName } from '../names.ts';
import { type CallArgument, completeCall, type ResultUse } from './arguments.ts';
import { either } from './assignments.ts';
import { initFunctionCall } from './calls.ts';
import { compileExpression } from './expression.ts';
import { invokePending } from './invocation.ts';
import { castTo } from './operators.ts';

const INT_TEST = "isSafe(x)||typeof x==='bigint'";
const FLOAT_TEST = "typeof x==='number'&&!isSafe(x)||x instanceof PhpFloat";
const TYPE_TESTS = new Map([
  ['is_null', 'x===null'], ['is_bool', "typeof x==='boolean'"], ['is_string', "typeof x==='string'"], ['is_array', 'x instanceof PhpArray'],
  ['is_object', 'x instanceof PhpObject'], ['is_int', INT_TEST], ['is_integer', INT_TEST], ['is_long', INT_TEST], ['is_float', FLOAT_TEST], ['is_double', FLOAT_TEST],
]);
const CASTS = new Map([['boolval', 'bool'], ['intval', 'int'], ['floatval', 'float'], ['doubleval', 'float'], ['strval', 'string']] as const);

function valueOf(c: FunctionCompiler, { value }: CallArgument): Operand {
  return value instanceof Temp ? value : compileExpression(c, value);
}

function compileUnaryFunction(c: FunctionCompiler, name: string, argument: CallArgument): Operand | null {
  const test = TYPE_TESTS.get(name);
  const cast = CASTS.get(name as 'intval');
  if (cast !== undefined) return castTo(c, cast, valueOf(c, argument));
  if (name === 'get_class' && request.profile.builtinsThrowOnBadArguments) {
    const object = valueOf(c, argument);
    return c.operation({ opcode: 'GET_CLASS', operands: [object], type: 'string', slow: `classOfOperand(${read(object)})` });
  }
  if (name === 'strlen' && !request.profile.builtinsThrowOnBadArguments) return null;
  if (test === undefined && name !== 'strlen' && name !== 'count' && name !== 'sizeof') return null;
  const value = valueOf(c, argument);
  const operands = [value];
  if (test !== undefined) {
    if (!(value instanceof Local)) return c.compute('TYPE_CHECK', 'bool', `(x=${value.js},${test})`, value);
    const exact = (fast: Optimizer): Borrowed | null => exactly(fast, value, 'bool', (js) => `x=${js},${test}`);
    return c.operation({ opcode: 'TYPE_CHECK', operands, type: 'bool', exact, fast: () => `(x=${peek(value)})!==undefined&&(r=${test},true)`, slow: `(x=${read(value)},${test})` });
  }
  if (name === 'strlen') {
    const fast = (): string => `typeof(x=${peek(value)})==='string'&&(r=x.length,true)`;
    return c.operation({ opcode: 'STRLEN', operands, type: 'number', fast, fastIsScalar: true, slow: `lengthOfOperand(${read(value)})` });
  }
  const fast = (): string => `${isLikelyArray('x', peek(value))}&&(r=x.size,true)`;
  return c.operation({ opcode: 'COUNT', operands, type: 'number', fast, slow: `countOperand(${read(value)},${quote(name)})` });
}

function compileKeyExists(c: FunctionCompiler, args: CallArgument[]): Operand {
  const [key, array] = args.map((argument) => valueOf(c, argument));
  const fast = (): string => `${isLikelyArray('x', peek(array))}&&(typeof(p=${peek(key)})==='string'||isSafe(p))&&(r=positionOf(x,p)>=0,true)`;
  return c.operation({ opcode: 'ARRAY_KEY_EXISTS', operands: [array, key], type: 'bool', fast, slow: `hasKeyOperand(${read(key)},${read(array)})` });
}

function compileUserCall(c: FunctionCompiler, name: string, [callback, ...args]: CallArgument[], use: ResultUse): Operand {
  const callee = valueOf(c, callback);
  const call = c.temp('engine', 'callee');
  c.emit('INIT_USER_CALL', `${AT};${call.js}=userCall(${read(callee)},${quote(name)});${DRAIN}${freeCode(callee)}${CHECK}`, { operands: [callee], results: [call] });
  for (const argument of args) {
    const value = valueOf(c, argument);
    c.perform('SEND_USER', name === 'call_user_func' ? `${call.js}.sendLoosely(${read(value)},null)` : `${call.js}.sendArray(${read(value)})`, value);
  }
  return invokePending(c, call, use);
}

function compileExit(c: FunctionCompiler, args: CallArgument[]): Operand {
  const status = args.length > 0 ? valueOf(c, args[0]) : c.constant('');
  c.perform('EXIT', `exitWith(${read(status)})`, status);
  return c.constant(true);
}

/** The message is the assertion's own source, and the arguments are not evaluated while assertions are off. */
function compileAssert(c: FunctionCompiler, resolved: ResolvedName, args: CallArgument[], line: number): Operand {
  if (iniInt('zend.assertions') < 0) return c.constant(true);
  const [{ value, name, spread }] = args.length === 1 ? args : [{ value: null, name: null, spread: true }];
  const described = [...args];
  if (value !== null && !spread && !(value instanceof Temp)) {
    const text = `assert(${name === null ? '' : `${name}: `}${exportExpression(value)})`;
    const message: Expression = { kind: 'string', value: text, line, start: value.start, end: value.end };
    described.push({ value: message, name: name === null ? null : 'description', spread: false });
  }
  const isOn = `${c.share(() => iniInt('zend.assertions') > 0)}()`;
  const result = either(c, isOn, () => completeCall(c, initFunctionCall(c, resolved), described, 'value', line), () => {
    c.free(...args.map((argument) => (argument.value instanceof Temp ? argument.value : null)));
    return c.constant(true);
  });
  c.emit('RESULT', '');
  return result;
}

export function compileSpecialCall(c: FunctionCompiler, resolved: ResolvedName, args: CallArgument[], use: ResultUse, line: number): Operand | null {
  if (lowerCase(resolved.fallback ?? resolved.name) === 'assert') return compileAssert(c, resolved, args, line);
  if (resolved.fallback !== null || args.some(({ name, spread }) => name !== null || spread)) return null;
  const name = lowerCase(resolved.name);
  if (name === 'exit' && !request.profile.exitIsFunction) return compileExit(c, args);
  // `disable_functions` may have taken it away.
  if (!library().functions.has(name)) return null;
  if (name === 'func_get_args' && args.length === 0 && c.context.fn !== null) {
    return c.operation({ opcode: 'FUNC_GET_ARGS', operands: [], type: 'array', slow: 'argumentList(f)' });
  }
  if ((name === 'call_user_func' && args.length > 0) || (name === 'call_user_func_array' && args.length === 2)) return compileUserCall(c, name, args, use);
  if (name === 'array_key_exists' && args.length === 2 && request.profile.builtinsThrowOnBadArguments) return compileKeyExists(c, args);
  return args.length === 1 ? compileUnaryFunction(c, name, args[0]) : null;
}
