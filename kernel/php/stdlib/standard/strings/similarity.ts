import { assignToRef } from '../../../runtime/symbols/references.ts';
import { pace, paceAt, paceGrowth, reserveElements } from '../../../values/pacing.ts';
import { replaceMatches } from '../../../values/scanning.ts';
import { float } from '../../../values/value.ts';
import { builtin } from '../../declare.ts';

/** The digit of each letter from A to Z. A `0` separates two equal digits. */
const SOUNDEX_DIGITS = '01230120022455012623010202';

/** The longest common run, then the same on both sides of it. */
function similarBytes(left: string, right: string): number {
  let longest = 0;
  let leftStart = 0;
  let rightStart = 0;
  let improvements = 0;
  for (let leftAt = 0; leftAt + longest < left.length; leftAt++) {
    for (let rightAt = 0; rightAt + longest < right.length; rightAt++) {
      let length = 0;
      while (left.charCodeAt(leftAt + length) === right.charCodeAt(rightAt + length)) paceAt(length++);
      pace(1 + (length >> 4));
      if (length <= longest) continue;
      [longest, leftStart, rightStart] = [length, leftAt, rightAt];
      improvements++;
    }
  }
  if (longest === 0) return 0;
  const before = improvements > 1 ? similarBytes(left.slice(0, leftStart), right.slice(0, rightStart)) : 0;
  return before + longest + similarBytes(left.slice(leftStart + longest), right.slice(rightStart + longest));
}

builtin('similar_text(string $string1, string $string2, &$percent = null): int', (left, right, percent) => {
  const shared = similarBytes(left, right);
  if (percent !== undefined) {
    assignToRef(percent, float(shared === 0 ? 0 : (shared * 200) / (left.length + right.length)));
  }
  return shared;
});

builtin(
  'levenshtein(string $string1, string $string2, int $insertion_cost = 1, int $replacement_cost = 1, int $deletion_cost = 1): int',
  (from, to, insertion, replacement, deletion) => {
    if (from === '' || to === '') return to.length * insertion + from.length * deletion + 0;
    reserveElements(to.length);
    const costs: number[] = [];
    while (costs.length <= to.length) paceGrowth(costs.push(costs.length * insertion));
    for (const byte of from) {
      pace(to.length);
      let diagonal = costs[0];
      costs[0] += deletion;
      for (let at = 0; at < to.length; at++) {
        const cheapest = Math.min(
          diagonal + (byte === to[at] ? 0 : replacement),
          costs[at + 1] + deletion,
          costs[at] + insertion,
        );
        paceAt(at);
        diagonal = costs[at + 1];
        costs[at + 1] = cheapest;
      }
    }
    return costs[to.length] + 0;
  },
);

builtin('soundex(string $string): string', (string) => {
  let code = '';
  let last = '';
  for (const letter of replaceMatches(string, /[^a-zA-Z]+/g, '').toUpperCase()) {
    if (code.length === 4) break;
    pace();
    const digit = SOUNDEX_DIGITS[letter.charCodeAt(0) - 65];
    if (code === '') code = letter;
    else if (digit !== last && digit !== '0') code += digit;
    last = digit;
  }
  return code.padEnd(4, '0').slice(0, 4);
});
