// What the magics cost on big heaps, as a ratio to the time that building the heap took: node bench/magics.mjs [SHAPE...]
import { createSession } from '../dist/session.js';

const SIZES = [10_000, 100_000];
const ROUNDS = 5;
const CLASSES = `
  class Job { public $next; function __construct(public int $id, public $owner) {} }
  class Noisy extends Job { function __destruct() { echo "."; } }`;
/** Each leaves in `$it` the object to ask about. */
const SHAPES = {
  bare: 'for ($i = 0; $i < $n; $i++) $all[] = new stdClass; $it = $all[0];',
  list: 'for ($i = 0; $i < $n; $i++) $all[] = new Job($i, null); $it = $all[0];',
  chain: '$it = $head = new Job(0, null); for ($i = 1; $i < $n; $i++) { $job = new Job($i, null); $job->next = $head; $head = $job; }',
  shared: '$it = new stdClass; for ($i = 0; $i < $n; $i++) $all[] = new Job($i, $it);',
  destructors: 'for ($i = 0; $i < $n; $i++) $all[] = new Noisy($i, null); $it = $all[0];',
  closures: 'for ($i = 0; $i < $n / 2; $i++) { $it = new Job($i, null); $all[] = function () use ($it) {}; }',
};
const MAGICS = ['%refcount $it', '%why $it', '%graph', '%shutdown'];

const session = createSession();
const channel = { emit: (output) => JSON.stringify(output), readLine: () => null, takeInterrupt: () => false };
let cell = 0;

function cpuMilliseconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** CPU time, up to the output's JSON. */
async function time(code) {
  const start = cpuMilliseconds();
  const outcome = await session.execute(code, ++cell, channel);
  if (outcome.status !== 'ok') throw new Error(`${code}: ${outcome.message}`);
  return cpuMilliseconds() - start;
}

/** The median times of building the heap, and of each magic. */
async function measure(shape, size) {
  const rounds = [];
  for (let round = 0; round < ROUNDS; round++) {
    await time(`%reset\n$n = ${size};`);
    const times = [];
    for (const code of [SHAPES[shape], ...MAGICS]) times.push(await time(code));
    rounds.push(times);
  }
  return rounds[0].map((_, column) => rounds.map((times) => times[column]).sort((a, b) => a - b)[ROUNDS >> 1]);
}

await time(`${CLASSES}\n%graph`);
console.log(`| Heap | Objects | Building | ${MAGICS.map((magic) => `\`${magic.split(' ')[0]}\``).join(' | ')} |\n|${'---|'.repeat(MAGICS.length + 3)}`);
for (const shape of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SHAPES)) {
  for (const size of SIZES) {
    const [building, ...magics] = await measure(shape, size);
    const cells = magics.map((ms) => `${ms.toFixed(0)} ms, ${(ms / building).toFixed(1)}×`);
    console.log(`| ${shape} | ${size.toLocaleString('en')} | ${building.toFixed(1)} ms | ${cells.join(' | ')} |`);
  }
}
