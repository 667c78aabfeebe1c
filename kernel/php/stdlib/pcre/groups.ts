// A match's groups as PHP values.
import { listOf, madeString, newArray, put } from '../../heap/elements.ts';
import type { PhpArray } from '../../values/array.ts';
import { newUnlessShort } from '../../values/strings.ts';
import type { Value } from '../../values/value.ts';
import type { Match } from './regex/matcher.ts';
import type { Program } from './regex/program.ts';

export const PREG_OFFSET_CAPTURE = 256;
export const PREG_UNMATCHED_AS_NULL = 512;

/** How many groups there are up to the last that took part, the whole match included. */
export function usedGroupCount({ offsets }: Match): number {
  return (offsets.findLastIndex((offset) => offset >= 0) + 1) / 2;
}

export function groupText({ offsets }: Match, group: number, subject: string): string {
  return offsets[2 * group] >= 0 ? subject.slice(offsets[2 * group], offsets[2 * group + 1]) : '';
}

export function groupValue(match: Match, group: number, subject: string, flags: number): Value {
  const start = match.offsets[2 * group];
  const text =
    start < 0 && flags & PREG_UNMATCHED_AS_NULL ? null : madeString(groupText(match, group, subject), newUnlessShort);
  return flags & PREG_OFFSET_CAPTURE ? listOf([text, start]) : text;
}

/** Mirrors populate_subpat_array. */
export function groupsArray(program: Program, match: Match, subject: string, flags: number): PhpArray {
  const groups = newArray();
  const count = flags & PREG_UNMATCHED_AS_NULL ? program.groupCount + 1 : usedGroupCount(match);
  for (let group = 0; group < count; group++) {
    const value = groupValue(match, group, subject, flags);
    const name = program.groupNames[group];
    // Of groups that share a name, one that took no part does not hide one that did.
    if (name !== undefined && (match.offsets[2 * group] >= 0 || !groups.has(name))) put(groups, name, value);
    put(groups, group, value);
  }
  if (match.mark !== null) put(groups, 'MARK', match.mark);
  return groups;
}
