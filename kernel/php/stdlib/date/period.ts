import { replaced } from '../../heap/elements.ts';
import type { ObjectIterator, PhpClass } from '../../runtime/classes/class.ts';
import { deprecated } from '../../runtime/errors/diagnostics.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { currentFunctionName } from '../../runtime/natives/native-frame.ts';
import { isInstance, newObject } from '../../runtime/objects/objects.ts';
import { toBool, toInt } from '../../runtime/operators/conversions.ts';
import { requireClass } from '../../runtime/symbols/lookup.ts';
import type { Visitor } from '../../values/children.ts';
import type { PhpObject } from '../../values/object.ts';
import { mapPaced } from '../../values/pacing.ts';
import { splitBytes } from '../../values/scanning.ts';
import { unboxed } from '../../values/strings.ts';
import { retain, type Value } from '../../values/value.ts';
import { newInternalIterator } from '../core/interfaces.ts';
import { type Interval, intervalObject, intervalOf, parseDuration } from './interval.ts';
import { compareMoments, type Moment, now } from './moment.ts';
import { advanced, momentOf } from './operations.ts';
import {
  addSerialization,
  builtinAncestor,
  setState,
  statefulClass,
  stateOf,
  type StateShape,
} from './stateful-class.ts';
import { parseNewTime } from './text-parser.ts';
import { UTC, zoneAtOffset } from './zone.ts';

const EXCLUDE_START_DATE = 1;
const INCLUDE_END_DATE = 2;
const MAX_RECURRENCES = 2147483640;
const ISO_DATE = /^(?:\d{8}T\d{6}|\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)Z$/;

interface Period {
  readonly dateClass: PhpClass;
  readonly start: Moment;
  readonly current: Moment | null;
  readonly end: Moment | null;
  readonly interval: Interval;
  /** As asked for, plus one for each end that is included. */
  readonly recurrences: number;
  readonly includesStart: boolean;
  readonly includesEnd: boolean;
}

const periodOf = (object: PhpObject): Period => stateOf(object) as Period;
const dateObject = (cls: PhpClass, moment: Moment | null): PhpObject | null =>
  moment && setState(newObject(cls), moment);
const isDate = (value: Value | undefined): value is PhpObject => isInstance(value ?? null, 'datetimeinterface');
const isInterval = (value: Value | undefined): value is PhpObject => isInstance(value ?? null, 'dateinterval');

/** Each property's type and value. */
const PROPERTIES = new Map<string, [type: string, read: (period: Period) => Value]>([
  ['start', ['?DateTimeInterface', (period) => dateObject(period.dateClass, period.start)]],
  ['current', ['?DateTimeInterface', (period) => dateObject(period.dateClass, period.current)]],
  ['end', ['?DateTimeInterface', (period) => dateObject(period.dateClass, period.end)]],
  ['interval', ['?DateInterval', (period) => intervalObject(period.interval)]],
  ['recurrences', ['int', (period) => period.recurrences]],
  ['include_start_date', ['bool', (period) => period.includesStart]],
  ['include_end_date', ['bool', (period) => period.includesEnd]],
]);

const SHAPE: StateShape<Period> = {
  isEnumerable: true,
  describe: (period) => Object.fromEntries(Array.from(PROPERTIES, ([name, [, read]]) => [name, read(period)])),
  restore(properties) {
    const [start, current, end, interval, recurrences, includesStart, includesEnd] = [...PROPERTIES.keys()].map(
      (name) => properties.get(name),
    );
    if (!isDate(start) || !isInterval(interval) || typeof recurrences !== 'number') return null;
    if (typeof includesStart !== 'boolean' || typeof includesEnd !== 'boolean') return null;
    return {
      dateClass: start.cls,
      start: momentOf(start),
      interval: intervalOf(interval),
      recurrences,
      includesStart,
      includesEnd,
      current: isDate(current) ? momentOf(current) : null,
      end: isDate(end) ? momentOf(end) : null,
    };
  },
};

class PeriodIterator implements ObjectIterator {
  private readonly owner: PhpObject;
  private index = 0;
  private date: PhpObject | null = null;

  constructor(owner: PhpObject) {
    this.owner = retain(owner);
  }

  rewind(): void {
    const period = periodOf(this.owner);
    this.index = 0;
    setState(this.owner, { ...period, current: period.start });
    if (!period.includesStart) this.next();
    this.index = 0;
  }

  valid(): boolean {
    const { current, end, recurrences, includesEnd } = periodOf(this.owner);
    if (end === null) return this.index < recurrences;
    return compareMoments(current!, end) < Number(includesEnd);
  }

  current(): Value {
    const { dateClass, current } = periodOf(this.owner);
    return (this.date = replaced(this.date, dateObject(builtinAncestor(dateClass), current)));
  }

  key(): Value {
    return this.index;
  }

  next(): void {
    const period = periodOf(this.owner);
    this.index++;
    this.date = replaced(this.date, null);
    setState(this.owner, { ...period, current: advanced(period.current!, { ...period.interval, isInverted: false }) });
  }

  visit(visit: Visitor): void {
    visit(this.date, 'internal', 'current');
    visit(this.owner, 'internal', 'period');
  }
}

