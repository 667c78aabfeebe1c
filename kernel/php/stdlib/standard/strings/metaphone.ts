import { upperCase } from '../../../values/bytes.ts';
import { TextBuilder } from '../../../values/text-builder.ts';
import { builtin } from '../../declare.ts';
import { requireAtLeastZero, untilNul } from './characters.ts';

/** A pattern, tried at the letter, with the sound of all that it matches. */
type Rule = [RegExp, string];

const OPENINGS: Rule[] = [
  [/AE/y, 'E'],
  [/[GKP]N/y, 'N'],
  [/WR/y, 'R'],
  [/W[HAEIOU]/y, 'W'],
  [/X/y, 'S'],
];

/** The first rule that matches counts. A letter that none matches sounds as itself, or not at all if it is a vowel. */
const RULES: Record<string, Rule[] | undefined> = {
  B: [[/(?<=M)B(?![A-Z])/y, '']],
  C: [
    [/CI(?=A)/y, 'X'],
    [/(?<=S)C[EIY]/y, ''],
    [/C[EIY]/y, 'S'],
    [/CH/y, 'X'],
    [/C/y, 'K'],
  ],
  D: [
    [/DG(?=[EIY])/y, 'J'],
    [/D/y, 'T'],
  ],
  G: [
    [/(?<![BDH]..|H...)GH/sy, 'F'],
    [/G(?=H|N(?:ED)?(?![A-Z]))/y, ''],
    [/(?<=G)G(?=[EIY])/y, 'K'],
    [/G(?=[EIY])/y, 'J'],
    [/G/y, 'K'],
  ],
  H: [
    [/(?<![CGPST])H(?=[AEIOU])/y, 'H'],
    [/H/y, ''],
  ],
  K: [[/(?<=C)K/y, '']],
  P: [[/P(?=H)/y, 'F']],
  Q: [[/Q/y, 'K']],
  S: [[/S(?=I[OA])|SH|SCH(?=W)/y, 'X']],
  T: [
    [/T(?=I[OA])/y, 'X'],
    [/TH/y, '0'],
    [/T(?=CH)/y, ''],
  ],
  V: [[/V/y, 'F']],
  W: [[/W(?![AEIOU])/y, '']],
  X: [[/X/y, 'KS']],
  Y: [[/Y(?![AEIOU])/y, '']],
  Z: [[/Z/y, 'S']],
};

/** The sound, and where the next letter is. */
function applyRules(rules: Rule[], word: string, at: number): [string, number] | undefined {
  for (const [pattern, sound] of rules) {
    pattern.lastIndex = at;
    if (pattern.test(word)) return [sound, pattern.lastIndex];
  }
  return undefined;
}

builtin('metaphone(string $string, int $max_phonemes = 0): string', (string, most) => {
  requireAtLeastZero(most, 2);
  const word = upperCase(untilNul(string));
  const start = word.search(/[A-Z]/);
  if (start < 0) return '';
  const vowel = 'AEIOU'.includes(word[start]) ? word[start] : '';
  const opening = applyRules(OPENINGS, word, start) ?? [vowel, start + vowel.length];
  const phonemes = new TextBuilder();
  phonemes.add(opening[0]);
  let at = opening[1];
  while (at < word.length && (most === 0 || phonemes.length < most)) {
    const letter = word[at];
    const isSilent = !/[B-DF-HJ-NP-TV-Z]/.test(letter) || (letter === word[at - 1] && letter !== 'C');
    const [sound, next] = isSilent ? ['', at + 1] : (applyRules(RULES[letter] ?? [], word, at) ?? [letter, at + 1]);
    phonemes.add(sound);
    at = next;
  }
  return phonemes.text();
});
