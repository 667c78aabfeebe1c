import { execFileSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, it, vi } from 'vitest';
import { describeWith } from '../support/needs.ts';
import { scratchFolder } from '../support/paths.ts';
import { NOISY, notebookWith } from '../support/session.ts';

afterEach(() => vi.unstubAllEnvs());

describeWith(['php8.2'], '%verify and php.ini', (php) => {
  // Debian's PHP has these three only through its ini files.
  const code = 'var_dump(ctype_digit("12"), iconv_strlen("é"), count(token_get_all("<?php 1;")));';

  it.each(['', '--in-place'])('loads its extensions, and takes none of its settings %s', async (flag) => {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'pre.php'), `<?php echo "prepended"; touch(__DIR__ . '/ran');`);
    writeFileSync(
      join(folder, 'php.ini'),
      `
      auto_prepend_file = "${folder}/pre.php"
      auto_append_file = "${folder}/pre.php"
      extension = no_such_extension
      extension = ctype
      precision = 3
      zend.assertions = -1
      zend.enable_gc = Off
      short_open_tag = Off
      date.timezone = Asia/Tokyo
      disable_functions = ini_get,strrev
      opcache.enable_cli = 1
      output_buffering = 4096`,
    );
    vi.stubEnv('PHPRC', folder);
    expect(execFileSync(php, ['-r', 'echo M_PI;'], { encoding: 'utf8', stdio: 'pipe' })).toMatch(/3\.14$/);
    const { run } = await notebookWith(
      '%php 8.2',
      code,
      'echo M_PI, strrev("ab"), date("H", 0), ob_get_level(), gc_enabled(), ini_get("zend.assertions"); ?><? echo 1;',
    );
    const { facts, text } = await run(`%verify --php ${php} ${flag}`);
    expect(facts.agrees, text).toBe(true);
    expect(existsSync(join(folder, 'ran'))).toBe(false);
  });
});

describeWith(['php8.5', 'php7.4'], '%verify of a %%compare', (php, oldPhp) => {
  async function verified(body: string, versions = '7.4 8.5') {
    vi.stubEnv('DTOR_PHP', `${php}:${oldPhp}`);
    return (await notebookWith(`%%compare ${versions}\n${body}`)).run('%verify --all');
  }

  it.each([
    "'abc' == 0",
    '(1 + 2) * 3 // nine',
    '"a\\n}\\n"',
    '__DIR__ . dirname(__FILE__)',
    'declare(strict_types=1); Dtor\\display(1); 2',
    'namespace A; use function Dtor\\html; [html("a")]',
  ])('checks the value of %s', async (body) => {
    const { facts, text } = await verified(body);
    expect(facts.agrees, text).toBe(true);
    expect(text).toContain('the same value, no output');
  });

  it('checks the output around a value', async () => {
    const { text } = await verified(`${NOISY} echo "a\n"; new Noisy`, '8.5');
    expect(text).toContain('agrees: the same value, the same 2 lines of output');
  });

  it('reports a value that differs', async () => {
    const { facts } = await verified('extension_loaded("phar")', '8.5');
    expect(facts.requests).toMatchObject([
      { agrees: false, diff: expect.stringMatching(/- +bool\(false\)\n\+ +bool\(true\)/) },
    ]);
  });
});
