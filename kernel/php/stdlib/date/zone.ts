import { lacks } from '../../runtime/natives/lacking.ts';
import { upperCase } from '../../values/bytes.ts';
import { abbreviate, HISTORIC_ABBREVIATION, lookUpAbbreviation } from './abbreviations.ts';
import { DAY, padded } from './calendar.ts';

// PHP's numbers for `timezone_type`.
const BY_OFFSET = 1;
export const BY_ABBREVIATION = 2;
export const BY_IDENTIFIER = 3;

export interface Zone {
  readonly type: number;
  readonly name: string;
  /** Seconds east of UTC; null where that depends on the date. */
  readonly offset: number | null;
  readonly isSummer?: boolean;
}

export const UTC: Zone = { type: BY_IDENTIFIER, name: 'UTC', offset: 0 };

/** The range of Date, in seconds. Beyond it, a zone keeps the offset that it has there. */
const DATE_LIMIT = 8.64e12;
/** Intl also takes three-letter names from Java, which PHP does not. */
const IDENTIFIER_SHAPE =
  /^(?:[a-z][\w+-]*(?:\/[\w+-]+)+|[a-z][\w+-]{3,}|gb|nz|prc|roc|rok|uct|utc|gmt|[cemw]et|[ehm]st)$/i;

const formats = new Map<string, Intl.DateTimeFormat>();

function intlName(identifier: string, style: 'long' | 'longOffset', timestamp: number): string {
  const key = `${identifier} ${style}`;
  const format =
    formats.get(key) ?? new Intl.DateTimeFormat('en-US', { timeZone: identifier, timeZoneName: style, day: 'numeric' });
  formats.set(key, format);
  return format.format(Math.min(Math.max(timestamp, -DATE_LIMIT), DATE_LIMIT) * 1000).replace(/^\d+,? /, '');
}

/** Reads `+2`, `-0330`, `+05:30` or `+01:02:03`. */
function parseOffset(text: string): number | null {
  const match = /^([+-])(\d\d?)(?::(\d\d?)(?::(\d\d))?)?$/.exec(text) ?? /^([+-])(\d\d?)(\d\d)(\d\d)?$/.exec(text);
  if (!match) return null;
  const seconds = Number(match[2]) * 3600 + Number(match.at(3) ?? 0) * 60 + Number(match.at(4) ?? 0);
  return match[1] === '-' ? 0 - seconds : seconds;
}

export function formatOffset(offset: number, separator: string): string {
  const minutes = Math.floor(Math.abs(offset) / 60);
  return (offset < 0 ? '-' : '+') + padded(Math.floor(minutes / 60)) + separator + padded(minutes % 60);
}

export function zoneAtOffset(offset: number): Zone {
  return {
    type: BY_OFFSET,
    name: formatOffset(offset, ':') + (offset % 60 ? `:${padded(Math.abs(offset) % 60)}` : ''),
    offset,
  };
}

export function zoneByIdentifier(name: string): Zone | null {
  if (upperCase(name) === 'UTC') return { ...UTC, name };
  if (!IDENTIFIER_SHAPE.test(name)) return null;
  try {
    intlName(name, 'longOffset', 0);
  } catch (error) {
    if (error instanceof RangeError) return null;
    throw error;
  }
  return { type: BY_IDENTIFIER, name, offset: null };
}

/** An offset, an abbreviation or an identifier (timelib_parse_zone). */
export function parseZone(text: string): Zone | null {
  const name = text.replace(/^[ \t(]+|(?<!\))\)+$/g, '');
  const offset = parseOffset(name.replace(/^GMT(?=[+-])/, ''));
  if (offset !== null) return zoneAtOffset(offset);
  if (name === 'UTC') return UTC;
  if (HISTORIC_ABBREVIATION.test(name)) throw lacks(`the historic time zone abbreviation ${name}`);
  const abbreviated = lookUpAbbreviation(upperCase(name));
  return abbreviated ? { type: BY_ABBREVIATION, name: upperCase(name), ...abbreviated } : zoneByIdentifier(name);
}

export function offsetAt(zone: Zone, timestamp: number): number {
  return zone.offset ?? parseOffset(intlName(zone.name, 'longOffset', timestamp).slice('GMT'.length)) ?? 0;
}

/** A wall time that happens twice means the first; one that is skipped is read with the offset before the gap. */
export function timestampOf(wallTime: number, zone: Zone): number {
  const before = offsetAt(zone, wallTime - DAY);
  const after = offsetAt(zone, wallTime + DAY);
  const isAfter =
    before !== after && offsetAt(zone, wallTime - before) !== before && offsetAt(zone, wallTime - after) === after;
  return wallTime - (isAfter ? after : before);
}

export function isSummerTime(zone: Zone, timestamp: number): boolean {
  if (zone.offset !== null) return zone.isSummer ?? false;
  const name = intlName(zone.name, 'long', timestamp);
  if (!name.startsWith('GMT')) return /Summer|Daylight|Irish/.test(name);
  const lowestWithin = (months: number[]): number =>
    Math.min(...months.map((month) => offsetAt(zone, timestamp + month * 30 * DAY)));
  return offsetAt(zone, timestamp) > Math.max(lowestWithin([-3, -6, -9]), lowestWithin([3, 6, 9]));
}

export function abbreviationAt(zone: Zone, timestamp: number): string {
  if (zone.offset !== null) return upperCase(zone.name);
  const name = intlName(zone.name, 'long', timestamp);
  const isUnnamed = /^GMT./.test(name) && !/^etc\//i.test(zone.name);
  if (isUnnamed && timestamp < 0) throw lacks(`the abbreviation that ${zone.name} had before 1970`);
  // Where English has no abbreviation, the tz database gives the offset.
  return abbreviate(zone.name, name) ?? formatOffset(offsetAt(zone, timestamp), '').replace(/00$/, '');
}
