import { arrayOf, listOf, madeString } from '../../heap/elements.ts';
import { deprecatedInFunction, warnInFunction } from '../../runtime/errors/diagnostics.ts';
import { checkInterrupt } from '../../runtime/interrupts.ts';
import { argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { lacks } from '../../runtime/natives/lacking.ts';
import { toStr } from '../../runtime/operators/conversions.ts';
import { assignToRef } from '../../runtime/symbols/references.ts';
import { PhpArray } from '../../values/array.ts';
import { PhpObject } from '../../values/object.ts';
import { mapPaced, pace, paceOver } from '../../values/pacing.ts';
import { splitBytes } from '../../values/scanning.ts';
import { isString, newString, textOf } from '../../values/strings.ts';
import { TextBuilder } from '../../values/text-builder.ts';
import { isCounted, type Value } from '../../values/value.ts';
import { builtin } from '../declare.ts';
import { DOCTYPES, entityTable } from '../standard/strings/entities.ts';
import { type Encoding, findEncoding, MALFORMED, mapCodePoints, partsOf, UTF8 } from './encodings.ts';
import { encodingFrom, isCodePoint, recode, settings } from './settings.ts';
import { findMalformed, isAscii } from './utf8.ts';

export function isValidIn(text: string, encoding: Encoding): boolean {
  if (encoding === UTF8) return findMalformed(text) < 0;
  return !partsOf(text, encoding).some((part) => encoding.decode(part).includes(MALFORMED));
}

function encodingList(list: PhpArray | string | null, position: number): Encoding[] {
  if ((list instanceof PhpArray && list.size === 0) || list === '') {
    throw argumentValueError(position, 'must specify at least one encoding');
  }
  const given = typeof list === 'string' ? splitBytes(list, ',') : (list?.toValues() ?? settings().detectOrder);
  return mapPaced(given, (item) => (typeof list === 'string' ? toStr(item).trim() : toStr(item))).flatMap((name) => {
    pace();
    if (/^auto$/i.test(name)) return [findEncoding('ASCII')!, UTF8];
    const encoding = findEncoding(name);
    if (encoding === null) throw argumentValueError(position, `contains invalid encoding "${name}"`);
    return encoding;
  });
}

/** PHP weighs candidates by how rare their characters are. dtor answers only where that weighing cannot matter. */
function detect(text: string, candidates: Encoding[], strict: boolean): Encoding | null {
  const valid = candidates.filter((encoding) => isValidIn(text, encoding));
  if (
    valid.length === 0 &&
    (strict || candidates.length === 1 || candidates.every(({ name }) => /ASCII|UTF-8/.test(name)))
  ) {
    return null;
  }
  const firstIsLikeliest = (valid[0] === UTF8 || isAscii(text)) && valid.every(({ unitSize }) => unitSize === 1);
  if (valid.length === 1 || (valid.length > 1 && firstIsLikeliest)) return valid[0];
  throw lacks(
    `the statistics to tell ${(valid.length > 0 ? valid : candidates).map(({ name }) => name).join(' from ')}`,
  );
}

function asEntity(code: number): string {
  if (code < 0x80) return code === MALFORMED ? '?' : String.fromCharCode(code);
  return `&${entityTable(DOCTYPES.ENT_HTML401, true).nameByText.get(String.fromCodePoint(code)) ?? `#${code}`};`;
}

/** Maps each string in a value, keys too. Null if an array contains itself. */
function mapStrings(value: Value, mapping: (text: string) => string, enclosing: PhpArray[] = []): Value {
  if (isString(value)) return madeString(mapping(textOf(value)), newString);
  if (!(value instanceof PhpArray)) return value;
  checkInterrupt();
  if (enclosing.includes(value)) {
    warnInFunction('Cannot convert recursively referenced values');
    return null;
  }
  return arrayOf(
    Array.from(value.entries(), ([key, item]) => [
      typeof key === 'string' ? mapping(key) : key,
      mapStrings(item, mapping, [...enclosing, value]),
    ]),
  );
}

function isValidValue(value: Value, encoding: Encoding, enclosing: PhpArray[] = []): boolean {
  if (isString(value)) return isValidIn(textOf(value), encoding);
  if (!(value instanceof PhpArray)) return !isCounted(value);
  checkInterrupt();
  if (enclosing.includes(value)) {
    warnInFunction('Cannot not check circular references');
    return false;
  }
  const inside = [...enclosing, value];
  for (const entry of value.entries()) if (!entry.every((part) => isValidValue(part, encoding, inside))) return false;
  return true;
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
    if (typeof value === 'string' && /^html(?:-entities)?$/i.test(to)) {
      deprecatedInFunction(
        'Handling HTML entities via mbstring is deprecated; use htmlspecialchars, htmlentities, ' +
          'or mb_encode_numericentity/mb_decode_numericentity instead',
      );
      return mapCodePoints(value, encodingList(from ?? settings().encoding, 3)[0], asEntity);
    }
    const target = encodingFrom(to, 2);
    const sources = encodingList(from ?? settings().encoding, 3);
    let isDetected = true;
    const converted = mapStrings(value, (text) => {
      const source = sources.length === 1 ? sources[0] : detect(text, sources, false);
      if (source !== null) return recode(text, source, target);
      warnInFunction('Unable to detect character encoding');
      isDetected = false;
      return text;
    });
    return isDetected && converted;
  },
);

builtin(
  'mb_convert_variables(string $to_encoding, array|string $from_encoding, mixed &$var, mixed &...$vars): string|false',
  (to, from, ...variables) => {
    const [target, sources] = [encodingFrom(to, 1), encodingList(from, 2)];
    const converted = (value: Value, convert: (text: string) => string): Value => {
      paceOver(value);
      if (value instanceof PhpObject) throw lacks('mb_convert_variables() for objects');
      if (!(value instanceof PhpArray)) return isString(value) ? madeString(convert(textOf(value)), newString) : value;
      return arrayOf(Array.from(value.entries(), ([key, item]) => [key, converted(item, convert)]));
    };
    const all = new TextBuilder();
    for (const { value } of variables) {
      converted(value, (text) => {
        all.add(text);
        return text;
      });
    }
    const source = sources.length === 1 ? sources[0] : detect(all.text(), sources, false);
    if (source === null) warnInFunction('Unable to detect encoding');
    else {
      for (const ref of variables) {
        assignToRef(
          ref,
          converted(ref.value, (text) => recode(text, source, target)),
        );
      }
    }
    return source?.name ?? false;
  },
);

builtin('mb_scrub(string $string, ?string $encoding = null): string', (text, name) => {
  const encoding = encodingFrom(name, 2);
  return recode(text, encoding, encoding);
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
