// Each kind of holder, through %refcount, %graph and %why.
import { describe, expect, it } from 'vitest';
import { notebookWith } from '../support/session.ts';

/** Each set-up leaves object #1, which starts in `$it`, with one holder. */
const HOLDERS = [
  ['a variable', '$a = $it;', '$a'],
  ['a property', '$a = new stdClass; $a->b = $it;', '$a->b'],
  ['a private property', 'class P { function __construct(private $secret) {} } $a = new P($it);', '$a->secret'],
  ['an element', '$a = ["k" => [$it]];', "$a['k'][0]"],
  ['a & reference', '$a = $it; $b = &$a;', '$a, $b'],
  ['a static property', 'class S { static $one; } S::$one = $it;', 'S::$one'],
  ['a static variable', 'function keep($v) { static $kept; $kept = $v; } keep($it);', 'keep()::$kept'],
  ['a constant', 'define("IT", $it);', 'IT'],
  ["a closure's use", '$f = function () use ($it) {};', '$f → use ($it)'],
  ["a closure's $this", '$f = $it->closure();', '$f → $this'],
  ["a generator's local", 'function g($held) { yield; } $g = g($it); $g->current();', '$g → local $held'],
  [
    "a fiber's local",
    '$f = new Fiber(function () { $held = $GLOBALS["it"]; Fiber::suspend(); }); $f->start();',
    '$f → local $held',
  ],
  ["an exception's trace", 'function make($a) { return new Exception; } $e = make($it);', "$e->trace[0]['args'][0]"],
  ['a WeakMap value', '$key = new stdClass; $map = new WeakMap; $map[$key] = $it;', '$map[stdClass#2]'],
  ['an error handler', 'set_error_handler($it);', 'error handler'],
  ['a method as a handler', 'set_error_handler([$it, "closure"]);', 'error handler'],
  ['an exception handler', 'set_exception_handler($it);', 'exception handler'],
  ['an autoloader', 'spl_autoload_register($it);', 'autoloader'],
  ['a shutdown function', 'register_shutdown_function(function () use ($it) {});', 'shutdown function → use ($it)'],
  ['an output callback', 'ob_start($it);', 'output handler'],
  ['a temporary in flight', 'function g() { [$GLOBALS["it"], yield]; } $g = g(); $g->current();', '$g → temporary'],
];

const IT = 'class It { function __invoke() {} function closure() { return function () {}; } }\n$it = new It;';

describe.each(HOLDERS)('%s', (_kind, setUp, path) => {
  it('is named by %refcount, %graph and %why', async () => {
    const { run } = await notebookWith(IT, `${setUp} unset($it);`);
    const count = await run('%refcount #1');
    expect(count.facts).toMatchObject({ refcount: 1, holders: [{ garbage: false }] });
    expect(count.facts.holders[0].path.slice(0, path.length)).toBe(path);
    expect(count.text).toContain(path);

    const { nodes, edges } = (await run('%graph')).facts;
    expect(nodes).toContainEqual(expect.objectContaining({ id: '#1', label: 'It#1', refcount: 1, garbage: false }));
    expect(edges.filter(({ to, weak }: any) => to === '#1' && !weak)).toHaveLength(1);

    const why = (await run('%why #1')).facts;
    expect(why).toMatchObject({ alive: true, created: 'cell 1 line 2' });
    expect(why.chain.at(-1)).toContain(path.split(', ')[0]);
    expect(why.cut).toHaveLength(1);
  });
});

