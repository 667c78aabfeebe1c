// Making a call whose arguments are ready, and taking its result.
import { CALL_DISCARDS, MOST_DIRECT_ARGUMENTS, type PhpFunction } from '../../runtime/function.ts';
import { alwaysApplies, SHORTCUTS } from '../../runtime/native-shortcuts.ts';
import { request } from '../../runtime/request.ts';
import { callCode } from '../code/emitter.ts';
import { AT, CHECK, DRAIN, probeCode } from '../code/marks.ts';
import { isCountedType, NULL, type Operand, peek, releaseCode, Temp, type ValueType } from '../code/operands.ts';
import { ANY_RESULT, type Optimizer } from '../code/optimizer.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { valueTypeOf } from '../type-tests.ts';
import type { Callee, ResultUse } from './arguments.ts';

/** A built-in method's declared type may be only tentative, and in old versions a built-in answers bad arguments with null. */
export function resultTypeOf(fn: PhpFunction | null): ValueType {
  if (fn === null || fn.signature.returnsRef || fn.forwardsTo !== null) return 'any';
  return fn.isBuiltin && (fn.scope !== null || !request.profile.builtinsThrowOnBadArguments) ? 'any' : valueTypeOf(fn.signature.returnType);
}

export function shortcutsOf({ isBuiltin, scope, name }: PhpFunction): Record<number, string | undefined> | undefined {
  return isBuiltin && scope === null && request.profile.builtinsThrowOnBadArguments ? SHORTCUTS.get(name) : undefined;
}

/** The instruction after a call, which finds the result in `r`. */
function receiveResult(c: FunctionCompiler, use: ResultUse, declared: ValueType, before = ''): Operand {
  const result = use === 'unused' ? null : c.temp(use === 'reference' ? 'any' : declared);
  c.emit('RESULT', (fast) => {
    const { type, mayBeReference, maySignal } = fast?.takeResult() ?? ANY_RESULT;
    const [known, check] = [declared === 'any' ? type : declared, maySignal ? CHECK : ''];
    if (result === null) return `${before}${isCountedType(known) ? (fast === null ? 'release(r);' : releaseCode('r')) : ''}${check}`;
    const unwraps = use === 'value' && declared === 'any' && mayBeReference;
    if (use === 'value' || !mayBeReference) fast?.learn(result, known);
    const probe = known !== 'any' ? '' : fast === null ? probeCode(result.js) : fast.guardCode(result);
    return `${result.js}=${unwraps ? `${fast === null ? '' : 'R.hasReturnedReference===false?r:'}unwrapRef(r)` : 'r'};${before}${check}${probe}`;
  }, { results: [result] });
  return result ?? NULL;
}

export function invokePending(c: FunctionCompiler, call: Temp, use: ResultUse): Operand {
  c.call('DO_FCALL', `${call.js}.invoke(${use === 'unused' ? CALL_DISCARDS : 0})`, [call]);
  return receiveResult(c, use, 'any', `if(f.pool!==null){${AT};${DRAIN}}`);
}

/** A shortcut leaves to the built-in any argument that would have to be freed. */
function fastCallCode(fast: Optimizer, fn: PhpFunction, sent: Operand[], call: string): string {
  const shortcut = shortcutsOf(fn)?.[sent.length];
  const temps = sent.filter((argument) => argument instanceof Temp);
  const owned = temps.filter((temp) => isCountedType(fast.view(temp).type) && !fast.uncounted.some(({ index }) => index === temp.index));
  const general = fast.countCode(temps) + call;
  const needsNoCall = shortcut !== undefined && alwaysApplies(shortcut) && owned.length === 0;
  fast.expectResult({ type: resultTypeOf(fn), mayBeReference: fn.signature.returnsRef || fn.forwardsTo !== null, maySignal: !needsNoCall });
  if (shortcut === undefined) return general;
  const applies = `(${sent.map((argument, position) => `${'abc'[position]}=${peek(argument)},`).join('')}${shortcut})`;
  if (needsNoCall) return `${applies};`;
  const letsGo = owned.map(({ js }) => `&&(typeof ${js}!=='object'||${js}===null||--${js}.rc>0||(${js}.rc++,false))`);
  return `if(!(${applies}${letsGo.join('')})){${general}}`;
}

export function invoke(c: FunctionCompiler, { fn, self, holder, flags, known }: Callee, sent: Operand[], use: ResultUse, type: ValueType): Operand {
  const allFlags = flags | (use === 'unused' ? CALL_DISCARDS : 0);
  c.emit('DO_FCALL', (fast) => {
    const [target, list] = [`${self.js},${holder.js}`, sent.map(peek).join(',')];
    const callee = fast && (fast.calleeIn(fn) ?? known);
    const enter = callee?.warming?.isWarm() === false ? `enterAny(${fn.js},` : `${fn.js}.enter(`;
    const call = callCode(sent.length > MOST_DIRECT_ARGUMENTS ? `${fn.js}.apply(${target},[${list}],null,${allFlags})` : `${enter}${target},${sent.length | allFlags},${list})`);
    return callee === null ? call : fastCallCode(fast!, callee, sent, call);
  }, { handsOver: [fn, self, holder, ...sent] });
  return receiveResult(c, use, type);
}
