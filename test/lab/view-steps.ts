// The explorer and the player in real JupyterLab. These tests share the page of lab.test.ts.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { readNotebook, writeTestNotebook } from '../support/notebooks.ts';
import { root } from '../support/paths.ts';
import type { NotebookPage } from './notebook-page.ts';
import { cellsInPage } from './tour-steps.ts';

const CLASSES = `class Db { function __destruct() { echo "closed\\n"; } }
class Job { function __construct(public $id, public $db) {} }
function work() {
    $local = new Db;
    return 1;
}`;
const JOBS = '$db = new Db;\nfor ($i = 0; $i < 25; $i++) $jobs[] = new Job($i, $db);\n%graph';
const CELLS = [
  CLASSES,
  '%%step\n$done = work();\nfor ($n = 0; $n < 40; $n++) echo $n, " ";',
  JOBS,
  '%shutdown',
  'gc_collect_cycles(); $a = new stdClass; $a->b = new stdClass; $a->b->a = $a; unset($a);\n%gc',
];
const [STEP, GRAPH, SHUTDOWN, GC] = [1, 2, 3, 4];

export function testViews(notebookOf: () => NotebookPage) {
  const page = () => notebookOf().lab.page;
  const cell = (index: number) => notebookOf().cell(index);
  const box = (index: number, label: string) => cell(index).locator('.dtor-box:visible', { hasText: label }).first();
  const press = (index: number, name: string) => cell(index).getByRole('button', { name, exact: true }).first().click();
  const textOf = (index: number, part: string) => cell(index).locator(part).first().innerText();
  const view = () => cell(GRAPH).locator('.dtor-drawing').first().getAttribute('transform');

  async function expectExplorerToWork() {
    await box(GRAPH, 'Job#3').click();
    expect(await textOf(GRAPH, '.dtor-details')).toMatch(
      /Refcount\s+1\s+Held by\s+\$jobs\[1\]\s+Size\s+80 bytes\s+Created\s+cell \d+ line 2\s+Path\s+\$jobs\[1\]/,
    );
    const lit = await cell(GRAPH).locator('.dtor-box.is-lit .dtor-name').allTextContents();
    expect(lit).toEqual(['Variables', 'array(25)', 'Job#3']);
    await page().context().grantPermissions(['clipboard-read', 'clipboard-write']);
    await press(GRAPH, 'Copy path');
    await expect.poll(() => page().evaluate(() => navigator.clipboard.readText())).toBe('$jobs[1]');

    // Outside the picture, these keys would add, cut and delete cells.
    await cell(GRAPH).locator('.dtor-canvas').focus();
    for (const key of ['Escape', 'a', 'x', 'd', 'd', '/', '$', 'd', 'b', 'Enter']) await page().keyboard.press(key);
    expect(await textOf(GRAPH, '.dtor-details .dtor-heading')).toBe('Db#1');
    await page().keyboard.press('Escape');
    for (const key of ['ArrowDown', 'ArrowRight']) await page().keyboard.press(key);
    expect(await textOf(GRAPH, '.dtor-details .dtor-heading')).toBe('Db#1');
    await page().keyboard.press('Escape');
    expect(await notebookOf().sources()).toEqual(CELLS);
  }

  async function expectPlayerToWork() {
    const placeOf = (label: string) =>
      box(STEP, label).evaluate((node: SVGGElement) => [node.getCTM()!.e, node.getCTM()!.f]);
    await cell(STEP).locator('.dtor-player').waitFor();
    expect(await cell(STEP).locator('.dtor-still:visible, img:visible').count()).toBe(0);
    await press(STEP, 'Next death');
    expect(await textOf(STEP, '.dtor-sentence')).toMatch(/Db#1.*\$local/);
    const place = await placeOf('Db#1');
    while ((await cell(STEP).locator('.dtor-box.is-freed').count()) === 0) await page().keyboard.press('ArrowRight');
    expect(await placeOf('✕ freed')).toEqual(place);
    expect(await textOf(STEP, '.dtor-printed')).toContain('closed');
    await page().keyboard.press('ArrowLeft');
    expect(await textOf(STEP, '.dtor-stack')).toContain('Db::__destruct()');
    expect(await textOf(STEP, '.dtor-line[aria-current]')).toContain('function __destruct()');
  }

  it('explores and plays the stored outputs of an untrusted notebook, with no kernel', async () => {
    const { lab } = notebookOf();
    const path = writeTestNotebook(CELLS);
    execFileSync(process.execPath, [join(root, 'dist/dtor.js'), 'exec', path]);
    expect(readNotebook(path).cells[STEP].outputs.length).toBeGreaterThan(50);
    await lab.open(path);
    await page().evaluate(() => (window as any).jupyterapp.shell.currentWidget.sessionContext.shutdown());
    expect((await cellsInPage(lab))[GRAPH].metadata.trusted).toBe(false);
    await expectExplorerToWork();
    await expectPlayerToWork();
    await box(GRAPH, 'Db#1').click();
    await press(GRAPH, '%why');
    await expect.poll(() => textOf(GRAPH, '.dtor-answer')).toContain('needs a running dtor kernel');
  });

  it('explores and plays fresh outputs', async () => {
    await notebookOf().open(...CELLS);
    await notebookOf().lab.runAll();
    await expectExplorerToWork();
    await expectPlayerToWork();
  });

  it('plays, steps over calls, and shows the phases of shutdown and the trial counts', async () => {
    await press(STEP, 'First step');
    await cell(STEP).getByLabel('Step over calls').check();
    await press(STEP, 'Play');
    await expect.poll(() => textOf(STEP, '.dtor-sentence')).toContain('$done = work()');
    await press(STEP, 'Pause');

    const order = await cell(SHUTDOWN)
      .locator('table, .dtor-player')
      .evaluateAll((all) => all.map((each) => each.tagName));
    expect(order).toEqual(['TABLE', 'DIV']);
    await press(SHUTDOWN, 'Next death');
    expect(await textOf(SHUTDOWN, '.dtor-phases [aria-current]')).toBe('3. The rest, by handle');

    await press(GC, 'Next step');
    const tagged = (text: string) => cell(GC).locator('.dtor-player .dtor-tag', { hasText: text }).count();
    expect(await tagged('suspect')).toBeGreaterThan(0);
    for (let steps = 0; steps < 20 && (await tagged('garbage: 0')) === 0; steps++) {
      await page().keyboard.press('ArrowRight');
    }
    expect([await tagged('garbage: 0'), await cell(GC).locator('.dtor-arrow.is-subtracted').count()]).toEqual([2, 2]);
  });

  it('pans, zooms, fills the screen and saves, and leaves the wheel to the page', async () => {
    const { mouse, keyboard } = page();
    const canvas = cell(GRAPH).locator('.dtor-canvas');
    const scrolled = () =>
      page()
        .locator('.jp-WindowedPanel-outer')
        .last()
        .evaluate((node) => node.scrollTop);
    await canvas.hover();
    const [first, top] = [await view(), await scrolled()];
    await mouse.wheel(0, 30);
    await expect.poll(scrolled).toBeGreaterThan(top);
    expect(await view()).toBe(first);
    await keyboard.down('Control');
    await mouse.wheel(0, -100);
    await keyboard.up('Control');
    await expect.poll(view).not.toBe(first);
    await press(GRAPH, 'Fit');
    const fitted = await view();
    await canvas.dragTo(canvas, { sourcePosition: { x: 9, y: 9 }, targetPosition: { x: 60, y: 40 } });
    expect(await view()).not.toBe(fitted);
    await press(GRAPH, 'Fit');
    expect(await view()).toBe(fitted);

    const isFull = () => page().evaluate(() => document.fullscreenElement !== null);
    for (const wanted of [true, false]) {
      await press(GRAPH, 'Full screen');
      await expect.poll(isFull).toBe(wanted);
    }
    for (const [format, content] of [['SVG', /^<svg[^]*fill: rgb[^]*Job#3/] as const, ['PNG', /^.PNG/] as const]) {
      const [file] = await Promise.all([page().waitForEvent('download'), press(GRAPH, format)]);
      expect(readFileSync(await file.path(), 'latin1')).toMatch(content);
    }
  });

  it('asks the kernel, says when the heap has changed, and changes nothing', async () => {
    const notebook = notebookOf();
    const answer = () => textOf(GRAPH, '.dtor-answer');
    await box(GRAPH, 'Db#1').click();
    await press(GRAPH, '%why');
    await expect.poll(answer).toMatch(/The heap has changed[^]*Db#1 is alive/);

    await notebook.run(GRAPH);
    const before = [await notebook.counts(), await notebook.marks(), await notebook.outputs()];
    await box(GRAPH, '23 more Job').dblclick();
    await box(GRAPH, '13 more Job').waitFor();
    await press(GRAPH, '%life');
    await expect.poll(answer).toContain('The life of Job#4');
    expect(await answer()).not.toContain('has changed');
    expect([await notebook.counts(), await notebook.marks(), await notebook.outputs()]).toEqual(before);

    // The next count is free, and the rewind can still be taken back.
    await notebook.edit(SHUTDOWN, '%undo\n%gc');
    expect(await notebook.run(SHUTDOWN)).toContain('1 garbage cycle');
    expect((await notebook.counts())[SHUTDOWN]).toBe(CELLS.length + 2);
  });

  it('shows the whole of a report that an earlier version stored', async () => {
    const drawing = btoa('<svg xmlns="http://www.w3.org/2000/svg" width="90"/>');
    const image = `<img src="data:image/svg+xml;base64,${drawing}">`;
    const data = {
      'text/html': `<div><table><tr><td style="opacity:0.75">Db#1</td></tr></table>${image}</div>`,
      'application/vnd.dtor+json': { nodes: [], edges: [], omitted: 0 },
    };
    await notebookOf().open({ source: '%graph', outputs: [{ output_type: 'display_data', metadata: {}, data }] });
    expect(await textOf(0, '.dtor-report td[style]')).toBe('Db#1');
    await expect
      .poll(() =>
        cell(0)
          .locator('img')
          .evaluate((node: HTMLImageElement) => node.naturalWidth),
      )
      .toBe(90);
  });
}
