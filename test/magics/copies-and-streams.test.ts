// What the magics tell of bytes, of the copies of an array, and of a stream's lock and end.
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { inStoredTerms } from '../../kernel/node/notebook/stored-facts.ts';
import { scratchFolder } from '../support/paths.ts';
import { notebookWith } from '../support/session.ts';

const LOCK = JSON.stringify(join(scratchFolder(), 'job.lock'));
const TAKE = `function take() { $handle = fopen(${LOCK}, 'c'); flock($handle, LOCK_EX); return $handle; }`;

const kindsOf = ({ events }: any): string[] => events.map(({ event }: any) => event);

describe('bytes', () => {
  it.each([
    ['$v = range(1, 100);', { bytes: 2616, elements: 100, capacity: 128 }],
    ['$v = range(1, 100); array_splice($v, 1);', { bytes: 216, elements: 1, capacity: 8 }],
    ['$v = range(1, 100); while (count($v) > 1) array_pop($v);', { bytes: 2616, elements: 1, capacity: 128 }],
    ['$v = new stdClass;', { bytes: 40 }],
    ['$v = new stdClass; $v->a = 1;', { bytes: 416 }],
    ['$n = 1; $v = (object) ["a" => $n];', { bytes: 416 }],
    ['$n = 1; $v = fn() => $n;', { bytes: 760 }],
  ])('of %s are shown, and are what freeing it gives back', async (code, size) => {
    const { run } = await notebookWith(code);
    expect((await run('%refcount $v')).facts).toMatchObject(size);
    expect((await run('%why $v')).facts).toMatchObject(size);
    const freed = await run('$before = memory_get_usage(); $v = null; echo $before - memory_get_usage();');
    expect(freed.stdout).toBe(String(size.bytes));
  });

  it('do not change by looking, and neither does the peak', async () => {
    const { run } = await notebookWith(
      '$when = new DateTime; $list = range(1, 1000); $object = (object) ["list" => $list]; $a = $b = $c = 0;',
      'memory_reset_peak_usage(); $a = memory_get_usage();',
    );
    const looks = ['%graph', '%who', '%why $list', '%life $list', '%shutdown', '%whatif $big = range(1, 1e6)', '$when'];
    for (const look of looks) await run(look);
    const { stdout } = await run('$b = memory_get_usage(); $c = memory_get_peak_usage(); echo $b - $a, $c - $a;');
    expect(stdout).toBe('00');
  });

  it("leave out a cell's literals, which a script has from its start", async () => {
    const { run } = await notebookWith('$before = memory_get_usage();');
    expect((await run('$list = [[1, 2], ["a" => 3]]; echo memory_get_usage() - $before;')).stdout).toBe('0');
  });

  it('are counted afresh after the limit has ended a cell', async () => {
    const { run, attempt } = await notebookWith(
      'function fill() { for ($all = [];;) $all[] = [count($all)]; } ini_set("memory_limit", "4M");',
      '$before = memory_get_usage();',
    );
    expect((await attempt('fill();')).outcome.message).toContain('Allowed memory size of 4194304 bytes');
    expect((await run('echo memory_get_usage() - $before;')).stdout).toBe('0');
  });
});

