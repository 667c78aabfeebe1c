import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { scratchFolder } from '../../support/paths.ts';
import { notebookWith } from '../../support/session.ts';

const LEAK = `class Bus { static $listeners = []; }
class Report { public $rows; public $self; }
function handle() { $report = new Report; $report->rows = str_repeat("é\\"\\xff", 5000);
  Bus::$listeners['paid'][] = function () use ($report) {}; }
for ($i = 0; $i < 50; $i++) handle();
$garbage = new stdClass; $garbage->self = $garbage; unset($garbage);
$map = new WeakMap; $map[Bus::$listeners['paid'][0]] = [$i];`;

async function dumped() {
  const folder = scratchFolder();
  const file = join(folder, 'app.heapsnapshot');
  const notebook = await notebookWith(LEAK);
  expect((await notebook.run(`%heapdump ${file}`)).facts).toMatchObject({ file });
  return { ...notebook, folder, file };
}

it("is read by VS Code's parser, which finds the same retained bytes and the same keeper", async () => {
  const { file, run } = await dumped();
  const graph = createRequire(import.meta.url)('@vscode/v8-heap-parser').decode_bytes(readFileSync(file));
  const groups = graph.get_class_groups(0, 100, false);
  const position = groups.findIndex((group: any) => group.name() === 'Report');
  const { count, bytes } = (await run('%top Report')).facts;
  expect([groups[position].children_len, Number(groups[position].retained_size)]).toEqual([count, bytes]);
  const [report] = graph.class_children(position, 1, 2, 0);
  const retainers = graph.get_all_retainers(report.index, 4).map((node: any) => node.name());
  expect(retainers).toEqual(expect.arrayContaining(['Closure', 'array', 'PHP request']));
});

// memlab brings a browser with it, so it is no dependency. DTOR_TEST_MEMLAB names a folder where it is installed.
it.runIf(process.env.DTOR_TEST_MEMLAB)('is read by memlab, which finds the same retainer path', async () => {
  const { file, run } = await dumped();
  const memlab = createRequire(join(process.env.DTOR_TEST_MEMLAB!, 'index.js'))('@memlab/heap-analysis');
  const report = (await memlab.getFullHeapFromFile(file)).getAnyObjectWithClassName('Report');
  const path = [];
  for (let edge = report.pathEdge; edge; edge = edge.fromNode.pathEdge) path.unshift(edge.name_or_index);
  expect(path).toEqual(['request', 'Bus::$listeners', 'paid', expect.any(Number), 'use ($report)']);
  const target = `Bus::$listeners['paid'][${path[3]}] → use ($report)`;
  expect(report.retainedSize).toBe((await run(`%top ${target}`)).facts.bytes);
});

it('keeps the id of a value from one snapshot to the next, and overwrites its own file', async () => {
  const { file, run } = await dumped();
  const idsOfReports = () => {
    const { nodes, strings, snapshot } = JSON.parse(readFileSync(file, 'utf8'));
    const width = snapshot.meta.node_fields.length;
    return nodes.filter((_: number, at: number) => at % width === 2 && strings[nodes[at - 1]] === 'Report');
  };
  const before = idsOfReports();
  await run(`unset(Bus::$listeners['paid'][1]); handle();\n%heapdump ${file}`);
  expect(idsOfReports().filter((id: number) => before.includes(id))).toEqual(before.toSpliced(1, 1));
});

it('leaves a file that it did not write, and names what is wrong with a path', async () => {
  const { folder, attempt } = await dumped();
  const other = join(folder, 'node.heapsnapshot');
  writeFileSync(other, '{"snapshot":{"meta":{}}}');
  expect((await attempt(`%heapdump ${other}`)).outcome.message).toContain('is not a snapshot that dtor wrote');
  expect(readFileSync(other, 'utf8')).toBe('{"snapshot":{"meta":{}}}');
  expect((await attempt(`%heapdump ${folder}`)).outcome.message).toContain('exists');
  expect((await attempt(`%heapdump ${folder}/no/a.heapsnapshot`)).outcome.message).toContain('no such file');
});

it('leaves the earlier snapshot whole if it is interrupted', async () => {
  const { folder, file, run, attempt } = await dumped();
  const before = readFileSync(file, 'utf8');
  await run('for ($i = 0; $i < 20000; $i++) $all[] = new stdClass;');
  expect((await attempt(`%heapdump ${file}`, { interruptAfterPolls: 5 })).outcome.name).toBe('Interrupted');
  expect([readdirSync(folder), readFileSync(file, 'utf8')]).toEqual([['app.heapsnapshot'], before]);
});
