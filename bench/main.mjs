// `npm run bench`: every figure beside its peer, as the Markdown tables of docs/performance.md.
import { cpus } from 'node:os';
import { Argument, InvalidArgumentError, program } from 'commander';
import { debuggerTable } from './debugger.mjs';
import { EngineBench } from './engine.mjs';
import { measureKernelLatency, measureTimeline } from './kernel-latency.mjs';
import { magicsTable, measureCellsInARow, measureMagics } from './magics.mjs';
import { playerTable } from './player.mjs';

const ratio = (value, base) => (value / base).toFixed(2);

function table(heading, rows) {
  return [heading, heading.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

function engineTable({ runs, only }) {
  const bench = new EngineBench(runs);
  const results = [...bench.programs(new RegExp(only))];
  const meanLog = (name) =>
    results.reduce((sum, result) => sum + Math.log(result[name] / result.php), 0) / results.length;
  const mean = (name) => `**${Math.exp(meanLog(name)).toFixed(2)}**`;
  const row = ({ name, php, dtor, cell }) => [
    name,
    `${php.toFixed(2)} s`,
    `${dtor.toFixed(2)} s`,
    ratio(dtor, php),
    cell ? ratio(cell, php) : '',
  ];
  const extras = results.some(({ name }) => name === 'library')
    ? [
        { name: 'library, once warm', ...bench.warmLibrary() },
        { name: 'larger libraries', ...bench.measure('larger-libraries.php', 'seconds') },
      ]
    : [];
  const empty = { name: 'an empty script', php: bench.empty.php.seconds, dtor: bench.empty.dtor.seconds };
  const rows = [
    ...results.map(row),
    ['**Geometric mean**', '', '', mean('dtor'), mean('cell')],
    ...[...extras, empty].map(row),
  ];
  return table(['Program', 'PHP', '`dtor run`', 'Ratio', 'Ratio as a cell'], rows);
}

function frameworksTable({ runs }) {
  const row = ({ name, php, dtor }) => [name, `${php.toFixed(2)} s`, `${dtor.toFixed(2)} s`, ratio(dtor, php)];
  return table(['Program', 'PHP', '`dtor run`', 'Ratio'], [...new EngineBench(runs).frameworks()].map(row));
}

function memoryTable({ runs }) {
  const { php, dtor } = new EngineBench(runs).memory();
  return table(
    ['Heap', 'PHP', 'dtor', 'Ratio'],
    [['1,000,000 small objects', `${php.toFixed(0)} MB`, `${dtor.toFixed(0)} MB`, ratio(dtor, php)]],
  );
}

async function growthTable({ runs }) {
  const rows = [...new EngineBench(runs).growth()].map(({ name, size, php, dtor }) => [
    name,
    size.toLocaleString('en'),
    `${php.toFixed(1)}×`,
    `${dtor.toFixed(1)}×`,
  ]);
  const cells = await measureCellsInARow();
  const cellRows = cells
    .slice(1)
    .map(({ milliseconds }, index) => [
      'cells in a row',
      cells[index].cells.toLocaleString('en'),
      '',
      `${(milliseconds / cells[index].milliseconds).toFixed(1)}×`,
    ]);
  return table(['Work', 'From size', 'PHP', 'dtor'], [...rows, ...cellRows]);
}

function kernelTable() {
  const { launch, roundTrip } = measureKernelLatency();
  const row = (name, { ipykernel, dtor }, digits) => [
    name,
    `${ipykernel.toFixed(digits)} ms`,
    `${dtor.toFixed(digits)} ms`,
    ratio(dtor, ipykernel),
  ];
  return table(
    ['Measure', 'ipykernel', 'dtor', 'Ratio'],
    [row('Launch to first result', launch, 0), row("A trivial cell's round trip", roundTrip, 1)],
  );
}

function timelineTable() {
  const { heap, framework, totals } = measureTimeline();
  const [hundred, thousand] = totals;
  const row = (name, value, base, unit = 'ms') => [
    name,
    ...[value, base].map((figure) => `${figure.toFixed(1)} ${unit}`),
    ratio(value, base),
  ];
  return table(
    ['Measure', 'Figure', 'Beside', 'Ratio'],
    [
      row("A trivial cell's round trip on 1,000,000 objects, beside none", heap.full, heap.empty),
      row('A small cell run again, beside the boot of Laravel above it', framework.again, framework.boot),
      row('The time of 1,000 cells, beside 100', thousand.milliseconds, hundred.milliseconds),
      row('The memory of 1,000 cells, beside 100', thousand.megabytes, hundred.megabytes, 'MB'),
    ],
  );
}

const TABLES = {
  engine: engineTable,
  frameworks: frameworksTable,
  memory: memoryTable,
  growth: growthTable,
  kernel: kernelTable,
  timeline: timelineTable,
  player: () => playerTable().then(({ heading, rows }) => table(heading, rows)),
  magics: async () => magicsTable(await measureMagics()),
  leaks: async () => magicsTable(await measureMagics('leaks'), { withWaits: true }),
  debugger: () => debuggerTable().then(({ heading, rows }) => table(heading, rows)),
};

function parseCount(text) {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('It must be a whole number above 0.');
  return Number(text);
}

program
  .name('npm run bench --')
  .addArgument(new Argument('[table...]', 'the tables to measure; by default all').choices(Object.keys(TABLES)))
  .option('--runs <count>', 'how often to run each program', parseCount, 5)
  .option('--only <regex>', 'time only the programs whose name matches', '')
  .parse();

console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.versions.node}`);
for (const name of program.args.length > 0 ? program.args : Object.keys(TABLES)) {
  console.log(`\n${await TABLES[name](program.opts())}`);
}