function construct(self: PhpObject, given: Value, interval?: Value, end?: Value, options?: Value): void {
  const start = unboxed(given);
  if (typeof start === 'string') {
    deprecated(
      'Calling DatePeriod::__construct(string $isostr, int $options = 0) is deprecated, ' +
        'use DatePeriod::createFromISO8601String() instead',
    );
    fromIso(self, 'DateTime', start, interval ?? 0);
    return;
  }
  if (!isDate(start) || !isInterval(interval) || !(isDate(end) || typeof end === 'number')) {
    const forms =
      '(DateTimeInterface, DateInterval, int [, int]), ' +
      'or (DateTimeInterface, DateInterval, DateTime [, int]), or (string [, int])';
    throw phpError('TypeError', `DatePeriod::__construct() accepts ${forms} as arguments`);
  }
  initialize(
    self,
    { dateClass: start.cls, start: momentOf(start), interval: intervalOf(interval) },
    isDate(end) ? momentOf(end) : end,
    options ?? 0,
  );
}

/** Such as `R4/2012-07-01T00:00:00Z/P7D`. */
function fromIso(self: PhpObject, dateClass: string, text: string, options: Value): PhpObject {
  const parts = splitBytes(text, '/');
  const [start, end] = mapPaced(
    parts.filter((part) => ISO_DATE.test(part)),
    (part) => parseNewTime(part).resolve(now(UTC), zoneAtOffset(0)),
  );
  const interval = mapPaced(parts, (part) => parseDuration(part)).find((each) => each !== null);
  const count = parts.find((part) => /^R\d+$/.test(part));
  if (!parts.every((part) => part === count || ISO_DATE.test(part) || parseDuration(part))) {
    throw phpError('DateMalformedPeriodStringException', `Unknown or bad format (${text})`);
  }
  const lacking = (part: string): Error =>
    phpError(
      'DateMalformedPeriodStringException',
      `${currentFunctionName()}(): ISO interval must contain ${part}, "${text}" given`,
    );
  if (start === undefined) throw lacking('a start date');
  if (interval === undefined) throw lacking('an interval');
  if (end === undefined && count === undefined) throw lacking('an end date or a recurrence count');
  return initialize(
    self,
    { dateClass: requireClass(dateClass), start, interval },
    end ?? Number(count!.slice(1)),
    options,
  );
}

function initialize(
  self: PhpObject,
  base: Pick<Period, 'dateClass' | 'start' | 'interval'>,
  end: Moment | number,
  options: Value,
): PhpObject {
  if (typeof end === 'number' && (end < 1 || end >= MAX_RECURRENCES)) {
    const problem = `Recurrence count must be greater or equal to 1 and lower than ${MAX_RECURRENCES}`;
    throw phpError('DateMalformedPeriodStringException', `${currentFunctionName()}(): ${problem}`);
  }
  const flags = Number(toInt(options));
  const includesStart = !(flags & EXCLUDE_START_DATE);
  const includesEnd = Boolean(flags & INCLUDE_END_DATE);
  const period: Period = {
    ...base,
    current: null,
    includesStart,
    includesEnd,
    end: typeof end === 'number' ? null : end,
    recurrences: (typeof end === 'number' ? end : 0) + Number(includesStart) + Number(includesEnd),
  };
  return setState(self, period);
}

const readProperty = (object: PhpObject, name: string): Value | undefined =>
  PROPERTIES.get(name)?.[1](periodOf(object));

const builder = statefulClass('class DatePeriod implements IteratorAggregate', SHAPE)
  .members(`
    public const int EXCLUDE_START_DATE = ${EXCLUDE_START_DATE};
    public const int INCLUDE_END_DATE = ${INCLUDE_END_DATE};
  `)
  .members(Array.from(PROPERTIES, ([name, [type]]) => `public ${type} $${name};`).join(' '))
  .virtualProperties()
  .handlers({
    readProperty,
    hasProperty(object, name, checkEmpty) {
      const value = readProperty(object, name);
      return value === undefined ? undefined : checkEmpty ? toBool(value) : value !== null;
    },
    unsetProperty(_, name) {
      if (PROPERTIES.has(name)) throw phpError('Error', `Cannot unset DatePeriod::$${name}`);
      return false;
    },
    writeProperty(_, name) {
      if (PROPERTIES.has(name)) throw phpError('Error', `Cannot modify readonly property DatePeriod::$${name}`);
      return false;
    },
  })
  .method(
    'public static function createFromISO8601String(string $specification, int $options = 0): static',
    (cls, text, options) => fromIso(newObject(cls), 'DateTimeImmutable', text, options),
  )
  .method('public function __construct($start, $interval = UNKNOWN, $end = UNKNOWN, $options = UNKNOWN)', construct)
  .method('public function getStartDate(): ~DateTimeInterface', (self) => readProperty(self, 'start'))
  .method('public function getEndDate(): ~?DateTimeInterface', (self) => readProperty(self, 'end'))
  .method('public function getDateInterval(): ~DateInterval', (self) => readProperty(self, 'interval'))
  .method('public function getRecurrences(): ~?int', (self) => {
    const { recurrences, includesStart, includesEnd } = periodOf(self);
    return recurrences - Number(includesStart) - Number(includesEnd) || null;
  });
addSerialization(builder, 'DatePeriod', SHAPE).method('public function getIterator(): Iterator', (self) =>
  newInternalIterator(new PeriodIterator(self)),
);
