// `$text[$offset]`
import type { LongStringCache } from '../../values/long-strings.ts';
import { floatToInt, parseNumeric, parseNumericPrefix } from '../../values/numbers.ts';
import { isString, type PhpString, rewriteString, textOf, unboxed } from '../../values/strings.ts';
import { isInt, isNumber, numberOf, type Value } from '../../values/value.ts';
import { warn } from '../errors/diagnostics.ts';
import { throwIfPending } from '../errors/exceptions.ts';
import { checkAllocation } from '../memory-limit.ts';
import { request } from '../request.ts';
import { type LateRead, readNow } from '../symbols/variables.ts';
import { reportMisuse } from '../versions/leniency.ts';
import { illegalOffset, implicitInt, toInt, toStr } from './conversions.ts';
import type { Place } from './place.ts';

export function stringOffset(given: Value): number {
  const offset = unboxed(given);
  if (isInt(offset)) return Number(offset);
  if (typeof offset === 'string') {
    const parsed = parseNumericPrefix(offset);
    if (parsed === null || !isInt(parsed.value)) {
      if (request.profile.misuseThrows) throw illegalOffset(offset, 'string');
      warn(`Illegal string offset '${offset}'`);
      return Number(toInt(offset));
    }
    if (!parsed.whole) warn(`Illegal string offset "${offset}"`);
    return Number(parsed.value);
  }
  if (offset !== null && typeof offset !== 'boolean' && !isNumber(offset)) throw illegalOffset(offset, 'string');
  warn('String offset cast occurred');
  return Number(isNumber(offset) ? floatToInt(numberOf(offset)) : offset);
}

/** For a message: beyond 2^53, the index has been rounded. */
function exactly(offset: Value, index: number): bigint {
  return typeof offset === 'bigint' ? offset : BigInt(index);
}

export function readCharacter(text: string, offset: Value): string {
  const index = stringOffset(offset);
  const character = text.at(index);
  if (character === undefined) warn(`Uninitialized string offset ${exactly(offset, index)}`);
  return character ?? '';
}

/** For `??`, and the inner links of `isset`. */
export function readCharacterQuietly(text: string, offset: Value): string | null {
  const parsed = isString(offset) ? parseNumericPrefix(textOf(offset)) : undefined;
  if (parsed === null || (parsed !== undefined && !isInt(parsed.value))) return null;
  if (!request.profile.misuseThrows) return peekCharacter(text, offset);
  const isCast = offset === null || typeof offset === 'boolean' || (isNumber(offset) && !isInt(offset));
  return text.at(isCast ? Number(toInt(offset)) : stringOffset(offset)) ?? null;
}

function offsetAsNumber(offset: Value): Value | undefined {
  if (isString(offset)) return parseNumeric(textOf(offset));
  return offset === null || typeof offset === 'boolean' ? Number(offset) : offset;
}

/** For `isset` and `empty`. */
export function peekCharacter(text: string, offset: Value): string | null {
  const number = offsetAsNumber(offset);
  if (!isNumber(number) || (isString(offset) && !isInt(number))) return null;
  return text.at(Number(isInt(number) ? number : implicitInt(numberOf(number)))) ?? null;
}

export function writeCharacter(
  place: Place,
  before: string,
  offset: Value,
  value: Value | LateRead,
  cache: LongStringCache,
): Value {
  // Zend copies a shared string first, even if the write then fails. An error handler may have replaced it already.
  if (unboxed(place.value) === before) place.overwrite(rewriteString(place.value as PhpString, before));
  const given = stringOffset(offset);
  throwIfPending();
  if (unboxed(place.value) !== before) return null;
  if (given < -before.length) {
    warn(`Illegal string offset ${exactly(offset, given)}`);
    return null;
  }
  const replacement = toStr(readNow(value));
  if (replacement === '') {
    reportMisuse('Error', 'Cannot assign an empty string to a string offset');
    return null;
  }
  if (replacement.length > 1) warn('Only the first byte will be assigned to the string offset');
  throwIfPending();
  // An error handler may have replaced the string meanwhile.
  if (unboxed(place.value) !== before) return null;
  const index = given < 0 ? before.length + given : given;
  checkAllocation(index);
  const after =
    index < before.length
      ? cache.replace(before, index, replacement[0])
      : cache.append(before, ' '.repeat(index - before.length) + replacement[0]);
  place.overwrite(rewriteString(place.value as PhpString, after));
  return replacement[0];
}
