// Real packages, run on dtor and on real PHP. Nothing is recorded, because the packages' versions may differ between
// machines.
import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { readBytes } from '../../tools/conformance/cases.mjs';
import { runInProcess, SHORT_WARM_UPS } from '../../tools/conformance/run-case.mjs';
import { phpFlags } from '../../tools/support/programs.mjs';
import { describeWith } from '../support/needs.ts';
import { root, scratchFolder } from '../support/paths.ts';

const here = join(root, 'test', 'libraries');

function expectSameOutput(php: string, script: string, includePath: string) {
  const real = execFileSync(php, [...phpFlags, '-d', `include_path=${includePath}`, script], { encoding: 'latin1' });
  for (const warmUp of [undefined, ...SHORT_WARM_UPS]) {
    const { output, fault, auditProblems } = runInProcess(script, readBytes(script), {
      ini: [['include_path', includePath]],
      warmUp,
    });
    if (fault !== undefined) throw fault;
    expect(output, `with a warm-up of ${warmUp}`).toBe(real);
    expect(auditProblems).toEqual([]);
  }
}

describeWith(['php8.5', 'php-libraries'], "Debian's PHP libraries", (php, libraries) => {
  it.each(readdirSync(join(here, 'scripts')))('%s prints what it prints on real PHP', (name) => {
    expectSameOutput(php, join(here, 'scripts', name), libraries);
  });
});

describeWith(['php8.5', 'composer'], 'a project whose autoloader Composer generated', (php, composer) => {
  it.each([
    ['by rules', []],
    ['optimized', ['--classmap-authoritative']],
  ])('loads, %s', (_, options) => {
    const project = realpathSync(scratchFolder());
    cpSync(join(here, 'composer-project'), project, { recursive: true });
    const env = {
      ...process.env,
      COMPOSER_HOME: scratchFolder(),
      COMPOSER_ALLOW_SUPERUSER: '1',
      COMPOSER_DISABLE_NETWORK: '1',
    };
    execFileSync(composer, ['install', '--no-interaction', '--quiet', ...options], {
      cwd: project,
      env,
      stdio: 'pipe',
    });
    expectSameOutput(php, join(project, 'main.php'), '.');
  });
});
