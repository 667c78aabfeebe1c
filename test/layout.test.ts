import { readdirSync } from 'node:fs';
import { join, relative } from 'node:path';
import { expect, it } from 'vitest';
import { root } from './support/paths.ts';

it('has no folder with more than 30 source files under kernel/', () => {
  const counts = new Map<string, number>();
  for (const entry of readdirSync(join(root, 'kernel'), { recursive: true, withFileTypes: true })) {
    const folder = relative(root, entry.parentPath);
    if (entry.isFile() && /\.[cm]?[jt]s$/.test(entry.name)) counts.set(folder, (counts.get(folder) ?? 0) + 1);
  }
  expect(counts.get(join('kernel', 'magics'))).toBeGreaterThan(0);
  expect([...counts].filter(([, count]) => count > 30)).toEqual([]);
});
