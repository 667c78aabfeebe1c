// `return`, and the end of a function.
import { CALL_DISCARDS } from '../../runtime/function.ts';
import { type PhpType, TYPE_NEVER, TYPE_NULL, TYPE_VOID } from '../../runtime/type.ts';
import type { Expression } from '../../syntax/ast.ts';
import { AT, CHECK, LEAVE, quote } from '../code/marks.ts';
import { briefFreeCode, constantOf, freeCode, isCountedType, Local, NULL, type Operand, settleCode, type Temp } from '../code/operands.ts';
import { isNamed, isVariable } from '../expressions/chains.ts';
import { compileExpression, compileKeepingReference } from '../expressions/expression.ts';
import { GENERATOR } from '../expressions/generators.ts';
import { compileReference } from '../expressions/places.ts';
import { isShortCircuited } from '../expressions/short-circuit.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { alwaysFits, typeTest, valueTypeOf } from '../type-tests.ts';
import { leaveRegions } from './jumps.ts';

function wrapWithNotice(c: FunctionCompiler, given: Operand, verb: string): Temp {
  const value = c.moveInto(c.temp('any'), given);
  const complaint = `notice(${quote(`Only variable references should be ${verb} by reference`)})`;
  c.emit('MAKE_REF', `if(!(${value.js} instanceof Ref)){${value.js}=new Ref(${value.js});${AT};${complaint};${CHECK}}`);
  return value;
}

/** A reference, unless the expression has none to give. */
function compileReferenceIfAny(c: FunctionCompiler, node: Expression): Operand {
  if (isShortCircuited(node)) c.fail('Cannot take reference of a nullsafe chain');
  return isVariable(node) && !isNamed(node, 'GLOBALS') ? compileReference(c, node) : compileKeepingReference(c, node);
}

export function compileYieldedReference(c: FunctionCompiler, node: Expression): Temp {
  return wrapWithNotice(c, compileReferenceIfAny(c, node), 'yielded');
}

/** zend_emit_return_type_check, for what it finds at compile time. */
function checkReturnAllowed(c: FunctionCompiler, type: PhpType, value: Operand | null): void {
  const what = c.context.cls === null ? 'function' : 'method';
  if (type.mask & TYPE_VOID) {
    const hint = constantOf(value) === null ? ' (did you mean "return;" instead of "return null;"?)' : '';
    if (value !== null) c.fail(`A void ${what} must not return a value${hint}`);
  } else if (type.mask & TYPE_NEVER) {
    c.fail(`A never-returning ${what} must not return`);
  } else if (value === null) {
    c.fail(`A ${what} with return type must return a value${type.mask & TYPE_NULL ? ' (did you mean "return null;" instead of "return;"?)' : ''}`);
  }
}

function verifyType(c: FunctionCompiler, type: PhpType, given: Temp, byRef: boolean): Temp {
  if (type.mask & TYPE_VOID || alwaysFits(type, given.type)) return given;
  const value = given.type === 'object' ? c.moveInto(c.temp('any'), given) : given;
  c.emit('VERIFY_RETURN_TYPE', (fast) => {
    const known = fast?.view(value).type ?? 'any';
    const fits = alwaysFits(type, known);
    if (!byRef) fast?.learn(value, fits ? known : valueTypeOf(type));
    const general = `${AT};${value.js}=checkResult(f,${value.js});${AT};${settleCode([])}`;
    return fast === null ? general : fits ? '' : `x=${byRef ? 'deref' : ''}(${value.js});if(!(${typeTest(fast, type)})){${general}}`;
  });
  return value;
}

/** Zend makes a possible root of the `variable` that it returns before it releases the others. */
function returnCode({ context: { fn } }: FunctionCompiler, value: Temp, variable: Local | null, isFast: boolean): string {
  if (fn?.isGenerator) return `${AT};${GENERATOR}.returned=${value.js};f.leave();return null;`;
  const suspect = variable === null ? '' : `if(typeof v==='object'&&v!==null&&v.gc===0&&v===${variable.slot}){${AT};notePossibleRoot(v)}`;
  const keep = `v=${value.js};${fn?.returnsRef ? 'R.hasReturnedReference=true;' : ''}`;
  if (!isCountedType(value.type)) return keep + LEAVE;
  // A result that the caller has no use for goes before the variables do.
  return `if(f.count&${CALL_DISCARDS}){${isFast ? freeCode(value) : briefFreeCode([value])}v=null}else{${keep}${suspect}}${LEAVE}`;
}

function emitReturn(c: FunctionCompiler, value: Temp, variable: Local | null): void {
  c.emit('RETURN', (fast) => returnCode(c, (fast?.view(value) as Temp | undefined) ?? value, variable, fast !== null), { handsOver: [value] });
}

export function compileReturn(c: FunctionCompiler, node: Expression | null): void {
  const signature = c.body.kind === 'function' && !c.context.fn!.isGenerator ? c.context.fn : null;
  const type = signature?.returnType ?? null;
  const byRef = signature?.returnsRef ?? false;
  // The body of a never-returning arrow function is an expression, and no `return`.
  if (node !== null && type !== null && type.mask & TYPE_NEVER && signature!.isClosure && c.statement?.start === node.start) {
    return c.free(compileExpression(c, node));
  }
  const given = node === null ? null : byRef ? compileReferenceIfAny(c, node) : compileExpression(c, node);
  if (type !== null) checkReturnAllowed(c, type, given);
  const hasFinally = c.regions.some((region) => region.kind === 'try' && region.finally !== null);
  const movesVariable = given instanceof Local && given.index > 0 && c.body.kind === 'function' && !hasFinally;
  if (given instanceof Local && !hasFinally && !byRef && type === null) {
    // The variable is read only once the loops and `finally` blocks around have been left.
    return leaveRegions(c, 0, null, () => emitReturn(c, c.toTemp(given), movesVariable ? given : null));
  }
  let value = byRef ? c.moveInto(c.temp('any'), given ?? NULL) : c.toTemp(given ?? NULL);
  if (type !== null) value = verifyType(c, type, value, byRef);
  leaveRegions(c, 0, value, () => {
    // A `finally` block may have changed what the reference holds.
    if (byRef && type !== null && hasFinally) verifyType(c, type, value, true);
    emitReturn(c, byRef ? wrapWithNotice(c, value, 'returned') : value, movesVariable ? given : null);
  });
}

export function compileImplicitReturn(c: FunctionCompiler): void {
  const { returnType, isGenerator } = c.context.fn!;
  c.statement = null;
  if (returnType === null || isGenerator || returnType.mask & TYPE_VOID) compileReturn(c, null);
  else c.emit('VERIFY_RETURN_TYPE', `${AT};throw ${returnType.mask & TYPE_NEVER ? 'neverReturned(f)' : 'checkResult(f,undefined)'};`);
}
