// The tz database, which `npm run tables:record` stores. A zone's line is read when it is first needed.
import { loadLibrary } from '../../runtime/assets.ts';
import { lowerCase } from '../../values/bytes.ts';
import { DAY, fieldsOf, modulo, wallTimeOf, weekdayOf } from './calendar.ts';
import type * as ZoneAsset from './zone-asset.ts';

/** Coordinates are stored as whole numbers of this part of a degree, from the south and from the west. */
const PARTS_OF_DEGREE = 100_000;
const MIDNIGHT = { hour: 0, minute: 0, second: 0 };

export function zoneTables(): typeof ZoneAsset.tables {
  return loadLibrary<typeof ZoneAsset>('time-zones').tables;
}

export interface LocalTime {
  readonly abbreviation: string;
  /** Seconds east of UTC. */
  readonly offset: number;
  readonly isSummer: boolean;
}

export interface Transition {
  readonly timestamp: number;
  readonly to: LocalTime;
}

/** It comes on the first such weekday on or after the day, so many seconds after midnight in UTC. */
interface YearlyChange {
  month: number;
  day: number;
  weekday: number;
  seconds: number;
  to: LocalTime;
}

export interface ZoneEntry {
  readonly name: string;
  /** The others are former names. */
  readonly isCurrent: boolean;
  readonly country: string;
  readonly latitude: number;
  readonly longitude: number;
  readonly comments: string;
  /** What `ZoneHistory` reads, or the name of a zone that has the same. */
  readonly history: string;
}

function fieldsIn(text: string, separator: string): string[] {
  return text === '' ? [] : text.split(separator);
}

export class ZoneHistory {
  readonly transitions: Transition[];
  private readonly first: LocalTime;
  /** What follows the last transition. */
  private readonly rule: YearlyChange[];

  /** Local times, transitions and the rule. A transition is a local time's number and the seconds since the last. */
  constructor(text: string) {
    const [times, steps, changes] = text.split('|');
    const localTimes = times.split(',').map((time) => {
      const [abbreviation, offset, isSummer] = time.split(' ');
      return { abbreviation, offset: Number(offset), isSummer: isSummer === '1' };
    });
    let timestamp = 0;
    this.first = localTimes[0];
    this.transitions = fieldsIn(steps, ' ').map((step) => ({
      timestamp: (timestamp += Number.parseInt(step.slice(1), 36)),
      to: localTimes[Number.parseInt(step[0], 36)],
    }));
    this.rule = fieldsIn(changes, ',').map((change) => {
      const [time, month, day, weekday, seconds] = change.split(' ').map(Number);
      return { month, day, weekday, seconds, to: localTimes[time] };
    });
  }

  localTimeAt(timestamp: number): LocalTime {
    const { transitions } = this;
    let [passed, limit] = [0, transitions.length];
    while (passed < limit) {
      const middle = (passed + limit) >> 1;
      if (transitions[middle].timestamp <= timestamp) passed = middle + 1;
      else limit = middle;
    }
    if (passed === 0) return this.first;
    const last = transitions[passed - 1];
    if (passed < transitions.length || this.rule.length === 0) return last.to;
    const { year } = fieldsOf(timestamp);
    const hasPassed = (change: Transition): boolean => change.timestamp <= timestamp;
    const change = this.changesIn(year).findLast(hasPassed) ?? this.changesIn(year - 1).at(-1)!;
    return change.timestamp > last.timestamp ? change.to : last.to;
  }

  /** Those that the rule adds after the last transition, with both ends of the range. */
  *changesBetween(start: number, end: number): Generator<Transition> {
    if (this.rule.length === 0) return;
    const earliest = Math.max(start, this.transitions.at(-1)!.timestamp + 1);
    for (let { year } = fieldsOf(earliest); ; year++) {
      for (const change of this.changesIn(year)) {
        if (change.timestamp > end) return;
        if (change.timestamp >= earliest) yield change;
      }
    }
  }

  private changesIn(year: number): Transition[] {
    return this.rule.map(({ month, day, weekday, seconds, to }) => {
      const daysLater = modulo(weekday - weekdayOf({ year, month, day }), 7);
      return { timestamp: wallTimeOf({ year, month, day, ...MIDNIGHT }) + daysLater * DAY + seconds, to };
    });
  }
}

let entries: Map<string, ZoneEntry> | undefined;
const histories = new Map<string, ZoneHistory>();

function entryOf(line: string): ZoneEntry {
  const [name, isCurrent, country, north, east, history, ...comments] = line.split(';');
  const [latitude, longitude] = [Number(north) / PARTS_OF_DEGREE - 90, Number(east) / PARTS_OF_DEGREE - 180];
  return { name, isCurrent: isCurrent === '1', country, latitude, longitude, comments: comments.join(';'), history };
}

/** By lower-case name, in PHP's order. */
export function zoneEntries(): Map<string, ZoneEntry> {
  return (entries ??= new Map(
    zoneTables()
      .zones.map(entryOf)
      .map((entry) => [lowerCase(entry.name), entry]),
  ));
}

export function findZoneEntry(name: string): ZoneEntry | undefined {
  return zoneEntries().get(lowerCase(name));
}

/** The zone must exist. */
export function historyOf(name: string): ZoneHistory {
  let known = histories.get(name);
  if (known === undefined) {
    const { history } = findZoneEntry(name)!;
    histories.set(name, (known = history.includes('|') ? new ZoneHistory(history) : historyOf(history)));
  }
  return known;
}
