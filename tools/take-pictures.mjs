// Takes the pictures of the manual and the README in real JupyterLab: npm run build && node tools/take-pictures.mjs
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { documentedExamples } from './support/documented.mjs';
import { openInLab } from './support/jupyterlab.mjs';

const here = (name) => fileURLToPath(new URL(`../docs/images/${name}`, import.meta.url));

async function withLab(notebook, action) {
  const lab = await openInLab(notebook, { width: 1240 });
  try {
    await action(lab);
  } finally {
    await lab.close();
  }
}

async function takeExamples(folder) {
  const { prelude, examples } = documentedExamples();
  const drawn = examples.filter(({ picture }) => picture !== undefined);
  const cells = [prelude, ...drawn.flatMap(({ code }) => ['%reset', code])].map((source, position) => ({
    id: `cell-${position}`,
    cell_type: 'code',
    metadata: {},
    execution_count: null,
    outputs: [],
    source,
  }));
  const kernelspec = { name: 'dtor', display_name: 'PHP (dtor)', language: 'php' };
  const notebook = join(folder, 'examples.ipynb');
  writeFileSync(notebook, JSON.stringify({ nbformat: 4, nbformat_minor: 5, metadata: { kernelspec }, cells }));
  await withLab(notebook, async (lab) => {
    await lab.page.setViewportSize({ width: 1060, height: 1400 });
    await lab.runAll();
    await lab.page.addStyleTag({
      content: '.jp-OutputArea-prompt, .jp-OutputArea-promptOverlay { display: none } .jp-OutputArea { padding: 8px }',
    });
    for (const [position, { picture }] of drawn.entries()) {
      await lab.page
        .locator('.jp-CodeCell')
        .nth(2 * position + 2)
        .locator('.jp-OutputArea')
        .screenshot({ path: here(picture) });
    }
  });
}

function takeTour() {
  return withLab(here('../../notebooks/01-tour.ipynb'), async (lab) => {
    await lab.page.setViewportSize({ width: 1100, height: 900 });
    const cell = lab.page.locator('.jp-CodeCell', { hasText: 'LOST: goodbye' });
    await cell.evaluate((node) => node.scrollIntoView({ block: 'center' }));
    await lab.page.waitForTimeout(500);
    await lab.page.screenshot({ path: here('jupyterlab.png') });
  });
}

const folder = mkdtempSync(join(tmpdir(), 'dtor-pictures-'));
await takeExamples(folder).finally(() => rmSync(folder, { recursive: true }));
await takeTour();
