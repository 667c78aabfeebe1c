// Leaks in real frameworks. Each takes about 10 s of CPU, so they run only with DTOR_ALL_FRAMEWORKS=1.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { findProgram } from '../../../tools/support/programs.mjs';
import { root } from '../../support/paths.ts';
import { notebookWith } from '../../support/session.ts';

/** Where a script's work starts, and where it goes on to its report. */
const WORK = /^(?=work\(|for \(\$i = 1; \$i <= 200|\$suite = )/m;
const REPORT = /^(?:echo 'listeners|\$em = \$container|echo \$em->)[^]*/m;

describe.runIf(process.env.DTOR_ALL_FRAMEWORKS)('%growth names the keeper first', () => {
  it.each([
    [
      'bench/frameworks/laravel-worker.php',
      'Report',
      /^\$app->.*listeners\['invoice\.paid'\]\[\*\]$/,
      /invoice\.paid/,
      null,
    ],
    // Its in-memory transport keeps every message, which outweighs the entities.
    [
      'bench/frameworks/symfony-worker.php',
      'Customer',
      /\['transport'\]->acknowledged/,
      /identityMap/,
      /->buffer\[\*\]/,
    ],
    ['test/libraries/leaks/doctrine.php', 'Customer', /unitOfWork->identityMap/, /identityMap/, null],
    ['test/libraries/leaks/phpunit.php', 'Fixture', /^\$suite->tests\[0\]->tests\[\*\]$/, /->fixture$/, null],
  ])('in %s', async (script, leaked, largest, keeper, otherKeeper) => {
    const [boot, work] = readFileSync(join(root, script), 'utf8').replace(REPORT, '').split(WORK);
    const libraries = `set_include_path(${JSON.stringify(findProgram('php-libraries'))});`;
    const { run } = await notebookWith(libraries, boot, `%mark\n${work}`);
    const answers = [await run('%growth'), await run(`%growth ${leaked}`), await run('%top')];
    const [all, ofClass, top] = answers.map(({ facts }) => facts);
    expect(all.causes[0].path).toMatch(largest);
    expect(ofClass.causes[0].path).toMatch(keeper);
    if (otherKeeper !== null) expect(ofClass.causes[0].alsoKeptBy[0]).toMatch(otherKeeper);
    const causes = all.causes.slice(0, 5).filter(({ target }: any) => target !== null);
    const paths = [
      ...[...causes, ...top.dominators.slice(0, 5)].flatMap(({ path, target }) => [path, target]),
      ...causes.flatMap(({ holds, beside, alsoKeptBy }: any) => [holds[0].path, ...beside, ...alsoKeptBy]),
    ];
    for (const path of new Set(paths.filter(Boolean))) await run(`%top ${path}`);
  });
});
