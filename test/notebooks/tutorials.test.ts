import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { findProgram } from '../../tools/support/programs.mjs';
import { describeWith } from '../support/needs.ts';
import { readNotebook } from '../support/notebooks.ts';
import { root } from '../support/paths.ts';
import { type Finished, runDtor } from '../support/processes.ts';

const PHPS = ['php8.5', 'php8.2', 'php7.4'] as const;
const folder = join(root, 'notebooks');
const tutorials = readdirSync(folder).filter((name) => name.endsWith('.ipynb'));
const index = readFileSync(join(folder, 'README.md'), 'utf8');

const runs = new Map<string, Promise<Finished>>();

/** One run of a tutorial serves both the check and the verification. */
function exec(name: string): Promise<Finished> {
  const phps = PHPS.map((php) => findProgram(php)).filter((path) => path !== null);
  const verify = phps.length === PHPS.length ? ['--verify', ...phps.flatMap((path) => ['--php', path])] : [];
  if (!runs.has(name)) runs.set(name, runDtor(['exec', '--check', ...verify, name], { cwd: folder }));
  return runs.get(name)!;
}

function linksIn(markdown: string): string[] {
  return [...markdown.matchAll(/\]\(([^)#:]+)(?:#[^)]*)?\)/g)].map(([, path]) => path);
}

describe('the stored outputs', () => {
  it.each(tutorials)('of %s are up to date', async (name) => {
    const { stdout, stderr } = await exec(name);
    expect(stderr, `Store fresh outputs with: dtor exec notebooks/${name}\n${stdout}`).toContain(
      'the stored outputs are up to date',
    );
  });
});

describeWith([...PHPS], 'real PHP', () => {
  it.each(tutorials)('agrees with every request of %s', async (name) => {
    const { stdout, stderr } = await exec(name);
    // The tests have only these three real PHPs.
    const verdicts = [...stdout.matchAll(/, as PHP (?:7\.4|8\.2|8\.5)\n(.*)/g)].map(([, verdict]) => verdict);
    expect(verdicts, stderr).not.toEqual([]);
    // A request that could not be compared would not fail the command.
    expect(
      verdicts.filter((verdict) => !verdict.includes('✓')),
      stdout,
    ).toEqual([]);
  });
});

describe('the index', () => {
  it('lists every tutorial, in order', () => {
    expect(linksIn(index).filter((path) => path.endsWith('.ipynb'))).toEqual(tutorials);
  });

  it('gives every lesson a tutorial', () => {
    const lessons = readdirSync(join(root, 'test/cases/lessons')).filter((name) => name.endsWith('.php'));
    const covered = [...index.matchAll(/\| ([\d, ]+) \|$/gm)].flatMap(([, numbers]) => numbers.split(', '));
    expect(new Set(covered)).toEqual(new Set(lessons.map((name) => name.slice(0, 2))));
  });
});

it('has no broken link', () => {
  const cells = tutorials.flatMap((name) => readNotebook(join(folder, name)).cells);
  const texts = [
    index,
    ...cells.filter((cell) => cell.cell_type === 'markdown').map((cell) => [cell.source].flat().join('')),
  ];
  expect(texts.flatMap(linksIn).filter((path) => !existsSync(join(folder, path)))).toEqual([]);
});
