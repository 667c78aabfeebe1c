import { execFileSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { phpFlags } from '../../tools/support/programs.mjs';
import { describeWith } from '../support/needs.ts';
import { notebookWith, openNotebook } from '../support/session.ts';

describeWith(['php8.5'], 'a pasted file', (php) => {
  it.each([
    '<!DOCTYPE html>\n<html>\n<body>\n<?php echo __LINE__; ?>\n</body>\n</html>\n',
    '<ul>\n<?php foreach ([1, 2] as $n): ?>\n  <li><?= $n ?></li>\n<?php endforeach ?>\n</ul>',
    '  <p>é, no PHP</p>',
    'Hello, <?= "you" ?>!',
    "Don't panic &mdash; it's <?php echo 42;",
    "Don't <?php echo 42;",
    '<style>a { width: 5\n%; }</style><?PHP echo 1 ?>\n%d items\n',
    '#!/usr/bin/env php\n<?php\necho __LINE__;',
    '#!/usr/bin/env php\n<b><?= __LINE__ ?></b>',
    '<?php\necho 1;\n?>\n\n<?php\necho __LINE__;\n?>\n',
    '<?php echo 1; __halt_compiler();\n%who\n"',
  ])('%j prints what PHP prints, and so does its export', async (text) => {
    const { run } = openNotebook();
    const printed = execFileSync(php, phpFlags, { input: text, encoding: 'utf8' });
    expect(await run(text)).toMatchObject({ stdout: printed, displays: [] });
    expect((await run(`%verify --php ${php}`)).facts.agrees).toBe(true);
  });
});

describe('pasted blocks', () => {
  it.each([
    ['// index.php\n<?php\necho __LINE__;', '3'],
    ['<?php\nfunction f() { return 1; }\n\n<?php\necho f(), __LINE__;', '15'],
    ['$a = 1;\n<?= $a ?>', '1'],
    ['```php title="a.php"\n<?php\necho 1;\n```\n\n```php\n<?php\necho __LINE__;\n```', '18'],
    ['```html\n<b><?= __LINE__ ?></b>\n```', '<b>2</b>\n'],
    ["print '<?php'", '<?php'],
    ['print "<?= 1; <?php "', '<?= 1; <?php '],
    ['echo <<<T\n<?php\nT;', '<?php'],
    ['/* <?php */ echo 1;', '1'],
  ])('%j prints %j', async (code, printed) => {
    expect((await openNotebook().run(code)).stdout).toBe(printed);
  });

  it.each([
    'echo "<?php" 1;',
    'echo 1\n<?php echo 2;',
    'class A {\n<?php',
    '$a = ;\n?><b><?php echo 1;',
    'f()\n<?php echo 1;',
    "echo '<?php",
  ])('never prints the broken code %j as text', async (code) => {
    expect(await openNotebook().attempt(code)).toMatchObject({ stdout: '', outcome: { name: 'ParseError' } });
  });

  it.each(['for sale: ', 'It costs $five: ', 'Total: 5; tax '])(
    'says how to print %j, which could be code',
    async (text) => {
      const { attempt, run } = openNotebook();
      const { traceback } = (await attempt(`${text}<?= 1 ?>`)).outcome;
      expect(traceback.at(-1)).toMatch(/tag on line 1 was read as PHP.*put \?> in front/);
      expect((await run(`?>${text}<?= 1 ?>`)).stdout).toBe(`${text}1`);
    },
  );
});

describe('a magic after a closing tag', () => {
  it.each([
    ['<?php\n$a = new stdClass;\n?>\n%refcount $a', ''],
    ['<?php\r$a = new stdClass;\r?>\r%refcount $a\recho __LINE__;', '5'],
    ['<?php $a = new stdClass ?> \r\n\r\n%refcount $a\r\necho __LINE__;', '4'],
    ['<?php $a = new stdClass ?>\n<p>a</p>\n%refcount $a\n<p><?= __LINE__ ?></p>', '<p>a</p>\n<p>4</p>'],
  ])('runs in %j', async (code, stdout) => {
    expect(await openNotebook().run(code)).toMatchObject({ stdout, facts: { refcount: 1 } });
  });

  it('is refused inside a block', async () => {
    const { outcome } = await openNotebook().attempt('<?php if (true): ?>\n%who\n<?php endif ?>');
    expect(outcome.message).toContain('Line 2 has a magic inside a block');
  });
});

describe('a namespace from an earlier cell', () => {
  const tracebackOf = async (...cells: string[]) => {
    const { attempt } = await notebookWith('1;', 'namespace App;', ...cells.slice(0, -1));
    return (await attempt(cells.at(-1)!)).outcome.traceback.join('\n');
  };

  it.each([
    [['new stdClass'], 'stdClass'],
    [['missing();'], 'missing'],
    [['Dtor\\graph();'], 'Dtor\\graph'],
    [['echo MISSING;'], 'MISSING'],
    [['class Failure extends Exception {}'], 'Exception'],
    [['class Bag implements Countable {}'], 'Countable'],
    [['function f(Closure $c) {}', 'f(fn () => 1);'], 'Closure'],
    [['try { intdiv(1, 0); } catch (Missing | Error $e) {}'], 'Error'],
    [['function f() { try { intdiv(1, 0); } catch (Throwable) {} }', '%reset', 'f();'], 'Throwable'],
  ])('is named when %j fails', async (cells, name) => {
    expect(await tracebackOf(...cells)).toContain(`means App\\${name} here, because cell 2 set the namespace App.`);
  });

  it.each([
    'intdiv(1, 0);',
    'namespace Other; new stdClass;',
    'new \\App\\Missing;',
    'class A {} (new A)->missing();',
    'try { intdiv(1, 0); } catch (Exception $e) {}',
  ])('is not blamed for %j', async (code) => {
    expect(await tracebackOf(code)).not.toContain('set the namespace');
  });

  it('can be left in both ways that the hint gives', async () => {
    const { run, attempt } = await notebookWith('namespace App;');
    expect((await attempt('new stdClass')).outcome.traceback.at(-1)).toContain('Write \\stdClass, or run namespace {}');
    await run('new \\stdClass;');
    await run('namespace {}');
    expect((await run('new stdClass')).result).toBe('stdClass#1 {}');
  });
});
