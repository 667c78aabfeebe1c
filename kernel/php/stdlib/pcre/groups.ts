// A match's groups as PHP values.
import { listOf, madeString, newArray, put } from '../../heap/elements.ts';
import { requestState } from '../../runtime/request.ts';
import type { PhpArray } from '../../values/array.ts';
import type { Visitor } from '../../values/children.ts';
import { CountedString, newUnlessShort } from '../../values/strings.ts';
import type { Value } from '../../values/value.ts';
import type { Match } from './regex/matcher.ts';
import type { Program } from './regex/program.ts';

export const PREG_OFFSET_CAPTURE = 256;
export const PREG_UNMATCHED_AS_NULL = 512;

/** Zend keeps the names with the cached pattern, as counted strings. */
class GroupKeys {
  readonly byName = new Map<string, CountedString>();

  visit(visit: Visitor): void {
    for (const key of this.byName.values()) visit(key, 'literal', '');
  }
}

const groupKeys = requestState(() => new GroupKeys());

/** Borrowed. */
export function groupKey(name: string): CountedString {
  const { byName } = groupKeys();
  if (!byName.has(name)) byName.set(name, new CountedString(name));
  return byName.get(name)!;
}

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
    if (name !== undefined && (match.offsets[2 * group] >= 0 || !groups.has(name))) put(groups, groupKey(name), value);
    put(groups, group, value);
  }
  if (match.mark !== null) put(groups, 'MARK', match.mark);
  return groups;
}
