// Zend compiles a call of these functions into one instruction, so they never show in a trace
// (zend_try_compile_special_func).
import { iniInt } from '../../runtime/ini.ts';
import { request } from '../../runtime/request.ts';
import { library } from '../../runtime/versions/library.ts';
import type { Expression } from '../../syntax/ast.ts';
import { exportExpression } from '../../syntax/export.ts';
import { lowerCase } from '../../values/bytes.ts';
import { CHECK, DRAIN, SYNC } from '../code/control.ts';
import { js, type Js, NOTHING } from '../code/fragment.ts';
import { rt } from '../code/helpers.ts';
import { Local, type Operand, peek, read, Temp } from '../code/operands.ts';
import { freeCode } from '../code/ownership.ts';
import { FRAME, POSITION, RESULT, SUBJECT } from '../code/registers.ts';
import { all, any, assign, setting, statements, store } from '../code/syntax.ts';
import { holdsText, isArray, isFloat, isLikelyArray, isObject, isString } from '../code/value-tests.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import type { ResolvedName } from '../names.ts';
import { type CallArgument, completeCall, type ResultUse } from './arguments.ts';
import { initFunctionCall } from './callees.ts';
import { either, testSubject } from './conditions.ts';
import { compileExpression } from './expression.ts';
import { invokePending } from './invocation.ts';
import { castTo } from './operators.ts';
import { joinParts } from './strings.ts';

const INT_TEST = js`(${rt.isSafe(SUBJECT)} || typeof subject === 'bigint')`;
const TYPE_TESTS = new Map<string, Js>([
  ['is_null', js`subject === null`],
  ['is_bool', js`typeof subject === 'boolean'`],
  ['is_string', isString(SUBJECT)],
  ['is_array', isArray(SUBJECT)],
  ['is_object', isObject(SUBJECT)],
  ['is_int', INT_TEST],
  ['is_integer', INT_TEST],
  ['is_long', INT_TEST],
  ['is_float', isFloat(SUBJECT)],
  ['is_double', isFloat(SUBJECT)],
]);
const CASTS = new Map([
  ['boolval', 'bool'],
  ['intval', 'int'],
  ['floatval', 'float'],
  ['doubleval', 'float'],
  ['strval', 'string'],
] as const);

function valueOf(c: FunctionCompiler, { value }: CallArgument): Operand {
  return value instanceof Temp ? value : compileExpression(c, value);
}

function checkType(c: FunctionCompiler, value: Operand, test: Js): Operand {
  if (value instanceof Local) return testSubject(c, 'TYPE_CHECK', value, test);
  return c.compute('TYPE_CHECK', 'bool', js`(subject = ${value}, ${test})`, value);
}

function classOf(c: FunctionCompiler, object: Operand): Operand {
  return c.operation({
    opcode: 'GET_CLASS',
    operands: [object],
    type: 'interned',
    general: () => rt.classOfOperand(read(object)),
  });
}

function lengthOf(c: FunctionCompiler, value: Operand): Operand {
  return c.operation({
    opcode: 'STRLEN',
    operands: [value],
    type: 'number',
    general: () => rt.lengthOfOperand(read(value)),
    fastPath: () => all(setting(SUBJECT, peek(value)), holdsText(SUBJECT), setting(RESULT, js`subject.length`)),
  });
}

function countOf(c: FunctionCompiler, value: Operand, functionName: string): Operand {
  return c.operation({
    opcode: 'COUNT',
    operands: [value],
    type: 'number',
    general: () => rt.countOperand(read(value), functionName),
    fastPath: () => all(isLikelyArray(SUBJECT, peek(value)), setting(RESULT, js`subject.size`)),
  });
}

function compileUnaryFunction(c: FunctionCompiler, name: string, argument: CallArgument): Operand | null {
  const test = TYPE_TESTS.get(name);
  if (test !== undefined) return checkType(c, valueOf(c, argument), test);
  const cast = CASTS.get(name as 'intval');
  if (cast !== undefined) return castTo(c, cast, valueOf(c, argument));
  if (name === 'count' || name === 'sizeof') return countOf(c, valueOf(c, argument), name);
  if (!request.profile.builtinsThrowOnBadArguments) return null;
  if (name === 'strlen') return lengthOf(c, valueOf(c, argument));
  return name === 'get_class' ? classOf(c, valueOf(c, argument)) : null;
}

