// Searching, splitting and replacing in a string of any size. JavaScript's own methods cannot be interrupted, and some
// of them end the process when there are too many matches. These use them only on a short string, or on a window of a
// long one.
import { pace, paceGrowth, paceOver, reserveElements } from './pacing.ts';
import { TextBuilder } from './text-builder.ts';

const SHORT_TEXT = 4096;
/** The worst case of one search, in comparisons of bytes. */
const SEARCH_EFFORT = 2 ** 22;
/** A multiple of the blocks of hex, base64 and uuencode, in both directions. */
const CHUNK = 45 * 256;
const WINDOW_STEPS = 256;

/** How many places one search may try. */
function windowFor(needle: string): number {
  return Math.ceil(SEARCH_EFFORT / needle.length);
}

/** As `haystack.indexOf(needle, from)`. */
export function findBytes(haystack: string, needle: string, from = 0): number {
  if (needle.length < 2 || haystack.length * needle.length < SEARCH_EFFORT) return haystack.indexOf(needle, from);
  const window = windowFor(needle);
  for (let start = from; start + needle.length <= haystack.length; start += window) {
    const found = haystack.slice(start, start + window + needle.length - 1).indexOf(needle);
    if (found >= 0) return start + found;
    pace(WINDOW_STEPS);
  }
  return -1;
}

/** As `haystack.lastIndexOf(needle, from)`. */
export function findLastBytes(haystack: string, needle: string, from = haystack.length): number {
  if (haystack.length * needle.length < SEARCH_EFFORT) return haystack.lastIndexOf(needle, from);
  const window = windowFor(needle);
  for (let last = Math.min(from, haystack.length - needle.length); last >= 0; last -= window) {
    const start = Math.max(last - window + 1, 0);
    const found = haystack.slice(start, last + needle.length).lastIndexOf(needle);
    if (found >= 0) return start + found;
    pace(WINDOW_STEPS);
  }
  return -1;
}

/** Counts matches that do not overlap. The needle is not empty. */
export function countBytes(haystack: string, needle: string): number {
  let count = 0;
  for (let at = findBytes(haystack, needle); at >= 0; at = findBytes(haystack, needle, at + needle.length)) {
    paceOver(needle);
    count++;
  }
  return count;
}

/** At most `limit` pieces, of which the last has all the rest. The separator is not empty. */
export function splitBytes(text: string, separator: string, limit = Infinity): string[] {
  if (text.length < SHORT_TEXT && limit > text.length) return text.split(separator);
  const pieces: string[] = [];
  let done = 0;
  while (pieces.length < limit - 1) {
    const at = findBytes(text, separator, done);
    if (at < 0) break;
    paceGrowth(pieces.push(text.slice(done, at)));
    done = at + separator.length;
  }
  pieces.push(text.slice(done));
  return pieces;
}

/** Pieces of one size, but for the last. */
export function chunksOf(text: string, size: number): string[] {
  reserveElements(Math.ceil(text.length / size));
  const chunks: string[] = [];
  for (let at = 0; at < text.length; at += size) paceGrowth(chunks.push(text.slice(at, at + size)));
  return chunks;
}

/** As `convert(text)`, where that treats each byte, or each block, by itself. */
export function mapChunks(text: string, convert: (chunk: string) => string, size = CHUNK): string {
  if (text.length <= size) return convert(text);
  const result = new TextBuilder();
  for (let at = 0; at < text.length; at += size) {
    pace(WINDOW_STEPS);
    result.add(convert(text.slice(at, at + size)));
  }
  return result.text();
}

/** As `text.matchAll(pattern)`. */
export function* matchesOf(text: string, pattern: RegExp): Generator<RegExpExecArray> {
  let count = 0;
  for (const match of text.matchAll(pattern)) {
    paceOver(match[0]);
    // The caller may be making a list of them.
    paceGrowth(++count);
    yield match;
  }
}

/** Gets the match, its groups and its offset. */
// oxlint-disable-next-line typescript/no-explicit-any
type Replacer = (match: string, ...groupsAndOffset: any[]) => string;

/** As `text.replace(pattern, replacer)`, for a global pattern that matches no empty string. A `$` means nothing. */
export function replaceMatches(text: string, pattern: RegExp, replacer: Replacer | string): string {
  if (text.length >= SHORT_TEXT) return replaceOneByOne(text, pattern, replacer);
  if (typeof replacer !== 'string') return text.replace(pattern, replacer);
  return replacer.includes('$') ? text.replace(pattern, () => replacer) : text.replace(pattern, replacer);
}

function replaceOneByOne(text: string, shared: RegExp, replacer: Replacer | string): string {
  // The replacer may use the same pattern, and an interrupt must not leave it with an offset.
  const pattern = new RegExp(shared);
  const result = new TextBuilder();
  let done = 0;
  for (let match = pattern.exec(text); match !== null; match = pattern.exec(text)) {
    const { index } = match;
    if (index > done) result.add(text.slice(done, index));
    done = pattern.lastIndex;
    match.push(index as unknown as string);
    result.add(typeof replacer === 'string' ? replacer : (Reflect.apply(replacer, null, match) as string));
  }
  result.add(text.slice(done));
  return result.text();
}
