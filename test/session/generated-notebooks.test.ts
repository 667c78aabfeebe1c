// A sample of `npm run differential:notebooks`.
import { realpathSync } from 'node:fs';
import { expect, it } from 'vitest';
import { compareNotebook } from '../../tools/differential/notebooks.mjs';
import { describeWith } from '../support/needs.ts';
import { scratchFolder } from '../support/paths.ts';

describeWith(['php8.5'], 'a notebook that is edited and run at random', (php) => {
  it.each(Array.from({ length: 24 }, (_, index) => index + 1))('is the script on screen: seed %i', async (seed) => {
    const { expected, actual } = await compareNotebook(php, realpathSync(scratchFolder()), seed);
    expect(actual).not.toBe('');
    expect(actual).toBe(expected);
  });
});
