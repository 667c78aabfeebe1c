import { arrayOf, listOf } from '../../heap/elements.ts';
import { argumentValueError } from '../../runtime/argument-errors.ts';
import { toInt, toStr } from '../../runtime/conversions.ts';
import { warnInFunction } from '../../runtime/diagnostics.ts';
import { lacks } from '../../runtime/lacking.ts';
import { PhpArray } from '../../values/array.ts';
import { type Value, isCounted } from '../../values/value.ts';
import { builtin } from '../declare.ts';
import { type Encoding, MALFORMED, UTF8, findEncoding } from './encodings.ts';
import { encodeAll, encodingFrom, isCodePoint, settings } from './settings.ts';
import { findMalformed, isAscii } from './utf8.ts';

const NUMERIC_ENTITY = /&#(\d{1,10}(?!\d)|x[\da-f]{1,8}(?![\da-f]));?/gi;

export function isValidIn(text: string, encoding: Encoding): boolean {
  return encoding === UTF8 ? findMalformed(text) < 0 : !encoding.decode(text).includes(MALFORMED);
}

function encodingList(list: PhpArray | string | null, position: number): Encoding[] {
  const given = typeof list === 'string' ? list.split(',').map((name) => name.trim()) : list?.toValues().map((name) => toStr(name));
  if (given?.length === 0 || list === '') throw argumentValueError(position, 'must specify at least one encoding');
  return (given ?? settings().detectOrder).flatMap((name) => (/^auto$/i.test(name) ? ['ASCII', UTF8.name] : name)).map((name) => {
    const encoding = findEncoding(name);
    if (encoding === null) throw argumentValueError(position, `contains invalid encoding "${name}"`);
    return encoding;
  });
}

/** PHP weighs candidates by how rare their characters are. dtor answers only where that weighing cannot matter. */
function detect(text: string, candidates: Encoding[], strict: boolean): Encoding | null {
  const valid = candidates.filter((encoding) => isValidIn(text, encoding));
  if (valid.length === 0 && (strict || candidates.length === 1 || candidates.every(({ name }) => /ASCII|UTF-8/.test(name)))) {
    return null;
  }
  const firstIsLikeliest = (valid[0] === UTF8 || isAscii(text)) && valid.every(({ unitSize }) => unitSize === 1);
  if (valid.length === 1 || (valid.length > 1 && firstIsLikeliest)) return valid[0];
  throw lacks(`the statistics to tell ${(valid.length > 0 ? valid : candidates).map(({ name }) => name).join(' from ')}`);
}

/** Maps each string in a value, keys too. Null if an array contains itself. */
function mapStrings(value: Value, mapping: (text: string) => string, enclosing: PhpArray[] = []): Value {
  if (typeof value === 'string') return mapping(value);
  if (!(value instanceof PhpArray)) return value;
  if (enclosing.includes(value)) {
    warnInFunction('Cannot convert recursively referenced values');
    return null;
  }
  return arrayOf(Array.from(value.entries(), ([key, item]) =>
    [typeof key === 'string' ? mapping(key) : key, mapStrings(item, mapping, [...enclosing, value])]));
}

function isValidValue(value: Value, encoding: Encoding, enclosing: PhpArray[] = []): boolean {
  if (typeof value === 'string') return isValidIn(value, encoding);
  if (!(value instanceof PhpArray)) return !isCounted(value);
  if (enclosing.includes(value)) {
    warnInFunction('Cannot not check circular references');
    return false;
  }
  return [...value.entries()].every((entry) => entry.every((part) => isValidValue(part, encoding, [...enclosing, value])));
}

builtin('mb_check_encoding(array|string|null $value = null, ?string $encoding = null): bool', (value, name) => {
  if (value === null) throw lacks('mb_check_encoding() without a value');
  return isValidValue(value, encodingFrom(name, 2));
});

builtin('mb_detect_order(array|string|null $encoding = null): array|bool', (list) => {
  if (list === null) return listOf(settings().detectOrder);
  settings().detectOrder = encodingList(list, 1).map(({ name }) => name);
  return true;
});

builtin(
  'mb_detect_encoding(string $string, array|string|null $encodings = null, bool $strict = false): string|false',
  (text, list, strict) => detect(text, encodingList(list, 2), strict)?.name ?? false,
);

builtin(
  'mb_convert_encoding(array|string $string, string $to_encoding, array|string|null $from_encoding = null): array|string|false',
  (value, to, from) => {
    const target = encodingFrom(to, 2);
    const sources = encodingList(from ?? settings().encoding, 3);
    let isDetected = true;
    const converted = mapStrings(value, (text) => {
      const source = sources.length === 1 ? sources[0] : detect(text, sources, false);
      if (source !== null) return encodeAll(source.decode(text), target);
      warnInFunction('Unable to detect character encoding');
      isDetected = false;
      return text;
    });
    return isDetected && converted;
  },
);

builtin('mb_scrub(string $string, ?string $encoding = null): string', (text, name) => {
  const encoding = encodingFrom(name, 2);
  return encodeAll(encoding.decode(text), encoding);
});

builtin('mb_ord(string $string, ?string $encoding = null): int|false', (text, name) => {
  if (text === '') throw argumentValueError(1, 'must not be empty');
  const [codePoint = MALFORMED] = encodingFrom(name, 2).decode(text.slice(0, 8));
  return codePoint !== MALFORMED && codePoint;
});

builtin('mb_chr(int $codepoint, ?string $encoding = null): string|false', (codePoint, name) => {
  const encoding = encodingFrom(name, 2);
  return isCodePoint(codePoint) && (encoding.encode(codePoint) ?? false);
});

function entityRanges(map: PhpArray): { first: number; last: number; offset: number; mask: number }[] {
  if (map.size % 4 !== 0) throw argumentValueError(2, 'must have a multiple of 4 elements');
  const numbers = map.toValues().map((value) => Number(toInt(value)));
  return Array.from({ length: map.size / 4 }, (_, index) => {
    const [first, last, offset, mask] = numbers.slice(4 * index);
    return { first, last, offset, mask };
  });
}

builtin(
  'mb_encode_numericentity(string $string, array $map, ?string $encoding = null, bool $hex = false): string',
  (text, map, name, hex) => {
    const encoding = encodingFrom(name, 3);
    const ranges = entityRanges(map);
    return encodeAll(encoding.decode(text).flatMap((code) => {
      const range = ranges.find(({ first, last }) => code >= first && code <= last);
      if (!range) return code;
      const number = ((code + range.offset) & range.mask) >>> 0;
      return UTF8.decode(hex ? `&#x${number.toString(16).toUpperCase()};` : `&#${number};`);
    }), encoding);
  },
);

builtin('mb_decode_numericentity(string $string, array $map, ?string $encoding = null): string', (text, map, name) => {
  const encoding = encodingFrom(name, 3);
  const ranges = entityRanges(map);
  const decoded = encodeAll(encoding.decode(text), UTF8).replace(NUMERIC_ENTITY, (entity, digits: string) => {
    const number = Number(`0${digits}`);
    const range = ranges.find(({ first, last, offset }) => number - offset >= first && number - offset <= last);
    return range ? encodeAll([number - range.offset > 0x10ffff ? MALFORMED : number - range.offset], UTF8) : entity;
  });
  return encodeAll(UTF8.decode(decoded), encoding);
});
