import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { expectDeclared } from '../support/facts.ts';
import { dtor, scratchFolder } from '../support/paths.ts';
import { runDtor, Running } from '../support/processes.ts';
import { NOISY } from '../support/session.ts';

const CYCLE = '$a = new Noisy; $a->other = $a; unset($a);';

function folderWith(code: string): string {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'job.php'), `<?php ${NOISY}\n${code}`);
  return cwd;
}

describe.concurrent('dtor explain', () => {
  it('prints the report alone, with all that the script printed as a field', async () => {
    const cwd = folderWith(`$a = new Noisy; echo readline('Name? '), $argv[1], ini_get('precision'), "\\xff";
      fwrite(STDERR, 'warned'); file_put_contents('/dev/stdout', '!'); file_put_contents('made', 'x'); exit(3);`);
    const args = ['explain', '-d', 'precision=5', '--format', 'json', '--fail-on', 'late-use', 'job.php', '--php'];
    const running = new Running(process.execPath, [dtor, ...args], { cwd });
    running.child.stdin!.end('Ann\n');
    const { status, stdout, stderr } = await running.finished;
    expect({ status, stderr }).toEqual({ status: 0, stderr: 'warned' });
    const facts = JSON.parse(stdout);
    expectDeclared(facts);
    expect(facts).toMatchObject({ exitStatus: 3, findings: [], output: 'gone: it\n', steps: [{ object: 'Noisy#1' }] });
    expect(atob(facts.scriptOutputBase64)).toBe('Name? Ann--php5\xff!gone: it\n');
    expect(readFileSync(join(cwd, 'made'), 'utf8')).toBe('x');
  });

  it('fails on a finding that is named, and lets no control character reach the terminal', async () => {
    const cwd = folderWith(`${CYCLE} echo "\\e[2J";`);
    const args = ['explain', '--fail-on', 'late-use,garbage-cycle', 'job.php'];
    const { status, stdout, stderr } = await runDtor(args, { cwd });
    expect(status).toBe(1);
    expect(stdout).toMatch(/^job.php ended: 1 destructor ran \(at shutdown\), with 1 garbage cycle\.\n/);
    expect(stdout).not.toContain('\x1b');
    expect(stderr).toMatch(/^dtor: garbage-cycle: Noisy#1 holds itself \(made in job.php line 6\)/);
  });

  it('does not pass a script that it could not check', async () => {
    const { status, stdout } = await runDtor(['explain', '--fail-on=late-use', 'job.php'], { cwd: folderWith('if (') });
    expect({ status, stdout }).toMatchObject({ status: 1, stdout: expect.stringMatching(/^job.php does not compile/) });
  });

  it('writes a page by the ending of -o', async () => {
    const cwd = folderWith(`${CYCLE} echo '<script>';`);
    expect(await runDtor(['explain', '-o', 'report.html', 'job.php'], { cwd })).toMatchObject({
      status: 0,
      stdout: '',
    });
    const page = readFileSync(join(cwd, 'report.html'), 'utf8');
    expect(page).toMatch(/^<!doctype html>[^]*<img alt="Heap diagram[^]*&lt;script&gt;/);
  });

  it.each([
    [['nowhere.php'], /cannot read nowhere.php: no such file/],
    [['--fail-on', 'leak', 'job.php'], /The kinds are late-use, /],
    [['-o', 'job.php', 'job.php'], /no name for one/],
  ])('refuses %j', async (args, message) => {
    const { status, stdout, stderr } = await runDtor(['explain', ...args], { cwd: folderWith('') });
    expect({ status, stdout, stderr }).toMatchObject({ status: 1, stdout: '', stderr: expect.stringMatching(message) });
  });

  it('dtor exec --fail-on looks at a notebook and at its scripts', async () => {
    const cwd = scratchFolder();
    const notebooks = { own: [NOISY, CYCLE], ran: [`%%run\n${NOISY} ${CYCLE}`], clean: [NOISY, '$a = new Noisy;'] };
    for (const [name, sources] of Object.entries(notebooks)) {
      const cells = sources.map((source) => ({ cell_type: 'code', metadata: {}, outputs: [], source }));
      writeFileSync(join(cwd, `${name}.ipynb`), JSON.stringify({ nbformat: 4, metadata: {}, cells }));
    }
    const { status, stderr } = await runDtor(['exec', '--fail-on', 'garbage-cycle', '*.ipynb'], { cwd });
    expect(status).toBe(1);
    expect(stderr.match(/\w+(?=\.ipynb: fails --fail-on:\n +garbage-cycle: Noisy#1)/g)).toEqual(['own', 'ran']);
    expect(stderr).not.toContain('clean.ipynb: fails');
  });
});
