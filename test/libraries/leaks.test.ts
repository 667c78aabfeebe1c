// Leaks in real frameworks: %why names the keeper, and its fix frees the objects on real PHP.
// Each framework takes ten seconds to start, so all but PHPUnit need DTOR_ALL_FRAMEWORKS=1.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { phpFlags } from '../../tools/support/programs.mjs';
import { describeWith } from '../support/needs.ts';
import { dtor, root, scratchFolder } from '../support/paths.ts';
import { run as runProcess } from '../support/processes.ts';
import { notebookWith } from '../support/session.ts';

const UNIT_OF_WORK = "->unitOfWork->identityMap['Customer'][*]";
/** `end` is where the script goes on to clean up by itself. `live` counts the leaked objects. */
const LEAKS = [
  {
    file: 'test/libraries/leaks/phpunit.php',
    of: 'Fixture',
    keeper: '$suite->tests[0]->tests[*]->fixture',
    live: 'Fixture::$live',
  },
  {
    file: 'test/libraries/leaks/doctrine.php',
    of: 'Customer',
    keeper: `$em${UNIT_OF_WORK}`,
    live: '200 - Customer::$freed',
  },
  {
    file: 'bench/frameworks/symfony-worker.php',
    end: '$em = $container',
    of: 'Customer',
    keeper: `$container->services['Doctrine\\ORM\\EntityManager']${UNIT_OF_WORK}`,
    live: '200 - Customer::$freed',
  },
  {
    file: 'bench/frameworks/laravel-worker.php',
    end: 'Event::forget',
    of: 'Report',
    keeper: "$app->instances['events']->listeners['invoice.paid'][*] → use ($listener) → use ($report)",
    live: '200 - Report::$freed',
  },
];

describeWith(['php8.5', 'phpunit', 'php-libraries'], 'a leak in a framework', (php, phpunit, libraries) => {
  it.each(process.env.DTOR_ALL_FRAMEWORKS ? LEAKS : LEAKS.slice(0, 1))(
    '$file',
    async ({ file, end, of, keeper, live }) => {
      const whole = readFileSync(join(root, file), 'utf8');
      const work = whole.slice(0, end === undefined ? undefined : whole.indexOf(end));
      const { run } = await notebookWith(`set_include_path('${libraries}');`, work);
      const { facts, html } = await run(`%why ${of}`);
      expect(facts.keepers[0].path).toBe(keeper);

      const script = join(scratchFolder(), 'fixed.php');
      writeFileSync(script, `${work}\necho '@', ${live}; ${facts.fix} echo ' ', ${live};`);
      const printed = execFileSync(php, [...phpFlags, '-d', `include_path=${libraries}`, script], { encoding: 'utf8' });
      expect(printed.split('@').at(-1)).toBe(`${facts.count} 0`);

      for (const report of [html, (await run('%graph')).html]) {
        const svg = Buffer.from(/base64,([^"]*)/.exec(report)![1], 'base64').toString();
        expect(Number(/width="(\d+)"/.exec(svg)![1])).toBeLessThan(1000);
        expect(svg).toContain(`${of}#`);
      }
    },
  );

  it('fails a test of real PHPUnit, with the keeper and the fix', async () => {
    const settings = ['-d', `include_path=${libraries}`, '-d', 'error_reporting=8191'];
    const test = join(root, 'test/libraries/leaks/FreedTest.php');
    const { stdout } = await runProcess(process.execPath, [dtor, 'run', ...settings, phpunit, test], {
      cwd: scratchFolder(),
    });
    expect(stdout).toMatch(/is alive because .*->listeners\[0\] → use \(\$page\) holds it/);
    expect(stdout).toContain('unset($this->listeners[0]);');
    expect(stdout).toMatch(/Tests: 2, .*Failures: 1/);
  });
});
