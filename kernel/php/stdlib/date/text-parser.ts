// Reads a time as timelib does: at each position the longest format wins, and of equals the first.
import { pace } from '../../values/pacing.ts';
import { dayOfIsoWeek, fromTwoDigitYear } from './calendar.ts';
import { DATE_FORMATS, ORDINALS, PARTS, TIME_FORMATS, anyCase, monthNumber, weekdayNumber } from './grammar.ts';
import { ParsedTime } from './parsed.ts';
import { type Span, type Unit, negated } from './span.ts';
import { zoneAtOffset } from './zone.ts';

type Parts = Partial<Record<string, string>>;
type Action = (time: ParsedTime, parts: Parts) => void;

const UNIT_SIZES: [RegExp, Unit, number][] = [
  [/^(ms|milli)/, 'microsecond', 1000],
  [/^(us|micro|\xc2)/, 'microsecond', 1],
  [/^sec/, 'second', 1],
  [/^min/, 'minute', 1],
  [/^hour/, 'hour', 1],
  [/^day/, 'day', 1],
  [/^weeks?$/, 'day', 7],
  [/^fort/, 'day', 14],
  [/^month/, 'month', 1],
  [/^year/, 'year', 1],
];
const AMOUNTS: Partial<Record<string, number>> = { this: 0, next: 1, last: -1, previous: -1, eight: 8 };

export function microsecondsOf(fraction = ''): number {
  return Number(fraction.padEnd(6, '0').slice(0, 6));
}

function hourOf({ hour, meridian }: Parts): number {
  return meridian === undefined ? Number(hour) : (Number(hour) % 12) + (/p/i.test(meridian) ? 12 : 0);
}

function readTime(time: ParsedTime, parts: Parts): void {
  if (time.timeCount++ > 0) return time.fail('Double time specification');
  time.setTime(hourOf(parts), Number(parts.minute ?? 0), Number(parts.second ?? 0), microsecondsOf(parts.fraction));
}

function readDate(time: ParsedTime, { year, month, monthName, day, dayOfYear, week, isoWeekday }: Parts): void {
  if (time.hasDate) return time.fail('Double date specification');
  time.hasDate = true;
  const { fields } = time;
  if (year !== undefined) {
    fields.year = year.length < 4 && Number(year) < 100 ? fromTwoDigitYear(Number(year)) : Number(year);
  }
  fields.month = monthName === undefined ? Number(month ?? 1) : monthNumber(monthName);
  if (day !== undefined || year !== undefined) fields.day = Number(day ?? dayOfYear ?? 1);
  if (week !== undefined) time.span.day = dayOfIsoWeek(Number(year), Number(week), Number(isoWeekday ?? 1)) - 1;
}

function readZone(time: ParsedTime, name: string): void {
  if (time.zoneCount++ === 0) time.setZone(name);
  else if (time.zoneCount === 2) time.warn('Double timezone specification');
  else time.fail('Double timezone specification');
}

const readAbsolute: Action = (time, parts) => {
  if (parts.hour !== undefined) readTime(time, parts);
  if ((parts.year ?? parts.month ?? parts.monthName) !== undefined) readDate(time, parts);
  if (parts.zone !== undefined) readZone(time, parts.zone);
};

function forgetTime(time: ParsedTime): void {
  time.setTime(0);
  time.timeCount = 0;
}

function readTimestamp(time: ParsedTime, { sign, seconds, fraction }: Parts): void {
  forgetTime(time);
  Object.assign(time.fields, { year: 1970, month: 1, day: 1 });
  time.hasDate = false;
  time.span.second += Number(`${sign}${seconds}`);
  time.span.microsecond += Number(`${sign}${microsecondsOf(fraction)}`);
  time.zoneCount++;
  time.zone = zoneAtOffset(0);
}

function amountOf(text: string): number {
  const digits = /\d+/.exec(text);
  if (digits) return text.split('-').length % 2 === 0 ? 0 - Number(digits[0]) : Number(digits[0]);
  return AMOUNTS[text.toLowerCase()] ?? ORDINALS.indexOf(text.toLowerCase()) + 1;
}

const readRelative: Action = (time, { amount: amountText = '', unit = '' }) => {
  const { span } = time;
  const amount = amountOf(amountText);
  const size = UNIT_SIZES.find(([name]) => name.test(unit.replace(/[A-Z]/g, (letter) => letter.toLowerCase())));
  if (size) {
    span[size[1]] += amount * size[2];
    return;
  }
  const isInWords = !/\d/.test(amountText);
  if (isInWords) forgetTime(time);
  if (/^weekday/i.test(unit)) {
    span.workingDays = amount;
    return;
  }
  span.day += 7 * (amount > 0 ? amount - 1 : amount);
  span.weekday = weekdayNumber(unit);
  span.weekdayRule = isInWords && amount !== 0 ? 'afterToday' : 'fromToday';
};

const readWeekdayOfMonth: Action = (time, parts) => {
  readRelative(time, parts);
  const isFromStart = amountOf(parts.amount ?? '') > 0;
  time.span.weekdayOfMonth = isFromStart ? 'first' : 'last';
  if (isFromStart) time.span.weekdayRule = 'fromToday';
};

