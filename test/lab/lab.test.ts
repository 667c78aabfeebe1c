// Starting JupyterLab is costly, so these tests share one, with one page. Each opens a notebook of its own.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { openInLab } from '../../tools/support/jupyterlab.mjs';
import { phpFlags } from '../../tools/support/programs.mjs';
import { describeWith } from '../support/needs.ts';
import { readNotebook, tourPath, writeTestNotebook } from '../support/notebooks.ts';
import { DebuggerPanel } from './debugger-panel.ts';
import { NotebookPage } from './notebook-page.ts';
import {
  cellsInPage,
  expectGraph,
  expectInputAndCompletion,
  expectInterruptKeepsVariables,
  expectLoadFillsTheCell,
  expectRunGivesStoredOutputs,
  type Lab,
  texts,
} from './tour-steps.ts';
import { testViews } from './view-steps.ts';

const EDITED = 'stale: edited since it ran';
const UNDONE = 'stale: undone by a rewind';
const BELOW_CHANGE = 'stale: the code above has changed';
const OLD_ANSWER = 'old answer: run it again';

const PASTED = `<?php
class Foo {
  public function __construct(public $name) { echo "made $name #", spl_object_id($this), "\\n"; }
  public function __destruct() { echo "gone $this->name\\n"; }
}
$a = new Foo('a');
$b = new Foo('b');
$c = $b;
`;
const CHANGED = PASTED.replace('gone', 'destroyed');
const DEBUGGED = `class Connection {
    public $host = 'db.test';
    function __destruct() {
        echo "closed, é\\n";
    }
}
class Repository { function __construct(public $db) {} }
function handle() {
    $users = new Repository(new Connection);
}`;

function factsOf(cell: any): any[] {
  return (cell.outputs ?? []).flatMap(({ data }: any) => data?.['application/vnd.dtor+json'] ?? []);
}

function printedBy(cell: any): string {
  return (cell.outputs ?? []).flatMap(({ text }: any) => text ?? []).join('');
}

/** All that a cell shows, but for notes on rewinding, and the numbers of cells, which each run changes. */
function answers(cell: any): string {
  const shown = texts((cell.outputs ?? []).map((output: any) => ({ outputs: [output] })));
  return shown
    .filter((text) => !text.startsWith('Rewound'))
    .join('')
    .replace(/cell \d+/g, 'cell N')
    .replace(/ +|[-─]{2,}/g, ' ');
}

