import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { phpFlags } from '../../../tools/support/programs.mjs';
import { describeWith } from '../../support/needs.ts';
import { scratchFolder } from '../../support/paths.ts';
import { run as runProgram } from '../../support/processes.ts';
import { notebookWith } from '../../support/session.ts';

const JOB = 'class Job { public $next; public $data; }';

describe('%top', () => {
  const APP = `${JOB} $small = new Job; $app = new Job; $app->next = str_repeat('x', 20000);
    for ($i = 0; $i < 100; $i++) { $app->data[] = $job = new Job; $job->data = str_repeat('y', 900); } unset($job);`;

  it('starts with what retains most, and folds like siblings', async () => {
    const { run } = await notebookWith(APP);
    const { facts, text } = await run('%top');
    expect(text.split('\n')[0]).toMatch(/^\$app retains most: /);
    expect(facts.dominators).toMatchObject([
      {
        path: '$app',
        count: 101,
        children: [
          { path: '$app->data', children: [{ path: '$app->data[*]', target: '$app->data[0]', values: 100 }] },
          { path: '$app->next', type: 'string' },
        ],
      },
      { path: '$small' },
    ]);
    // $app retains the jobs in its list, which must not count twice.
    expect(facts.classes).toMatchObject([{ class: 'Job', count: 102, bytes: facts.bytes }]);
  });

  it('takes a path, a class, and refuses a number', async () => {
    const { run, attempt } = await notebookWith(APP);
    expect((await run('%top $app->data')).facts).toMatchObject({ count: 100, dominators: [{ path: '$app->data[*]' }] });
    expect((await run('%top Job')).facts.count).toBe(102);
    expect((await attempt('%top $i')).outcome.message).toContain('takes no memory');
  });

  it('gives a shared value to neither holder, and a WeakMap value to its key', async () => {
    const { run } = await notebookWith(
      `${JOB} $a = new Job; $b = new Job; $a->data = $b->data = str_repeat('x', 50000);
      $map = new WeakMap; $map[$b] = str_repeat('x', 9000);`,
    );
    const paths = (await run('%top')).facts.dominators.map(({ path }: any) => path);
    expect(paths).toEqual(['$a->data', '$b', '$map', '$a']);
  });

  it('takes a long chain, and tells garbage apart', async () => {
    const { run } = await notebookWith(
      `${JOB} for ($i = 0; $i < 50000; $i++) { $j = new Job; $j->next = $head ?? null; $head = $j; }
      $j = new Job; $j->next = $j; unset($j);`,
    );
    expect((await run('%top')).facts).toMatchObject({ count: 50000, garbage: { count: 1 } });
  });
});

const BOXES = 9;
const boxNumber = fc.nat(BOXES - 1);
const heaps = fc.record({
  roots: fc.array(boxNumber, { minLength: 1, maxLength: 2 }),
  values: fc.array(fc.record({ kind: fc.nat(4), holds: fc.array(fc.nat(BOXES + 3), { minLength: 1, maxLength: 3 }) }), {
    minLength: BOXES,
    maxLength: BOXES,
  }),
});

/** Each value is in a box, and others hold the box. So emptying the box removes the value's only holder. */
function builderOf({ roots, values }: typeof heaps extends fc.Arbitrary<infer Heap> ? Heap : never): string {
  const others = ['$text', '$list', 'str_repeat("z", 40)', '[$cut, "a" . $cut]'];
  const statements = values.map(({ kind, holds }, box) => {
    const held = holds.map((each) => (each < BOXES ? `$b[${each}]` : others[each - BOXES]));
    const map = `[${held.map((each, at) => `"k{$cut}${at}" => ${each}`).join(', ')}]`;
    const list = held.join(', ');
    const forms = [`new Three(${list})`, `[${list}]`, map, `(object) ${map}`, `closureOver(${list})`];
    return `$b[${box}]->it = ${forms[kind]};`;
  });
  return `function ($cut) {
    for ($i = 0; $i < ${BOXES}; $i++) $b[] = new Box;
    $text = str_repeat('x', 3000); $list = range(0, 20 + $cut);
    ${statements.join(' ')}
    return [$b[$cut], ${roots.map((root) => `$b[${root}]`).join(', ')}];
  }`;
}

describeWith(['php8.5'], 'retained bytes', (php) => {
  it('are what real PHP frees when the holder is removed, with a collection', async () => {
    const numRuns = Number(process.env.DTOR_TEST_HEAPS ?? 25);
    const declarations = `class Box { public $it; }
      class Three { function __construct(public $a, public $b = null, public $c = null) {} }
      function closureOver($a, $b = null, $c = null) { return function () use ($a, &$b, $c) {}; }
      $builders = [${fc.sample(heaps, { seed: 22, numRuns }).map(builderOf).join(',\n')}];`;
    const file = join(scratchFolder(), 'freed.php');
    writeFileSync(
      file,
      `<?php ${declarations}
      foreach ($builders as $build) for ($cut = 0; $cut < ${BOXES}; $cut++) {
        $roots = $build($cut); gc_collect_cycles(); $before = memory_get_usage();
        $roots[0]->it = null; gc_collect_cycles(); $freed = $before - memory_get_usage();
        echo $freed, "\\n";
      }`,
    );
    const freed = (await runProgram(php, [...phpFlags, file])).stdout.trim().split('\n').map(Number);
    expect(freed).toHaveLength(numRuns * BOXES);
    const { run } = await notebookWith(declarations);
    const cells = freed.map(
      (_, at) => `$roots = $builders[${Math.floor(at / BOXES)}](${at % BOXES});\n%top $roots[0]->it`,
    );
    expect((await run(cells.join('\n'))).allFacts.map(({ bytes }) => bytes)).toEqual(freed);
  });
});
