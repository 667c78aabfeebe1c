// Relative time: what "+1 month", "last friday of" or a DateInterval does to a moment.
import { DAY, daysInMonth, type Fields, fieldsOf, modulo, wallTimeOf, weekdayOf } from './calendar.ts';
import { compareMoments, localFields, MILLION, type Moment, momentAt, wallTimeAt, withFields } from './moment.ts';
import { BY_IDENTIFIER, offsetAt } from './zone.ts';

const UNITS = ['year', 'month', 'day', 'hour', 'minute', 'second', 'microsecond'] as const;
export type Unit = (typeof UNITS)[number];

export interface Span extends Record<Unit, number> {
  /** A day of the week to move to: 0 is Sunday, and a negative one is sought backwards. */
  weekday?: number;
  /** Whether today may be that day, must not be, or the day lies in the Monday-to-Sunday week. */
  weekdayRule?: 'fromToday' | 'afterToday' | 'sameWeek';
  /** The weekday is counted from the start or the end of the month. */
  weekdayOfMonth?: 'first' | 'last';
  dayOfMonth?: 'first' | 'last';
  workingDays?: number;
  /** Hours and shorter move the wall clock too, as they do in a text such as "+24 hours". */
  isOnWallClock?: boolean;
}

export function emptySpan(): Span {
  return { year: 0, month: 0, day: 0, hour: 0, minute: 0, second: 0, microsecond: 0 };
}

export function negated(span: Span): Span {
  return { ...span, ...Object.fromEntries(UNITS.map((unit) => [unit, 0 - span[unit]])) };
}

/** Mirrors timelib's do_adjust_for_weekday. */
function daysToWeekday(today: number, wanted: number, span: Span): number {
  if (span.weekdayRule === 'sameWeek') return (wanted || 7) - (today || 7);
  if (wanted < 0) return -wanted - today - 7;
  const ahead = wanted - today;
  return ahead < 0 || (ahead === 0 && span.day >= 0 && span.weekdayRule === 'afterToday') ? ahead + 7 : ahead;
}

function daysForWorkingDays(today: number, count: number): number {
  const isWeekend = (days: number): boolean => modulo(today + days, 7) % 6 === 0;
  const step = count < 0 ? -1 : 1;
  const wholeWeeks = Math.max(Math.ceil(Math.abs(count) / 5) - 1, 0);
  let days = step * 7 * wholeWeeks;
  for (let left = Math.abs(count) - 5 * wholeWeeks; left > 0 || isWeekend(days);) {
    days += step;
    if (!isWeekend(days)) left--;
  }
  return days;
}

function movedDate(start: Fields, span: Span): Fields {
  const normalized = (fields: Fields): Fields => fieldsOf(wallTimeOf(fields));
  const pinned = (fields: Fields): Fields => {
    if (span.dayOfMonth === undefined) return normalized(fields);
    return normalized({ ...fields, day: span.dayOfMonth === 'first' ? 1 : daysInMonth(fields.year, fields.month) });
  };
  const monthsFirst = span.weekdayOfMonth === undefined ? 0 : span.month;
  const searchedMonth = start.month + monthsFirst + Number(span.weekdayOfMonth === 'last');
  let date = pinned(span.weekdayOfMonth ? { ...start, day: 1, month: searchedMonth } : start);
  if (span.weekday !== undefined) {
    date = normalized({ ...date, day: date.day + daysToWeekday(weekdayOf(date), span.weekday, span) });
  }
  date = pinned({
    ...date,
    year: date.year + span.year,
    month: date.month + span.month - monthsFirst,
    day: date.day + span.day,
  });
  return span.workingDays === undefined
    ? date
    : { ...date, day: date.day + daysForWorkingDays(weekdayOf(date), span.workingDays) };
}

/** Days and longer move the wall clock; hours and shorter are time that passes. */
export function shifted(moment: Moment, span: Span, from: Fields = localFields(moment)): Moment {
  const date = movedDate(from, span);
  const seconds = span.hour * 3600 + span.minute * 60 + span.second;
  const { timestamp } = withFields(moment, span.isOnWallClock ? { ...date, second: date.second + seconds } : date);
  return momentAt(timestamp + (span.isOnWallClock ? 0 : seconds), moment.microsecond + span.microsecond, moment.zone);
}

/** Borrows so that no field is negative. Days come from the months before the end, or if inverted from the start on. */
function normalizedDifference(from: Fields, to: Fields, extraMicroseconds: number, isInverted: boolean): Span {
  const secondOfDay = (fields: Fields): number => modulo(wallTimeOf(fields), DAY);
  const microseconds = (secondOfDay(to) - secondOfDay(from)) * MILLION + extraMicroseconds;
  let day = to.day - from.day + Math.floor(microseconds / MILLION / DAY);
  let months = (to.year - from.year) * 12 + to.month - from.month;
  for (let borrowed = 0; day < 0; borrowed++, months--) {
    day += isInverted ? daysInMonth(from.year, from.month + borrowed) : daysInMonth(to.year, to.month - 1 - borrowed);
  }
  const { hour, minute, second } = fieldsOf(Math.floor(microseconds / MILLION));
  return {
    year: Math.floor(months / 12),
    month: modulo(months, 12),
    day,
    hour,
    minute,
    second,
    microsecond: modulo(microseconds, MILLION),
  };
}

/** Mirrors timelib_diff. Within one named zone, whole days are counted on the wall clock. */
export function difference(base: Moment, target: Moment): { span: Span; isInverted: boolean; days: number } {
  const isInverted = compareMoments(base, target) > 0;
  const [from, to] = isInverted ? [target, base] : [base, target];
  const fraction = to.microsecond - from.microsecond;
  const wallSeconds = wallTimeAt(to) - wallTimeAt(from);
  const offsetChange = wallSeconds - (to.timestamp - from.timestamp);
  const isOneZone = from.zone.type === BY_IDENTIFIER && from.zone.name === to.zone.name;
  if (isOneZone && wallSeconds < DAY && wallSeconds - offsetChange >= DAY) {
    // The day on which clocks go back has a 25th hour.
    const { span } = difference(from, { ...to, timestamp: to.timestamp - DAY });
    return { span: { ...span, hour: span.hour + 24 }, isInverted, days: 0 };
  }
  const usesWallClock = isOneZone && wallSeconds >= DAY;
  const correction = fraction - (usesWallClock ? 0 : offsetChange * MILLION);
  const span = normalizedDifference(localFields(from), localFields(to), correction, isInverted);
  if (
    usesWallClock &&
    offsetChange > 0 &&
    offsetAt(to.zone, to.timestamp - (wallSeconds % DAY)) !== offsetAt(to.zone, to.timestamp)
  ) {
    const { hour, minute } = fieldsOf(Math.max((wallSeconds % DAY) - offsetChange, 0));
    Object.assign(span, { hour, minute });
  }
  const seconds = (usesWallClock ? wallSeconds : to.timestamp - from.timestamp) - Number(fraction < 0);
  return { span, isInverted, days: Math.floor(seconds / DAY) };
}
