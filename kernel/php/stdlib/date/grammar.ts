// The formats of strtotime(), as the manual's "Supported Date and Time Formats" gives them.
// A format is a regular expression in which <name> stands for a part. Alternatives go from longest to shortest.
import { MONTH_NAMES, WEEKDAY_NAMES } from './calendar.ts';

const ROMAN_MONTHS = 'I II III IV V VI VII VIII IX X XI XII'.split(' ');
export const ORDINALS = 'first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth'.split(' ');

/** JavaScript cannot ignore case in just a part of an expression. */
export function anyCase(words: string): string {
  return words.replace(/[a-z]/gi, (letter) => `[${letter.toLowerCase()}${letter.toUpperCase()}]`);
}

const MONTH_ABBREVIATIONS = anyCase(`sept|${MONTH_NAMES.map((name) => name.slice(0, 3)).join('|')}`);
const MONTH_WORDS = `${anyCase(MONTH_NAMES.join('|'))}|${MONTH_ABBREVIATIONS}`;
const WEEKDAYS = anyCase(
  `(?:${WEEKDAY_NAMES.join('|')})s?|tues|wednes|thurs?|${WEEKDAY_NAMES.map((name) => name.slice(0, 3)).join('|')}`,
);
const UNITS = anyCase(
  '(?:millisecond|microsecond|msec|usec|\xc2\xb5sec|second|sec|minute|min|hour|day' +
    '|weekday|fortnight|forthnight|month|year)s?|weeks|ms|\xc2\xb5s',
);
const OFFSET_WITH_SECONDS = String.raw`(?:[01]\d|2[0-4])(?::[0-5]\d:[0-5]\d|[0-5]\d[0-5]\d)`;
const OFFSET = String.raw`(?:GMT)?[+-](?:${OFFSET_WITH_SECONDS}|(?:2[0-4]|[01]?\d)(?::?[0-5]?\d)?)`;

export const PARTS: Record<string, string> = {
  year: String.raw`(?<year>\d{1,4})`,
  yy: String.raw`(?<year>\d\d)`,
  yyyy: String.raw`(?<year>\d{4})`,
  signedYear: String.raw`(?<year>[+-]\d{4,19}|\d{4})`,
  m: String.raw`(?<month>1[0-2]|0?\d)`,
  mm: String.raw`(?<month>1[0-2]|0\d)`,
  monthAbbreviation: `(?<monthName>${MONTH_ABBREVIATIONS})`,
  monthWord: `(?<monthName>${MONTH_WORDS})`,
  month: `(?<monthName>${MONTH_WORDS}|${ROMAN_MONTHS.toSorted((left, right) => right.length - left.length).join('|')})`,
  d: String.raw`(?<day>3[01]|[0-2]?\d)(?:st|nd|rd|th)?`,
  dd: String.raw`(?<day>3[01]|[0-2]\d)`,
  dayOfYear: String.raw`(?<dayOfYear>36[0-6]|3[0-5]\d|[12]\d\d|0[1-9]\d|00[1-9])`,
  h12: String.raw`(?<hour>1[0-2]|0?[1-9])`,
  h: String.raw`(?<hour>2[0-4]|[01]?\d)`,
  hh: String.raw`(?<hour>2[0-4]|[01]\d)`,
  i: String.raw`(?<minute>[0-5]?\d)`,
  ii: String.raw`(?<minute>[0-5]\d)`,
  s: String.raw`(?<second>60|[0-5]?\d)`,
  ss: String.raw`(?<second>60|[0-5]\d)`,
  fraction: String.raw`(?<fraction>\d+)`,
  meridian: String.raw`(?<meridian>[AaPp])\.?[Mm]\.?[\0\t ]`,
  offset: `(?<zone>${OFFSET})`,
  zone: String.raw`(?<zone>${OFFSET}|[A-Z][a-z]+(?:[_/-][A-Za-z]+)+|\(?[A-Za-z]{1,6}\)?)`,
  gap: '[ .\t-]*',
  space: '(?:[ \t]|\xc2\xa0|\xe2\x80\xaf)+',
  weekday: `(?<unit>${WEEKDAYS})`,
  unit: `(?<unit>${UNITS}|${WEEKDAYS})`,
  unitOrWeek: `(?<unit>${UNITS}|${WEEKDAYS}|${anyCase('week')})`,
  nearby: `(?<amount>${anyCase('next|last|previous|this')})`,
  ordinal: `(?<amount>${anyCase(`${ORDINALS.join('|')}|eight|next|last|previous|this`)})`,
  number: String.raw`(?<amount>[+-]*[ \t]*\d{1,13})`,
};

