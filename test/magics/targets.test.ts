import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { scratchFolder } from '../support/paths.ts';
import { notebookWith } from '../support/session.ts';

const SHOP = `namespace Shop { class Customer {} class Vip extends Customer {} class Order {} class Unused {} }
namespace Mail { class Order {} }
namespace { $all = [new Shop\\Customer, new Shop\\Vip, 7]; $order = new Shop\\Order; }`;

describe('a class as a target', () => {
  it('means its live instances, by a short or a full name', async () => {
    const { run } = await notebookWith(SHOP);
    for (const name of ['Customer', 'Shop\\Customer', '\\shop\\customer', '$all[*]']) {
      expect((await run(`%refcount ${name}`)).facts).toMatchObject({
        target: 'Shop\\Customer#1',
        count: 2,
        others: [{ target: 'Shop\\Vip#2' }],
      });
    }
    const { nodes } = (await run('%graph Vip Shop\\Order')).facts;
    expect(nodes.filter(({ kind }: any) => kind === 'object').map(({ id }: any) => id)).toEqual(['#2', '#3']);
    expect((await run('%life Customer')).facts.target).toBe('Shop\\Vip#2');
  });

  it('gives way to a constant of just that name', async () => {
    const { run } = await notebookWith('class Job {} $job = new Job; const JOB = new stdClass;');
    expect((await run('%refcount Job')).facts.target).toBe('Job#1');
    expect((await run('const Job = new ArrayObject;\n%refcount Job')).facts.target).toBe('ArrayObject#3');
  });

  it.each([
    ['%why Order', 'Order is ambiguous: write one of Shop\\Order, Mail\\Order'],
    ['%life Order', 'Order is ambiguous'],
    ['%graph Unused', 'no instance of Shop\\Unused is alive'],
    ['%refcount SplStack', 'no instance of SplStack is alive'],
    ['%why Nothing', 'there is no class or constant Nothing'],
    ['%graph $order → use ($x) $all', 'Shop\\Order#3 holds no use ($x)'],
  ])('%s says what is wrong', async (line, message) => {
    expect((await (await notebookWith(SHOP)).attempt(line)).outcome.message).toContain(message);
  });
});

describe('a printed path', () => {
  it.each([
    ['$f = function () use ($it) {};', '$f → use ($it)'],
    ['$f = (fn() => 1)->bindTo($it);', '$f → $this'],
    ['$g = (function ($x) { yield; })($it);', '$g → local $x'],
    [
      'register_shutdown_function(fn() => 1); register_shutdown_function(fn() => $it);',
      'shutdown function (2nd) → use ($it)',
    ],
    ['set_error_handler(fn() => $it);', 'error handler → use ($it)'],
    ['$m = new WeakMap; $m[$k = new stdClass] = $it;', '$m[stdClass#3]'],
    ['$s = new SplObjectStorage; $s[new stdClass] = 1; $s[$it] = 2;', '$s → stored object (2nd)'],
    ['$s = new SplObjectStorage; $s[new stdClass] = $it;', '$s → data for #3'],
    ['$q = new SplPriorityQueue; $q->insert($it, 1);', '$q → queued value'],
    ['$a = new ArrayObject(["a, b" => $it]);', "$a → storage['a, b']"],
    [
      'class A { function __construct(private $p) {} } class B extends A { public $p = 1; } $b = new B($it);',
      '$b->{A::$p}',
    ],
    ['${"a b"} = (object) ["c → d" => ["\\n\\xff" => $it]];', `\${'a b'}->{'c → d'}["\\n\\xff"]`],
    ['$a = [str_repeat("k", 90) => [-5 => $it]];', `$a['${'k'.repeat(90)}'][-5]`],
    ['$a = [str_repeat("k", 2000) => $it];', `$a['${'k'.repeat(1000)}…']`],
    ['for ($h = $it, $i = 0; $i < 1500; $i++) $h = (object) ["next" => $h];', '$h(->next ×1,500)'],
    ['for ($h = $it, $i = 0; $i < 20; $i++) $h = (object) ["a" => [$h]];', `$h${'->a[0]'.repeat(20)}`],
    [
      'for ($h = $it, $i = 0; $i < 31; $i++) $h = (object) ["a" => [$h]];',
      `$h${'->a[0]'.repeat(30)} … stdClass#2->a[0]`,
    ],
    ['$a = $it; $b = &$a;', '$a, $b'],
    ['$o = new class { static $p; }; $o::$p = $it;', 'class@anonymous::$p'],
    ['function f($x) { static $kept; $kept = $x; } f($it);', 'f()::$kept'],
    ['$c = new stdClass; $c->c = $c; $c->it = $it; unset($c);', 'stdClass#2->it'],
  ])('can be pasted back after %s', async (code, path) => {
    const { run } = await notebookWith(`class It {} $it = new It; ${code} unset($it);`);
    expect((await run('%refcount #1')).facts.holders.map((holder: any) => holder.path)).toEqual([path]);
    const typed = path.replace(/(?<!c) → /g, '->');
    const { allFacts } = await run(
      `%refcount ${path}\n%why ${typed}\n%life ${path.replace(/(?<!c) → /g, ' -> ')} // it`,
    );
    expect(allFacts.map(({ target }) => target)).toEqual(['It#1', 'It#1', 'It#1']);
    expect((await run(`%graph ${path} --depth 0`)).facts.nodes.map(({ id }: any) => id)).toContain('#1');
  });

  it('names all like values where it is general', async () => {
    const { run } = await notebookWith(
      'class Job { public $next; } $s = new SplObjectStorage; $head = null;',
      'for ($i = 0; $i < 30; $i++) { $job = new Job; $job->next = $head; $head = $job;' +
        '$all[] = fn() => $job; $s[$job] = []; }',
    );
    for (const [path, count] of [
      ['$all[*] → use ($job)', 30],
      ['$s → stored object', 30],
      ['$head->next…', 29],
    ]) {
      expect((await run(`%refcount ${path}`)).facts.count).toBe(count);
    }
  });
});

it("puts an object's birth at the user's own call into a library", async () => {
  const vendor = join(scratchFolder(), 'vendor');
  mkdirSync(vendor);
  writeFileSync(
    join(vendor, 'lib.php'),
    '<?php function make() { return inner(); }\nfunction inner() { return new stdClass; }',
  );
  const { run } = await notebookWith(`require '${vendor}/lib.php';`, '\n$it = make();');
  expect((await run('%why $it')).facts.created).toBe('cell 2 line 2');
  expect((await run('unset($it);\n%why $it')).facts.created).toBe('cell 2 line 2');
});
