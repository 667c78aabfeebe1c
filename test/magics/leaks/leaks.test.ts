import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { phpFlags } from '../../../tools/support/programs.mjs';
import { describeWith } from '../../support/needs.ts';
import { scratchFolder } from '../../support/paths.ts';
import { run as runProgram, runDtor } from '../../support/processes.ts';
import { notebookWith } from '../../support/session.ts';

const PRELUDE = `class Job { public $next; }
class App { static $all = []; static $text = ''; static $n = 0; }
function lru($size) {
  App::$all['job ' . App::$n++] = new Job;
  if (count(App::$all) > $size) unset(App::$all[array_key_first(App::$all)]);
}`;

async function leaksOf(code: string) {
  const { run } = await notebookWith(`${PRELUDE} function work() { ${code} }`);
  const answer = await run('%leaks work()');
  expect((await run('count(App::$all) + App::$n + strlen(App::$text)')).result).toBe('0');
  return answer;
}

describe('%leaks', () => {
  it.each([
    ['objects', 'App::$all[] = new Job; App::$all[] = new Job;', { path: 'App::$all[*]', count: 2 }],
    ['numbers in a table that doubles', 'App::$all[] = 1;', { path: 'App::$all', count: 1 }],
    ['a string', 'App::$text .= "x";', { path: 'App::$text', kind: 'string' }],
    ['one run in 250', 'if (++App::$n % 250 == 0) App::$all[] = new Job;', { path: 'App::$all[*]' }],
    ['a leak beside a ring', 'lru(10); static $ids; $ids[] = 1;', { path: 'work()::$ids', count: 1 }],
    ['error handlers that are never restored', 'set_error_handler("strlen");', { kind: 'engine', count: 1 }],
    ['a new constant on each run', 'define("C" . App::$n++, 1);', { path: 'the constants', count: 1 }],
    ['more than memory_limit would allow', 'App::$all[] = str_repeat("x", 4_000_000);', { count: 1 }],
  ])('finds %s', async (_, code, cause) => {
    const { facts, text } = await leaksOf(code);
    expect(facts).toMatchObject({ leaks: true, causes: [cause] });
    expect(text).toMatch(/^It leaks: /);
  });

  it.each([
    ['a cache that fills once', 'App::$all = App::$all ?: range(1, 100);'],
    ['an LRU cache of 100', 'lru(100);'],
    ['an LRU cache of 1,000', 'lru(1000);'],
    ['a ring of 1,000 strings that get longer', 'App::$all[App::$n % 1000] = "job " . App::$n++;'],
    ['a buffer that is flushed', 'App::$all[] = new Job; if (count(App::$all) == 1000) App::$all = [];'],
    ['a cache of random keys', 'if (App::$n++ == 0) mt_srand(1); App::$all[mt_rand(1, 1000)] ??= new Job;'],
  ])('finds none in %s', async (_, code) => {
    const { facts, text } = await leaksOf(code);
    expect(facts).toMatchObject({ leaks: false, causes: [] });
    expect(text).toMatch(/^No leak: /);
  });

  it('reports garbage as garbage', async () => {
    const { facts } = await leaksOf('$job = new Job; $job->next = $job; echo "not shown";');
    expect(facts).toMatchObject({ leaks: false, garbage: { count: 1 } });
  });

  it('judges work that runs out by the runs that it has', async () => {
    const { facts } = await leaksOf('if (++App::$n > 40) throw new Exception("empty"); App::$all[] = new Job;');
    expect(facts).toMatchObject({ leaks: true, failure: 'Run 41 ends with Exception: empty' });
  });

  it.each([
    ['%leaks nothing()', 'Run 1 ends with Error: Call to undefined function nothing()'],
    ['%leaks exit', 'Run 1 ends with exit'],
    ['%leaks 1 +* 2', 'syntax error'],
  ])('gives no verdict on %s', async (line, message) => {
    const { outcome, facts } = await (await notebookWith()).attempt(line);
    expect(outcome.message).toContain(message);
    expect(facts).toBeUndefined();
  });
});

const ASSERTIONS = `${PRELUDE}
Dtor\\mark();
$calls = 0;
Dtor\\assertNoLeak(function () use (&$calls) { $calls++; $job = new Job; $job->next = $job; }, 3);
echo "$calls calls\\n";
Dtor\\assertNoLeak(fn() => lru(10));
try {
  Dtor\\assertNoLeak(function () { static $jobs; $jobs[] = new Job; });
} catch (AssertionError $error) {
  echo "it leaks\\n";
}
echo gettype(Dtor\\growth()['causes']), "\\n";`;
const PRINTED = '4 calls\nit leaks\narray\n';

describe('the functions', () => {
  it('share the mark with the magics, and give the same facts', async () => {
    const { run } = await notebookWith(PRELUDE, 'Dtor\\mark(); App::$all = [new Job, new Job];');
    const { magic: _, format: __, ...facts } = (await run('%growth')).facts;
    expect(JSON.parse((await run('echo json_encode(Dtor\\growth());')).stdout)).toMatchObject({
      ...facts,
      bytes: expect.any(Number),
    });
  });

  it('refuse what makes no sense', async () => {
    const { attempt } = await notebookWith();
    expect((await attempt('Dtor\\growth();')).outcome.message).toContain('call Dtor\\mark() first');
    expect((await attempt('Dtor\\assertNoLeak("time", 0);')).outcome.name).toBe('ValueError');
    expect((await attempt('Dtor\\assertNoLeak(fn() => 1 % 0);')).outcome.name).toBe('DivisionByZeroError');
  });

  it('name the keeper and the line under dtor run', async () => {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, 'test.php'), `<?php ${ASSERTIONS} echo $error->getMessage();`);
    const { stdout } = await runDtor(['run', 'test.php'], { cwd });
    expect(stdout).toMatch(new RegExp(`^${PRINTED}It leaks: each run adds 1 entry .*\\$jobs\\[\\*\\]\\.\n`));
    expect(stdout).toMatch(/Job from test\.php line 13/);
  });
});

describeWith(['php8.5'], 'the stand-ins of an export', (php) => {
  it('do on real PHP what the functions do in a cell', async () => {
    const { run } = await notebookWith();
    expect((await run(ASSERTIONS)).stdout).toBe(PRINTED);
    const file = join(scratchFolder(), 'export.php');
    writeFileSync(file, (await run('%export')).facts.script);
    expect((await runProgram(php, [...phpFlags, file])).stdout).toBe(PRINTED);
  });
});

describeWith(['phpunit', 'php-libraries'], 'the phpunit executable', (phpunit, libraries) => {
  it('fails the test that leaks, and names the keeper', async () => {
    const cwd = scratchFolder();
    writeFileSync(
      join(cwd, 'LeakTest.php'),
      `<?php ${PRELUDE} class LeakTest extends PHPUnit\\Framework\\TestCase {
        function testTidy() { Dtor\\assertNoLeak(fn() => print 'done'); $this->addToAssertionCount(1); }
        function testLeaky() { Dtor\\assertNoLeak(fn() => App::$all[] = new Job); }
      }`,
    );
    const settings = ['-d', `include_path=${libraries}`, '-d', 'error_reporting=8191'];
    const { stdout } = await runDtor(['run', ...settings, phpunit, 'LeakTest.php'], { cwd });
    expect(stdout).toMatch(/LeakTest::testLeaky\nIt leaks: .* App::\$all\[\*\]/);
    expect(stdout).toMatch(/Tests: 2, .*Failures: 1\./);
  });
});
