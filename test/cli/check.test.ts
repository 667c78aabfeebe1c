import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { diffOutputs } from '../../kernel/node/notebook/comparison.ts';
import { readNotebook, writeTestNotebook } from '../support/notebooks.ts';
import { root, scratchFolder } from '../support/paths.ts';
import { runDtor } from '../support/processes.ts';

const FACTS = 'application/vnd.dtor+json';
/** Stored by version 0.1.0. Never store it again. */
const fixture = join(root, 'test/cli/fixtures/format-1.ipynb');

/** The numbers of the cells that differ, once the fixture's outputs are changed. */
async function differingAfter(change: (cell: (number: number) => any[]) => void): Promise<number[]> {
  const notebook = readNotebook(fixture);
  change((number) => notebook.cells[number - 1].outputs);
  const path = join(scratchFolder(), 'moved.ipynb');
  writeFileSync(path, JSON.stringify(notebook));
  const { status, stdout, stderr } = await runDtor(['exec', '--check', path]);
  const numbers = [...stdout.matchAll(/\.ipynb: cell (\d+)/g)].map(([, number]) => Number(number));
  expect(status, stderr).toBe(numbers.length > 0 ? 1 : 0);
  return numbers;
}

const facts = (outputs: any[]) => outputs.at(-1).data[FACTS];

it('passes a notebook that was stored in format 1', async () => {
  const { status, stdout } = await runDtor(['exec', '--check', fixture]);
  expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
});

it('passes the same answers in other words and pictures, and with fewer fields', async () => {
  expect(
    await differingAfter((cell) => {
      for (const number of [1, 2, 3, 5, 7, 8]) {
        Object.assign(cell(number).at(-1).data, { 'text/plain': 'other words', 'text/html': '<p>other</p>' });
      }
      delete facts(cell(1)).omitted;
      delete facts(cell(1)).holders[0].garbage;
      cell(2)[0].data['image/svg+xml'] = '<svg/>';
      facts(cell(2)).steps[0].rule = 'another explanation';
      cell(4).shift();
      facts(cell(5)).chain = facts(cell(5)).chain.map((link: string) => link.replace('freed', 'was let go'));
      facts(cell(8)).magics = [];
      Object.assign(cell(11)[0], { evalue: 'say what', traceback: ['UsageError: say what'] });
      cell(12)[0].traceback.push('Some advice.');
    }),
  ).toEqual([]);
});

it('fails each answer that has changed', async () => {
  expect(
    await differingAfter((cell) => {
      facts(cell(1)).holders.pop();
      facts(cell(2)).steps[0].output = 'other\n';
      facts(cell(3)).warnings = ['Uncaught Exception: bang'];
      facts(cell(4)).events[0].line++;
      facts(cell(5)).chain[0] = facts(cell(5)).chain[0].replace('$c', '$d');
      cell(6).push(cell(1)[0]);
      cell(7)[0].data['text/plain'] = '5';
      facts(cell(9)).script += 'echo 1;';
      cell(10)[0].data = { 'text/html': '<i>mine</i>', 'text/plain': '<i>mine</i>' };
      cell(11).pop();
      cell(12)[0].traceback[0] = cell(12)[0].traceback[0].replace(':1', ':2');
      cell(13).at(-1).data['text/plain'] = String(cell(13).at(-1).data['text/plain']).replace('3', '4');
    }),
  ).toEqual([1, 2, 3, 4, 5, 6, 7, 9, 10, 11, 12, 13]);
});

it("takes a path in the notebook's folder for the same, absolute or relative", () => {
  const deleting = (path: string) => [
    { output_type: 'display_data', data: { [FACTS]: { effects: [`delete ${path}`] } } },
  ];
  expect(diffOutputs(deleting('/notes/x'), deleting('x'), '/notes')).toBeNull();
  expect(diffOutputs(deleting('/other/x'), deleting('x'), '/notes')).not.toBeNull();
});

describe('a stream with \\r or \\b', () => {
  const printed = (text: string) => [{ output_type: 'stream', name: 'stdout', text }];

  it('passes as JupyterLab saves it, and as it was printed', async () => {
    const source = 'echo "10%\\r100%\\nab\\x08c\\r\\n";';
    const cells = ['100%\nac\n', '10%\r100%\nab\bc\r\n'].map((text) => ({ source, outputs: printed(text) }));
    expect((await runDtor(['exec', '--check', writeTestNotebook(cells)])).status).toBe(0);
  });

  it('is compared exactly where it was stored exactly, and the diff shows its controls', () => {
    expect(diffOutputs(printed('a\r\n'), printed('a\n'), '/')).toContain('-a\\x0d\n+a');
    expect(diffOutputs(printed('100%'), printed('10%\r99%'), '/')).toContain('+99%');
  });
});
