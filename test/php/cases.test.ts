// Every test/cases/**/NAME.php must print NAME.out, on dtor and on real PHP. NAME.7.4.out is for that version.
// older-versions.test.ts has the other versions.
import { cpSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { findUnsavedState } from '../../dist/engine.js';
import { expectationFile, listFolder, readBytes, withoutFolder } from '../../tools/conformance/cases.mjs';
import { outputOfRealPhp } from '../../tools/conformance/real-php.mjs';
import { runInProcess, SHORT_WARM_UPS } from '../../tools/conformance/run-case.mjs';
import { describeWith } from '../support/needs.ts';
import { root, scratchFolder } from '../support/paths.ts';

const folder = realpathSync(scratchFolder());
cpSync(join(root, 'test', 'cases'), folder, { recursive: true });

for (const [version, suffix] of [
  ['8.5', 'out'],
  ['8.2', '8.2.out'],
  ['7.4', '7.4.out'],
] as const) {
  const cases: string[] = listFolder(folder, suffix).cases;
  if (cases.length === 0 && version !== '8.5') continue;
  const expected = (name: string) => readBytes(expectationFile(join(folder, name), suffix));

  describe(`dtor as PHP ${version}`, () => {
    it.each(cases)('%s', (name) => {
      const script = join(folder, name);
      const beforeShutdown = () => expect(findUnsavedState(), 'what a snapshot would miss').toEqual([]);
      for (const warmUp of [undefined, ...SHORT_WARM_UPS]) {
        const options = { version, warmUp, beforeShutdown: warmUp === undefined ? beforeShutdown : undefined };
        const { output, fault, auditProblems } = runInProcess(script, readBytes(script), options);
        if (fault !== undefined) throw fault;
        expect(withoutFolder(output, script), `with a warm-up of ${warmUp}`).toBe(expected(name));
        expect(auditProblems).toEqual([]);
      }
    });
  });

  describeWith([`php${version}`], `the recorded output is that of real PHP ${version}`, (php) => {
    it.each(cases)('%s', async (name) => {
      expect(await outputOfRealPhp(php, join(folder, name))).toBe(expected(name));
    });
  });
}
