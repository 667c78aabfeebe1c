// A string is either interned or counted, as in Zend. An interned one is a plain JavaScript string: it has no count,
// and lasts for the whole request. Only this file may tell the two apart with `typeof`.
import { memory, sizeAfterResize } from '../heap/allocator.ts';
import { compactCopy, compactGrown } from './compact-strings.ts';
import { GC_NOT_COLLECTABLE, IMMORTAL, type Slot } from './value.ts';

/** The count of a freed string. It can never come back to 0 or 1, and the audit reports any holder. */
const FREED = -IMMORTAL / 4;

/**
 * A string that was built at run time (zend_string). It holds nothing, so freeing it never runs PHP code.
 * It must have no field `size`, by which optimized code knows an array.
 */
export class CountedString {
  rc = 1;
  /** The same for all, so it is on the prototype. */
  declare gc: number;
  /** Change it only with `rewriteString`. */
  text: string;
  /** Which string of the request it is, which a replay gives it again. 0 for one that belongs to the source. */
  serial = 0;
  /** The size of its block. 0 for a string of the source, which is part of the compiled code. */
  bytes: number;

  constructor(text: string, bytes = 0) {
    this.text = text;
    this.bytes = bytes;
  }

  toString(): string {
    return this.text;
  }
}
CountedString.prototype.gc = GC_NOT_COLLECTABLE;

export type PhpString = string | CountedString;

/** The same type with JavaScript strings only. */
export type Unboxed<Boxed> = Boxed extends CountedString ? string : Boxed;

/** Makes an owned string with this text. */
export type StringMaker = (text: string) => PhpString;

export function isString(value: unknown): value is PhpString {
  return typeof value === 'string' || value instanceof CountedString;
}

export function isInterned(value: unknown): value is string {
  return typeof value === 'string';
}

export function textOf(string: PhpString): string {
  return typeof string === 'string' ? string : string.text;
}

/** The text of a string, and any other value as it is. Use it to read: a copy that is stored would lose its count. */
export function unboxed<Given>(value: Given): Unboxed<Given> {
  return (value instanceof CountedString ? value.text : value) as Unboxed<Given>;
}

/** The text of a string or of a small int, which takes no warning and no PHP code. Otherwise undefined. */
export function simpleText(slot: Slot): string | undefined {
  if (typeof slot === 'string') return slot;
  if (typeof slot === 'object') return slot instanceof CountedString ? slot.text : undefined;
  return Number.isSafeInteger(slot) ? `${slot}` : undefined;
}

let onBirth: ((string: CountedString) => void) | null = null;

/** Tells the watcher of each new string, until the function that it returns is called. */
export function watchBirths(watcher: (string: CountedString) => void): () => void {
  const outer = onBirth;
  onBirth = (string) => {
    outer?.(string);
    watcher(string);
  };
  return () => (onBirth = outer);
}

/** For a preview in the middle of what is being watched. */
export function unwatchedBirths<Result>(body: () => Result): Result {
  const outer = onBirth;
  onBirth = null;
  try {
    return body();
  } finally {
    onBirth = outer;
  }
}

/** A header of 24 bytes, the text and a NUL, in whole words. */
export function stringSize(length: number): number {
  return (length + 32) & ~7;
}

export function resizeString(string: CountedString, size: number): void {
  if (size === string.bytes) return;
  memory.reallocate(string.bytes, size);
  string.bytes = size;
}

/** An owned string. Every string that a program makes is born here (zend_string_alloc). */
export function newString(text: string): CountedString {
  const size = stringSize(text.length);
  memory.allocate(size);
  const string = new CountedString(compactCopy(text), size);
  string.serial = ++memory.strings;
  onBirth?.(string);
  return string;
}

export function newUnlessEmpty(text: string): PhpString {
  return text === '' ? '' : newString(text);
}

/** Zend has the empty string and all single bytes interned, and some operations use those (ZVAL_STRINGL_FAST). */
export function newUnlessShort(text: string): PhpString {
  return text.length < 2 ? text : newString(text);
}

/**
 * Trades an owned string for an owned one with this text. It is changed in place if it has no other holder, and
 * otherwise copied (zend_string_extend).
 */
export function rewriteString(string: PhpString, text: string): CountedString {
  if (typeof string === 'string') return newString(text);
  if (string.rc === 1) {
    if (text.length !== string.text.length) {
      resizeString(string, sizeAfterResize(string.bytes, stringSize(text.length)));
    }
    string.text = compactGrown(text, string.text.length);
    return string;
  }
  const copy = newString(text);
  string.rc--;
  return copy;
}

/** For a string whose count has reached zero. */
export function freeString(string: CountedString): void {
  string.rc = FREED;
  if (string.bytes !== 0) memory.free(string.bytes);
}

/** As `release`, for what is known to be a string. */
export function releaseString(string: PhpString | undefined): void {
  if (typeof string === 'object' && --string.rc === 0) freeString(string);
}
