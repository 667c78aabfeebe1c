// date_parse() and date_parse_from_format().
import { recordOf } from '../../heap/elements.ts';
import type { PhpArray } from '../../values/array.ts';
import { float, type Value } from '../../values/value.ts';
import { ALL_NEW, builtin } from '../declare.ts';
import { parseByFormat } from './format-parser.ts';
import { MILLION } from './moment.ts';
import { type ParsedTime, describeProblems } from './parsed.ts';
import type { Span } from './span.ts';
import { parseTime } from './text-parser.ts';
import { BY_ABBREVIATION, BY_IDENTIFIER, type Zone } from './zone.ts';

const FIELDS = ['year', 'month', 'day', 'hour', 'minute', 'second'] as const;

function describeZone({ type, name, offset, isSummer = false }: Zone): Record<string, Value> {
  if (type === BY_IDENTIFIER) return { zone_type: type, ...(name === 'UTC' && { tz_abbr: name }), tz_id: name };
  return {
    zone_type: type,
    zone: offset! - (isSummer ? 3600 : 0),
    is_dst: isSummer,
    ...(type === BY_ABBREVIATION && { tz_abbr: name }),
  };
}

function describeSpan(span: Span): PhpArray {
  return recordOf({
    ...Object.fromEntries(FIELDS.map((field) => [field, span[field]])),
    ...(span.weekday !== undefined && { weekday: span.weekday }),
    ...(span.workingDays !== undefined && { weekdays: span.workingDays }),
    ...(span.dayOfMonth && { [`${span.dayOfMonth}_day_of_month`]: true }),
  });
}

function describe(time: ParsedTime): PhpArray {
  const { fields, microsecond, zone, span } = time;
  const isRelative =
    FIELDS.some((field) => span[field] !== 0) || (span.weekday ?? span.workingDays ?? span.dayOfMonth) !== undefined;
  return recordOf({
    ...Object.fromEntries(FIELDS.map((field) => [field, fields[field] ?? false])),
    fraction: microsecond !== null && float(microsecond / MILLION),
    ...describeProblems(time),
    is_localtime: zone !== null || time.zoneCount > 0,
    ...(zone === null ? time.zoneCount > 0 && { zone_type: 0 } : describeZone(zone)),
    ...(isRelative && { relative: describeSpan(span) }),
  });
}

builtin('date_parse(string $datetime): array', (text) => describe(parseTime(text)), ALL_NEW);
builtin(
  'date_parse_from_format(string $format, string $datetime): array',
  (format, text) => describe(parseByFormat(format, text)),
  ALL_NEW,
);
