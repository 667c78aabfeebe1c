// The baseline tier for code that a listener of runtime/frames/stepping.ts wants.
import { ELSEWHERE, type Outcome, SWITCH } from '../../runtime/frames/frame.ts';
import { isStepped, type Point, reach } from '../../runtime/frames/stepping.ts';
import type { UserFrame } from '../../runtime/frames/user-frame.ts';
import { request } from '../../runtime/request.ts';
import type { Slot } from '../../values/value.ts';
import type { Emitter } from '../code/emitter.ts';
import type { Instruction } from '../code/instruction.ts';
import type { CompiledBody } from './compiled-body.ts';
import { handover, JUMP, NEXT } from './routines.ts';
import type { TypeFeedback } from './type-feedback.ts';

function pointAt({ instructions, loopTurns }: Emitter, pc: number): Point | null {
  const { opcode, startsStatement, statement } = instructions[pc];
  if (opcode === 'RETURN') return 'return';
  if (opcode === 'YIELD') return 'yield';
  if (statement === null) return null;
  if (startsStatement) return 'statement';
  return loopTurns?.includes(pc) ? 'turn' : null;
}

function returnedBy({ before, live }: Instruction, frame: UserFrame): Slot {
  const result = before.find((temp) => !live.includes(temp));
  return result && (frame.temporary(result.field) as Slot);
}

export function runStepped(
  body: CompiledBody,
  feedback: TypeFeedback,
  frame: UserFrame,
  start: number,
  result: Slot,
): Outcome | typeof ELSEWHERE {
  const { routines, emitter } = body;
  const { instructions } = emitter;
  handover.result = result;
  for (let pc = start, hasComeRound = false; ;) {
    // A loop's statement starts once, although its first instruction runs on each turn.
    const point = hasComeRound ? null : pointAt(emitter, pc);
    if (point !== null) {
      frame.pc = body.pcBefore(pc);
      reach(frame, point, point === 'return' ? returnedBy(instructions[pc], frame) : undefined);
      if (request.exception !== null) return SWITCH;
    }
    const { run, operands } = routines[pc] ?? body.makeRoutine(pc);
    feedback.runs[pc]++;
    frame.pc = pc;
    const outcome = run(frame, operands, feedback, request);
    if (outcome !== NEXT && outcome !== JUMP) return outcome;
    hasComeRound = outcome === JUMP && handover.target <= pc && instructions[handover.target].opcode === 'POLL';
    pc = outcome === NEXT ? pc + 1 : handover.target;
    if (hasComeRound && instructions[pc].startsLoop && !isStepped(body)) {
      frame.pc = pc;
      return ELSEWHERE;
    }
  }
}
