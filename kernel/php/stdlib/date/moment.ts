import { warnInFunction } from '../../runtime/errors/diagnostics.ts';
import { declareIni, iniString } from '../../runtime/ini.ts';
import { lacks } from '../../runtime/natives/lacking.ts';
import { request, requestState } from '../../runtime/request.ts';
import { type Fields, fieldsOf, modulo, wallTimeOf } from './calendar.ts';
import { UTC, type Zone, offsetAt, timestampOf, zoneByIdentifier } from './zone.ts';

export const MILLION = 1_000_000;

/** An instant, and the zone that it is seen from. */
export interface Moment {
  readonly timestamp: number;
  readonly microsecond: number;
  readonly zone: Zone;
}

export const chosenZone = requestState(() => ({ zone: null as Zone | null }));

declareIni({
  'date.timezone': {
    default: 'UTC',
    onChange(name) {
      if (zoneByIdentifier(name) === null) {
        const current = iniString('date.timezone');
        if (name !== '') warnInFunction(`Invalid date.timezone value '${name}', using '${current}' instead`);
        return false;
      }
      chosenZone().zone = null;
      return true;
    },
  },
});

export function defaultZone(): Zone {
  return chosenZone().zone ?? zoneByIdentifier(iniString('date.timezone')) ?? UTC;
}

/** Microseconds out of range spill over. */
export function momentAt(seconds: number, microseconds: number, zone: Zone): Moment {
  const timestamp = seconds + Math.floor(microseconds / MILLION);
  if (!Number.isSafeInteger(timestamp)) throw lacks('dates more than 2^53 seconds from 1970');
  return { timestamp, microsecond: modulo(microseconds, MILLION), zone };
}

export function now(zone: Zone): Moment {
  const time = request.host.now();
  const timestamp = Math.floor(time);
  return { timestamp, microsecond: Math.floor((time - timestamp) * MILLION), zone };
}

export function wallTimeAt({ timestamp, zone }: Moment): number {
  return timestamp + offsetAt(zone, timestamp);
}

export function localFields(moment: Moment): Fields {
  return fieldsOf(wallTimeAt(moment));
}

export function withFields(moment: Moment, changes: Partial<Fields>, microseconds = moment.microsecond): Moment {
  const wallTime = wallTimeOf({ ...localFields(moment), ...changes });
  return momentAt(
    wallTime === wallTimeAt(moment) ? moment.timestamp : timestampOf(wallTime, moment.zone),
    microseconds,
    moment.zone,
  );
}

export function compareMoments(left: Moment, right: Moment): number {
  return Math.sign(left.timestamp - right.timestamp || left.microsecond - right.microsecond);
}
