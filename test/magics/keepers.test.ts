// Each fix is run on real PHP, after the code that it is for.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { describeWith } from '../support/needs.ts';
import { scratchFolder } from '../support/paths.ts';
import { notebookWith } from '../support/session.ts';

const CLASSES = `class It { public $other; static $live = 0; function __construct() { self::$live++; }
  function __destruct() { self::$live--; } function method() {} }
class Bus { static $on = []; private static $hidden; static function hide($it) { self::$hidden = $it; } }
class Safe { private $items = []; function add($it) { $this->items[] = $it; return $this; } }
class Vault extends Safe { private $items = 1; }
class Cache extends Safe { public $cleared; private $map = []; function put($k, $v) { $this->map[$k] = $v; }
  function clear() { $this->map = []; } }
class Job { function __construct(public $payload) {} }
class Frozen { function __construct(public readonly mixed $it) {} }
class Typed { function __construct(public It $it) {} }`;
const times = (count: number, code: string) => `for ($i = 0; $i < ${count}; $i++) ${code}`;

/** The code, the keepers of It, and the fix or a part of it. */
const CASES: [string, string[], string][] = [
  ['$a = new It;', ['$a'], 'unset($a);'],
  ['$a = new It; $a->other = $a;', ['$a'], 'unset($a); gc_collect_cycles();'],
  ['$a = new It; $a->other = $a; unset($a);', [], 'gc_collect_cycles();'],
  ['$a = new It; $b = &$a;', ['$a'], '$a = null;'],
  ['$a = new It; Bus::$on[] = fn() => $a;', ['Bus::$on[0] → use ($a)', '$a'], 'unset($a, \\Bus::$on[0]);'],
  ['$a = [new It, new stdClass]; $b = $a;', ['$a[0]', '$b[0]'], 'unset($a[0], $b[0]);'],
  [
    '$app = (object) ["x" => [$a = new It], "y" => (object) ["z" => $a]]; unset($a);',
    ['$app->x[0]', '$app->y->z'],
    'unset($app->x[0], $app->y->z);',
  ],
  ['Bus::hide(new It);', ['Bus::$hidden'], 'self::$hidden = null;'],
  ['$v = (new Vault)->add(new It);', ['$v->{Safe::$items}[0]'], '$v, \\Safe::class)();'],
  ['$f = new Frozen([new Job(new It)]);', ['$f->it[0]->payload'], '(fn() => $f->it)()[0]->payload = null;'],
  ['$q = new SplQueue; $q[] = [new Job(new It)];', ['$q[0][0]->payload'], '$q->offsetGet(0)[0]->payload = null;'],
  ['$t = new Typed(new It);', ['$t->it'], 'unset($t->it);'],
  ['$list = [1, new Frozen(new It)];', ['$list[1]->it'], 'unset($list[1]);'],
  [
    '$safe = (new Safe)->add(new It); $f = fn() => $safe; unset($safe);',
    ['$f → use ($safe)->items[0]'],
    'getStaticVariables',
  ],
  [
    'function memo() { static $o = new ArrayObject; return $o; } memo()["k"] = new It;',
    ["memo()::$o → storage['k']"],
    'unset(',
  ],
  ['const BOX = new stdClass; $b = BOX; $b->it = new It; unset($b);', ['BOX->it'], "unset(constant('BOX')->it);"],
  ['$g = (function ($x) { yield; })(new It);', ['$g → local $x'], 'unset($g);'],
  [
    'try { (function ($x) { throw new Exception; })(new It); } catch (Exception $e) {}',
    ["$e->trace[0]['args'][0]"],
    'unset($e);',
  ],
  ['$m = new WeakMap; $m[$k = new stdClass] = new It;', ['$m[stdClass#2]'], 'unset($m[$k]);'],
  ['$m = new WeakMap; $a = new It; $m[$a] = [$a];', ['$a'], 'unset($a); gc_collect_cycles();'],
  ['$s = new SplObjectStorage; $s[$s] = 1; $s[new It] = 2;', ['$s → stored object (2nd)'], 'iterator_to_array'],
  ['$q = new SplStack; $q[] = new It; $q[] = 1; $q[] = new It;', ['$q[*]'], 'unset($q[2], $q[0]);'],
  ['$h = new SplPriorityQueue; $h->insert(new It, 1);', ['$h → queued value'], 'extract()'],
  [
    'set_error_handler([new It, "method"]); set_error_handler("strlen");',
    ['earlier error handler[0]'],
    'restore_error_handler(); restore',
  ],
  ['spl_autoload_register([new It, "method"]);', ['autoloader'], 'spl_autoload_unregister'],
  [
    'class Zombie extends It { function __destruct() { $GLOBALS["back"] = $this; parent::__destruct(); } }' +
      '$z = new Zombie;',
    ['$z'],
    'unset($back);',
  ],
  [
    'class Bomb extends It { function __destruct() { parent::__destruct(); throw new Exception; } }' + '$b = new Bomb;',
    ['$b'],
    'try { unset($b); }',
  ],
  [
    times(500, '{ $it = new It; Bus::$on["done"][] = fn() => $it; }'),
    ["Bus::$on['done'][*] → use ($it)", '$it'],
    "\\Bus::$on['done'] = []; unset($it);",
  ],
  [times(50, '$all[] = $i % 3 ? new stdClass : new It;'), ['$all[*]'], '!$item instanceof \\It'],
  [
    times(50, '$all[] = new Job($i % 5 ? null : new It);'),
    ['$all[*]->payload'],
    'array_diff_key($all, array_flip(range(0, 45, 5)))',
  ],
  [times(50, '$log[] = ["at" => $i, "context" => ["it" => new It]];'), ["$log[*]['context']['it']"], '$log = [];'],
  [`$c = new Cache; ${times(20, '$c->put("k$i", new It);')}`, ['$c->map[*]'], '$c->clear();'],
  [`$h = new It; ${times(300, '$h = new Job($h);')}`, ['$h(->payload ×300)'], 'array_reduce(range(1, 299)'],
];