describe('%refcount', () => {
  it('tells a shared array from one that is not, and counts a reference', async () => {
    const { run } = await notebookWith('$a = range(1, 3); $b = $a; $c = range(1, 2); $n = 1; $m = &$n; $s = "text";');
    expect(await run('%refcount $a')).toMatchObject({
      facts: { refcount: 2 },
      text: expect.stringContaining('Shared'),
    });
    expect((await run('%refcount $c')).text).toContain('Not shared');
    expect((await run('%refcount $n')).facts).toMatchObject({ refcount: 2, holders: [{ path: '$n' }, { path: '$m' }] });
    expect(await run('%refcount $s')).toMatchObject({
      facts: { refcount: null },
      text: expect.stringContaining('interned'),
    });
  });

  it('follows every form of target without running user code', async () => {
    const { run, attempt } = await notebookWith(
      'class A { static $s; public $p; function __get($n) { echo "ran"; } } $a = new A; $k = "x y"; ' +
        '$a->p[$k][-1] = A::$s = new A;',
    );
    for (const target of ["$a->p['x y'][-1]", '$a->p[$k][-1];', 'A::$s', '#2', 'A#2', '#1->p["x y"][-1]']) {
      expect((await run(`%refcount ${target}`)).facts.target).toBe('A#2');
    }
    expect(await attempt('%refcount $a->virtual')).toMatchObject({ stdout: '', outcome: { status: 'error' } });
  });

  it.each(['new SplQueue', 'new ArrayObject', 'new SplFixedArray(1)'])('reaches into %s', async (container) => {
    const { run } = await notebookWith(`$it = new stdClass; $box = ${container}; $box[count($box) ? 0 : null] = $it;`);
    expect((await run('%refcount $box[0]')).facts).toMatchObject({ target: 'stdClass#1', refcount: 2 });
  });

  it('takes a static variable by the name that it gives it, and calls nothing', async () => {
    const { run, attempt } = await notebookWith(`namespace App;
      function one() { static $kept = [new \\stdClass]; echo "ran"; } one();
      class A { static function two() { static $kept = new \\stdClass; } } A::two();`);
    expect(await run('%refcount one()::$kept[0]')).toMatchObject({ stdout: '', facts: { target: 'stdClass#1' } });
    expect((await run('%refcount App\\A::two()::$kept')).facts.target).toBe('stdClass#2');
    expect((await attempt('%refcount one()::$other')).outcome.status).toBe('error');
  });

  it('lists every holder in its facts, and folds them in its text', async () => {
    const { run } = await notebookWith('$it = new stdClass; $list = array_fill(0, 5000, $it);');
    const { facts, text } = await run('%refcount $it');
    expect(facts.holders).toHaveLength(5001);
    expect(text).toMatch(/\$list\[\*\] +4,997 more/);
  });
});

describe('a bad call', () => {
  it.each([
    ['%refcount', 'TARGET is missing'],
    ['%refcount $nope', '$nope is not set'],
    ['%refcount $a $a', 'did not expect $a'],
    ['%refcount #99', 'no live object'],
    ['%refcount f()', 'cannot run code'],
    ['%refcount $a[', 'not a variable, a path or a handle'],
    ['%refcount $GLOBALS', '%who lists it'],
    ['%refcount PHP_EOL', 'not on the heap'],
    ['%why #99', 'there has been no #99'],
    ['%graph --depth x', 'whole number'],
    ['%graph --depth', 'needs a value'],
    ['%graph --format png', 'cannot be png'],
    ['%shutdown --now', 'no option --now'],
    ['%trace maybe', 'did not expect maybe'],
    ['%whatif 1 +* 2', 'syntax error'],
    ['%growth', '%mark first'],
  ])('%s gets one line with the usage', async (line, reason) => {
    const { outcome } = await (await notebookWith('$a = new stdClass;')).attempt(line);
    expect(outcome.message).toContain(reason);
    expect(outcome.message).toContain(`Usage: ${line.split(' ')[0]}`);
    expect(outcome.traceback.join('\n')).not.toContain('\n');
  });

  it.each([
    ['%refcont $a', '%refcount'],
    ['%step', '%%step'],
    ['%shut', '%shutdown'],
    ['%refcounts $a', '%refcount'],
    ['%whos', '%who'],
    ['%who_ls', '%who'],
    ['%hlep', '%help'],
    ['%timeit 1', '%time'],
    ['%%timeit\n1', '%%time'],
    ['%%HTML\n<b>', '%%html'],
    ['%grpah?', '%graph'],
  ])('%s gets a suggestion', async (line, meant) => {
    expect((await (await notebookWith()).attempt(line)).outcome.message).toContain(`Did you mean ${meant}?`);
  });

  it.each(['%ls', '%cd', '%pwd', '%matplotlib'])('%s is near nothing', async (line) => {
    expect((await (await notebookWith()).attempt(line)).outcome.message).toContain('%help lists them all');
  });
});

describe('%help', () => {
  it('has for each magic an example that runs', async () => {
    const { run } = await notebookWith();
    const { magics } = (await run('%help')).facts;
    expect(magics.length).toBeGreaterThanOrEqual(14);
    for (const { name, usage } of magics.filter(
      (magic: any) => !['%export', '%verify', '%load'].includes(magic.name),
    )) {
      const { text } = await run(`%help ${name}`);
      const example = /Example:\n((?: {2}.*\n?)+)/.exec(text.slice(text.indexOf(usage)))![1];
      expect((await (await notebookWith()).run(example)).displays.length).toBeGreaterThan(0);
    }
  });
});
