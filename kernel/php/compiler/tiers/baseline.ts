// The tier in which every function starts. It runs the general case of one instruction after another, and gathers type
// feedback. It keeps temporaries in the frame, so it can go on after any instruction.
import { ELSEWHERE, type Outcome } from '../../runtime/frames/frame.ts';
import type { UserFrame } from '../../runtime/frames/user-frame.ts';
import { request } from '../../runtime/request.ts';
import type { Slot } from '../../values/value.ts';
import type { CompiledBody } from './compiled-body.ts';
import { handover, JUMP, NEXT } from './routines.ts';
import type { TypeFeedback } from './type-feedback.ts';

/** It leaves at each turn of a loop, since there may be optimized code for that by now. */
export function runBaseline(
  body: CompiledBody,
  feedback: TypeFeedback,
  frame: UserFrame,
  start: number,
  result: Slot,
): Outcome | typeof ELSEWHERE {
  const { routines } = body;
  const { instructions } = body.emitter;
  const { runs } = feedback;
  handover.result = result;
  for (let pc = start; ;) {
    const { run, operands } = routines[pc] ?? body.makeRoutine(pc);
    runs[pc]++;
    frame.pc = pc;
    const outcome = run(frame, operands, feedback, request);
    if (outcome !== NEXT && outcome !== JUMP) return outcome;
    pc = outcome === NEXT ? pc + 1 : handover.target;
    if (outcome === JUMP && instructions[pc].startsLoop) {
      frame.pc = pc;
      return ELSEWHERE;
    }
  }
}
