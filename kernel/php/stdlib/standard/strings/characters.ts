// Classes of bytes, as the C locale has them, and the byte lists that trim() and others take.
import { warnInFunction } from '../../../runtime/errors/diagnostics.ts';
import { argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import { pace, paceAt } from '../../../values/pacing.ts';
import { isString, type PhpString, textOf } from '../../../values/strings.ts';
import type { Value } from '../../../values/value.ts';

/** Non-zero for each byte that belongs. */
export type ByteSet = Uint8Array;

export function isSpace(code: number): boolean {
  return code === 32 || (code >= 9 && code <= 13);
}

export function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

export function isLetter(code: number): boolean {
  return (code >= 65 && code <= 90) || (code >= 97 && code <= 122);
}

export function skipWhile(text: string, start: number, belongs: (code: number) => boolean): number {
  let at = start;
  while (at < text.length && belongs(text.charCodeAt(at))) paceAt(at++);
  return at;
}

export function byteSet(bytes: string): ByteSet {
  const set = new Uint8Array(256);
  for (let at = 0; at < bytes.length; at++) set[bytes.charCodeAt(at)] = 1;
  return set;
}

/** Also understands ranges such as `a..z` (php_charmask). */
export function byteSetWithRanges(list: string): ByteSet {
  const set = new Uint8Array(256);
  for (let at = 0; at < list.length; at++) {
    pace();
    const code = list.charCodeAt(at);
    if (list.startsWith('..', at + 1) && list.charCodeAt(at + 3) >= code) {
      set.fill(1, code, list.charCodeAt(at + 3) + 1);
      at += 3;
    } else if (list.startsWith('..', at)) {
      warnInFunction(`Invalid '..'-range${rangeFault(list, at)}`);
    } else {
      set[code] = 1;
    }
  }
  return set;
}

function rangeFault(list: string, at: number): string {
  if (at === 0) return ", no character to the left of '..'";
  if (at + 2 >= list.length) return ", no character to the right of '..'";
  return list[at - 1] > list[at + 2] ? ", '..'-range needs to be incrementing" : '';
}

/** What C code sees of a string. */
export function untilNul(text: string): string {
  const end = text.indexOf('\0');
  return end < 0 ? text : text.slice(0, end);
}

export function hexOf(byte: string): string {
  return byte.charCodeAt(0).toString(16).padStart(2, '0');
}

export function byteFromHex(digits: string): string {
  return String.fromCharCode(Number.parseInt(digits, 16));
}

export function requireNotEmpty(text: string, position: number): void {
  if (text === '') throw argumentValueError(position, 'must not be empty');
}

export function requireAtLeastZero(value: number, position: number): void {
  if (value < 0) throw argumentValueError(position, 'must be greater than or equal to 0');
}

export function requirePositive(value: number, position: number): void {
  if (value <= 0) throw argumentValueError(position, 'must be greater than 0');
}

/** For a fast path: work on it takes no time worth an interrupt, and no memory worth a check. */
export function isShortText(value: Value | undefined): value is PhpString {
  return isString(value) && textOf(value).length < 512;
}
