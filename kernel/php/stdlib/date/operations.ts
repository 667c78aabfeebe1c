// What DateTime, DateTimeImmutable and the date_* functions do, whichever of them is asked.
import { recordOf } from '../../heap/elements.ts';
import type { PhpClass } from '../../runtime/classes/class.ts';
import { argumentError } from '../../runtime/natives/argument-errors.ts';
import { cloneObject } from '../../runtime/objects/clone.ts';
import { newObject } from '../../runtime/objects/objects.ts';
import { requestState } from '../../runtime/request.ts';
import type { PhpArray } from '../../values/array.ts';
import { formatFloat } from '../../values/numbers.ts';
import type { PhpObject } from '../../values/object.ts';
import { dayOfIsoWeek } from './calendar.ts';
import { formatMoment } from './format.ts';
import { type Interval, intervalObject, intervalOf } from './interval.ts';
import { defaultZone, MILLION, type Moment, momentAt, now, withFields } from './moment.ts';
import { describeProblems, type ParsedTime, type Problem } from './parsed.ts';
import { difference, negated, shifted } from './span.ts';
import { setState, stateOf } from './stateful-class.ts';
import { parseTime } from './text-parser.ts';
import { zoneObject, zoneOf } from './time-zone.ts';
import { BY_IDENTIFIER, offsetAt, zoneAtOffset } from './zone.ts';

const lastProblems = requestState(() => ({ warnings: [] as Problem[], errors: [] as Problem[] }));

export const UNSUPPORTED_SUBTRACTION = 'Only non-special relative time specifications are supported for subtraction';

export function momentOf(object: PhpObject): Moment {
  return stateOf(object) as Moment;
}

/** Keeps the problems for getLastErrors(). True if there was no error. */
function accept({ warnings, errors }: ParsedTime): boolean {
  const last = lastProblems();
  last.warnings = warnings;
  last.errors = errors;
  return errors.length === 0;
}

export function lastErrors(): PhpArray | false {
  const { warnings, errors } = lastProblems();
  return warnings.length + errors.length > 0 && recordOf(describeProblems({ warnings, errors }));
}

export function initialize(object: PhpObject, time: ParsedTime, zoneArgument: PhpObject | null): PhpObject | false {
  if (!accept(time)) return false;
  const localZone = zoneArgument ? zoneOf(zoneArgument) : time.zone?.type === BY_IDENTIFIER ? time.zone : defaultZone();
  return setState(object, time.isNow ? now(localZone) : time.resolve(now(localZone), time.zone ?? localZone));
}

export function fromTimestamp(cls: PhpClass, seconds: number): PhpObject {
  if (!(Math.abs(seconds) <= 2 ** 63)) {
    const range = 'between -9223372036854775808 and 9223372036854775807.999999';
    throw argumentError('DateRangeError', 1, `must be a finite number ${range}, ${formatFloat(seconds, 6, 'e')} given`);
  }
  return setState(newObject(cls), momentAt(Math.trunc(seconds), Math.round((seconds % 1) * MILLION), zoneAtOffset(0)));
}

/** A DateTime changes; a DateTimeImmutable gives a changed copy, without calling its __clone(). */
function change(object: PhpObject, moment: Moment): PhpObject {
  return setState(object.cls.isA('datetime') ? object : cloneObject(object), moment);
}

/** A string says what is wrong with the modifier. */
export function modify(self: PhpObject, modifier: string): PhpObject | string {
  const moment = momentOf(self);
  const time = parseTime(modifier);
  if (!accept(time)) return `Failed to parse time string ${time.describeError()}`;
  return change(self, time.resolve(moment, modifier.includes('@') && time.zone ? time.zone : moment.zone));
}

export function advanced(moment: Moment, { span, isInverted }: Interval): Moment {
  return shifted(moment, isInverted ? negated(span) : span);
}

export function add(self: PhpObject, interval: PhpObject): PhpObject {
  return change(self, advanced(momentOf(self), intervalOf(interval)));
}

/** Null for an interval such as "next friday", which has no opposite. */
export function subtract(self: PhpObject, intervalArgument: PhpObject): PhpObject | null {
  const { span, ...interval } = intervalOf(intervalArgument);
  if ((span.weekday ?? span.workingDays) !== undefined) return null;
  return change(self, advanced(momentOf(self), { ...interval, span: negated({ ...span, dayOfMonth: undefined }) }));
}

export function diff(self: PhpObject, target: PhpObject, absolute: boolean): PhpObject {
  const interval = difference(momentOf(self), momentOf(target));
  return intervalObject({ ...interval, isInverted: interval.isInverted && !absolute });
}

export const format = (self: PhpObject, template: string): string => formatMoment(template, momentOf(self));
export const getTimezone = (self: PhpObject): PhpObject => zoneObject(momentOf(self).zone);
export const getOffset = (self: PhpObject): number => offsetAt(momentOf(self).zone, momentOf(self).timestamp);
export const getTimestamp = (self: PhpObject): number => momentOf(self).timestamp;

export function setTimezone(self: PhpObject, zone: PhpObject): PhpObject {
  return change(self, { ...momentOf(self), zone: zoneOf(zone) });
}

export function setTime(self: PhpObject, hour: number, minute: number, second: number, microsecond: number): PhpObject {
  return change(self, withFields(momentOf(self), { hour, minute, second }, microsecond));
}

export function setDate(self: PhpObject, year: number, month: number, day: number): PhpObject {
  return change(self, withFields(momentOf(self), { year, month, day }));
}

export function setIsoDate(self: PhpObject, year: number, week: number, weekday: number): PhpObject {
  return setDate(self, year, 1, dayOfIsoWeek(year, week, weekday));
}

export function setTimestamp(self: PhpObject, timestamp: number): PhpObject {
  return change(self, momentAt(timestamp, 0, momentOf(self).zone));
}

export function setMicrosecond(self: PhpObject, microsecond: number): PhpObject {
  if (microsecond < 0 || microsecond >= MILLION) {
    throw argumentError('DateRangeError', 1, `must be between 0 and 999999, ${microsecond} given`);
  }
  return change(self, { ...momentOf(self), microsecond });
}
