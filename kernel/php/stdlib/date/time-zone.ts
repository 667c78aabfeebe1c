import { warnInFunction } from '../../runtime/errors/diagnostics.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { isInstance, newObject } from '../../runtime/objects/objects.ts';
import type { PhpObject } from '../../values/object.ts';
import { unboxed } from '../../values/strings.ts';
import { builtin } from '../declare.ts';
import type { Moment } from './moment.ts';
import { addSerialization, setState, statefulClass, stateOf, type StateShape } from './stateful-class.ts';
import {
  ALL_WITH_BC,
  GROUPS,
  listAbbreviations,
  listIdentifiers,
  locationOf,
  PER_COUNTRY,
  transitionsOf,
} from './zone-queries.ts';
import { BY_IDENTIFIER, offsetAt, parseZone, type Zone, zoneByIdentifier } from './zone.ts';

const MAX_OFFSET = 100 * 3600;
const ALL = 2 ** GROUPS.length - 1;

export function zoneOf(object: PhpObject): Zone {
  return stateOf(object) as Zone;
}

export function zoneObject(zone: Zone): PhpObject {
  return setState(newObject('DateTimeZone'), zone);
}

export const ZONE_SHAPE: StateShape<Zone> = {
  describe: ({ type, name }) => ({ timezone_type: type, timezone: name }),
  restore(properties) {
    const type = properties.get('timezone_type');
    const name = unboxed(properties.get('timezone'));
    if (typeof name !== 'string' || (type !== 1 && type !== 2 && type !== 3)) return null;
    return type === BY_IDENTIFIER ? zoneByIdentifier(name) : parseZone(name);
  },
};

/** The zone, or what is wrong with its name. */
function openZone(name: string): Zone | string {
  if (name.includes('\0')) throw argumentValueError(1, 'must not contain any null bytes');
  const zone = parseZone(name);
  if (zone === null) return `Unknown or bad timezone (${name})`;
  return Math.abs(zone.offset ?? 0) >= MAX_OFFSET ? `Timezone offset is out of range (${name})` : zone;
}

const getName = (self: PhpObject): string => zoneOf(self).name;
const getOffset = (self: PhpObject, date: PhpObject): number =>
  offsetAt(zoneOf(self), (stateOf(date) as Moment).timestamp);

const builder = statefulClass('class DateTimeZone', ZONE_SHAPE)
  .members(GROUPS.map((group, bit) => `public const int ${group.toUpperCase()} = ${1 << bit};`).join(' '))
  .members(`
    public const int ALL = ${ALL};
    public const int ALL_WITH_BC = ${ALL_WITH_BC};
    public const int PER_COUNTRY = ${PER_COUNTRY};
  `)
  .handlers({
    compare(left, right) {
      if (!isInstance(left, 'datetimezone') || !isInstance(right, 'datetimezone')) return undefined;
      const zones = [left, right] as PhpObject[];
      if (zones.some(({ native }) => native === null)) {
        throw phpError('DateObjectError', 'Trying to compare uninitialized DateTimeZone objects');
      }
      const [first, second] = zones.map(zoneOf);
      if (first.type !== second.type) {
        throw phpError('DateException', 'Cannot compare two different kinds of DateTimeZone objects');
      }
      return first.name === second.name ? 0 : 1;
    },
  })
  .method('public function __construct(string $timezone)', (self, name) => {
    const zone = openZone(name);
    if (typeof zone === 'string') {
      throw phpError('DateInvalidTimeZoneException', `DateTimeZone::__construct(): ${zone}`);
    }
    setState(self, zone);
  })
  .method('public function getName(): ~string', getName)
  .method('public function getOffset(DateTimeInterface $datetime): ~int', getOffset)
  .method(
    'public function getTransitions(int64 $timestampBegin = PHP_INT_MIN, int64 $timestampEnd = 2147483647): ~array|false',
    (self, start, end) => transitionsOf(zoneOf(self), start, end),
  )
  .method('public function getLocation(): ~array|false', (self) => locationOf(zoneOf(self)))
  .method('public static function listAbbreviations(): ~array', listAbbreviations)
  .method(
    'public static function listIdentifiers(int $timezoneGroup = DateTimeZone::ALL, ?string $countryCode = null): ~array',
    (_, groups, country) => listIdentifiers(groups, country),
  );
addSerialization(builder, 'DateTimeZone', ZONE_SHAPE);

builtin('timezone_open(string $timezone): DateTimeZone|false', (name) => {
  const zone = openZone(name);
  if (typeof zone !== 'string') return zoneObject(zone);
  warnInFunction(zone);
  return false;
});
builtin('timezone_name_get(DateTimeZone $object): string', getName);
builtin('timezone_offset_get(DateTimeZone $object, DateTimeInterface $datetime): int', getOffset);
builtin('timezone_location_get(DateTimeZone $object): array|false', (object) => locationOf(zoneOf(object)));
builtin(
  'timezone_transitions_get(DateTimeZone $object, int64 $timestampBegin = PHP_INT_MIN, int64 $timestampEnd = 2147483647): array|false',
  (object, start, end) => transitionsOf(zoneOf(object), start, end),
);
