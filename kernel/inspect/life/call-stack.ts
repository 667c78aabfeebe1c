// The calls in progress at one moment, and which of them are the user's own code.
import type { PhpFunction } from '../../php/runtime/calls/function.ts';
import type { Step } from '../../php/runtime/frames/code.ts';
import { callerFrame } from '../../php/runtime/frames/stack.ts';
import { iniString } from '../../php/runtime/ini.ts';
import { isInLibrary } from '../birthplaces.ts';
import type { Call } from '../facts.ts';
import { fileName, readable, statementOf } from '../labels.ts';

const MOST_CALLS = 100;

/** Cheap to take. It is put into words only if it is shown. */
export interface CallStack {
  /** Innermost first. Top-level code has no function. */
  frames: { step: Step; fn: PhpFunction | null }[];
  includePath: string;
}

export function captureStack(): CallStack {
  const frames: CallStack['frames'] = [];
  for (let frame = callerFrame(); frame !== null && frames.length < MOST_CALLS; frame = callerFrame(frame.previous)) {
    // Before its first statement or after its last, a function does nothing that its caller is not to blame for.
    if (frame.step.statement === null) continue;
    frames.push({ step: frame.step, fn: frame.code.kind === 'function' ? frame.fn : null });
  }
  return { frames, includePath: iniString('include_path') };
}

function functionName(fn: PhpFunction | null): string | null {
  if (fn === null) return null;
  return fn.signature.isClosure ? '{closure}' : `${readable(fn.displayName)}()`;
}

/** Many stacks share their outer calls, so each is described once. */
export class CallDescriber {
  private readonly known = new Map<Step, Call>();

  describe({ frames, includePath }: CallStack): Call[] {
    return frames.map(({ step, fn }) => {
      if (!this.known.has(step)) {
        const place = { file: fileName(step.file), line: step.line, code: statementOf(step) };
        this.known.set(step, { function: functionName(fn), ...place, library: isInLibrary(step.file, includePath) });
      }
      return this.known.get(step)!;
    });
  }
}

/** Where a report puts what happened: at the innermost call in the user's own code. */
export function ownCall(stack: Call[]): Call | undefined {
  return stack.find(({ library }) => !library) ?? stack.at(0);
}
