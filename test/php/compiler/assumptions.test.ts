// Optimized code takes for granted what a function has seen so far. These functions see the same for a while, and then
// something else.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { withoutFolder } from '../../../tools/conformance/cases.mjs';
import { outputOfRealPhp } from '../../../tools/conformance/real-php.mjs';
import { runInProcess, SHORT_WARM_UPS } from '../../../tools/conformance/run-case.mjs';
import { describeWith } from '../../support/needs.ts';
import { scratchFolder } from '../../support/paths.ts';

const PRELUDE = readFileSync(new URL('assumptions.php', import.meta.url), 'latin1');
const KINDS_OF_INPUT = 14;

// V is a variable, of which $d starts unset, E an expression and S a statement.
const LEAVES = ['V', 'V', 'V', '1', '"k"', 'null', '[]', 'LIMIT', 'Item::TAG', 'Item::$last', 'new Item()'];
const EXPRESSIONS = [
  'V',
  'V->value',
  'V?->next',
  'V["k"]',
  '(V[0] ?? E)',
  'V->pass(V)',
  'V->text(E)',
  'Item::made(E)',
  'V::made(E)',
  'V::TAG',
  'new Item(E)',
  'same(E)',
  'risky(E)',
  'pause(E)',
  'many(V, 1, 2, 3, E)',
  'many(1, 2, 3, 4, V, E)',
  '[E, "k" => V]',
  '[V, E]',
  '(E . "!")',
  '(V + 1)',
  '(V === E)',
  '(V == "text")',
  '(V ? E : E)',
  '(V ?: E)',
  '(V && E)',
  'is_string(V)',
  'is_array(E)',
  'count(V)',
  'strlen(V)',
  'strpos(V, "e")',
  'str_replace("t", V, "text")',
  'array_key_exists("k", V)',
  '(V instanceof Item)',
  'isset(V["k"])',
  'empty(V->value)',
  'empty(V)',
  '(V = E)',
];
const SIMPLE_STATEMENTS = [
  'V = E;',
  'V = E;',
  'show(E);',
  'show(E);',
  'V->value = E;',
  'V->next = V;',
  'V->list[] = E;',
  'V["k"] = E;',
  'V .= "x";',
  'V++;',
  'V += V;',
  'V["k"] .= V;',
  'unset(V);',
  'touch(V);',
  'V->pass(V);',
  'Item::$last = E;',
  'if (V) return E;',
];
const STATEMENTS = [
  ...SIMPLE_STATEMENTS,
  'if (E) { S } else { S }',
  'foreach (V as $key => V) { S }',
  'foreach ([V, E] as V) { S S }',
  'for ($I = 0; $I < 3; $I++) { S S }',
  'try { S S } catch (\\Error) { S }',
  'try { S } finally { show(V); }',
  'switch (V) { case "text": S break; case 7: S default: S }',
];

function expand(template: string, depth: number): fc.Arbitrary<string> {
  const choose = (templates: string[]) => fc.constantFrom(...templates).chain((inner) => expand(inner, depth - 1));
  const parts = template
    .replaceAll('$I', () => `$i${depth}`)
    .split(/\b([VES])\b/)
    .map((part) => {
      if (part === 'V') return fc.constantFrom('$a', '$a', '$b', '$b', '$c', '$d');
      if (part === 'E') return choose(depth > 0 ? EXPRESSIONS : LEAVES);
      return part === 'S' ? choose(depth > 1 ? STATEMENTS : SIMPLE_STATEMENTS) : fc.constant(part);
    });
  return fc.tuple(...parts).map((texts) => texts.join(''));
}

const kind = fc.nat(KINDS_OF_INPUT - 1);
const calls = fc
  .array(fc.tuple(kind, kind), { minLength: 4, maxLength: 4 })
  .map((pairs) => pairs.flatMap((pair) => Array(4).fill(pair)));
const body = expand('$c = E; try { S } catch (\\Error) {} try { S } catch (\\Error) {} S return E;', 3);

describeWith(['php8.5'], 'generated functions whose arguments change their kind', (php) => {
  it.each([1, 2, 3])('do what they do in PHP, with seed %i', async (seed) => {
    const runs = fc
      .sample(fc.tuple(body, calls), { seed, numRuns: 60 })
      .map(
        ([text, pairs], index) =>
          `echo "function ${index}\\n"; run(function ($a, $b) { ${text} }, ${JSON.stringify(pairs)});\n`,
      );
    const [script, source] = [join(scratchFolder(), 'assumptions.php'), PRELUDE + runs.join('')];
    writeFileSync(script, source);
    const expected = (await outputOfRealPhp(php, script)).split('\n');
    expect(expected).toContain('function 59');
    for (const warmUp of [...SHORT_WARM_UPS, 2]) {
      const { output, fault, auditProblems } = runInProcess(script, source, { warmUp });
      if (fault !== undefined) throw fault;
      expect(withoutFolder(output, script).split('\n'), `with a warm-up of ${warmUp}`).toEqual(expected);
      expect(auditProblems).toEqual([]);
    }
  });
});