describeWith(['jupyter', 'chromium', 'php8.5'], 'JupyterLab', (_jupyter, _chromium, php) => {
  let lab: Lab;
  let notebook: NotebookPage;

  beforeAll(async () => {
    lab = await openInLab(tourPath());
    notebook = new NotebookPage(lab);
  });
  afterAll(() => lab?.close());

  /** Pastes a script, asks %shutdown, changes the class and runs both again. */
  async function expectPastedScriptToEndAsInPhp() {
    await notebook.open('', '%shutdown', `%verify --php ${php}`);
    for (const script of [PASTED, CHANGED]) {
      await notebook.edit(0, script);
      await notebook.run(0);
      await notebook.run(1);
      const [code, shutdown] = await cellsInPage(lab);
      const real = execFileSync(php, phpFlags, { input: script, encoding: 'utf8' });
      expect(printedBy(code) + factsOf(shutdown)[0].output).toBe(real);
    }
    expect(await notebook.run(2)).toContain('✓');
  }

  describe('the tour', () => {
    it('shows its graph while untrusted, runs, keeps variables over an interrupt, and completes', async () => {
      const withOutputs = (await cellsInPage(lab)).filter((cell) =>
        cell.outputs?.some((output: any) => output.data?.['text/html']),
      );
      expect(new Set(withOutputs.map((cell) => cell.metadata.trusted))).toEqual(new Set([false]));
      await expectGraph(lab);
      await expectRunGivesStoredOutputs(lab);
      await expectInterruptKeepsVariables(lab);
      await expectLoadFillsTheCell(lab);
      await expectInputAndCompletion(lab);
    });

    it('gives the stored output of each cell twice in a row, and again from the top', async () => {
      await lab.open(tourPath());
      const { cells } = readNotebook(tourPath());
      for (const [index, { cell_type }] of cells.entries()) {
        if (cell_type !== 'code') continue;
        await notebook.run(index);
        const first = answers((await cellsInPage(lab))[index]);
        await notebook.run(index);
        expect(answers((await cellsInPage(lab))[index])).toEqual(first);
        expect(first).toEqual(answers(cells[index]));
      }
      await lab.runAll();
      expect((await cellsInPage(lab)).map(answers)).toEqual(cells.map(answers));
    });
  });

  describe('running a cell again', () => {
    const toast = (text: string | RegExp) => lab.page.locator('.jp-toast-message', { hasText: text });
    const letters = ['$s = "a";', '$s .= "b";', '$s .= "c";', 'echo $s;'];

    async function openAndRun(...cells: (string | object)[]) {
      await notebook.open(...cells);
      await lab.runAll();
    }

    it('ends a pasted script as PHP does, after its class is changed', expectPastedScriptToEndAsInPhp);

    it('marks stale cells, and first runs those above', async () => {
      await openAndRun('$s = "a";', '%graph', '$s .= "b";', 'echo $s;', 'echo "last";');
      expect(await notebook.marks()).toEqual(['', '', '', '', '']);
      await notebook.edit(0, '$s = "A";');
      expect(await notebook.marks()).toEqual([EDITED, OLD_ANSWER, BELOW_CHANGE, BELOW_CHANGE, BELOW_CHANGE]);
      await notebook.edit(0, '$s = "a";');
      expect(await notebook.marks()).toEqual(['', '', '', '', '']);

      await notebook.edit(0, '$s = "A";');
      expect(await notebook.run(3)).toBe('Ab');
      expect(await notebook.counts()).toEqual([6, 2, 7, 8, 5]);
      expect(await notebook.marks()).toEqual(['', OLD_ANSWER, '', '', UNDONE]);
      await lab.runAll();
      expect(await notebook.counts()).toEqual([9, 10, 11, 12, 13]);
      expect(await notebook.marks()).toEqual(['', '', '', '', '']);
    });

    it.each([
      ['deleted', () => notebook.command(1, 'delete-cell'), 'ac'],
      ['moved', () => notebook.command(1, 'move-cell-down'), 'acb'],
      ['emptied', () => notebook.edit(1, ''), 'ac'],
      ['made a question', () => notebook.edit(1, '%graph'), 'ac'],
      ['made text', () => notebook.command(1, 'change-cell-to-markdown'), 'ac'],
      ['merged', () => notebook.command(1, 'merge-cell-below'), 'abc'],
      [
        'split',
        async () => {
          await notebook.edit(1, '$s .= "b";\n$s .= "B";');
          await lab.page.keyboard.press('Home');
          await lab.command('notebook:split-cell-at-cursor');
        },
        'abBc',
      ],
    ])('follows a cell that is %s', async (_, change, expected) => {
      await notebook.replaceCells(...letters);
      await lab.runAll();
      await change();
      const last = (await notebook.sources()).length - 1;
      expect((await notebook.marks())[last]).toBe(BELOW_CHANGE);
      await notebook.run(last);
      expect(printedBy((await cellsInPage(lab))[last])).toBe(expected);
      expect((await notebook.marks()).join('')).toBe('');
    });

    it.each(['contentVisibility', 'full'])('runs stale cells that are out of view, with %s windowing', async (mode) => {
      const tall = `$n++;${'\n//'.repeat(60)}`;
      await notebook.open('$n = 0;', tall, tall, tall, tall, 'echo $n;');
      await lab.page.evaluate((windowingMode: string) => {
        const { content } = (window as any).jupyterapp.shell.currentWidget;
        content.notebookConfig = { ...content.notebookConfig, windowingMode };
      }, mode);
      await lab.runAll();
      await lab.page.evaluate(() =>
        (window as any).jupyterapp.shell.currentWidget.model.cells.get(0).sharedModel.setSource('$n = 10;'),
      );
      expect(await notebook.run(5)).toBe('14');
    });

    it('asks before it runs a stale cell that wrote a file', async () => {
      await openAndRun('$s = "a";', 'file_put_contents("log", $s, FILE_APPEND);', 'echo $s;');
      const log = () => readFileSync(join(lab.home, 'notebooks', 'log'), 'utf8');
      await notebook.edit(0, '$s = "A";');
      expect(await Promise.all([notebook.run(2), notebook.answerDialog('Cancel')])).toContain('a');
      expect([log(), await notebook.counts()]).toEqual(['a', [1, 2, 3]]);
      expect(await notebook.prompts()).not.toContain('*');
      expect(await Promise.all([notebook.run(2), notebook.answerDialog('Run')])).toContain('A');
      expect(log()).toBe('aA');
    });

    it('stops at a cell that fails, unless it is meant to', async () => {
      const meantToFail = { source: 'throw new Exception;', metadata: { tags: ['raises-exception'] } };
      await openAndRun(meantToFail, 'echo 1;', 'echo 2;');
      await notebook.edit(1, 'missing();');
      expect(await notebook.run(2)).toBe('2');
      await toast('stale cell [4] above').waitFor();
      expect(await notebook.counts()).toEqual([1, 4, 3]);
      await lab.runAll();
      // JupyterLab's command ends at the first error, even one that is meant.
      await expect.poll(() => notebook.prompts()).not.toContain('*');
      expect(await notebook.counts()).toEqual([5, 6, 3]);
      expect(await notebook.marks()).toEqual(['', '', UNDONE]);
    });

    it('does not run a cell that was edited while it waited', async () => {
      await notebook.open('readline();', 'echo 1;', 'echo 2;');
      const all = lab.runAll();
      await lab.page.locator('.jp-Stdin-input').waitFor();
      await notebook.edit(1, 'echo 10;');
      await lab.page.locator('.jp-Stdin-input').press('Enter');
      await all;
      expect(await notebook.counts()).toEqual([1, null, null]);
    });

    it('only offers to run cells that have not run, as after a restart', async () => {
      await openAndRun('$s = "a";', 'echo $s ?? "none";');
      await notebook.run(0);
      await Promise.all([lab.command('notebook:restart-kernel'), notebook.answerDialog('Restart')]);
      await lab.kernelIs('idle');
      expect(await notebook.marks()).toEqual(['', '']);
      expect(await notebook.run(1)).toBe('none');
      await lab.page.getByRole('button', { name: 'Run it first' }).click();
      await expect.poll(async () => (await notebook.outputs())[1]).toBe('a');
    });

    it('brings cells back with %undo, and runs on top with %rerun append', async () => {
      await openAndRun('$n = 0;', 'echo ++$n;', '', '');
      await notebook.run(0);
      expect(await notebook.marks()).toEqual(['', UNDONE, '', '']);
      await notebook.edit(2, '%undo');
      await notebook.run(2);
      expect(await notebook.marks()).toEqual(['', '', '', '']);
      expect(await notebook.counts()).toEqual([3, 2, 4, null]);

      await notebook.edit(3, '%rerun append');
      await notebook.run(3);
      await notebook.edit(0, '$n = 10;');
      expect([await notebook.run(1), await notebook.run(1)]).toEqual(['2', '3']);
      expect(await notebook.marks()).toEqual(['', '', '', '']);
      await notebook.edit(3, '%rerun rewind');
      await notebook.run(3);
      expect(await notebook.run(1)).toBe('11');
    });

    it('knows what ran before the page was reloaded', async () => {
      await openAndRun('$s = "a";', '$s .= "b";', 'touch("stamp");', 'echo $s;');
      await notebook.run(1);
      await notebook.edit(1, '$s .= "B";');
      await lab.reload();
      await expect.poll(() => notebook.marks()).toEqual(['', EDITED, UNDONE, UNDONE]);
      expect(await Promise.all([notebook.run(3), notebook.answerDialog('Run')])).toContain('aB');
      expect(await notebook.counts()).toEqual([1, 6, 7, 8]);
    });

    it('leaves the notebooks of other kernels alone', async () => {
      const kernelspec = { name: 'python3', display_name: 'Python 3', language: 'python' };
      const asksForMetadata = 'print("dtor" in get_ipython().kernel.get_parent()["metadata"], n)';
      await lab.open(writeTestNotebook(['n = 1', asksForMetadata], { kernelspec }));
      await lab.runAll();
      await notebook.edit(0, 'n = 2');
      expect(await notebook.marks()).toEqual(['', '']);
      expect(await notebook.run(1)).toBe('False 1\n');
    });
  });

  describe('the views', () => testViews(() => notebook));

  describe('the editor', () => {
    const marked = (index: number, kind: string) => notebook.cell(index).locator(`.dtor-${kind}`).allTextContents();

    it('colours PHP with or without its tag, and magics, in both themes', async () => {
      await notebook.open(
        '%why #1 $db\nforeach (PLAIN as $each) echo "hi $name", \'$not\'; # remark\n  %graph',
        '<?php\nforeach ($a as $b) {} ?>\n<b>$text</b>',
        '$s = "\n%graph\n";\n$n = 7\n% $m;',
        '%%html\n<b>$text</b>',
      );
      await expect.poll(() => marked(0, 'magic')).toEqual(['%why', '%graph']);
      expect(await marked(0, 'variable')).toEqual(['$db', '$each', '$name']);
      await expect.poll(() => marked(1, 'variable')).toEqual(['$a', '$b']);
      await expect.poll(() => marked(2, 'variable')).toEqual(['$s', '$n', '$m']);
      expect(await marked(2, 'magic')).toEqual([]);
      await expect.poll(async () => (await marked(3, 'magic')).join('')).toBe('%%html');
      expect(await marked(3, 'variable')).toEqual([]);

      const kinds = ['$each', '%why', 'foreach', 'PLAIN', 'hi ', '# remark'];
      const colours = () => Promise.all(kinds.map((text) => notebook.colourOf(0, text)));
      const light = await colours();
      expect(await notebook.colourOf(0, '#1')).not.toBe(light.at(-1));
      await lab.setTheme('dark');
      const dark = await colours();
      await lab.setTheme('light');
      expect([new Set(light).size, new Set(dark).size]).toEqual([kinds.length, kinds.length]);
      expect(new Set([...light.slice(0, 2), ...dark.slice(0, 2)]).size).toBe(4);
    });

    it('indents, and toggles comments', async () => {
      const { keyboard } = lab.page;
      await notebook.open('');
      await notebook.edit(0, '$ready');
      await expect.poll(() => marked(0, 'variable')).toEqual(['$ready']);
      await notebook.edit(0, '%why $db');
      await keyboard.type('\nif ($a) {\nfoo();\n}\nbar();');
      expect(await notebook.sources()).toEqual(['%why $db\nif ($a) {\n    foo();\n}\nbar();']);
      await keyboard.press('Control+/');
      await keyboard.press('Control+Home');
      await keyboard.press('Control+/');
      expect(await notebook.sources()).toEqual(['// %why $db\nif ($a) {\n    foo();\n}\n// bar();']);
    });
  });

  it("stops in a destructor and in an included file, with the debugger's own buttons", async () => {
    const { page } = lab;
    const panel = new DebuggerPanel(lab);
    const soon = <Value>(read: () => Promise<Value>) => expect.poll(read, { timeout: 60_000 });
    writeFileSync(join(lab.home, 'notebooks/jobs.php'), '<?php\n$first = 1;\n$second = 2;\n$third = 3;\n');
    await notebook.open(DEBUGGED, '$log = new stdClass;\nhandle();\nrequire "jobs.php";\necho "done";');
    await panel.turnOn();
    await panel.toggleBreakpoint(notebook.cell(1), 2);
    await panel.stopOn('destructors');
    const run = lab.runAll();
    await soon(() => panel.currentLines()).toEqual(['handle();']);
    await panel.press('stepIn');
    await soon(() => panel.stack()).toEqual(['handle()', '{main}']);
    await panel.press('continue');
    await soon(() => panel.stack()).toEqual([
      expect.stringMatching(/^Connection::__destruct.*Repository#2.*->db/),
      '{main}',
    ]);
    await soon(() => panel.variables()).toEqual(['$thisConnection#3 (refcount 2)']);
    expect(await panel.currentLines()).toEqual([expect.stringContaining('closed')]);
    await panel.evaluate('$this->host');
    await soon(() => page.locator('.jp-CodeConsole .jp-OutputArea-output').allTextContents()).toEqual(["'db.test'"]);

    await panel.press('stepOut');
    await soon(() => panel.currentLines()).toEqual(['require "jobs.php";']);
    await panel.press('stepIn');
    await soon(() => panel.currentLines()).toEqual(['$first = 1;']);
    await panel.toggleBreakpoint(page.locator('#jp-main-dock-panel .cm-editor', { hasText: '$third' }), 4);
    await soon(() => page.locator('.jp-DebuggerBreakpoint').count()).toBe(2);
    await panel.press('continue');
    await soon(() => panel.currentLines()).toEqual(['$third = 3;']);
    await page.locator('.lm-TabBar-tab', { hasText: '.ipynb' }).click();
    await panel.press('continue');
    await run;
    expect((await notebook.outputs())[1]).toBe('closed, é\ndone');
    await notebook.open('');
  });

  it('without the extension, still rewinds the last cell, and colours cells as JavaScript', async () => {
    lab.disableExtensions('dtor-lab');
    await lab.reload();
    await expectPastedScriptToEndAsInPhp();
    await notebook.edit(1, 'if (PLAIN) $a;');
    await expect.poll(() => notebook.cell(1).locator('.cm-content').getAttribute('data-language')).toBe('javascript');
    expect(await notebook.colourOf(1, 'if')).not.toBe(await notebook.colourOf(1, 'PLAIN'));
    expect(await notebook.marks()).toEqual(['', '', '']);
  });
});
