// Generated programs, one statement a cell, with magics between the cells. Real PHP is the judge.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { runRealPhp } from '../../tools/differential/real-php.mjs';
import { generateProgram, scriptOf } from '../../tools/differential/generate.mjs';
import { describeWith } from '../support/needs.ts';
import { scratchFolder } from '../support/paths.ts';
import { openNotebook } from '../support/session.ts';

const FIRST_SEED = Number(process.env.DTOR_FIRST_SEED ?? 1);
const SEEDS = Array.from({ length: Number(process.env.DTOR_SEEDS ?? 12) }, (_, index) => FIRST_SEED + index);
const SUSPENDED = [
  '$paused = (function ($held) { $mine = [$held, new Node("in generator")]; yield 1; yield 2; ' +
    '})(new Node("given")); $paused->current();',
  '$waiting = new Fiber(function ($held) { $mine = new Node("in fiber", $held); Fiber::suspend(); }); ' +
    '$waiting->start($paused);',
];

/** Prints the count of each global object, less the argument's own, in a form that can be found in the output. */
const PROBE = `ob_start(); foreach (array_keys($GLOBALS) as $probed) {
  if (is_object($GLOBALS[$probed])) { echo "\\n@$probed "; debug_zval_dump($GLOBALS[$probed]); }
} preg_match_all('/^@(\\w+) object.* refcount\\((\\d+)\\)/m', ob_get_clean(), $probed, PREG_SET_ORDER);
echo '<counts>', implode(' ', array_map(fn($found) => $found[1] . '=' . ($found[2] - 1), $probed)), "</counts>\\n";`;

/** Cells and scripts have different names, and so do the closures declared in them. */
const withoutPlaces = (text: string) =>
  text.replace(/(?:cell \d+|\/[^\n:(]*program\.php)(?::\d+|\(\d+\)| on line \d+| line \d+)(?:\}:\d+)*/g, 'PLACE');

describeWith(['php8.5'], 'a generated program with magics between its cells', (php) => {
  it.each(SEEDS)('agrees with PHP, and its previews with their commits: seed %i', async (seed) => {
    const statements: string[] = generateProgram(seed, { abruptEndings: false });
    const firstStep = statements.findIndex((statement) => statement.startsWith('echo "-- '));
    statements.splice(firstStep, 0, ...SUSPENDED);
    for (let position = statements.length; position > firstStep + SUSPENDED.length; position -= 8) {
      statements.splice(position, 0, PROBE);
    }
    const script = join(scratchFolder(), 'program.php');
    writeFileSync(script, scriptOf(statements), 'latin1');
    const real: any = await runRealPhp(php, script);
    expect(real).not.toBeNull();

    const { run } = openNotebook();
    const realCounts = [...real.output.matchAll(/<counts>(.*)<\/counts>/g)].map(([, counts]) => counts);
    expect(realCounts.length).toBe(statements.filter((statement) => statement === PROBE).length);
    let output = '';
    for (const [position, statement] of statements.entries()) {
      const looks = position > firstStep && !statement.startsWith('echo "-- ');
      const preview = looks && !statement.includes('\n') ? (await run(`%whatif ${statement}`)).facts.output : null;
      const { stdout } = await run(position % 3 === 0 && looks ? `%%trace\n${statement}` : statement);
      if (preview !== null) expect(withoutPlaces(preview)).toBe(withoutPlaces(stdout));
      output += stdout;
      if (statement === PROBE) await expectHolders(run, realCounts.shift());
      if (looks) output += await look(run, position);
    }

    const preview = (await run('%shutdown')).facts;
    const commit = await run('%shutdown --commit');
    expect(commit.facts).toEqual(preview);
    expect(withoutPlaces(output + commit.stdout)).toBe(withoutPlaces(real.output));
  });

  it.each(SEEDS.slice(0, 6))('previews a collection as it then happens: seed %i', async (seed) => {
    const { run, attempt } = openNotebook();
    await run([...generateProgram(seed, { abruptEndings: false }), ...SUSPENDED].join('\n'));
    await run(
      '$knot = new Node("knot", [$waiting, $paused]); $knot->items[] = $knot; unset($knot, $waiting, $paused);',
    );
    const { facts } = await run('%gc');
    expect(facts.output).toContain('-knot');
    const commit = await attempt('%gc --commit');
    expect(withoutPlaces(JSON.stringify([commit.stdout, commit.facts.steps]))).toBe(
      withoutPlaces(JSON.stringify([facts.output, facts.steps])),
    );
  });
});

type Run = ReturnType<typeof openNotebook>['run'];

/** `counts` is what the probe printed on real PHP. */
async function expectHolders(run: Run, counts: string): Promise<void> {
  for (const [, name, count] of counts.matchAll(/(\w+)=(\d+)/g)) {
    const { refcount, holders } = (await run(`%refcount $${name}`)).facts;
    expect([name, refcount, holders.length]).toEqual([name, Number(count), Number(count)]);
  }
}

/** Runs magics, checks that holders add up, and returns what they printed. */
async function look(run: Run, turn: number): Promise<string> {
  const graph = await run('%graph --format dot');
  const objects = graph.facts.nodes.filter(({ kind }: any) => kind === 'object');
  const counts = await run(objects.map(({ id }: any) => `%refcount ${id}`).join('\n'));
  expect(counts.allFacts.map(({ holders }) => holders.length)).toEqual(objects.map(({ refcount }: any) => refcount));
  const other = await run(
    ['%shutdown', '%gc', '%who\n%mark\n%growth', `%why ${objects[turn % objects.length]?.id ?? '#1'}`][(turn >> 1) % 4],
  );
  return graph.stdout + counts.stdout + other.stdout;
}
