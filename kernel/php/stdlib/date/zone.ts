import { upperCase } from '../../values/bytes.ts';
import { lookUpAbbreviation } from './abbreviations.ts';
import { DAY, padded } from './calendar.ts';
import { findZoneEntry, historyOf } from './zone-table.ts';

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
  return findZoneEntry(name) === undefined ? null : { type: BY_IDENTIFIER, name, offset: null };
}

/** An offset, an abbreviation or an identifier (timelib_parse_zone). */
export function parseZone(text: string): Zone | null {
  const name = text.replace(/^[ \t(]+|(?<!\))\)+$/g, '');
  const offset = parseOffset(name.replace(/^GMT(?=[+-])/, ''));
  if (offset !== null) return zoneAtOffset(offset);
  if (name === 'UTC') return UTC;
  const use = lookUpAbbreviation(name);
  if (use === undefined) return zoneByIdentifier(name);
  return { type: BY_ABBREVIATION, name: upperCase(name), offset: use.offset, isSummer: use.isSummer };
}

export function offsetAt(zone: Zone, timestamp: number): number {
  return zone.offset ?? historyOf(zone.name).localTimeAt(timestamp).offset;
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
  return zone.offset === null ? historyOf(zone.name).localTimeAt(timestamp).isSummer : (zone.isSummer ?? false);
}

export function abbreviationAt(zone: Zone, timestamp: number): string {
  return zone.offset === null ? historyOf(zone.name).localTimeAt(timestamp).abbreviation : upperCase(zone.name);
}
