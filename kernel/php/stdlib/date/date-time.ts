import { warnInFunction } from '../../runtime/errors/diagnostics.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { isInstance, newObject } from '../../runtime/objects/objects.ts';
import type { PhpObject } from '../../values/object.ts';
import { unboxed } from '../../values/strings.ts';
import { numberOf, type Value } from '../../values/value.ts';
import { builtin, builtinClass } from '../declare.ts';
import { parseByFormat } from './format-parser.ts';
import { formatMoment, RFC7231_DEPRECATION, STANDARD_FORMATS } from './format.ts';
import { compareMoments, type Moment, now } from './moment.ts';
import * as dates from './operations.ts';
import { addSerialization, setState, statefulClass, type StateShape, WAKEUP } from './stateful-class.ts';
import { parseNewTime } from './text-parser.ts';
import { ZONE_SHAPE } from './time-zone.ts';

const SHAPE: StateShape<Moment> = {
  describe: (moment) => ({ date: formatMoment('x-m-d H:i:s.u', moment), ...ZONE_SHAPE.describe(moment.zone) }),
  restore(properties) {
    const date = unboxed(properties.get('date'));
    const zone = ZONE_SHAPE.restore(properties);
    if (typeof date !== 'string' || zone === null) return null;
    const time = parseNewTime(date);
    return time.errors.length > 0 ? null : time.resolve(now(zone), zone);
  },
};

function compare(left: Value, right: Value): number | undefined {
  if (!isInstance(left, 'datetimeinterface') || !isInstance(right, 'datetimeinterface')) return undefined;
  const [first, second] = [left, right] as PhpObject[];
  if (first.native && second.native) return compareMoments(dates.momentOf(first), dates.momentOf(second));
  throw phpError('DateObjectError', 'Trying to compare an incomplete DateTime or DateTimeImmutable object');
}

builtinClass('class DateError extends Error').strictProperties();
for (const name of ['Object', 'Range']) builtinClass(`class Date${name}Error extends DateError`).strictProperties();
builtinClass('class DateException extends Exception').strictProperties();
for (const name of [
  'InvalidTimeZone',
  'InvalidOperation',
  'MalformedString',
  'MalformedIntervalString',
  'MalformedPeriodString',
]) {
  builtinClass(`class Date${name}Exception extends DateException`).strictProperties();
}

const READERS = {
  format: 'public function format(string $format): ~string',
  getTimezone: 'public function getTimezone(): ~DateTimeZone|false',
  getOffset: 'public function getOffset(): ~int',
  getTimestamp: 'public function getTimestamp(): ~int',
  getMicrosecond: 'public function getMicrosecond(): int',
  diff: 'public function diff(DateTimeInterface $targetObject, bool $absolute = false): ~DateInterval',
} as const;

function formatConstant([name, format]: [string, string]): string {
  return `${name === 'RFC7231' ? RFC7231_DEPRECATION : ''} public const string ${name} = '${format}';`;
}

builtinClass('interface DateTimeInterface')
  .members(Object.entries(STANDARD_FORMATS).map(formatConstant).join(' '))
  .members(`${[...Object.values(READERS), WAKEUP].join('; ')};`)
  .members('public function __serialize(): array; public function __unserialize(array $data): void;');

const CLASSES = [
  ['DateTime', 'date_create', 'createFromImmutable(DateTimeImmutable $object)'],
  ['DateTimeImmutable', 'date_create_immutable', 'createFromMutable(DateTime $object)'],
] as const;