describe('an array', () => {
  const COPIES = '$a = range(1, 9);\n$b = $a;\n$b[] = 1;\n$b[] = 2;';

  it('is copied in a trace, once', async () => {
    const { facts } = await (await notebookWith()).run(`%%trace\n${COPIES}`);
    expect(facts.events).toMatchObject([{ event: 'copied', object: 'array(9)', line: 4, bytes: 376 }]);
    expect(facts.bytesCopied).toBe(376);
  });

  it('does not spoil a trace that was stored before copies were told', async () => {
    const { facts } = await (await notebookWith()).run(`%%trace\n${COPIES} $o = new stdClass;`);
    const stored = { events: facts.events.slice(1) };
    expect(inStoredTerms(stored, facts, '/')).toEqual(stored);
    expect(inStoredTerms({ ...stored, bytesCopied: 376 }, facts, '/')).toMatchObject({
      events: [{ event: 'copied' }, { event: 'created' }],
    });
  });

  it('has %why name the write, from both sides', async () => {
    const { run } = await notebookWith(COPIES);
    expect((await run('%why $b')).facts).toMatchObject({ copiedBy: '$b[] = 1, cell 1 line 3', copies: [] });
    expect((await run('%why $a')).facts).toMatchObject({ copiedBy: null, copies: ['$b[] = 1, cell 1 line 3'] });
  });

  it('has the right write named in optimized code', async () => {
    const { run } = await notebookWith('$a = range(1, 9);\nfor ($i = 0; $i < 5000; $i++) {\n$b = $a;\n$b[0] = $i;\n}');
    expect((await run('%why $b')).facts.copiedBy).toBe('$b[0] = $i, cell 1 line 4');
  });

  it('has a life', async () => {
    const { run } = await notebookWith('$other = range(1, 3);', COPIES);
    const [original, copy] = [(await run('%life $a')).facts, (await run('%life $b')).facts];
    expect(original.events.filter(({ event }: any) => event === 'copied')).toMatchObject([{ line: 3, bytes: 376 }]);
    expect(original.created).toMatchObject({ isCopy: false, stack: [{ line: 1 }] });
    expect(copy.created).toMatchObject({ isCopy: true, stack: [{ line: 3 }] });
  });

  it('is shared with the object that it was cast to', async () => {
    const { run } = await notebookWith('$n = 1; $a = ["k" => $n]; $o = (object) $a;');
    const { holders } = (await run('%refcount $a')).facts;
    expect(holders).toMatchObject([{ path: '$a' }, { path: '$o → property table' }]);
    expect((await run('$o->k = 2;\n%refcount $a')).facts.refcount).toBe(1);
  });
});

describe('a stream', () => {
  it('is closed and unlocked in a trace, by the release that did it', async () => {
    const { facts } = await (await notebookWith(TAKE)).run('%%trace\ntake();\n$guard = take();\n$guard = null;');
    expect(kindsOf(facts)).toEqual(['locked', 'closed', 'unlocked', 'locked', 'closed', 'unlocked']);
    expect(facts.events[1].line).toBe(2);
    expect(facts.events[4].cause).toContain('$guard = null');
  });

  it('is left out of a trace if only a built-in has seen it', async () => {
    const { facts } = await (await notebookWith()).run(`%%trace\nfile_put_contents(${LOCK}, 'x', LOCK_EX);`);
    expect(facts.events).toEqual([]);
  });

  it.each([
    ['$h = take();', '$h', { alive: true, lock: 'held', closedBy: null }],
    ['$h = take(); flock($h, LOCK_UN);', '$h', { alive: true, lock: 'unlocked', closedBy: null }],
    ['$h = take(); fclose($h);', '$h', { alive: true, lock: 'closed', closedBy: ['fclose($h), cell 2 line 1'] }],
    ['$h = take(); $kept = $h; unset($h);', '$h', { alive: true, cut: ['$kept'] }],
    ['$h = take(); $h = null;', '$h', { alive: false, closedBy: ['$h = null, cell 2 line 1', 'the resource freed'] }],
    ['$h = new stdClass; $h = null; $h = take(); unset($h);', '$h', { alive: false, lock: 'closed' }],
    ['$h = take(); $h = null; $h = new stdClass; unset($h);', '$h', { alive: false, target: 'stdClass#1' }],
    [
      '$a = new stdClass; $a->h = take(); unset($a);',
      '$a->h',
      { closedBy: expect.arrayContaining(['stdClass#1 freed']) },
    ],
    ['take();', 'resource(5)', { alive: false, lock: 'closed' }],
  ])('after %s is explained by %%why %s', async (code, target, facts) => {
    expect((await (await notebookWith(TAKE, code)).run(`%why ${target}`)).facts).toMatchObject(facts);
  });

  it('has a life, also once it is gone', async () => {
    const { facts } = await (await notebookWith(TAKE, '$guard = take();', '$guard = null;')).run('%life $guard');
    expect(kindsOf(facts).filter((kind) => kind !== 'count')).toEqual([
      'created',
      'locked',
      'closed',
      'unlocked',
      'freed',
    ]);
  });
});
