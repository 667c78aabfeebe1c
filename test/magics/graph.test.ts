import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { scratchFolder } from '../support/paths.ts';
import { NOISY, notebookWith } from '../support/session.ts';

const ids = (facts: any) => facts.nodes.map(({ id }: any) => id).sort();
const CHAIN =
  'class Link { public $next; } function chain($n) { for ($h = null; $n--; $h = $l) { $l = new Link; ' +
  '$l->next = $h; } return $h; }';

const svgIn = (html: string) => Buffer.from(/base64,([^"]*)/.exec(html)![1], 'base64').toString();

describe('%graph', () => {
  it('marks cycles, garbage, weak edges and destructed objects', async () => {
    const { run } = await notebookWith(`
      class Phoenix { function __destruct() { $GLOBALS['risen'] = $this; } }
      new Phoenix;
      $weak = WeakReference::create($risen);
      $lost = new stdClass; $lost->me = $lost; unset($lost);`);
    const { facts, text } = await run('%graph');
    expect(facts.nodes).toContainEqual(
      expect.objectContaining({ id: '#1', refcount: 1, destructed: true, inCycle: false }),
    );
    expect(facts.nodes).toContainEqual(expect.objectContaining({ id: '#3', garbage: true, inCycle: true }));
    expect(facts.edges).toContainEqual(expect.objectContaining({ from: '#2', to: '#1', weak: true }));
    expect(facts.edges).toContainEqual({ from: '#3', to: '#3', label: 'me', weak: false });
    expect(facts.omitted).toBe(0);
    expect(text).toContain('garbage, in a cycle');
  });

  it('sees that a WeakMap value which holds its own key is garbage', async () => {
    const { run } = await notebookWith('$map = new WeakMap; $key = new stdClass; $map[$key] = [$key]; unset($key);');
    expect((await run('%graph')).facts.nodes).toContainEqual(expect.objectContaining({ id: '#2', garbage: true }));
  });

  it('takes targets, --depth and --holders', async () => {
    const { run } = await notebookWith(CHAIN, '$a = chain(3); $other = new Link;');
    expect(ids((await run('%graph $a')).facts)).toEqual(['#1', '#2', '#3', '$a']);
    expect((await run('%graph $a --depth 1')).facts).toMatchObject({ omitted: 1 });
    expect(ids((await run('%graph --holders #2')).facts)).toEqual(['#2', '#3', '$a']);
    expect(ids((await run('%graph #1 $other')).facts)).toEqual(['#1', '#4', '$other']);
  });

  it('gives DOT and Mermaid', async () => {
    const { run } = await notebookWith(CHAIN, '$a = chain(2);');
    expect((await run('%graph --format dot')).text).toMatch(/^digraph heap \{[^]*Link#2[^]*->/);
    expect((await run('%graph --format=mermaid')).text).toMatch(/^flowchart LR[^]*-->\|"next"\|/);
  });

  it('is an image with alt text and no script, the same on every run', async () => {
    const draw = async () => (await (await notebookWith(CHAIN, '$a = chain(2);')).run('%graph')).displays;
    const [first] = await draw();
    expect(first['text/html']).toMatch(/<img alt="Heap diagram[^"]*Link#2[^>]*src="data:image\/svg\+xml;base64,/);
    expect(first['text/html']).not.toMatch(/<(?:script|style|svg)/);
    expect(await draw()).toEqual([first]);
  });

  it("keeps users' text as text", async () => {
    const { run } = await notebookWith(
      String.raw`$a = (object) ['<i>"&amp;\N' => "</td><b>\0\xff", '--]]>' => new stdClass];`,
    );
    const {
      displays: [drawn],
    } = await run('%graph');
    expect(
      svgIn(drawn['text/html']).replace(/&#(\d+);/g, (_: string, code: string) => String.fromCharCode(+code)),
    ).toContain('&lt;i&gt;&quot;&amp;amp;\\N');
    for (const magic of [
      '%graph',
      '%who',
      '%refcount #2',
      '%why #2',
      '%whatif echo "<i>"; unset($a)',
      '%graph --format mermaid',
    ]) {
      expect((await run(magic)).html).not.toMatch(/<i>|<\/td><b>/);
    }
  });

  it('folds like siblings, and says what it left out', async () => {
    const { run } = await notebookWith('class Job {} for ($i = 0; $i < 5000; $i++) $jobs[] = new Job;');
    const { facts, text } = await run('%graph');
    expect(facts.nodes.map(({ label }: any) => label)).toContain('4,998 more Job');
    expect(facts.omitted).toBe(4998);
    expect(text).toContain('left out: 4,998 Job');
  });

  it('leaves out of a crowded picture the tables no variable leads to, and what a preview skips', async () => {
    const tables = Array.from({ length: 12 }, (_, n) => `static $table${n} = [${n}];`).join(' ');
    const { run } = await notebookWith(
      NOISY,
      `class Library { ${tables} } Library::$table0; $mine = [rand()]; $a = new Noisy; $b = new Noisy;`,
    );
    const { facts } = await run('%graph');
    expect([ids(facts).filter((id: string) => !id.startsWith('array')), facts.omitted]).toEqual([
      ['#1', '#2', '$a', '$b', '$mine'],
      12,
    ]);
    await run('foreach (range(1, 12) as $n) ${"v$n"} = new stdClass;');
    const { html } = await run('%whatif unset($a)');
    expect([html.includes('Noisy#1  refcount'), html.includes('Noisy#2')]).toEqual([true, false]);
  });

  it.each([
    ['every object holds every other', 'foreach ($all as $a) foreach ($all as $key => $b) $a->$key = $b;'],
    ['each has a variable', 'foreach ($all as $key => $a) ${"v$key"} = $a;'],
    [
      'a chain points back to its start',
      'foreach ($all as $key => $a) { $a->next = $all[$key + 1] ?? null; $a->first = $all[0]; }',
    ],
  ])('bounds its arrows, and owns up to the rest, where %s', async (_, code) => {
    const { run } =
      await notebookWith(`for ($i = 0; $i < 160; $i++) { eval("class K$i extends stdClass {}"); $all[] = new ("K$i"); }
      ${code} $it = $all[0]; unset($all, $a, $b);`);
    const {
      facts: { nodes, edges, omitted },
      text,
      html,
    } = await run('%graph');
    expect(html).toContain('<img');
    expect(Math.max(nodes.length, edges.length)).toBeLessThanOrEqual(220);
    expect(omitted).toBeGreaterThan(0);
    for (const { id, label, refcount } of nodes.filter(({ kind }: any) => kind === 'object')) {
      const undrawn = new RegExp(`^${label}  .*\\+(\\d+) not drawn`, 'm').exec(text)?.[1] ?? 0;
      expect([label, edges.filter(({ to }: any) => to === id).length + Number(undrawn)]).toEqual([label, refcount]);
    }
  });

  it('draws about 200 nodes of a bushy heap', async () => {
    const { run } = await notebookWith(
      'function tree($d) { return (object) ($d ? ["l" => tree($d - 1), "r" => tree($d - 1)] : []); } $t = tree(11);',
    );
    const { nodes, omitted } = (await run('%graph')).facts;
    expect(nodes.length).toBeLessThanOrEqual(200);
    expect(nodes.filter(({ kind }: any) => kind === 'object').length + omitted).toBe(4095);
  });

  it('answers for a chain far deeper than the JavaScript stack', async () => {
    const { run } = await notebookWith(CHAIN, '$head = chain(100000);');
    expect((await run('%graph')).text).toContain('99,997 more Link');
    expect((await run('%refcount #1')).facts.holders).toMatchObject([{ path: '$head(->next ×99,999)' }]);
    expect((await run('%why #1')).facts.cut).toHaveLength(1);
    expect((await run('%shutdown')).facts.steps).toHaveLength(100000);
    await run('unset($head);');
    expect((await run('%why #95000')).text).toMatch(/unset\(\$head\).*Link#100000 freed.*more.*Link#95000 freed/);
  });
});

describe('%%step', () => {
  it('draws after each statement, loops included, and names the changes', async () => {
    const { run } = await notebookWith(NOISY);
    const cell = await run(
      '%%step\n$a = make();\nfor ($i = 0; $i < 2; $i++) {\n  $list[] = $a;\n}\nunset($a, $list);\n' +
        'function make() { return new Noisy; }',
    );
    expect(cell.allFacts).toHaveLength(1);
    expect(
      cell.facts.steps.map(({ line, changes }: any) => [
        line,
        changes.filter((text: string) => text.startsWith('Noisy')),
      ]),
    ).toEqual([
      [2, ['Noisy#1 created']],
      [4, ['Noisy#1 refcount 1 → 2']],
      [4, ['Noisy#1 refcount 2 → 3']],
      [6, ['Noisy#1 freed']],
    ]);
    const last = cell.outputs.slice(-4, -1).map(({ text, data }) => (text ?? data['text/plain']).split('\n')[0]);
    expect(last).toEqual(['line 6  unset($a, $list)', 'gone: it', expect.stringContaining('Noisy#1 freed')]);
  });

  it('cuts a long run, and still finishes it', async () => {
    const { run } = await notebookWith();
    expect((await run('%%step\nfor ($i = $n = 0; $i < 100; $i++) $n++;')).facts.omitted).toBe(70);
    expect((await run('$n')).result).toBe('100');
  });
});

describe('%who and %reset', () => {
  it('list the variables in order', async () => {
    const { run } = await notebookWith('$b = $a = new stdClass; $n = 1.5;');
    expect((await run('%who')).facts.variables).toMatchObject([
      { type: 'stdClass', refcount: 2 },
      { type: 'stdClass', refcount: 2 },
      { name: '$n', type: 'float', refcount: null },
    ]);
  });

  it('keep the latest of each declaration with its imports, and name those that need a file', async () => {
    const file = join(scratchFolder(), 'base.php');
    writeFileSync(file, '<?php class Base {}');
    const { run } = await notebookWith(
      'class A { const V = 1; } class B extends A {}',
      'class A { const V = 2; }',
      'namespace App { use ArrayObject as Bag; if (true) { function bag() { return Bag::class; } } }',
      `require '${file}'; class Derived extends Base {}`,
    );
    expect((await run('%reset')).text).toMatch(/declared again.*: Derived/);
    expect((await run(`%reset\nrequire '${file}'; [B::V, App\\bag()]`)).result).toBe("[2, 'ArrayObject']");
  });

  it('start over without destructors, keeping declarations unless told not to', async () => {
    const { run } = await notebookWith(
      NOISY,
      'function n() { static $n = 0; return ++$n; } class S { static $s = 1; }',
    );
    await run('$a = new Noisy; n(); S::$s = 9;');
    expect((await run('%reset')).stdout).toBe('');
    expect((await run('[isset($a), n(), S::$s, spl_object_id(new stdClass)]')).result).toBe('[false, 1, 1, 1]');
    expect((await run('%reset --all\n[class_exists("Noisy"), function_exists("n")]')).result).toBe('[false, false]');
  });
});

describe('clutter', () => {
  it("draws a handler's [$object, 'method'] as one arrow, and a variable's as an array", async () => {
    const { run } = await notebookWith(
      'class A { function f() {} } set_error_handler([new A, "f"]); $mine = [new A, "f"];',
    );
    const { nodes, edges } = (await run('%graph')).facts;
    expect(edges).toContainEqual(expect.objectContaining({ from: 'error handler', to: '#1' }));
    expect(nodes.filter(({ kind }: any) => kind === 'array')).toHaveLength(1);
  });

  it("shows a null property, but not the empty slots of PHP's own classes", async () => {
    const { run } = await notebookWith(
      '$a = (object) ["p" => null]; $f = static fn() => yield 1; $g = $f(); $g->current();',
    );
    expect((await run('%graph')).text.match(/.* = null/g)).toEqual(['  p = null']);
  });
});
