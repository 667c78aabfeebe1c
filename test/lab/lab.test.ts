// Starting JupyterLab is costly, so these tests share one, with one page. Each opens a notebook of its own.
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { openInLab } from '../../tools/support/jupyterlab.mjs';
import { describeWith } from '../support/needs.ts';
import { tourPath } from '../support/notebooks.ts';
import { NotebookPage } from './notebook-page.ts';
import {
  cellsInPage,
  expectGraph,
  expectInputAndCompletion,
  expectInterruptKeepsVariables,
  expectLoadFillsTheCell,
  expectRunGivesStoredOutputs,
  type Lab,
} from './tour-steps.ts';

describeWith(['jupyter', 'chromium'], 'JupyterLab', () => {
  let lab: Lab;
  let notebook: NotebookPage;

  beforeAll(async () => {
    lab = await openInLab(tourPath());
    notebook = new NotebookPage(lab);
  });
  afterAll(() => lab?.close());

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
  });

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
});
