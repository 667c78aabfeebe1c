import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { globSync } from 'tinyglobby';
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

const read = (file: string) => readFileSync(join(root, file), 'utf8');

/** A built-in's parameters must be one literal, since TypeScript takes the types of its body from that. */
const SIGNATURE = /^\s*(['"`])(?:(?:#\[.*\] )?(?:[a-z ]*function )?[\w${}]+\(.*\)(?:: \S+)?|\w+ \$\w+, .*)\1[,;]$/;

// The formatter does not wrap comments, strings or regular expressions.
it('has no line of code over 120 columns', () => {
  const files = globSync('{kernel,test,tools,bench}/**/*.{ts,mjs,cjs}', { cwd: root, ignore: '**/node_modules' });
  const isTooLong = (file: string, line: string) =>
    line.length > 120 && !(file.startsWith('kernel/php/stdlib/') && SIGNATURE.test(line));
  const places = files.flatMap((file) =>
    read(file)
      .split('\n')
      .flatMap((line, index) => (isTooLong(file, line) ? `${file}:${index + 1}` : [])),
  );
  expect(files).toContain('test/layout.test.ts');
  expect(places).toEqual([]);
});

it.each(['CONTRIBUTING.md', 'docs/architecture.md', 'docs/builtins.md'])('%s names only files that exist', (page) => {
  const paths = globSync('{kernel,test,tools,docs}/**', { cwd: root, ignore: '**/node_modules' });
  const named = Array.from(read(page).matchAll(/`([\w./-]+(?:\.ts|\.mjs|\.md|\.txt|\/))`/g), ([, name]) => name);
  expect(named.length).toBeGreaterThan(0);
  expect(named.filter((name) => !paths.some((path) => `/${path}`.includes(`/${name}`)))).toEqual([]);
});
