import { describe, expect, it } from 'vitest';
import { notebookWith, openNotebook } from '../../support/session.ts';

const JOB = 'class Job { public $next; public $data; }';
const times = (count: number, code: string) => `for ($i = 0; $i < ${count}; $i++) { ${code} }`;

async function growthOf(setUp: string, work: string, magic = '%growth') {
  const notebook = await notebookWith(`${JOB} ${setUp}\n%mark`, work);
  return { ...notebook, ...(await notebook.run(magic)) };
}

const briefly = ({ causes }: any) => causes.map(({ path, count }: any) => [path, count]);

describe('one cause, with what it drags along', () => {
  it('is a static list of closures', async () => {
    const { facts, text } = await growthOf(
      'class Events { static $listeners = []; }\nfunction handle() {\n  $job = new Job;\n' +
        '  Events::$listeners["done"][] = function () use ($job) {};\n}\n$before = new Job;',
      `${times(5000, 'handle(); new Job;')} unset($before);`,
    );
    expect(facts).toMatchObject({
      total: 10000,
      freed: 1,
      causes: [{ path: "Events::$listeners['done'][*]", count: 5000, target: "Events::$listeners['done'][0]" }],
      groups: [
        { class: 'Closure', count: 5000, path: "Events::$listeners['done'][*]", created: 'cell 1 line 4' },
        { class: 'Job', count: 5000, path: "Events::$listeners['done'][*] → use ($job)", created: 'cell 1 line 3' },
      ],
    });
    expect(text.split('\n')[0]).toMatch(/^Since the mark, Events::\$listeners\['done'\]\[\*\] has grown by .* MB/);
  });

  it.each([
    [
      'a log buffer of arrays',
      'class Buffer { private $records = []; function add($t) { $this->records[] = ["level" => 1, "text" => $t]; } }' +
        '$log = new Buffer;',
      times(500, '$log->add("message $i");'),
      ['$log->records[*]', 500],
    ],
    [
      'streams that stay open',
      'class Plugin { static $assets = []; }',
      times(100, 'Plugin::$assets[] = tmpfile(); get_resources();'),
      ['Plugin::$assets[*]', 100],
    ],
    ['a list of numbers', '$ids = range(1, 9);', times(500, '$ids[] = $i;'), ['$ids', 500]],
    ['a list with room to spare', '$ids = range(1, 9);', '$ids[] = 1; $ids[] = 2;', ['$ids', 2]],
    [
      'a string that is appended to',
      '$j = new Job; $j->data = "a" . rand();',
      times(99, '$j->data .= "more";'),
      ['$j->data', 1],
    ],
    ['a string that is rebuilt', '$text = "a" . rand();', times(99, '$text = "more" . $text;'), ['$text', 1]],
    ['an array that is rebuilt', '$all = [new Job];', times(50, '$all = [...$all, new Job];'), ['$all[*]', 50]],
    ['a list of old objects', '$j = new Job; $seen = [$j];', times(50, '$seen[] = $j;'), ['$seen[*]', 50]],
    [
      'a chain',
      '$head = new Job;',
      times(50, '$j = new Job; $j->next = $head; $head = $j;') + 'unset($j);',
      ['$head', 50],
    ],
    [
      'a static variable',
      'function f($k) { static $c; $c["k$k"] = new Job; }',
      times(50, 'f($i);'),
      ['f()::$c[*]', 50],
    ],
    ['a storage', '$s = new SplObjectStorage;', times(50, '$s[new Job] = [$i];'), ['$s → stored object', 50]],
    ['a queue', '$q = new SplQueue;', times(50, '$q[] = new Job;'), ['$q[*]', 50]],
    ['shutdown functions', '', times(50, 'register_shutdown_function(fn() => 1);'), ['shutdown function', 50]],
    [
      'a field of many old objects',
      times(50, '$all[] = new Job;'),
      times(50, '$all[$i]->data = new stdClass;'),
      ['$all[*]->data', 50],
    ],
    [
      "a list whose last job is in the loop's variable too",
      '$all = [];',
      times(50, '$job = new Job; $all[] = fn() => $job;'),
      ['$all[*]', 50],
    ],
    [
      'one service among many',
      times(20, '$services["s$i"] = new Job;'),
      times(50, '$services["s7"]->data[] = new stdClass;'),
      ["$services['s7']->data[*]", 50],
    ],
  ])('is %s', async (_, setUp, work, cause) => {
    const { facts, run } = await growthOf(setUp, work);
    expect(briefly(facts)).toEqual([cause]);
    const [{ path, target, holds }] = facts.causes;
    const printed = [
      path,
      target,
      ...[...holds, ...facts.groups].flatMap((each) => [each.path, each.target ?? target]),
    ];
    for (const each of new Set(printed)) expect((await run(`%why ${each}`)).facts.alive, each).toBe(true);
  });

  it('is the code that eval compiles', async () => {
    const { facts } = await growthOf('', `${times(300, '$rule = eval("return fn() => 1;");')} unset($rule);`);
    expect(facts.causes).toMatchObject([
      { path: 'code compiled by eval() at cell 2 line 1', count: 300, target: null },
    ]);
    expect(facts.causes[0].bytes).toBe(facts.bytes);
  });

  it('is the classes that eval declares', async () => {
    const { facts } = await growthOf('', times(30, 'eval("class Proxy$i {}");'));
    expect(facts.causes).toMatchObject([{ kind: 'code', count: 30, classes: 30 }]);
  });

  it('is an output buffer', async () => {
    const { facts } = await growthOf('ob_start();', 'echo str_repeat("x", 100000);');
    expect(facts.causes).toMatchObject([{ path: 'buffered output' }]);
  });
});

