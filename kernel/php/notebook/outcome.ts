// How a piece of a cell ended. Text is bytes.
import { repairCounts } from '../heap/audit.ts';
import { awaitsDestructor } from '../heap/destructors.ts';
import { release } from '../heap/release.ts';
import { type Bailout, type Diagnostic, ExitBailout } from '../runtime/errors/diagnostics.ts';
import { guarded, raise, stashException, Unwind } from '../runtime/errors/exceptions.ts';
import { throwableField } from '../runtime/errors/throwable.ts';
import { callExceptionHandler, describeUncaught } from '../runtime/errors/uncaught.ts';
import type { Position } from '../runtime/frames/stack.ts';
import { toStr } from '../runtime/operators/conversions.ts';
import { request } from '../runtime/request.ts';
import type { PhpObject } from '../values/object.ts';

/** `diagnostic` is what PHP would print. It is null if the user's exception handler took the exception. */
export interface Uncaught {
  className: string;
  message: string;
  at: Position;
  diagnostic: Diagnostic | null;
}

export type RunOutcome =
  | { kind: 'ok' | 'exit' }
  | { kind: 'interrupt'; at: Position | null }
  /** Nothing of the piece has run. */
  | ({ kind: 'parse'; message: string; isFatal: boolean } & Position)
  /** `later` are those that came of handling or releasing it. */
  | ({ kind: 'exception'; later: Uncaught[] } & Uncaught)
  /** `skipped` are the objects whose destructors a script would now never call. */
  | { kind: 'fatal'; diagnostic: Diagnostic | null; skipped: PhpObject[] };

export function fatalOutcome(bailout: Bailout): RunOutcome {
  if (bailout instanceof ExitBailout) return { kind: 'exit' };
  const { diagnostic } = bailout;
  const skipped = request.objects.all().filter(awaitsDestructor);
  repairCounts();
  return { kind: 'fatal', diagnostic, skipped };
}

/** Describes and releases what is pending. That may leave something else pending. */
export function takeUncaught(interruptedAt: Position | null, usesHandler: boolean): RunOutcome {
  const pending = stashException()!;
  if (pending instanceof Unwind) {
    return pending.reason === 'exit' ? { kind: 'exit' } : { kind: 'interrupt', at: interruptedAt };
  }
  const field = (name: string): string => guarded(() => toStr(throwableField(pending, name))) ?? '';
  const facts = {
    className: pending.cls.displayName,
    message: field('message'),
    at: { file: field('file'), line: Number(field('line')) },
  };
  raise(pending);
  if (usesHandler && callExceptionHandler()) return { kind: 'exception', ...facts, diagnostic: null, later: [] };
  stashException();
  const diagnostic = describeUncaught(pending);
  release(pending);
  return { kind: 'exception', ...facts, diagnostic, later: [] };
}
