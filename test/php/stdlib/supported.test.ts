import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { supportedPage } from '../../../tools/builtins/supported.ts';
import { root } from '../../support/paths.ts';

it('docs/supported.md is what `npm run docs:supported` writes', () => {
  expect(readFileSync(join(root, 'docs', 'supported.md'), 'utf8')).toBe(supportedPage());
});
