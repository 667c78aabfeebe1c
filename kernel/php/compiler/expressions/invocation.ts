// Making a call whose arguments are ready, and taking its result.
import { CALL_DISCARDS, MOST_DIRECT_ARGUMENTS, type PhpFunction } from '../../runtime/calls/function.ts';
import { fastPathFor } from '../../runtime/natives/native-frame.ts';
import { request } from '../../runtime/request.ts';
import { callCode, CHECK, DRAIN, probeCode, SYNC, synced } from '../code/control.ts';
import { type Js, js, NOTHING } from '../code/fragment.ts';
import { rt } from '../code/helpers.ts';
import { isCountedType, NULL, type Operand, peek, Temp, type ValueType } from '../code/operands.ts';
import { freeStringCode, releaseCode } from '../code/ownership.ts';
import { CALL_RESULT, RESULT } from '../code/registers.ts';
import { all, assign, list, run, statements, store, when } from '../code/syntax.ts';
import { isCountedString, isHeapValue, isSet } from '../code/value-tests.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { ANY_RESULT, type Optimizer } from '../tiers/optimizer.ts';
import { valueTypeOf } from '../type-tests.ts';
import type { Callee, ResultUse } from './arguments.ts';

/**
 * What is known of a call's result. A built-in's declared type is not trusted for a method, where it may be tentative,
 * or in PHP 7.4, where bad arguments give null.
 */
export function resultTypeOf(fn: PhpFunction | null): ValueType {
  if (fn === null || fn.signature.returnsRef || fn.forwardsTo !== null) return 'any';
  return fn.isBuiltin && (fn.scope !== null || !request.profile.builtinsThrowOnBadArguments)
    ? 'any'
    : valueTypeOf(fn.signature.returnType);
}

/**
 * A call's result as a plain, owned value. Optimized code skips the test until some function has returned a reference.
 */
export function unwrapped(value: Js, isOptimized: boolean): Js {
  return isOptimized
    ? js`request.hasReturnedReference === false ? ${value} : ${rt.unwrapRef(value)}`
    : rt.unwrapRef(value);
}

/** `before` may run PHP code, and so overwrite CALL_RESULT. */
function discardCode(declared: ValueType, before: Js, optimizer: Optimizer | null): Js {
  const { type, maySignal } = optimizer?.takeResult() ?? ANY_RESULT;
  const known = declared === 'any' ? type : declared;
  const check = maySignal ? CHECK : NOTHING;
  if (!isCountedType(known)) return statements(before, check);
  if (optimizer !== null) return statements(before, releaseCode(CALL_RESULT), check);
  return statements(store(RESULT, CALL_RESULT), before, run(rt.release(RESULT)), check);
}

function keepCode(result: Temp, use: ResultUse, declared: ValueType, before: Js, optimizer: Optimizer | null): Js {
  const { type, mayBeReference, maySignal } = optimizer?.takeResult() ?? ANY_RESULT;
  const known = declared === 'any' ? type : declared;
  const unwraps = use === 'value' && declared === 'any' && mayBeReference;
  if (use === 'value' || !mayBeReference) optimizer?.learn(result, known);
  return statements(
    store(result, unwraps ? unwrapped(CALL_RESULT, optimizer !== null) : CALL_RESULT),
    before,
    maySignal ? CHECK : NOTHING,
    known === 'any' ? (optimizer?.guardCode(result) ?? probeCode(result)) : NOTHING,
  );
}

/** The instruction after a call. */
function receiveResult(c: FunctionCompiler, use: ResultUse, declared: ValueType, before: Js = NOTHING): Operand {
  if (use === 'unused') {
    c.emit('RESULT', (optimizer) => discardCode(declared, before, optimizer));
    return NULL;
  }
  const result = c.temp(use === 'reference' ? 'any' : declared);
  c.emit('RESULT', (optimizer) => keepCode(result, use, declared, before, optimizer), { results: result.alone });
  return result;
}

const DRAIN_IF_POOLED = when(js`frame.pool !== null`, statements(SYNC, DRAIN));

export function invokePending(c: FunctionCompiler, call: Temp, use: ResultUse): Operand {
  c.call('DO_FCALL', js`${call}.invoke(${use === 'unused' ? CALL_DISCARDS : 0})`, [call]);
  return receiveResult(c, use, 'any', DRAIN_IF_POOLED);
}

/** A condition that giving up an argument's count runs no PHP code. */
function goesQuietly(argument: Temp): Js {
  return js`(!(${isHeapValue(argument)}) || ${argument}.rc > 1 || ${isCountedString(argument)})`;
}

/**
 * Calls a known function, through its fast path if it has one. That is not tried if it would free an array or object.
 */
function knownCallCode(optimizer: Optimizer, fn: PhpFunction, sent: Operand[], call: Js): Js {
  const fastPath = fastPathFor(fn, sent.length);
  const temps = sent.filter((argument) => argument instanceof Temp);
  const isOwed = (temp: Temp): boolean => optimizer.uncounted.some(({ index }) => index === temp.index);
  const owned = temps
    .map((temp) => optimizer.view(temp) as Temp)
    .filter((temp) => isCountedType(temp.type) && !isOwed(temp));
  const conditions = owned.filter(({ type }) => type !== 'string').map(goesQuietly);
  const general = statements(optimizer.countCode(temps), call);
  const needsNoCall = fastPath !== null && fastPath.alwaysAnswers && conditions.length === 0;
  const mayBeReference = fn.signature.returnsRef || fn.forwardsTo !== null;
  optimizer.expectResult({ type: resultTypeOf(fn), mayBeReference, maySignal: !needsNoCall });
  if (fastPath === null) return general;
  const asked = js`${optimizer.share(fastPath.answer)}(${list(sent.map(peek))})`;
  // A new string may go over the memory limit, and that error names its line.
  const answer = assign(CALL_RESULT, isCountedType(resultTypeOf(fn)) ? synced(asked) : asked);
  const free = statements(...owned.map((temp) => freeStringCode(temp, temp.type)));
  return needsNoCall ? statements(run(answer), free) : when(all(...conditions, isSet(answer)), free, general);
}

function callExpression({ fn, self, holder }: Callee, sent: Operand[], flags: number, callee: PhpFunction | null): Js {
  const args = sent.map(peek);
  if (args.length > MOST_DIRECT_ARGUMENTS) return js`${fn}.apply(${self}, ${holder}, [${list(args)}], null, ${flags})`;
  const count = args.length | flags;
  if (callee?.warming?.isWarm() === false) {
    return rt.enterAny(fn, self, holder, count, ...(args as [Js?, Js?, Js?, Js?]));
  }
  return js`${fn}.enter(${list([self, holder, count, ...args])})`;
}

export function invoke(c: FunctionCompiler, callee: Callee, sent: Operand[], use: ResultUse, type: ValueType): Operand {
  const { fn, self, holder } = callee;
  const flags = callee.flags | (use === 'unused' ? CALL_DISCARDS : 0);
  c.emit(
    'DO_FCALL',
    (optimizer) => {
      const known = optimizer && (optimizer.calleeIn(fn) ?? callee.known);
      const call = callCode(callExpression(callee, sent, flags, known));
      return known === null ? call : knownCallCode(optimizer!, known, sent, call);
    },
    { handsOver: [fn, self, holder, ...sent] },
  );
  return receiveResult(c, use, type);
}
