import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { root, scratchFolder } from '../support/paths.ts';
import { NOISY, notebookWith, openNotebook } from '../support/session.ts';

const lessons = join(root, 'test/cases/lessons');
const lesson = (name: string, extension = 'php') => readFileSync(join(lessons, `${name}.${extension}`), 'utf8');
/** Reads every variable in depth, past any output buffer. */
const USE_VARIABLES = 'fwrite(STDOUT, print_r(array_diff_key($GLOBALS, ["_SERVER" => 0]), true));';
const objects = (facts: any) => facts.steps.map(({ object }: any) => object);

describe('each lesson as a cell', () => {
  const names = readdirSync(lessons)
    .filter((file) => file.endsWith('.php'))
    .map((file) => file.slice(0, -4));
  const abrupt = /^(?:08|21|23|25|26)-/;

  it.each(names.filter((name) => !abrupt.test(name)))(
    '%s prints, with a preview of shutdown, what the script prints',
    async (name) => {
      const { run } = openNotebook();
      // By chance, a session would call its collector in one preview and not in the next.
      const { stdout } = await run(lesson(name).replace('<?php', "<?php ini_set('session.gc_probability', '0');"));
      const variables = (await run('%who')).facts;
      const values = (await run(USE_VARIABLES)).stdout;
      const first = await run('%shutdown');
      expect((stdout + first.facts.output).replaceAll('cell 1', `${name}.php`)).toBe(lesson(name, 'out'));
      expect((await run('%shutdown')).displays).toEqual(first.displays);
      expect((await run('%who')).facts).toEqual(variables);
      expect((await run(USE_VARIABLES)).stdout).toBe(values);
      expect((await run('%shutdown --commit')).stdout).toBe(first.facts.output);
    },
  );

  it('08 exits as the script does', async () => {
    expect((await openNotebook().run(lesson('08-die-still-destructs'))).stdout).toBe(
      lesson('08-die-still-destructs', 'out'),
    );
  });
});

