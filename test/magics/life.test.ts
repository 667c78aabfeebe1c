import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { generateProgram } from '../../tools/differential/generate.mjs';
import { scratchFolder } from '../support/paths.ts';
import { onScreen } from '../support/screen.ts';
import { NOISY, notebookWith } from '../support/session.ts';

const MANY_DEATHS = 'for ($i = 0; $i < 25000; $i++) new stdClass;';

/** `3 +$a -$b` for a count that has become 3. */
function told({ events }: any): string[] {
  return events.map(({ event, to, gained = [], lost = [] }: any) =>
    [to ?? event, ...gained.map((name: string) => `+${name}`), ...lost.map((name: string) => `-${name}`)].join(' '),
  );
}

describe('%life tells each holder', () => {
  it.each([
    ['a variable', '$b = $a; unset($b);', ['2 +$b', '1 -$b']],
    ['a property', '$o = new Noisy; $o->other = $a; $o = null;', ['2 +$o->other', '1 -$o->other']],
    ['an element', '$l = ["k" => [$a]]; unset($l["k"]);', ["2 +$l['k'][0]", "1 -$l['k'][0]"]],
    ['a list that shifts', '$l = [0, $a]; array_shift($l); $b = $a;', ['2 +$l[1]', '3 +$b']],
    ['a closure', '$f = fn() => $a; $f = 0;', ['2 +$f → use ($a)', '1 -$f → use ($a)']],
    ['a static', 'class S { static $s; } S::$s = $a;', ['2 +S::$s']],
    [
      'a parameter',
      'function keep($p) { $GLOBALS["k"] = $p; } keep($a);',
      ['2 +keep() → local $p', '3 +$k', '2 -keep() → local $p'],
    ],
    ['a generator', 'function g($p) { yield; } $g = g($a);', ['2 +$g → local $p']],
    ['a swap, which leaves the count as it is', '$b = 1; [$a, $b] = [$b, $a];', ['1 +$b -$a']],
  ])('%s', async (_, code, expected) => {
    const { run } = await notebookWith(NOISY, '$a = new Noisy;', code);
    expect(told((await run('%life #1')).facts)).toEqual(['created', '1 +$a', ...expected]);
  });

  it('in code that has been optimized too', async () => {
    const { run } = await notebookWith(
      'function make() { $made = new stdClass; return $made; } for ($i = 0; $i < 500; $i++) $last = make();',
    );
    const story = told((await run('%life $last')).facts);
    expect([story.slice(0, 2), story.at(-1)]).toEqual([
      ['created', '1 +make() → local $made'],
      '1 +$last -make() → local $made',
    ]);
  });
});

describe('%life tells its end', () => {
  const COLLECTED = ['2 +Noisy#1->other', '1 -$a', 'destructor', 'freed -Noisy#1->other'];

  it.each([
    ['unset($a);', ['0 -$a', 'destructor', 'freed'], 'unset($a)'],
    ['$a->other = $a; unset($a); gc_collect_cycles();', COLLECTED, 'the cycle collector ran'],
    ['exit;', ['0 -$a', 'destructor', 'freed'], 'the request ended'],
  ])('%s', async (code, expected, link) => {
    const { run } = await notebookWith(NOISY, '$a = new Noisy;', code);
    const { facts, stdout } = await run('%life $a');
    expect([facts.alive, stdout, told(facts).slice(2)]).toEqual([false, '', expected]);
    expect(facts.chain.join()).toContain(link);
  });

  it('and its return from the dead', async () => {
    const { run } = await notebookWith('class Z { function __destruct() { $GLOBALS["z"] = $this; } } new Z;');
    expect(told((await run('%life $z')).facts)).toEqual(['created', '0', 'destructor', 'resurrected', '1 +$z']);
  });
});

