import { readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { runInProcess } from '../../tools/conformance/run-case.mjs';
import * as bytes from '../../tools/differential/bytes.mjs';
import { compare } from '../../tools/differential/compare.mjs';
import { generateProgram, render, scriptOf, withPrelude } from '../../tools/differential/generate.mjs';
import * as strings from '../../tools/differential/strings.mjs';
import { describeWith } from '../support/needs.ts';
import { scratchFolder } from '../support/paths.ts';

const SEEDS = Array.from({ length: 150 }, (_, index) => index + 1);
const SHRUNK = readFileSync(new URL('shrunk.txt', import.meta.url), 'latin1')
  .trim()
  .split(/\r?\n----\r?\n/);

describeWith(['php8.5'], 'dtor agrees with real PHP', (php) => {
  const script = join(realpathSync(scratchFolder()), 'program.php');

  async function expectAgreement(statements: string[]) {
    const { verdict, details, expected, actual }: any = await compare(php, script, statements);
    expect(details).toBeUndefined();
    expect(actual).toBe(expected);
    expect(verdict).toBe('agrees');
  }

  it.each(SEEDS)('on the program of seed %i', (seed) => expectAgreement(generateProgram(seed)));
  it.each(SEEDS.slice(0, 60))('on the string counts of seed %i', (seed) =>
    expectAgreement(strings.withPrelude(strings.generateFragments(seed).map(render))),
  );
  it.each(SEEDS.slice(0, 50))('on the bytes of seed %i', (seed) =>
    expectAgreement(bytes.withPrelude(bytes.generateFragments(seed).map(render))),
  );
  it.each(SHRUNK)('on shrunk program %#', (text) => expectAgreement(withPrelude([text])));

  it.each([
    'function work() { $a = new Node("a"); $fiber = new Fiber(fn() => Fiber::suspend()); $fiber->start(); fail(); }',
    'function inner() { yield new Node("a"); fail(); } function outer() { yield from inner(); }\n' +
      'function work() { try { foreach (outer() as $value) unset($value); } finally { echo "finally"; } }',
  ])('says so where PHP loses an exception: %s', async (work) => {
    const statements = withPrelude([work, 'try { work(); } catch (Exception) { echo "caught"; }']);
    expect(await compare(php, script, statements)).toMatchObject({ verdict: 'php goes wrong' });
  });

  it.each([
    ['[$argc]', true],
    ['$argv', false],
  ])('says whether a collection makes PHP read freed memory, in a loop over %s', (outer, isFreed) => {
    const inner = "foreach ([new Node('n', null, 'collect')] as $value) { unset($value); fail(); }";
    const loops = `try { foreach (${outer} as $first) ${inner} } catch (Exception) {}`;
    const source = scriptOf(withPrelude(['function collect() { gc_collect_cycles(); }', loops]));
    expect(runInProcess(script, source).errors?.includes('reads freed memory')).toBe(isFreed);
  });
});
