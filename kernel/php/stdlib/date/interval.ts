import { warn, warnInFunction } from '../../runtime/errors/diagnostics.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { isInstance, newObject } from '../../runtime/objects/objects.ts';
import { toBool, toFloat, toInt } from '../../runtime/operators/conversions.ts';
import type { PhpObject } from '../../values/object.ts';
import { replaceMatches } from '../../values/scanning.ts';
import { unboxed } from '../../values/strings.ts';
import { float, type Value } from '../../values/value.ts';
import { builtin } from '../declare.ts';
import { padded } from './calendar.ts';
import { MILLION } from './moment.ts';
import { emptySpan, type Span } from './span.ts';
import { addSerialization, setState, statefulClass, stateOf, type StateShape } from './stateful-class.ts';
import { parseTime } from './text-parser.ts';

export interface Interval {
  readonly span: Span;
  readonly isInverted: boolean;
  /** Known only for the difference of two dates. */
  readonly days: number | false;
  /** The words that it was made from, if any. */
  readonly text?: string;
}

const UNIT_PROPERTIES = new Map(
  Object.entries({ y: 'year', m: 'month', d: 'day', h: 'hour', i: 'minute', s: 'second' } as const),
);
const DESIGNATED = /^P(?!$)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)W)?(?:(\d+)D)?(?:T(?!$)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)S)?)?$/;
const COMBINED = /^P(\d{4})-(\d\d)-()(\d\d)T(\d\d):(\d\d):(\d\d)$/;
const EMPTY: Interval = { span: emptySpan(), isInverted: false, days: false };

export function intervalOf(object: PhpObject): Interval {
  return stateOf(object) as Interval;
}

export function intervalObject(interval: Interval): PhpObject {
  return setState(newObject('DateInterval'), interval);
}

export function parseDuration(duration: string): Interval | null {
  const match = DESIGNATED.exec(duration) ?? COMBINED.exec(duration);
  if (!match) return null;
  const [year, month, weeks, day, hour, minute, second] = match.slice(1).map((digits) => Number(digits) || 0);
  return { ...EMPTY, span: { year, month, day: 7 * weeks + day, hour, minute, second, microsecond: 0 } };
}

/** The interval, or what is wrong with the text. */
function fromWords(text: string): Interval | string {
  const time = parseTime(text);
  if (time.errors.length > 0) return `Unknown or bad format ${time.describeError()}`;
  if (time.hasDate || time.timeCount > 0 || time.zoneCount > 0) {
    return `String '${text}' contains non-relative elements`;
  }
  return { ...EMPTY, span: time.span, text };
}

function propertiesOf({ span, isInverted, days }: Interval): Record<string, Value> {
  const units = Array.from(UNIT_PROPERTIES, ([name, unit]): [string, Value] => [name, span[unit]]);
  return { ...Object.fromEntries(units), f: float(span.microsecond / MILLION), invert: Number(isInverted), days };
}

function readProperty(object: PhpObject, name: string): Value | undefined {
  const properties = object.native === null ? {} : propertiesOf(intervalOf(object));
  return Object.hasOwn(properties, name) ? properties[name] : undefined;
}

/** Null if there is no such property to write. */
function withProperty(interval: Interval, name: string, value: Value): Interval | null {
  const unit = UNIT_PROPERTIES.get(name);
  if (unit) return { ...interval, span: { ...interval.span, [unit]: Number(toInt(value)) } };
  if (name === 'f') {
    return { ...interval, span: { ...interval.span, microsecond: Math.trunc(toFloat(value) * MILLION) || 0 } };
  }
  return name === 'invert' ? { ...interval, isInverted: toInt(value) !== 0 } : null;
}

const SHAPE: StateShape<Interval> = {
  isEnumerable: true,
  describe: (interval): Record<string, Value> =>
    interval.text === undefined
      ? { ...propertiesOf(interval), from_string: false }
      : { from_string: true, date_string: interval.text },
  restore(properties) {
    const text = unboxed(properties.get('date_string'));
    if (typeof text === 'string') {
      const interval = fromWords(text);
      return typeof interval === 'string' ? null : interval;
    }
    const days = properties.get('days');
    const start: Interval = { ...EMPTY, days: typeof days === 'number' && days };
    return [...properties.entries()].reduce(
      (interval, [name, value]) => withProperty(interval, String(name), value) ?? interval,
      start,
    );
  },
};

function format(self: PhpObject, template: string): string {
  const { span, isInverted, days } = intervalOf(self);
  const others: Partial<Record<string, string>> = {
    a: days === false ? '(unknown)' : String(days),
    r: isInverted ? '-' : '',
    R: isInverted ? '-' : '+',
    '%': '%',
    f: String(span.microsecond),
    F: padded(span.microsecond, 6),
  };
  return replaceMatches(template, /%([^]?)/g, (item, letter: string) => {
    const unit = UNIT_PROPERTIES.get(letter.toLowerCase());
    if (unit) return String(span[unit]).padStart(UNIT_PROPERTIES.has(letter) ? 1 : 2, '0');
    return others[letter] ?? item;
  });
}

const builder = statefulClass('class DateInterval', SHAPE)
  .handlers({
    readProperty,
    writeProperty(object, name, value) {
      const changed = object.native && withProperty(intervalOf(object), name, value);
      if (changed) setState(object, changed);
      return changed !== null;
    },
    hasProperty(object, name, checkEmpty) {
      const value = readProperty(object, name);
      return value === undefined ? undefined : !checkEmpty || toBool(value);
    },
    compare(left, right) {
      if (!isInstance(left, 'dateinterval') || !isInstance(right, 'dateinterval')) return undefined;
      warn('Cannot compare DateInterval objects');
      return 1;
    },
  })
  .method('public function __construct(string $duration)', (self, duration) => {
    const interval = parseDuration(duration);
    if (!interval) throw phpError('DateMalformedIntervalStringException', `Unknown or bad format (${duration})`);
    setState(self, interval);
  })
  .method('public static function createFromDateString(string $datetime): ~DateInterval', (_, text) => {
    const interval = fromWords(text);
    if (typeof interval === 'string') throw phpError('DateMalformedIntervalStringException', interval);
    return intervalObject(interval);
  })
  .method('public function format(string $format): ~string', format);
addSerialization(builder, 'DateInterval', SHAPE);

builtin('date_interval_format(DateInterval $object, string $format): string', format);
builtin('date_interval_create_from_date_string(string $datetime): DateInterval|false', (text) => {
  const interval = fromWords(text);
  if (typeof interval !== 'string') return intervalObject(interval);
  warnInFunction(interval);
  return false;
});
