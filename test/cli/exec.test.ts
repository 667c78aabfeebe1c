import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { readNotebook, writeTestNotebook } from '../support/notebooks.ts';
import { scratchFolder } from '../support/paths.ts';
import { runDtor } from '../support/processes.ts';

const tagged = (tag: string, source: string) => ({ source, metadata: { tags: [tag] } });
const printed = (text: string | string[]) => ({ output_type: 'stream', name: 'stdout', text });

it('stores outputs in place, and keeps all else', async () => {
  const markdown = {
    cell_type: 'markdown',
    source: ['é\n', '![](attachment:a.png)'],
    attachments: { 'a.png': { 'image/png': 'AAAA' } },
  };
  const path = writeTestNotebook([markdown, { source: 'echo "a\\nb"; 1 + 1', metadata: { mine: ['x'] } }, ' '], {
    numbers: 'NUMBERS',
  });
  writeFileSync(path, readFileSync(path, 'utf8').replace('"NUMBERS"', '[1.0, 12345678901234567890, "1.0 \\" 2.0"]'));
  chmodSync(path, 0o640);
  const link = join(dirname(path), 'link.ipynb');
  symlinkSync(path, link);

  expect(await runDtor(['exec', link])).toMatchObject({ status: 0, stdout: '' });
  const result = { output_type: 'execute_result', execution_count: 1, data: { 'text/plain': ['2'] } };
  expect(readNotebook(path).cells).toMatchObject([
    { id: 'cell-0', ...markdown },
    { id: 'cell-1', metadata: { mine: ['x'] }, execution_count: 1, outputs: [printed(['a\n', 'b']), result] },
    { id: 'cell-2', execution_count: null, outputs: [] },
  ]);
  expect(readFileSync(path, 'utf8').replace(/\n */g, '')).toContain('[1.0,12345678901234567890,"1.0 \\" 2.0"]');
  expect([lstatSync(link).isSymbolicLink(), statSync(path).mode & 0o777]).toEqual([true, 0o640]);
  expect(readdirSync(dirname(path))).toHaveLength(2);
});

it("runs in the notebook's folder, honours tags, and writes to -o", async () => {
  const path = writeTestNotebook([
    tagged('raises-exception', 'throw new Exception("meant");'),
    { ...tagged('skip-execution', '$skipped = "ran";'), outputs: [printed('old')] },
    'echo $skipped ?? "skipped", " ", file_get_contents("data.txt");',
  ]);
  writeFileSync(join(dirname(path), 'data.txt'), 'found');
  const before = readFileSync(path, 'utf8');
  const output = join(scratchFolder(), 'out.ipynb');
  expect((await runDtor(['exec', path, '-o', output])).status).toBe(0);
  expect(readNotebook(output).cells.map((cell: any) => cell.outputs)).toMatchObject([
    [{ output_type: 'error', evalue: 'meant' }],
    [printed('old')],
    [printed(['skipped found'])],
  ]);
  expect(readFileSync(path, 'utf8')).toBe(before);
});

it('--check prints a diff for each cell that differs, and writes nothing', async () => {
  const same = { source: 'echo "ab";', outputs: [printed('a'), printed(['b'])] };
  const path = writeTestNotebook([{ source: 'echo "new";', outputs: [printed('old')] }, same, 'echo "more";']);
  const before = readFileSync(path, 'utf8');
  const { status, stdout, stderr } = await runDtor(['exec', '--check', path, writeTestNotebook([same])]);
  expect(status).toBe(1);
  expect(stdout).toMatch(/cell 1 \(echo "new";\)\n[^]*\n-old\n\+new\n[^]*cell 3[^]*\+more/);
  expect(stdout).not.toContain('cell 2');
  expect(stderr).toMatch(/differ in 2 cells\n.*up to date/);
  expect(readFileSync(path, 'utf8')).toBe(before);
});

it('goes on after errors with --allow-errors', async () => {
  const path = writeTestNotebook(['throw new Exception("no");', 'echo "after";']);
  expect((await runDtor(['exec', '--allow-errors', path])).status).toBe(0);
  expect(readNotebook(path).cells[1].outputs).toEqual([printed(['after'])]);
});

const contentOf = (...args: Parameters<typeof writeTestNotebook>) => readFileSync(writeTestNotebook(...args), 'utf8');

it.each([
  ['a failing cell', () => contentOf(['echo 1;', 'throw new Exception("oops");']), /cell 2 .* failed[^]*oops/],
  ['a cell past its time limit', () => contentOf(['while (true) {}']), /cell 1 .*time limit of 1 s/],
  ['another kernel', () => contentOf(['1'], { kernelspec: { name: 'python3' } }), /for the kernel "python3"/],
  ['a script', () => '<?php echo 1;', /not a notebook: it is not JSON/],
  ['other JSON', () => '{"name": "x"}', /not a notebook/],
  ['binary data', () => Buffer.from([0xff, 0xfe, 0]), /not UTF-8/],
  ['an old format', () => '{"nbformat": 3, "worksheets": []}', /nbformat 3/],
  ['a malformed cell', () => contentOf([{ source: 7 }]), /cell 1 is malformed/],
])('explains %s, and leaves the file untouched', async (name, content, message) => {
  const path = join(scratchFolder(), 'file.ipynb');
  writeFileSync(path, content());
  const { status, stderr } = await runDtor(['exec', path, ...(name.includes('time limit') ? ['--timeout', '1'] : [])]);
  expect(stderr).toMatch(message);
  expect(status).toBe(1);
  expect(readFileSync(path)).toEqual(Buffer.from(content()));
});

it('says which file it cannot read or write', async () => {
  const missing = join(scratchFolder(), 'missing', 'a.ipynb');
  expect(await runDtor(['exec', missing])).toMatchObject({
    status: 1,
    stderr: `${missing}: cannot read it: no such file or directory\n`,
  });
  expect((await runDtor(['exec', writeTestNotebook([]), '-o', missing])).stderr).toContain(
    `cannot write ${missing}: no such file or directory`,
  );
});

it('does not overwrite a notebook that changed while it ran', async () => {
  const path = writeTestNotebook(['file_put_contents("test.ipynb", "edited");']);
  expect((await runDtor(['exec', path])).stderr).toContain('changed while it ran');
  expect(readFileSync(path, 'utf8')).toBe('edited');
});
