// The built-ins whose result takes a larger block than its length needs, because they allocate before they know it,
// or round twice. The room stays until the string is freed or appended to.
import { sizeAfterResize } from '../../heap/allocator.ts';
import { PAGE } from '../../heap/pages.ts';
import { CountedString, resizeString, simpleText, stringSize } from '../../values/strings.ts';
import type { Slot } from '../../values/value.ts';
import type { StringResult } from './string-results.ts';

/** The size of the block for a result of this length. */
type Sizing = (length: number, args: readonly Slot[]) => number;

const FIRST_BUILDER_SIZE = 256;
const FIRST_FORMAT_ROOM = 240;

function lengthOf(argument: Slot): number {
  return simpleText(argument)?.length ?? 0;
}

/** Room for a string of `start` bytes, rounded, and then for the rest (zend_string_safe_alloc). */
export function grownSize(start: number, length: number): number {
  return stringSize(start) + length - start;
}

const fromNothing: Sizing = (length) => grownSize(0, length);

function grownFrom(position: number): Sizing {
  return (length, args) => grownSize(lengthOf(args[position]) || length, length);
}

const padded: Sizing = (length, [subject]) => grownSize(length - lengthOf(subject), length);

/** It writes into a copy of its argument. */
const asLongAsSubject: Sizing = (_, [subject]) => stringSize(lengthOf(subject));

/** A smart_str, which grows by pages. */
const built: Sizing = (length) =>
  stringSize(length) <= FIRST_BUILDER_SIZE ? FIRST_BUILDER_SIZE : Math.ceil(stringSize(length) / PAGE) * PAGE;

/** The same, cut to size. */
const trimmed: Sizing = (length, args) => sizeAfterResize(built(length, args), stringSize(length));

const formatted: Sizing = (length) => {
  let room = FIRST_FORMAT_ROOM;
  while (room <= length) room *= 2;
  return stringSize(room);
};

const escapedForHtml: Sizing = (_, [subject]) => stringSize(Math.max(128, 2 * lengthOf(subject)));

const decodedFromHtml: Sizing = (_, [subject]) => stringSize(Math.floor(1.2 * lengthOf(subject)) + 2);

const NAMES_BY_SIZING: [Sizing, string][] = [
  [fromNothing, 'str_repeat substr_replace bin2hex base64_encode'],
  [padded, 'str_pad'],
  [grownFrom(0), 'addslashes preg_quote nl2br wordwrap chunk_split'],
  [grownFrom(2), 'str_replace str_ireplace'],
  [asLongAsSubject, 'base64_decode urldecode rawurldecode stripslashes strip_tags dirname'],
  [built, 'print_r date gmdate'],
  [trimmed, 'json_encode serialize var_export http_build_query'],
  [formatted, 'sprintf vsprintf'],
  [escapedForHtml, 'htmlspecialchars htmlentities'],
  [decodedFromHtml, 'html_entity_decode'],
];

const SIZINGS = new Map(NAMES_BY_SIZING.flatMap(([sizing, names]) => names.split(' ').map((name) => [name, sizing])));

export function withSize(name: string, result: StringResult): StringResult {
  const sizing = SIZINGS.get(name);
  if (sizing === undefined) return result;
  return (text, args) => {
    const string = result(text, args);
    if (string instanceof CountedString && string.rc === 1) {
      resizeString(string, Math.max(sizing(text.length, args), stringSize(text.length)));
    }
    return string;
  };
}
