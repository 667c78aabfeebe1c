// An estimate of the memory that stays behind when `include` or `eval` has compiled some code. That of the main script
// and of cells is part of the starting figure.
import { memory } from '../heap/allocator.ts';
import type { Context } from './context.ts';

/** A zend_op_array. It is all that stays of a closure. */
const FUNCTION_SIZE = 256;
/** With its share of literals and names. */
const INSTRUCTION_SIZE = 56;
const CLASS_SIZE = 1000;
const MEMBER_SIZE = 160;

function keepEstimate(bytes: number): void {
  memory.hasEstimatedCode = true;
  memory.keep(bytes);
}

export function keepFunction({ unit, fn }: Context, instructions: number): void {
  if (unit.isIncluded) keepEstimate(FUNCTION_SIZE + (fn!.isClosure ? 0 : instructions * INSTRUCTION_SIZE));
}

export function keepClass({ unit }: Context, members: number): void {
  if (unit.isIncluded) keepEstimate(CLASS_SIZE + members * MEMBER_SIZE);
}
