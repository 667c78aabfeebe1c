import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { scratchFolder } from '../support/paths.ts';
import { NOISY, notebookWith, openNotebook } from '../support/session.ts';

const objects = (items: any[]) => items.map(({ object }) => object);
const firstLine = ({ text }: any) => text.split('\n')[0];
const HEAP = `${NOISY} class Loud extends Noisy {}
  $app = new stdClass; $app->a = new Noisy('a'); $app->list = new ArrayObject([new Loud('b')]); $other = new stdClass;`;

/** A library that makes many objects of many classes, with two of the user's among them. */
function libraryCall(): string {
  const folder = join(scratchFolder(), 'vendor');
  mkdirSync(folder);
  const classes = Array.from({ length: 60 }, (_, n) => `class Part${n} {}`).join(' ');
  writeFileSync(
    join(folder, 'lib.php'),
    `<?php ${classes} function boot($own) { $all = [];
      for ($i = 0; $i < 3000; $i++) { $all[] = new ('Part' . $i % 60); if ($i % 1400 == 1399) $all[] = new $own; }
      return $all; }
    function drop(&$all) { $all = null; }`,
  );
  return `require '${join(folder, 'lib.php')}';`;
}

describe('--only', () => {
  it.each(['%shutdown --only Noisy', '%whatif --only noisy unset($app)', '%whatif unset($app) --only=Noisy'])(
    '%s keeps its objects, with their places in the order',
    async (line) => {
      const { facts, text } = await (await notebookWith(HEAP)).run(line);
      expect(objects(facts.steps)).toEqual(['Noisy#2', 'Loud#4']);
      expect(text).toMatch(/\n +[23] +Noisy#2 .*\n +[45] +Loud#4 /);
    },
  );

  it('%gc keeps the cycles that have one', async () => {
    const { run } = await notebookWith(NOISY, '$a = new stdClass; $a->a = $a; $b = new Noisy; $b->other = $b;');
    const { facts } = await run('unset($a, $b);\n%gc --only Noisy');
    expect([facts.cycles, objects(facts.steps)]).toEqual([[['Noisy#2']], ['Noisy#2']]);
  });

  it('%graph draws them alone, and says what keeps them', async () => {
    const { run } = await notebookWith(HEAP);
    const { facts, text } = await run('%graph --only Noisy');
    expect(facts.nodes.map(({ label }: any) => label)).toEqual(['Noisy#2', 'Loud#4']);
    expect(text).toMatch(/Noisy#2 +\$app->a/);
    expect((await run('%graph $app->list --only Noisy')).facts.nodes).toMatchObject([{ label: 'Loud#4' }]);
  });

  it('a trace takes a class that its code declares, and is not filled up by others', async () => {
    const { run } = openNotebook();
    const { facts } = await run(
      `%%trace --only Noisy\n${NOISY} for ($i = 0; $i < 3000; $i++) new stdClass; new Noisy;`,
    );
    expect(facts).toMatchObject({ omitted: 0, only: 'Noisy' });
    expect(new Set(objects(facts.events))).toEqual(new Set(['Noisy#1']));
    await run('%trace on --only Noisy');
    expect(objects((await run('$a = new stdClass; $b = new Noisy;')).facts.events)).toEqual(['Noisy#2']);
  });

  it.each(['%shutdown --commit --only X', '%gc --only X', '%whatif $a = 1; --only X', '%graph --only X'])(
    '%s names an unknown or ambiguous class, and changes nothing',
    async (line) => {
      const { attempt, run } = await notebookWith('$a = 0;');
      expect((await attempt(line)).outcome.message).toMatch(/no class X/);
      await run('namespace A { class X {} } namespace B { class X {} }');
      expect((await attempt(line)).outcome.message).toMatch(/ambiguous.*A\\X, B\\X/);
      expect((await run('$a')).result).toBe('0');
    },
  );

  it('is no option inside a string of the code', async () => {
    expect((await openNotebook().run('%whatif echo "a --only b";')).facts.output).toBe('a --only b');
  });
});

describe('on a crowded heap', () => {
  it("a preview folds the library's rows, and keeps the order", async () => {
    const { run } = await notebookWith(libraryCall(), 'class Own {} $app = new stdClass; $app->all = boot("Own");');
    const { text } = await run('%shutdown');
    expect(text).toMatch(/… +1,39\d more .*\n +1,402 +Own#.*\n +… +1,400 more .*\n +2,803 +Own#.*\n +… +200 more/);
  });

  it("what happens in a library is told at the user's own line", async () => {
    const { run } = await notebookWith(libraryCall(), NOISY, '$a = new Noisy;');
    expect((await run('%whatif drop($a)')).facts.steps[0].rule).toBe('drop($a), cell 4 line 1, inside lib.php line 4');
    expect((await run('%%trace\ndrop($a);')).facts.events[0]).toMatchObject({
      file: 'cell 5',
      line: 2,
      cause: '$all = null, inside lib.php line 4',
    });
  });

  it("a trace keeps the user's objects, also past its limit on events", async () => {
    const { run } = await notebookWith(libraryCall(), 'class Own {}');
    const { text } = await run('%%trace\n$all = boot("Own");');
    expect(text.match(/Own#\d+ +created/g)).toHaveLength(2);
    expect(text).toMatch(/^The code created 3,002 objects/);
  });
});

describe('the first line', () => {
  it.each([
    ['%shutdown', 'If the script ended now, 2 destructors would run: Noisy#2, then Loud#4.'],
    ['%shutdown --commit', 'The script has ended, and 2 destructors ran: Noisy#2, then Loud#4.'],
    ['%whatif unset($other)', 'unset($other) would destroy 1 object: stdClass#5.'],
    ['%gc', 'No cycle is garbage, and a collection would destroy no object.'],
    ['%graph', 'The heap has 5 objects.'],
    ['%graph $app->list', '$app->list, with all that it holds, comes to 2 objects.'],
    ['%%trace\n$other = new stdClass;', 'The code created 1 object and freed 1 object.'],
    ['%%trace --only Nope\n1;', 'There was nothing to trace: no class Nope has been declared or loaded.'],
  ])('of %j is its conclusion', async (code, sentence) => {
    expect(firstLine(await (await notebookWith(HEAP)).run(code))).toBe(sentence);
  });

  it('says that no destructor runs, where a signal leaves only a connection to close', async () => {
    const { run } = await notebookWith('$db = new PDO("sqlite::memory:");');
    expect(firstLine(await run('%shutdown --after signal'))).toMatch(/no destructor would run/);
  });
});

it("a trace's columns stay in line beside a stream's long path, across the program's output", async () => {
  const path = join(scratchFolder(), 'a-file-with-a-rather-long-name.lock');
  const { text } = await openNotebook().run(
    `%%trace\n$a = new stdClass;\necho 1;\n$f = fopen('${path}', 'w');\nflock($f, LOCK_EX);\n$f = $a = null;`,
  );
  const columns = [...text.matchAll(/^(·.*?) (?:created|locked|unlocked|closed|freed)\b/gm)].map(
    ([, start]) => start.length,
  );
  expect(columns).toEqual(Array(5).fill(columns[0]));
  expect(text).toContain('long-name.lock');
});
