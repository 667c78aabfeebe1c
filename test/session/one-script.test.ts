import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { phpFlags } from '../../tools/support/programs.mjs';
import { describeWith } from '../support/needs.ts';
import { scratchFolder } from '../support/paths.ts';
import { NOISY, notebookWith, openNotebook } from '../support/session.ts';

const TICKING = 'register_tick_function(function () { echo "."; });';

describeWith(['php8.5'], 'cells and their script', (php) => {
  function onPhp(script: string) {
    const file = join(scratchFolder(), 'script.php');
    writeFileSync(file, script);
    return execFileSync(php, [...phpFlags, file], { encoding: 'utf8' });
  }

  async function runAll(cells: string[]) {
    const { run } = openNotebook();
    let printed = '';
    for (const cell of cells) printed += (await run(cell)).stdout;
    return { printed, run };
  }

  it.each([
    [['declare(ticks=1);', TICKING, 'echo 1; echo 2;', 'use A\\B;', 'function f() { echo 3; } f();', 'echo 4']],
    [['declare(ticks=3);', TICKING, 'echo 1; echo 2;', 'print 3', 'echo 4; echo 5; echo 6;']],
    [['declare(ticks=1);', TICKING, 'declare(ticks=0);', 'echo 1; echo 2;']],
    [['declare(ticks=50);', TICKING, 'for ($i = 0; $i < 500; $i++) { $j = $i; }']],
    [[TICKING, 'declare(ticks=1) { echo 1; }', 'echo 2;']],
  ])('tick in %j as one file does', async (cells) => {
    const script = cells.map((cell) => (/[;}]$/.test(cell) ? cell : `${cell};`)).join('\n');
    expect((await runAll(cells)).printed).toBe(onPhp(`<?php ${script}`));
  });

  it.each<[string, string[]]>([
    [
      'ticks after a reset',
      ['declare(ticks=2);', 'function f() { echo 1; echo 2; }', '%reset', `${TICKING} f(); f();`],
    ],
    ['return', ['echo "a"; return; echo "never";', 'echo "b";']],
    ['return with a value', [NOISY, 'if (false) return 1; else return new Noisy;', 'return print 1 // one', 'echo 2;']],
    ['return without a semicolon', ['echo 1; return', 'return print 2 ?>\nnever', 'return ?>', 'echo 3;']],
    ['return from loops', [NOISY, 'foreach ([new Noisy(1)] as $_ => $o) { $o = 0; return new Noisy(2); }', 'echo 3;']],
    ['return through finally', [NOISY, 'try { return new Noisy; } finally { echo "finally"; }', 'echo 3;']],
    ['return in functions', ['function f() { return 1; } $g = fn () => 2; echo f(), $g(); return;', 'echo f();']],
    ['return before a magic', ['echo 1; return;\n%who\necho "never";', 'echo 2;']],
    ['return in a namespace', ['echo 0;', 'namespace A { echo 1; return; }', 'echo 2;']],
    ['__halt_compiler', ['echo __COMPILER_HALT_OFFSET__; __halt_compiler(); data ?> "', 'namespace A; echo "b";']],
    [
      '__halt_compiler at the end',
      ['echo 0;', 'namespace A; echo 1; __halt_compiler()', 'echo 2; __halt_compiler() ?>x'],
    ],
    ['a constant that is run again', ['const A = 1; echo A;', 'const A = 1; echo A;']],
    [
      'the folder of __FILE__',
      ['echo (int) (dirname(__FILE__) === __DIR__), (int) (dirname(__FILE__, 2) === dirname(__DIR__));'],
    ],
  ])('agree on %s', async (_, cells) => {
    const { printed, run } = await runAll(cells);
    expect(onPhp((await run('%export')).facts.script)).toBe(printed);
    expect((await run(`%verify --php ${php}`)).facts.agrees).toBe(true);
  });
});

describe('the end of a cell', () => {
  it('comes with return, which keeps the variables and names what it skipped', async () => {
    const { run } = openNotebook();
    expect(await run('$a = 1; return;\n%reset\n$a = 2;')).toMatchObject({
      text: expect.stringContaining('from line 2 on'),
    });
    expect((await run('%whatif return\n$a')).result).toBe('1');
  });

  it.each([
    [['try {} finally { return; }', '1;'], 'return in a finally block of cell 1'],
    [['const A = 1;', 'const A = 2;'], 'constant A was redeclared in cell 2'],
  ])('of %j is beyond a script, and the export says so', async (cells, obstacle) => {
    const { run } = await notebookWith(...cells);
    expect((await run('%export')).facts.obstacles).toEqual([expect.stringContaining(obstacle)]);
  });
});

it('says in the export that strict_types will reach code which ran without it', async () => {
  const { run } = await notebookWith('strlen(1);', 'declare(strict_types=1); strlen("a");');
  expect((await run('%export')).facts.omissions).toEqual([expect.stringContaining('cell 1 ran without')]);
});

describe('the folder of __FILE__', () => {
  it.each([
    'dirname(__FILE__)',
    'dirname($file = __FILE__)',
    'pathinfo(__FILE__, PATHINFO_DIRNAME)',
    'dirname((new Exception)->getFile())',
    'dirname((new ReflectionFunction("kept"))->getFileName())',
    'eval("return dirname(__FILE__);")',
  ])('is __DIR__ for %s', async (code) => {
    const { run } = await notebookWith('function kept() {}', '%reset');
    expect((await run(`echo ${code};`)).stdout).toBe(process.cwd());
  });

  it('is not that of other names', async () => {
    expect((await openNotebook().run('echo dirname("cell 9"), __FILE__;')).stdout).toBe('.cell 1');
  });
});
