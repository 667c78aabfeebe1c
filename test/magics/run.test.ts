import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { root, scratchFolder } from '../support/paths.ts';
import { NOISY, notebookWith, openNotebook } from '../support/session.ts';

const lessons = join(root, 'test/cases/lessons');
const kinds = (facts: any) => facts.findings.map(({ kind, object }: any) => `${kind} ${object}`);
const explain = (code: string, options = '') => openNotebook().run(`%%run ${options}\n${NOISY}\n${code}`);

function scriptWith(code: string): string {
  const path = join(scratchFolder(), 'job.php');
  writeFileSync(path, `<?php ${NOISY}\n${code}`);
  return path;
}

describe('%run', () => {
  it.each(readdirSync(lessons).filter((file) => file.endsWith('.php')))('prints what PHP does for %s', async (file) => {
    const { stdout, facts } = await openNotebook().run(`%run "${join(lessons, file)}"`);
    const expected = readFileSync(join(lessons, file.replace(/php$/, 'out')), 'utf8');
    expect(stdout.replaceAll(`${lessons}/`, '')).toBe(expected);
    expect(facts.scriptOutput).toBe(stdout);
    expect(stdout.endsWith(facts.output)).toBe(true);
  });

  it('lists each destructor in order with its rule, and what was left alive', async () => {
    const { facts, text } = await explain(`function work() { $local = new Noisy('local'); $plain = new stdClass; }
      for ($i = 0; $i < 100; $i++) work();
      class Pool { static $all = []; }
      Pool::$all = [new Noisy('a'), new Noisy('b')];
      $last = new Noisy('last');`);
    // By then work() has been optimized.
    expect(facts.steps.slice(99)).toMatchObject([
      { phase: null, rule: expect.stringContaining('its local $local'), output: 'gone: local\n' },
      { phase: 'globals', output: 'gone: last\n' },
      { phase: 'remainingObjects' },
      { phase: 'remainingObjects' },
    ]);
    expect(facts.alive).toMatchObject([
      { class: 'Noisy', count: 2, path: 'Pool::$all[*]' },
      { count: 1, path: '$last' },
    ]);
    expect(text).toMatch(/^cell 1 ended: 103 destructors ran \(3 at shutdown\), with no findings\.\n/);
  });

  it('takes arguments, settings, a version and input', async () => {
    const path = scriptWith(`echo json_encode([array_slice($argv, 1), ini_get('precision'), get_include_path(),
      PHP_MINOR_VERSION, fgets(STDIN)]);`);
    const line = `%run -d precision=5 -dinclude_path=lib --php 8.2 '${path}' --php "a b" c,`;
    const { stdout } = await openNotebook().run(line, { input: ['typed'] });
    expect(JSON.parse(stdout)).toEqual([['--php', 'a b', 'c,'], '5', 'lib', 2, 'typed\n']);
  });

  it('leaves the notebook as it was, and sees nothing of it', async () => {
    const { run } = await notebookWith(NOISY, '$a = new Noisy("own");');
    const { stdout } = await run('%%run\nvar_dump(isset($a), class_exists("Noisy")); $a = new stdClass; exit(3);');
    expect(stdout).toBe('bool(false)\nbool(false)\n');
    expect((await run('echo $a->name, spl_object_id(new stdClass);')).stdout).toBe('own2');
  });

  it('writes a file once, whatever is rewound, replayed or asked', async () => {
    const log = join(scratchFolder(), 'log');
    const { run } = openNotebook();
    const place = (cellId: string, ...above: string[]) => ({ place: { cellId, above } });
    await run('$own = new stdClass;', place('a'));
    const script = `%%run\n${NOISY} $db = new Noisy; file_put_contents('${log}', 'x', FILE_APPEND);`;
    expect((await run(script, place('b', 'a'))).report).toMatchObject({ hadEffects: true, timeline: ['a'] });
    for (const code of ['$n = 1;', '$n = 2;', '%life $own', '%life $db', '%why $db', '%findings']) {
      expect((await run(code, place('c', 'a', 'b'))).stdout).toBe('');
    }
    expect(readFileSync(log, 'utf8')).toBe('x');
  });

  it('can be interrupted, and leaves no file open', async () => {
    const { attempt, run } = await notebookWith('$a = 1;');
    const open = () => (existsSync('/proc/self/fd') ? readdirSync('/proc/self/fd').length : 0);
    const before = open();
    const path = scriptWith('$f = fopen(__FILE__, "r"); while (true);');
    expect((await attempt(`%run "${path}"`, { interruptAfterPolls: 2 })).outcome.name).toBe('Interrupted');
    expect(open()).toBe(before);
    expect((await run('$a')).result).toBe('1');
  });

  it.each([
    ['%run', /FILE.* is missing/],
    ['%run nowhere.php', /cannot run nowhere.php: no such file/],
    ['%run .', /cannot run \.: is a directory/],
    ['%run -d', /-d needs a value/],
    ['%%run\n', /goes on the lines below/],
    ['%%run -d disable_classes=A --php 7.4\necho 1;', /does not support/],
  ])('refuses %j', async (code, message) => {
    expect((await openNotebook().attempt(code)).outcome.message).toMatch(message);
  });

  it('keeps the exact bytes of what is not text', async () => {
    const { facts } = await explain('echo "\\xff\\0";');
    expect(facts.scriptOutputBase64).toBe(btoa('\xff\0'));
  });

  it("says where a limit of dtor's stopped it, and finds nothing from there on", async () => {
    const { facts, text } = await explain('$a = new Noisy; $a->other = $a; unset($a); proc_open("ls", [], $p);');
    expect(facts).toMatchObject({ limit: expect.stringContaining('proc_open'), findings: [], alive: [] });
    expect(text).toMatch(/^cell 1 could not be followed/);
  });
});

