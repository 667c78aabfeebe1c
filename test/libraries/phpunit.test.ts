// Debian's phpunit executable, on dtor and on real PHP. It reads phpunit.xml, checks it against its schema (which finds
// one unknown option), and writes a report in XML.
import { cpSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { phpFlags } from '../../tools/support/programs.mjs';
import { describeWith } from '../support/needs.ts';
import { dtor, root, scratchFolder } from '../support/paths.ts';
import { run } from '../support/processes.ts';

describeWith(['php8.5', 'phpunit', 'php-libraries'], 'the phpunit executable', (php, phpunit, libraries) => {
  it.each([
    ['a suite with a failure', [], 1],
    ['the tests that pass', ['--filter', 'testTotal', '--testdox'], 0],
  ])('runs %s as on real PHP', async (_, options, expectedStatus) => {
    const cwd = realpathSync(scratchFolder());
    cpSync(join(root, 'test/libraries/phpunit-project'), cwd, { recursive: true });
    const withoutTimes = (text: string) => text.replace(/^Time: .*| time="[\d.]+"/gm, '');

    async function runOn(command: string, flags: string[]) {
      // This release of PHPUnit is older than PHP 8.5, which deprecates some of its code.
      const settings = ['-d', `include_path=${libraries}`, '-d', 'error_reporting=8191'];
      const { status, stdout } = await run(command, [...flags, ...settings, phpunit, ...options], { cwd });
      const report = readFileSync(join(cwd, 'report.xml'), 'utf8');
      rmSync(join(cwd, 'report.xml'));
      return { status, stdout: withoutTimes(stdout), report: withoutTimes(report) };
    }

    const real = await runOn(php, phpFlags);
    expect(real).toMatchObject({ status: expectedStatus, stdout: expect.stringContaining('noSuchOption') });
    expect(await runOn(process.execPath, [dtor, 'run'])).toEqual(real);
  });
});
