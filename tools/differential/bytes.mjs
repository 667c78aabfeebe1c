// Turns a seed into a program that prints how each of its statements changes memory_get_usage(), and often its peak.
import { declarations, setup, sorts, usesScratchMemory } from './bytes-productions.mjs';
import { randomSource } from './generate.mjs';

const HOLE = /<(\w+)>/g;
const DEEPEST = 4;
const SIMPLEST = { array: '$a', value: '$v', object: '$o' };

const choices = Object.fromEntries(
  Object.entries(sorts).map(([sort, templates]) => [
    sort,
    templates.flatMap((template) => {
      const [, weight = 1, text] = /^(?:(\d+)\*)?(.*)$/.exec(template);
      return Array(Number(weight)).fill(text);
    }),
  ]),
);

function expand(sort, random, depth) {
  if (depth >= DEEPEST && sort in SIMPLEST) return SIMPLEST[sort];
  const template = choices[sort][random(choices[sort].length)];
  return template.replace(HOLE, (_, inner) => expand(inner, random, depth + 1));
}

function measured(statement, label, wantsPeak) {
  const withPeak = wantsPeak && !usesScratchMemory.test(statement);
  const start = `${withPeak ? 'memory_reset_peak_usage(); ' : ''}$before = memory_get_usage();`;
  const peak = withPeak ? ", ' peak ', $peak - $before" : '';
  const end = `$after = memory_get_usage();${withPeak ? ' $peak = memory_get_peak_usage();' : ''}`;
  return `${start} ${statement} ${end} echo '${label}: ', $after - $before${peak}, "\\n";`;
}

export function generateFragments(seed, { version = '8.5' } = {}) {
  const random = randomSource(seed);
  const withPeak = version >= '8.2' && random(4) === 0;
  return Array.from({ length: 8 + random(18) }, (_, index) => ({
    sort: 'statement',
    parts: [measured(expand('statement', random, 0), index, withPeak)],
  }));
}

export function withPrelude(statements) {
  return [...declarations, 'function main() {', setup, ...statements, '}', 'main();'];
}
