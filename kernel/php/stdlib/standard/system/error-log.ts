import { useForErrorLog } from '../../../runtime/errors/diagnostics.ts';
import { phpError } from '../../../runtime/errors/exceptions.ts';
import { attempt, FileError, isKind, KIND_FILE } from '../../../runtime/file-system.ts';
import { declareIni, iniString } from '../../../runtime/ini.ts';
import { lacks } from '../../../runtime/natives/lacking.ts';
import { absolutePath } from '../../../runtime/paths.ts';
import { request } from '../../../runtime/request.ts';
import { formatMoment } from '../../date/format.ts';
import { defaultZone, now } from '../../date/moment.ts';
import { builtin, builtinConstants } from '../../declare.ts';
import { checkedPath, withStream } from '../streams/opening.ts';

const LOG_BY_MAIL = 1;
const LOG_OVER_NETWORK = 2;
const LOG_TO_FILE = 3;
const LOG_TO_SAPI = 4;

declareIni({ error_log: { default: null, isUnsupported: (path) => path === 'syslog' }, error_log_mode: '0644' });

/** The log file is written directly, with no stream. False if that fails. */
function appendToFile(path: string, message: string): boolean {
  const { files } = request.host;
  const permissions = Number.parseInt(iniString('error_log_mode'), 8) || 0o644;
  const line = `[${formatMoment('d-M-Y H:i:s e', now(defaultZone()))}] ${message}\n`;
  return !(
    attempt(() => {
      const file = files.open(absolutePath(path), {
        read: false,
        write: true,
        create: true,
        append: true,
        permissions,
      });
      try {
        const status = files.statusOfOpen(file);
        files.write(file, line, isKind(status, KIND_FILE) ? status.size : null);
      } finally {
        files.close(file);
      }
    }) instanceof FileError
  );
}

function log(message: string, path = iniString('error_log')): void {
  if (path === '' || !appendToFile(path, message)) request.host.writeError(`${message}\n`);
}

useForErrorLog(log);

builtin(
  'error_log(string $message, int $message_type = 0, ?string $destination = null, ?string $additional_headers = null): bool',
  (message, type, destination) => {
    if (type === LOG_BY_MAIL) throw lacks('mail');
    if (type === LOG_OVER_NETWORK) throw phpError('ValueError', 'TCP/IP option is not available for error logging');
    if (type === LOG_TO_FILE) {
      return withStream(checkedPath(destination ?? '', 3), 'a', {}, (stream) => stream.write(message) !== null);
    }
    log(message, type === LOG_TO_SAPI ? '' : undefined);
    return true;
  },
);

// There is no syslog(), but logging libraries name its levels in their own constants and defaults.
builtinConstants({
  LOG_EMERG: 0,
  LOG_ALERT: 1,
  LOG_CRIT: 2,
  LOG_ERR: 3,
  LOG_WARNING: 4,
  LOG_NOTICE: 5,
  LOG_INFO: 6,
  LOG_DEBUG: 7,
  LOG_KERN: 0,
  LOG_USER: 8,
  LOG_MAIL: 16,
  LOG_DAEMON: 24,
  LOG_AUTH: 32,
  LOG_SYSLOG: 40,
  LOG_LPR: 48,
  LOG_NEWS: 56,
  LOG_UUCP: 64,
  LOG_CRON: 72,
  LOG_AUTHPRIV: 80,
  LOG_LOCAL0: 128,
  LOG_LOCAL1: 136,
  LOG_LOCAL2: 144,
  LOG_LOCAL3: 152,
  LOG_LOCAL4: 160,
  LOG_LOCAL5: 168,
  LOG_LOCAL6: 176,
  LOG_LOCAL7: 184,
  LOG_PID: 1,
  LOG_CONS: 2,
  LOG_ODELAY: 4,
  LOG_NDELAY: 8,
  LOG_NOWAIT: 16,
  LOG_PERROR: 32,
});
