// The proleptic Gregorian calendar. A day number counts from 1970-01-01; wall time is seconds on that scale, in no
// zone.

export const DAY = 86400;
export const MONTH_NAMES =
  'January February March April May June July August September October November December'.split(' ');
export const WEEKDAY_NAMES = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');

const MARCH_OF_YEAR_ZERO = -719468;
const MEAN_YEAR_DAYS = 365.2425;

export interface Fields {
  year: number;
  month: number;
  day: number;
  hour: number;
  minute: number;
  second: number;
}

export function modulo(value: number, divisor: number): number {
  return ((value % divisor) + divisor) % divisor;
}

/** A month or a day out of range spills over. Years are taken to start in March here, which puts the leap day last. */
function dayNumber(year: number, month: number, day: number): number {
  const wholeYears = Math.floor((month - 3) / 12);
  const monthsSinceMarch = month - 3 - 12 * wholeYears;
  return daysBeforeMarch(year + wholeYears) + Math.floor((153 * monthsSinceMarch + 2) / 5) + day - 1;
}

/** The day number of the first of March. */
function daysBeforeMarch(year: number): number {
  return 365 * year + Math.floor(year / 4) - Math.floor(year / 100) + Math.floor(year / 400) + MARCH_OF_YEAR_ZERO;
}

export function wallTimeOf({ year, month, day, hour, minute, second }: Fields): number {
  return dayNumber(year, month, day) * DAY + hour * 3600 + minute * 60 + second;
}

export function fieldsOf(wallTime: number): Fields {
  const seconds = modulo(wallTime, DAY);
  const days = (wallTime - seconds) / DAY;
  let year = Math.floor((days - MARCH_OF_YEAR_ZERO) / MEAN_YEAR_DAYS) + 1;
  // The estimate is at most two years too high.
  for (let tries = 0; tries < 2 && daysBeforeMarch(year) > days; tries++) year--;
  const daysSinceMarch = days - daysBeforeMarch(year);
  const monthsSinceMarch = Math.floor((5 * daysSinceMarch + 2) / 153);
  return {
    year: monthsSinceMarch < 10 ? year : year + 1,
    month: ((monthsSinceMarch + 2) % 12) + 1,
    day: daysSinceMarch - Math.floor((153 * monthsSinceMarch + 2) / 5) + 1,
    hour: Math.floor(seconds / 3600),
    minute: Math.floor(seconds / 60) % 60,
    second: Math.floor(seconds % 60),
  };
}

export function daysInMonth(year: number, month: number): number {
  return dayNumber(year, month + 1, 1) - dayNumber(year, month, 1);
}

export function isValidDate(year: number, month: number, day: number): boolean {
  return month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month);
}

/** 0 is Sunday. */
export function weekdayOf({ year, month, day }: Pick<Fields, 'year' | 'month' | 'day'>): number {
  return modulo(dayNumber(year, month, day) + 4, 7);
}

/** From 0. */
export function dayOfYear({ year, month, day }: Fields): number {
  return dayNumber(year, month, day) - dayNumber(year, 1, 1);
}

/** A week belongs to the year of its Thursday. */
export function isoWeekOf(fields: Fields): { year: number; week: number } {
  const thursday = fieldsOf(wallTimeOf({ ...fields, day: fields.day + 4 - (weekdayOf(fields) || 7) }));
  return { year: thursday.year, week: Math.floor(dayOfYear(thursday) / 7) + 1 };
}

/** The day of January, maybe out of range, that an ISO week date names. */
export function dayOfIsoWeek(year: number, week: number, weekday: number): number {
  return 4 - (weekdayOf({ year, month: 1, day: 4 }) || 7) + (week - 1) * 7 + weekday;
}

export function fromTwoDigitYear(year: number): number {
  return year + (year < 70 ? 2000 : 1900);
}

const TWO_DIGITS = Array.from({ length: 100 }, (_, value) => `${value}`.padStart(2, '0'));

export function padded(value: number, digits = 2): string {
  if (digits === 2 && value >= 0 && value < 100) return TWO_DIGITS[value];
  if (digits > 3 && value >= 0) return padded(Math.floor(value / 100), digits - 2) + TWO_DIGITS[value % 100];
  return (value < 0 ? '-' : '') + String(Math.abs(value)).padStart(digits, '0');
}
