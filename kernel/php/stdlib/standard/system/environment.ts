// The process around the script.
import { arrayOf } from '../../../heap/elements.ts';
import { argumentValueError } from '../../../runtime/argument-errors.ts';
import { phpError } from '../../../runtime/exceptions.ts';
import { attempt, FileError, isKind, KIND_FILE } from '../../../runtime/file-system.ts';
import { iniString } from '../../../runtime/ini.ts';
import { readInputLine } from '../../../runtime/interrupts.ts';
import { lacks } from '../../../runtime/lacking.ts';
import { absolutePath } from '../../../runtime/paths.ts';
import { request, requestState } from '../../../runtime/request.ts';
import { builtin, builtinConstants } from '../../declare.ts';
import { checkedPath, withStream } from '../streams/opening.ts';

const LOG_BY_MAIL = 1;
const LOG_OVER_NETWORK = 2;
const LOG_TO_FILE = 3;
const LOG_TO_SAPI = 4;

export const environment = requestState(() => ({ variables: new Map(request.host.environment()) }));

builtin('getenv(?string $name = null, bool $local_only = false): array|string|false', (name) =>
  (name === null ? arrayOf(environment().variables) : (environment().variables.get(name) ?? false)));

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

builtinConstants({ CONNECTION_ABORTED: 1, CONNECTION_NORMAL: 0, CONNECTION_TIMEOUT: 2 });
builtin('connection_aborted(): int', () => 0);
builtin('connection_status(): int', () => 0);

builtin('readline(?string $prompt = null): string|false', (prompt) => readInputLine(prompt ?? '')?.replace(/\r?\n$/, '') ?? false);

/** The log file is written directly, with no stream. False if that fails. */
function appendToLog(path: string, message: string): boolean {
  const { files } = request.host;
  const [, day, month, year, time] = new Date(request.host.now() * 1000).toUTCString().split(' ');
  return !(attempt(() => {
    const file = files.open(absolutePath(path), { read: false, write: true, create: true, append: true, permissions: 0o644 });
    try {
      const status = files.statusOfOpen(file);
      files.write(file, `[${day}-${month}-${year} ${time} UTC] ${message}\n`, isKind(status, KIND_FILE) ? status.size : null);
    } finally {
      files.close(file);
    }
  }) instanceof FileError);
}

builtin(
  'error_log(string $message, int $message_type = 0, ?string $destination = null, ?string $additional_headers = null): bool',
  (message, type, destination) => {
    if (type === LOG_BY_MAIL) throw lacks('mail');
    if (type === LOG_OVER_NETWORK) throw phpError('ValueError', 'TCP/IP option is not available for error logging');
    if (type === LOG_TO_FILE) return withStream(checkedPath(destination ?? '', 3), 'a', {}, (stream) => stream.write(message) !== null);
    const log = type === LOG_TO_SAPI ? '' : iniString('error_log');
    if (log === '' || log === 'syslog' || !appendToLog(log, message)) request.host.writeError(`${message}\n`);
    return true;
  },
);
