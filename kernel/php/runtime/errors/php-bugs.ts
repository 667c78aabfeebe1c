// Bugs of PHP's that dtor does not copy, and names when a program meets one. All need an exception on its way.
import type { Frame } from '../frames/frame.ts';
import { UserFrame } from '../frames/user-frame.ts';
import { request, requestState } from '../request.ts';
import type { Pending } from './exceptions.ts';

/**
 * When a destructor ends with an exception pending, PHP notes where the running function is. Going into a fiber or a
 * generator before the exception is dealt with overwrites that note. Neither field is owned.
 */
const noted = requestState(() => ({ exception: null as Pending | null, frame: null as Frame | null }));

export function noteDestructorDuring(exception: Pending): void {
  Object.assign(noted(), { exception, frame: request.frame });
}

const LOSES_EXCEPTION = 'skips the catch and finally blocks of one function, or crashes. dtor runs them';

function remark(event: string, outcome = LOSES_EXCEPTION): void {
  const { host } = request;
  const text = `Real PHP goes wrong here: ${event}, while an exception is on its way. PHP then ${outcome}.`;
  if (host.display === undefined) host.writeError(`dtor: ${text}\n`);
  else host.display({ kind: 'remark', text });
}

export function checkFiberUnwoundDuring(exception: Pending): void {
  const { frame } = request;
  if (noted().exception !== exception || noted().frame !== frame || frame.fn === null) return;
  remark('a destructor has run, and then a suspended fiber is destroyed');
}

/** PHP's collector looks at all temporaries of a running function, also at those that an exception has freed. */
export function remarkOnFreedTemporary(): void {
  remark('the collector runs after a temporary was freed', 'reads freed memory, and may miscount or crash');
}

/** `release` lets go of the generator of a `yield from`, which has thrown. */
export function checkDelegateRelease(release: () => void): void {
  const { exception, frame } = request;
  let runner: Frame | null = frame;
  while (runner !== null && (runner as UserFrame).extras?.generator?.isRunByOuter) runner = runner.previous;
  // A method of Generator runs it from a frame that has no catch blocks to lose.
  if (exception === null || !(runner?.previous instanceof UserFrame)) return release();
  noted().exception = null;
  release();
  if (noted().exception === exception) remark('a destructor runs as the generator of a yield from is freed');
}
