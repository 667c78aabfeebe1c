// Reads a time by a format, for createFromFormat(). Mirrors timelib_parse_from_format.
import { matchesOf } from '../../values/scanning.ts';
import { type Fields, fieldsOf, fromTwoDigitYear, wallTimeOf } from './calendar.ts';
import { NAME_PATTERNS, monthNumber, weekdayNumber } from './grammar.ts';
import { ParsedTime } from './parsed.ts';
import { microsecondsOf } from './text-parser.ts';
import { zoneAtOffset } from './zone.ts';

type Item = [pattern: RegExp, problem: string, apply?: (time: ParsedTime, text: string) => void];

const EPOCH = fieldsOf(0);
const ZONE_NOT_FOUND = 'The timezone could not be found in the database';

function into(field: keyof Fields, read: (text: string) => number = Number): Item[2] {
  return (time, text) => (time.fields[field] = read(text));
}

function readTwelveHour(time: ParsedTime, text: string): void {
  time.fields.hour = Number(text);
  if (time.fields.hour > 12) time.fail('Hour cannot be higher than 12');
}

function readMeridian(time: ParsedTime, text: string): void {
  const { hour } = time.fields;
  if (hour === undefined) time.fail('Meridian can only come after an hour has been found');
  else if (hour > 12) time.fail('Hour cannot be higher than 12');
  else time.fields.hour = (hour % 12) + (/p/i.test(text) ? 12 : 0);
}

function readDayOfYear(time: ParsedTime, text: string): void {
  if (time.fields.year === undefined) return time.fail("A 'day of year' can only come after a year has been found");
  const { year, month, day } = fieldsOf(wallTimeOf({ ...EPOCH, year: time.fields.year, day: Number(text) + 1 }));
  Object.assign(time.fields, { year, month, day });
}

function readTimestamp(time: ParsedTime, text: string): void {
  time.fields = fieldsOf(Number(text));
  time.zone = zoneAtOffset(0);
}

const readFraction: Item[2] = (time, text) => (time.microsecond = microsecondsOf(text));

/** By the format letters that share an item. */
const ITEMS = Object.entries<Item>({
  dj: [/\d\d?/y, 'A two digit day could not be found', into('day')],
  Dl: [
    NAME_PATTERNS.weekday,
    'A textual day could not be found',
    (time, text) => Object.assign(time.span, { weekday: weekdayNumber(text), weekdayRule: 'fromToday' }),
  ],
  S: [/st|nd|rd|th/iy, 'A two digit suffix could not be found'],
  z: [/\d{1,3}/y, 'A three digit day-of-year could not be found', readDayOfYear],
  mn: [/\d\d?/y, 'A two digit month could not be found', into('month')],
  MF: [NAME_PATTERNS.month, 'A textual month could not be found', into('month', monthNumber)],
  y: [/\d\d/y, 'A two digit year could not be found', into('year', (text) => fromTwoDigitYear(Number(text)))],
  Y: [/\d{4}/y, 'A four digit year could not be found', into('year')],
  xX: [/[+-]?\d{4,19}/y, 'An expanded digit year could not be found', into('year')],
  gh: [/\d\d?/y, 'A two digit hour could not be found', readTwelveHour],
  GH: [/\d\d?/y, 'A two digit hour could not be found', into('hour')],
  aA: [/[ap](?:m|\.m\.)/iy, 'A meridian could not be found', readMeridian],
  i: [/\d\d/y, 'A two digit minute could not be found', into('minute')],
  s: [/\d\d/y, 'A two digit second could not be found', into('second')],
  u: [/\d{1,6}/y, 'A six digit microsecond could not be found', readFraction],
  v: [/\d{1,3}/y, 'A three digit millisecond could not be found', readFraction],
  U: [/[+-]?\d+/y, 'Found unexpected data', readTimestamp],
  ePpTO: [/[ \t(]*(?:(?:GMT)?[+-][\d:]+|[\w/+-]+)\)*/y, ZONE_NOT_FOUND, (time, text) => time.setZone(text)],
  ' ': [/(?:[ \t]|\xc2\xa0|\xe2\x80\xaf)*/y, ''],
  '#': [/[;:/.,()-]/y, 'The separation symbol ([;:/.,-]) could not be found'],
  '?': [/[^]/y, ''],
  '*': [/[^][^ \t.,:;/\d-]*/y, ''],
});

function readLiteral(time: ParsedTime, item: string): void {
  if (time.text[time.position] === item.at(-1)) time.position++;
  else if (item.length > 1) time.fail('The escaped character could not be found');
  else {
    time.fail(
      ';:/.,-()'.includes(item) ? 'The separation symbol could not be found' : 'The format separator does not match',
    );
  }
}

function readItem(time: ParsedTime, item: string): void {
  const known = ITEMS.find(([letters]) => letters.includes(item));
  if (!known) return readLiteral(time, item);
  const [pattern, problem, apply] = known[1];
  pattern.lastIndex = time.position;
  const text = pattern.exec(time.text)?.[0];
  if (text === undefined) return time.fail(problem);
  apply?.(time, text);
  time.position += text.length;
}

export function parseByFormat(format: string, text: string): ParsedTime {
  const time = new ParsedTime(text);
  for (const [item] of matchesOf(format, /\\?[^]/g)) {
    if (item === '!') Object.assign(time, { fields: { ...EPOCH }, microsecond: 0, zone: null });
    else if (item === '|') {
      Object.assign(time, { fields: { ...EPOCH, ...time.fields }, microsecond: time.microsecond ?? 0 });
    } else if (item === '+' || (item === '*' && time.position === text.length)) continue;
    else if (time.position === text.length) time.fail('Not enough data available to satisfy format');
    else readItem(time, item);
    if (time.errors.length > 0) return time;
  }
  if (time.position < text.length) time[format.includes('+') ? 'warn' : 'fail']('Trailing data');
  const { hour, minute, second } = time.fields;
  if ((hour ?? minute ?? second ?? time.microsecond) !== null) {
    time.setTime(hour ?? 0, minute, second, time.microsecond ?? 0);
  }
  time.warnIfInvalid();
  return time;
}
