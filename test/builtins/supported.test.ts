import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { root } from '../support/paths.ts';
import { supportedPage } from './supported.ts';

it('docs/supported.md is what `npm run docs:supported` writes', () => {
  expect(readFileSync(join(root, 'docs', 'supported.md'), 'utf8')).toBe(supportedPage());
});
