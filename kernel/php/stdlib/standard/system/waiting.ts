import { recordOf } from '../../../heap/elements.ts';
import { warnInFunction } from '../../../runtime/errors/diagnostics.ts';
import { phpError } from '../../../runtime/errors/exceptions.ts';
import { setIni } from '../../../runtime/ini.ts';
import { sleep } from '../../../runtime/interrupts.ts';
import { argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import { request } from '../../../runtime/request.ts';
import { builtin } from '../../declare.ts';

function duration(amount: number, position = 1): number {
  if (amount < 0) throw argumentValueError(position, 'must be greater than or equal to 0');
  return amount;
}

builtin('sleep(int $seconds): int', (seconds) => Math.floor(sleep(duration(seconds))));

builtin('usleep(int $microseconds): void', (microseconds) => void sleep(duration(microseconds) / 1e6));

builtin('time_nanosleep(int $seconds, int $nanoseconds): array|bool', (seconds, nanoseconds) => {
  const total = duration(seconds) + duration(nanoseconds, 2) / 1e9;
  if (nanoseconds >= 1e9) {
    throw phpError('ValueError', 'Nanoseconds was not in the range 0 to 999 999 999 or seconds was negative');
  }
  const left = sleep(total);
  return left === 0 || recordOf({ seconds: Math.floor(left), nanoseconds: Math.floor((left % 1) * 1e9) });
});

builtin('time_sleep_until(float $timestamp): bool', (timestamp) => {
  const remaining = timestamp - request.host.now();
  // This one sleeps on after a signal.
  for (let left = remaining; left > 0;) left = sleep(left);
  if (remaining <= 0) warnInFunction('Argument #1 ($timestamp) must be greater than or equal to the current time');
  return remaining > 0;
});

builtin('set_time_limit(int $seconds): bool', (seconds) => setIni('max_execution_time', String(seconds)));
