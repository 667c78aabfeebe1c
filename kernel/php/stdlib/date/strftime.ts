// strftime() in the C locale.
import { replaceMatches } from '../../values/scanning.ts';
import { builtin } from '../declare.ts';
import { dayOfYear, isoWeekOf, modulo, padded, weekdayOf } from './calendar.ts';
import { formatMoment } from './format.ts';
import { type Moment, defaultZone, localFields, momentAt, now } from './moment.ts';
import { UTC, type Zone } from './zone.ts';

/** As formats of date(). */
const SIMPLE: Partial<Record<string, string>> = {
  a: 'D',
  A: 'l',
  b: 'M',
  B: 'F',
  d: 'd',
  F: 'Y-m-d',
  G: 'o',
  h: 'M',
  H: 'H',
  I: 'h',
  m: 'm',
  M: 'i',
  n: '\n',
  p: 'A',
  P: 'a',
  r: 'h:i:s A',
  R: 'H:i',
  s: 'U',
  S: 's',
  t: '\t',
  T: 'H:i:s',
  u: 'N',
  V: 'W',
  w: 'w',
  X: 'H:i:s',
  Y: 'Y',
  z: 'O',
  Z: 'T',
  '%': '%',
};
const SPACE_PADDED: Partial<Record<string, string>> = { e: 'j', k: 'G', l: 'g' };

function convert(letter: string, moment: Moment): string | undefined {
  const fields = localFields(moment);
  const weekFrom = (firstDay: number): string =>
    padded(Math.floor((dayOfYear(fields) + 7 - ((weekdayOf(fields) + 7 - firstDay) % 7)) / 7));
  switch (letter) {
    case 'c':
      return strftime('%a %b %e %T %Y', moment);
    case 'C':
      return padded(Math.floor(fields.year / 100));
    case 'D':
    case 'x':
      return strftime('%m/%d/%y', moment);
    case 'g':
      return padded(modulo(isoWeekOf(fields).year, 100));
    case 'j':
      return padded(dayOfYear(fields) + 1, 3);
    case 'U':
      return weekFrom(0);
    case 'W':
      return weekFrom(1);
    // Unlike in date(), a year before zero has no sign.
    case 'y':
      return padded(modulo(fields.year, 100));
  }
  const format = SIMPLE[letter] ?? SPACE_PADDED[letter];
  return format && formatMoment(format, moment).padStart(letter in SPACE_PADDED ? 2 : 0);
}

function strftime(format: string, moment: Moment): string {
  return replaceMatches(format, /%(-?)[EO]?([^])/g, (item, unpadded: string, letter: string) => {
    const text = convert(letter, moment) ?? item;
    return unpadded ? text.replace(/^[0 ]+(?=\d)/, '') : text;
  });
}

const ZONES: [name: 'strftime' | 'gmstrftime', zone: () => Zone][] = [
  ['strftime', defaultZone],
  ['gmstrftime', (): Zone => ({ ...UTC, name: 'GMT' })],
];

for (const [name, zone] of ZONES) {
  builtin(
    `#[Deprecated(since: '8.1', message: 'use IntlDateFormatter::format() instead')] ${name}(string $format, ?int $timestamp = null): string|false`,
    (format, timestamp) => format !== '' && strftime(format, momentAt(timestamp ?? now(UTC).timestamp, 0, zone())),
  );
}
