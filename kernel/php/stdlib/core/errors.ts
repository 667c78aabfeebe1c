// Error and exception handlers, and the level of reporting.
import { madeString, recordOf } from '../../heap/elements.ts';
import type { Callable } from '../../runtime/calls/callable.ts';
import { resumable } from '../../runtime/coroutines/resumable.ts';
import {
  deprecated,
  E_USER_DEPRECATED,
  E_USER_ERROR,
  E_USER_NOTICE,
  E_USER_WARNING,
  lastError,
  report,
} from '../../runtime/errors/diagnostics.ts';
import { throwIfPending } from '../../runtime/errors/exceptions.ts';
import { errorHandlers, exceptionHandlers, type HandlerStack } from '../../runtime/errors/handlers.ts';
import { currentPosition } from '../../runtime/frames/stack.ts';
import { argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { request } from '../../runtime/request.ts';
import { retain, type Value } from '../../values/value.ts';
import { builtin } from '../declare.ts';

function install(stack: HandlerStack, callback: Callable | null, levels: number): Value {
  const earlier = stack.current.callback;
  stack.push({ callback: retain(callback?.value ?? null), levels });
  return earlier;
}

function restore(stack: HandlerStack): true {
  stack.pop();
  return true;
}

builtin('set_error_handler(?callable $callback, int $error_levels = E_ALL)', (callback, levels) =>
  install(errorHandlers(), callback, levels),
);
builtin('restore_error_handler(): true', () => restore(errorHandlers()));
builtin('get_error_handler(): ?callable', () => errorHandlers().current.callback);
builtin('set_exception_handler(?callable $callback)', (callback) => install(exceptionHandlers(), callback, -1));
builtin('restore_exception_handler(): true', () => restore(exceptionHandlers()));
builtin('get_exception_handler(): ?callable', () => exceptionHandlers().current.callback);

builtin(
  'trigger_error(string $message, int $error_level = E_USER_NOTICE): true',
  resumable((journal, message, level) => {
    if (![E_USER_ERROR, E_USER_WARNING, E_USER_NOTICE, E_USER_DEPRECATED].includes(level)) {
      throw argumentValueError(2, 'must be one of E_USER_ERROR, E_USER_WARNING, E_USER_NOTICE, or E_USER_DEPRECATED');
    }
    if (level === E_USER_ERROR && request.profile.deprecatesUserErrors) {
      journal.once(() =>
        deprecated(
          'Passing E_USER_ERROR to trigger_error() is deprecated since 8.4, ' +
            'throw an exception or call exit with a string message instead',
        ),
      );
      throwIfPending();
    }
    report(level, message, currentPosition(), journal);
    return true;
  }),
  { aliases: ['user_error'] },
);

builtin('error_reporting(?int $error_level = null): int', (level) => {
  const earlier = request.errorReporting;
  if (level !== null && level !== earlier) {
    request.errorReporting = level | 0;
    request.ini.set('error_reporting', `${level}`);
  }
  return earlier;
});

builtin('error_get_last(): ?array', () => {
  const { diagnostic, trace } = lastError();
  if (diagnostic === null) return null;
  const { level, message, file, line } = diagnostic;
  return recordOf({
    type: level,
    message: madeString(message),
    file,
    line,
    ...(trace !== null && diagnostic.trace !== undefined && { trace }),
  });
});

builtin('error_clear_last(): void', () => {
  lastError().diagnostic = null;
});
