import { describe, expect, it } from 'vitest';
import { NOISY, notebookWith } from '../support/session.ts';

const APP = 'class App { public $db; } class Db {}\n$app = new App;\n$app->db = new Db;';

describe('%why on the dead', () => {
  it('gives the chain of releases, by handle or by the name that it had', async () => {
    const { run } = await notebookWith(APP, 'unset($app);');
    for (const target of ['#2', 'Db#2', '$app->db']) {
      const { facts, text } = await run(`%why ${target}`);
      expect(facts).toMatchObject({ alive: false, created: 'cell 1 line 3' });
      expect(text).toContain('unset($app), cell 2 line 1 → App#1 freed → its ->db went 1 → 0 → Db#2 freed');
    }
    expect((await run('%why $app')).facts.target).toBe('App#1');
  });

  it.each([
    ['$GLOBALS', 'function set($value) { $GLOBALS["x"] = $value; }'],
    ['global', 'function set($value) { global $x; $x = $value; }'],
    [
      'a reference from an earlier cell',
      'class Box { static $it; } Box::$it = &$x; function set($value) { Box::$it = $value; }',
    ],
  ])('knows what a variable last held when cells wrote it through %s', async (_, setter) => {
    const { run } = await notebookWith(
      `class A {} class B {} $x = new A; ${setter}`,
      '$other = 1;',
      'set(new B);',
      'set(null);',
    );
    expect((await run('%why $x')).facts).toMatchObject({ target: 'B#2', alive: false });
  });

  it('follows arrays, closures and destructors', async () => {
    const { run } = await notebookWith(
      'class Closer { function __destruct() { $GLOBALS["list"] = null; } }',
      '$it = new stdClass; $list = ["f" => fn() => $it]; $closer = new Closer; unset($it);',
      '$closer = null;',
    );
    expect((await run('%why #1')).facts.chain).toEqual([
      '$closer = null, cell 3 line 1',
      "Closer#3's destructor",
      '$GLOBALS["list"] = null, cell 1 line 1',
      'the array freed',
      "its ['f'] went 1 → 0",
      'Closure#2 freed',
      'its use ($it) went 1 → 0',
      'stdClass#1 freed',
    ]);
  });

  it('names the local of a function that ended', async () => {
    const { run } = await notebookWith('function work() { $local = new stdClass; } work();');
    expect((await run('%why #1')).facts.chain.join(' → ')).toMatch(/work\(\) ended.*\$local/);
  });

  it('blames the collector, not the loop that happened to start it', async () => {
    const { run } = await notebookWith(
      '$a = new stdClass; $a->a = $a; unset($a);',
      'for ($i = 0; $i < 10001; $i++) { $o = new stdClass; $all[] = $o; }',
    );
    expect((await run('%why $a')).facts.chain).toContain('the cycle collector ran');
  });

  it('tells apart the objects that shared a handle', async () => {
    const { run } = await notebookWith('class A {} class B {} class C {} new A; new B; $c = new C;');
    expect(await run('%why #1')).toMatchObject({
      facts: { target: 'C#1', alive: true },
      text: expect.stringMatching(/#1\.2 +B#1/),
    });
    expect((await run('%why #1.1')).facts).toMatchObject({ target: 'A#1', alive: false });
    expect((await run('%why B#1')).facts).toMatchObject({ target: 'B#1', alive: false });
  });

  it('says when it has forgotten', async () => {
    const { run } = await notebookWith(APP, 'unset($app); for ($i = 0; $i < 10000; $i++) new stdClass;');
    expect(await run('%why $app')).toMatchObject({
      facts: { alive: false, forgotten: true },
      text: expect.stringContaining('forgotten'),
    });
  });

  it('remembers just the last 10,000, each with its whole chain', async () => {
    const { run } = await notebookWith(
      'for ($i = 0; $i < 12345; $i++) { $box = new stdClass; $box->all = [[$i => new ArrayObject]]; $box = null; }',
    );
    for (const generation of [7346, 10_000, 10_001, 12_345]) {
      expect((await run(`%why #2.${generation}`)).facts.chain).toEqual([
        '$box = null, cell 1 line 1',
        'stdClass#1 freed',
        'its ->all went 1 → 0',
        'the array freed',
        'its [0] went 1 → 0',
        'the array freed',
        `its [${generation - 1}] went 1 → 0`,
        'ArrayObject#2 freed',
      ]);
    }
    expect((await run('%why #1.7345')).facts.forgotten).toBe(true);
  });

  it('keeps the start of a chain that ended more objects than it remembers', async () => {
    const { run } = await notebookWith('for ($i = 0; $i < 25000; $i++) $all[] = new stdClass;', 'unset($all);');
    expect((await run('%why #15001')).facts.chain).toEqual([
      'unset($all), cell 2 line 1',
      'the array freed',
      'its [15000] went 1 → 0',
      'stdClass#15001 freed',
    ]);
  });

  it('names the destructor of an object that survived it, or that a fatal error cut short', async () => {
    for (const ending of ['$GLOBALS["kept"] = $this;', 'eval("class Closer {} class Closer {}");']) {
      const { run, attempt } = await notebookWith(
        '$it = new stdClass; class Closer { function __destruct() { $GLOBALS["it"] = null; ' +
          `${ending} } } $all = [new Closer];`,
      );
      await attempt('$all = null;');
      expect((await run('%why #1.1')).facts.chain).toEqual([
        '$all = null, cell 2 line 1',
        'the array freed',
        'its [0] went 1 → 0',
        "Closer#2's destructor",
        '$GLOBALS["it"] = null, cell 1 line 1',
        'stdClass#1 freed',
      ]);
    }
  });

  describe('when a destructor suspends its fiber', () => {
    const SLOW =
      'class Slow { function __destruct() { Fiber::suspend(); } }\n' +
      '$fiber = new Fiber(function () { $all = [new Slow, new stdClass]; $all = null; });';

    it('does not blame it for what dies meanwhile', async () => {
      const { run } = await notebookWith(`${SLOW}\n$fiber->start(); $other = new ArrayObject; $other = null;`);
      expect((await run('%why ArrayObject#5')).facts.chain).toEqual([
        '$other = null, cell 1 line 3',
        'ArrayObject#5 freed',
      ]);
    });

    it('goes on with its chain in a later cell', async () => {
      const { run } = await notebookWith(`${SLOW}\n$fiber->start();`, '%whatif $fiber->resume()', '$fiber->resume();');
      const start = ['$all = null, cell 1 line 2', 'the array freed'];
      expect((await run('%why #3')).facts.chain).toEqual([...start, 'its [0] went 1 → 0', 'Slow#3 freed']);
      expect((await run('%why #4')).facts.chain).toEqual([...start, 'its [1] went 1 → 0', 'stdClass#4 freed']);
    });

    it('gives the same cause in a preview', async () => {
      const { run } = await notebookWith(`${SLOW}\n$fiber->start();`);
      for (const preview of ['%whatif $fiber->resume()', '%shutdown']) {
        expect((await run(preview)).text).toMatch(
          /stdClass#4 +\$all = null, cell 1 line 2: that freed the array whose \[1\] held it/,
        );
      }
    });

    it('names the destructor that started the fiber, though that is long over', async () => {
      const starter =
        'class Starter { function __destruct() { $GLOBALS["fiber"]->start(); } } ' +
        '$starter = new Starter; $starter = null;';
      const { run } = await notebookWith(
        `${SLOW}\n${starter}`,
        '$filler = [[new stdClass]]; $filler = null; $fiber->resume();',
      );
      expect((await run('%why Slow#4')).facts.chain).toEqual([
        '$starter = null, cell 1 line 3',
        "Starter#3's destructor",
        '$all = null, cell 1 line 2',
        'the array freed',
        'its [0] went 1 → 0',
        'Slow#4 freed',
      ]);
    });
  });

  it('does not remember what only a preview killed', async () => {
    const { run } = await notebookWith(APP, '%whatif unset($app)');
    expect((await run('%why #2')).text).not.toContain('reuses');
  });
});

describe('%why on the living', () => {
  it('lists the earlier owners of a handle only when it is asked by handle', async () => {
    const { run } = await notebookWith('new stdClass; $it = new stdClass;');
    expect((await run('%why #1')).text).toContain('%why #1.1');
    expect((await run('%why $it')).text).not.toContain('%why #1.1');
  });

  it.each([
    ['$list = [$it, $it, $it]; unset($it);', ['$list']],
    ['$a = [$it, $it]; $b = $a; $c = $a;  unset($it);', ['$a[0]', '$a[1]']],
    ['$f = fn() => $it;', ['$it', '$f']],
  ])('finds the fewest edges to cut after %s', async (code, cut) => {
    const { run } = await notebookWith('$it = new stdClass;', code);
    expect((await run('%why #1')).facts.cut.sort()).toEqual(cut.sort());
  });

  it('follows a variable that was set and cleared within one cell', async () => {
    const { run } = await notebookWith('function make() { return (object) ["db" => new stdClass]; }');
    await run('$keep[] = $a = make(); $b = $c = make(); unset($a); $b = $c = null;');
    const { allFacts } = await run('%why $a\n%why $a->db\n%why $b\n%why $c->db');
    expect(allFacts.map(({ target, alive }) => [target, alive])).toEqual([
      ['stdClass#2', true],
      ['stdClass#1', true],
      ['stdClass#4', false],
      ['stdClass#3', false],
    ]);
  });

  it('says that a generator was created by its call', async () => {
    const { run } = await notebookWith('function rows() { yield; }', '$rows = rows();');
    expect((await run('%why $rows')).text).toContain('Created by $rows = rows(), cell 2 line 1.');
  });

  it('says that a constant cannot be cut', async () => {
    expect((await (await notebookWith('const IT = new stdClass;')).run('%why IT')).text).toContain(
      'cannot unset a constant',
    );
  });

  it('knows when a cycle would outlive the cut, and what is garbage already', async () => {
    const { run } = await notebookWith('$a = new stdClass; $a->a = $a;');
    expect((await run('%why $a')).text).toContain('cycle would still hold it');
    expect((await run('unset($a);\n%why $a')).facts).toMatchObject({ alive: true, garbage: true });
  });
});

describe('tracing', () => {
  const brief = ({ event, object, from, to, line }: any) =>
    `${line} ${object} ${event === 'count' ? `${from}>${to}` : event}`;

  it('puts each event between the output, with its line', async () => {
    const { run } = await notebookWith(NOISY);
    const { facts, allFacts, outputs } = await run('%%trace\n$a = new Noisy;\n$b = $a;\nunset($a);\n$b = null;');
    expect(allFacts).toHaveLength(1);
    expect(facts.events.map(brief)).toEqual([
      '2 Noisy#1 created',
      '3 Noisy#1 1>2',
      '4 Noisy#1 2>1',
      '5 Noisy#1 1>0',
      '5 Noisy#1 destructor',
      '5 Noisy#1 freed',
    ]);
    expect(facts.events[2].cause).toBe('unset($a)');
    expect(outputs.map(({ kind }) => kind)).toEqual(['display', 'stream', 'display']);
    expect((await run('new Noisy;')).displays).toEqual([]);
  });

  it('stays on until it is turned off, for older objects too', async () => {
    const { run } = await notebookWith(APP, '$db = $app->db;', '%trace on');
    expect((await run('unset($app);')).facts.events).toContainEqual(
      expect.objectContaining({ object: 'Db#2', to: 1, cause: 'App#1 let go of it' }),
    );
    await run('%trace off');
    expect((await run('unset($db);')).displays).toEqual([]);
  });

  it('cuts a long trace', async () => {
    const { facts, text } = await (await notebookWith()).run('%%trace\nfor ($i = 0; $i < 5000; $i++) new stdClass;');
    expect(facts.omitted).toBeGreaterThan(0);
    expect(text.split('\n').length).toBeLessThan(300);
  });
});
