// What the kernel stores for the views, and what it answers when the explorer asks.
import { describe, expect, it } from 'vitest';
import { unfold } from '../../kernel/views/explorer/unfolding.ts';
import { NOISY, notebookWith } from '../support/session.ts';

const JOBS = `class Job { public $parts; function __construct(public $id, public $db) { $this->parts = [$id]; } }
$db = new stdClass;
for ($i = 0; $i < 25; $i++) $jobs[] = new Job($i, $db);`;

async function drawn(code: string, magic = '%graph') {
  const notebook = await notebookWith(code);
  const ask = async (question: string) => (await notebook.run(question)).displays;
  return { notebook, ask, picture: (await notebook.run(magic)).facts.pictures[0] };
}

const named = (picture: any, label: RegExp) => picture.boxes.filter((box: any) => label.test(box.label));

describe('a stored picture', () => {
  it('tells of each box what %refcount does of its path', async () => {
    const { notebook, picture } = await drawn(`${JOBS} $alias = &$db; $f = function () use ($jobs) {};`);
    const values = picture.boxes.filter((box: any) => box.kind === 'object' || box.kind === 'array');
    expect(values.length).toBeGreaterThan(5);
    for (const { path, label, refcount, bytes, holders } of values) {
      const { facts } = await notebook.run(`%refcount ${path}`);
      expect(facts).toMatchObject({ target: label, refcount, bytes });
      expect(holders).toEqual(facts.holders.slice(0, 8).map((holder: any) => holder.path));
    }
    expect(named(picture, /^Job#2$/)[0].created).toBe('cell 1 line 3');
  });

  it('gives each object of a film the uid by which %why knows it', async () => {
    const notebook = await notebookWith(NOISY, '$old = new Noisy; $old = new Noisy;');
    const { facts } = await notebook.run('%%step\n$old = null;\nnew stdClass;\nnew Noisy;\n$kept = new ArrayObject;');
    const objects = facts.film.steps
      .flatMap(({ added = [] }: any) => added)
      .filter((box: any) => box.kind === 'object');
    expect(new Set(objects.map((box: any) => box.uid)).size).toBe(4);
    for (const { uid, label } of objects) expect((await notebook.run(`%why ${uid}`)).facts.target).toBe(label);
  });
});

describe('unfolding', () => {
  it('opens a fold ten at a time, until each member has a box', async () => {
    const { picture: first, ask } = await drawn(JOBS);
    let picture = first;
    const folds: string[] = [];
    for (let fold; (fold = named(picture, /more Job$/)[0]);) {
      folds.push(fold.label);
      picture = await unfold(picture, fold, ask);
    }
    expect(folds).toEqual(['23 more Job', '13 more Job', '3 more Job']);
    const paths = named(picture, /^Job#/).map((box: any) => box.path);
    expect(paths).toEqual(Array.from({ length: 25 }, (_, index) => `$jobs[${index}]`));
  });

  it('opens the middle of a chain', async () => {
    const { picture, ask } = await drawn('$n = null; for ($i = 0; $i < 12; $i++) $n = (object) ["next" => $n];');
    const opened: any = await unfold(picture, named(picture, /more stdClass/)[0], ask);
    expect(named(opened, /stdClass/).map((box: any) => box.kind)).toEqual(Array(12).fill('object'));
  });

  it('opens the middle of the path that %why draws, and keeps the edge to cut', async () => {
    const deep = '$app = (object) ["a" => [[[[[[[[[[[[[["db" => new Noisy]]]]]]]]]]]]]]];';
    const { picture, ask } = await drawn(`${NOISY} ${deep}`, '%why Noisy');
    const opened: any = await unfold(picture, named(picture, /in between/)[0], ask);
    const cuts = ({ boxes }: any) => boxes.flatMap((box: any) => box.rows.filter((row: any) => row.arrow?.cut));
    expect(named(opened, /^array/).length).toBeGreaterThan(named(picture, /^array/).length);
    expect(cuts(opened).map((row: any) => row.label)).toEqual(cuts(picture).map((row: any) => row.label));
    expect(named(opened, /^Noisy/)[0].isTarget).toBe(true);
  });

  it('draws what a box holds, where the picture had stopped', async () => {
    const { picture, ask } = await drawn(JOBS, '%graph $jobs[3] --depth 0');
    const opened: any = await unfold(picture, named(picture, /^Job#/)[0], ask);
    expect(opened.boxes.flatMap((box: any) => box.path ?? [])).toEqual(['$jobs[3]', '$jobs[3]->parts', '$db']);
  });

  it.each(['unset($jobs[20]);', '$other = $db; unset($db);', '$jobs[0]->id = 7;', '$jobs[0]->parts[] = 1;', '%reset'])(
    'says that the heap has changed after %s',
    async (change) => {
      const { notebook, picture, ask } = await drawn(JOBS);
      await notebook.run('%shutdown\n%whatif unset($jobs)\n%life $db\necho "only looking";');
      expect(await unfold(picture, null, ask)).not.toBeNull();
      await notebook.run(change);
      expect(await unfold(picture, null, ask)).toBeNull();
    },
  );

  it.each(['', '[', 'null', '{"heap": "", "folds": [null]}', '{"heap": "", "nodes": ["0"]}'])(
    'refuses %j',
    async (body) => {
      const { outcome } = await (await notebookWith()).attempt(`%%unfold\n${body}`);
      expect(outcome).toMatchObject({ name: 'UsageError' });
    },
  );
});
