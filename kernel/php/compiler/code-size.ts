// An estimate of the memory that stays behind when `include` or `eval` has compiled some code. That of the main script
// and of cells is part of the starting figure.
import { memory } from '../heap/allocator.ts';
import type { SourceText } from '../runtime/frames/code.ts';
import { requestState } from '../runtime/request.ts';
import type { Context, Unit } from './context.ts';

/** A zend_op_array. It is all that stays of a closure. */
const FUNCTION_SIZE = 256;
/** With its share of literals and names. */
const INSTRUCTION_SIZE = 56;
const CLASS_SIZE = 1000;
const MEMBER_SIZE = 160;

/** What one file, or the `eval` of one line, has left behind. */
interface CompiledFile {
  readonly bytes: number;
  /** How often it has been compiled, of the times that left anything. */
  readonly times: number;
  readonly classes: number;
}

export const compiledFiles = requestState(() => new Map<string, CompiledFile>());

/** Each compilation has a source of its own. */
const countedSources = new WeakSet<SourceText>();

function keepEstimate({ file, source }: Unit, bytes: number, classes: number): void {
  const before = compiledFiles().get(file!) ?? { bytes: 0, times: 0, classes: 0 };
  const times = before.times + Number(!countedSources.has(source!));
  countedSources.add(source!);
  compiledFiles().set(file!, { bytes: before.bytes + bytes, times, classes: before.classes + classes });
  memory.hasEstimatedCode = true;
  memory.keep(bytes);
}

export function keepFunction({ unit, fn }: Context, instructions: number): void {
  if (unit.isIncluded) keepEstimate(unit, FUNCTION_SIZE + (fn!.isClosure ? 0 : instructions * INSTRUCTION_SIZE), 0);
}

export function keepClass({ unit }: Context, members: number): void {
  if (unit.isIncluded) keepEstimate(unit, CLASS_SIZE + members * MEMBER_SIZE, 1);
}
