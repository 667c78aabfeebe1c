import { expect, it, onTestFinished } from 'vitest';
import { openInLab } from '../../tools/support/jupyterlab.mjs';
import { describeWith } from '../support/needs.ts';
import { readNotebook, tourPath } from '../support/notebooks.ts';
import { startServer } from '../support/server.ts';

type Lab = Awaited<ReturnType<typeof openInLab>>;

async function openTour(gateway?: { url: string; token: string }): Promise<Lab> {
  const lab = await openInLab(tourPath(), { gateway });
  onTestFinished(lab.close);
  return lab;
}

function cellsInPage(lab: Lab): Promise<any[]> {
  return lab.page.evaluate(() => (window as any).jupyterapp.shell.currentWidget.model.toJSON().cells);
}

async function expectGraph(lab: Lab) {
  const graph = lab.page.locator('.jp-OutputArea img[src^="data:image/svg+xml"]').first();
  await graph.scrollIntoViewIfNeeded();
  expect(await graph.isVisible()).toBe(true);
  await expect.poll(() => graph.evaluate((image: HTMLImageElement) => image.naturalWidth)).toBeGreaterThan(50);
}

async function expectRunGivesStoredOutputs(lab: Lab) {
  const texts = (cells: any[]) =>
    cells.map(({ outputs = [] }) =>
      outputs.flatMap((output: any) => output.text ?? output.data?.['text/plain'] ?? output.evalue).join(''),
    );
  await lab.command('notebook:clear-all-cell-outputs');
  expect(texts(await cellsInPage(lab)).join('')).toBe('');
  await lab.runAll();
  expect(texts(await cellsInPage(lab))).toEqual(texts(readNotebook(tourPath()).cells));
  await expectGraph(lab);
}

async function outputOf(lab: Lab, code: string): Promise<string> {
  const text = await (await lab.startCell(code)).locator('.jp-OutputArea-output').first().innerText();
  await lab.kernelIs('idle');
  return text.trim();
}

async function expectInterruptKeepsVariables(lab: Lab) {
  expect(await outputOf(lab, '$kept = 41; echo "set";')).toBe('set');
  const loop = await lab.startCell('echo "looping"; while (true) {}');
  await loop.locator('.jp-OutputArea-output', { hasText: 'looping' }).waitFor();
  await lab.page.locator('.jp-NotebookPanel-toolbar [data-command="notebook:interrupt-kernel"]').click();
  await loop.locator('.jp-OutputArea-output', { hasText: /interrupt/i }).waitFor();
  await lab.kernelIs('idle');
  expect(await outputOf(lab, 'echo $kept + 1;')).toBe('42');
}

async function expectInputAndCompletion(lab: Lab) {
  const { keyboard } = lab.page;
  const cell = await lab.startCell('$visitor = readline("Name? "); echo "Hello, $visitor";');
  await cell.locator('.jp-Stdin-input').fill('Zoë');
  await keyboard.press('Enter');
  await cell.locator('.jp-OutputArea-output', { hasText: 'Hello, Zoë' }).waitFor();
  await lab.kernelIs('idle');

  await cell.locator('.cm-content').fill('$visi');
  await keyboard.press('Tab');
  await lab.page.locator('.jp-Completer-item', { hasText: '$visitor' }).click();
  await expect.poll(() => cell.locator('.cm-content').innerText()).toBe('$visitor');
  await keyboard.press('Shift+Tab');
  await lab.page.locator('.jp-Tooltip', { hasText: "$visitor = 'Zoë'" }).waitFor();
}

async function expectLoadFillsTheCell(lab: Lab) {
  await outputOf(lab, `file_put_contents('job.php', '<?php echo 6 * 7;')`);
  const cell = await lab.startCell('%load job.php');
  await cell.locator('.cm-content', { hasText: 'echo 6 * 7;' }).click();
  await lab.page.keyboard.press('Control+Enter');
  await cell.locator('.jp-OutputArea-output', { hasText: '42' }).waitFor();
  await lab.kernelIs('idle');
}

describeWith(['jupyter', 'chromium'], 'the tour in JupyterLab', () => {
  it('shows its graph while untrusted, runs, keeps variables over an interrupt, and completes', async () => {
    const lab = await openTour();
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

  it('runs with dtor serve as the gateway, with interrupt and restart', async () => {
    const server = await startServer();
    onTestFinished(server.stop);
    const lab = await openTour(server);
    expect((await server.api('GET', '/api/kernels')).json).toHaveLength(1);
    await expectRunGivesStoredOutputs(lab);
    await expectInterruptKeepsVariables(lab);

    const restarted = lab.command('notebook:restart-kernel');
    await lab.page.locator('.jp-Dialog .jp-mod-accept').click();
    await restarted;
    await lab.kernelIs('idle');
    expect(await outputOf(lab, 'echo $kept ?? "gone";')).toBe('gone');
  });
});
