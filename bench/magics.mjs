// What the magics cost on big heaps, and cells in a long notebook: node bench/magics.mjs [SHAPE...]. Run
// `npm run build` first.
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { createSession } from '../dist/session.js';

const SIZES = [10_000, 100_000];
const WARM_UP = 2;
const ROUNDS = 5;
const CLASSES = `
  class Job { public $next; function __construct(public int $id, public $owner) {} }
  class Noisy extends Job { function __destruct() { echo "."; } }`;
/** Each leaves in `$it` the object to ask about. */
const SHAPES = {
  bare: 'for ($i = 0; $i < $n; $i++) $all[] = new stdClass; $it = $all[0];',
  list: 'for ($i = 0; $i < $n; $i++) $all[] = new Job($i, null); $it = $all[0];',
  chain:
    '$it = $head = new Job(0, null); for ($i = 1; $i < $n; $i++) { $job = new Job($i, null); ' +
    '$job->next = $head; $head = $job; }',
  shared: '$it = new stdClass; for ($i = 0; $i < $n; $i++) $all[] = new Job($i, $it);',
  destructors: 'for ($i = 0; $i < $n; $i++) $all[] = new Noisy($i, null); $it = $all[0];',
  closures: 'for ($i = 0; $i < $n / 2; $i++) { $it = new Job($i, null); $all[] = function () use ($it) {}; }',
};
const MAGICS = { '%refcount': '%refcount $it', '%why': '%why $it', '%graph': '%graph', '%shutdown': '%shutdown' };
/** Those of a kernel's worker. */
const RESOURCE_LIMITS = { stackSizeMb: 256, maxOldGenerationSizeMb: 4096, maxYoungGenerationSizeMb: 48 };

function cpuMilliseconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** Returns a function that runs a cell in a new session, and gives its CPU time up to the output's JSON. */
function openSession() {
  const session = createSession();
  const channel = { emit: (output) => JSON.stringify(output), readLine: () => null, takeInterrupt: () => false };
  let cell = 0;
  return async (code) => {
    const start = cpuMilliseconds();
    const outcome = await session.execute(code, ++cell, channel);
    if (outcome.status !== 'ok') throw new Error(`${code}: ${outcome.message}`);
    return cpuMilliseconds() - start;
  };
}

const JOBS = {
  async magics(shape) {
    const time = openSession();
    const median = async (measure) => {
      const times = [];
      for (let round = 0; round < WARM_UP + ROUNDS; round++) times.push(await measure());
      return times.slice(WARM_UP).sort((a, b) => a - b)[ROUNDS >> 1];
    };
    const build = async (objects) => {
      await time(`%reset\n$n = ${objects};`);
      return time(SHAPES[shape]);
    };
    await time(CLASSES);
    // Building is timed before any magic has run, so that it does not pay for their garbage.
    const rows = [];
    for (const objects of SIZES) {
      rows.push({ shape, objects, building: await median(() => build(objects)), magics: {} });
    }
    for (const { objects, magics } of rows) {
      await build(objects);
      for (const [name, code] of Object.entries(MAGICS)) magics[name] = await median(() => time(code));
    }
    return rows;
  },

  async cells(count) {
    const time = openSession();
    let total = 0;
    for (let n = 1; n <= count; n++) {
      total += await time(`class C${n} {} function f${n}() { return new C${n}; } $v${n} = f${n}()`);
    }
    return total;
  },
};

async function inWorker(job, argument) {
  const worker = new Worker(new URL(import.meta.url), {
    workerData: { job, argument },
    resourceLimits: RESOURCE_LIMITS,
  });
  const [[result]] = await Promise.all([once(worker, 'message'), once(worker, 'exit')]);
  return result;
}

/**
 * Median CPU milliseconds, for each shape and size: `[{ shape, objects, building, magics: { '%refcount': 54, … } }]`.
 */
export async function measureMagics(shapes = Object.keys(SHAPES)) {
  const rows = [];
  for (const shape of shapes) rows.push(...(await inWorker('magics', shape)));
  return rows;
}

/**
 * The CPU milliseconds of a notebook whose every cell adds a class, a function and a variable:
 * `[{ cells, milliseconds }]`.
 */
export async function measureCellsInARow(sizes = [100, 1000, 10_000]) {
  const rows = [];
  for (const cells of sizes) rows.push({ cells, milliseconds: await inWorker('cells', cells) });
  return rows;
}

/** The rows of `measureMagics` as a Markdown table, each magic with its ratio to building the heap. */
export function magicsTable(rows) {
  const names = Object.keys(MAGICS);
  const lines = rows.map(({ shape, objects, building, magics }) => [
    shape,
    objects.toLocaleString('en'),
    `${building.toFixed(1)} ms`,
    ...names.map((name) => `${magics[name].toFixed(0)} ms, ${(magics[name] / building).toFixed(1)}×`),
  ]);
  const heading = ['Heap', 'Objects', 'Building', ...names.map((name) => `\`${name}\``)];
  return [heading, heading.map(() => '---'), ...lines].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

if (!isMainThread && workerData?.job in JOBS) {
  parentPort.postMessage(await JOBS[workerData.job](workerData.argument));
} else if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const shapes = process.argv.slice(2);
  console.log(magicsTable(await measureMagics(shapes.length > 0 ? shapes : undefined)));
  if (shapes.length === 0) console.log(await measureCellsInARow());
}
