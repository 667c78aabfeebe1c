// Functions about calls: making them, ending them, and looking at those in progress.
import { listOf } from '../../heap/elements.ts';
import { pooled } from '../../heap/pool.ts';
import { type Callable, retainCallable } from '../../runtime/calls/callable.ts';
import { tailCall } from '../../runtime/calls/calls.ts';
import { CALL_COUNT } from '../../runtime/calls/function.ts';
import { classOfSelf } from '../../runtime/classes/class-access.ts';
import { backtrace, type TraceOptions } from '../../runtime/errors/backtrace.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { traceToString } from '../../runtime/errors/throwable.ts';
import type { Outcome } from '../../runtime/frames/frame.ts';
import { callerFrame, currentScope } from '../../runtime/frames/stack.ts';
import { UserFrame } from '../../runtime/frames/user-frame.ts';
import { argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { forbidDynamicCall, namedArguments, nativeFrame } from '../../runtime/natives/native-frame.ts';
import { argumentList } from '../../runtime/natives/special-functions.ts';
import { cloneObject } from '../../runtime/objects/clone.ts';
import { echo } from '../../runtime/output.ts';
import { request } from '../../runtime/request.ts';
import { exitWith, shutdownFunctions } from '../../runtime/shutdown.ts';
import type { PhpArray } from '../../values/array.ts';
import { PhpObject } from '../../values/object.ts';
import { retain } from '../../values/value.ts';
import { builtin } from '../declare.ts';

const PROVIDE_OBJECT = 1;
const IGNORE_ARGUMENTS = 2;

builtin('exit(string|int $status = 0): never', exitWith, { aliases: ['die'] });

builtin('clone(object $object, array $withProperties = []): object', (object, changes) =>
  cloneObject(object, currentScope(), changes),
);

/** Keeps the meaning of `static`, if the caller's class is the callee's or below it. */
function forwarding(callback: Callable): Callable {
  const called = classOfSelf(callerFrame()?.self ?? null);
  const { self } = callback;
  return self !== null && !(self instanceof PhpObject) && called?.isA(self.key)
    ? { ...callback, self: called }
    : callback;
}

function callWithArray(callback: Callable, args: PhpArray): Outcome {
  return request.profile.unpacksNamedArguments
    ? tailCall(callback, [], args)
    : tailCall(
        callback,
        [...args.slots()].map(([, slot]) => slot),
      );
}

builtin('call_user_func(callable $callback, mixed ...$args): mixed', (callback, ...args) =>
  tailCall(callback, args, namedArguments()),
);
builtin('call_user_func_array(callable $callback, array $args): mixed', callWithArray);
builtin('forward_static_call(callable $callback, mixed ...$args): mixed', (callback, ...args) => {
  if (currentScope() === null) {
    throw phpError('Error', 'Cannot call forward_static_call() when no class scope is active');
  }
  return tailCall(forwarding(callback), args, namedArguments());
});
builtin('forward_static_call_array(callable $callback, array $args): mixed', (callback, args) =>
  callWithArray(forwarding(callback), args),
);

builtin('register_shutdown_function(callable $callback, mixed ...$args): void', (callback, ...args) => {
  shutdownFunctions().list.push({ callable: retainCallable(callback), args: args.map(retain) });
});

function callingFunction(complaint: string): UserFrame {
  const frame = nativeFrame().previous;
  if (frame instanceof UserFrame && frame.code.kind !== 'function') throw phpError('Error', complaint);
  forbidDynamicCall();
  return frame as UserFrame;
}

builtin(
  'func_num_args(): int',
  () => callingFunction('func_num_args() must be called from a function context').count & CALL_COUNT,
);
builtin('func_get_args(): array', () =>
  argumentList(callingFunction('func_get_args() cannot be called from the global scope')),
);
builtin('func_get_arg(int $position): mixed', (position) => {
  if (position < 0) throw argumentValueError(1, 'must be greater than or equal to 0');
  const args = callingFunction('func_get_arg() cannot be called from the global scope').passedArguments();
  if (position >= args.length) {
    throw argumentValueError(
      1,
      'must be less than the number of the arguments passed to the currently executed function',
    );
  }
  return args[position];
});

function traceOfCaller(options: number, limit: number): PhpArray {
  const wanted: TraceOptions = {
    withArguments: !(options & IGNORE_ARGUMENTS),
    withObjects: (options & PROVIDE_OBJECT) !== 0,
    limit,
  };
  return pooled(backtrace({ ...wanted, from: nativeFrame().previous }));
}

builtin('debug_backtrace(int $options = DEBUG_BACKTRACE_PROVIDE_OBJECT, int $limit = 0): array', traceOfCaller);
builtin('debug_print_backtrace(int $options = 0, int $limit = 0): void', (options, limit) =>
  echo(traceToString(traceOfCaller(options, limit), false)),
);

builtin('get_included_files(): array', () => listOf(request.includedFiles), { aliases: ['get_required_files'] });
