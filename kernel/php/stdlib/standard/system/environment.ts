// The process around the script.
import { arrayOf } from '../../../heap/elements.ts';
import { readInputLine } from '../../../runtime/interrupts.ts';
import { argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import { request, requestState } from '../../../runtime/request.ts';
import { hasTimedOut } from '../../../runtime/time-limit.ts';
import { newString } from '../../../values/strings.ts';
import { builtin, builtinConstants } from '../../declare.ts';

export const environment = requestState(() => ({ variables: new Map(request.host.environment()) }));

builtin(
  'getenv(?string $name = null, bool $local_only = false): array|string|false',
  (name) => (name === null ? arrayOf(environment().variables) : (environment().variables.get(name) ?? false)),
  { elements: newString },
);

builtin('putenv(string $assignment): bool', (assignment) => {
  const [name, value] = assignment.split(/=(.*)/s);
  if (name === '') throw argumentValueError(1, 'must have a valid syntax');
  if (value === undefined) environment().variables.delete(name);
  else environment().variables.set(name, value);
  return true;
});

builtin('php_sapi_name(): string|false', () => 'cli');
builtin('getmypid(): int|false', () => request.host.system.processId);
builtin('gethostname(): string|false', () => request.host.system.hostName);

builtin('php_uname(string $mode = "a"): string', (mode) => {
  const { name, hostName, release, version, machine } = request.host.system;
  const fields = [name, hostName, release, version, machine];
  if (mode.length !== 1) throw argumentValueError(1, 'must be a single character');
  if (!'asnrvm'.includes(mode)) throw argumentValueError(1, 'must be one of "a", "m", "n", "r", "s", or "v"');
  return mode === 'a' ? fields.join(' ') : fields['snrvm'.indexOf(mode)];
});

const CONNECTION_NORMAL = 0;
const CONNECTION_TIMEOUT = 2;

builtinConstants({ CONNECTION_ABORTED: 1, CONNECTION_NORMAL, CONNECTION_TIMEOUT });
builtin('connection_aborted(): int', () => 0);
builtin('connection_status(): int', () => (hasTimedOut() ? CONNECTION_TIMEOUT : CONNECTION_NORMAL));

builtin(
  'readline(?string $prompt = null): string|false',
  (prompt) => readInputLine(prompt ?? '')?.replace(/\r?\n$/, '') ?? false,
);
