// Each line of refusals.txt is a script that PHP refuses, or only just accepts. Where it has two faults, the same one must be named.
import { readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { compare } from '../../differential/compare.mjs';
import { describeWith } from '../../support/needs.ts';
import { scratchFolder } from '../../support/paths.ts';

const scripts = readFileSync(new URL('refusals.txt', import.meta.url), 'latin1').trim().split(/\r?\n/);
const file = join(realpathSync(scratchFolder()), 'script.php');

describeWith(['php8.5'], 'dtor refuses what real PHP refuses', (php) => {
  it.each(scripts)('%s', async (script) => {
    const { verdict, details, expected, actual } = await compare(php, file, [script]);
    expect(actual).toBe(expected);
    expect(verdict, details).toBe('agrees');
  });
});
