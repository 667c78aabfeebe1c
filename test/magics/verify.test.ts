import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { phpFlags } from '../../tools/support/programs.mjs';
import { describeWith } from '../support/needs.ts';
import { scratchFolder } from '../support/paths.ts';
import { NOISY, notebookWith, openNotebook } from '../support/session.ts';

afterEach(() => vi.unstubAllEnvs());

/** Its cells may fail. */
async function after(...cells: string[]) {
  const notebook = openNotebook();
  for (const cell of cells) await notebook.attempt(cell);
  return notebook;
}

describe('%export FILE', () => {
  it('replaces an earlier export, and any other file only by force', async () => {
    const file = join(scratchFolder(), 'my script.php');
    const { run, attempt } = await notebookWith('echo "é";');
    writeFileSync(file, 'precious');
    expect((await attempt(`%export "${file}"`)).outcome.message).toContain('--force');
    expect(readFileSync(file, 'utf8')).toBe('precious');
    await run(`%export "${file}" --force\necho 2;\n%export "${file}"`);
    expect(readFileSync(file, 'utf8')).toMatch(/^<\?php\n[^]*echo "é";[^]*echo 2;/);
  });

  it('says why it cannot write', async () => {
    const { outcome } = await openNotebook().attempt(`%export "${join(scratchFolder(), 'missing', 'a.php')}"`);
    expect(outcome.message).toMatch(/cannot write .*: no such file or directory/);
  });
});

describeWith(['php8.5'], 'the exported script', (php) => {
  it.each<[string, string[], string]>([
    [
      'results and comments',
      ['$a = 1 + (2) // three', '$a # shown', 'if ($a) echo $a // last', '(print "#") // x'],
      '3#',
    ],
    [
      'kept declarations',
      [
        NOISY,
        '/** Doc */ #[A] final class B extends Noisy {}',
        '%reset',
        'new B((new ReflectionClass("B"))->getDocComment());',
      ],
      'gone: /** Doc */\n',
    ],
    [
      'a kept declaration that is replaced',
      ['function f() { echo 1; }', '%reset', 'function f() { echo 2; } f();'],
      '2',
    ],
    [
      'a cell that is run again',
      ['use A\\B; class C {} echo B::class;', 'use A\\B, A\\D; class C {} echo D::class;'],
      'A\\BA\\D',
    ],
    ['one namespace', ['namespace A; \\Dtor\\graph();', 'echo __NAMESPACE__;', 'namespace A; echo 1;'], 'A1'],
    [
      'global code and namespaces',
      ['echo 0;', 'namespace A; class C {}', 'namespace B { echo __NAMESPACE__; }', 'echo A\\C::class;'],
      '0BA\\C',
    ],
    [
      'kept imports that clash',
      [
        'use A\\X; function f() { return X::class; }',
        'namespace { use B\\X; function g() { return X::class; } }',
        '%reset',
        'echo f(), g();',
      ],
      'A\\XB\\X',
    ],
    [
      'strict types',
      ['declare(strict_types=1);', 'declare(strict_types=1); try { strlen(1); } catch (TypeError) { echo "strict"; }'],
      'strict',
    ],
    ['text outside the tags', ['?>a', '<?= 1 ?>', 'echo "?>";'], 'a1?>'],
    ['code that did not compile', ['echo 1;', 'echo 2 3;', 'echo 4; break;', 'echo 5;'], '15'],
    [
      'magics',
      [NOISY, '$a = new Noisy; $a->other = $a;\n%whatif echo 1\nunset($a);\n%gc --commit\necho "end";'],
      'gone: it\nend',
    ],
  ])('has %s', async (_, cells, expected) => {
    const { run } = await after(...cells);
    const { facts } = await run('%export');
    expect(execFileSync(php, phpFlags, { input: facts.script, encoding: 'utf8' })).toBe(expected);
    expect((await run(`%verify --php ${php}`)).facts).toMatchObject({ agrees: true, diff: '' });
  });
});

