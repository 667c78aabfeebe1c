import { arrayOf, listOf, recordOf } from '../../heap/elements.ts';
import { noticeInFunction, warnInFunction } from '../../runtime/errors/diagnostics.ts';
import { request, requestState } from '../../runtime/request.ts';
import { normalizeInt } from '../../values/numbers.ts';
import { replaceMatches } from '../../values/scanning.ts';
import { newUnlessEmpty } from '../../values/strings.ts';
import { float } from '../../values/value.ts';
import { ALL_NEW, builtin, builtinConstants, deprecatedConstant } from '../declare.ts';
import {
  dayOfYear,
  fromTwoDigitYear,
  isValidDate,
  MONTH_NAMES,
  padded,
  wallTimeOf,
  WEEKDAY_NAMES,
  weekdayOf,
} from './calendar.ts';
import { formatMoment, RFC7231_DEPRECATION, STANDARD_FORMATS } from './format.ts';
import { chosenZone, defaultZone, localFields, MILLION, type Moment, momentAt, now } from './moment.ts';
import { parseNewTime } from './text-parser.ts';
import { isSummerTime, offsetAt, timestampOf, UTC, type Zone, zoneByIdentifier } from './zone.ts';

const BILLION = 1_000_000_000n;
const MAX_CHECKED_YEAR = 32767;

for (const [name, format] of Object.entries(STANDARD_FORMATS)) {
  if (name === 'RFC7231') deprecatedConstant(`DATE_${name}`, format, RFC7231_DEPRECATION);
  else builtinConstants({ [`DATE_${name}`]: format });
}

function momentFrom(timestamp: number | null, zone = defaultZone()): Moment {
  return momentAt(timestamp ?? now(zone).timestamp, 0, zone);
}

builtin('time(): int', () => now(UTC).timestamp);

builtin('microtime(bool $as_float = false): string|float', (asFloat) => {
  const { timestamp, microsecond } = now(UTC);
  return asFloat ? float(timestamp + microsecond / MILLION) : `0.${padded(microsecond, 6)}00 ${timestamp}`;
});

builtin('gettimeofday(bool $as_float = false): array|float', (asFloat) => {
  const { timestamp, microsecond, zone } = now(defaultZone());
  if (asFloat) return float(timestamp + microsecond / MILLION);
  const minuteswest = 0 - Math.trunc(offsetAt(zone, timestamp) / 60);
  return recordOf({ sec: timestamp, usec: microsecond, minuteswest, dsttime: Number(isSummerTime(zone, timestamp)) });
});

const monotonicClock = requestState(() => ({ nanoseconds: 0n }));

builtin('hrtime(bool $as_number = false): array|int|float|false', (asNumber) => {
  const clock = monotonicClock();
  const reading = BigInt(Math.floor(request.host.now() * MILLION)) * 1000n;
  clock.nanoseconds = reading > clock.nanoseconds ? reading : clock.nanoseconds + 1n;
  return asNumber
    ? normalizeInt(clock.nanoseconds)
    : listOf([Number(clock.nanoseconds / BILLION), Number(clock.nanoseconds % BILLION)]);
});

builtin(
  'date(string $format, ?int $timestamp = null): string',
  (format, timestamp) => formatMoment(format, momentFrom(timestamp)),
  { result: newUnlessEmpty },
);

builtin(
  'gmdate(string $format, ?int $timestamp = null): string',
  (format, timestamp) =>
    formatMoment(
      replaceMatches(format, /\\[^]|T/g, (item) => (item === 'T' ? '\\G\\M\\T' : item)),
      momentFrom(timestamp, UTC),
    ),
  { result: newUnlessEmpty },
);

builtin('idate(string $format, ?int $timestamp = null): int|false', (format, timestamp) => {
  if (/^[BdGgHhIijLmNnostUwWYyzZ]$/.test(format)) return Number(formatMoment(format, momentFrom(timestamp)));
  warnInFunction(format.length === 1 ? 'Unrecognized date format token' : 'idate format is one char');
  return false;
});

const MKTIME_ZONES: [name: 'mktime' | 'gmmktime', zone: () => Zone][] = [
  ['mktime', defaultZone],
  ['gmmktime', (): Zone => UTC],
];

for (const [name, zone] of MKTIME_ZONES) {
  builtin(
    `${name}(int $hour, ?int $minute = null, ?int $second = null, ?int $month = null, ?int $day = null, ?int $year = null): int|false`,
    (hour, minute, second, month, day, year) => {
      const today = localFields(now(zone()));
      const fullYear = year === null ? today.year : year >= 0 && year <= 100 ? fromTwoDigitYear(year) : year;
      const time = { hour, minute: minute ?? today.minute, second: second ?? today.second };
      const wallTime = wallTimeOf({ year: fullYear, month: month ?? today.month, day: day ?? today.day, ...time });
      return momentFrom(timestampOf(wallTime, zone())).timestamp;
    },
  );
}

builtin(
  'checkdate(int $month, int $day, int $year): bool',
  (month, day, year) => year >= 1 && year <= MAX_CHECKED_YEAR && isValidDate(year, month, day),
);

builtin('strtotime(string $datetime, ?int $baseTimestamp = null): int|false', (text, timestamp) => {
  const time = parseNewTime(text);
  return time.errors.length === 0 && time.resolve(momentFrom(timestamp), time.zone ?? defaultZone()).timestamp;
});

builtin(
  'getdate(?int $timestamp = null): array',
  (timestamp) => {
    const moment = momentFrom(timestamp);
    const fields = localFields(moment);
    const { second: seconds, minute: minutes, hour: hours, day: mday, month: mon, year } = fields;
    const wday = weekdayOf(fields);
    const named = {
      seconds,
      minutes,
      hours,
      mday,
      wday,
      mon,
      year,
      yday: dayOfYear(fields),
      weekday: WEEKDAY_NAMES[wday],
      month: MONTH_NAMES[mon - 1],
    };
    return arrayOf([...Object.entries(named), [0, moment.timestamp]]);
  },
  ALL_NEW,
);

builtin(
  'localtime(?int $timestamp = null, bool $associative = false): array',
  (timestamp, associative) => {
    const moment = momentFrom(timestamp);
    const fields = localFields(moment);
    const named = {
      tm_sec: fields.second,
      tm_min: fields.minute,
      tm_hour: fields.hour,
      tm_mday: fields.day,
      tm_mon: fields.month - 1,
      tm_year: fields.year - 1900,
      tm_wday: weekdayOf(fields),
      tm_yday: dayOfYear(fields),
      tm_isdst: Number(isSummerTime(moment.zone, moment.timestamp)),
    };
    return associative ? recordOf(named) : listOf(Object.values(named));
  },
  ALL_NEW,
);

builtin('date_default_timezone_get(): string', () => defaultZone().name);

builtin('date_default_timezone_set(string $timezoneId): bool', (name) => {
  const zone = zoneByIdentifier(name);
  if (zone === null) noticeInFunction(`Timezone ID '${name}' is invalid`);
  else chosenZone().zone = zone;
  return zone !== null;
});
