// What posix tells of the process, and its signals to itself.
import { warnInFunction } from '../../runtime/errors/diagnostics.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { atOwnLimit } from '../../heap/own-limits.ts';
import { request, requestState } from '../../runtime/request.ts';
import { dispatchAsyncSignals, sendSignal, SI_USER, SIGRTMAX } from '../../runtime/signals.ts';
import { coerceScalar } from '../../runtime/types/type-checks.ts';
import { TYPE_INT } from '../../runtime/types/type.ts';
import { Resource } from '../../values/resource.ts';
import { valueName } from '../../values/type-names.ts';
import { builtin } from '../declare.ts';

const EINVAL = 22;

const lastError = requestState(() => ({ number: 0 }));

builtin('posix_kill(int $process_id, int $signal): bool', (processId, number) => {
  if (processId !== request.host.system.processId) {
    const message = 'dtor does not offer processes, so posix_kill() can signal only the script itself';
    throw phpError('Error', atOwnLimit(message));
  }
  if (number < 0 || number > SIGRTMAX) {
    lastError().number = EINVAL;
    return false;
  }
  if (number !== 0) sendSignal({ number, code: SI_USER });
  dispatchAsyncSignals();
  return true;
});

builtin('posix_get_last_error(): int', () => lastError().number, { aliases: ['posix_errno'] });

builtin('posix_getpid(): int', () => request.host.system.processId);
builtin('posix_getppid(): int', () => request.host.system.parentProcessId);
builtin('posix_geteuid(): int', () => request.host.system.userId ?? 0, { aliases: ['posix_getuid'] });
builtin('posix_getegid(): int', () => request.host.system.groupId ?? 0, { aliases: ['posix_getgid'] });

// As for stream_isatty(), no stream of dtor's is a terminal.
builtin('posix_isatty($file_descriptor): bool', (descriptor) => {
  if (!(descriptor instanceof Resource) && coerceScalar(TYPE_INT, descriptor ?? 0) === undefined) {
    warnInFunction(`Argument #1 ($file_descriptor) must be of type int|resource, ${valueName(descriptor)} given`);
  }
  return false;
});
