import { listOf, newArray, put } from '../../heap/elements.ts';
import { argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { subjectUnlessEmpty } from '../../runtime/natives/string-results.ts';
import { toStr } from '../../runtime/operators/conversions.ts';
import { assignToRef } from '../../runtime/symbols/references.ts';
import { EMPTY_ARRAY, type PhpArray } from '../../values/array.ts';
import { replaceEachByte } from '../../values/bytes.ts';
import { INT_MIN } from '../../values/numbers.ts';
import { mapPaced, paceGrowth } from '../../values/pacing.ts';
import { deref, forCopy, type Int, type Ref } from '../../values/value.ts';
import { builtin, builtinConstants } from '../declare.ts';
import { compileRegex, forEachMatch, setError } from './execution.ts';
import { groupKey, groupsArray, groupValue, PREG_OFFSET_CAPTURE, PREG_UNMATCHED_AS_NULL } from './groups.ts';
import type { Match } from './regex/matcher.ts';
import type { Program } from './regex/program.ts';

const PREG_PATTERN_ORDER = 1;
const PREG_SET_ORDER = 2;
const ORDER_MASK = 0xff;
const PREG_GREP_INVERT = 1;

builtinConstants({ PREG_PATTERN_ORDER, PREG_SET_ORDER, PREG_OFFSET_CAPTURE, PREG_UNMATCHED_AS_NULL, PREG_GREP_INVERT });

function inPatternOrder(program: Program, matches: Match[], subject: string, flags: number): PhpArray {
  const columns = newArray();
  for (let group = 0; group <= program.groupCount; group++) {
    const column = listOf(mapPaced(matches, (match) => groupValue(match, group, subject, flags)));
    const name = program.groupNames[group];
    if (name !== undefined) put(columns, groupKey(name), column);
    put(columns, group, column);
  }
  const marks = newArray();
  matches.forEach(({ mark }, index) => mark !== null && put(marks, index, mark));
  if (marks.size > 0) put(columns, 'MARK', marks);
  return columns;
}

function arrange(all: boolean, program: Program, matches: Match[], subject: string, flags: number): PhpArray {
  if (!all) return matches.length === 0 ? EMPTY_ARRAY : groupsArray(program, matches[0], subject, flags);
  if ((flags & ORDER_MASK) === PREG_SET_ORDER) {
    return listOf(mapPaced(matches, (match) => groupsArray(program, match, subject, flags)));
  }
  return inPatternOrder(program, matches, subject, flags);
}

for (const [name, all] of [
  ['preg_match', false],
  ['preg_match_all', true],
] as const) {
  builtin(
    `${name}(string $pattern, string $subject, &$matches = null, int $flags = 0, int64 $offset = 0): int|false`,
    (regex: string, subject: string, target: Ref | undefined, flags: number, offset: Int) => {
      const program = compileRegex(regex);
      if (!program) return false;
      if (offset === INT_MIN) throw argumentValueError(5, `must be greater than ${INT_MIN}`);
      if (target) assignToRef(target, EMPTY_ARRAY);
      if ((flags & ORDER_MASK) > (all ? PREG_SET_ORDER : 0)) throw argumentValueError(4, 'must be a PREG_* constant');
      const from = offset < 0 ? Math.max(subject.length + Number(offset), 0) : Number(offset);
      if (from > subject.length) return setError('PREG_INTERNAL_ERROR');
      const matches: Match[] = [];
      let count = 0;
      const succeeded = forEachMatch(program, subject, from, (match) => {
        if (target) paceGrowth(matches.push(match));
        count++;
        return all;
      });
      if (target) assignToRef(target, arrange(all, program, matches, subject, flags));
      return succeeded && count;
    },
  );
}

builtin('preg_grep(string $pattern, array $array, int $flags = 0): array|false', (regex, array, flags) => {
  const program = compileRegex(regex);
  if (!program) return false;
  setError('PREG_NO_ERROR');
  const kept = newArray();
  for (const [key, slot] of array.heldSlots()) {
    let found = false;
    const succeeded = forEachMatch(program, toStr(deref(slot)), 0, () => {
      found = true;
      return false;
    });
    if (!succeeded) break;
    if (found !== Boolean(flags & PREG_GREP_INVERT)) put(kept, key, forCopy(slot));
  }
  return kept;
});

builtin(
  'preg_quote(string $str, ?string $delimiter = null): string',
  (text, delimiter) => {
    const special = `.\\+*?[^$(){}=!><|:-#]${delimiter?.charAt(0) ?? ''}`;
    return replaceEachByte(text, /[^]/g, (byte) =>
      byte === '\0' ? '\\000' : special.includes(byte) ? `\\${byte}` : byte,
    );
  },
  { result: subjectUnlessEmpty },
);
