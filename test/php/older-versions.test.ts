// Each profile against what its real PHP printed: `npm run cases:record` says how that is recorded.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { expectationFor, readBytes, withoutFolder } from '../../tools/conformance/cases.mjs';
import { describeResult, readList, resultIn, sourceOf, UNKNOWN } from '../../tools/conformance/recorded-list.mjs';
import { runInProcess } from '../../tools/conformance/run-case.mjs';
import { VERSIONS } from '../../tools/support/programs.mjs';
import { RULES, SETTINGS } from '../../tools/versions/rules.mjs';
import { readNotebook } from '../support/notebooks.ts';
import { root, scratchFolder } from '../support/paths.ts';

function run(script: string, source: string, version: string, warmUp?: number) {
  const { output, status, fault, auditProblems } = runInProcess(script, source, { version, warmUp });
  if (fault !== undefined) throw fault;
  expect(auditProblems).toEqual([]);
  return { output: withoutFolder(output, script), status };
}

describe('a script that tries a change does in each profile what it does in that real PHP', () => {
  const file = join(scratchFolder(), 'script.php');
  it.each(readList(join(root, 'test/php/older-versions.txt')))('$script', ({ script, changes }) => {
    for (const version of VERSIONS) {
      const expected = resultIn(version, changes);
      if (expected === UNKNOWN) continue;
      expect(describeResult(run(file, sourceOf(script), version)), version).toBe(expected);
    }
    const [oldest, expected] = changes[0];
    expect(describeResult(run(file, sourceOf(script), oldest, 0)), 'in optimized code').toBe(expected);
  });
});

describe.each(['8.0', '8.1', '8.3', '8.4'])('the lessons as PHP %s', (version) => {
  const folder = join(root, 'test/cases/lessons');
  it.each(readdirSync(folder).filter((name) => name.endsWith('.php')))('%s', (name) => {
    const script = join(folder, name);
    expect(run(script, readBytes(script), version).output).toBe(readBytes(expectationFor(script, version)));
  });
});

it.each(VERSIONS)('every built-in class of the %s profile can be loaded', (version) => {
  const source = `<?php foreach ([...get_declared_classes(), ...get_declared_interfaces()] as $name)
    new ReflectionClass($name); echo 'loaded';`;
  expect(run('/script.php', source, version).output).toBe('loaded');
});

describe("the tutorial's table, which real PHPs filled in, is true of the profiles", () => {
  const { cells } = readNotebook(join(root, 'notebooks/13-php-versions.ipynb'));
  const table = [cells.find(({ id }) => id === 'history-table')!.source].flat().join('');
  it.each(RULES)('$text', ({ text, script }) => {
    const outputs = VERSIONS.map(
      (version) => runInProcess(script, readBytes(script), { version, ini: SETTINGS }).output,
    );
    const row = table.split('\n').find((line) => line.startsWith(`| ${text} |`))!;
    expect(row.match(/[✓–]/g)!.slice(-VERSIONS.length)).toEqual(
      outputs.map((each) => (each === outputs.at(-1) ? '✓' : '–')),
    );
  });
});

it.each([
  ['7.4', "money_format('%i', 1);", 'the function money_format(), which PHP 8.0 removed'],
  ['7.4', "define('A', 1, true);", 'case-insensitive constants'],
  ['7.4', "assert('false');", 'assert() of code in a string'],
  ['7.4', "parse_str('a=1');", 'parse_str() with one argument'],
  ['8.0', '$copy = $GLOBALS;', '$GLOBALS as an array that stays linked'],
  ['8.0', '$alias = &$GLOBALS;', '$GLOBALS as an array that stays linked'],
])('under %s, %s says what dtor lacks', (version, code, lacking) => {
  expect(run('/script.php', `<?php ${code}`, version).output).toContain(`dtor lacks ${lacking}`);
});
