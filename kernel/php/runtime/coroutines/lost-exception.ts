// A bug of PHP's that dtor does not copy. When a destructor ends with an exception pending, PHP notes where the
// running function is. Unwinding a suspended fiber before the exception is dealt with overwrites that note.
import type { Pending } from '../errors/exceptions.ts';
import type { Frame } from '../frames/frame.ts';
import { request, requestState } from '../request.ts';

const REMARK =
  'Real PHP goes wrong here: a destructor has run, and then a suspended fiber is destroyed, while an exception is on ' +
  'its way. PHP then skips the catch and finally blocks of one function, or crashes. dtor runs them.';

/** Neither is owned. */
const noted = requestState(() => ({ exception: null as Pending | null, frame: null as Frame | null }));

export function noteDestructorDuring(exception: Pending): void {
  Object.assign(noted(), { exception, frame: request.frame });
}

export function checkFiberUnwoundDuring(exception: Pending): void {
  const { host, frame } = request;
  if (noted().exception !== exception || noted().frame !== frame || frame.fn === null) return;
  if (host.display === undefined) host.writeError(`dtor: ${REMARK}\n`);
  else host.display({ kind: 'remark', text: REMARK });
}
