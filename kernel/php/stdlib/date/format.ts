import { TextBuilder } from '../../values/text-builder.ts';
import {
  DAY,
  type Fields,
  MONTH_NAMES,
  WEEKDAY_NAMES,
  dayOfYear,
  daysInMonth,
  isoWeekOf,
  modulo,
  padded,
  weekdayOf,
} from './calendar.ts';
import { type Moment, localFields } from './moment.ts';
import { abbreviationAt, formatOffset, isSummerTime, offsetAt } from './zone.ts';

export const STANDARD_FORMATS = {
  ATOM: 'Y-m-d\\TH:i:sP',
  COOKIE: 'l, d-M-Y H:i:s T',
  ISO8601: 'Y-m-d\\TH:i:sO',
  ISO8601_EXPANDED: 'X-m-d\\TH:i:sP',
  RFC822: 'D, d M y H:i:s O',
  RFC850: 'l, d-M-y H:i:s T',
  RFC1036: 'D, d M y H:i:s O',
  RFC1123: 'D, d M Y H:i:s O',
  RFC7231: 'D, d M Y H:i:s \\G\\M\\T',
  RFC2822: 'D, d M Y H:i:s O',
  RFC3339: 'Y-m-d\\TH:i:sP',
  RFC3339_EXTENDED: 'Y-m-d\\TH:i:s.vP',
  RSS: 'D, d M Y H:i:s O',
  W3C: 'Y-m-d\\TH:i:sP',
};
export const RFC7231_DEPRECATION =
  "#[Deprecated(since: '8.5', message: 'as this format ignores the associated timezone and always uses GMT')]";

const LETTERS: Partial<Record<string, (time: Fields & Moment) => string | number>> = {
  d: ({ day }) => padded(day),
  D: (time) => WEEKDAY_NAMES[weekdayOf(time)].slice(0, 3),
  j: ({ day }) => day,
  l: (time) => WEEKDAY_NAMES[weekdayOf(time)],
  N: (time) => weekdayOf(time) || 7,
  S: ({ day }) => (day >= 10 && day < 20 ? 'th' : (['th', 'st', 'nd', 'rd'].at(day % 10) ?? 'th')),
  w: weekdayOf,
  z: dayOfYear,
  W: (time) => padded(isoWeekOf(time).week),
  o: (time) => isoWeekOf(time).year,
  F: ({ month }) => MONTH_NAMES[month - 1],
  m: ({ month }) => padded(month),
  M: ({ month }) => MONTH_NAMES[month - 1].slice(0, 3),
  n: ({ month }) => month,
  t: ({ year, month }) => daysInMonth(year, month),
  L: ({ year }) => daysInMonth(year, 2) - 28,
  y: ({ year }) => (year % 100 < 0 ? year % 100 : padded(Math.abs(year % 100))),
  Y: ({ year }) => padded(year, 4),
  x: ({ year }) => (year >= 10000 ? '+' : '') + padded(year, 4),
  X: ({ year }) => (year >= 0 ? '+' : '') + padded(year, 4),
  a: ({ hour }) => (hour < 12 ? 'am' : 'pm'),
  A: ({ hour }) => (hour < 12 ? 'AM' : 'PM'),
  B: ({ timestamp }) => padded(Math.floor((modulo(timestamp + 3600, DAY) * 1000) / DAY), 3),
  g: ({ hour }) => hour % 12 || 12,
  G: ({ hour }) => hour,
  h: ({ hour }) => padded(hour % 12 || 12),
  H: ({ hour }) => padded(hour),
  i: ({ minute }) => padded(minute),
  s: ({ second }) => padded(second),
  u: ({ microsecond }) => padded(microsecond, 6),
  v: ({ microsecond }) => padded(Math.floor(microsecond / 1000), 3),
  e: ({ zone }) => zone.name,
  I: ({ zone, timestamp }) => Number(isSummerTime(zone, timestamp)),
  O: ({ zone, timestamp }) => formatOffset(offsetAt(zone, timestamp), ''),
  P: ({ zone, timestamp }) => formatOffset(offsetAt(zone, timestamp), ':'),
  p: (time) => (/^(UTC|Z|\+00:00)$/.test(abbreviationIfZero(time)) ? 'Z' : formatMoment('P', time)),
  T: ({ zone, timestamp }) => abbreviationAt(zone, timestamp),
  Z: ({ zone, timestamp }) => offsetAt(zone, timestamp),
  c: (time) => withSignedYear(STANDARD_FORMATS.ATOM, time),
  r: (time) => withSignedYear(STANDARD_FORMATS.RFC2822, time),
  U: ({ timestamp }) => timestamp,
};

/** Here a minus sign takes one of the year's four places. */
function withSignedYear(format: string, time: Fields & Moment): string {
  return formatMoment(format.replace('Y', padded(time.year, time.year < 0 ? 3 : 4)), time);
}

function abbreviationIfZero({ zone, timestamp }: Moment): string {
  return offsetAt(zone, timestamp) === 0 ? abbreviationAt(zone, timestamp) : '';
}

const LETTERS_BY_CODE = Array.from({ length: 256 }, (_, code) => LETTERS[String.fromCharCode(code)]);

export function formatMoment(format: string, moment: Moment): string {
  const { timestamp, microsecond, zone } = moment;
  const { year, month, day, hour, minute, second } = localFields(moment);
  const time = { timestamp, microsecond, zone, year, month, day, hour, minute, second };
  const text = new TextBuilder();
  for (let at = 0; at < format.length; at++) {
    const letter = format[at];
    text.add(letter === '\\' ? (format[++at] ?? '\0') : `${LETTERS_BY_CODE[letter.charCodeAt(0)]?.(time) ?? letter}`);
  }
  return text.text();
}
