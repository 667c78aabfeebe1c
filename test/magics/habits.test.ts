// What users bring from IPython.
import { mkdirSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { diffOutputs } from '../../kernel/node/notebook/comparison.ts';
import { describeWith } from '../support/needs.ts';
import { scratchFolder } from '../support/paths.ts';
import { NOISY, notebookWith, openNotebook } from '../support/session.ts';

const SETUP = `${NOISY}\n$a = new Noisy; $a->other = ['b c' => 7]; $none = null; const LIMIT = 3;`;

describe('a question', () => {
  it.each([
    ['$a?', 'refcount 1'],
    ['  $a??  ', 'refcount 1'],
    ['?$a', 'refcount 1'],
    ["$a->other['b c']?", '= 7'],
    ['strlen?', 'strlen(string $string): int'],
    ['\\strlen()?', 'strlen(string $string): int'],
    ['Noisy?', 'class Noisy {'],
    ['Noisy::__construct?', "$name = 'it'"],
    ['LIMIT?', 'LIMIT = 3'],
    ['%pinfo LIMIT', 'LIMIT = 3'],
    ['%graph?', '--holders'],
    ['?%graph', '--holders'],
    ['refcount?', '%refcount TARGET'],
    ['%%step?', 'Example:'],
    ['?', '%whatif CODE'],
    ['$missing?', '$missing was not found.'],
    ['$missing->gc?', 'was not found.'],
    ['strlen?\r\n', 'strlen(string'],
  ])('%j is answered', async (code, expected) => {
    expect((await (await notebookWith(SETUP)).run(code)).text).toContain(expected);
  });

  it('stands between statements and magics, and is not exported', async () => {
    const { run } = openNotebook();
    const { allFacts, stdout } = await run('$n = 1;\n$n?\n$n++;\n$n?\nstrlen?\n%%time?\necho __LINE__;\n%export');
    expect(allFacts.map(({ magic }) => magic)).toEqual(['%pinfo', '%pinfo', '%pinfo', '%help', '%export']);
    expect([allFacts[0].description, allFacts[1].description, stdout]).toEqual(['$n = 1', '$n = 2', '7']);
    expect(allFacts[4].script).not.toContain('$n?');
  });

  it('runs no PHP', async () => {
    const { run } = await notebookWith(
      'spl_autoload_register(fn() => print "loaded"); $m = new class { function __get($n) { echo "got"; } };',
    );
    expect((await run('Unknown?\n$m->x?')).stdout).toBe('');
  });

  it.each([
    ['$a?\nprint "y":\nprint "n";', 'y'],
    ['$a?\n$none?\nprint 1:print 2:print 3;', '2'],
    ['$none??\nprint "y";', 'y'],
    ['echo\n$a?\n1:2;', '1'],
    ['echo $none\n?LIMIT\n:4;', '4'],
    ['echo match (1) { 1 => true }\n?LIMIT\n:4;', '3'],
    ['function f():\n?int\n{ return 5; } echo f();', '5'],
    ['echo "\nwhy?\n";', '\nwhy?\n'],
    ['echo <<<T\nwhy?\nT;', 'why?'],
    ['/*\nwhy?\n*/ echo 1;', '1'],
    ['echo 1;\n?>\nwhy?\n', '1why?\n'],
    ['<p>\nwhy?\n</p>', '<p>\nwhy?\n</p>'],
  ])('%j is PHP', async (code, printed) => {
    const { stdout, allFacts } = await (await notebookWith(SETUP)).run(code);
    expect([stdout, allFacts]).toEqual([printed, []]);
  });

  it('leaves a conditional with a mistake a parse error', async () => {
    const { outcome, allFacts } = await (await notebookWith(SETUP)).attempt('$a?\n1 :\n2 +* 3;');
    expect([outcome.name, allFacts]).toEqual(['ParseError', []]);
  });
});

describe('%time and %%time', () => {
  it('run the code once, keep its variables and show its value', async () => {
    const { run } = await notebookWith('$n = 0;');
    const { result, facts, text } = await run('%time usleep(30000); ++$n');
    expect([result, facts.magic]).toEqual(['1', '%time']);
    expect(facts.wallSeconds).toBeGreaterThan(0.025);
    expect(text).toMatch(/CPU time: [\d.]+ [mµ]?s\. Wall time: [\d.]+ m?s/);
    expect((await run('%%time\nusleep(30000);\n++$n')).facts.wallSeconds).toBeGreaterThan(0.025);
    expect((await run('$n')).result).toBe('2');
  });

  it('takes a cell with magics in it, and keeps its line numbers', async () => {
    const { allFacts, stdout } = await openNotebook().run('%%time\n<?php\n$a = [1];\n%who\necho __LINE__;');
    expect([allFacts.map(({ magic }) => magic), stdout]).toEqual([['%who', '%%time'], '5']);
  });

  it.each(['%time throw new Exception', '%%time\nthrow new Exception;'])('%j fails, with no time', async (code) => {
    const { attempt, run } = openNotebook();
    const { outcome, allFacts } = await attempt(code);
    expect([outcome.name, allFacts, (await run('1')).allFacts]).toEqual(['Exception', [], []]);
  });

  it('do not fail --check', async () => {
    const { run } = openNotebook();
    const outputs = async () => (await run('%time 1;')).displays.map((data) => ({ output_type: 'display_data', data }));
    expect(diffOutputs(await outputs(), await outputs(), '/')).toBeNull();
  });
});

describeWith(['php8.5'], 'timed code', (php) => {
  it('is exported and verified', async () => {
    const { run } = await notebookWith(NOISY, '%time $a = new Noisy("a")\n%time echo 1;', '%%time\n$a = null;');
    expect((await run('%export')).facts.script).toMatch(/new Noisy\("a"\);[^]*echo 1;[^]*\$a = null;/);
    expect((await run(`%verify --php "${php}"`)).facts.agrees).toBe(true);
  });
});

describe('%load', () => {
  function fileWith(content: string | Buffer, name = 'my job.php'): string {
    const path = join(scratchFolder(), name);
    writeFileSync(path, content);
    return path;
  }

  it.each([
    ['<?php\ndeclare(strict_types=1);\necho "é";\n', 'é'],
    ['\ufeff<?php\r\necho 1;\r\n?>\r\n', '1'],
    ['#!/usr/bin/env php\n<?php echo 2;', '2'],
    ['<p><?= 3 ?></p>', '<p>3</p>'],
    ['Total: <?php echo 4;', 'Total: 4'],
    ['\n<b>6</b>', '\n<b>6</b>'],
    ['<?= 7 ?>', '7'],
    ['echo 5;', '5'],
  ])('gives a cell that prints what %j does, and runs nothing itself', async (content, printed) => {
    const { attempt, run } = openNotebook();
    const { outcome, stdout } = await attempt(`%load "${fileWith(content)}"`);
    expect([stdout, (await run(outcome.newText)).stdout]).toEqual(['', printed]);
  });

  it('keeps the rest of the cell, and does not run what needs the file', async () => {
    const line = `%load ${fileWith('<?php function f() {}').replace(/\.php$/, '')}`;
    const { outcome } = await openNotebook().attempt(`$a = 1;\n${line}\nf();\n%shutdown`);
    expect(outcome).toEqual({ status: 'ok', newText: `$a = 1;\n// ${line}\n<?php function f() {}\nf();\n%shutdown` });
  });

  it('says why it cannot', async () => {
    const huge = fileWith('');
    truncateSync(huge, 2 ** 30);
    const reasons = [
      [join(scratchFolder(), 'missing.php'), 'no such file'],
      [scratchFolder(), 'it is not a file'],
      [fileWith(Buffer.from('<?php echo "\xe9";', 'latin1')), 'not UTF-8'],
      [huge, 'a cell may have 4,000,000 bytes'],
    ];
    for (const [path, reason] of reasons) {
      expect((await openNotebook().attempt(`%load "${path}"`)).outcome.message).toContain(reason);
    }
  });

  it('completes paths', () => {
    const file = fileWith('', 'job.php');
    mkdirSync(file.replace('.php', 's'));
    const stem = file.replace('.php', '');
    const code = `%load ${stem}`;
    const { matches } = openNotebook().session.complete(code, code.length);
    expect(matches.map(({ text }: any) => text)).toEqual([file, `${stem}s/`]);
  });
});

it.each([
  ['html', '<p>It\'s "é" <?php echo 1; ?> <?php echo 2;</p>\n%who\nwhy?'],
  ['markdown', '```php\n<?php echo 1;\n```'],
  ['markdown', '> a quote\n> of two lines'],
])('%%%%%s shows its body as it stands', async (kind, body) => {
  const { displays, stdout } = await openNotebook().run(`%%${kind}\n${body}`);
  expect([displays, stdout]).toEqual([[{ 'text/plain': body, [`text/${kind}`]: body }], '']);
});

it('%lsmagic names every magic, by its kind', async () => {
  const { text, facts } = await openNotebook().run('%lsmagic');
  const [, line, , cell] = text.split('\n').map((each) => each.split('  '));
  expect([...cell, ...line]).toEqual(facts.magics.map(({ name }: any) => name).sort());
  expect([line.includes('%time'), cell.includes('%%time')]).toEqual([true, true]);
});
