import { newArray } from '../../../heap/elements.ts';
import { warnInFunction } from '../../../runtime/errors/diagnostics.ts';
import { argumentTypeError } from '../../../runtime/natives/argument-errors.ts';
import { convertedArgument } from '../../../runtime/natives/native-entry.ts';
import { argumentCount } from '../../../runtime/natives/native-frame.ts';
import { sameOrNew, subjectUnlessEmpty } from '../../../runtime/natives/string-results.ts';
import { toInt, toStr } from '../../../runtime/operators/conversions.ts';
import { assignToRef } from '../../../runtime/symbols/references.ts';
import { TYPE_STRING } from '../../../runtime/types/type.ts';
import { PhpArray } from '../../../values/array.ts';
import { fromByteArray, lowerCase, replaceBytes, toByteArray } from '../../../values/bytes.ts';
import { pace, paceOver } from '../../../values/pacing.ts';
import { countBytes, mapChunks } from '../../../values/scanning.ts';
import { isString, newString, newUnlessShort, type PhpString, textOf, unboxed } from '../../../values/strings.ts';
import { TextBuilder } from '../../../values/text-builder.ts';
import { valueName } from '../../../values/type-names.ts';
import { deref, type Int, type Slot, type Value } from '../../../values/value.ts';
import { builtin } from '../../declare.ts';
import { clampOffset, sliceEnd } from './basics.ts';
import { isShortText } from './characters.ts';

/** Applies `change` to a string, or to each element of an array, keeping its keys. */
function mapSubjects(
  subject: PhpArray | string,
  change: (text: string, index: number) => string,
  stringFor: (subject: Value, text: string) => PhpString,
): PhpArray | string {
  if (typeof subject === 'string') return change(subject, 0);
  const result = newArray();
  for (const [key, slot] of subject.heldSlots()) {
    const value = deref(slot);
    paceOver(value);
    result.insert(key, stringFor(value, change(toStr(value), result.size)));
  }
  return result;
}

/** `tally` gets the count of replacements, if that is wanted. */
function replaceOne(
  subject: string,
  search: string,
  replacement: string,
  ignoresCase: boolean,
  tally: { count: number } | null,
): string {
  if (search === '') return subject;
  const haystack = ignoresCase ? lowerCase(subject) : subject;
  const needle = ignoresCase ? lowerCase(search) : search;
  if (tally !== null) tally.count += countBytes(haystack, needle);
  return replaceBytes(subject, needle, replacement, haystack);
}

function replaceEach(
  subject: string,
  search: PhpArray | string,
  replace: PhpArray | string,
  ignoresCase: boolean,
  tally: { count: number } | null,
): string {
  if (typeof search === 'string') return replaceOne(subject, search, replace as string, ignoresCase, tally);
  let result = subject;
  let paired = -1;
  for (let at = search.skipHoles(0); at < search.values.length && result !== ''; at = search.skipHoles(at + 1)) {
    pace();
    const text = toStr(deref(search.values[at])!);
    const replacement =
      typeof replace === 'string'
        ? replace
        : toStr(deref(replace.values[(paired = replace.skipHoles(paired + 1))]) ?? '');
    result = replaceOne(result, text, replacement, ignoresCase, tally);
  }
  return result;
}

/** Owned. It is the subject itself if nothing was found (php_str_replace_in_subject). */
function replacedString(text: string, search: Slot, replacement: Slot, subject: Slot): PhpString {
  const needle = unboxed(search);
  const before = unboxed(subject);
  if (before === '') return '';
  if (typeof needle !== 'string' || needle === '') return sameOrNew(subject, text, newString);
  if (needle === before && needle.length > 1) return newUnlessShort(text);
  return needle === unboxed(replacement) && text.includes(needle)
    ? newString(text)
    : sameOrNew(subject, text, newString);
}

/** With a list to search for, the replacement must be too short to make the subject grow. */
function replaceShort(search: Value, replacement?: Value, subject?: Value): PhpString | undefined {
  if (!isShortText(subject) || !isShortText(replacement)) return undefined;
  const substitute = textOf(replacement);
  let text = textOf(subject);
  if (isString(search)) {
    text = replaceOne(text, textOf(search), substitute, false, null);
  } else {
    if (!(search instanceof PhpArray) || search.values.length >= 16 || substitute.length > 1) return undefined;
    for (let at = 0; at < search.values.length; at++) {
      const needle = search.values[at];
      if (!isString(needle)) return undefined;
      text = replaceOne(text, textOf(needle), substitute, false, null);
    }
  }
  return replacedString(text, search, replacement, subject);
}