const TIMES_12 = ['<h12>[:.]<ii>(?:<space>)?<meridian>', '<h12>[:.]<i>[:.]<ss>(?:<space>)?<meridian>'];
const TIMES_24 = ['[tT]?<h>[:.]<i>(?:[:.]<s>)?'];
const DATE_WITHOUT_YEAR = '<month><gap><d>(?:[,.stndrh\t ]+|\0)';

export const TIME_FORMATS = [
  '<h12>(?:<space>)?<meridian>',
  ...TIMES_12,
  '<h12>:<ii>:<ss>[:.]<fraction><meridian>',
  '[tT]<h>',
  ...TIMES_24,
  '[tT]?<h>[:.]<i>[:.]<s>\\.<fraction>',
];

export const DATE_FORMATS = [
  '[tT]?<hh><ii><ss>',
  '<m>/<d>(?:/<year>)?',
  '<signedYear>-<mm>-<dd>',
  '<yyyy>/<mm>/<dd>/?',
  '<yyyy>/<m>/<d>',
  '<yyyy>-<m>',
  '<year>-<m>-<d>',
  '<d><gap><month>[ .-]*<year>',
  '<d>[.\t-]<m>[.-]<yyyy>',
  '<d>[.\t]<m>\\.<yy>',
  '<month><gap><yyyy>',
  '<yyyy><gap><month>',
  '<month><gap><d>[,.stndrh\t ]+<year>',
  DATE_WITHOUT_YEAR,
  '<d><gap><month>',
  '<yyyy><mm><dd>',
  '<yyyy><mm><dd>T<h>:<ii>:<ss>',
  '<yyyy><mm><dd>[tT]<h><ii><ss>',
  '<yyyy>-<mm>-<dd>T<hh>:<ii>:<ss>\\.<fraction>(?:<offset>)?',
  '<yyyy>-<m>-<d>T<h>:<i>:<s>',
  '<yyyy>:<mm>:<dd> <hh>:<ii>:<ss>',
  '<yyyy>[.-]?<dayOfYear>',
  '<yyyy>-?W(?<week>5[0-3]|[1-4]\\d|0[1-9])(?:-?(?<isoWeekday>[0-7]))?',
  '<monthAbbreviation>-<dd>-<year>',
  '<year>-<monthAbbreviation>-<dd>',
  '<d>/<monthAbbreviation>/<yyyy>:<hh>:<ii>:<ss><space><offset>',
  ...[...TIMES_12, ...TIMES_24].map((time) => DATE_WITHOUT_YEAR + time),
];

export function monthNumber(name: string): number {
  const isAbbreviated = (month: string): boolean => month.slice(0, 3).toLowerCase() === name.slice(0, 3).toLowerCase();
  return MONTH_NAMES.findIndex(isAbbreviated) + 1 || ROMAN_MONTHS.indexOf(name.toUpperCase()) + 1;
}

export function weekdayNumber(name: string): number {
  return WEEKDAY_NAMES.findIndex((day) => day.slice(0, 3).toLowerCase() === name.slice(0, 3).toLowerCase());
}

export const NAME_PATTERNS = { month: new RegExp(PARTS.month, 'iy'), weekday: new RegExp(WEEKDAYS, 'y') };
