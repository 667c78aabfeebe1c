// Takes the pictures of the manual and the README in real JupyterLab. Run `npm run build` first.
// node tools/take-pictures.mjs [examples] [player] [tour]
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { documentedExamples } from './support/documented.mjs';
import { openInLab } from './support/jupyterlab.mjs';

const here = (name) => fileURLToPath(new URL(`../docs/images/${name}`, import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'dtor-pictures-'));

const PLAYER_CELLS = [
  `class Connection {
    function __construct(public $name) {}
    function __destruct() { echo "closed $this->name\\n"; }
}
class Logger { public $db; }`,
  `%%step
function connect(): Logger {
    $probe = new Connection('probe');
    $log = new Logger;
    $log->db = new Connection('main');
    return $log;
}
$app = connect();
$db = $app->db;
unset($app, $db);`,
];

async function withLab(notebook, action) {
  const lab = await openInLab(notebook, { width: 1240 });
  try {
    await action(lab);
  } finally {
    await lab.close();
  }
}

function writeNotebook(sources) {
  const cells = sources.map((source, position) => ({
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
  return notebook;
}

/** Resolves to the output area of each cell. */
async function runForOutputs(lab) {
  await lab.page.setViewportSize({ width: 1060, height: 1400 });
  await lab.runAll();
  await lab.page.addStyleTag({
    content: '.jp-OutputArea-prompt, .jp-OutputArea-promptOverlay { display: none } .jp-OutputArea { padding: 8px }',
  });
  return lab.page.locator('.jp-CodeCell .jp-OutputArea');
}

/** The manual of the magics shows the static pictures, which every front end has. */
function takeExamples() {
  const { prelude, examples } = documentedExamples();
  const drawn = examples.filter(({ picture }) => picture !== undefined);
  return withLab(writeNotebook([prelude, ...drawn.flatMap(({ code }) => ['%reset', code])]), async (lab) => {
    lab.disableExtensions('dtor-lab');
    await lab.reload();
    const outputs = await runForOutputs(lab);
    for (const [position, { picture }] of drawn.entries()) {
      await outputs.nth(2 * position + 2).screenshot({ path: here(picture) });
    }
  });
}

function takePlayer() {
  return withLab(writeNotebook(PLAYER_CELLS), async (lab) => {
    const output = (await runForOutputs(lab)).last();
    await output.getByRole('button', { name: 'Next death' }).click();
    while ((await output.locator('.is-freed').count()) === 0) await lab.page.keyboard.press('ArrowRight');
    await output.locator('.dtor-sentence').click();
    await output
      .locator('.jp-OutputArea-child')
      .last()
      .screenshot({ path: here('player.png') });
  });
}

function takeTour() {
  return withLab(here('../../notebooks/01-tour.ipynb'), async (lab) => {
    await lab.page.setViewportSize({ width: 1100, height: 1060 });
    const cell = lab.page.locator('.jp-CodeCell', { hasText: 'LOST: goodbye' });
    await cell.evaluate((node) => node.scrollIntoView({ block: 'center' }));
    await lab.page.waitForTimeout(500);
    await lab.page.screenshot({ path: here('jupyterlab.png') });
  });
}

const SETS = { examples: takeExamples, player: takePlayer, tour: takeTour };
try {
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SETS)) await SETS[name]();
} finally {
  rmSync(folder, { recursive: true });
}
