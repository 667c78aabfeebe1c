// The steps of the player.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { sceneAt } from '../../kernel/inspect/film/scenes.ts';
import { scratchFolder } from '../support/paths.ts';
import { NOISY, notebookWith } from '../support/session.ts';

const scenesOf = ({ facts: { film } }: any): any[] =>
  film.steps.map((_: unknown, index: number) => sceneAt(film, index));
const boxOf = (scene: any, label: string) => scene.boxes.find((box: any) => box.label === label);
const rowsOf = (scene: any, label: string) => boxOf(scene, label).rows.map((row: any) => row.label);
const lineOf = ({ place: { source, line } }: any) => source.text.split('\n')[line - source.firstLine].trim();

describe('%%step', () => {
  it('shows what dies when a function returns, in order, while the rest of its variables wait', async () => {
    const { run } = await notebookWith(
      NOISY,
      `function make() {
        $first = new Noisy('first');
        $kept = new Noisy('kept');
        $last = new Noisy('last');
        return $kept;
      }`,
    );
    const cell = await run('%%step\n$a = make();\n$b = $a;');
    const scenes = scenesOf(cell);
    const returning = scenes.find(({ kind, stack }) => kind === 'return' && stack[0].name === 'make()');
    expect(returning.stack.map(({ name, line }: any) => [name, line])).toEqual([
      ['make()', 5],
      ['cell 3', 2],
    ]);
    expect(lineOf(returning)).toBe('return $kept;');
    const [first, last, ...others] = scenes.filter(({ deaths }) => deaths.length > 0);
    expect([first.deaths, last.deaths, others]).toEqual([['Noisy#1'], ['Noisy#3'], []]);
    expect(first.text).toContain('make() ended, and its local $first');
    expect(rowsOf(first, 'make(), ending')).toEqual(['$kept', '$last', 'result']);
    expect([first.output, last.output]).toEqual(['', 'gone: first\n']);
    expect(scenes.flatMap(({ boxes }) => boxes).filter(({ garbage }) => garbage)).toEqual([]);
    expect(boxOf(scenes.at(-2), 'Noisy#2')).toMatchObject({ change: 1, refcount: 2 });
    expect(scenes.at(-1).output).toBe(cell.stdout);
    expect(cell.facts.steps.map(({ code }: any) => code)).toEqual(['$a = make()', '$b = $a']);
    expect(cell.displays.filter((data) => data['text/html'].includes('dtor-still')).length).toBeGreaterThan(1);
  });

  it('steps into code that has been optimized, into generators and into fibers', async () => {
    const { run } = await notebookWith(
      'function hot($n) {\n  return $n + 1;\n}\nfunction gen() {\n  yield hot(1);\n  echo "on";\n}',
      'for ($i = 0; $i < 5000; $i++) foreach (gen() as $v) hot($i);',
    );
    const scenes = scenesOf(
      await run(
        '%%step\n$f = new Fiber(function () { foreach (gen() as $v) Fiber::suspend(); });\n$f->start(); $f->resume();',
      ),
    );
    const inner = scenes.find(({ kind, stack }) => kind === 'return' && stack[0].name === 'hot()');
    expect(inner.stack.map(({ name }: any) => name)).toEqual(['hot()', 'gen()', '{closure}', 'cell 3']);
    expect(scenes.filter(({ kind }) => kind === 'yield').map(({ stack }) => stack[0].name)).toEqual([
      'gen()',
      'cell 3',
    ]);
    expect(lineOf(scenes.find(({ output }) => output === 'on'))).toBe('echo "on";');
  });

  it('gives an object that takes over a handle a box of its own', async () => {
    const { run } = await notebookWith();
    const scenes = scenesOf(await run('%%step\n$a = new stdClass;\n$a = null;\n$a = new stdClass;'));
    const boxes = scenes.flatMap((scene) => boxOf(scene, 'stdClass#1') ?? []);
    expect(boxes.map(({ change }) => change)).toEqual(['new', 'freed', 'new', undefined]);
    expect(new Set(boxes.map(({ id }) => id)).size).toBe(2);
  });

  it("steps over a library's code, but not over the callbacks that it is given", async () => {
    const folder = join(scratchFolder(), 'vendor');
    mkdirSync(folder);
    writeFileSync(
      join(folder, 'each.php'),
      '<?php function thrice($f) { for ($i = 0; $i < 3000; $i++) if ($i % 1000 === 0) $f($i); }',
    );
    const { run } = await notebookWith(`require '${folder}/each.php';`);
    const cell = await run('%%step\nthrice(function ($i) {\necho $i;\n});');
    const calls = scenesOf(cell).filter(({ kind }) => kind === 'call');
    expect(calls.map(({ stack }) => stack.map(({ name }: any) => name).join())).toEqual(
      Array(3).fill('{closure},thrice(),cell 2'),
    );
    expect(calls[0].stack[1].source.text).toBe('');
    expect(cell.facts.film.limit).toBeNull();
  });

  it.each([
    ['1,000 steps', 'for ($i = 0; $i < 2000; $i++) { $a = new stdClass; $b = $a; }'],
    ['900 KB', 'for ($i = 0; $i < 2000; $i++) $a = [[$i, 1, 2], [$i, 3, 4], [$i, 5, 6], [$i, 7, 8]];'],
  ])('says so when it ends at %s, and the code goes on', async (limit, code) => {
    const { run } = await notebookWith();
    const { facts, stdout } = await run(`%%step\n${code} echo $i;`);
    expect([stdout, facts.film.limit]).toEqual(['2000', expect.stringContaining(limit)]);
    const saved = JSON.stringify({ cells: [{ outputs: [{ data: { facts: { film: facts.film } } }] }] }, null, 1);
    expect(Buffer.byteLength(saved)).toBeLessThan(900_500);
  });
});

