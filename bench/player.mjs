// What a player of 1,000 steps adds to a notebook, and how long it takes to move, in real Chromium.
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';
import { createSession } from '../dist/session.js';
import { quietChromium } from '../tools/support/jupyterlab.mjs';
import { findProgram } from '../tools/support/programs.mjs';

const FACTS = 'application/vnd.dtor+json';
/** How deep an output's facts lie in a notebook, which Jupyter saves with one space for each level. */
const INDENT = 7;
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

/** Runs in the page. A step is timed from the input to the end of its painting, over the film's last 100 steps. */
async function timeSteps(json) {
  const nextFrame = () => new Promise(requestAnimationFrame);
  const painted = () => new Promise((done) => setTimeout(done));
  const median = async (action) => {
    const times = [];
    for (let round = 0; round < 100; round++) {
      await nextFrame();
      const start = performance.now();
      await action(round);
      times.push(performance.now() - start);
    }
    return times.sort((a, b) => a - b)[50];
  };
  window.dtorViews.showReport(document.body, JSON.parse(json));
  const slider = document.querySelector('input[type=range]');
  const step = await median((round) => {
    slider.valueAsNumber = slider.max - 99 + round;
    slider.dispatchEvent(new Event('input'));
    return painted();
  });
  return { step, frame: await median(nextFrame) };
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
      const { step, frame } = await page.evaluate(timeSteps, JSON.stringify(bundle));
      const kilobytes = `${Math.round(Buffer.byteLength(saved) / 1000)} KB`;
      const times = [step, frame].map((time) => `${time.toFixed(1)} ms`);
      rows.push([name, film.steps.length.toLocaleString('en'), kilobytes, ...times, (step / frame).toFixed(2)]);
    }
  } finally {
    await browser.close();
  }
  return { heading: ['Program', 'Steps', 'In the notebook', 'A step', 'An idle frame', 'Ratio'], rows };
}
