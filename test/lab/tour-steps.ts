// What is done with the tour, both over ZeroMQ and through a gateway.
import { expect } from 'vitest';
import type { openInLab } from '../../tools/support/jupyterlab.mjs';
import { readNotebook, tourPath } from '../support/notebooks.ts';

export type Lab = Awaited<ReturnType<typeof openInLab>>;

export function cellsInPage(lab: Lab): Promise<any[]> {
  return lab.page.evaluate(() => (window as any).jupyterapp.shell.currentWidget.model.toJSON().cells);
}

export function texts(cells: any[]): string[] {
  return cells.map(({ outputs = [] }) =>
    outputs.flatMap((output: any) => output.text ?? output.data?.['text/plain'] ?? output.evalue).join(''),
  );
}

export async function expectGraph(lab: Lab) {
  const graph = lab.page.locator('.jp-OutputArea :is(.dtor-drawing, img[src^="data:image/svg+xml"])').first();
  await graph.scrollIntoViewIfNeeded();
  expect(await graph.isVisible()).toBe(true);
  const widthOf = (picture: any) => picture.naturalWidth ?? picture.getBBox().width;
  await expect.poll(() => graph.evaluate(widthOf)).toBeGreaterThan(50);
}

export async function expectRunGivesStoredOutputs(lab: Lab) {
  await lab.command('notebook:clear-all-cell-outputs');
  expect(texts(await cellsInPage(lab)).join('')).toBe('');
  await lab.runAll();
  expect(texts(await cellsInPage(lab))).toEqual(texts(readNotebook(tourPath()).cells));
  await expectGraph(lab);
}

export async function outputOf(lab: Lab, code: string): Promise<string> {
  const text = await (await lab.startCell(code)).locator('.jp-OutputArea-output').first().innerText();
  await lab.kernelIs('idle');
  return text.trim();
}

export async function expectInterruptKeepsVariables(lab: Lab) {
  expect(await outputOf(lab, '$kept = 41; echo "set";')).toBe('set');
  const loop = await lab.startCell('echo "looping"; while (true) {}');
  await loop.locator('.jp-OutputArea-output', { hasText: 'looping' }).waitFor();
  await lab.page.locator('.jp-NotebookPanel-toolbar [data-command="notebook:interrupt-kernel"]').click();
  await loop.locator('.jp-OutputArea-output', { hasText: /interrupt/i }).waitFor();
  await lab.kernelIs('idle');
  expect(await outputOf(lab, 'echo $kept + 1;')).toBe('42');
}

export async function expectInputAndCompletion(lab: Lab) {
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

export async function expectLoadFillsTheCell(lab: Lab) {
  await outputOf(lab, `file_put_contents('job.php', '<?php echo 6 * 7;')`);
  const cell = await lab.startCell('%load job.php');
  await cell.locator('.cm-content', { hasText: 'echo 6 * 7;' }).click();
  await lab.page.keyboard.press('Control+Enter');
  await cell.locator('.jp-OutputArea-output', { hasText: '42' }).waitFor();
  await lab.kernelIs('idle');
}
