import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { phpFlags } from '../../tools/support/programs.mjs';
import { describeWith } from '../support/needs.ts';
import { scratchFolder } from '../support/paths.ts';
import { onScreen } from '../support/screen.ts';
import { NOISY } from '../support/session.ts';

const ENDLESS = 'while (true) $n++;';

async function abc(options?: { extension: boolean }) {
  const screen = onScreen({ a: '$log = "a";', b: 'echo $log .= "b";', c: 'echo $log .= "c";' }, options);
  await screen.runAll();
  return screen;
}

describeWith(['php8.5'], 'a pasted script that is edited and run again', (php) => {
  it.each([true, false])('is the script on screen (extension: %s)', async (extension) => {
    const script = (word: string) =>
      `class A { function __destruct() { echo "${word} ", spl_object_id($this), "\\n"; } }
      $x = new A; $y = $z = new A;`;
    const { run, runAll } = onScreen({ script: script('old'), look: '%shutdown' }, { extension });
    await runAll();
    const again = await run('script', script('new'));
    expect(again.outputs).toEqual([]);
    const real = execFileSync(php, phpFlags, { input: `<?php ${script('new')}`, encoding: 'utf8' });
    expect((await run('look')).facts.output).toBe(real);
    expect((await run('look', '%export')).facts.script).not.toContain('old');
    expect((await run('look', `%verify --php ${php}`)).facts.agrees).toBe(true);
  });
});

describeWith(['php8.5'], 'a global that an included file leaves unset', (php) => {
  it('moves as in a script, though only a later cell mentions it', async () => {
    const file = join(scratchFolder(), 'part.php');
    writeFileSync(file, '<?php isset($c, $a);');
    const cells = {
      top: `${NOISY} require '${file}';`,
      rest: '$a = new Noisy("a"); $b = new Noisy("b"); $c = new Noisy("c"); $GLOBALS["d"] = new Noisy("d");',
    };
    const { runAll, ask } = onScreen(cells);
    await runAll();
    const real = execFileSync(php, phpFlags, { input: `<?php ${cells.top} ${cells.rest}`, encoding: 'utf8' });
    expect((await ask('%shutdown')).facts.output).toBe(real);
  });
});

describe('with the cells above it known', () => {
  it('a cell undoes itself and what ran below, and says so', async () => {
    const { run } = await abc();
    const { stdout, text, report } = await run('b');
    expect(stdout).toBe('ab');
    expect(text).toBe('Rewound: this undid cell 3. %undo brings it back.');
    expect(report).toEqual({
      mode: 'rewind',
      timeline: ['a', 'b'],
      counts: [1, 4],
      onlyLooked: false,
      hadEffects: false,
    });
    expect((await run('b')).displays).toEqual([]);
  });

  it('a cell that was deleted or moved is undone', async () => {
    const cells: Record<string, string> = { a: '$log = "a";', b: '$log .= "b";', c: '$log .= "c";' };
    const { run, runAll, timeline } = onScreen(cells);
    await runAll();
    delete cells.b;
    expect((await run('d', '$log')).result).toBe("'a'");
    expect(await timeline()).toBe('a d');
  });

  it('a cell that only looks sees its own place, and undoes nothing', async () => {
    const cells = { a: '$x = [new stdClass];', look: '%refcount $x', b: '$y = $x;' };
    const { run, runAll, ask, session } = onScreen(cells);
    await runAll();
    const { facts, report } = await run('look');
    expect(facts.refcount).toBe(1);
    expect(report).toMatchObject({ timeline: ['a', 'b'], onlyLooked: true });
    expect(session.complete('$y', 2).matches.map(({ text }: any) => text)).toContain('$y');
    await run('look');
    expect((await ask('%refcount $x')).facts.refcount).toBe(2);
  });

  it('a cell that now only looks takes its old code with it', async () => {
    const { run } = await abc();
    expect((await run('b', '%who')).report).toMatchObject({ timeline: ['a'], onlyLooked: true });
  });

  it('a cell that fails is on the timeline', async () => {
    const { attempt } = await abc();
    for (const code of ['throw new Exception;', 'echo (;']) {
      expect((await attempt('b', code)).report).toMatchObject({ timeline: ['a', 'b'], onlyLooked: false });
    }
  });
});

describe('with the id alone', () => {
  it('the last cell rewinds, and an earlier one runs on top and says so', async () => {
    const { run, ask } = await abc({ extension: false });
    expect(await run('c')).toMatchObject({ stdout: 'abc', text: '' });
    const { stdout, text } = await run('b');
    expect(stdout).toBe('abcb');
    for (const said of [text, (await ask('%shutdown')).text, (await ask('%verify')).text]) {
      expect(said).toContain('holds two runs of one cell, as cells 2 and 5');
    }
  });

  it('a run in an earlier request is no second run', async () => {
    const { run, runAll } = onScreen({ a: '%reset\n$a = 1;', b: '$b = 1;' }, { extension: false });
    await runAll();
    expect((await run('a')).text).not.toContain('two runs');
  });
});

