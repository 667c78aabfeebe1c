import { appendFileSync } from 'node:fs';
import { describe } from 'vitest';
import { describeMissing, findProgram } from '../../tools/support/programs.mjs';

export type ProgramName =
  | 'php8.5'
  | 'php8.2'
  | 'php7.4'
  | 'jupyter'
  | 'jupyterlite'
  | 'chromium'
  | 'php-libraries'
  | 'composer'
  | 'phpunit'
  | 'nginx';

/**
 * A suite that needs real programs; its body gets their paths, in order:
 *
 *     describeWith(['php8.5'], 'the exported script', (php) => { it(...) });
 *
 * Without them the suite is skipped and named at the end of the run. In CI it fails.
 */
export function describeWith(names: ProgramName[], title: string, body: (...paths: string[]) => void): void {
  const missing = names.filter((name) => findProgram(name) === null);
  const reason = missing.map(describeMissing).join(' ');
  if (missing.length > 0) {
    if (process.env.CI === 'true') throw new Error(`"${title}" cannot run. ${reason}`);
    if (process.env.DTOR_TEST_SKIP_LOG) appendFileSync(process.env.DTOR_TEST_SKIP_LOG, `  ${title}: ${reason}\n`);
  }
  describe.skipIf(missing.length > 0)(title, () => body(...names.map((name) => findProgram(name) ?? '')));
}
