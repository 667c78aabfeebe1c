// What DateTimeZone and the timezone_ functions tell of the tz database.
import { arrayOf, listOf, recordOf } from '../../heap/elements.ts';
import { argumentValueError } from '../../runtime/natives/argument-errors.ts';
import type { PhpArray } from '../../values/array.ts';
import { paceGrowth } from '../../values/pacing.ts';
import { float, type Int } from '../../values/value.ts';
import { builtin } from '../declare.ts';
import { abbreviations, lookUpAbbreviation, usualZoneAt } from './abbreviations.ts';
import { DAY } from './calendar.ts';
import { formatMoment } from './format.ts';
import { findZoneEntry, historyOf, type LocalTime, zoneEntries, zoneTables } from './zone-table.ts';
import { BY_IDENTIFIER, UTC, type Zone } from './zone.ts';

export const GROUPS = 'Africa America Antarctica Arctic Asia Atlantic Australia Europe Indian Pacific UTC'.split(' ');
export const ALL_WITH_BC = 4095;
export const PER_COUNTRY = 4096;
/** The calendar repeats after 400 years. */
const CYCLE_SECONDS = BigInt(146_097 * DAY);

export function listIdentifiers(groups: number, country: string | null): PhpArray {
  if (groups === PER_COUNTRY && country?.length !== 2) {
    throw argumentValueError(
      2,
      'must be a two-letter ISO 3166-1 compatible country code ' +
        'when argument #1 ($timezoneGroup) is DateTimeZone::PER_COUNTRY',
    );
  }
  const wantedGroups = GROUPS.filter((_, bit) => groups & (1 << bit));
  const wanted = [...zoneEntries().values()].filter((entry) =>
    groups === PER_COUNTRY
      ? entry.country === country
      : groups === ALL_WITH_BC || (entry.isCurrent && wantedGroups.includes(entry.name.split('/')[0])),
  );
  return listOf(wanted.map(({ name }) => name));
}

export function listAbbreviations(): PhpArray {
  return arrayOf(
    [...abbreviations()].map(([name, uses]) => [
      name,
      listOf(uses.map((use) => recordOf({ dst: use.isSummer, offset: use.offset, timezone_id: use.identifier }))),
    ]),
  );
}

export function locationOf(zone: Zone): PhpArray | false {
  if (zone.type !== BY_IDENTIFIER) return false;
  const { country, latitude, longitude, comments } = findZoneEntry(zone.name)!;
  return recordOf({ country_code: country, latitude: float(latitude), longitude: float(longitude), comments });
}

/** A list may start at PHP_INT_MIN, which no Moment can hold, so whole cycles of the calendar are set aside. */
function isoTime(timestamp: Int): string {
  const moment = { timestamp: Number(BigInt(timestamp) % CYCLE_SECONDS), microsecond: 0, zone: UTC };
  const year = Number(formatMoment('Y', moment)) + 400 * Number(BigInt(timestamp) / CYCLE_SECONDS);
  const sign = year < 0 ? '-' : year > 9999 ? '+' : '';
  return sign + String(Math.abs(year)).padStart(4, '0') + formatMoment('-m-d\\TH:i:sP', moment);
}

/** The first entry is the local time at `start`. */
export function transitionsOf(zone: Zone, start: Int, end: Int): PhpArray | false {
  if (zone.type !== BY_IDENTIFIER) return false;
  const history = historyOf(zone.name);
  const entries: PhpArray[] = [];
  const add = (ts: Int, { offset, isSummer, abbreviation }: LocalTime): void =>
    paceGrowth(entries.push(recordOf({ ts, time: isoTime(ts), offset, isdst: isSummer, abbr: abbreviation })));
  add(start, history.localTimeAt(Number(start)));
  for (const { timestamp, to } of history.transitions) if (timestamp > start && timestamp < end) add(timestamp, to);
  for (const { timestamp, to } of history.changesBetween(Number(start), Number(end))) add(timestamp, to);
  return listOf(entries);
}

builtin(
  'timezone_identifiers_list(int $timezoneGroup = DateTimeZone::ALL, ?string $countryCode = null): array',
  listIdentifiers,
);
builtin('timezone_abbreviations_list(): array', listAbbreviations);
builtin('timezone_version_get(): string', () => zoneTables().version);

builtin(
  'timezone_name_from_abbr(string $abbr, int $utcOffset = -1, int $isDST = -1): string|false',
  (name, offset, isSummer) => {
    const use = lookUpAbbreviation(name, offset);
    return (use === undefined ? usualZoneAt(offset, isSummer) : use.identifier) ?? false;
  },
);
