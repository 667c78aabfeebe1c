import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { VERSIONS } from '../../kernel/php/runtime/versions/profiles.ts';
import { changesSection } from '../../tools/versions/changes.ts';
import { root, scratchFolder } from '../support/paths.ts';
import { NOISY, notebookWith, openNotebook } from '../support/session.ts';

describe('%php', () => {
  it('shows the version, and changes nothing', async () => {
    const { run } = await notebookWith('$a = 1;');
    expect((await run('%php')).facts.version).toBe('8.5');
    expect((await run('$a')).result).toBe('1');
  });

  it('switches in a new request, which keeps declarations', async () => {
    const { run } = await notebookWith('$a = 1; function version() { return PHP_MAJOR_VERSION; }');
    expect((await run('%php 7.4\necho version(), isset($a) ? "kept" : "gone";')).stdout).toBe('7gone');
    expect((await run('%reset\n%php')).facts.version).toBe('7.4');
  });

  it('drops and names a declaration that the version cannot read', async () => {
    const { run } = await notebookWith(NOISY, 'class Plain {}');
    expect((await run('%php 7.4')).text).toMatch(/PHP 7\.4 cannot compile.*Noisy/);
    expect((await run('var_dump(class_exists("Noisy"), class_exists("Plain"));')).stdout).toBe(
      'bool(false)\nbool(true)\n',
    );
  });

  it.each(['8.3', '8.3.12', '8.3.x', 'php8.3', '8.3.6-0ubuntu0.24.04.1', '8.3.0RC1'])(
    'takes %s for 8.3',
    async (word) => {
      expect((await openNotebook().run(`%php ${word}\necho PHP_MINOR_VERSION;`)).stdout).toBe('3');
    },
  );

  it.each(['5.6', '7.3.33', '8', '8.30', '8.6', 'latest'])('refuses %s, and lists what it models', async (word) => {
    expect((await openNotebook().attempt(`%php ${word}`)).outcome.message).toContain(
      `7.4, 8.0, 8.1, 8.2, 8.3, 8.4 and 8.5, not ${word}`,
    );
  });
});