describe('findings', () => {
  const CYCLE = '$a = new Noisy; $a->other = $a; unset($a);';
  it.each([
    ['a cycle that is left', CYCLE, ['garbage-cycle Noisy#1']],
    ['a cycle that the script collects', `${CYCLE} gc_collect_cycles();`, []],
    ['a cycle that is still held', '$a = new Noisy; $a->other = $a;', []],
    ['a fatal error', '$a = new Noisy; str_repeat("x", 1 << 30);', ['skipped-destructor Noisy#1']],
    [
      'a cycle in a call that a fatal error cut short',
      'function f() { $o = new stdClass; $o->o = $o; str_repeat("x", 1 << 30); } f();',
      [],
    ],
    ['an uncaught exception', '$a = new Noisy; throw new Exception;', []],
    ['a lazy object', '$a = (new ReflectionClass("Noisy"))->newLazyGhost(fn() => null);', []],
    [
      'a use at shutdown',
      'class U { static $u; function __destruct() { echo $GLOBALS["a"]->name; } } $a = $b = new Noisy; U::$u = new U;',
      ['late-use Noisy#1'],
    ],
    [
      'a use of what a destructor stored',
      'class R { public $n; function __destruct() { $GLOBALS["r"] = $this; } } new R; echo $r->n;',
      ['late-use R#1'],
    ],
    [
      "dtor's own look at that",
      'class R { function __destruct() { $GLOBALS["r"] = $this; } } new R; Dtor\\mark(); Dtor\\graph();',
      [],
    ],
    [
      'only the release of that',
      'class R { function __destruct() { $GLOBALS["r"] = $this; } } new R; $s = $r; $r = null; unset($s);',
      [],
    ],
  ])('%s', async (_, code, expected) => {
    expect(kinds((await explain(code)).facts)).toEqual(expected);
  });

  it('has the garbage that the collector freed by itself, and folds like cycles', async () => {
    const { facts, text } = await explain('for ($i = 0; $i < 12000; $i++) { $o = new stdClass; $o->o = $o; }');
    expect(facts.findings.length + facts.omittedFindings).toBe(2000);
    expect(text).toMatch(/Cycles kept 10,000 objects until the collector ran by itself/);
    expect(text.split('\n').length).toBeLessThan(20);
  });

  it('%findings has those of every request of the notebook', async () => {
    const { run } = await notebookWith(
      NOISY,
      'class R { public $n; function __destruct() { $GLOBALS["r"] = $this; } } new R;',
      'echo $r->n;',
      'class Q { function __destruct() { exit; } } $a = new Noisy; $q = new Q; exit;',
      '%shutdown --after fatal',
      CYCLE,
    );
    const { facts, stdout } = await run('%findings');
    expect(kinds(facts)).toEqual(['late-use R#1', 'skipped-destructor Noisy#2', 'garbage-cycle Noisy#1']);
    expect(stdout).toBe('');
  });
});

describe('after a run', () => {
  const SCRIPT = `%%run\n${NOISY} class Bus { static $all = []; }
    $gone = new Noisy('gone'); $keep = new stdClass; Bus::$all[] = new Noisy('kept'); unset($gone);`;

  it('%why tells how an object died, and what kept one to the end', async () => {
    const { run } = await notebookWith(SCRIPT);
    expect((await run('%why $gone')).facts).toMatchObject({ alive: false, requestEnded: true, target: 'Noisy#1' });
    const { facts, text } = await run('%why Noisy#3');
    expect(facts).toMatchObject({ alive: false, keepers: [{ path: 'Bus::$all[0]' }], fix: expect.any(String) });
    expect(text).toMatch(/^At the end of cell 1, Noisy#3 .*Bus::\$all[^]*its destructor had run/);
  });

  it('%life replays the script, shutdown included', async () => {
    const { run } = await notebookWith(SCRIPT);
    const events = async (target: string) => (await run(`%life ${target}`)).facts.events.map(({ event }: any) => event);
    expect(await events('$gone')).toEqual(['created', 'count', 'count', 'destructor', 'freed']);
    expect((await events('Bus::$all[0]')).at(-1)).toBe('destructor');
    expect((await run('%life Bus::$all')).facts.alive).toBe(false);
  });

  it("a variable is the notebook's first, and a handle that of what ran last", async () => {
    const { run, attempt } = await notebookWith('$keep = new ArrayObject;', SCRIPT);
    expect((await run('%why $keep')).facts.target).toBe('ArrayObject#1');
    expect((await run('%why #1')).facts.target).toBe('Noisy#1');
    await run('$n = 1;');
    expect((await run('%why #1')).facts.target).toBe('ArrayObject#1');
    expect((await run('%why $gone')).facts.target).toBe('Noisy#1');
    expect((await attempt('%why $never')).outcome.message).toMatch(/\$never is not set, here or in the run of cell 2/);
  });

  it('a cell knows only the runs above it, as they are now', async () => {
    const { run, attempt } = openNotebook();
    await run(SCRIPT, { place: { cellId: 'b', above: ['a'] } });
    expect((await attempt('%why $gone', { place: { cellId: 'a', above: [] } })).outcome.status).toBe('error');
    await run('%why $gone', { place: { cellId: 'c', above: ['a', 'b'] } });
    await run('%who', { place: { cellId: 'b', above: ['a'] } });
    expect((await attempt('%why $gone', { place: { cellId: 'c', above: ['a', 'b'] } })).outcome.status).toBe('error');
  });
});
