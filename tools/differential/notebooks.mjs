// Splits a generated program into cells, and then edits, moves, deletes and runs them again, as a user of JupyterLab
// would. What is on screen in the end has to be the output of the cells on screen.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { audit } from '../../dist/engine.js';
import { createSession } from '../../dist/session.js';
import { runRealPhp } from './real-php.mjs';
import { generateFragments, randomSource, render, scriptOf, withPrelude } from './generate.mjs';

const FACTS = 'application/vnd.dtor+json';
/** Each is run many times over. */
const MOST_STATEMENTS = 23;
const guarded = (code) => `try { try { ${code} } catch (Throwable $e) { caught($e); } } catch (Throwable $lost) {}`;

/** What stays suspended from one cell to the next, and what moves it on. */
const COROUTINES = [
  '$paused = (function ($held) { for ($n = 0; $n < 4; $n++) yield $mine = new Node("step $n"); })($a);',
  '$waiting = new Fiber(function () { $mine = new Node("in fiber"); while (true) $mine = Fiber::suspend(); });',
  'if (isset($paused)) $paused->next();',
  'if (isset($waiting)) $waiting->isStarted() ? $waiting->resume(new Node("sent")) : $waiting->start();',
].map(guarded);
/** It is interrupted once it has printed. */
const ENDLESS = 'fwrite(STDERR, "endless"); while (true);';
/** No script matches a notebook that goes on after one of these. */
const BREAKS = [
  'exit;',
  '%reset',
  '%php 8.2',
  '%shutdown --commit',
  '%gc --commit',
  'throw new Exception("uncaught");',
  'class Final_ { final final function f() {} }',
  'echo (;',
  ENDLESS,
];
const LOOKS = ['%who', '%life $a', '%life #2', '%life Node', '%cells'];

/** Cells and scripts have different names, and so do the closures declared in them. */
const withoutPlaces = (text) =>
  text.replace(/(?:cell \d+|\/[^\n:(]*\.php)(?::\d+|\(\d+\)| on line \d+| line \d+)(?:\}:\d+)*/g, 'PLACE');

async function execute(session, code, count, place) {
  const shown = { stdout: '', facts: null };
  const interrupts = [];
  const { report, name } = await session.execute(
    code,
    count,
    {
      emit({ name: stream, text, data }) {
        if (stream === 'stdout') shown.stdout += text;
        if (stream === 'stderr' && code === ENDLESS) interrupts.push(true);
        shown.facts = data?.[FACTS] ?? shown.facts;
      },
      readLine: () => null,
      takeInterrupt: () => interrupts.pop() ?? false,
    },
    place,
  );
  const problems = audit();
  if (problems.length > 0) throw new Error(`After ${code}\n${problems.join('\n')}`);
  return { ...shown, error: name, report };
}

/** A notebook in JupyterLab with dtor's extension. */
class Screen {
  cells = [];
  session = createSession();
  count = 0;
  /** The execution counts on the kernel's timeline. */
  timeline = [];

  insert(position, code) {
    this.cells.splice(position, 0, { id: crypto.randomUUID(), code, last: null });
  }

  async send(code, cellId, position) {
    const above = this.cells.slice(0, position).map(({ id }) => id);
    const result = await execute(this.session, code, ++this.count, { cellId, above });
    this.timeline = result.report.counts;
    return result;
  }

  async run(position) {
    const cell = this.cells[position];
    cell.last = { ...(await this.send(cell.code, cell.id, position)), code: cell.code, count: this.count };
  }

  async runStaleAbove(position) {
    for (let at = 0; at < position; at++) {
      const { code, last } = this.cells[at];
      if (last?.code !== code || this.timeline[at] !== last.count) await this.run(at);
    }
  }

  async look(code, position) {
    await this.runStaleAbove(position);
    return this.send(code, 'look', position);
  }
}

/** The first cell has the declarations, and stays where it is. */
async function play(screen, random, newCode) {
  const anyCell = () => 1 + random(screen.cells.length - 1);
  const runAt = async (position) => {
    await screen.runStaleAbove(position);
    await screen.run(position);
  };
  const moves = [
    () => runAt(anyCell()),
    () => runAt(screen.cells.length - 1),
    () => (screen.cells[anyCell()].code = newCode()),
    () => screen.cells.splice(anyCell(), 0, ...screen.cells.splice(anyCell(), 1)),
    () => screen.cells.length > 3 && screen.cells.splice(anyCell(), 1),
    () => screen.insert(anyCell(), newCode()),
    () => screen.look(LOOKS[random(LOOKS.length)], anyCell()),
    () => screen.send('%undo', 'undo', screen.cells.length),
  ];
  await runAt(screen.cells.length - 1);
  for (let left = 5 + random(5); left > 0; left--) {
    await moves[random(moves.length)]();
    if (random(3) === 0) await runAt(anyCell());
  }
}

function onScreen(runs, shutdown) {
  return [...runs.map(({ stdout, error }) => stdout + (error ? `[${error}]\n` : '')), shutdown.facts.output].join('');
}

async function onFreshKernel({ cells, count }) {
  const session = createSession();
  const runs = [];
  for (const { code, last } of cells) runs.push(await execute(session, code, last.count));
  return onScreen(runs, await execute(session, '%shutdown', count));
}

/** Returns `{ judge, expected, actual, cells }`. `expected` is null if PHP crashed. Files are written to `folder`. */
export async function compareNotebook(php, folder, seed) {
  const random = randomSource(seed + 0x5eed);
  const hasBreaks = seed % 3 === 0;
  const statements = generateFragments(seed, { abruptEndings: false }).slice(0, MOST_STATEMENTS).map(render);
  const pool = [...statements.filter((statement) => statement.startsWith('try')), ...COROUTINES];
  let files = 0;
  const asCell = (code) => {
    if (random(6) > 0) return code;
    const file = join(folder, `part-${++files}.php`);
    writeFileSync(file, scriptOf([code]), 'latin1');
    return `require '${file}';`;
  };
  const newCode = () =>
    hasBreaks && random(2) === 0 ? BREAKS[random(BREAKS.length)] : asCell(pool[random(pool.length)]);

  const screen = new Screen();
  screen.insert(0, withPrelude(pool).slice(0, -pool.length).join('\n'));
  for (const rest = [...statements]; rest.length > 0;) {
    screen.insert(screen.cells.length, asCell(rest.splice(0, 3 + random(7)).join('\n')));
  }
  for (const code of [...COROUTINES, newCode()]) screen.insert(2 + random(screen.cells.length - 1), code);
  await play(screen, random, newCode);

  const shutdown = await screen.look('%shutdown', screen.cells.length);
  const cells = screen.cells.map(({ code }) => code);
  const actual = onScreen(
    screen.cells.map(({ last }) => last),
    shutdown,
  );
  if (hasBreaks) return { judge: 'a fresh kernel', expected: await onFreshKernel(screen), actual, cells };
  const script = join(folder, 'program.php');
  writeFileSync(script, scriptOf(cells), 'latin1');
  const real = await runRealPhp(php, script);
  const expected = real && withoutPlaces(Buffer.from(real.output, 'latin1').toString());
  return { judge: 'php', expected, actual: withoutPlaces(actual), cells };
}
