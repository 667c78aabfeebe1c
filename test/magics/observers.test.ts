// Looking changes nothing: each observer is driven across each of its caps, and the program must not notice.
// `run` audits the heap after every cell.
import { describe, expect, it } from 'vitest';
import { notebookWith } from '../support/session.ts';

const SETUP = `class T { public $next; function __destruct() { echo "gone "; } }
  class Phoenix { function __destruct() { $GLOBALS['risen'] = $this; } }
  function pass($it) { return $it; }
  $s = new T; $all = [];`;
/** Counts, the next handle, the root buffer, and all that the end of the script prints. */
const PROBE =
  'debug_zval_dump($s); echo count($all), " ", spl_object_id(new stdClass), " ", ' +
  'gc_status()["roots"];\n%shutdown --commit';

const range = (from: number, to: number) => Array.from({ length: to - from + 1 }, (_, index) => from + index);
const around = (...caps: number[]) => caps.flatMap((cap) => range(cap - 1, cap + 2));

async function printedBy(...cells: string[]): Promise<string> {
  const { run } = await notebookWith(SETUP);
  let printed = '';
  for (const cell of [...cells, PROBE]) printed += (await run(cell)).stdout;
  return printed;
}

/**
 * Loop bodies, with the number of trace events in one turn, and how many a long trace keeps: past its cap, it goes on
 * with those of the user's own classes. Between them they have each kind of event.
 */
const TURNS: [string, number, number][] = [
  ['$x = $s; $x = null;', 2, 2000],
  ['$x = new T; $x->next = $s; $x = null;', 6, 2000],
  ['$x = [$s, pass($s)]; unset($x);', 2, 2000],
  ['$x = new Phoenix; $x = null; $risen = null;', 6, 2000],
  ['$x = new T; $x->next = $x; $x = null; gc_collect_cycles();', 6, 2286],
];

describe('a trace', () => {
  it.each(TURNS)('that is cut at any event of %s', async (turn, events, kept) => {
    for (const offset of range(0, events + 1)) {
      // Each object that is made beforehand moves the caps by one event.
      const loop = `for ($i = 0; $i < ${Math.ceil(2100 / events)}; $i++) { ${turn} }`;
      const code = '$all[] = new stdClass; '.repeat(offset) + loop;
      expect(await printedBy(`%%trace\n${code}`)).toBe(await printedBy(code));
    }
    const { facts } = await (
      await notebookWith(SETUP)
    ).run(`%%trace\nfor ($i = 0; $i < ${Math.ceil(2100 / events)}; $i++) { ${turn} }`);
    expect([facts.events.length, facts.omitted > 0]).toEqual([kept, true]);
  });

  it('says so when there are more objects than it can watch, and still watches those in variables', async () => {
    const { run } = await notebookWith(
      'ini_set("memory_limit", "128M"); for ($i = 0; $i < 250001; $i++) $all[] = new stdClass; $s = new stdClass;',
    );
    const { facts, text } = await run('%%trace\n$x = $s; for ($i = 0; $i < 2000; $i++) $filler = range(0, 20000);');
    expect(facts).toMatchObject({ unwatched: 2, events: [{ object: 'stdClass#250002', from: 1, to: 2 }] });
    expect(text).toContain("dtor's limit");
  });
});

describe('%%step', () => {
  it.each(range(0, 3))('that draws its last picture at statement %i of a turn', async (offset) => {
    const loop = 'for ($i = 0; $i < 9; $i++) { $x = new T; $x->next = $s; echo $i; $x = null; }';
    const code = '$n = 1; '.repeat(offset) + loop;
    expect(await printedBy(`%%step\n${code}`)).toBe(await printedBy(code));
  });

  it('under a trace that is cut', async () => {
    const code = 'for ($i = 0; $i < 1100; $i++) { $x = $s; $x = null; }';
    expect(await printedBy('%trace on', `%%step\n${code}`, '%trace off')).toBe(await printedBy(code));
  });
});

describe('the record of deaths', () => {
  // The preview has a record of its own, and real PHP's rule gives the expected output.
  it.each(around(10_000, 20_000))('after %i of them', async (count) => {
    const { run } = await notebookWith(SETUP);
    const code = `for ($i = 0; $i < ${count}; $i++) { $x = [new T]; $x[0]->next = $s; $x = null; }`;
    expect((await run(`%whatif ${code}`)).facts.output).toBe('gone '.repeat(count));
    expect((await run(code)).stdout).toBe('gone '.repeat(count));
    const { allFacts } = await run(`%why #2.${count}\n%why #2.1\n%refcount $s`);
    expect(allFacts).toMatchObject([
      { chain: expect.arrayContaining(['T#2 freed']) },
      { alive: false },
      { refcount: 1 },
    ]);
    expect(allFacts[1].forgotten).toBe(count > 10_000 ? true : undefined);
  });

  it.each(range(7, 12))('with a chain of %i links', async (links) => {
    const code = `$x = $s; for ($i = 0; $i < ${links}; $i++) { $y = new T; $y->next = $x; $x = $y; } unset($y, $x);`;
    expect(await printedBy(code, '%why #2')).toBe(await printedBy(code));
  });
});

describe('previews and pictures', () => {
  const LOOKS = '%graph --format dot\n%graph $s --holders --format dot\n%refcount $s\n%who\n%mark\n%growth';
  const PREVIEWS = '%gc\n%whatif $all = null\n%shutdown';
  const SHAPES: [string, string, number[]][] = [
    ['siblings', '$all[] = $x = new T; $x->next = $s;', around(8, 25, 40)],
    ['a chain', '$x = new T; $x->next = $all; $all = [$x];', around(5, 15)],
    ['variables', '${"v$i"} = $s;', around(20, 40, 64, 200)],
    ['garbage', '$x = new T; $x->next = [$x, $s];', around(8, 24)],
    [
      'classes',
      '$all[$i % 6][$i % 5][] = eval("return new class(\\$s) { function __construct(public \\$s) {} };");',
      around(60, 113),
    ],
  ];

  it.each(SHAPES)('of %s', async (_, turn, counts) => {
    for (const count of counts) {
      const code = `for ($i = 0; $i < ${count}; $i++) { ${turn} } unset($x);`;
      const drawing = count % 4 === 0 ? ['%why $s', PREVIEWS] : [];
      expect(await printedBy(code, LOOKS, ...drawing)).toBe(await printedBy(code));
    }
  });

  it.each(around(2_000_000 / 5))('of a program that prints its limit in %i pieces', async (count) => {
    const code = `$x = $s; $all[] = new T; echo str_repeat('gone ', ${count - 2}); $all = []; new T; $x = null`;
    expect(await printedBy(`%whatif ${code}`)).toBe(await printedBy());
  });
});
