// mb_split(). PHP matches with Oniguruma, whose everyday syntax is PCRE's.
import { newArray, push } from '../../heap/elements.ts';
import { lacks } from '../../runtime/natives/lacking.ts';
import { paceGrowth } from '../../values/pacing.ts';
import { newString } from '../../values/strings.ts';
import { builtin } from '../declare.ts';
import { forEachMatch } from '../pcre/execution.ts';
import { programFor } from '../pcre/pattern.ts';
import { nextCharacter } from '../pcre/regex/subject.ts';
import { UTF8 } from './encodings.ts';
import { encodingFrom } from './settings.ts';
import { findMalformed } from './utf8.ts';

/** What the two read differently: hexadecimal digits, flags, `{,n}`, and the intersection of classes. */
const OWN_SYNTAX = /\\[hH]|\(\?[a-z-]*[ms]|\{,|&&/;

builtin('mb_regex_encoding(?string $encoding = null): string|bool', (name) => {
  if (name !== null && encodingFrom(name, 1) !== UTF8) throw lacks(`mbstring's regular expressions in ${name}`);
  return name !== null || UTF8.name;
});

builtin(
  'mb_split(string $pattern, string $string, int $limit = -1): array|false',
  (pattern, subject, limit) => {
    if (findMalformed(subject) >= 0) return false;
    const program = programFor(`\x01${pattern}\x01suD`);
    if (typeof program === 'string' || OWN_SYNTAX.test(pattern.replaceAll('\\\\', ''))) {
      throw lacks("this pattern's syntax in mb_split()");
    }
    const pieces = newArray();
    const mostCuts = limit < 0 ? Infinity : limit - 1;
    let pieceStart = 0;
    for (let from = 0; from < subject.length && pieces.size < mostCuts;) {
      let [start, end] = [Infinity, Infinity];
      const succeeded = forEachMatch(program, subject, from, ({ offsets }) => {
        [start, end] = offsets;
        return false;
      });
      if (!succeeded) return false;
      if (start >= subject.length) break;
      // An empty match cuts only if the search had to move on to find it.
      if (end === from) {
        from = nextCharacter(subject, from, true);
      } else {
        push(pieces, subject.slice(pieceStart, start));
        from = pieceStart = end;
      }
      paceGrowth(pieces.size);
    }
    push(pieces, subject.slice(pieceStart));
    return pieces;
  },
  { elements: newString },
);
