import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { type Profile, profileOf, VERSIONS } from '../../kernel/php/runtime/versions.ts';
import { root, scratchFolder } from '../support/paths.ts';
import { NOISY, notebookWith, openNotebook } from '../support/session.ts';

describe('%php', () => {
  it('shows the version, and changes nothing', async () => {
    const { run } = await notebookWith('$a = 1;');
    expect((await run('%php')).facts).toEqual({ version: '8.5' });
    expect((await run('$a')).result).toBe('1');
  });

  it('switches in a new request, which keeps declarations', async () => {
    const { run } = await notebookWith('$a = 1; function version() { return PHP_MAJOR_VERSION; }');
    expect((await run('%php 7.4\necho version(), isset($a) ? "kept" : "gone";')).stdout).toBe('7gone');
    expect((await run('%reset\n%php')).facts).toEqual({ version: '7.4' });
  });

  it('drops and names a declaration that the version cannot read', async () => {
    const { run } = await notebookWith(NOISY, 'class Plain {}');
    expect((await run('%php 7.4')).text).toMatch(/PHP 7\.4 cannot compile.*Noisy/);
    expect((await run('var_dump(class_exists("Noisy"), class_exists("Plain"));')).stdout).toBe('bool(false)\nbool(true)\n');
  });

  it('refuses a version that it does not model', async () => {
    expect((await openNotebook().attempt('%php 5.6')).outcome.message).toContain('7.4|8.2|8.5');
  });
});

describe('%%compare', () => {
  it('runs the cell as a whole script under each version', async () => {
    const { facts, text } = await openNotebook().run('%%compare\nclass A { function __destruct() { echo "gone"; } }\n$a = new A;\nthrow new Error("no")');
    const death = '\nFatal error: Uncaught Error: no in cell 1:4\nStack trace:\n#0 {main}\n  thrown in cell 1 on line 4\n';
    expect(facts.results).toEqual([
      { version: '7.4', output: death, exitStatus: 255 },
      { version: '8.2', output: `${death}gone`, exitStatus: 255 },
      { version: '8.5', output: `${death}gone`, exitStatus: 255 },
    ]);
    expect(text).toMatch(/PHP 8\.2 and 8\.5\n[^]*\* gone/);
  });

  it('leaves the notebook and the files alone', async () => {
    const file = join(scratchFolder(), 'log');
    const { run } = await notebookWith(NOISY, '$a = new Noisy;');
    const { facts, stdout } = await run(`%%compare 8.5 8.2\nfile_put_contents('${file}', 'x'); $a = new stdClass; var_dump(class_exists('Noisy')); exit;`);
    expect([stdout, facts.same, facts.results[0].output, existsSync(file)]).toEqual(['', true, 'bool(false)\n', false]);
    expect((await run('echo spl_object_id(new stdClass); unset($a);')).stdout).toBe('2gone: it\n');
  });

  it('shows a syntax error as one of the results, and output as text', async () => {
    const { facts, html } = await openNotebook().run('%%compare 7.4 8.2\necho null?->a, "<b>";');
    expect(facts.results.map(({ output }) => output)).toEqual([expect.stringContaining('Parse error'), '<b>']);
    expect(html).not.toContain('<b>');
  });

  it('can be interrupted, and stops a flood', async () => {
    const { run, attempt } = await notebookWith('$a = 1;');
    expect((await attempt('%%compare\nwhile (true);', { interruptAfterPolls: 3 })).outcome.name).toBe('Interrupted');
    expect((await attempt('%%compare\nwhile (true) echo str_repeat("x", 9999);')).outcome.message).toContain('more than 2 MB');
    expect((await run('$a')).result).toBe('1');
  });

  it.each(['%%compare 9\necho 1;', '%%compare'])('refuses %j', async (cell) => {
    expect((await openNotebook().attempt(cell)).outcome.name).toBe('UsageError');
  });
});

it('docs/versions.md lists every trait, with the profiles that lack it', () => {
  const rows = readFileSync(join(root, 'docs/versions.md'), 'utf8').matchAll(/^\| (`\w+`(?:, `\w+`)*) \| ([\d., ]+) \|/gm);
  const documented = [...rows].flatMap(([, names, versions]) => names.match(/\w+/g)!.map((name) => [name, versions]));
  const lacking = (trait: string) => VERSIONS.filter((version) => !profileOf(version)[trait as keyof Profile]).join(', ');
  const traits = Object.keys(profileOf('8.5')).filter((name) => name !== 'version');
  expect(Object.fromEntries(documented)).toEqual(Object.fromEntries(traits.map((trait) => [trait, lacking(trait)])));
});