it('ranks by bytes, which are those that emptying the keeper frees', async () => {
  const work =
    times(1000, '$many[] = new Job;') + times(3, '$few[] = $j = new Job; $j->data = str_repeat("x", 99999);');
  const { facts, run } = await growthOf('$many = $few = [];', `${work} unset($j);`);
  expect(briefly(facts)).toEqual([
    ['$few[*]', 3],
    ['$many[*]', 1000],
  ]);
  const freed = await run('$before = memory_get_usage(); $few = []; $before - memory_get_usage()');
  expect(facts.causes[0].bytes).toBe(Number(freed.result));
});

it('names the other keeper of the same objects', async () => {
  const { facts } = await growthOf('', times(50, '$byId[] = $job = new Job; $log[] = ["job" => $job];'));
  expect(facts.causes.find(({ path }: any) => path === '$byId[*]').alsoKeptBy).toEqual(["$log[*]['job']"]);
});

it('finds the list inside a service that was made after the mark', async () => {
  const work =
    '$app = new Job; $app->next = $log = new Job;' + times(50, '$log->data[] = $j = new Job; $j->next = $app;');
  expect(briefly((await growthOf('', work)).facts)[0]).toEqual(['$log->data[*]', 50]);
});

it('does not take a new name for an old value, or a ring that turns, for growth', async () => {
  const { facts, text } = await growthOf(
    `$app = new Job; ${times(50, '$app->data[] = new Job; $ring[] = new Job;')}`,
    `$data = $app->data; ${times(50, '$ring[$i] = new Job;')}`,
  );
  expect(facts).toMatchObject({ bytes: 0, causes: [], total: 50, freed: 50 });
  expect(text).toContain('Nothing has grown');
});

it('reports garbage as garbage', async () => {
  const { facts, text } = await growthOf('', `${times(50, '$j = new Job; $j->next = $j;')} unset($j);`);
  expect(facts).toMatchObject({ causes: [], garbage: { count: 50 }, groups: [{ count: 50, garbage: true }] });
  expect(text.split('\n')[0]).toContain('waits for the collector');
});

it('takes a class', async () => {
  const work = times(50, '$all[] = [new Job, new ArrayObject];') + times(99, '$other[] = new stdClass;');
  const { facts, run, attempt } = await growthOf('', work, '%growth Job');
  expect(facts).toMatchObject({ total: 50, groups: [{ class: 'Job' }], causes: [{ count: 50 }] });
  expect((await run('%growth SplQueue')).text).toBe('No SplQueue that was made since the mark is alive.');
  expect((await attempt('%growth Jbo')).outcome.message).toContain('no class Jbo');
});

it.each(['%mark', '%growth', '%top', '%leaks $all[] = 1'])(
  '%s can be interrupted, and loses nothing',
  async (magic) => {
    const { run, attempt } = openNotebook();
    await run(`$all = [];\n%mark\n${times(20000, '$all[] = new stdClass;')}`);
    expect((await attempt(magic, { interruptAfterPolls: 2 })).outcome.name).toBe('Interrupted');
    expect((await run('%growth')).facts.total).toBe(20000);
  },
);
