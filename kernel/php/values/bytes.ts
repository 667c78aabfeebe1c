// PHP strings are bytes. JavaScript's own case and trim methods would corrupt those above 127.
import { paceOver } from './pacing.ts';
import { findBytes, mapChunks } from './scanning.ts';
import { TextBuilder } from './text-builder.ts';

const NON_ASCII = /[\u0080-\uffff]/;
const CHUNK = 8192;
const SHORT = 24;
/** From this length on, one pass over a string takes long enough to need a check for interrupts. */
const HUGE = 2 ** 18;
/** Below this, `replaceBytes` never throws. */
const SHORT_SUBJECT = 1024;

export function lowerCase(bytes: string): string {
  // Most names are short and have no capital letter. A loop finds that out faster than a regular expression.
  let at = 0;
  while (at < bytes.length && at < SHORT && (bytes.charCodeAt(at) < 65 || bytes.charCodeAt(at) > 90)) at++;
  if (at === bytes.length) return bytes;
  if (bytes.length >= HUGE) paceOver(bytes);
  return NON_ASCII.test(bytes) ? mapChunks(bytes, lowerAsciiLetters) : bytes.toLowerCase();
}

function lowerAsciiLetters(bytes: string): string {
  return bytes.replace(/[A-Z]+/g, (run) => run.toLowerCase());
}

function upperAsciiLetters(bytes: string): string {
  return bytes.replace(/[a-z]+/g, (run) => run.toUpperCase());
}

export function upperCase(bytes: string): string {
  return NON_ASCII.test(bytes) ? mapChunks(bytes, upperAsciiLetters) : bytes.toUpperCase();
}

/** The same text as an interned string, like a JavaScript literal. V8 compares those by address, which is fast. */
export function interned(text: string): string {
  return Object.keys({ __proto__: null, [text]: 0 })[0];
}

export function fromByteArray(array: Uint8Array): string {
  let bytes = '';
  // Spreading would go through an iterator, which is several times slower.
  for (let at = 0; at < array.length; at += CHUNK) {
    bytes += Reflect.apply(String.fromCharCode, null, array.subarray(at, at + CHUNK)) as string;
  }
  return bytes;
}

export function toByteArray(bytes: string, array: Uint8Array = new Uint8Array(bytes.length)): Uint8Array {
  for (let at = 0; at < bytes.length; at++) array[at] = bytes.charCodeAt(at);
  return array;
}

export function encodeUtf8(text: string): string {
  return NON_ASCII.test(text) ? fromByteArray(new TextEncoder().encode(text)) : text;
}

/** Invalid sequences become U+FFFD. */
export function decodeUtf8(bytes: string): string {
  return NON_ASCII.test(bytes) ? new TextDecoder('utf-8', { ignoreBOM: true }).decode(toByteArray(bytes)) : bytes;
}

/**
 * Replaces each `search`, which must not be empty. Unlike in `replaceAll`, `$` in the replacement is an ordinary
 * character. To ignore case, pass the subject in lower case as `haystack`.
 */
export function replaceBytes(subject: string, search: string, replacement: string, haystack = subject): string {
  if (subject.length >= SHORT_SUBJECT || replacement.length >= SHORT_SUBJECT) {
    return replaceInLong(subject, search, replacement, haystack);
  }
  let result = '';
  let done = 0;
  for (let at = haystack.indexOf(search); at >= 0; at = haystack.indexOf(search, done)) {
    result += subject.slice(done, at) + replacement;
    done = at + search.length;
  }
  return done === 0 ? subject : result + subject.slice(done);
}

function replaceInLong(subject: string, search: string, replacement: string, haystack: string): string {
  const result = new TextBuilder();
  let done = 0;
  paceOver(subject);
  for (let at = findBytes(haystack, search); at >= 0; at = findBytes(haystack, search, done)) {
    result.add(subject.slice(done, at) + replacement);
    done = at + search.length;
  }
  return result.text() + subject.slice(done);
}

/** As `bytes.replace(pattern, replacer)`, for a global pattern that matches single bytes, whatever is around them. */
export function replaceEachByte(bytes: string, pattern: RegExp, replacer: (byte: string) => string): string {
  if (bytes.length < HUGE) return bytes.replace(pattern, replacer);
  const table = Array.from({ length: 256 }, (_, code) => String.fromCharCode(code).replace(pattern, replacer));
  const buffer = new Uint8Array(CHUNK * Math.max(...table.map((piece) => piece.length)));
  const translate = (chunk: string): string => {
    let length = 0;
    for (let at = 0; at < chunk.length; at++) {
      const piece = table[chunk.charCodeAt(at)];
      for (let offset = 0; offset < piece.length; offset++) buffer[length++] = piece.charCodeAt(offset);
    }
    return fromByteArray(buffer.subarray(0, length));
  };
  return mapChunks(bytes, (chunk) => (chunk.search(pattern) < 0 ? chunk : translate(chunk)), CHUNK);
}
