// `return`, and the end of a function.
import { type PhpType, TYPE_NEVER, TYPE_NULL, TYPE_STRING, TYPE_VOID } from '../../runtime/types/type.ts';
import type { Expression } from '../../syntax/ast.ts';
import { IS_DISCARDED, LEAVE, SYNC, throwCode } from '../code/control.ts';
import { type Js, js, NOTHING } from '../code/fragment.ts';
import { rt } from '../code/helpers.ts';
import type { InstructionCode } from '../code/instruction.ts';
import { constantOf, isCountedType, Local, NULL, type Operand, type Temp, UNDEFINED } from '../code/operands.ts';
import { briefFreeCode, freeCode, SETTLE, takeCode } from '../code/ownership.ts';
import { FRAME, VALUE } from '../code/registers.ts';
import { run, statements, store, when } from '../code/syntax.ts';
import { isHeapValue } from '../code/value-tests.ts';
import { wrapWithNotice } from '../expressions/bindings.ts';
import { isNamed, isVariable } from '../expressions/chains.ts';
import { compileExpression, compileKeepingReference } from '../expressions/expression.ts';
import { GENERATOR } from '../expressions/generators.ts';
import { compileReference } from '../expressions/places.ts';
import { isShortCircuited } from '../expressions/short-circuit.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { alwaysFits, unlessOfType, valueTypeOf } from '../type-tests.ts';
import { leaveRegions } from './jumps.ts';

function asReference(c: FunctionCompiler, given: Operand, verb: string): Temp {
  return wrapWithNotice(c, c.moveInto(c.temp('any'), given), `Only variable references should be ${verb} by reference`);
}

/** A reference, unless the expression has none to give. */
function compileReferenceIfAny(c: FunctionCompiler, node: Expression): Operand {
  if (isShortCircuited(node)) c.fail('Cannot take reference of a nullsafe chain');
  return isVariable(node) && !isNamed(node, 'GLOBALS') ? compileReference(c, node) : compileKeepingReference(c, node);
}

export function compileYieldedReference(c: FunctionCompiler, node: Expression): Temp {
  return asReference(c, compileReferenceIfAny(c, node), 'yielded');
}

/** Refuses a `return` that cannot suit the return type, whatever its value (zend_emit_return_type_check). */
function checkReturnAllowed(c: FunctionCompiler, type: PhpType, value: Operand | null): void {
  const what = c.context.cls === null ? 'function' : 'method';
  if (type.mask & TYPE_VOID) {
    const hint = constantOf(value) === null ? ' (did you mean "return;" instead of "return null;"?)' : '';
    if (value !== null) c.fail(`A void ${what} must not return a value${hint}`);
  } else if (type.mask & TYPE_NEVER) {
    c.fail(`A never-returning ${what} must not return`);
  } else if (value === null) {
    const hint = type.mask & TYPE_NULL ? ' (did you mean "return null;" instead of "return;"?)' : '';
    c.fail(`A ${what} with return type must return a value${hint}`);
  }
}

function verifyType(c: FunctionCompiler, type: PhpType, given: Temp, byRef: boolean): Temp {
  if (type.mask & TYPE_VOID || alwaysFits(type, given.type)) return given;
  // A conversion may give the value a count, or take it away.
  const mayChange = given.type !== 'any' && (type.mask & TYPE_STRING || isCountedType(given.type));
  const value = mayChange ? c.moveInto(c.temp('any'), given) : given;
  c.emit('VERIFY_RETURN_TYPE', (optimizer) => {
    // The second SYNC stores the checked value in the frame, since the check may have converted it.
    const general = statements(SYNC, store(value, rt.checkResult(FRAME, value)), SYNC, SETTLE);
    if (optimizer === null) return general;
    const known = optimizer.view(value).type;
    const fits = alwaysFits(type, known);
    if (!byRef) optimizer.learn(value, fits ? known : valueTypeOf(type));
    return fits ? NOTHING : unlessOfType(optimizer, byRef ? rt.deref(value) : value, type, general);
  });
  return value;
}

/** Zend makes a possible root of the variable that it returns before it releases the others. */
function suspectCode({ slot }: Local): Js {
  return when(
    js`${isHeapValue(VALUE)} && value.gc === 0 && value === ${slot}`,
    statements(SYNC, run(rt.notePossibleRoot(VALUE))),
  );
}

function returnCode(
  { context: { fn } }: FunctionCompiler,
  value: Temp,
  variable: Local | null,
  isOptimized: boolean,
): Js {
  if (fn?.isGenerator) return js`${SYNC} ${GENERATOR}.returned = ${value}; frame.leave(); return null;`;
  const keep = statements(store(VALUE, value), fn?.returnsRef ? js`request.hasReturnedReference = true;` : NOTHING);
  if (!isCountedType(value.type)) return statements(keep, LEAVE);
  // A result that the caller has no use for goes before the variables do.
  const discard = statements(isOptimized ? freeCode(value) : briefFreeCode([value]), store(VALUE, NULL));
  return statements(
    when(IS_DISCARDED, discard, statements(keep, variable === null ? NOTHING : suspectCode(variable))),
    LEAVE,
  );
}

function emitReturn(c: FunctionCompiler, value: Temp, variable: Local | null): void {
  const code: InstructionCode = (optimizer) =>
    returnCode(c, (optimizer?.view(value) ?? value) as Temp, variable, optimizer !== null);
  c.emit('RETURN', code, { handsOver: [value] });
}

/** For code that is no function, and whose result is always wanted. */
export function emitPlainReturn(c: FunctionCompiler, value: Operand): void {
  c.emit('RETURN', statements(takeCode(value, VALUE), LEAVE), { handsOver: [value] });
}

export function compileReturn(c: FunctionCompiler, node: Expression | null): void {
  const signature = c.body.kind === 'function' && !c.context.fn!.isGenerator ? c.context.fn : null;
  const type = signature?.returnType ?? null;
  const byRef = signature?.returnsRef ?? false;
  // The body of a never-returning arrow function is an expression, and no `return`.
  if (
    node !== null &&
    type !== null &&
    type.mask & TYPE_NEVER &&
    signature!.isClosure &&
    c.statement?.start === node.start
  ) {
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
    emitReturn(c, byRef ? asReference(c, value, 'returned') : value, movesVariable ? given : null);
  });
}

export function compileImplicitReturn(c: FunctionCompiler): void {
  const { returnType, isGenerator } = c.context.fn!;
  c.statement = null;
  if (returnType === null || isGenerator || returnType.mask & TYPE_VOID) compileReturn(c, null);
  else {
    c.emit(
      'VERIFY_RETURN_TYPE',
      throwCode(returnType.mask & TYPE_NEVER ? rt.neverReturned(FRAME) : rt.checkResult(FRAME, UNDEFINED)),
    );
  }
}
