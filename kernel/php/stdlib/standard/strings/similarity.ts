import { checkInterrupt } from '../../../runtime/interrupts.ts';
import { assignToRef } from '../../../runtime/references.ts';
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
    checkInterrupt();
    for (let rightAt = 0; rightAt + longest < right.length; rightAt++) {
      let length = 0;
      while (left.charCodeAt(leftAt + length) === right.charCodeAt(rightAt + length)) length++;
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
  if (percent !== undefined) assignToRef(percent, float(shared === 0 ? 0 : (shared * 200) / (left.length + right.length)));
  return shared;
});

builtin(
  'levenshtein(string $string1, string $string2, int $insertion_cost = 1, int $replacement_cost = 1, int $deletion_cost = 1): int',
  (from, to, insertion, replacement, deletion) => {
    const costs = Array.from({ length: to.length + 1 }, (_, length) => length * insertion);
    for (const byte of from) {
      checkInterrupt();
      let diagonal = costs[0];
      costs[0] += deletion;
      for (let at = 0; at < to.length; at++) {
        const cheapest = Math.min(diagonal + (byte === to[at] ? 0 : replacement), costs[at + 1] + deletion, costs[at] + insertion);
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
  for (const letter of string.replace(/[^a-zA-Z]+/g, '').toUpperCase()) {
    const digit = SOUNDEX_DIGITS[letter.charCodeAt(0) - 65];
    if (code === '') code = letter;
    else if (digit !== last && digit !== '0') code += digit;
    last = digit;
  }
  return code.padEnd(4, '0').slice(0, 4);
});
