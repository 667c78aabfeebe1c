// A limit of dtor's is never reported as a fact about the program.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { dtor, scratchFolder } from '../support/paths.ts';
import { FACTS, NOISY, notebookWith } from '../support/session.ts';

/** The outputs of each cell, in a kernel with a heap of its own. */
function execute(sources: string[], env = {}): any[][] {
  const file = join(scratchFolder(), 'big.ipynb');
  const cells = sources.map((source) => ({
    cell_type: 'code',
    metadata: { tags: ['raises-exception'] },
    source,
    outputs: [],
    execution_count: null,
  }));
  writeFileSync(file, JSON.stringify({ nbformat: 4, nbformat_minor: 4, metadata: {}, cells }));
  spawnSync(process.execPath, [dtor, 'exec', '--timeout', '0', file], { env: { ...process.env, ...env } });
  return JSON.parse(readFileSync(file, 'utf8')).cells.map(({ outputs }: any) => outputs);
}

const many = (count: number) =>
  `class E { function __destruct() {} } for ($i = 0; $i < ${count}; $i++) $all[] = new E;`;

it("does not count a preview's memory as the program's", () => {
  const [, [{ data }]] = execute([
    `ini_set('memory_limit', '64M'); $filler = range(0, 2_000_000); ${many(250_000)}`,
    '%shutdown',
  ]);
  expect(data[FACTS]).toMatchObject({
    warnings: [],
    undestructed: [],
    omitted: 50_000,
    exitStatus: 0,
    limit: null,
    unwatched: 150_000,
  });
  expect(data['text/plain'].join('')).toContain("dtor's limit: 150,000 destructed objects could not be watched");
});

it('says that it is dtor that has no room to look, and keeps the variables', () => {
  const outputs = execute([many(900_000), '%shutdown', '%whatif $all = null', 'echo count($all);'], {
    DTOR_MAX_HEAP_MB: '400',
  });
  for (const output of outputs.slice(1, 3)) {
    expect(JSON.stringify(output)).toContain('dtor has no memory left for its own records');
  }
  expect(JSON.stringify(outputs)).not.toMatch(/Allowed memory|never runs/);
  expect(outputs[3][0].text).toEqual(['900000']);
});

it.each([
  ['echo str_repeat("x", 3000000);', /DTOR_MAX_OUTPUT_BYTES/],
  ['curl_init();', /dtor does not offer the network/],
  ['try { new mysqli; } catch (Error) { exit; }', /dtor lacks the class mysqli/],
  ['$f = function () use (&$f) { array_map($f, [1]); }; $f();', /Maximum call stack/],
  ['ini_set("memory_limit", "-1"); str_repeat("x", 2 ** 30);', /larger than dtor can hold/],
])('blames no destructor for %s', async (code, limit) => {
  const { run } = await notebookWith(
    NOISY,
    `class Odd { function __destruct() { ${code} } } $last = new Noisy; $odd = new Odd; $first = new Noisy('first');`,
  );
  const { facts, text } = await run('%shutdown');
  expect(facts).toMatchObject({ limit: expect.stringMatching(limit), undestructed: [], output: 'gone: first\n' });
  expect(facts.warnings).toEqual([expect.stringContaining("a limit of dtor's")]);
  expect(facts.exitStatus).toBeUndefined();
  expect(text).not.toMatch(/Fatal error|never runs/);
});

it("still reports the program's own lack of memory", async () => {
  const { facts } = await (await notebookWith()).run('%whatif ini_set("memory_limit", "8M"); str_repeat("x", 2 ** 24)');
  expect(facts).toMatchObject({
    limit: null,
    warnings: [expect.stringContaining('Allowed memory size of 8388608 bytes')],
  });
});

it('finds a late use among many destructed objects', async () => {
  const { run } = await notebookWith(
    `${many(5000)} class Last { function __destruct() { isset($GLOBALS['all'][4999]->name); } } $all[] = new Last;`,
  );
  expect((await run('%shutdown')).facts).toMatchObject({
    lateUses: [expect.stringMatching(/^E#5000 is used/)],
    unwatched: 0,
  });
});
