// Each profile against what its real PHP printed: `npm run cases:record` says how that is recorded.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { expectationFor, readBytes, withoutFolder } from '../../tools/conformance/cases.mjs';
import { describeResult, readList, resultIn, sourceOf, UNKNOWN } from '../../tools/conformance/recorded-list.mjs';
import { runInProcess } from '../../tools/conformance/run-case.mjs';
import { VERSIONS } from '../../tools/support/programs.mjs';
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
