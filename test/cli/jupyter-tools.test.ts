// The kernel under Jupyter's own command-line tools, and `dtor exec` beside them.
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { phpFlags, pythonBeside } from '../../tools/support/programs.mjs';
import { jupyterHome } from '../support/jupyter-home.ts';
import { describeWith } from '../support/needs.ts';
import { readNotebook, tourPath, writeTestNotebook } from '../support/notebooks.ts';
import { root, scratchFolder } from '../support/paths.ts';
import { run, runDtor } from '../support/processes.ts';

const AWKWARD_CODE = '$größe = "Привет 世界 🐘";\r\necho $größe, strlen($größe), " ", __LINE__, "a\r\nb";\r\n';

describeWith(['jupyter'], "Jupyter's tools", (jupyter) => {
  let env: Record<string, string>;
  beforeAll(() => {
    env = jupyterHome();
  });
  const python = (...args: string[]) => run(pythonBeside(jupyter), args, { env });
  const nbconvert = (path: string) =>
    python('-m', 'nbconvert', '--execute', '--to=notebook', '--coalesce-streams', '--stdout', path);

  async function expectSameAsNbconvert(path: string) {
    const theirs = await nbconvert(path);
    expect(theirs.status, theirs.stderr).toBe(0);
    expect((await runDtor(['exec', path])).status).toBe(0);
    const results = ({ cells }: any) =>
      cells.map(({ id, execution_count, outputs }: any) => ({ id, execution_count, outputs }));
    expect(results(readNotebook(path))).toEqual(results(JSON.parse(theirs.stdout)));
    const validate = 'import json, nbformat, sys; nbformat.validate(json.load(open(sys.argv[1], encoding="utf8")))';
    expect(await python('-W', 'error', '-c', validate, path)).toMatchObject({ status: 0 });
  }

  it('nbconvert and dtor exec give the same tour', async () => {
    const path = join(scratchFolder(), 'tour.ipynb');
    copyFileSync(tourPath(), path);
    await expectSameAsNbconvert(path);
  });

  it("they agree on errors, CRLF, a BOM in a cell, and other scripts' letters", async () => {
    const failing = { source: 'echo "x"; throw new Exception("é");', metadata: { tags: ['raises-exception'] } };
    const path = writeTestNotebook([AWKWARD_CODE.replace('"a\r\nb"', '""'), '\ufeff<?php $größe', failing]);
    writeFileSync(path, JSON.stringify(readNotebook(path), null, 1).replaceAll('\n', '\r\n'));
    await expectSameAsNbconvert(path);
    expect(readNotebook(path).cells[0].outputs[0].text).toEqual(['Привет 世界 🐘24 2']);
  });

  it('both refuse a notebook file that starts with a BOM', async () => {
    const path = writeTestNotebook(['1']);
    writeFileSync(path, `\ufeff${readFileSync(path, 'utf8')}`);
    expect((await nbconvert(path)).stderr).toContain('NotJSONError');
    expect(await runDtor(['exec', path])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('starts with a BOM'),
    });
  });

  // papermill has no translator for PHP, but what it writes for one PowerShell parameter is PHP too.
  it.each([
    [[], '2'],
    [['--language', '.net-powershell', '-p', 'count', '21'], '42'],
  ])('papermill runs with %j', async (args, text) => {
    const path = writeTestNotebook([{ source: '$count = 1;', metadata: { tags: ['parameters'] } }, 'echo $count * 2;']);
    const { status, stderr } = await python('-m', 'papermill', path, `${path}.out.ipynb`, ...args);
    expect(status, stderr).toBe(0);
    expect(readNotebook(`${path}.out.ipynb`).cells.at(-1).outputs[0].text).toEqual([text]);
  });

  it('jupyter console runs cells, and ends on Ctrl-D', async () => {
    const { status, stdout } = await python(join(root, 'test/cli/drive-console.py'));
    expect(stdout).toMatch(/Out\[2\]: 42/);
    expect(status).toBe(0);
  });
});

describeWith(['php8.5'], 'a script', (php) => {
  it("with a BOM, CRLF and other scripts' letters prints what PHP prints", async () => {
    const path = join(scratchFolder(), 'скрипт.php');
    writeFileSync(path, `\ufeff<?php\r\n${AWKWARD_CODE}echo basename(__FILE__); ?>\r\ntext\r\n`);
    expect(await runDtor(['run', path])).toEqual(await run(php, [...phpFlags, path]));
  });
});
