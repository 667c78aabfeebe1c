// How PHP exceptions travel. A thrown exception is "pending": it is stored in the request until the driver unwinds the
// frames. The JavaScript error PENDING carries nothing, and only aborts the built-in or helper that is running.
import { madeString } from '../../heap/elements.ts';
import { pooled, scoped } from '../../heap/pool.ts';
import { release } from '../../heap/release.ts';
import { PhpObject } from '../../values/object.ts';
import { retain, type Value } from '../../values/value.ts';
import { Immutable } from '../immutable.ts';
import { createObject } from '../objects/objects.ts';
import { request } from '../request.ts';
import { requireClass } from '../symbols/lookup.ts';
import { isTooNew } from '../versions/library.ts';
import { reword } from '../versions/wording/reword.ts';
import { withNamesCut } from './diagnostics.ts';
import { setThrowableField, throwableField } from './throwable.ts';

/** Unwinds the stack like an exception that no `catch` sees. */
export class Unwind extends Immutable {
  /** `close` ends a generator or fiber that is being destroyed, and is the only one that runs `finally` blocks. */
  readonly reason: 'exit' | 'interrupt' | 'close';

  /** Zend makes an object of an `exit`, which takes up this object handle. */
  readonly handle: number;

  constructor(reason: Unwind['reason'], handle = 0) {
    super();
    this.reason = reason;
    this.handle = handle;
  }
}

/** Closes a generator. If one of its `finally` blocks was running for an exception, that exception replaces this. */
export class GeneratorClose extends Unwind {}

export type Pending = PhpObject | Unwind;

/** Made once, since building an Error captures a stack. */
export const PENDING = new Error('A PHP exception is pending');

export function releasePending(pending: Pending | null): void {
  if (pending !== null && pending === request.fiber?.closing) request.fiber.suspectClosing();
  else if (pending instanceof Unwind) request.objects.recycle(pending.handle);
  else release(pending);
}

function isUnstoppable(pending: Pending | null): boolean {
  return pending instanceof Unwind && pending.reason !== 'close';
}

/** Makes an owned exception pending. One that already is becomes its previous. */
export function raise(exception: Pending): Error {
  const earlier = request.exception;
  request.signal = true;
  if (isUnstoppable(earlier)) {
    releasePending(exception);
  } else {
    request.exception = exception;
    chain(exception, earlier);
  }
  return PENDING;
}

/** Appends `previous`, which is owned, to the exception's chain of previous ones (zend_exception_set_previous). */
export function chain(exception: Pending, previous: Pending | null): void {
  if (!(previous instanceof PhpObject)) return releasePending(previous);
  const ancestry = new Set(chainOf(previous));
  const own = exception instanceof PhpObject ? chainOf(exception) : [];
  if (own.length > 0 && !own.some((link) => ancestry.has(link))) {
    setThrowableField(own.at(-1)!, 'previous', previous);
    previous.rc--;
  } else {
    release(previous);
  }
}

/** An exception and its previous ones. */
export function chainOf(exception: PhpObject): PhpObject[] {
  const links = new Set<PhpObject>();
  for (
    let link: unknown = exception;
    link instanceof PhpObject && !links.has(link);
    link = throwableField(link, 'previous')
  ) {
    links.add(link);
  }
  return [...links];
}

/** An owned exception of a built-in class, made without a constructor call. */
export function createThrowable(className: string, message: string, code = 0): PhpObject {
  const exception = createObject(requireClass(className));
  scoped(() => setThrowableField(exception, 'message', madeString(message)));
  if (code !== 0) setThrowableField(exception, 'code', code);
  return exception;
}

/** Makes a new exception pending. Throw the result to abort the native code too. */
export function phpError(className: string, fullMessage: string, code = 0): Error {
  const message = withNamesCut(fullMessage);
  const wording = reword({ kind: className, message }) ?? { kind: className, message };
  return raise(createThrowable(isTooNew('class', wording.kind) ? 'Error' : wording.kind, wording.message, code));
}

export function throwObject(exception: PhpObject): Error {
  return raise(retain(exception));
}

export function throwIfPending(): void {
  if (request.exception !== null) throw PENDING;
}

/** Runs native code to its end or to its throw, which leaves the exception pending. */
export function guarded<T>(body: () => T): T | undefined {
  try {
    return body();
  } catch (error) {
    if (error !== PENDING) throw error;
    return undefined;
  }
}

/** Takes the pending exception out of the request, owned, so that PHP code can run. */
export function stashException(): Pending | null {
  const { exception } = request;
  request.exception = null;
  request.signal = request.suspending !== null;
  return exception;
}

/** Puts a stashed exception back, as the previous of any that has been thrown since. */
export function restoreException(stashed: Pending | null): void {
  if (stashed === null) return;
  // An interrupt wins over an exception from a destructor, or the program could catch that and go on.
  if (request.exception === null || (stashed instanceof Unwind && stashed.reason === 'interrupt')) raise(stashed);
  else if (stashed instanceof PhpObject && request.exception === request.fiber?.closing) {
    request.fiber.interrupted.push(stashed);
  } else chain(request.exception, stashed);
}

/** Catches the pending exception, as a pooled object. An `exit` or an interrupt cannot be caught: it throws on. */
export function takeException(): PhpObject | null {
  if (request.exception instanceof Unwind) throw PENDING;
  return pooled(stashException() as PhpObject | null);
}

/** `throw`. The value is borrowed. */
export function throwValue(value: Value): void {
  throwIfPending();
  if (!(value instanceof PhpObject)) throw phpError('Error', 'Can only throw objects');
  if (!value.cls.isA('throwable')) throw phpError('Error', 'Cannot throw objects that do not implement Throwable');
  raise(retain(value));
}

/** Throws an Error, for code that compiles but must fail if it runs. */
export function refuse(message: string): never {
  throw phpError('Error', message);
}