describeWith(['php8.5', 'php7.4'], '%verify', (php, oldPhp) => {
  const verify = async (...cells: string[]) => (await after(...cells)).run(`%verify --php ${php}`);

  it('agrees, names the version, and changes nothing', async () => {
    const { run } = await notebookWith(
      NOISY,
      '$a = new Noisy; echo $missing, __LINE__, __DIR__; var_dump(new Exception);',
    );
    const { facts, text, stdout } = await run(`%verify --php ${php}`);
    expect([facts.agrees, stdout]).toEqual([true, '']);
    expect(text).toMatch(/PHP 8\.5\.\d+ agrees/);
    expect((await run('unset($a);')).stdout).toBe('gone: it\n');
  });

  it('reports a real disagreement, at shutdown and with the places of cells: a sine', async () => {
    const { facts, text } = await verify(
      '$angle = 2.5;',
      'register_shutdown_function(fn () =>\n  var_dump(sin($angle), $missing));',
    );
    expect(facts.agrees).toBe(false);
    expect(text).toMatch(/PHP 8\.5\.\d+ disagrees/);
    expect(facts.diff).toMatch(/in cell 2 on line 2\n- float\(0\.5984721441039564\)\n\+ float\(0\.5984721441039565\)/);
  });

  it.each([
    'throw new Exception("no");',
    'function f() { $b = new Noisy; nope(); } f();',
    'ob_start(); echo 1; nope();',
    'set_exception_handler(fn () => print "taken"); nope();',
    'if (true) { class Noisy2 extends Closure {} }',
  ])('ends at %s', async (failing) => {
    const { facts } = await verify(NOISY, '$a = new Noisy; echo "before";', failing, 'echo "after";');
    expect(facts).toMatchObject({ agrees: true, omissions: [expect.stringContaining('cell 3')] });
  });

  it('checks the request that exit has just ended', async () => {
    expect((await verify(NOISY, '$a = new Noisy; exit(3);')).text).toContain(
      '1 line of output, shutdown included, and exit status 3',
    );
  });

  it.each<[RegExp, string[]]>([
    [/class A was redeclared in cell 2/, ['class A {}', 'class A { public $b; }']],
    [/random_bytes\(\).*randomness/, ['echo bin2hex(random_bytes(16));']],
    [/hrtime\(\).*the clock/, ['echo hrtime(true);']],
    [/reads input/, ['fgets(STDIN);']],
    [/print something else/, ['echo (int) function_exists("later");', 'function later() {}']],
  ])('has no verdict where %s', async (reason, cells) => {
    expect((await verify(...cells)).facts).toMatchObject({ agrees: null, reason: expect.stringMatching(reason) });
  });

  it('has no verdict after an interrupt, from another version, or without php', async () => {
    const { run, attempt } = await notebookWith('echo 1;');
    expect((await run(`%verify --php ${oldPhp}`)).facts).toMatchObject({
      agrees: null,
      reason: expect.stringMatching(/another version, 7\.4.*%php 7\.4/),
    });
    expect((await run('%verify --php ./no-such-php')).facts.reason).toContain('no-such-php');
    vi.stubEnv('DTOR_PHP', '').stubEnv('PATH', scratchFolder());
    expect((await run('%verify')).facts.reason).toContain('no php on PATH');
    await attempt('while (true);', { interruptAfterPolls: 2 });
    expect((await run(`%verify --php ${php}`)).facts.reason).toBe('cell 5 was interrupted');
  });

  it('stops a PHP that does not end', async () => {
    const { run, attempt } = await notebookWith(
      'while (!function_exists("Dtor\\\\display") || (new ' +
        'ReflectionFunction("Dtor\\\\display"))->isUserDefined()) usleep(1000);',
    );
    expect((await run(`%verify --php ${php} --timeout 1`)).facts.reason).toMatch(
      /on PHP 8\.5\.\d+, the script ran for more than 1 s/,
    );
    expect((await attempt(`%verify --php ${php}`, { interruptAfterPolls: 30 })).outcome.name).toBe('Interrupted');
  });

  it('really runs the script, once, only with --in-place', async () => {
    const file = join(scratchFolder(), 'log');
    const { run } = await notebookWith(`file_put_contents('${file}', 'x', FILE_APPEND);`);
    expect((await run(`%verify --php ${php}`)).facts.agrees).toBe(true);
    expect(readFileSync(file, 'utf8')).toBe('x');
    expect((await run(`%verify --php ${php} --in-place`)).facts.agrees).toBe(true);
    expect(readFileSync(file, 'utf8')).toBe('xx');
  });

  it('checks every request and comparison with --all, each on the PHP of its version', async () => {
    vi.stubEnv('DTOR_PHP', `${php}:${oldPhp}`);
    const { facts } = await (
      await after('echo 1;', '%%compare 7.4\necho $a;', '%php 7.4', 'echo 0 == "a";')
    ).run('%verify --all');
    expect(facts.agrees).toBe(true);
    expect(facts.requests.map((each) => each.php.slice(0, 3))).toEqual(['8.5', '7.4', '7.4']);
  });
});
