import { argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { toInt } from '../../runtime/operators/conversions.ts';
import type { PhpArray } from '../../values/array.ts';
import { mapPaced, pace } from '../../values/pacing.ts';
import { replaceMatches } from '../../values/scanning.ts';
import { builtin } from '../declare.ts';
import { MALFORMED, mapCodePoints, UTF8 } from './encodings.ts';
import { encodeAll, encodeOne, encodingFrom, recode } from './settings.ts';

const NUMERIC_ENTITY = /&#(\d{1,10}(?!\d)|x[\da-f]{1,8}(?![\da-f]));?/gi;

function entityRanges(map: PhpArray): { first: number; last: number; offset: number; mask: number }[] {
  if (map.size % 4 !== 0) throw argumentValueError(2, 'must have a multiple of 4 elements');
  const numbers = mapPaced(map.toValues(), (value) => Number(toInt(value)));
  return Array.from({ length: map.size / 4 }, (_, index) => {
    pace();
    const [first, last, offset, mask] = numbers.slice(4 * index, 4 * index + 4);
    return { first, last, offset, mask };
  });
}

builtin(
  'mb_encode_numericentity(string $string, array $map, ?string $encoding = null, bool $hex = false): string',
  (text, map, name, hex) => {
    const encoding = encodingFrom(name, 3);
    const ranges = entityRanges(map);
    return mapCodePoints(text, encoding, (code) => {
      pace(ranges.length);
      const range = ranges.find(({ first, last }) => code >= first && code <= last);
      if (!range) return encodeOne(code, encoding);
      const number = ((code + range.offset) & range.mask) >>> 0;
      return recode(hex ? `&#x${number.toString(16).toUpperCase()};` : `&#${number};`, UTF8, encoding);
    });
  },
);

builtin('mb_decode_numericentity(string $string, array $map, ?string $encoding = null): string', (text, map, name) => {
  const encoding = encodingFrom(name, 3);
  const ranges = entityRanges(map);
  const decoded = replaceMatches(recode(text, encoding, UTF8), NUMERIC_ENTITY, (entity, digits: string) => {
    pace(ranges.length);
    const number = Number(`0${digits}`);
    const range = ranges.find(({ first, last, offset }) => number - offset >= first && number - offset <= last);
    return range ? encodeAll([number - range.offset > 0x10ffff ? MALFORMED : number - range.offset], UTF8) : entity;
  });
  return recode(decoded, UTF8, encoding);
});
