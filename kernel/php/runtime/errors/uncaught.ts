// An exception that reached the bottom of the stack.
import { cancelAllDestructors } from '../../heap/destructors.ts';
import { scoped } from '../../heap/pool.ts';
import { release } from '../../heap/release.ts';
import { PhpObject } from '../../values/object.ts';
import { callMethod } from '../calls/calls.ts';
import { toInt, toStr } from '../operators/conversions.ts';
import { request } from '../request.ts';
import { Bailout, type Diagnostic, display, E_COMPILE_ERROR, E_ERROR, E_PARSE, survivesErrors } from './diagnostics.ts';
import { guarded, releasePending, stashException } from './exceptions.ts';
import { exceptionHandlers, resultOfCallback } from './handlers.ts';
import { throwableField } from './throwable.ts';

/** Gives the pending exception to the user's handler, if there is one (zend_user_exception_handler). */
export function callExceptionHandler(mayBailOut = false): boolean {
  const stack = exceptionHandlers();
  const handler = stack.current;
  if (!(request.exception instanceof PhpObject) || handler.callback === null) return false;
  const exception = stashException() as PhpObject;
  stack.push({ callback: null, levels: -1 });
  const result = resultOfCallback(handler.callback, exception);
  // An exception from the handler goes to a handler that it has set meanwhile. With none, the script ends at once.
  if (request.exception !== null && !callExceptionHandler(mayBailOut) && mayBailOut) {
    if (request.exception instanceof PhpObject && !request.profile.destructsAfterUncaughtException) {
      cancelAllDestructors();
    }
    reportUncaught();
    throw new Bailout(null);
  }
  // What a destructor throws here finds no handler, and is fatal at once.
  const { phase } = request;
  if (mayBailOut) request.phase = 'shutdown';
  release(result);
  release(exception);
  request.phase = phase;
  if (stack.current.callback === null) stack.pop();
  return true;
}

/**
 * What PHP prints for an uncaught exception. This calls its `__toString`; if that throws, the new exception is
 * described instead.
 */
export function describeUncaught(exception: PhpObject): Diagnostic {
  const file = toStr(throwableField(exception, 'file')) || 'Unknown';
  const line = Number(toInt(throwableField(exception, 'line')));
  const { key } = exception.cls;
  if (key === 'parseerror' || key === 'compileerror') {
    return {
      level: key === 'parseerror' ? E_PARSE : E_COMPILE_ERROR,
      message: toStr(throwableField(exception, 'message')),
      file,
      line,
    };
  }
  const text = guarded(() => scoped(() => toStr(callMethod(exception, '__toString'))));
  const inner = stashException();
  if (!(inner instanceof PhpObject)) {
    return { level: E_ERROR, message: `Uncaught ${text ?? exception.cls.displayName}\n  thrown`, file, line };
  }
  const described =
    inner.cls === exception.cls
      ? { level: E_ERROR, message: `Uncaught ${inner.cls.displayName}\n  thrown`, file, line }
      : describeUncaught(inner);
  release(inner);
  return described;
}

/**
 * Prints and releases the pending exception; for an `exit` there is nothing to print (zend_exception_error). A fatal
 * error passes a `level`, to have the exception reported as a warning.
 */
export function reportUncaught(level?: number): void {
  const exception = stashException();
  if (!(exception instanceof PhpObject)) return releasePending(exception);
  const { phase } = request;
  request.phase = 'reporting';
  const diagnostic = describeUncaught(exception);
  request.phase = phase;
  display({ ...diagnostic, level: level ?? diagnostic.level });
  if (level === undefined) request.exitStatus = 255;
  release(exception);
}

/** With no PHP code below to catch it, as during shutdown, an exception ends the current phase. */
export function bailOutIfUncaught(): void {
  if (request.exception === null || request.frame !== request.rootFrame) return;
  if (survivesErrors() || request.phase === 'reporting') return;
  const { phase } = request;
  request.phase = 'reporting';
  const handled = request.profile.handlesExceptionsAtShutdown && callExceptionHandler(true);
  request.phase = phase;
  if (!request.profile.destructsAfterUncaughtException) cancelAllDestructors();
  reportUncaught();
  if (!handled) throw new Bailout(null);
}