describe('%%compare', () => {
  it('runs the cell as a whole script under each version', async () => {
    const { facts, text } = await openNotebook().run(
      '%%compare\nclass A { function __destruct() { echo "gone"; } }\n$a = new A;\nthrow new Error("no")',
    );
    const death =
      '\nFatal error: Uncaught Error: no in cell 1:4\nStack trace:\n#0 {main}\n  thrown in cell 1 on line 4\n';
    expect(facts.results).toEqual([
      { version: '7.4', output: death, exitStatus: 255 },
      ...VERSIONS.slice(1).map((version) => ({ version, output: `${death}gone`, exitStatus: 255 })),
    ]);
    expect(text).toMatch(/PHP 8\.0 to 8\.5\n[^]*\* gone[^]*Since 8\.0: An uncaught exception/);
  });

  it.each([
    "'abc' == 0",
    "('abc' == 0) // comment",
    "<?php\n'abc' == 0",
    "```php\n$a = 'abc';\n$a == 0\n```",
    "> 'abc' == 0\n= false",
    "declare(strict_types=1); namespace A; 'abc' == 0",
  ])('shows the value of %j under each version', async (body) => {
    const { facts, text } = await openNotebook().run(`%%compare\n${body}`);
    expect([facts.same, facts.results.map(({ value }) => value)]).toEqual([false, ['true', ...Array(6).fill('false')]]);
    expect(text).toContain('PHP 7.4\n* => true\nPHP 8.0 to 8.5\n* => false\nSince 8.0: A number');
  });

  it.each([
    // Each of these meets other changes too, which make no difference to it.
    [
      '',
      "class A { function __destruct() {} } $a = new A; @$a->a = $a; $a = 1 == 'a'; echo gc_collect_cycles();",
      ['8.1 collectorReruns'],
    ],
    [
      '',
      'class A { function __destruct() { echo 1; } } $a = new A; throw new Error;',
      ['8.0 destructsAfterUncaughtException'],
    ],
    ['', "echo match (1) { 1 => 'a' };", ['8.0 match']],
    ['', "echo (int) function_exists('array_find');", ['8.4 array_find()']],
    ['7.4 8.5', "var_dump(0 == 'a', 0.1 + 0.2);", ['8.0 comparesNumbersWithTextAsText', '8.0 dumpsShortestFloats']],
    ['8.5 8.0', "echo @iterator_count([]), 'a';", ['8.2 iteratorFunctionsTakeArrays']],
    ['', 'class A {} $a = new A; $a->b = 1;', ['8.2 message']],
    ['8.1 8.2', 'echo PHP_VERSION;', ['8.2 versionNumber']],
    ['', 'echo random_int(0, 1 << 40), mt_rand();', []],
  ])('finds the changes that explain %j: %s', async (versions, body, expected) => {
    const { facts } = await openNotebook().run(`%%compare ${versions}\n${body}`);
    const found = facts.differences.flatMap(({ changes }) => changes.map(({ since, name }) => `${since} ${name}`));
    expect(found.map((change) => change.split(' ', 2).join(' ')).toSorted()).toEqual(expected);
  });

  it('names no change where a script differs from itself', async () => {
    const { facts, text } = await openNotebook().run('%%compare 8.4 8.5\necho hrtime(true);');
    expect(facts.differences).toEqual([{ from: '8.4', to: '8.5', changes: [], unexplained: 'varies' }]);
    expect(text).toContain('does not act alike twice');
  });

  it('groups the versions that agree into ranges', async () => {
    const { text } = await openNotebook().run('%%compare\necho (int) in_array(PHP_MINOR_VERSION, [1, 2, 3, 5]);');
    expect(text.match(/^PHP .*/gm)).toEqual(['PHP 7.4, 8.0 and 8.4', 'PHP 8.1 to 8.3 and 8.5']);
  });

  it('shows a value as a cell does, before the shutdown', async () => {
    const { run } = openNotebook();
    const code = 'class A { public $b = [1.0, "é"]; function __destruct() { echo "gone"; } } echo "a"; $a = new A';
    const { facts, text } = await run(`%%compare 8.2 8.5\n${code}`);
    expect(facts.results[0]).toEqual({
      version: '8.2',
      output: 'agone',
      exitStatus: 0,
      value: (await run(code)).result,
    });
    expect(text).toMatch(/a\n *=> A#1 .*\n *gone\nThere is no difference\.$/);
    expect((await run('%%compare 8.5\nvar_dump(1)')).facts.results[0]).not.toHaveProperty('value');
    expect((await run('%%compare 8.5\nnull')).facts.results[0].value).toBe('null');
  });

  it.each([
    "Dtor\\display('abc' == 0);",
    "[...range(1, 200), 'abc' == 0]",
    "str_repeat('a', 20000) . (int) ('abc' == 0)",
  ])('sees the difference in %s', async (body) => {
    const { facts, text } = await openNotebook().run(`%%compare\n${body}`);
    expect(facts.same).toBe(false);
    expect(text).not.toContain('no difference');
  });

  it.each(['array_fill(0, 2000, range(1, 2000))', 'array_fill(0, 1000, str_repeat("a", 1000000))'])(
    'gives no answer on %s, which it cannot read whole',
    async (body) => {
      expect((await openNotebook().attempt(`%%compare\n${body}`)).outcome.message).toContain('too much to compare');
    },
  );

  it('says how to compare a value, where nothing was shown', async () => {
    expect((await openNotebook().run("%%compare\n'abc' == 0;")).text).toContain('leave out the last semicolon');
  });

  it('leaves the notebook and the files alone', async () => {
    const file = join(scratchFolder(), 'log');
    const { run } = await notebookWith(NOISY, '$a = new Noisy;');
    const { facts, stdout } = await run(
      `%%compare 8.5 8.2\nfile_put_contents('${file}', 'x'); $a = new stdClass; var_dump(class_exists('Noisy')); exit;`,
    );
    expect([stdout, facts.same, facts.results[0].output, existsSync(file)]).toEqual(['', true, 'bool(false)\n', false]);
    expect((await run('echo spl_object_id(new stdClass); unset($a);')).stdout).toBe('2gone: it\n');
  });

  it('shows a syntax error as one of the results, and output as text', async () => {
    const { facts, html } = await openNotebook().run('%%compare 7.4 8.2\necho null?->a, "<b>";');
    expect(facts.results.map(({ output }) => output)).toEqual([expect.stringContaining('Parse error'), '<b>']);
    expect(html).not.toContain('<b>');
  });

  it('can be interrupted, and stops a flood', async () => {
    const { run, attempt } = await notebookWith('$a = 1;');
    expect((await attempt('%%compare\nwhile (true);', { interruptAfterPolls: 3 })).outcome.name).toBe('Interrupted');
    expect((await attempt('%%compare\nwhile (true) echo str_repeat("x", 9999);')).outcome.message).toContain(
      'more than 2 MB',
    );
    expect((await run('$a')).result).toBe('1');
  });

  it.each(['%%compare 9\necho 1;', '%%compare'])('refuses %j', async (cell) => {
    expect((await openNotebook().attempt(cell)).outcome.name).toBe('UsageError');
  });
});

it('docs/versions.md lists every change', () => {
  expect(readFileSync(join(root, 'docs/versions.md'), 'utf8'), 'run npm run docs:versions').toContain(changesSection());
});