function hasKey(c: FunctionCompiler, key: Operand, array: Operand): Operand {
  return c.operation({
    opcode: 'ARRAY_KEY_EXISTS',
    operands: [array, key],
    type: 'bool',
    general: () => rt.hasKeyOperand(read(key), read(array)),
    fastPath: () =>
      all(
        isLikelyArray(SUBJECT, peek(array)),
        any(rt.isSafe(assign(POSITION, peek(key))), holdsText(POSITION)),
        setting(RESULT, js`${rt.positionOf(SUBJECT, POSITION)} >= 0`),
      ),
  });
}

function compileUserCall(
  c: FunctionCompiler,
  name: string,
  [callback, ...args]: CallArgument[],
  use: ResultUse,
): Operand {
  const callee = valueOf(c, callback);
  const call = c.temp('engine', 'callee');
  const code = statements(SYNC, store(call, rt.userCall(read(callee), name)), DRAIN, freeCode(callee), CHECK);
  c.emit('INIT_USER_CALL', code, { operands: [callee], results: [call] });
  for (const argument of args) {
    const value = valueOf(c, argument);
    const send =
      name === 'call_user_func' ? js`${call}.sendLoosely(${read(value)}, null)` : js`${call}.sendArray(${read(value)})`;
    c.perform('SEND_USER', send, value);
  }
  return invokePending(c, call, use);
}

/** A literal format with only `%s`, `%d` and `%%` becomes an interpolation (zend_compile_func_sprintf). */
function compileSprintf(c: FunctionCompiler, [{ value }, ...args]: CallArgument[]): Operand | null {
  const format = value instanceof Temp || value.kind !== 'string' ? null : value.value;
  if (format === null || format.length >= 256 || !/^(?:[^%]|%[sd%])*$/.test(format)) return null;
  const pieces = format.match(/%[sd]|[^%]*%%|[^%]+/g) ?? [];
  const isPlaceholder = (piece: string): boolean => piece === '%s' || piece === '%d';
  if (pieces.filter(isPlaceholder).length !== args.length) return null;
  const values = args.map((argument) => valueOf(c, argument));
  return joinParts(c, pieces, (piece) => {
    if (!isPlaceholder(piece)) return c.constant(piece.replace('%%', '%'));
    return piece === '%d' ? castTo(c, 'int', values.shift()!) : values.shift()!;
  });
}

function compileExit(c: FunctionCompiler, args: CallArgument[]): Operand {
  const status = args.length > 0 ? valueOf(c, args[0]) : c.constant('');
  c.perform('EXIT', rt.exitWith(read(status)), status);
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
  const isOn = js`${rt.iniInt('zend.assertions')} > 0`;
  const result = either(
    c,
    isOn,
    () => completeCall(c, initFunctionCall(c, resolved), described, 'value', line),
    () => {
      c.free(...args.map((argument) => (argument.value instanceof Temp ? argument.value : null)));
      return c.constant(true);
    },
  );
  c.emit('RESULT', NOTHING);
  return result;
}

export function compileSpecialCall(
  c: FunctionCompiler,
  resolved: ResolvedName,
  args: CallArgument[],
  use: ResultUse,
  line: number,
): Operand | null {
  if (lowerCase(resolved.fallback ?? resolved.name) === 'assert') return compileAssert(c, resolved, args, line);
  if (resolved.fallback !== null || args.some(({ name, spread }) => name !== null || spread)) return null;
  const name = lowerCase(resolved.name);
  if (name === 'exit' && !request.profile.exitIsFunction) return compileExit(c, args);
  // `disable_functions` may have taken it away.
  if (!library().functions.has(name)) return null;
  if (name === 'func_get_args' && args.length === 0 && c.context.fn !== null) {
    return c.operation({ opcode: 'FUNC_GET_ARGS', operands: [], type: 'array', general: () => rt.argumentList(FRAME) });
  }
  if ((name === 'call_user_func' && args.length > 0) || (name === 'call_user_func_array' && args.length === 2)) {
    return compileUserCall(c, name, args, use);
  }
  if (name === 'array_key_exists' && args.length === 2 && request.profile.builtinsThrowOnBadArguments) {
    return hasKey(c, valueOf(c, args[0]), valueOf(c, args[1]));
  }
  if (name === 'sprintf' && args.length > 0 && request.profile.compilesSprintf) return compileSprintf(c, args);
  return args.length === 1 ? compileUnaryFunction(c, name, args[0]) : null;
}