for (const [name, ignoresCase] of [
  ['str_replace', false],
  ['str_ireplace', true],
] as const) {
  builtin(
    `${name}(array|string $search, array|string $replace, array|string $subject, &$count = null): array|string`,
    (search, replace, subject, count) => {
      if (typeof search === 'string' && typeof replace !== 'string') {
        throw argumentTypeError(2, 'must be of type string when argument #1 ($search) is a string');
      }
      const tally = count === undefined ? null : { count: 0 };
      const result = mapSubjects(
        subject,
        (text) => replaceEach(text, search, replace, ignoresCase, tally),
        (value, text) => replacedString(text, search, replace, value),
      );
      if (tally !== null) assignToRef(count!, tally.count);
      return result;
    },
    {
      fastPath: ignoresCase ? undefined : replaceShort,
      result: (text, args) => replacedString(text, args[0], args[1], args[2]),
    },
  );
}

/** An argument that is either one value for all subjects, or a list with one for each. */
function perSubject(argument: PhpArray | string | Int | null): (index: number) => Value | undefined {
  if (!(argument instanceof PhpArray)) return () => argument ?? undefined;
  const values = argument.toValues();
  return (index) => values[index];
}

builtin(
  'substr_replace(array|string $string, array|string $replace, array|int $offset, array|int|null $length = null): array|string',
  (subject, replace, offset, length) => {
    if (typeof subject === 'string' && (offset instanceof PhpArray || length instanceof PhpArray)) {
      throw argumentTypeError(offset instanceof PhpArray ? 3 : 4, 'cannot be an array when working on a single string');
    }
    const [replacementAt, offsetAt, lengthAt] = [replace, offset, length].map(perSubject);
    return mapSubjects(
      subject,
      (text, index) => {
        const start = clampOffset(text.length, Number(toInt(offsetAt(index) ?? 0)));
        const size = lengthAt(index);
        const end = sliceEnd(text.length, start, size === undefined ? null : Number(toInt(size)));
        return text.slice(0, start) + toStr(replacementAt(index) ?? '') + text.slice(end);
      },
      (_, text) => newString(text),
    );
  },
);

export function translateBytes(text: string, from: string, to: string): string {
  const size = Math.min(from.length, to.length);
  if (size === 1) return replaceBytes(text, from[0], to[0]);
  const changes = new Uint8Array(256);
  for (let at = 0; at < size; at++) changes[from.charCodeAt(at)] = from.charCodeAt(at) ^ to.charCodeAt(at);
  return mapChunks(text, (chunk) => fromByteArray(toByteArray(chunk).map((code) => code ^ changes[code])));
}

/** At each place the longest key wins, and what was put in is not looked at again. */
function translatePairs(text: string, pairs: PhpArray): string {
  if (pairs.size === 1) {
    const position = pairs.skipHoles(0);
    const search = toStr(pairs.keyAt(position));
    if (search !== '') return replaceBytes(text, search, toStr(deref(pairs.values[position])!));
  }
  const replacements = new Map<string, Value>();
  const lengthsByFirstByte = new Array<number[] | undefined>(256);
  for (const [key, value] of pairs.entries()) {
    const search = String(key);
    if (search === '') {
      warnInFunction('Ignoring replacement of empty string');
      continue;
    }
    replacements.set(search, value);
    const lengths = (lengthsByFirstByte[search.charCodeAt(0)] ??= []);
    if (!lengths.includes(search.length)) lengths.push(search.length);
  }
  lengthsByFirstByte.forEach((lengths) => lengths!.sort((one, other) => other - one));
  const result = new TextBuilder();
  let done = 0;
  for (let at = 0; at < text.length; at = Math.max(at + 1, done)) {
    const lengths = lengthsByFirstByte[text.charCodeAt(at)];
    pace(lengths === undefined ? 1 : lengths.length + (lengths[0] >> 6));
    const length = lengths?.find((size) => replacements.has(text.slice(at, at + size)));
    if (length === undefined) continue;
    result.add(text.slice(done, at) + toStr(replacements.get(text.slice(at, at + length))!));
    done = at + length;
  }
  return result.text() + text.slice(done);
}

builtin(
  'strtr(string $string, @array|string $from, @?string $to = null): string',
  (string, from, to) => {
    const asString = (value: Value, position: number): string =>
      convertedArgument(value, position, TYPE_STRING) as string;
    if (argumentCount() > 2) return translateBytes(string, asString(from, 2), asString(to, 3));
    if (!(from instanceof PhpArray)) throw argumentTypeError(2, `must be of type array, ${valueName(from)} given`);
    return string === '' ? '' : translatePairs(string, from);
  },
  { result: subjectUnlessEmpty },
);
