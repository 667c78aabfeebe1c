// Generated heaps: every fix ends its value on real PHP, and every printed path leads to the value that it names.
// DTOR_SEEDS=200 runs more of them.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { phpFlags } from '../../tools/support/programs.mjs';
import { describeWith } from '../support/needs.ts';
import { scratchFolder } from '../support/paths.ts';
import { notebookWith } from '../support/session.ts';

const FIRST_SEED = Number(process.env.DTOR_FIRST_SEED ?? 1);
const SEEDS = Array.from({ length: Number(process.env.DTOR_SEEDS ?? 3) }, (_, index) => FIRST_SEED + index);
const SIZE = 8;

const CLASSES = `class Base { private $slot; protected array $list = [];
  function hide($it) { $this->slot = $it; } function add($it) { $this->list[] = $it; } }
#[AllowDynamicProperties] class It extends Base { public $slot; public $all = []; public object $typed;
  static $shared = []; private static $own; static function own($it) { self::$own[] = $it; }
  function closure() { return fn() => 1; } function handle() {} }
class Odd extends It { function __destruct() { echo ''; } }
class Frozen { function __construct(public readonly mixed $it) {} }
function rows($held) { yield; }
function fail($it) { try { throw new Exception; } catch (Exception $e) { return $e; } }
function keyed($map, $key, $value) { $map[$key] = $value; return $map; }
function queued($queue, $it) { $queue->insert([$it], 1); return $queue; }
function boxed($it) { return [&$it, &$it]; }`;

/** Each wraps the value X. K is one of the objects. */
const WRAPPERS = [
  'X',
  'X',
  '[X]',
  '["a → b" => X, 7 => K]',
  '(function ($it) { return fn() => $it; })(X)',
  '(function ($it) { return function () use (&$it) {}; })(X)',
  '[X, K->closure()]',
  'new Frozen(X)',
  'rows(X)',
  'fail(X)',
  'boxed(X)',
  '(object) ["p q" => X]',
  'new ArrayObject(["k" => X])',
  'SplFixedArray::fromArray([1, X])',
  'keyed(new SplQueue, null, X)',
  'keyed(new WeakMap, K, X)',
  'keyed(keyed(new SplObjectStorage, new stdClass, 1), K, X)',
  'queued(new SplPriorityQueue, X)',
  'array_map(fn($n) => ["n" => $n, "it" => X], range(1, 12))',
  'array_map(fn($n) => new Frozen($n % 2 ? X : null), range(1, 20))',
];
/** Each stores the value X, in the object H or from a root. */
const STORES = [
  'H->slot = X;',
  'H->all[] = X;',
  'H->all = $copyN = [X, ...H->all];',
  'H->typed = (object) [X];',
  'H->hide(X);',
  'H->add(X);',
  'H->{"new N"} = X;',
  '$refN = X; H->all["ref"] = &$refN;',
  '$varN = X;',
  '$varN = H;',
  'It::$shared["N"][] = X;',
  'It::own(X);',
  'set_exception_handler((function ($it) { return fn() => $it; })(X));',
];

function heapFor(seed: number): string {
  const object = fc.nat(SIZE - 1).map((position) => `$o[${position}]`);
  const wrappers = fc.array(fc.constantFrom(...WRAPPERS), { minLength: 1, maxLength: 2 });
  const hold = fc.tuple(fc.constantFrom(...STORES), wrappers, object, object, object);
  const statements = fc.sample(fc.noBias(hold), { seed, numRuns: 18 }).map(([store, around, holder, key, value], n) => {
    const text = around.reduce((outer, inner) => outer.replaceAll('X', inner), store);
    return text.replace(/\b[HKX]\b|N\b/g, (letter) => ({ H: holder, K: key, X: value })[letter] ?? String(n));
  });
  const objects = `for ($i = 0; $i < ${SIZE}; $i++) $weak[] = WeakReference::create($o[] = $i % 3 ? new It : new Odd);`;
  return [CLASSES, objects, ...statements, 'unset($o);'].join('\n');
}

describeWith(['php8.5'], 'on a generated heap', (php) => {
  it.each(SEEDS)('fixes work and paths resolve: seed %i', async (seed) => {
    const heap = heapFor(seed);
    const { run } = await notebookWith(heap);
    const script = join(scratchFolder(), 'fixed.php');
    const aliveAfter = (fix: string): number[] => {
      writeFileSync(
        script,
        `<?php ${heap}\n${fix}\necho json_encode(array_keys(array_filter($weak, fn($w) => $w->get())));`,
      );
      return JSON.parse(execFileSync(php, [...phpFlags, script], { encoding: 'utf8' }));
    };

    const answers = JSON.parse((await run('echo json_encode(array_map("Dtor\\\\why", $weak));')).stdout);
    expect(answers.flatMap(({ alive }: any, position: number) => (alive ? [position] : []))).toEqual(aliveAfter(''));
    for (const [position, { alive, target, fix, keepers }] of answers.entries()) {
      if (!alive) continue;
      // No destructor throws here, so a fix that catches would be hiding a mistake of its own.
      expect(fix, `${target} after\n${heap}`).not.toContain('catch');
      expect(aliveAfter(fix), fix).not.toContain(position);
      const paths = [...keepers, ...(await run(`%refcount ${target}`)).facts.holders].map(({ path }) => path);
      const { allFacts } = await run(paths.map((path) => `%refcount ${path}`).join('\n'));
      expect(allFacts.map((facts, at) => [paths[at], facts.target, facts.count])).toEqual(
        paths.map((path) => [path, target, undefined]),
      );
    }

    const { facts } = await run('%why It');
    expect(aliveAfter(facts.fix), facts.fix).toEqual([]);
    await run(facts.keepers.map(({ path, holder }: any) => `%refcount ${path}\n%refcount ${holder}`).join('\n'));
    const boxes = facts.pictures[0].boxes.filter(({ path }: any) => path !== undefined);
    const { allFacts } = await run(boxes.map(({ path }: any) => `%refcount ${path}`).join('\n'));
    const labels = allFacts.map(({ target, reference }, at) =>
      boxes[at].kind === 'reference' ? reference.target : target,
    );
    expect(labels).toEqual(boxes.map(({ label }: any) => label));
  });
});
