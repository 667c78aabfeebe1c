import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { describeWith } from '../support/needs.ts';
import { writeTestNotebook } from '../support/notebooks.ts';
import { runDtor } from '../support/processes.ts';

describeWith(['php8.5'], 'dtor exec --verify', (php) => {
  const verify = (path: string, ...flags: string[]) => runDtor(['exec', '--verify', '--php', php, ...flags, path]);

  it('changes files again only with --in-place', async () => {
    const path = writeTestNotebook(['file_put_contents("log", "x", FILE_APPEND);', '%%compare\nunlink("keep.txt");']);
    const [log, keep] = ['log', 'keep.txt'].map((name) => join(dirname(path), name));
    writeFileSync(keep, 'kept');
    const { status, stdout } = await verify(path);
    expect([status, readFileSync(log, 'utf8'), existsSync(keep)]).toEqual([0, 'x', true]);
    expect(stdout).toMatch(/no PHP 7\.4 at hand[^]*no PHP 8\.2 at hand[^]*✓ PHP 8\.5/);
    expect((await verify(path, '--in-place')).status).toBe(0);
    expect([readFileSync(log, 'utf8'), existsSync(keep)]).toEqual(['xxx', false]);
  });

  it('fails, and names all that was not compared', async () => {
    const { status, stdout, stderr } = await verify(
      writeTestNotebook([
        'echo 1;',
        '%reset',
        'echo bin2hex(random_bytes(8));',
        '%%compare 8.5\necho hrtime(true);',
        '%reset',
        { source: 'nope();', metadata: { tags: ['raises-exception'] } },
        'echo 2;',
        '%php 7.4',
        'echo 3;',
      ]),
    );
    expect([status, stdout.split('✓').length - 1]).toEqual([1, 2]);
    expect(stderr).toContain(
      'not compared: cell 3 (PHP 8.5), the %%compare in cell 4 (PHP 8.5), ' +
        'cell 7 (after the error in cell 6), cell 9 (PHP 7.4)\n',
    );
  });

  it('refuses --in-place alone', async () => {
    const { status, stderr } = await runDtor(['exec', '--in-place', writeTestNotebook(['echo 1;'])]);
    expect([status, stderr]).toEqual([1, expect.stringContaining('--verify')]);
  });
});
