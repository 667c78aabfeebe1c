import { readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { compare } from '../../tools/differential/compare.mjs';
import { describeWith } from './needs.ts';
import { scratchFolder } from './paths.ts';

/** A test for each line of the list: a script that must do what it does on real PHP. `\n` in it is a line break. */
export function describeOneLiners(title: string, list: URL, version: '7.4' | '8.2' | '8.5'): void {
  const scripts = readFileSync(list, 'latin1').trim().split(/\r?\n/);
  const file = join(realpathSync(scratchFolder()), 'script.php');
  describeWith([`php${version}`], title, (php) => {
    it.each(scripts)('%s', async (script) => {
      const { verdict, details, expected, actual } = await compare(
        php,
        file,
        [script.replaceAll('\\n', '\n')],
        version,
      );
      expect(actual).toBe(expected);
      expect(verdict, details).toBe('agrees');
    });
  });
}
