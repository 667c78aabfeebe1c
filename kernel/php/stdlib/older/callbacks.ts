// In PHP 7, these check their callbacks by hand.
import { callableName, resolveCallable } from '../../runtime/calls/callable.ts';
import { warn } from '../../runtime/errors/diagnostics.ts';
import type { Outcome } from '../../runtime/frames/frame.ts';
import type { NativeBody } from '../../runtime/natives/builtin-registry.ts';
import { currentFunctionName } from '../../runtime/natives/native-frame.ts';
import type { Value } from '../../values/value.ts';
import { before } from './declare.ts';

before(
  'builtinsThrowOnBadArguments',
  'register_shutdown_function($callback, mixed ...$args): ?bool',
  (newer, callback, ...args) => {
    const callable = resolveCallable(callback);
    if (typeof callable !== 'string') return newer(callable, ...args);
    warn(`register_shutdown_function(): Invalid shutdown callback '${callableName(callback)}' passed`);
    return false;
  },
);

function setHandler(newer: NativeBody, callback: Value, ...rest: number[]): Outcome | void {
  const callable = callback === null ? null : resolveCallable(callback);
  if (typeof callable !== 'string') return newer(callable, ...rest);
  warn(`${currentFunctionName()}() expects the argument (${callableName(callback)}) to be a valid callback`);
}

before('builtinsThrowOnBadArguments', 'set_error_handler($callback, int $error_levels = E_ALL)', setHandler);
before('builtinsThrowOnBadArguments', 'set_exception_handler($callback)', setHandler);