describe('%shutdown', () => {
  it('gives the rule that picked each object', async () => {
    const { run } = await notebookWith(
      NOISY,
      `
      $db = new Noisy('db'); $alias = &$db;
      $repo = new Noisy('repo'); $repo->other = new Noisy('cache');
      register_shutdown_function(function () { echo "flushing\\n"; });`,
    );
    const { facts, text } = await run('%shutdown');
    expect(facts.steps).toMatchObject([
      { object: 'Closure#4', output: 'flushing\n' },
      { object: 'Noisy#2', rule: expect.stringContaining('$repo, pass 1'), output: 'gone: repo\n' },
      { object: 'Noisy#3', rule: expect.stringContaining('->other') },
      { object: 'Noisy#1', rule: expect.stringContaining('handle 1') },
    ]);
    expect(text).toMatch(/skipped \$db +it is a reference/);
  });

  it('names the method of a shutdown function, and shows what each step prints into a buffer', async () => {
    const { run } = await notebookWith(
      'class Log { function flush() { echo "flushed"; } }',
      `
      register_shutdown_function([new Log, 'flush']); ob_start(fn($text) => strtoupper($text));`,
    );
    const { facts, text } = await run('%shutdown');
    expect(facts.steps).toMatchObject([
      { object: 'Log#1->flush()', output: '' },
      { object: 'output buffers', output: 'FLUSHED' },
    ]);
    expect(text).toContain('"flushed" into a buffer');
  });

  it('tells a skipped destructor from none, and does not list the exception that it made up', async () => {
    const { run } = await notebookWith(NOISY, '$a = new Noisy; $b = new stdClass;');
    expect((await run('%shutdown --after fatal')).text).toMatch(
      /stdClass#2 .* has no destructor\n.*Noisy#1 .* is not called/,
    );
    expect(objects((await run('%shutdown --after exception')).facts)).toEqual(['stdClass#2', 'Noisy#1']);
  });

  it('flags a use of a destructed object, and only a use', async () => {
    expect((await openNotebook().run(`${lesson('06-half-destroyed')}\n%shutdown`)).facts.lateUses).toEqual([
      expect.stringMatching(/^Wire#1 .*line 7/),
    ]);
    const { run } = await notebookWith(NOISY, '$a = new Noisy; $b = new Noisy; $a->other = $b; $b->other = $a;');
    expect((await run('%shutdown')).facts.warnings).toEqual([]);
  });

  it('flags a destructor that never runs', async () => {
    const { facts, text } = await openNotebook().run(`${lesson('07-exit-in-a-destructor')}\n%shutdown`);
    expect(facts.undestructed).toEqual(['Noisy#1']);
    expect(text).toMatch(/never runs for Noisy#1: Quitter#2/);
  });

  it('does not miss the destructor of an object whose constructor is cut off by the shutdown', async () => {
    const { run } =
      await notebookWith(`class Slow { function __construct() { Fiber::suspend(); } function __destruct() {} }
      $fiber = new Fiber(fn() => new Slow); $fiber->start();`);
    const { facts } = await run('%shutdown');
    expect(facts.undestructed).toEqual([]);
    expect((await run('%shutdown --commit')).facts).toEqual(facts);
  });

  it('gives the true reason why a destructor never runs', async () => {
    const { run } = await notebookWith(
      NOISY,
      `class Shy { private function __destruct() {} }
      $shy = new Shy; $ghost = (new ReflectionClass('Noisy'))->newLazyGhost(fn() => null); $plain = new Noisy;`,
    );
    expect((await run('%shutdown')).facts).toMatchObject({
      warnings: [expect.stringMatching(/Shy#1: it is not public/), expect.stringMatching(/Noisy#4: .*lazy object/)],
      lateUses: [],
    });
    await run('unset($ghost); register_shutdown_function(fn() => $GLOBALS["late"] = new Noisy);');
    expect((await run('%shutdown --after fatal')).facts.warnings).toEqual([
      expect.stringMatching(/Shy#1, Noisy#2: when a script dies/),
    ]);
  });

  it.each([
    ['Generator', '$it = work(new Noisy("held")); $it->current();', 'yield;'],
    ['Fiber', '$it = new Fiber("work"); $it->start(new Noisy("held"));', 'Fiber::suspend();'],
  ])('gives a suspended %s its finally block, and names its locals', async (name, start, pause) => {
    const { run } = await notebookWith(
      NOISY,
      `function work($held) { try { ${pause} } finally { echo "finally"; $GLOBALS['other'] = null; } }
      $other = new Noisy('other'); ${start}`,
    );
    expect((await run('%shutdown')).facts.steps).toMatchObject([
      { object: expect.stringContaining(name), output: 'finally' },
      { output: 'gone: other\n', rule: expect.stringMatching(/was closed, .*\$GLOBALS\['other'\] = null/) },
      { output: 'gone: held\n', rule: expect.stringMatching(`goes with ${name}#\\d, whose local \\$held`) },
    ]);
  });

  it.each([
    ['exit', /^callback\ngone: it\n$/, 0],
    ['exception', /^\nFatal error: Uncaught Exception[^]*callback\ngone: it\n$/, 255],
    ['fatal', /^\nFatal error: [^]*callback\n$/, 255],
  ])('--after %s', async (ending, output, exitStatus) => {
    const { run } = await notebookWith(
      NOISY,
      '$a = new Noisy; register_shutdown_function(fn() => print "callback\\n");',
    );
    expect((await run(`%shutdown --after ${ending}`)).facts).toMatchObject({
      output: expect.stringMatching(output),
      exitStatus,
    });
    expect((await run('unset($a);')).stdout).toBe('gone: it\n');
  });

  it('--commit starts a new request', async () => {
    const { run } = await notebookWith(NOISY, '$a = new Noisy;');
    expect((await run('%shutdown --commit')).stdout).toBe('gone: it\n');
    expect((await run('isset($a)')).result).toBe('false');
  });
});

describe('%gc', () => {
  it('names the garbage and leaves it, until --commit', async () => {
    const { run } = await notebookWith(
      NOISY,
      '$a = new Noisy("a"); $a->other = new Noisy("b"); $a->other->other = $a; unset($a);',
    );
    const status = (await run('gc_status()["roots"] . "/" . gc_status()["runs"]')).result;
    const preview = await run('%gc');
    expect(preview).toMatchObject({ stdout: '', facts: { cycles: [['Noisy#1', 'Noisy#2']], threshold: 10001 } });
    expect(objects(preview.facts).sort()).toEqual(['Noisy#1', 'Noisy#2']);
    expect((await run('gc_status()["roots"] . "/" . gc_status()["runs"]')).result).toBe(status);
    expect(await run('%gc --commit')).toMatchObject({
      stdout: preview.facts.output,
      facts: { steps: preview.facts.steps },
    });
    expect((await run('%gc')).facts).toMatchObject({ cycles: [], steps: [] });
  });

  it("finds the cycle in which a WeakMap's value holds its key", async () => {
    const { run } = await notebookWith(
      '$map = new WeakMap; $key = new stdClass; $map[$key] = (object) ["key" => $key]; unset($key);',
    );
    expect((await run('%gc')).facts.cycles.map((members: string[]) => members.sort())).toEqual([
      ['stdClass#2', 'stdClass#3'],
    ]);
  });
});

describe('%whatif', () => {
  it('gives the order, and what would become garbage', async () => {
    const { run } = await notebookWith(
      NOISY,
      '$a = new Noisy("a"); $a->other = [new Noisy("b")]; $c = new Noisy; $c->other = $c;',
    );
    const { facts, stdout } = await run('%whatif unset($a, $c)');
    expect(facts).toMatchObject({ output: 'gone: a\ngone: b\n', garbage: ['Noisy#3'] });
    expect([objects(facts), stdout]).toEqual([['Noisy#1', 'Noisy#2'], '']);
  });

  it.each([
    ['throw new Exception("boom")', /Uncaught Exception: boom/],
    ['class Bad implements Countable {}', /Fatal error/],
    ['exit(3)', /calls exit[^]*|gone: it/],
    ['function declared() {} $a = readline()', /gone: it/],
  ])('reports %s, and restores', async (code, report) => {
    const { run } = await notebookWith(NOISY, '$a = new Noisy;');
    expect(await run(`%whatif ${code}`)).toMatchObject({
      text: expect.stringMatching(report),
      prompts: [],
      stdout: '',
    });
    expect(await run('echo (int) function_exists("declared"); unset($a);')).toMatchObject({ stdout: '0gone: it\n' });
  });

  it.each(['%whatif $a = null; while (true) {}', '%shutdown'])('%s can be interrupted, and restores', async (magic) => {
    const { run, attempt } = await notebookWith(
      'class Spin { function __destruct() { while (true) {} } } $a = 1; $s = [new Spin, new Spin];',
    );
    expect((await attempt(magic, { interruptAfterPolls: 5 })).outcome.name).toBe('Interrupted');
    expect((await run('[$a, count($s)]')).result).toBe('[1, 2]');
  });

  it('cannot write to a name that ends in a slash', async () => {
    const { facts } = await (await notebookWith()).run("%whatif var_dump(@file_put_contents('nodir/', 'x'))");
    expect(facts).toMatchObject({ output: 'bool(false)\n', effects: [] });
  });

  it("names files from the notebook's folder", async () => {
    const { facts, displays } = await (
      await notebookWith()
    ).run("%whatif file_put_contents('x', 'x'); rename(getcwd() . '/x', 'test/y')");
    expect(facts.effects).toEqual(['create x', 'write 1 byte to x', 'rename x to test/y']);
    expect(JSON.stringify(displays)).not.toContain(process.cwd());
  });

  it('touches no file, and says what it would have done', async () => {
    const [lock, log] = ['lock', 'log'].map((name) => join(scratchFolder(), name));
    writeFileSync(lock, 'held');
    const { run } = await notebookWith(`
      class Lock { function __destruct() { unlink('${lock}'); file_put_contents('${log}', 'released');
        echo file_get_contents('${log}'); } }
      $lock = new Lock;`);
    for (const magic of ['%shutdown', '%whatif unset($lock)']) {
      const { facts, text } = await run(magic);
      expect([facts.output, existsSync(lock), existsSync(log)]).toEqual(['released', true, false]);
      expect(text).toContain(lock);
      expect(text).toContain(log);
    }
    await run('%shutdown --commit');
    expect([existsSync(lock), existsSync(log)]).toEqual([false, true]);
  });
});