describe('an object that died inside a library, long ago', () => {
  const vendor = join(scratchFolder(), 'vendor');
  mkdirSync(vendor);
  writeFileSync(
    join(vendor, 'pool.php'),
    `<?php class Link {} class Pool { private $idle = [];
      function open() { $this->idle[] = $this->connect(); }
      private function connect() { return new Link; }
      function drain() { $this->idle = []; } }`,
  );
  const cells = [
    `require '${vendor}/pool.php'; $pool = new Pool;`,
    'function setUp($pool) {\n  $pool->open();\n}\nsetUp($pool);',
    '$pool->drain();',
    MANY_DEATHS,
  ];

  it.each(['Link', 'Link#2', '#2.1'])("is found as %s, and placed in the user's code", async (target) => {
    const { run } = await notebookWith(...cells);
    expect((await run('%why #2.1')).facts.forgotten).toBe(true);
    const { facts, html } = await run(`%life ${target}`);
    expect(facts).toMatchObject({ target: 'Link#2', alive: false });
    expect(facts.created.stack.map((call: any) => [call.function, call.line, call.library])).toEqual([
      ['Pool::connect()', 3, true],
      ['Pool::open()', 2, true],
      ['setUp()', 2, false],
      [null, 4, false],
    ]);
    expect(facts.events.at(0)).toMatchObject({ event: 'created', file: 'cell 2', line: 2, cause: '$pool->open()' });
    expect(facts.events.at(-1)).toMatchObject({ event: 'freed', file: 'cell 3', line: 1 });
    expect(told(facts)).toContain('0 -$pool->idle[0]');
    expect(html.replace(/<details>.*?<\/details>/gs, '')).not.toContain('Pool::connect');
  });
});

it('%life follows a resource, and says why a scalar has no story', async () => {
  const { run, attempt } = await notebookWith('$f = fopen("php://memory", "r"); $all = [$f];');
  expect(told((await run('%life $f')).facts)).toEqual(['created', '1 +$f', '2 +$all[0]']);
  expect((await attempt('$n = 1;\n%life $n')).outcome.message).toContain('has a life to tell');
  expect((await attempt('%life $nothing')).outcome.message).toContain('$nothing is not set');
});

it('%life sees its own cell so far, and its own place', async () => {
  const { run, runAll } = onScreen({ a: '$a = new stdClass;\n%life $a\n$b = $a;', look: '%life $a', c: '$c = $a;' });
  expect((await run('a')).facts.holders).toEqual(['$a']);
  await runAll();
  expect(told((await run('look')).facts)).toEqual(['created', '1 +$a', '2 +$b']);
});

describe('%life names what it could not follow', () => {
  it('an interrupted cell', async () => {
    const { run, attempt } = await notebookWith('$a = new stdClass;');
    await attempt('$b = $a; while (true);', { interruptAfterPolls: 2 });
    const { facts } = await run('$c = $a;\n%life $a');
    expect(told(facts)).toEqual(['created', '1 +$a', '2 +$b', '3 +$c']);
    expect(facts.limits).toEqual([expect.stringContaining('cell 2 was interrupted')]);
  });

  it('a count that changes too often', async () => {
    const { run } = await notebookWith(
      '$a = new stdClass;',
      'for ($i = 0; $i < 30000; $i++) { $b = $a; unset($b); } $kept = $a;',
      '$c = $a;',
    );
    const { facts } = await run('%life $a');
    expect([told(facts).at(-1), facts.events.length]).toEqual(['3 +$c', 2000]);
    expect(facts.limits).toEqual([expect.stringContaining('too often to follow in cell 2'), expect.any(String)]);
  });
});

it('%life can be interrupted, and loses nothing', async () => {
  const { run, attempt } = await notebookWith('$a = new stdClass; $a->n = 0;', '$a->n++;', '$a->n++;');
  expect((await attempt('%life $a', { interruptAfterPolls: 4 })).outcome.name).toBe('Interrupted');
  expect((await run('$a->n')).result).toBe('2');
});

it.each([1, 2, 3, 4])('the story of each object adds up to its count and holders: seed %i', async (seed) => {
  const { run } = await notebookWith(generateProgram(seed, { abruptEndings: false }).join('\n'));
  const before = (await run('%graph --format dot')).facts;
  const objects = before.nodes.filter(({ kind }: any) => kind === 'object').slice(0, 6);
  expect(objects).not.toEqual([]);
  for (const { id, refcount } of objects) {
    const counts = (await run(`%life ${id}`)).facts.events.filter(({ event }: any) => event === 'count');
    expect(counts.map(({ from }: any) => from)).toEqual([1, ...counts.map(({ to }: any) => to)].slice(0, -1));
    expect(counts.at(-1)?.to ?? 1).toBe(refcount);
    const net = counts.reduce((sum: number, { gained, lost }: any) => sum + gained.length - lost.length, 0);
    expect(net).toBe((await run(`%life ${id}`)).facts.holders.length);
  }
  expect((await run('%graph --format dot')).facts).toEqual(before);
});
