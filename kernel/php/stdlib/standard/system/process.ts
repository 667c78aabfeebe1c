// What the process has used, and who owns its script.
import { listOf, recordOf } from '../../../heap/elements.ts';
import { type FileStatus, orNull } from '../../../runtime/file-system.ts';
import { request } from '../../../runtime/request.ts';
import { float } from '../../../values/value.ts';
import { builtin } from '../../declare.ts';
import { findAccount } from '../../posix/accounts.ts';

const OF_CHILDREN = 1;

builtin('sys_getloadavg(): array|false', () => listOf(request.host.usage().loadAverages.map((load) => float(load))));

builtin('getrusage(int $mode = 0): array|false', (mode) => {
  const { userTime, systemTime, counters } = request.host.usage();
  const time = (name: string, microseconds: number): Record<string, number> => ({
    [`${name}.tv_usec`]: microseconds % 1e6,
    [`${name}.tv_sec`]: Math.floor(microseconds / 1e6),
  });
  const fields = { ...counters, ...time('ru_utime', userTime), ...time('ru_stime', systemTime) };
  // dtor starts no processes.
  return recordOf(mode === OF_CHILDREN ? Object.fromEntries(Object.keys(fields).map((name) => [name, 0])) : fields);
});

/** Null in a notebook, which has no script. */
function scriptStatus(): FileStatus | null {
  const [script] = request.includedFiles;
  return script?.startsWith('/') ? orNull(() => request.host.files.status(script, true)) : null;
}

builtin('getmyuid(): int|false', () => scriptStatus()?.uid ?? false);
builtin('getmygid(): int|false', () => scriptStatus()?.gid ?? false);
builtin('getmyinode(): int|false', () => scriptStatus()?.ino ?? false);
builtin('getlastmod(): int|false', () => scriptStatus()?.mtime ?? false);

builtin('get_current_user(): string', () => {
  const owner = scriptStatus()?.uid;
  return owner === undefined ? '' : (findAccount('passwd', owner)?.[0] ?? '');
});

// On the command line nothing is ever uploaded.
builtin('is_uploaded_file(string $filename): bool', () => false);
builtin('move_uploaded_file(string $from, string $to): bool', () => false);
