// What a player of 1,000 steps adds to a notebook, and how long it takes to move, in real Chromium.
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';
import { createSession } from '../dist/session.js';
import { quietChromium } from '../tools/support/jupyterlab.mjs';
import { findProgram } from '../tools/support/programs.mjs';

const FACTS = 'application/vnd.dtor+json';
/** How deep an output's facts lie in a notebook, which Jupyter saves with one space for each level. */
const INDENT = 7;
const WARM_UP = 10;
const TIMED_STEPS = 50;
const FRAME_MILLISECONDS = 1000 / 60;
const CLASS = 'class Job { public $next; function __destruct() { echo "."; } }';
const PROGRAMS = {
  'Objects that die in a loop': 'for ($i = 0; $i < 1000; $i++) $job = new Job;',
  'A list that grows':
    '$head = null;\nfor ($i = 0; $i < 1000; $i++) { $job = new Job; $job->next = $head; $head = $job; }',
};

async function record(code) {
  let bundle;
  const emit = ({ data }) => (bundle = data?.[FACTS] ? data : bundle);
  const channel = { emit, readLine: () => null, takeInterrupt: () => false };
  await createSession().execute(`%%step\n${CLASS}\n${code}`, 1, channel);
  return bundle;
}

/** Runs in the page. Each of the film's last steps gets a frame of its own, so that each is painted. */
async function stepToEnd(count) {
  const slider = document.querySelector('input[type=range]');
  for (let left = count - 1; left >= 0; left--) {
    slider.valueAsNumber = slider.max - left;
    slider.dispatchEvent(new Event('input'));
    await new Promise(requestAnimationFrame);
  }
}

/** In CPU milliseconds of the page's process, whose threads lay out and paint too. */
async function timeStep(page, bundle) {
  const inspector = await page.context().newCDPSession(page);
  await inspector.send('Performance.enable');
  const cpuSeconds = async () =>
    (await inspector.send('Performance.getMetrics')).metrics.find(({ name }) => name === 'ProcessTime').value;
  await page.evaluate(
    (json) => void window.dtorViews.showReport(document.body, JSON.parse(json)),
    JSON.stringify(bundle),
  );
  await page.evaluate(stepToEnd, WARM_UP);
  const start = await cpuSeconds();
  await page.evaluate(stepToEnd, TIMED_STEPS);
  return (1000 * ((await cpuSeconds()) - start)) / TIMED_STEPS;
}

export async function playerTable() {
  const browser = await chromium.launch({ executablePath: findProgram('chromium'), args: quietChromium });
  const rows = [];
  try {
    const page = await browser.newPage({ viewport: { width: 920, height: 700 } });
    await page.addScriptTag({ path: fileURLToPath(new URL('../dist/views.js', import.meta.url)) });
    for (const [name, code] of Object.entries(PROGRAMS)) {
      const bundle = await record(code);
      const { film } = bundle[FACTS];
      const saved = JSON.stringify(film, null, 1).replaceAll('\n', `\n${' '.repeat(INDENT)}`);
      const step = await timeStep(page, bundle);
      const kilobytes = `${Math.round(Buffer.byteLength(saved) / 1000)} KB`;
      const time = [`${step.toFixed(1)} ms`, (step / FRAME_MILLISECONDS).toFixed(1)];
      rows.push([name, film.steps.length.toLocaleString('en'), kilobytes, ...time]);
    }
  } finally {
    await browser.close();
  }
  return { heading: ['Program', 'Steps', 'In the notebook', 'A step', 'In frames at 60 Hz'], rows };
}