describe('a rewind brings back', () => {
  it.each([
    ['handles', '$a = new stdClass; $b = new stdClass; unset($a);', 'var_dump($c = new stdClass, $d = new stdClass);'],
    ['the random state', 'mt_rand();', 'echo mt_rand();'],
    ['settings', '', 'echo ini_get("precision"); ini_set("precision", 3);'],
    ['handlers', '', 'var_dump(set_error_handler("strlen"));'],
    ['statics', 'function f() { static $n = 0; return ++$n; } f();', 'echo f();'],
    ['a generator', '$g = (function () { yield 1; yield 2; yield 3; })();', '$g->next(); echo $g->current();'],
    ['a fiber', '$f = new Fiber(fn() => print Fiber::suspend()); $f->start();', '$f->resume("in");'],
    ['the namespace', 'namespace A;', 'echo __NAMESPACE__; namespace\\B::class;\n%who\nnamespace C;'],
    ['the version', '', 'echo PHP_VERSION;\n%php 7.4'],
    ['a request that has ended', `${NOISY} $a = new Noisy;`, 'echo $a->name; exit;'],
    ['the request before a reset', '$a = 1;', 'echo $a;\n%reset --all'],
    ['a mark', '$a = new stdClass;\n%mark', '$b = new stdClass;\n%growth\n%mark'],
    ['tracing', '', '$a = new stdClass;\n%trace on'],
    ['the record of deaths', '$a = new stdClass; unset($a);', '%why #1\n$b = new stdClass; $b = null;'],
    ['the deaths of the request before', '$a = new stdClass; exit;', '%why $a\nexit;'],
    ['what a collection did', '$a = new stdClass; $a->a = $a; unset($a);\n%gc --commit', 'echo gc_status()["runs"];'],
    ['a remark', 'eval("function f() {}");', 'memory_get_usage();'],
  ])('%s', async (_, first, second) => {
    const { run } = onScreen({ first: `${first}\n;`, second });
    await run('first');
    const shown = async () => JSON.stringify((await run('second')).outputs).replace(/(?<=cell |"cell":)\d+/g, 'N');
    const expected = await shown();
    expect(expected).not.toBe('[]');
    expect([await shown(), await shown()]).toEqual([expected, expected]);
  });

  it('the state that an interrupted cell left', async () => {
    const { attempt, run } = onScreen({ a: `$n = 0; ${ENDLESS}`, b: 'echo $n++;' });
    expect((await attempt('a', undefined, { interruptAfterPolls: 3 })).outcome.name).toBe('Interrupted');
    const { stdout } = await run('b');
    expect(await run('b')).toMatchObject({ stdout, text: '' });
  });

  it('the state that the time limit left, and the time that was left', async () => {
    const { attempt, run } = onScreen({ a: `set_time_limit(1); $n = 0; ${ENDLESS}`, b: 'echo $n++;' });
    expect((await attempt('a')).outcome.message).toContain('Maximum execution time');
    const { stdout } = await run('b');
    expect(await run('b')).toMatchObject({ stdout, text: '' });
  });

  it('says so and goes further back where it has no way to the state', async () => {
    const cells: Record<string, string> = { start: '$n = 0;' };
    const { attempt, run } = onScreen(cells);
    await run('start');
    for (let index = 0; index < 18; index++) await attempt(`c${index}`, ENDLESS, { interruptAfterPolls: 1 });
    const { text, report } = await run('c1', 'echo $n;');
    expect(text).toContain('as cell 2 was interrupted. It has gone further back, so this runs without cell 2.');
    expect(report.timeline).toEqual(['start', 'c1']);
  });
});

it('an interrupt during a rewind loses nothing', async () => {
  const { attempt, run, ask } = await abc();
  const { outcome, report, stdout } = await attempt('b', 'echo "ran";', { interruptAfterPolls: 1 });
  expect([outcome.name, stdout, report.timeline]).toEqual(['Interrupted', '', ['a', 'b', 'c']]);
  expect((await ask('%who')).facts.variables[0].value).toBe("'abc'");
  expect((await run('b')).stdout).toBe('ran');
});

describe('%undo', () => {
  it('takes back one rewind after another, and comes round again', async () => {
    const { run, ask, timeline } = await abc();
    await run('b', '$log .= "B";');
    await run('a', '$log = "A";');
    for (const [cells, log] of [
      ['a b', "'aB'"],
      ['a b c', "'abc'"],
      ['a', "'A'"],
    ]) {
      await ask('%undo');
      expect([await timeline(), (await ask('%who')).facts.variables[0].value]).toEqual([cells, log]);
    }
  });

  it('says when there has been no rewind, and refuses to follow PHP code', async () => {
    const { attempt, ask } = await abc();
    expect((await ask('%undo')).text).toContain('no rewind');
    expect((await attempt('c', '$x = 1;\n%undo')).outcome.message).toContain('before any PHP code');
  });
});

it('%rerun append runs every cell on top', async () => {
  const { run, ask } = await abc();
  expect((await ask('%rerun')).facts.mode).toBe('rewind');
  await ask('%rerun append');
  expect(await run('b')).toMatchObject({ stdout: 'abcb', report: { mode: 'append' } });
  await ask('%rerun rewind');
  expect((await run('c')).stdout).toBe('abc');
});

it('%verify --all forgets what an edited %%compare compared', async () => {
  const { run, ask } = onScreen({ a: '%%compare 8.5\necho 1;' });
  await run('a');
  await run('a', '%%compare 8.5\necho 2;');
  expect((await ask('%verify --all')).facts.requests.map(({ cells }: any) => cells)).toEqual([[2]]);
});
