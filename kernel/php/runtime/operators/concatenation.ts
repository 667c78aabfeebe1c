// `.`, `.=` and interpolation: when Zend makes a new string, shares one, or extends one in place. Operands are
// borrowed, and results owned.
import { allocatedSize, memory } from '../../heap/allocator.ts';
import { pooled } from '../../heap/pool.ts';
import { LONG_STRING, type LongStringCache } from '../../values/long-strings.ts';
import {
  CountedString,
  isString,
  newString,
  newUnlessEmpty,
  type PhpString,
  releaseString,
  rewriteString,
  simpleText,
  stringSize,
  textOf,
} from '../../values/strings.ts';
import { retain, type Slot, type Value } from '../../values/value.ts';
import { checkAllocation } from '../memory-limit.ts';
import { toPhpString, toStr } from './conversions.ts';

/** What Zend's string for this operand takes until the result is made, where dtor needs only its text. */
function passingBytes(operand: Slot, text: string): number {
  return typeof operand === 'number' && text.length > 1 ? allocatedSize(stringSize(text.length)) : 0;
}

/** With one side empty, the result is the other side itself (concat_function). */
export function concat(left: Value, right: Value): PhpString {
  const isSimple = simpleText(left) !== undefined && simpleText(right) !== undefined;
  const first = isSimple ? left : pooled(toPhpString(left));
  const second = isSimple ? right : pooled(toPhpString(right));
  checkAllocation(toStr(first).length + toStr(second).length);
  return concatSimple(first, second, false)!;
}

/** The same for a left side that is a temporary, which is extended in place if nothing else holds it. */
export function concatTemporary(left: Value, right: Value): PhpString {
  if (!(left instanceof CountedString) || left.rc > 1) return concat(left, right);
  const second = simpleText(right) === undefined ? pooled(toPhpString(right)) : right;
  checkAllocation(left.text.length + toStr(second).length);
  return concatSimple(left, second, true)!;
}

/** Undefined unless each side is a string or a small int. */
export function concatSimple(left: Slot, right: Slot, isLeftTemporary: boolean): PhpString | undefined {
  const start = simpleText(left);
  const end = simpleText(right);
  if (start === undefined || end === undefined) return undefined;
  if (start === '' || end === '') return toPhpString((start === '' ? right : left) as Value);
  const isInPlace = isLeftTemporary && left instanceof CountedString && left.rc === 1;
  const result = isInPlace ? retain(rewriteString(left, start + end)) : newString(start + end);
  memory.touch(passingBytes(left, start) + passingBytes(right, end));
  return result;
}

/** `$value . ''`. Zend does not look at the length of a literal, so this copies a string. */
export function concatEmptyLiteral(value: Value): PhpString {
  return isString(value) ? newUnlessEmpty(textOf(value)) : toPhpString(value);
}

/** The text of a small int that is part of an interpolation. */
export function ropeDigits(part: number): string {
  const text = `${part}`;
  memory.ropeBytes += passingBytes(part, text);
  return text;
}

export function ropeText(part: Value): string {
  return Number.isSafeInteger(part) ? ropeDigits(part as number) : toStr(part);
}

export function finishRope(text: string): PhpString {
  const string = newString(text);
  memory.touch(memory.ropeBytes);
  memory.ropeBytes = 0;
  return string;
}

/** Adds a part to the text of an interpolation. The string is made once all parts are there. */
export function extendRope(text: string, part: Value): string {
  const more = ropeText(part);
  checkAllocation(text.length + more.length);
  return text + more;
}

/**
 * `.=` on a string, whose count it takes over. If that is no string, or the operand is neither a string nor a small
 * int, it does nothing and gives undefined.
 */
export function appendSimple(old: Slot, operand: Slot, cache: LongStringCache | null): PhpString | undefined {
  const more = simpleText(operand);
  if (more === undefined || !isString(old)) return undefined;
  const text = textOf(old);
  if (text === '') {
    const shared = toPhpString(operand as Value);
    releaseString(old);
    return shared;
  }
  if (more === '') return old;
  const result = rewriteString(
    old,
    text.length < LONG_STRING || cache === null ? text + more : cache.append(text, more),
  );
  if (typeof operand === 'number') memory.touch(passingBytes(operand, more));
  return result;
}