describe('a preview', () => {
  it('shows the garbage on trial when many live candidates come before it', async () => {
    const { run } = await notebookWith(
      'class Live { public $x; } class Lost { public $x; }',
      'for ($i = 0; $i < 50; $i++) { $live = new Live; $all[] = $live; }',
      '$lost = new Lost; $lost->x = $lost; unset($lost);',
    );
    const states = scenesOf(await run('%gc')).map((scene) => boxOf(scene, 'Lost#51')?.trial?.state);
    expect([...new Set(states)]).toEqual([undefined, 'candidate', 'examined', 'garbage']);
  });

  it("shows the collector's trial subtraction with the counts that it really has", async () => {
    const { run } = await notebookWith(
      'class A { public $x; } class B { public $x; } class C { public $x; } class D { public $x; }',
      '$a = new A; $a->x = new B; $a->x->x = $a; $c = new C; $c->x = new D; $c->x->x = $c; $kept = $c; unset($a, $c);',
    );
    const scenes = scenesOf(await run('%gc'));
    const trials = scenes
      .filter(({ kind }) => kind === 'collector')
      .map((scene) =>
        ['A#1', 'B#2', 'C#3', 'D#4']
          .map((label) => boxOf(scene, label).trial)
          .map((trial) => (trial ? `${trial.count} ${trial.state}` : '-'))
          .join(),
      );
    expect(trials).toEqual([
      '1 candidate,-,2 candidate,-',
      '0 examined,0 examined,2 candidate,-',
      '0 examined,0 examined,1 examined,0 examined',
      '0 examined,0 examined,1 examined,0 examined',
      '0 garbage,0 garbage,2 restored,1 restored',
      '-,-,-,-',
    ]);
    expect(scenes.slice(0, 7).map((scene) => boxOf(scene, 'C#3').refcount)).toEqual(Array(7).fill(2));
    expect(scenes.flatMap(({ deaths }) => deaths)).toEqual(['A#1', 'B#2']);
    expect(scenes.at(-1).boxes.map(({ label }: any) => label)).toEqual(['Variables', 'C#3', 'D#4']);
  });

  it('shows the phases of shutdown, and is not taken for a use after a destructor', async () => {
    const { run } = await notebookWith(
      NOISY,
      '$shared = $twice = new Noisy("shared"); $sole = new Noisy("sole"); $other = $again = new Noisy("other");',
    );
    const cell = await run('%shutdown');
    const deaths = scenesOf(cell).filter((scene) => scene.deaths.length > 0);
    expect(deaths.map((scene) => [scene.deaths[0], scene.phase])).toEqual(
      cell.facts.steps.filter(({ destructor }: any) => destructor).map(({ object, phase }: any) => [object, phase]),
    );
    expect(deaths.map(({ phase }) => phase)).toEqual(['globals', 'remainingObjects', 'remainingObjects']);
    expect(cell.facts.lateUses).toEqual([]);
  });

  it("counts a flood of plain deaths, and so has room for the user's destructor after it", async () => {
    const { run } = await notebookWith(
      NOISY,
      '$log = new Noisy("log"); $all = new stdClass; for ($i = 0; $i < 3000; $i++) $all->list[] = new stdClass;',
    );
    const cell = await run('%shutdown');
    const scenes = scenesOf(cell);
    expect(scenes.map(({ text }) => text)).toContain('The end of 2,976 more objects is not shown step by step.');
    expect([scenes.at(-1).output, cell.facts.film.limit]).toEqual(['gone: log\n', null]);
  });
});
