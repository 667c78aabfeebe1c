// Each line of older-versions.txt is a script that tries a feature or a rule that came after PHP 7.4. `\n` is a line break.
import { readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { compare } from '../differential/compare.mjs';
import { describeWith } from '../support/needs.ts';
import { scratchFolder } from '../support/paths.ts';

const scripts = readFileSync(new URL('older-versions.txt', import.meta.url), 'latin1').trim().split(/\r?\n/);
const file = join(realpathSync(scratchFolder()), 'script.php');

for (const version of ['7.4', '8.2'] as const) {
  describeWith([`php${version}`], `the profile does what real PHP ${version} does`, (php) => {
    it.each(scripts)('%s', async (script) => {
      const { verdict, details, expected, actual } = await compare(php, file, [script.replaceAll('\\n', '\n')], version);
      expect(actual).toBe(expected);
      expect(verdict, details).toBe('agrees');
    });
  });
}
