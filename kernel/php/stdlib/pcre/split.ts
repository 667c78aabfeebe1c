import { listOf, newArray, push } from '../../heap/elements.ts';
import { pooled } from '../../heap/pool.ts';
import { passedString } from '../../runtime/natives/native-frame.ts';
import { sameOrNew } from '../../runtime/natives/string-results.ts';
import { paceGrowth } from '../../values/pacing.ts';
import { newUnlessShort, type PhpString } from '../../values/strings.ts';
import { builtin, builtinConstants } from '../declare.ts';
import { compileRegex, forEachMatch, setError } from './execution.ts';
import { groupText, usedGroupCount } from './groups.ts';

const PREG_SPLIT_NO_EMPTY = 1;
const PREG_SPLIT_DELIM_CAPTURE = 2;
const PREG_SPLIT_OFFSET_CAPTURE = 4;

builtinConstants({ PREG_SPLIT_NO_EMPTY, PREG_SPLIT_DELIM_CAPTURE, PREG_SPLIT_OFFSET_CAPTURE });

builtin(
  'preg_split(string $pattern, string $subject, int $limit = -1, int $flags = 0): array|false',
  (regex, subject, limit, flags) => {
    const program = compileRegex(regex);
    if (!program) return false;
    setError('PREG_NO_ERROR');
    const pieces = newArray();
    const stringFor = (text: string): PhpString => pooled(sameOrNew(passedString(2), text, newUnlessShort));
    const add = (text: string, offset: number): boolean =>
      (text !== '' || !(flags & PREG_SPLIT_NO_EMPTY)) &&
      push(pieces, flags & PREG_SPLIT_OFFSET_CAPTURE ? listOf([stringFor(text), offset]) : stringFor(text));
    let remaining = limit === 0 || limit === -1 ? Infinity : limit;
    let pieceStart = 0;
    const succeeded =
      remaining <= 1 ||
      forEachMatch(program, subject, 0, (match) => {
        if (add(subject.slice(pieceStart, match.offsets[0]), pieceStart)) remaining--;
        const delimiters = flags & PREG_SPLIT_DELIM_CAPTURE ? usedGroupCount(match) : 0;
        for (let group = 1; group < delimiters; group++) {
          add(groupText(match, group, subject), match.offsets[2 * group]);
        }
        paceGrowth(pieces.size);
        pieceStart = match.offsets[1];
        return remaining > 1;
      });
    add(subject.slice(pieceStart), pieceStart);
    return succeeded && pieces;
  },
);
