// UTF-8 over PHP's byte strings, which are latin1 JavaScript strings.
import { pace } from '../../values/pacing.ts';

const NON_ASCII = /[\x80-\uffff]/;

export function isAscii(bytes: string): boolean {
  return !NON_ASCII.test(bytes);
}

export function isContinuation(byte: number): boolean {
  return (byte & 0xc0) === 0x80;
}

/** How many bytes a sequence has, going by its first byte alone. */
export function sequenceLength(lead: number): number {
  if (lead < 0xe0) return lead < 0xc2 ? 1 : 2;
  if (lead < 0xf0) return 3;
  return lead < 0xf5 ? 4 : 1;
}

/** How many bytes at `offset` are a well-formed sequence or the start of one. */
export function wellFormedPrefix(bytes: string, offset: number): number {
  const lead = bytes.charCodeAt(offset);
  const length = sequenceLength(lead);
  if (length === 1) return lead < 0x80 ? 1 : 0;
  const second = bytes.charCodeAt(offset + 1);
  const lowest = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  const highest = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  if (!(second >= lowest && second <= highest)) return 1;
  let seen = 2;
  while (seen < length && isContinuation(bytes.charCodeAt(offset + seen))) seen++;
  return seen;
}

export function isWellFormedAt(bytes: string, offset: number): boolean {
  return wellFormedPrefix(bytes, offset) === sequenceLength(bytes.charCodeAt(offset));
}

/** The offset of the first malformed sequence, or -1. */
export function findMalformed(bytes: string, from = 0): number {
  if (isAscii(bytes)) return -1;
  for (let offset = from; offset < bytes.length; offset += sequenceLength(bytes.charCodeAt(offset))) {
    pace();
    if (!isWellFormedAt(bytes, offset)) return offset;
  }
  return -1;
}

/** Decodes a sequence that is known to be well formed. */
export function codePointAt(bytes: string, offset: number): number {
  const lead = bytes.charCodeAt(offset);
  const length = sequenceLength(lead);
  if (length === 1) return lead;
  let codePoint = lead & (0xff >> (length + 1));
  for (let index = 1; index < length; index++) codePoint = (codePoint << 6) | (bytes.charCodeAt(offset + index) & 0x3f);
  return codePoint;
}

export function encodeCodePoint(codePoint: number): string {
  if (codePoint < 0x80) return String.fromCharCode(codePoint);
  const tail = (shift: number): number => 0x80 | ((codePoint >> shift) & 0x3f);
  if (codePoint < 0x800) return String.fromCharCode(0xc0 | (codePoint >> 6), tail(0));
  if (codePoint < 0x10000) return String.fromCharCode(0xe0 | (codePoint >> 12), tail(6), tail(0));
  return String.fromCharCode(0xf0 | (codePoint >> 18), tail(12), tail(6), tail(0));
}

export function isSurrogate(codePoint: number): boolean {
  return codePoint >= 0xd800 && codePoint <= 0xdfff;
}
