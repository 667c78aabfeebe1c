import { useForErrorLog } from '../../../runtime/diagnostics.ts';
import { phpError } from '../../../runtime/exceptions.ts';
import { attempt, FileError, isKind, KIND_FILE } from '../../../runtime/file-system.ts';
import { declareIni, iniString } from '../../../runtime/ini.ts';
import { lacks } from '../../../runtime/lacking.ts';
import { absolutePath } from '../../../runtime/paths.ts';
import { request } from '../../../runtime/request.ts';
import { formatMoment } from '../../date/format.ts';
import { defaultZone, now } from '../../date/moment.ts';
import { builtin } from '../../declare.ts';
import { checkedPath, withStream } from '../streams/opening.ts';

const LOG_BY_MAIL = 1;
const LOG_OVER_NETWORK = 2;
const LOG_TO_FILE = 3;
const LOG_TO_SAPI = 4;

declareIni({ error_log: null, error_log_mode: '0644' });

/** The log file is written directly, with no stream. False if that fails. */
function appendToFile(path: string, message: string): boolean {
  const { files } = request.host;
  const permissions = Number.parseInt(iniString('error_log_mode'), 8) || 0o644;
  const line = `[${formatMoment('d-M-Y H:i:s e', now(defaultZone()))}] ${message}\n`;
  return !(attempt(() => {
    const file = files.open(absolutePath(path), { read: false, write: true, create: true, append: true, permissions });
    try {
      const status = files.statusOfOpen(file);
      files.write(file, line, isKind(status, KIND_FILE) ? status.size : null);
    } finally {
      files.close(file);
    }
  }) instanceof FileError);
}

function log(message: string, path = iniString('error_log')): void {
  if (path === '' || path === 'syslog' || !appendToFile(path, message)) request.host.writeError(`${message}\n`);
}

useForErrorLog(log);

builtin(
  'error_log(string $message, int $message_type = 0, ?string $destination = null, ?string $additional_headers = null): bool',
  (message, type, destination) => {
    if (type === LOG_BY_MAIL) throw lacks('mail');
    if (type === LOG_OVER_NETWORK) throw phpError('ValueError', 'TCP/IP option is not available for error logging');
    if (type === LOG_TO_FILE) return withStream(checkedPath(destination ?? '', 3), 'a', {}, (stream) => stream.write(message) !== null);
    log(message, type === LOG_TO_SAPI ? '' : undefined);
    return true;
  },
);