const readWeekday: Action = (time, { unit = '' }) => {
  forgetTime(time);
  time.span.weekday = weekdayNumber(unit);
  if (time.span.weekdayRule !== 'sameWeek') time.span.weekdayRule = 'fromToday';
};

function ago(span: Span): Span {
  const reversed = negated(span);
  if (span.weekday !== undefined) reversed.weekday = -span.weekday || -7;
  if (span.workingDays !== undefined) reversed.workingDays = 0 - span.workingDays;
  return reversed;
}

function dayAway(days: number): Action {
  return (time) => {
    forgetTime(time);
    time.span.day = days;
  };
}

function quarterHour(hours: number, minute: number): Action {
  return (time, parts) => {
    time.setTime(hourOf(parts) + hours, minute);
    time.timeCount = 1;
  };
}

const RULES: [format: string, action: Action][] = [
  [anyCase('yesterday'), dayAway(-1)],
  [anyCase('now'), () => {}],
  [
    anyCase('noon'),
    (time) => {
      forgetTime(time);
      readTime(time, { hour: '12' });
    },
  ],
  [anyCase('midnight|today'), forgetTime],
  [anyCase('tomorrow'), dayAway(1)],
  [String.raw`@(?<sign>-?)(?<seconds>\d+)(?:\.(?<fraction>\d{0,6}))?`, readTimestamp],
  [anyCase('first day of'), (time) => (time.span.dayOfMonth = 'first')],
  [anyCase('last day of'), (time) => (time.span.dayOfMonth = 'last')],
  [`${anyCase('back of')} <h>(?:(?:<space>)?<meridian>)?`, quarterHour(0, 15)],
  [`${anyCase('front of')} <h>(?:(?:<space>)?<meridian>)?`, quarterHour(-1, 45)],
  [`<ordinal><space><weekday><space>${anyCase('of')}`, readWeekdayOfMonth],
  ...TIME_FORMATS.map((format): [string, Action] => [format, readAbsolute]),
  [
    '[tT]?<hh><ii>',
    (time, parts) => {
      if (time.timeCount !== 1) {
        // Alone among the formats of a time, this one leaves the fraction as it is.
        const { microsecond } = time;
        readTime(time, parts);
        time.microsecond = microsecond;
        return;
      }
      time.fields.year = Number(`${parts.hour}${parts.minute}`);
      time.timeCount++;
    },
  ],
  ...DATE_FORMATS.map((format): [string, Action] => [format, readAbsolute]),
  ['<yyyy>', (time, { year }) => (time.fields.year = Number(year))],
  [anyCase('ago'), (time) => (time.span = ago(time.span))],
  ['<weekday>', readWeekday],
  [
    `<nearby><space>(?<unit>${anyCase('week')})`,
    (time, parts) => {
      readRelative(time, parts);
      time.span.weekdayRule = 'sameWeek';
      time.span.weekday ??= 1;
    },
  ],
  ['<ordinal><space><unit>', readRelative],
  ['<monthWord>', readAbsolute],
  ['<zone>', readAbsolute],
  ['<number>(?:<space>)?<unitOrWeek>', readRelative],
  ['[ .,\t\n\0]|<space>', () => {}],
  ['[^]', (time) => time.fail('Unexpected character')],
];

let expressions: RegExp[] | undefined;

function longestMatch(text: string, position: number): { match: RegExpExecArray; action: Action } {
  expressions ??= RULES.map(
    ([format]) =>
      new RegExp(
        format.replace(/(?<!\(\?)<(\w+)>/g, (_, part: string) => PARTS[part]),
        'y',
      ),
  );
  return expressions
    .flatMap((expression, index) => {
      expression.lastIndex = position;
      const match = expression.exec(text);
      return match ? [{ match, action: RULES[index][1] }] : [];
    })
    .reduce((best, other) => (other.match[0].length > best.match[0].length ? other : best));
}

export function parseTime(text: string): ParsedTime {
  const time = new ParsedTime(text);
  if (text === '') time.fail('Empty string');
  time.isNow = text === 'now';
  if (text === '' || time.isNow) return time;
  // Some formats end at a space or at the end of the text, for which a NUL stands.
  const terminated = `${text.replace(/^[\t-\r ]+|(?<![\t-\r ])[\t-\r ]+$/g, '')}\0`;
  while (time.position < terminated.length) {
    pace(RULES.length);
    const { match, action } = longestMatch(terminated, time.position);
    action(time, match.groups ?? {});
    time.position += match[0].length;
  }
  time.warnIfInvalid();
  return time;
}

/** For a new time, as opposed to a modified one, a date without a time means midnight. */
export function parseNewTime(text: string): ParsedTime {
  const time = parseTime(text);
  if (time.isNow) return time;
  if (time.hasDate && time.fields.hour === undefined) time.setTime(0);
  if (Object.keys(time.fields).length > 0) time.microsecond ??= 0;
  return time;
}
