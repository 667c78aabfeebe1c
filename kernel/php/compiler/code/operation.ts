// The commonest kind of instruction: it borrows its operands, computes one result and then frees them.
import type { Optimizer } from '../tiers/optimizer.ts';
import { CHECK, DRAIN, probeCode, SYNC } from './control.ts';
import { type Js, NOTHING } from './fragment.ts';
import { rt } from './helpers.ts';
import type { Opcode } from './opcodes.ts';
import { type Borrowed, isCountedType, type Operand, type Temp, type ValueType } from './operands.ts';
import { finalFreeCode, freeCode, retainCode, settleCode, takeCode } from './ownership.ts';
import { RESULT } from './registers.ts';
import { type Condition, statements, store, when } from './syntax.ts';

export interface Operation {
  opcode: Opcode;
  /** In the order in which they are freed. */
  operands: readonly (Operand | null)[];
  type: ValueType;
  /** An expression for the result, whatever the operands are. It may warn, throw or run PHP code. */
  general: () => Js;
  /** The result is owned already. */
  owned?: boolean;
  /** The result, if it can be had with no check and no side effect. */
  exact?: (optimizer: Optimizer) => Borrowed | null;
  /** A condition with no side effects that, when true, has set `result`. */
  fastPath?: (optimizer: Optimizer) => Condition;
  /** When `fastPath` holds, neither the operands nor the result are counted. */
  fastIsScalar?: boolean;
  /** When `fastPath` holds, it has taken a count on the result. */
  fastIsOwned?: boolean;
  /** It gathers type feedback, and optimized code expects the same kind again. `fastPath` must test for that. */
  isProbed?: boolean;
}

function generalCode({ operands, type, general, owned }: Operation, result: Temp): Js {
  const value = owned || !isCountedType(type) ? general() : rt.retain(general());
  return statements(SYNC, store(result, value), settleCode(operands));
}

export function operationCode(operation: Operation, result: Temp, optimizer: Optimizer | null): Js {
  const { operands, type, fastIsScalar, fastIsOwned, isProbed, owned } = operation;
  if (optimizer === null) return statements(generalCode(operation, result), isProbed ? probeCode(result) : NOTHING);
  const known = operands.map((operand) => optimizer.view(operand));
  const exact = operation.exact?.(optimizer) ?? null;
  if (exact !== null) {
    optimizer.learn(result, exact.type);
    return statements(takeCode(exact, result), finalFreeCode(known, true));
  }
  const condition = operation.fastPath?.(optimizer) ?? false;
  const guard = isProbed ? optimizer.guardCode(result) : NOTHING;
  const isCounted = owned || (condition !== false && (fastIsScalar || fastIsOwned));
  const keep = statements(isCounted ? NOTHING : retainCode(RESULT, type), store(result, RESULT));
  if (condition === false) {
    return statements(SYNC, store(RESULT, operation.general()), keep, DRAIN, freeCode(...known), CHECK, guard);
  }
  const fast = fastIsScalar ? keep : statements(keep, finalFreeCode(known, true));
  return when(condition, fast, statements(generalCode(operation, result), guard));
}

/** Frees operands at the end of an instruction that has run no PHP code. */
export function knownFreeCode(operands: readonly Operand[], optimizer: Optimizer | null): Js {
  return finalFreeCode(
    optimizer === null ? operands : operands.map((operand) => optimizer.view(operand)),
    optimizer !== null,
  );
}

/** Leaves the operand's value, owned, in the result. */
export function moveCode(result: Temp, operand: Operand, optimizer: Optimizer | null): Js {
  const known = optimizer?.view(operand) ?? operand;
  optimizer?.learn(result, known.type);
  return takeCode(known, result, CHECK, optimizer !== null);
}