describeWith(['php8.5'], 'the keepers and the fix of %why', (php) => {
  it.each(CASES)('%s', async (code, keepers, fix) => {
    const { run } = await notebookWith(`${CLASSES} ${code}`);
    const { facts, stdout } = await run('%why It');
    expect([stdout, facts.keepers.map(({ path }: any) => path)]).toEqual(['', keepers]);
    expect(facts.fix).toContain(fix);
    expect((await run(`%whatif ${facts.fix} echo It::$live;`)).facts).toMatchObject({ output: '0', warnings: [] });
    const script = join(scratchFolder(), 'fixed.php');
    writeFileSync(script, `<?php ${CLASSES}\n${code} echo (int) (It::$live > 0); ${facts.fix} echo It::$live;`);
    expect(execFileSync(php, ['-n', '-d', 'display_errors=1', script], { encoding: 'utf8' })).toBe('10');
  });
});

describe('%why', () => {
  it.each([
    ['register_shutdown_function([new It, "method"]);', 'shutdown function', 'cannot take back a shutdown function'],
    ['function memo() { static $all; $all[] = new It; } memo(); memo();', 'memo()::$all[*]', 'Only its own function'],
    ['class Quit extends It { function __destruct() { exit; } } $q = new Quit;', '$q', 'No fix was found'],
  ])('has no fix after %s', async (code, path, reason) => {
    const { facts, text } = await (await notebookWith(CLASSES, code)).run('%why It');
    expect(facts).toMatchObject({ keepers: [{ path }], fix: null });
    expect(text).toContain(reason);
  });

  it('starts with its conclusion, and tells garbage apart', async () => {
    const { run } = await notebookWith(CLASSES, '$all = [new It, new It]; $a = new It; $a->other = $a; unset($a);');
    const { facts, text } = await run('%why It');
    expect(text.split('\n')[0]).toBe('3 It objects are alive because $all[*] holds 2 of them.');
    expect(facts).toMatchObject({ count: 3, garbage: false, garbageCount: 1, fix: '$all = []; gc_collect_cycles();' });
    expect((await run(`${facts.fix}\n%why It`)).text).toMatch(/^No instance of It is alive.\nThe last was It#3/);
  });

  it('knows that a cycle through a bound value is never collected', async () => {
    const { run } = await notebookWith(
      '$db = new PDO("sqlite::memory:"); $repo = new stdClass; $repo->find = $db->prepare("SELECT ?");',
      '$repo->find->bindValue(1, $repo, PDO::PARAM_LOB);',
    );
    expect((await run('%whatif unset($repo)')).text).toContain('never collected');
    expect((await run('%why $repo')).facts.fix).toBe('$repo->find->bindValue(1, null); unset($repo);');
    const { facts, text } = await run('unset($repo);\n%why $repo');
    expect(facts).toMatchObject({ garbage: true, uncollectable: 1, fix: null });
    expect(text).toContain("never collected, because PHP's collector cannot see PDOStatement#3 → bound parameter 1");
  });

  it('names the WeakMap of a PHP whose collector cannot see through it', async () => {
    const { run } = await notebookWith('%php 8.2', '$m = new WeakMap; $a = new stdClass; $m[$a] = [$a]; unset($a);');
    expect((await run('%why #2')).facts).toMatchObject({
      garbage: false,
      keepers: [{ path: '$m[stdClass#2][0]' }],
      fix: expect.any(String),
    });
  });

  it('can be interrupted while it tries a fix, and loses nothing', async () => {
    const { run, attempt } = await notebookWith('class Slow { function __destruct() { for (;;); } } $slow = new Slow;');
    expect((await attempt('%why $slow', { interruptAfterPolls: 6 })).outcome.name).toBe('Interrupted');
    expect((await run('%refcount $slow')).facts.refcount).toBe(1);
  });
});

describe('the Dtor functions', () => {
  const WORK = `${CLASSES}
function work($n) {
  $safe = new Safe; $mine = new It; $safe->add($mine); $GLOBALS['last'] = $mine;
  return Dtor\\why($mine)['fix'] . "\\n";
}
$sum = 0;
$fixes = array_map(function ($n) use (&$sum) { $sum += $n; return work($n); }, range(1, 3));
foreach ([3, 1, 2] as $n) {
  for ($i = 0; $i < 200; $i++) $list[$i] = $i + $n;
  $sum += count(Dtor\\why($list)['keepers']);
}
echo count(array_unique($fixes)), $fixes[0], $sum, ' ', It::$live, "\\n";
$weak = WeakReference::create($last);
try { Dtor\\assertFreed($weak); } catch (AssertionError $e) {
  echo preg_replace('/#\\d+|\\n.*/', '', $e->getMessage()), "\\n";
}
unset($last);
Dtor\\assertFreed($weak);
echo json_encode([Dtor\\why($weak)['alive'], Dtor\\why(new It)['keepers']]);`;
  const PRINTED =
    "1unset($GLOBALS['last'], $mine); (function () { unset($this->items[0]); })->call($safe);\n9 1\n" +
    'It is alive because $last holds it.\n[false,[]]';

  it('answer from inside running code, which goes on undisturbed', async () => {
    expect((await (await notebookWith()).run(WORK)).stdout).toBe(PRINTED);
  });

  it('work under dtor run', () => {
    const script = join(scratchFolder(), 'work.php');
    writeFileSync(script, `<?php ${WORK}`);
    expect(execFileSync(process.execPath, ['dist/dtor.js', 'run', script], { encoding: 'utf8' })).toBe(PRINTED);
  });

  describeWith(['php8.5'], 'in an exported script', (php) => {
    it('have stand-ins', async () => {
      const { run } = await notebookWith(
        '$weak = WeakReference::create($it = new stdClass); var_dump(Dtor\\why($weak)["alive"]);',
        'try { Dtor\\assertFreed($weak); } catch (AssertionError $e) { echo "alive"; }',
        'unset($it); Dtor\\assertFreed($weak);',
      );
      expect((await run(`%verify --php ${php}`)).facts.agrees).toBe(true);
    });
  });
});
