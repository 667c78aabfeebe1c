// Counted and interned strings, through the magics.
import { expect, it } from 'vitest';
import { notebookWith } from '../support/session.ts';

const BUILT = '$n = 3; $a = "built $n";';
const kinds = ({ nodes }: any) => nodes.filter(({ kind }: any) => kind === 'string').map(({ label }: any) => label);
const told = ({ events }: any) =>
  events.map(
    ({ event, object, from, to, line }: any) => `${line} ${object} ${event === 'count' ? `${from}>${to}` : event}`,
  );

it('%refcount names each holder of a string, keys too, and says whether a write would copy', async () => {
  const { run } = await notebookWith(BUILT);
  expect((await run('%refcount $a')).facts).toMatchObject({ refcount: 1, interned: false, writeCopies: false });
  const { facts, text } = await run('$list = [$a => $a]; $bag = new stdClass; $bag->$a = 1;\n%refcount $a');
  expect(facts).toMatchObject({ refcount: 4, writeCopies: true });
  expect(facts.holders.map(({ path }: any) => path)).toEqual([
    '$a',
    "$list['built 3']",
    "$list → key 'built 3'",
    "$bag → key 'built 3'",
  ]);
  expect(text).toContain('Shared');
});

it('tells an interned string from a counted one', async () => {
  const { run, attempt } = await notebookWith(`${BUILT} $b = $a; $literal = 'text';`);
  expect((await run('%refcount $literal')).facts).toMatchObject({ refcount: null, interned: true, writeCopies: true });
  const who = await run('%who');
  expect(who.facts.variables.map(({ refcount }: any) => refcount)).toEqual([null, 2, 2, null]);
  expect(who.text).toContain('interned');
  expect(JSON.stringify((await attempt('%why $literal')).outcome)).toContain('interned');
});

it('%why finds what keeps a string', async () => {
  const { run } = await notebookWith(`${BUILT} $log = [$a];`);
  const { facts } = await run('%why $a');
  expect(facts).toMatchObject({ alive: true, target: "'built 3'" });
  expect(facts.cut.toSorted()).toEqual(['$a', '$log[0]']);
});

it('%graph draws a string only when it is shared, large or asked for', async () => {
  const { run } = await notebookWith(`${BUILT} foreach (['from the source'] as $name);`);
  expect(kinds((await run('%graph')).facts)).toEqual([]);
  expect(kinds((await run('%graph $a')).facts)).toEqual(["'built 3'"]);
  const { facts } = await run("$keyed = [$a => 1]; $large = str_repeat('x', 2000);\n%graph");
  expect(kinds(facts)).toEqual(["'built 3'", expect.stringMatching(/^'x+…'$/)]);
  expect(facts.edges.filter(({ to }: any) => to === facts.edges[0].to).map(({ label }: any) => label)).toEqual([
    '$a',
    "key 'built 3'",
  ]);
});

it('%%trace follows the strings that outlive their statement', async () => {
  const { run } = await notebookWith('$n = 3; function label($n) { return "label $n"; }');
  const { facts } = await run(
    [
      '%%trace',
      '$a = "built $n";',
      '$b = $a;',
      "$b .= '!';",
      "$a .= '?';",
      'echo label($n), "$n\\n";',
      'unset($b);',
    ].join('\n'),
  );
  expect(told(facts)).toEqual([
    "2 'built 3' created",
    "3 'built 3' 1>2",
    "4 'built 3' 2>1",
    "4 'built 3!' created",
    "5 'built 3' changed",
    "7 'built 3!' 1>0",
    "7 'built 3!' freed",
  ]);
});

it('%life tells the story of a string', async () => {
  const { run } = await notebookWith(BUILT, "$a .= '!';\n$list = [$a];\nunset($a);");
  const { facts } = await run('%life $list[0]');
  expect(facts).toMatchObject({ alive: true, holders: ['$list[0]'] });
  expect(facts.events.map(({ event, gained = [], lost = [] }: any) => [event, ...gained, ...lost].join(' '))).toEqual([
    'created',
    'count $a',
    'changed',
    'count $list[0]',
    'count $a',
  ]);
});

it('a preview puts back the text and the counts of strings', async () => {
  const { run } = await notebookWith(`${BUILT} $keyed = ["key $n" => 1];`);
  await run("%whatif $a .= '!'; $b = $a; $key = key($keyed); $keyed = null;");
  expect((await run('debug_zval_dump($a, key($keyed));')).stdout).toBe(
    'string(7) "built 3" refcount(2)\nstring(5) "key 3" refcount(2)\n',
  );
});
