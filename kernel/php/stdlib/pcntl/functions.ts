// The part of pcntl that is about the request's own signals. dtor starts no processes.
import { listOf, replaced } from '../../heap/elements.ts';
import { resolveCallable } from '../../runtime/calls/callable.ts';
import { fatalError } from '../../runtime/errors/diagnostics.ts';
import { argumentTypeError, argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { request } from '../../runtime/request.ts';
import {
  dispatchAsyncSignals,
  dispatchSignals,
  isCatchable,
  resendHeldSignals,
  ringAlarmIfDue,
  SI_KERNEL,
  SI_USER,
  SIG_DFL,
  SIG_IGN,
  SIGNAL_NAMES,
  signals,
  SIGRTMAX,
  SIGRTMIN,
} from '../../runtime/signals.ts';
import { assignToRef } from '../../runtime/symbols/references.ts';
import { coerceScalar } from '../../runtime/types/type-checks.ts';
import { TYPE_INT } from '../../runtime/types/type.ts';
import type { PhpArray } from '../../values/array.ts';
import { valueName } from '../../values/type-names.ts';
import { isInt } from '../../values/value.ts';
import { builtin, builtinConstants } from '../declare.ts';

const SIG_BLOCK = 0;
const SIG_UNBLOCK = 1;
const SIG_SETMASK = 2;

const NUMBERS = Object.fromEntries(SIGNAL_NAMES.map((name, index) => [name, index + 1]));

builtinConstants({ ...NUMBERS, SIGRTMIN, SIGRTMAX, SI_USER, SI_KERNEL });
builtinConstants({ SIGIOT: NUMBERS.SIGABRT, SIGCLD: NUMBERS.SIGCHLD, SIGPOLL: NUMBERS.SIGIO, SIGBABY: NUMBERS.SIGSYS });
builtinConstants({ SIG_DFL, SIG_IGN, SIG_ERR: -1, SIG_BLOCK, SIG_UNBLOCK, SIG_SETMASK });

/** The C library keeps the two numbers below the real-time signals for itself. */
function isChangeable(number: number): boolean {
  return isCatchable(number) && (number <= SIGNAL_NAMES.length || number >= SIGRTMIN);
}

builtin('pcntl_signal(int $signal, $handler, bool $restart_syscalls = true): bool', (number, handler) => {
  if (number < 1) throw argumentValueError(1, 'must be greater than or equal to 1');
  if (number > SIGRTMAX) throw argumentValueError(1, `must be less than ${SIGRTMAX + 1}`);
  if (isInt(handler) && handler !== SIG_DFL && handler !== SIG_IGN) {
    throw argumentValueError(2, 'must be either SIG_DFL or SIG_IGN when an integer value is given');
  }
  if (!isInt(handler) && typeof resolveCallable(handler) === 'string') {
    throw argumentTypeError(2, `must be of type callable|int, ${valueName(handler)} given`);
  }
  if (!isChangeable(number)) throw fatalError(`Error installing signal handler for ${number}`);
  ringAlarmIfDue();
  const state = signals();
  state.handlers.set(number, replaced(state.handlers.get(number) ?? null, handler));
  if (handler === SIG_IGN) state.held = state.held.filter((signal) => signal.number !== number);
  // PHP unblocks the signal too.
  state.blocked.delete(number);
  resendHeldSignals();
  dispatchAsyncSignals();
  return true;
});

builtin('pcntl_signal_get_handler(int $signal)', (number) => {
  if (number < 1 || number > SIGRTMAX) throw argumentValueError(1, `must be between 1 and ${SIGRTMAX}`);
  return signals().handlers.get(number) ?? SIG_DFL;
});

builtin('pcntl_signal_dispatch(): bool', () => {
  ringAlarmIfDue();
  dispatchSignals();
  return true;
});

builtin('pcntl_async_signals(?bool $enable = null): bool', (enable) => {
  const state = signals();
  const { isAsync } = state;
  state.isAsync = enable ?? isAsync;
  return isAsync;
});

builtin('pcntl_alarm(int $seconds): int', (seconds) => {
  ringAlarmIfDue();
  const state = signals();
  const now = request.host.now();
  const left = state.alarmAt === Infinity ? 0 : Math.max(Math.round(state.alarmAt - now), 1);
  state.alarmAt = seconds >>> 0 === 0 ? Infinity : now + (seconds >>> 0);
  dispatchAsyncSignals();
  return left;
});

function signalsIn(list: PhpArray): number[] {
  return Array.from(list.entries(), ([, value]) => {
    const number = coerceScalar(TYPE_INT, value ?? 0);
    if (!isInt(number)) throw argumentTypeError(2, `signals must be of type int, ${valueName(value)} given`);
    if (number < 1 || number > SIGRTMAX) throw argumentValueError(2, `signals must be between 1 and ${SIGRTMAX}`);
    return Number(number);
  });
}

builtin('pcntl_sigprocmask(int $mode, array $signals, &$old_signals = null): bool', (mode, list, old) => {
  if (mode !== SIG_BLOCK && mode !== SIG_UNBLOCK && mode !== SIG_SETMASK) {
    throw argumentValueError(1, 'must be one of SIG_BLOCK, SIG_UNBLOCK, or SIG_SETMASK');
  }
  if (list.size === 0 && mode !== SIG_SETMASK) throw argumentValueError(2, 'must not be empty');
  const named = signalsIn(list).filter(isChangeable);
  ringAlarmIfDue();
  const state = signals();
  const before = [...state.blocked].sort((left, right) => left - right);
  const kept = mode === SIG_SETMASK ? [] : before.filter((number) => !named.includes(number));
  state.blocked = new Set(mode === SIG_UNBLOCK ? kept : [...kept, ...named]);
  if (old !== undefined) assignToRef(old, listOf(before));
  resendHeldSignals();
  dispatchAsyncSignals();
  return true;
});