for (const [name, factory, conversion] of CLASSES) {
  const builder = statefulClass(`class ${name} implements DateTimeInterface`, SHAPE)
    .handlers({ compare })
    .method(
      'public function __construct(string $datetime = "now", ?DateTimeZone $timezone = null)',
      (self, text, zone) => {
        const time = parseNewTime(text || 'now');
        if (dates.initialize(self, time, zone)) return;
        throw phpError('DateMalformedStringException', `Failed to parse time string ${time.describeError()}`);
      },
    );
  addSerialization(builder, name, SHAPE)
    .method(`public static function ${conversion}: ~static`, (cls, date) =>
      setState(newObject(cls), dates.momentOf(date)),
    )
    .method(`public static function createFromInterface(DateTimeInterface $object): ${name}`, (cls, date) =>
      setState(newObject(cls), dates.momentOf(date)),
    )
    .method(
      `public static function createFromFormat(string $format, string $datetime, ?DateTimeZone $timezone = null): ~${name}|false`,
      (cls, format, text, zone) => dates.initialize(newObject(cls), parseByFormat(format, text), zone),
    )
    .method('public static function createFromTimestamp(int|float $timestamp): ~static', (cls, seconds) =>
      dates.fromTimestamp(cls, numberOf(seconds)),
    )
    .method('public static function getLastErrors(): ~array|false', dates.lastErrors)
    .method(READERS.format, dates.format)
    .method(READERS.getTimezone, dates.getTimezone)
    .method(READERS.getOffset, dates.getOffset)
    .method(READERS.getTimestamp, dates.getTimestamp)
    .method(READERS.getMicrosecond, (self) => dates.momentOf(self).microsecond)
    .method(READERS.diff, dates.diff);

  // Throwing a changed copy away is a mistake that PHP warns of.
  const changer = <const Signature extends string>(signature: Signature): `public function ${Signature}` => {
    const method = signature.slice(0, signature.indexOf('('));
    const noDiscard = `#[NoDiscard(message: 'as ${name}::${method}() does not modify the object itself')] `;
    return `${name === 'DateTime' ? '' : noDiscard}public function ${signature}` as `public function ${Signature}`;
  };
  builder
    .method(changer(`modify(string $modifier): ~${name}`), (self, modifier) => {
      const result = dates.modify(self, modifier);
      if (typeof result === 'string') throw phpError('DateMalformedStringException', `${name}::modify(): ${result}`);
      return result;
    })
    .method(changer(`add(DateInterval $interval): ~${name}`), dates.add)
    .method(changer(`sub(DateInterval $interval): ~${name}`), (self, interval) => {
      const result = dates.subtract(self, interval);
      if (result === null) {
        throw phpError('DateInvalidOperationException', `${name}::sub(): ${dates.UNSUPPORTED_SUBTRACTION}`);
      }
      return result;
    })
    .method(changer(`setTimezone(DateTimeZone $timezone): ~${name}`), dates.setTimezone)
    .method(changer(`setTime(int $hour, int $minute, int $second = 0, int $microsecond = 0): ~${name}`), dates.setTime)
    .method(changer(`setDate(int $year, int $month, int $day): ~${name}`), dates.setDate)
    .method(changer(`setISODate(int $year, int $week, int $dayOfWeek = 1): ~${name}`), dates.setIsoDate)
    .method(changer(`setTimestamp(int $timestamp): ~${name}`), dates.setTimestamp)
    .method(changer('setMicrosecond(int $microsecond): static'), dates.setMicrosecond);

  builtin(`${factory}(string $datetime = "now", ?DateTimeZone $timezone = null): ${name}|false`, (text, zone) =>
    dates.initialize(newObject(name), parseNewTime(text || 'now'), zone),
  );
  builtin(
    `${factory}_from_format(string $format, string $datetime, ?DateTimeZone $timezone = null): ${name}|false`,
    (format, text, zone) => dates.initialize(newObject(name), parseByFormat(format, text), zone),
  );
}

builtin('date_get_last_errors(): array|false', dates.lastErrors);
builtin('date_format(DateTimeInterface $object, string $format): string', dates.format);
builtin('date_timezone_get(DateTimeInterface $object): DateTimeZone|false', dates.getTimezone);
builtin('date_offset_get(DateTimeInterface $object): int', dates.getOffset);
builtin('date_timestamp_get(DateTimeInterface $object): int', dates.getTimestamp);
builtin(
  'date_diff(DateTimeInterface $baseObject, DateTimeInterface $targetObject, bool $absolute = false): DateInterval',
  dates.diff,
);
builtin('date_add(DateTime $object, DateInterval $interval): DateTime', dates.add);
builtin('date_timezone_set(DateTime $object, DateTimeZone $timezone): DateTime', dates.setTimezone);
builtin(
  'date_time_set(DateTime $object, int $hour, int $minute, int $second = 0, int $microsecond = 0): DateTime',
  dates.setTime,
);
builtin('date_date_set(DateTime $object, int $year, int $month, int $day): DateTime', dates.setDate);
builtin('date_isodate_set(DateTime $object, int $year, int $week, int $dayOfWeek = 1): DateTime', dates.setIsoDate);
builtin('date_timestamp_set(DateTime $object, int $timestamp): DateTime', dates.setTimestamp);

builtin('date_modify(DateTime $object, string $modifier): DateTime|false', (date, modifier) => {
  const result = dates.modify(date, modifier);
  if (typeof result !== 'string') return result;
  warnInFunction(result);
  return false;
});

builtin('date_sub(DateTime $object, DateInterval $interval): DateTime', (date, interval) => {
  if (dates.subtract(date, interval) === null) warnInFunction(dates.UNSUPPORTED_SUBTRACTION);
  return date;
});
