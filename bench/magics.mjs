// What the magics cost on big heaps, and cells in a long notebook: node bench/magics.mjs [--leaks] [SHAPE...].
// Run `npm run build` first.
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { createSession } from '../dist/session.js';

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
/** Each measures its magics at two sizes, and takes the median of `rounds` after `warmUp` more. */
const SUITES = {
  usual: {
    sizes: [10_000, 100_000],
    shapes: Object.keys(SHAPES),
    magics: { '%refcount': '%refcount $it', '%why': '%why $it', '%graph': '%graph', '%shutdown': '%shutdown' },
    warmUp: 2,
    rounds: 5,
  },
  leaks: {
    sizes: [100_000, 1_000_000],
    shapes: ['list', 'chain', 'shared', 'closures'],
    magics: { '%growth': '%growth', '%why': '%why $it', '%top': '%top' },
    warmUp: 0,
    rounds: 1,
  },
};
/** Those of a kernel's worker. */
const RESOURCE_LIMITS = { stackSizeMb: 256, maxOldGenerationSizeMb: 4096, maxYoungGenerationSizeMb: 48 };

function cpuMilliseconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/**
 * Returns a function that runs a cell in a new session. That gives its CPU time up to the output's JSON, and the
 * longest part of that in which it did not look for an interrupt.
 */
function openSession() {
  const session = createSession();
  let cell = 0;
  return async (code) => {
    const start = cpuMilliseconds();
    let [lastLook, deaf] = [start, 0];
    const takeInterrupt = () => {
      const now = cpuMilliseconds();
      [lastLook, deaf] = [now, Math.max(deaf, now - lastLook)];
      return false;
    };
    const channel = { emit: (output) => JSON.stringify(output), readLine: () => null, takeInterrupt };
    const outcome = await session.execute(code, ++cell, channel);
    if (outcome.status !== 'ok') throw new Error(`${code}: ${outcome.message}`);
    takeInterrupt();
    return { milliseconds: lastLook - start, deaf };
  };
}

const JOBS = {
  async magics({ suite, shape }) {
    const { sizes, warmUp, rounds, magics: cells } = SUITES[suite];
    const time = openSession();
    const median = async (measure) => {
      const times = [];
      for (let round = 0; round < warmUp + rounds; round++) times.push(await measure());
      return times.slice(warmUp).sort((a, b) => a.milliseconds - b.milliseconds)[rounds >> 1];
    };
    const build = async (objects) => {
      await time(`%reset\nini_set('memory_limit', '-1'); $n = ${objects};\n%mark`);
      return time(SHAPES[shape]);
    };
    await time(CLASSES);
    // Building is timed before any magic has run, so that it does not pay for their garbage.
    const rows = [];
    for (const objects of sizes) {
      rows.push({ shape, objects, building: (await median(() => build(objects))).milliseconds, magics: {}, deaf: 0 });
    }
    for (const row of rows) {
      await build(row.objects);
      for (const [name, code] of Object.entries(cells)) {
        const { milliseconds, deaf } = await median(() => time(code));
        row.magics[name] = milliseconds;
        row.deaf = Math.max(row.deaf, deaf);
      }
    }
    return rows;
  },

  async cells(count) {
    const time = openSession();
    let total = 0;
    for (let n = 1; n <= count; n++) {
      const code = `class C${n} {} function f${n}() { return new C${n}; } $v${n} = f${n}()`;
      total += (await time(code)).milliseconds;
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
 * Median CPU milliseconds, for each shape and size: `[{ shape, objects, building, magics: { '%why': 54, … }, deaf }]`.
 */
export async function measureMagics(suite = 'usual', shapes = SUITES[suite].shapes) {
  const rows = [];
  for (const shape of shapes) rows.push(...(await inWorker('magics', { suite, shape })));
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
export function magicsTable(rows, { withWaits = false } = {}) {
  const names = Object.keys(rows[0].magics);
  const lines = rows.map(({ shape, objects, building, magics, deaf }) => [
    shape,
    objects.toLocaleString('en'),
    `${building.toFixed(1)} ms`,
    ...names.map((name) => `${magics[name].toFixed(0)} ms, ${(magics[name] / building).toFixed(1)}×`),
    ...(withWaits ? [`${deaf.toFixed(0)} ms`] : []),
  ]);
  const heading = ['Heap', 'Objects', 'Building', ...names.map((name) => `\`${name}\``)];
  if (withWaits) heading.push('Longest wait for an interrupt');
  return [heading, heading.map(() => '---'), ...lines].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

if (!isMainThread && workerData?.job in JOBS) {
  parentPort.postMessage(await JOBS[workerData.job](workerData.argument));
} else if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const { values, positionals } = parseArgs({ options: { leaks: { type: 'boolean' } }, allowPositionals: true });
  const rows = await measureMagics(values.leaks ? 'leaks' : 'usual', positionals.length > 0 ? positionals : undefined);
  console.log(magicsTable(rows, { withWaits: values.leaks }));
  if (process.argv.length === 2) console.log(await measureCellsInARow());
}
