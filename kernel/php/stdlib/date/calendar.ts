// The proleptic Gregorian calendar. A day number counts from 1970-01-01; wall time is seconds on that scale, in no zone.

export const DAY = 86400;
export const MONTH_NAMES = 'January February March April May June July August September October November December'.split(' ');
export const WEEKDAY_NAMES = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');

/** The calendar repeats after this many days: 400 years. Shifting by it keeps any year within the range of Date. */
const ERA_DAYS = 146097;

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

/** A month or a day out of range spills over. */
export function dayNumber(year: number, month: number, day: number): number {
  const wholeYear = year + Math.floor((month - 1) / 12);
  const firstOfMonth = Date.UTC(2000 + modulo(wholeYear, 400), modulo(month - 1, 12)) / 1000 / DAY;
  return firstOfMonth + (Math.floor(wholeYear / 400) - 5) * ERA_DAYS + day - 1;
}

export function wallTimeOf({ year, month, day, hour, minute, second }: Fields): number {
  return dayNumber(year, month, day) * DAY + hour * 3600 + minute * 60 + second;
}

export function fieldsOf(wallTime: number): Fields {
  const date = new Date(modulo(wallTime, ERA_DAYS * DAY) * 1000);
  return {
    year: date.getUTCFullYear() + 400 * Math.floor(wallTime / (ERA_DAYS * DAY)),
    month: date.getUTCMonth() + 1,
    day: date.getUTCDate(),
    hour: date.getUTCHours(),
    minute: date.getUTCMinutes(),
    second: date.getUTCSeconds(),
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

export function padded(value: number, digits = 2): string {
  return (value < 0 ? '-' : '') + String(Math.abs(value)).padStart(digits, '0');
}
