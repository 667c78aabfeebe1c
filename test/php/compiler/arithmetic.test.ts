import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { withoutFolder } from '../../../tools/conformance/cases.mjs';
import { outputOfRealPhp } from '../../../tools/conformance/real-php.mjs';
import { runInProcess, SHORT_WARM_UPS } from '../../../tools/conformance/run-case.mjs';
import { describeWith } from '../../support/needs.ts';
import { scratchFolder } from '../../support/paths.ts';

const VALUES = [
  ...'0 1 -3 7 94906267 9007199254740991 -9007199254740993 PHP_INT_MAX'.split(' '),
  ...'0.0 -0.0 2.0 0.5 -1.25 1e300 INF NAN "4" null'.split(' '),
];
const leaf = fc.constantFrom('$a', '$b', '$c', '$a', '$b', '$c', 'same($a)', '$list[0]', '2', '0', '2.0', '0.1', '-1');

function formula(depth: number): fc.Arbitrary<string> {
  const term =
    depth === 0
      ? leaf
      : fc.oneof(
          leaf,
          formula(depth - 1).map((text) => `(${text})`),
        );
  return fc.tuple(term, fc.constantFrom('+', '-', '*', '/'), term).map((parts) => parts.join(' '));
}

describeWith(['php8.5'], 'generated arithmetic', (php) => {
  it('gives the values and types that it gives in PHP', async () => {
    const expression = fc.oneof(
      formula(3),
      fc.tuple(formula(2), fc.constantFrom('<', '>=', '=='), formula(1)).map((parts) => parts.join(' ')),
    );
    const value = fc.constantFrom(...VALUES);
    const source = `<?php
      function same($value) { return $value; }
      $inputs = [${fc
        .sample(fc.tuple(value, value, value), { seed: 3, numRuns: 60 })
        .map((row) => `[${row.join(', ')}]`)
        .join(', ')}];
      $formulas = [${fc
        .sample(expression, { seed: 4, numRuns: 200 })
        .map((text) => `fn ($a, $b, $c, $list) => ${text}`)
        .join(',\n')}];
      foreach ($formulas as $formula) foreach ($inputs as [$a, $b, $c]) {
        try { var_dump($formula($a, $b, $c, [$c])); } catch (DivisionByZeroError $error) { echo "by zero\\n"; }
      }`;
    const script = join(scratchFolder(), 'arithmetic.php');
    writeFileSync(script, source);
    const expected = (await outputOfRealPhp(php, script)).split('\n');
    for (const warmUp of [undefined, ...SHORT_WARM_UPS]) {
      const { output, auditProblems } = runInProcess(script, source, { warmUp });
      expect(withoutFolder(output, script).split('\n')).toEqual(expected);
      expect(auditProblems).toEqual([]);
    }
  });
});
